//! The message for a syntax error, and the tokens around it, from which a language's hints choose a better one.

use super::grammar::PlainGrammar;
use super::repair::{InputToken, Repair, insertions};
use crate::generator::model::grammar::{END, TokenId};
use crate::generator::runtime::{Edit, Expected};
use crate::source::{Diagnostic, Source, Span, list, quoted};

/// How many tokens back a hint may look.
const MAX_STATEMENT: isize = 200;

#[derive(Clone, Debug)]
pub struct DetectedError {
    /// The position of the token that cannot stand where it does.
    pub at: usize,
    pub expected: Vec<TokenId>,
    /// The same, with each rule that has a description in place of its first tokens.
    pub(super) summary: Vec<Expected>,
    pub repair: Option<Repair>,
    /// Where the parse last began afresh. What lies before is no part of this statement.
    pub(super) resumed_at: usize,
}

/// Where a missing `;` or closing bracket is marked after the token before it, and not at the next token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MarkGap {
    Anywhere,
    AtLineEnd,
}

/// The tokens around an error. Offset 0 is the offending one, and -1 the one before it.
pub struct Nearby<'a> {
    pub(super) grammar: &'a PlainGrammar<'a>,
    pub source: &'a Source,
    pub(super) tokens: &'a [InputToken],
    pub(super) error: &'a DetectedError,
}

