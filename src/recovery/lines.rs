//! Recovery by skipping a line. Where no small repair fits, or the one that fits causes an error later,
//! the parse goes back to the start of the faulty line and goes on with the next.

use std::ops::Range;

use super::{HORIZON, LEAST_PROGRESS, MAX_SKIPPED, Recovery};
use crate::generator::runtime::Trial;

/// How many lines a faulty statement may span.
const MAX_LINES: usize = 3;

/// The parse as it was before the first token of a line.
pub struct LineStart {
    position: usize,
    stack: Vec<u32>,
    begins_statement: bool,
}

/// A place to go on from, and the position of the next error after it.
pub struct Restart {
    pub stack: Vec<u32>,
    pub position: usize,
    pub reach: usize,
}

impl Recovery<'_> {
    /// The positions of the tokens on the same line as this one. `$end` is on a line of its own.
    pub(super) fn line_of(&self, position: usize) -> Range<usize> {
        let Some(word) = self.words[..self.words.len() - 1].get(position) else {
            return position..position + 1;
        };
        let line = self.source.line_span(self.source.line(word.span.start));
        let end = self.words.partition_point(|word| word.span.start <= line.end);
        self.words.partition_point(|word| word.span.start < line.start).min(position)
            ..end.clamp(position + 1, self.words.len() - 1)
    }

    /// The fixed text of the token at a position, or "" if it has none.
    pub(super) fn spelling(&self, position: usize) -> &str {
        let token = self.parser.grammar.tokens.get(self.words[position].token);
        token.and_then(|token| token.spelling.as_deref()).unwrap_or("")
    }

    /// Whether a statement or a block seems to end just before this position.
    pub(super) fn follows_statement(&self, position: usize) -> bool {
        position > 0 && matches!(self.spelling(position - 1), ";" | "{" | "}")
    }

    /// Saves the stack at the start of each line of the faulty statement, before a repair moves past them.
    pub(super) fn remember_lines(&mut self, at: usize) {
        let previous = |&first: &usize| {
            (first > 0 && !self.follows_statement(first)).then(|| self.line_of(first - 1).start)
        };
        let firsts: Vec<usize> =
            std::iter::successors(Some(self.line_of(at).start), previous).take(MAX_LINES).collect();
        self.line_starts.retain(|line| line.position < self.position && firsts.contains(&line.position));
        let mut stack = self.stack.clone();
        let mut position = self.position;
        for &first in firsts.iter().rev().filter(|&&first| first >= self.position) {
            for passed in std::mem::replace(&mut position, first)..first {
                self.tables.feed(&mut stack, self.token(passed), |_| ());
            }
            let begins_statement = first == self.position || self.follows_statement(first);
            self.line_starts.push(LineStart { position, stack: stack.clone(), begins_statement });
        }
    }

    /// Whether the parse after the repair just made gets through its line, but then fails earlier than after
    /// `restart`. If both fail at one token, a likely repair is kept.
    pub(super) fn is_restart_better(&mut self, restart: &Restart, is_likely: bool) -> bool {
        let stack = self.stack.clone();
        let limit = restart.reach.min(self.words.len()) + usize::from(!is_likely);
        (restart.position..limit).contains(&self.search.reach(Trial::on(&stack), self.position..limit))
    }

    /// The best way to go on without the line of the error, and perhaps the lines that lead to it.
    pub(super) fn without_line(&mut self, at: usize) -> Option<Restart> {
        let next = self.line_of(at).end;
        let lines = std::mem::take(&mut self.line_starts);
        let mut best: Option<Restart> = None;
        for line in lines.iter().filter(|line| next - line.position <= MAX_SKIPPED) {
            let count = |brace: &str| (line.position..next).filter(|&at| self.spelling(at) == brace).count();
            if next == self.words.len() || count("{") != count("}") {
                continue;
            }
            // After a whole statement, even an error in the very next token is a new one.
            let is_whole = self.follows_statement(next) && next + 1 < self.words.len();
            let needed = if line.begins_statement { usize::from(!is_whole) } else { 2 * LEAST_PROGRESS };
            let reach = self.search.reach(Trial::on(&line.stack), next..at + HORIZON);
            if reach >= next + needed && best.as_ref().is_none_or(|best| reach > best.reach) {
                best = Some(Restart { stack: line.stack.clone(), position: next, reach });
            }
        }
        self.line_starts = lines;
        best
    }
}
