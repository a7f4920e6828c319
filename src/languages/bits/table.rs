//! The table of lexemes. It works from the tokens alone, as the file need not parse.

use std::borrow::Cow;
use std::io::Write;

use rustc_hash::FxHashMap;

use super::syntax::{Scanner, TOKENS, token};
use super::{Bits, hints};
use crate::common::json;
use crate::generator::runtime::Lexeme;
use crate::languages::driver::stages::token_json;
use crate::languages::driver::{Halt, Job, Printer};
use crate::source::{Diagnostic, Diagnostics, Span, quoted};

const INVALID_INTEGER: &str = "Error: invalid integer constant";
const INVALID_IDENTIFIER: &str = "Error: invalid identifier";

struct Table<'a, 't> {
    text: &'t str,
    tokens: &'a [Lexeme],
    next: usize,
    in_declarations: bool,
    declared: FxHashMap<&'t str, Span>,
    diagnostics: &'a mut Diagnostics,
}

pub fn write(job: &Job<'_, Bits>, out: &mut Printer<'_>) -> Result<(), Halt> {
    let (text, diagnostics): (&str, &mut Diagnostics) = (job.text(), &mut job.diagnostics());
    let tokens: Vec<Lexeme> = Scanner::new(text).collect();
    let mut table = Table {
        text,
        tokens: &tokens,
        next: 0,
        in_declarations: false,
        declared: FxHashMap::default(),
        diagnostics,
    };
    let mut rows = std::iter::from_fn(|| table.row());
    if out.is_json() {
        json::write_array(out, rows.map(|(span, kind)| token_json(job.source, kind, span)))?;
    } else {
        writeln!(out, "LEXEME\tTOKEN TYPE")?;
        rows.try_for_each(|(span, kind)| writeln!(out, "{}\t{kind}", on_one_line(span.of(text))))?;
    }
    Ok(())
}

fn on_one_line(text: &str) -> Cow<'_, str> {
    if text.contains('\n') {
        text.lines().map(str::trim).collect::<Vec<&str>>().join(" ").into()
    } else {
        text.into()
    }
}

fn spelling(lexeme: Lexeme) -> &'static str {
    TOKENS[lexeme.kind.0 as usize].spelling.unwrap_or("")
}

fn is_keyword(lexeme: Lexeme) -> bool {
    spelling(lexeme).starts_with(char::is_alphabetic)
}

fn is_assignment(sign: &str) -> bool {
    sign.len() > 1 && sign.ends_with('=') && !sign.starts_with(['<', '>', '=', '!'])
}