impl Nearby<'_> {
    fn token(&self, offset: isize) -> Option<&InputToken> {
        self.tokens.get(self.error.at.checked_add_signed(offset)?)
    }

    pub fn span(&self, offset: isize) -> Span {
        self.token(offset).map_or(Span::default(), |token| token.span)
    }

    /// Empty beyond either end of the text.
    pub fn text(&self, offset: isize) -> &str {
        self.source.text.get(self.span(offset).start()..self.span(offset).end()).unwrap_or("\u{fffd}")
    }

    /// Whether the grammar calls this token `name`.
    pub fn is(&self, offset: isize, name: &str) -> bool {
        let Some(&InputToken { token, .. }) = self.token(offset) else { return false };
        self.grammar.tokens.get(token).is_some_and(|token| token.name == name)
    }

    /// Whether nothing stands between this token and the next.
    pub fn touches_next(&self, offset: isize) -> bool {
        !self.span(offset).is_empty() && self.span(offset).end == self.span(offset + 1).start
    }

    /// Whether the token with this name or spelling could have stood at the error.
    pub fn expects(&self, name: &str) -> bool {
        let mut expected = self.error.expected.iter().map(|&token| &self.grammar.tokens[token]);
        expected.any(|token| token.name == name || token.spelling == Some(name))
    }

    /// Whether the indentation shows that the real mistake is a brace further up.
    pub fn follows_misplaced_brace(&self) -> bool {
        self.error.repair.as_ref().is_some_and(|repair| repair.follows_layout && repair.start < self.error.at)
    }

    /// Whether the best repair, if there is one, is to delete the offending token.
    pub fn is_surplus(&self) -> bool {
        let Some(repair) = &self.error.repair else { return true };
        repair.start == self.error.at && repair.edits == [Edit::Delete]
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
        let is_start = |&offset: &isize| offset == resumed || boundaries.contains(&self.text(offset - 1));
        (-MAX_STATEMENT..=0).rev().find(is_start).unwrap_or(0)
    }

    /// The general message for the error.
    pub fn describe(&self, mark_gap: MarkGap) -> Diagnostic {
        let name = |expected: &Expected| match *expected {
            Expected::Token(token) => self.grammar.tokens[token].description.clone(),
            Expected::Rule(rule) => self.grammar.descriptions[rule].to_owned(),
        };
        let names: Vec<String> = self.error.summary.iter().map(name).collect();
        let expected = format!("expected {}", list(&names, "or"));
        let found: String = self.shown(0);
        let has_previous = self.error.at > 0;
        let is_at_end = self.span(0).is_empty();
        let place: Span = if is_at_end && has_previous { self.span(-1).after() } else { self.span(0) };
        if is_at_end && self.source.text.trim().is_empty() {
            return Diagnostic::error(place, "unexpected end of input: the file is empty").label(expected);
        }
        let unexpected = Diagnostic::error(place, format!("unexpected {found}")).label(expected.clone());
        let Some(repair) = &self.error.repair else { return unexpected };

        // A repair that only inserts closers here is shown as a gap after the previous token.
        let inserted: Vec<TokenId> = insertions(&repair.edits);
        let only_closes = repair.start == self.error.at
            && inserted.len() == repair.edits.len()
            && inserted.iter().all(|&token| self.grammar.is_closer(token));
        let is_new_line = self.source.line(self.span(-1).end) < self.source.line(self.span(0).start);
        if only_closes && has_previous && (mark_gap == MarkGap::Anywhere || is_new_line || is_at_end) {
            let missing: String = list(&self.described(&inserted), "and");
            let text: String = inserted.iter().filter_map(|&token| self.grammar.spelling(token)).collect();
            let error = Diagnostic::error(self.span(-1).after(), format!("missing {missing} before {found}"));
            let error = error.label(format!("add {missing} here")).replacement(&text);
            return if self.error.expected.len() > 1 { error.note(expected) } else { error };
        }

        // A brace further up is marked where it is, or where it belongs.
        if self.follows_misplaced_brace() {
            let offset = repair.start as isize - self.error.at as isize;
            let error = if let [brace] = &self.described(&inserted)[..] {
                Diagnostic::error(self.span(offset - 1).after(), format!("missing {brace}"))
                    .label(format!("by the indentation, {brace} belongs here"))
            } else {
                Diagnostic::error(self.span(offset), format!("unmatched {}", self.shown(offset)))
                    .label("by the indentation, this one is too many")
            };
            return error
                .related(place, "the parse fails here")
                .note(format!("at {found}, the parser {expected}"));
        }
        if repair.is_likely() { unexpected.help(self.advice(repair)) } else { unexpected }
    }

    /// As in "insert `,` before `x`".
    fn advice(&self, repair: &Repair) -> String {
        let mut offset = repair.start as isize - self.error.at as isize;
        let line: usize = self.source.line(self.span(offset).start);
        let mut steps: Vec<String> = Vec::new();
        for edits in repair.edits.split(|edit| *edit == Edit::Keep) {
            let inserted: Vec<String> = self.described(&insertions(edits));
            let end: isize = offset + (edits.len() - inserted.len()) as isize;
            let deleted: Vec<String> = (offset..end).map(|offset| self.shown(offset)).collect();
            let (new, old) = (inserted.join(" "), deleted.join(" "));
            match (edits, inserted.is_empty(), deleted.is_empty()) {
                ([], ..) => {}
                ([Edit::Swap], ..) => steps.push(format!("swap {old} and {}", self.shown(end))),
                (_, true, _) => steps.push(format!("delete {old}")),
                (_, _, true) => steps.push(format!("insert {new} before {}", self.shown(offset))),
                _ => steps.push(format!("replace {old} with {new}")),
            }
            offset = end + 1;
        }
        let advice: String = steps.join(", and ");
        if line == self.source.line(self.span(0).start) { advice } else { format!("{advice} on line {line}") }
    }

    /// The token at an offset, as a message quotes it.
    fn shown(&self, offset: isize) -> String {
        if self.token(offset).is_some_and(|found| found.token == END && found.span.is_empty()) {
            return "end of input".to_owned();
        }
        // A token from an `<<EOF>>` rule has no text.
        if let Some(found) = self.token(offset)
            && found.span.is_empty()
        {
            let name = self.grammar.tokens.get(found.token).map_or("token", |token| token.name);
            return format!("{name} at the end of input");
        }
        if self.text(offset) == "\n" { "end of line".to_owned() } else { quoted(self.text(offset)) }
    }

    fn described(&self, tokens: &[TokenId]) -> Vec<String> {
        tokens.iter().map(|&token| self.grammar.tokens[token].description.clone()).collect()
    }
}
