//! Finds every syntax error of a text, each with what was expected and a likely repair.
//!
//! This runs only after the fast parser has failed. At each error there are three ways to go on:
//!
//! 1. A repair. The candidates are lrpar's, those that the indentation suggests, and every single edit at the
//!    error or a little before it, where the mistake often is. Each is tried on the real tables, by the search
//!    that every generated parser has, and the one that gets furthest wins. If none fits a text that stops
//!    short, it is completed as a generated parser would.
//! 2. A restart, if no repair fits or the one that fits causes an error later. The parse goes back to the
//!    start of the faulty line, and goes on with the next line.
//! 3. Panic mode, if neither works. It skips tokens and drops states until the parse can go on.
//!
//! Work is counted in steps and never timed, so the result is the same on every run.

mod grammar;
mod lrpar;
mod message;
mod repair;

use std::cmp::Reverse;
use std::ops::Range;

pub use self::grammar::PlainGrammar;
use self::lrpar::Repairer;
pub use self::message::{DetectedError, MarkGap, Nearby};
pub use self::repair::InputToken;
use self::repair::{Repair, brace_repairs};
use crate::generator::model::grammar::{END, TokenId};
use crate::generator::runtime::{
    Edit, Expected, LEAST_PROGRESS, RecoveryPoint, Search, Step, Trial, single_edits,
};
use crate::source::Source;
use crate::source::sorting::sort_by_key;

/// How many tokens before an error a repair may begin.
const LOOK_BACK: usize = 8;
/// A repair is judged by up to this many tokens.
const HORIZON: usize = 2000;
/// The steps of parsing that all the searches of one run may take together.
const BUDGET: usize = 20_000_000;
/// With no repair, at most this many tokens are skipped to get going again.
const MAX_SKIPPED: usize = 200;
/// A message lists no longer completion than this.
const MAX_COMPLETION: usize = 8;
/// How many lines a faulty statement may span.
const MAX_LINES: usize = 3;

/// A parse that goes on after each error. `next_error` drives it.
pub struct Recovery<'a> {
    grammar: PlainGrammar<'a>,
    source: &'a Source,
    tokens: &'a [InputToken],
    repairer: Repairer,
    /// The parse has got as far as `position`, with `stack`.
    stack: Vec<u32>,
    position: usize,
    resumed_at: usize,
    line_starts: Vec<LineStart>,
    search: Search<'a, Box<dyn Fn(usize) -> usize + 'a>>,
    /// Whether there was no way to go on after an error.
    is_over: bool,
}

/// The parse as it was before the first token of a line.
struct LineStart {
    position: usize,
    stack: Vec<u32>,
    begins_statement: bool,
}

/// A place to go on from, and the position of the next error after it.
struct Restart {
    stack: Vec<u32>,
    position: usize,
    reach: usize,
}

