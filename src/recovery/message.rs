//! A syntax error in words.

use super::nearby::Nearby;
use super::repair::{Edit, Repair, is_closer};
use crate::generator::model::grammar::{END, TokenId};
use crate::source::{Diagnostic, Span, list, quoted};

impl Nearby<'_> {
    /// The token at an offset, as a message quotes it.
    fn shown(&self, offset: isize) -> String {
        match self.word(offset) {
            Some(word) if word.token == END && word.span.is_empty() => "end of input".to_owned(),
            _ if self.text(offset) == "\n" => "end of line".to_owned(),
            _ => quoted(self.text(offset)),
        }
    }

    fn described(&self, tokens: &[TokenId]) -> Vec<String> {
        tokens.iter().map(|&token| self.grammar.tokens[token].description()).collect()
    }

    pub(super) fn describe(&self, marks_gaps: bool) -> Diagnostic {
        let expected = format!("expected {}", list(&self.described(&self.error.expected), "or"));
        let found = self.shown(0);
        let has_previous = self.error.at > 0;
        let is_at_end = self.span(0).is_empty();
        let is_new_line = self.source.line(self.span(-1).end) < self.source.line(self.span(0).start);
        let place = if is_at_end && has_previous { self.span(-1).after() } else { self.span(0) };
        let closers: Option<Vec<TokenId>> = self
            .error
            .missing()
            .filter(|missing| missing.iter().all(|&token| is_closer(self.grammar, token)));
        match (&self.error.repair, closers) {
            _ if is_at_end && self.source.text.trim().is_empty() => {
                Diagnostic::error(place, "unexpected end of input: the file is empty").label(expected)
            }
            (_, Some(missing)) if has_previous && (marks_gaps || is_new_line || is_at_end) => {
                let error = self.missing_closers(&missing, &found);
                if self.error.expected.len() > 1 { error.note(expected) } else { error }
            }
            (Some(repair), _) if self.follows_misplaced_brace() => {
                self.misplaced_brace(repair, place).note(format!("at {found}, the parser {expected}"))
            }
            (repair, _) => {
                let error = Diagnostic::error(place, format!("unexpected {found}")).label(expected);
                match repair {
                    Some(repair) if repair.is_likely() => error.help(self.advice(repair)),
                    _ => error,
                }
            }
        }
    }

    /// An error that is marked just after the previous token, where `tokens` are missing.
    fn missing_closers(&self, tokens: &[TokenId], found: &str) -> Diagnostic {
        let missing = list(&self.described(tokens), "and");
        let error = Diagnostic::error(self.span(-1).after(), format!("missing {missing} before {found}"))
            .label(format!("add {missing} here"));
        let signs = |&token: &TokenId| {
            self.grammar.tokens[token].spelling.as_deref().filter(|it| !it.contains(char::is_alphanumeric))
        };
        match tokens.iter().map(signs).collect::<Option<String>>() {
            Some(text) => error.replacement(&text),
            None => error,
        }
    }

    fn misplaced_brace(&self, repair: &Repair, noticed: Span) -> Diagnostic {
        let offset = repair.start as isize - self.error.at as isize;
        let error = match repair.edits[0] {
            Edit::Insert(token) => {
                let brace = self.grammar.tokens[token].description();
                Diagnostic::error(self.span(offset - 1).after(), format!("missing {brace}"))
                    .label(format!("by the indentation, {brace} belongs here"))
            }
            _ => Diagnostic::error(self.span(offset), format!("unmatched {}", self.shown(offset)))
                .label("by the indentation, this one is too many"),
        };
        error.related(noticed, "the parse fails here")
    }

    /// As in "insert `,` before `x`".
    fn advice(&self, repair: &Repair) -> String {
        let mut offset = repair.start as isize - self.error.at as isize;
        let line = self.source.line(self.span(offset).start);
        let mut steps: Vec<String> = Vec::new();
        for edits in repair.edits.split(|edit| *edit == Edit::Keep) {
            let inserted: Vec<TokenId> = edits.iter().filter_map(|edit| edit.inserted()).collect();
            let deleted: Vec<String> =
                (offset..).zip(inserted.len()..edits.len()).map(|(offset, _)| self.shown(offset)).collect();
            let new = self.described(&inserted).join(" ");
            let old = deleted.join(" ");
            match (edits, inserted.is_empty(), deleted.is_empty()) {
                ([], ..) => {}
                ([Edit::Swap], ..) => {
                    steps.push(format!("swap {} and {}", self.shown(offset), self.shown(offset + 1)));
                }
                (_, true, _) => steps.push(format!("delete {old}")),
                (_, _, true) => steps.push(format!("insert {new} before {}", self.shown(offset))),
                _ => steps.push(format!("replace {old} with {new}")),
            }
            offset += deleted.len() as isize + 1;
        }
        let elsewhere = if line == self.source.line(self.span(0).start) {
            String::new()
        } else {
            format!(" on line {line}")
        };
        format!("{}{elsewhere}", steps.join(", and "))
    }
}