impl Table<'_, '_> {
    /// The spelling of the token this far from the next one.
    fn near(&self, offset: isize) -> &'static str {
        self.next
            .checked_add_signed(offset)
            .and_then(|at| self.tokens.get(at))
            .map_or("", |&lexeme| spelling(lexeme))
    }

    fn reject(&mut self, kind: &'static str, error: Diagnostic) -> &'static str {
        self.diagnostics.push(error);
        kind
    }

    fn row(&mut self) -> Option<(Span, &'static str)> {
        let lexeme: Lexeme = *self.tokens.get(self.next)?;
        if matches!(self.near(0), "print" | "scan") && self.near(1) == "(" {
            return Some(self.transfer());
        }
        let kind: &'static str = self.classify(lexeme);
        match (self.near(-1), self.near(0)) {
            ("begin", "VarDecl") => self.in_declarations = true,
            ("end", "VarDecl" | "program") => self.in_declarations = false,
            _ => {}
        }
        self.next += 1;
        // An unclosed comment reaches to the end of the file, and only its start is shown.
        Some((
            if lexeme.kind == token::UNCLOSED_COMMENT {
                Span { end: lexeme.span.start + 2, ..lexeme.span }
            } else {
                lexeme.span
            },
            kind,
        ))
    }

    fn classify(&mut self, lexeme: Lexeme) -> &'static str {
        let (span, written): (Span, &str) = (lexeme.span, lexeme.span.of(self.text));
        let is_declared_here: bool =
            self.in_declarations && self.near(-1) == "(" && matches!(self.near(1), "," | "[");
        match lexeme.kind {
            _ if is_keyword(lexeme)
                && (is_declared_here || (is_assignment(self.near(1)) && written != "for")) =>
            {
                self.reject("Error: Keyword is used as an identifier", hints::keyword_as_name(span, written))
            }
            _ if is_keyword(lexeme) => "Keyword",
            token::IDENTIFIER if is_declared_here => match *self.declared.entry(written).or_insert(span) {
                first if first == span => "Identifier",
                first => self.reject(
                    "Error: identifier already declared",
                    hints::declared_twice(span, written, first),
                ),
            },
            token::IDENTIFIER => "Identifier",
            token::NUMBER if is_declared_here => {
                self.reject(INVALID_IDENTIFIER, hints::invalid_name(span, written))
            }
            token::BAD_IDENTIFIER
                if self.in_declarations || written.starts_with(|c: char| c.is_ascii_digit()) =>
            {
                self.reject(INVALID_IDENTIFIER, hints::invalid_name(span, written))
            }
            token::BAD_IDENTIFIER => "Identifier",
            token::NUMBER if self.in_declarations && self.near(-1) == "[" => "Integer constant",
            token::NUMBER => self.reject(INVALID_INTEGER, hints::bare_number(span, written)),
            token::INTEGER => "Integer constant",
            token::BAD_INTEGER => self.reject(INVALID_INTEGER, hints::bad_token(self.text, lexeme)),
            token::CHARACTER => "Character constant",
            token::STRING => "String constant",
            _ => match spelling(lexeme) {
                "" => self.reject("Error: invalid token", hints::bad_token(self.text, lexeme)),
                sign if is_assignment(sign) => "Assignment operator",
                sign if sign.starts_with(['<', '>', '=', '!']) => "Relational operator",
                sign if sign.starts_with(['+', '-', '*', '/', '%']) => "Arithmetic operator",
                _ => "Separator",
            },
        }
    }

    /// A whole `print(...);` or `scan(...);`. One that is never closed ends with its line.
    fn transfer(&mut self) -> (Span, &'static str) {
        let rest: &[Lexeme] = &self.tokens[self.next..];
        let mut depth: usize = 0;
        let mut length: usize = 1;
        while let Some(&lexeme) = rest
            .get(length)
            .filter(|&&lexeme| spelling(lexeme) != ";" && !is_keyword(lexeme) && (depth > 0 || length == 1))
        {
            depth = depth + usize::from(spelling(lexeme) == "(") - usize::from(spelling(lexeme) == ")");
            length += 1;
        }
        if depth > 0 {
            let is_break =
                |pair: &[Lexeme]| self.text[pair[0].span.end()..pair[1].span.start()].contains('\n');
            length = rest[..length].windows(2).position(is_break).map_or(length, |at| at + 1);
        }
        let has_semicolon: bool = rest.get(length).is_some_and(|&lexeme| spelling(lexeme) == ";");
        let span: Span = rest[0].span.to(rest[length + usize::from(has_semicolon) - 1].span);
        let is_scan: bool = spelling(rest[0]) == "scan";
        self.next += length + usize::from(has_semicolon);
        let error: Option<Diagnostic> = match &rest[1..length] {
            [_, inside @ .., _] if depth == 0 => self.check_arguments(inside, is_scan, span),
            _ => Some(Diagnostic::error(span, "this statement has no closing `)`")),
        };
        match error
            .or((!has_semicolon)
                .then(|| Diagnostic::error(span.after(), "missing `;`").label("add `;` here")))
        {
            Some(error) => (
                span,
                self.reject(
                    if is_scan {
                        "Error: invalid input statement"
                    } else {
                        "Error: invalid output statement"
                    },
                    error,
                ),
            ),
            None => (span, if is_scan { "Valid input statement" } else { "Valid output statement" }),
        }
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
