//! Repairs: those that the indentation suggests, and how likely any is to be what the writer meant.

use std::ops::Range;

use super::grammar::PlainGrammar;
use crate::generator::model::grammar::{END, TokenId};
use crate::generator::runtime::{self, Edit};
use crate::source::{Source, Span};

/// How many tokens before an error the search for misplaced braces begins.
const MAX_TOKENS: usize = 20_000;
/// Repairs are offered for this many of the first misplaced braces, and as many of the last.
const MAX_PLACES: usize = 6;

/// A token of the text. The last of a text is `$end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InputToken {
    pub token: TokenId,
    pub span: Span,
}

impl InputToken {
    pub fn end_of(text: &str) -> InputToken {
        InputToken { token: END, span: Span::new(text.len(), text.len()) }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repair {
    /// The position of the first token that it concerns.
    pub start: usize,
    pub edits: Vec<Edit<TokenId>>,
    /// Whether the indentation suggested it.
    pub follows_layout: bool,
}

/// The tokens that some edits insert.
pub fn insertions(edits: &[Edit<TokenId>]) -> Vec<TokenId> {
    edits.iter().filter_map(|edit| if let Edit::Insert(token) = edit { Some(*token) } else { None }).collect()
}

impl Repair {
    /// The tokens that stand in for those from `start` up to the returned position.
    pub fn replacement(&self, tokens: &[InputToken]) -> (Vec<TokenId>, usize) {
        runtime::replacement(&self.edits, self.start, |position| tokens[position].token)
    }

    pub fn inserts_any(&self, tokens: &[TokenId]) -> bool {
        tokens.iter().any(|&token| self.edits.contains(&Edit::Insert(token)))
    }

    fn changes(&self) -> usize {
        self.edits.iter().filter(|edit| **edit != Edit::Keep).count()
    }

    /// Whether it is short enough to be what the writer meant. A longer one only lets the parse go on.
    pub fn is_likely(&self) -> bool {
        insertions(&self.edits).len() <= 2 && self.changes() <= 3
    }

    /// Lower is better. It never ties, so the order in which repairs are found does not matter.
    pub fn rank(
        &self,
        grammar: &PlainGrammar<'_>,
        source: &Source,
        tokens: &[InputToken],
        error_at: usize,
    ) -> impl Ord + use<> {
        let line = |position: usize| source.line(tokens[position].span.start);
        let starts_line = self.start > 0 && line(self.start - 1) < line(self.start);
        let distance = error_at - self.start;
        let cost: usize = match (&self.edits[..], self.follows_layout) {
            // Deleting the `}` instead would parse as well, but take indented lines out of their block.
            (&[Edit::Insert(token)], true) if !grammar.is_closer(token) => 0,
            (_, true) => 1,
            (&[Edit::Insert(token)], _) if grammar.is_closer(token) && starts_line => 2 + distance.min(1),
            (&[Edit::Insert(token)], _) if grammar.is_closer(token) => 4 + 2 * distance,
            (&[Edit::Insert(token)], _) if matches!(grammar.spelling(token), None | Some(",")) => {
                5 + 2 * distance
            }
            ([Edit::Delete] | [Edit::Swap], _) => 6 + 2 * distance,
            ([Edit::Insert(_)], _) => 7 + 2 * distance,
            ([Edit::Insert(_), Edit::Delete], _) => 9 + 2 * distance,
            _ => 100 + self.changes(),
        };
        (cost, distance, self.edits.contains(&Edit::Delete), self.edits.clone())
    }
}

/// A token, with the indentation of its line.
#[derive(Clone, Copy)]
struct Indented {
    position: usize,
    indent: usize,
}

/// Repairs that would make the braces of `tokens[range]` agree with the indentation.
///
/// The parser notices a missing or stray brace long after the mistake, but the indentation usually shows what
/// was meant. Here `c` is no deeper than the `if`, so either a `}` is missing before it or the `{` is stray:
///
/// ```text
/// if (a) {
///     b();
/// c();
/// ```
pub fn brace_repairs(
    grammar: &PlainGrammar<'_>,
    source: &Source,
    tokens: &[InputToken],
    range: Range<usize>,
) -> Vec<Repair> {
    let spelled = |text: &str| grammar.tokens.position(|token| token.spelling == Some(text));
    let (Some(open), Some(close)) = (spelled("{"), spelled("}")) else { return Vec::new() };
    let line_of = |position: usize| source.line(tokens[position].span.start);
    let repair =
        |start: usize, edit: Edit<TokenId>| Repair { start, edits: vec![edit], follows_layout: true };
    // For each place where braces and indentation disagree, the repairs that would mend it.
    let mut places: Vec<Vec<Repair>> = Vec::new();
    let mut open_braces: Vec<Indented> = Vec::new();
    // The first token of each line that may still own a block.
    let mut heads: Vec<Indented> = Vec::new();
    let (mut line, mut indent): (usize, usize) = (0, 0);
    for position in range.start.max(range.end.saturating_sub(MAX_TOKENS))..range.end {
        let token: TokenId = tokens[position].token;
        let (is_first, is_end) = (line_of(position) != line, position + 1 == tokens.len());
        line = line_of(position);
        if is_first || is_end {
            indent = if is_end { 0 } else { indentation(source, line) };
            // A block should have been closed before a line that is indented no further than its head.
            let is_overdue =
                |brace: &mut Indented| indent < brace.indent || (indent == brace.indent && token != close);
            if let Some(brace) = open_braces.pop_if(is_overdue) {
                places
                    .push(vec![repair(position, Edit::Insert(close)), repair(brace.position, Edit::Delete)]);
            }
            heads.truncate(heads.partition_point(|head| head.indent <= indent));
            let head: Option<Indented> = heads.pop_if(|head| head.indent == indent);
            // A `}` that matches nothing at its indentation lacks a `{` after its head's line, or is stray.
            if token == close && open_braces.last().is_none_or(|brace| brace.indent < indent) {
                let mut repairs: Vec<Repair> = Vec::new();
                if let Some(Indented { position: head, .. }) = head
                    && let Some(next) = (head + 1..position).find(|&next| line_of(next) > line_of(head))
                {
                    repairs.push(repair(next, Edit::Insert(open)));
                }
                repairs.push(repair(position, Edit::Delete));
                places.push(repairs);
                open_braces.push(Indented { position, indent });
            }
            heads.push(Indented { position, indent });
        }
        if token == open {
            open_braces.push(Indented { position, indent });
        } else if token == close {
            // A block of several lines usually ends at the start of one.
            let brace: Option<Indented> = open_braces.pop();
            if !is_first && brace.is_some_and(|brace| line_of(brace.position) < line) {
                places.push(vec![repair(position, Edit::Delete)]);
            }
        }
    }
    let (first, rest) = places.split_at(MAX_PLACES.min(places.len()));
    first.iter().chain(rest.iter().rev().take(MAX_PLACES)).flatten().cloned().collect()
}

fn indentation(source: &Source, line: usize) -> usize {
    let blanks =
        source.line_span(line).of(&source.text).bytes().take_while(|byte| matches!(byte, b' ' | b'\t'));
    blanks.map(|byte| if byte == b'\t' { 4 } else { 1 }).sum()
}
