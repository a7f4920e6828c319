//! Finds misplaced braces by indentation. The parser notices a missing or stray brace long after the
//! mistake, but the indentation usually shows what was meant. So repairs are tried where the two disagree.

use std::ops::Range;

use super::InputToken;
use super::repair::{Edit, Repair};
use crate::generator::model::grammar::{Grammar, TokenId};
use crate::source::Source;

/// How many tokens before an error the search begins.
const MAX_TOKENS: usize = 20_000;
/// Repairs are offered for this many of the first disagreements, and as many of the last.
const MAX_PLACES: usize = 6;

/// Repairs that would make the braces of `words[range]` agree with the indentation.
pub fn suspects(
    grammar: &Grammar,
    source: &Source,
    words: &[InputToken],
    range: Range<usize>,
) -> Vec<Repair> {
    let spelled = |text: &str| grammar.tokens.position(|token| token.spelling.as_deref() == Some(text));
    let (Some(open), Some(close)) = (spelled("{"), spelled("}")) else { return Vec::new() };
    let mut matcher = BraceMatcher {
        source,
        words,
        open,
        close,
        line: 0,
        indent: 0,
        braces: Vec::new(),
        heads: Vec::new(),
        places: Vec::new(),
    };
    for position in range.start.max(range.end.saturating_sub(MAX_TOKENS))..range.end {
        matcher.step(position);
    }
    let (first, rest) = matcher.places.split_at(MAX_PLACES.min(matcher.places.len()));
    first
        .iter()
        .chain(rest.iter().rev().take(MAX_PLACES))
        .flatten()
        .map(|&(start, edit)| Repair { start, edits: vec![edit], follows_layout: true })
        .collect()
}

/// A token, with the indentation of its line.
#[derive(Clone, Copy)]
struct IndentedWord {
    position: usize,
    indent: usize,
}

struct BraceMatcher<'a> {
    source: &'a Source,
    words: &'a [InputToken],
    open: TokenId,
    close: TokenId,
    /// The line of the latest token, and its indentation.
    line: usize,
    indent: usize,
    /// The braces that are open.
    braces: Vec<IndentedWord>,
    /// The first token of each line that may still own a block.
    heads: Vec<IndentedWord>,
    /// For each disagreement, the single edits that would mend it, each with its position.
    places: Vec<Vec<(usize, Edit)>>,
}

impl BraceMatcher<'_> {
    fn line_of(&self, position: usize) -> usize {
        self.source.line(self.words[position].span.start)
    }

    fn step(&mut self, position: usize) {
        let is_first = self.line_of(position) != self.line;
        let is_end = position + 1 == self.words.len();
        self.line = self.line_of(position);
        if is_first || is_end {
            self.indent = if is_end { 0 } else { indentation(self.source, self.line) };
            self.begin_line(IndentedWord { position, indent: self.indent });
        }
        let token = self.words[position].token;
        if token == self.open {
            self.braces.push(IndentedWord { position, indent: self.indent });
        } else if token == self.close
            && let Some(brace) = self.braces.pop()
            && !is_first
            && self.line_of(brace.position) < self.line
        {
            // A block of several lines usually ends at the start of one.
            self.places.push(vec![(position, Edit::Delete)]);
        }
    }

    fn begin_line(&mut self, here: IndentedWord) {
        let closes = self.words[here.position].token == self.close;
        // A block should have been closed before a line that is indented no further than its head.
        let is_overdue =
            |brace: &mut IndentedWord| here.indent < brace.indent || (here.indent == brace.indent && !closes);
        if let Some(brace) = self.braces.pop_if(is_overdue) {
            self.places.push(vec![(here.position, Edit::Insert(self.close)), (brace.position, Edit::Delete)]);
        }
        self.heads.truncate(self.heads.partition_point(|head| head.indent <= here.indent));
        let head = self.heads.pop_if(|head| head.indent == here.indent);
        if closes && self.braces.last().is_none_or(|brace| brace.indent < here.indent) {
            self.unopened(here, head);
        }
        self.heads.push(here);
    }

    /// A `}` that matches nothing at its indentation is stray, or its `{` is missing after its head.
    fn unopened(&mut self, here: IndentedWord, head: Option<IndentedWord>) {
        let mut edits: Vec<(usize, Edit)> = Vec::new();
        if let Some(IndentedWord { position: head, .. }) = head
            && let Some(next) =
                (head + 1..here.position).find(|&next| self.line_of(next) > self.line_of(head))
        {
            edits.push((next, Edit::Insert(self.open)));
        }
        edits.push((here.position, Edit::Delete));
        self.places.push(edits);
        self.braces.push(here);
    }
}

fn indentation(source: &Source, line: usize) -> usize {
    let blanks =
        source.line_span(line).of(&source.text).bytes().take_while(|byte| matches!(byte, b' ' | b'\t'));
    blanks.map(|byte| if byte == b'\t' { 4 } else { 1 }).sum()
}
