//! Repairs, and their ranking by how likely each is to be what the writer meant.

use super::InputToken;
use crate::generator::model::grammar::{END, Grammar, TokenId};
use crate::generator::runtime;
use crate::source::Source;

pub type Edit = runtime::Edit<TokenId>;

impl Edit {
    pub fn inserted(self) -> Option<TokenId> {
        if let Edit::Insert(token) = self { Some(token) } else { None }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repair {
    /// The position of the first token that it concerns.
    pub start: usize,
    pub edits: Vec<Edit>,
    /// Whether the indentation suggested it.
    pub follows_layout: bool,
}

/// Every way to insert, delete, replace or swap at one position.
pub fn single_edits(grammar: &Grammar, words: &[InputToken], start: usize) -> Vec<Repair> {
    let written =
        grammar.tokens.indices().filter(|&token| token != END && Some(token) != grammar.error_token);
    let edits = runtime::single_edits(&written.collect::<Vec<TokenId>>(), words.len() - 1 - start);
    edits.into_iter().map(|edits| Repair { start, edits, follows_layout: false }).collect()
}

/// Whether a token is one that people forget at the end of something.
pub fn is_closer(grammar: &Grammar, token: TokenId) -> bool {
    matches!(grammar.tokens[token].spelling.as_deref(), Some(";" | ")" | "]" | "}"))
}

impl Repair {
    /// The tokens that stand in for those from `start` up to the returned position.
    pub fn replacement(&self, words: &[InputToken]) -> (Vec<TokenId>, usize) {
        runtime::replacement(&self.edits, self.start, |position| words[position].token)
    }

    /// Whether it is short enough to be what the writer meant. A longer one only lets the parse go on.
    pub fn is_likely(&self) -> bool {
        let count = |is_counted: fn(&&Edit) -> bool| self.edits.iter().filter(is_counted).count();
        count(|edit| matches!(edit, Edit::Insert(_))) <= 2 && count(|edit| **edit != Edit::Keep) <= 3
    }

    /// Lower is better. It never ties, so the order in which repairs are found does not matter.
    pub fn rank(
        &self,
        grammar: &Grammar,
        source: &Source,
        words: &[InputToken],
        error_at: usize,
    ) -> impl Ord + use<> {
        let spelling = |token: TokenId| grammar.tokens[token].spelling.as_deref();
        let line = |position: usize| source.line(words[position].span.start);
        let starts_line = self.start > 0 && line(self.start - 1) < line(self.start);
        let distance = error_at - self.start;
        let cost = match self.edits[..] {
            // Deleting the `}` instead would parse as well, but take indented lines out of their block.
            [Edit::Insert(token)] if self.follows_layout && !is_closer(grammar, token) => 0,
            _ if self.follows_layout => 1,
            [Edit::Insert(token)] if is_closer(grammar, token) && starts_line => {
                2 + usize::from(distance > 0)
            }
            [Edit::Insert(token)] if is_closer(grammar, token) => 4 + 2 * distance,
            [Edit::Insert(token)] if spelling(token).is_none_or(|text| text == ",") => 5 + 2 * distance,
            [Edit::Delete] | [Edit::Swap] => 6 + 2 * distance,
            [Edit::Insert(_)] => 7 + 2 * distance,
            [Edit::Insert(_), Edit::Delete] => 9 + 2 * distance,
            _ => 100 + self.edits.iter().filter(|edit| **edit != Edit::Keep).count(),
        };
        (cost, distance, self.edits.contains(&Edit::Delete), self.edits.clone())
    }
}