impl<'a> Recovery<'a> {
    pub fn new(grammar: PlainGrammar<'a>, source: &'a Source, tokens: &'a [InputToken]) -> Recovery<'a> {
        let token_at =
            Box::new(|position: usize| tokens.get(position).map_or(END, |found| found.token).index());
        Recovery {
            search: Search { tables: grammar.tables, token_at, end: usize::MAX, budget: BUDGET },
            grammar,
            source,
            tokens,
            repairer: Repairer::new(),
            stack: vec![0],
            position: 0,
            resumed_at: 0,
            line_starts: Vec::new(),
            is_over: false,
        }
    }

    /// Goes on from `position` with `stack`, as after a restart or an `error` rule.
    pub fn resume(&mut self, stack: Vec<u32>, position: usize) {
        (self.stack, self.position, self.resumed_at, self.is_over) = (stack, position, position, false);
        self.line_starts.clear();
    }

    /// How far the parse has got: its stack, and the position of the next token.
    pub fn progress(&self) -> (Vec<u32>, usize) {
        (self.stack.clone(), self.position)
    }

    pub fn nearby<'e>(&'e self, error: &'e DetectedError) -> Nearby<'e> {
        Nearby { grammar: &self.grammar, source: self.source, tokens: self.tokens, error }
    }

    /// The next error. After it, the parse goes on as if the mistake had been mended.
    pub fn next_error(&mut self) -> Option<DetectedError> {
        if self.is_over {
            return None;
        }
        // Parse up to the error, on a copy of the stack, as a repair may begin earlier.
        let tables = self.grammar.tables;
        let (mut stack, mut at): (Vec<u32>, usize) = self.progress();
        loop {
            match tables.feed(&mut stack, self.tokens.get(at)?.token.index(), |_| ()) {
                Step::Shifted => at += 1,
                Step::Accepted => return None,
                Step::Rejected => break,
            }
        }
        let mut expected: Vec<TokenId> = tables.expected(&stack).map(TokenId::new).collect();
        expected.retain(|&token| Some(token) != self.grammar.error_token);
        let numbers: Vec<usize> = expected.iter().map(|token| token.index()).collect();
        let summary: Vec<Expected> = self.grammar.guide.summarise(&tables, &stack, &numbers);

        // Look for a repair and for a restart.
        self.remember_lines(at);
        let repair: Option<Repair> = self.best_repair(&stack, at).or_else(|| self.completion(&stack, at));
        let restart: Option<Restart> = self.best_restart(at);
        let error = DetectedError { at, expected, summary, repair, resumed_at: self.resumed_at };

        // With no repair, restart, or else go into panic mode.
        let Some(repair) = &error.repair else {
            let starts: Range<usize> = at..(at + MAX_SKIPPED).min(self.tokens.len());
            if let Some(restart) = restart {
                self.resume(restart.stack, restart.position);
            } else if let Some(RecoveryPoint { position, height, .. }) =
                self.search.recovery_point(&stack, starts, 2 * LEAST_PROGRESS, HORIZON)
            {
                self.resume(stack[..height].to_vec(), position);
            } else {
                self.is_over = true;
            }
            return Some(error);
        };

        // Make the repair.
        let (replacement, end): (Vec<TokenId>, usize) = repair.replacement(self.tokens);
        for token in self.tokens[self.position..repair.start].iter().map(|kept| kept.token).chain(replacement)
        {
            tables.feed(&mut self.stack, token.index(), |_| ());
        }
        self.position = end;

        // Restart after all if the repaired parse gets through its line, but fails earlier than after the restart.
        // If both fail at one token, a likely repair is kept.
        let is_sure = repair.follows_layout || self.ends_statement(repair, at);
        if !is_sure && let Some(restart) = restart {
            let limit: usize = restart.reach.min(self.tokens.len()) + usize::from(!repair.is_likely());
            let reach: usize = self.search.reach(Trial::on(&self.stack), self.position..limit);
            if (restart.position..limit).contains(&reach) {
                self.resume(restart.stack, restart.position);
            }
        }
        Some(error)
    }

    /// The repair that gets furthest, and of those the likeliest, with any that inserts a token of `%avoid_insert`
    /// last. `stack` is that at the error.
    fn best_repair(&mut self, stack: &[u32], at: usize) -> Option<Repair> {
        // Of lrpar's repairs, none may delete tokens on a later line, as that could hide a separate mistake.
        let next_line: usize = self.line_of(at).end;
        let mut candidates = self.repairer.repairs(&self.grammar, stack, self.tokens, at).unwrap_or_default();
        candidates.retain(|repair| {
            let (_, end) = self.first_part(repair, at).replacement(self.tokens);
            end <= next_line
        });
        candidates.extend(brace_repairs(&self.grammar, self.source, self.tokens, self.position..at + 1));
        let mut insertable: Vec<TokenId> = self.grammar.tokens.indices().collect();
        insertable.retain(|&token| token != END && Some(token) != self.grammar.error_token);
        for start in at.saturating_sub(LOOK_BACK).max(self.position)..=at {
            for edits in single_edits(&insertable, self.tokens.len() - 1 - start) {
                candidates.push(Repair { start, edits, follows_layout: false });
            }
        }

        let avoided: Vec<TokenId> = self.repairer.avoided_tokens(&self.grammar);

        // One stack moves forward through the text, and each candidate is tried on top of it.
        sort_by_key(&mut candidates, |repair| repair.start);
        let (mut base, mut position): (Vec<u32>, usize) = self.progress();
        let mut best: Option<(_, Repair)> = None;
        for repair in candidates {
            self.feed(&mut base, position..repair.start);
            position = repair.start;
            let (replacement, after): (Vec<TokenId>, usize) = repair.replacement(self.tokens);
            let mut trial = Trial::on(&base);
            if !self.search.takes(&mut trial, replacement.into_iter().map(TokenId::index)) {
                continue;
            }
            // The position that the parse must reach for the repair to count.
            let end: usize = after.max(at);
            let needed: usize = if self.ends_statement(&repair, at) {
                at + 1
            } else if end < next_line && self.follows_statement(next_line) {
                next_line.min(end + LEAST_PROGRESS)
            } else {
                end + LEAST_PROGRESS
            };
            let reach: usize = self.search.reach(trial, after..at + HORIZON);
            let likelihood = repair.rank(&self.grammar, self.source, self.tokens, at);
            let rank = (Reverse(reach), repair.inserts_any(&avoided), likelihood);
            if reach >= needed && best.as_ref().is_none_or(|(known, _)| rank < *known) {
                best = Some((rank, repair));
            }
        }
        let (_, repair) = best?;
        if self.search.budget == 0 { None } else { Some(self.first_part(&repair, at)) }
    }

    /// For a text that stops short, the tokens with which a generated parser completes it.
    fn completion(&self, stack: &[u32], at: usize) -> Option<Repair> {
        if at + 1 < self.tokens.len() {
            return None;
        }
        let missing = self.grammar.guide.missing_tokens(&self.grammar.tables, stack)?;
        let edits: Vec<Edit<TokenId>> =
            missing.iter().map(|token| Edit::Insert(TokenId::new(token.0.into()))).collect();
        if (1..=MAX_COMPLETION).contains(&edits.len()) {
            Some(Repair { start: at, edits, follows_layout: false })
        } else {
            None
        }
    }

    /// lrpar mends errors that lie close together in one repair. This is the part for the first,
    /// so that the others are reported too.
    fn first_part(&self, repair: &Repair, at: usize) -> Repair {
        for length in 1..repair.edits.len() {
            let part = Repair { edits: repair.edits[..length].to_vec(), ..*repair };
            let kept: usize = repair.edits[length..].iter().take_while(|edit| **edit == Edit::Keep).count();
            let (_, end) = part.replacement(self.tokens);
            if kept > 0 && (end + kept >= self.line_of(at).end || self.ends_statement(&part, at)) {
                return part;
            }
        }
        repair.clone()
    }

    /// Whether a repair only inserts a `;` that is missing at the end of a line or before a `}`.
    fn ends_statement(&self, repair: &Repair, at: usize) -> bool {
        let [Edit::Insert(token)] = repair.edits[..] else { return false };
        repair.start == at
            && self.grammar.spelling(token) == Some(";")
            && (self.line_of(at).start == at || self.spelling(at) == "}")
    }

    /// Saves the stack at the start of each line of the faulty statement, before a repair moves past them.
    fn remember_lines(&mut self, at: usize) {
        let mut firsts: Vec<usize> = vec![self.line_of(at).start];
        while firsts.len() < MAX_LINES && firsts[0] > 0 && !self.follows_statement(firsts[0]) {
            firsts.insert(0, self.line_of(firsts[0] - 1).start);
        }
        self.line_starts.retain(|line| line.position < self.position && firsts.contains(&line.position));
        firsts.retain(|&first| first >= self.position);
        let (mut stack, mut position): (Vec<u32>, usize) = self.progress();
        for first in firsts {
            self.feed(&mut stack, position..first);
            position = first;
            let begins_statement = first == self.position || self.follows_statement(first);
            self.line_starts.push(LineStart { position, stack: stack.clone(), begins_statement });
        }
    }

    /// The best way to go on without the line of the error, and perhaps the lines that lead to it.
    fn best_restart(&mut self, at: usize) -> Option<Restart> {
        let next: usize = self.line_of(at).end;
        let mut best: Option<Restart> = None;
        for line in self.line_starts.iter().filter(|line| next - line.position <= MAX_SKIPPED) {
            let count = |brace: &str| (line.position..next).filter(|&at| self.spelling(at) == brace).count();
            if next == self.tokens.len() || count("{") != count("}") {
                continue;
            }
            // After a whole statement, even an error in the very next token is a new one.
            let is_whole = self.follows_statement(next) && next + 1 < self.tokens.len();
            let needed = if line.begins_statement { usize::from(!is_whole) } else { 2 * LEAST_PROGRESS };
            let reach: usize = self.search.reach(Trial::on(&line.stack), next..at + HORIZON);
            if reach >= next + needed && best.as_ref().is_none_or(|best| reach > best.reach) {
                best = Some(Restart { stack: line.stack.clone(), position: next, reach });
            }
        }
        if self.search.budget == 0 { None } else { best }
    }

    /// Parses tokens that are known to fit.
    fn feed(&self, stack: &mut Vec<u32>, positions: Range<usize>) {
        for found in &self.tokens[positions] {
            self.grammar.tables.feed(stack, found.token.index(), |_| ());
        }
    }

    /// The positions of the tokens on the same line as this one. `$end` is on a line of its own.
    fn line_of(&self, position: usize) -> Range<usize> {
        let last: usize = self.tokens.len() - 1;
        if position >= last {
            return position..position + 1;
        }
        let line = self.source.line_span(self.source.line(self.tokens[position].span.start));
        let start: usize = self.tokens.partition_point(|token| token.span.start < line.start);
        let end: usize = self.tokens.partition_point(|token| token.span.start <= line.end);
        start.min(position)..end.clamp(position + 1, last)
    }

    /// The fixed text of the token at a position, or "" if it has none.
    fn spelling(&self, position: usize) -> &str {
        self.grammar.spelling(self.tokens[position].token).unwrap_or("")
    }

    /// Whether a statement or a block seems to end just before this position.
    fn follows_statement(&self, position: usize) -> bool {
        position > 0 && matches!(self.spelling(position - 1), ";" | "{" | "}")
    }
}
