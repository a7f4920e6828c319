//! The tokens around a syntax error, from which a language's hints choose a better message.

use super::repair::Edit;
use super::{DetectedError, InputToken};
use crate::generator::model::grammar::Grammar;
use crate::source::{Source, Span};

/// How many tokens back a hint may look.
const MAX_STATEMENT: isize = 200;

/// The tokens around an error. Offset 0 is the offending one, and -1 the one before it.
pub struct Nearby<'a> {
    pub(super) grammar: &'a Grammar,
    pub source: &'a Source,
    pub(super) words: &'a [InputToken],
    pub(super) error: &'a DetectedError,
}

impl Nearby<'_> {
    pub(super) fn word(&self, offset: isize) -> Option<&InputToken> {
        self.words.get(self.error.at.checked_add_signed(offset)?)
    }

    pub fn span(&self, offset: isize) -> Span {
        self.word(offset).map_or(Span::default(), |word| word.span)
    }

    /// Empty beyond either end of the text.
    pub fn text(&self, offset: isize) -> &str {
        self.source.text.get(self.span(offset).start()..self.span(offset).end()).unwrap_or("\u{fffd}")
    }

    /// Whether the grammar calls this token `name`.
    pub fn is(&self, offset: isize, name: &str) -> bool {
        self.word(offset)
            .and_then(|word| self.grammar.tokens.get(word.token))
            .is_some_and(|token| token.name == name)
    }

    /// Whether nothing stands between this token and the next.
    pub fn touches_next(&self, offset: isize) -> bool {
        !self.span(offset).is_empty() && self.span(offset).end == self.span(offset + 1).start
    }

    /// Whether the token with this name or spelling could have stood at the error.
    pub fn expects(&self, name: &str) -> bool {
        let mut expected = self.error.expected.iter().map(|&token| &self.grammar.tokens[token]);
        expected.any(|token| token.name == name || token.spelling.as_deref() == Some(name))
    }

    /// Whether the indentation shows that the real mistake is a brace further up.
    pub fn follows_misplaced_brace(&self) -> bool {
        self.error.repair.as_ref().is_some_and(|repair| repair.follows_layout && repair.start < self.error.at)
    }

    /// Whether the best repair, if there is one, is to delete the offending token.
    pub fn is_surplus(&self) -> bool {
        self.error
            .repair
            .as_ref()
            .is_none_or(|repair| repair.start == self.error.at && repair.edits == [Edit::Delete])
    }

    /// The offset of the innermost `(` that is still open at the offset `before`.
    pub fn open_parenthesis(&self, before: isize) -> Option<isize> {
        let mut depth: isize = 0;
        (-MAX_STATEMENT..before).rev().find(|&offset| {
            depth += isize::from(self.text(offset) == ")") - isize::from(self.text(offset) == "(");
            depth < 0
        })
    }

    /// The offset of the first token after the nearest of `boundaries` before the error.
    pub fn start_after(&self, boundaries: &[&str]) -> isize {
        let resumed = self.error.resumed_at as isize - self.error.at as isize;
        (-MAX_STATEMENT..=0)
            .rev()
            .find(|&offset| offset == resumed || boundaries.contains(&self.text(offset - 1)))
            .unwrap_or(0)
    }
}
