//! In the table, a whole `print` or `scan` statement is one row.

use super::{LexemeTable, is_keyword, spelling};
use crate::generator::runtime::Lexeme;
use crate::languages::bits::hints;
use crate::languages::bits::syntax::token;
use crate::source::{Diagnostic, Span, quoted};

impl LexemeTable<'_, '_> {
    /// A whole `print(...);` or `scan(...);`.
    pub(super) fn io_statement(&mut self) -> (Span, &'static str) {
        let rest = &self.tokens[self.next..];
        let is_scan = spelling(rest[0]) == "scan";
        let (length, is_closed): (usize, bool) = self.extent(rest);
        let has_semicolon = rest.get(length).is_some_and(|&lexeme| spelling(lexeme) == ";");
        let taken = length + usize::from(has_semicolon);
        let span = rest[0].span.to(rest[taken - 1].span);
        self.next += taken;

        let mut error: Option<Diagnostic> = match &rest[1..length] {
            [_, inside @ .., _] if is_closed => self.check_arguments(inside, is_scan, span),
            _ => Some(Diagnostic::error(span, "this statement has no closing `)`")),
        };
        if !has_semicolon {
            error.get_or_insert(Diagnostic::error(span.after(), "missing `;`").label("add `;` here"));
        }
        let kind = match (error, is_scan) {
            (None, true) => "Valid input statement",
            (None, false) => "Valid output statement",
            (Some(error), true) => self.reject("Error: invalid input statement", error),
            (Some(error), false) => self.reject("Error: invalid output statement", error),
        };
        (span, kind)
    }

    /// How many tokens the statement at the start of `rest` has up to its `)`, and whether it has that
    /// `)`. One that is never closed ends with its line.
    fn extent(&self, rest: &[Lexeme]) -> (usize, bool) {
        let mut depth = 0;
        let mut length = 1;
        for &lexeme in rest[1..].iter().take_while(|&&lexeme| spelling(lexeme) != ";" && !is_keyword(lexeme))
        {
            length += 1;
            match spelling(lexeme) {
                "(" => depth += 1,
                ")" if depth == 1 => return (length, true),
                ")" => depth -= 1,
                _ => {}
            }
        }
        let is_break = |pair: &[Lexeme]| self.text[pair[0].span.end()..pair[1].span.start()].contains('\n');
        (rest[..length].windows(2).position(is_break).map_or(length, |at| at + 1), false)
    }

    fn check_arguments(&self, inside: &[Lexeme], is_scan: bool, span: Span) -> Option<Diagnostic> {
        let mut parts = inside.split(|&lexeme| spelling(lexeme) == ",");
        let Some([format @ Lexeme { kind: token::STRING, .. }]) = parts.next() else {
            return Some(Diagnostic::error(
                span,
                "the first argument must be a format in double quotes, with a comma after it",
            ));
        };
        let arguments: Vec<&[Lexeme]> = parts.collect();
        let is_name = |lexeme: &Lexeme| matches!(lexeme.kind, token::IDENTIFIER | token::BAD_IDENTIFIER);
        let is_value = |lexeme: &Lexeme| {
            is_name(lexeme)
                || matches!(lexeme.kind, token::INTEGER | token::CHARACTER)
                || !spelling(*lexeme).is_empty()
        };
        if let Some(bad) = arguments.iter().copied().flatten().find(|lexeme| !is_value(lexeme)) {
            return Some(match bad.kind {
                token::NUMBER => hints::bare_number(bad.span, bad.span.of(self.text)),
                token::STRING => Diagnostic::error(
                    bad.span,
                    format!("{} is no variable or constant", quoted(bad.span.of(self.text))),
                ),
                _ => hints::bad_token(self.text, *bad),
            });
        }
        if arguments.iter().any(|argument| argument.first().is_none_or(|first| is_scan && !is_name(first))) {
            return Some(Diagnostic::error(
                span,
                if is_scan { "each argument of `scan` must be a variable" } else { "an argument is missing" },
            ));
        }
        hints::check_format(format.span, self.text, arguments.len(), is_scan)
    }
}
