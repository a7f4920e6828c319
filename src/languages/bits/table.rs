//! The table of lexemes. It works from the tokens alone, as the file need not parse.

use std::borrow::Cow;
use std::io::Write;

use rustc_hash::FxHashMap;

use super::syntax::{TOKENS, token};
use super::{Bits, hints};
use crate::frontend::driver::stages::token_json;
use crate::frontend::driver::{Generated, Job, Printer};
use crate::generator::runtime::Lexeme;
use crate::render::console::Stop;
use crate::render::json;
use crate::source::{Diagnostic, Diagnostics, Span, quoted};

const INVALID_INTEGER: &str = "Error: invalid integer constant";
const INVALID_IDENTIFIER: &str = "Error: invalid identifier";

struct Row {
    span: Span,
    kind: &'static str,
}

/// How many tokens a `print` or a `scan` has before its `;`.
enum Extent {
    /// Up to its `)`.
    Closed(usize),
    /// It has no `)`, and ends with its line.
    Unclosed(usize),
}

struct LexemeTable<'a, 't> {
    text: &'t str,
    tokens: &'a [Lexeme],
    next: usize,
    in_declarations: bool,
    declared: FxHashMap<&'t str, Span>,
    diagnostics: &'a mut Diagnostics,
}

pub fn write(job: &Job<'_, Bits>, out: &mut Printer<'_>) -> Result<(), Stop> {
    let text = job.text();
    let diagnostics = &mut job.diagnostics();
    let tokens: Vec<Lexeme> = Bits::scan_boxed(text).collect();
    let mut table = LexemeTable {
        text,
        tokens: &tokens,
        next: 0,
        in_declarations: false,
        declared: FxHashMap::default(),
        diagnostics,
    };
    let rows = std::iter::from_fn(|| table.row());
    if out.is_json() {
        json::write_array(out, rows.map(|Row { span, kind }| token_json(job.source, kind, span)))?;
    } else {
        writeln!(out, "LEXEME\tTOKEN TYPE")?;
        for Row { span, kind } in rows {
            writeln!(out, "{}\t{kind}", on_one_line(span.of(text)))?;
        }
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

impl LexemeTable<'_, '_> {
    /// The spelling of the token this far from the next one.
    fn near(&self, offset: isize) -> &'static str {
        self.next
            .checked_add_signed(offset)
            .and_then(|at| self.tokens.get(at))
            .map_or("", |&lexeme| spelling(lexeme))
    }

    /// Reports an error, and returns the type of its row.
    fn reject(&mut self, kind: &'static str, error: Diagnostic) -> &'static str {
        self.diagnostics.push(error);
        kind
    }

    fn row(&mut self) -> Option<Row> {
        let lexeme = *self.tokens.get(self.next)?;
        if matches!(self.near(0), "print" | "scan") && self.near(1) == "(" {
            return Some(self.io_statement());
        }
        let kind = self.classify(lexeme);
        match (self.near(-1), self.near(0)) {
            ("begin", "VarDecl") => self.in_declarations = true,
            ("end", "VarDecl" | "program") => self.in_declarations = false,
            _ => {}
        }
        self.next += 1;
        // An unclosed comment reaches to the end of the file, and only its start is shown.
        let end: u32 =
            if lexeme.kind == token::UNCLOSED_COMMENT { lexeme.span.start + 2 } else { lexeme.span.end };
        Some(Row { span: Span { end, ..lexeme.span }, kind })
    }

    fn classify(&mut self, lexeme: Lexeme) -> &'static str {
        let span = lexeme.span;
        let written = lexeme.span.of(self.text);
        let is_declared_here =
            self.in_declarations && self.near(-1) == "(" && matches!(self.near(1), "," | "[");
        if is_keyword(lexeme) {
            if is_declared_here || (is_assignment(self.near(1)) && written != "for") {
                let error = hints::keyword_as_name(span, written);
                return self.reject("Error: Keyword is used as an identifier", error);
            }
            return "Keyword";
        }
        match lexeme.kind {
            token::IDENTIFIER if is_declared_here => {
                let first: Span = *self.declared.entry(written).or_insert(span);
                if first == span {
                    return "Identifier";
                }
                self.reject("Error: identifier already declared", hints::declared_twice(span, written, first))
            }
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

    /// A whole `print(...);` or `scan(...);` is one row.
    fn io_statement(&mut self) -> Row {
        let rest = &self.tokens[self.next..];
        let is_scan = spelling(rest[0]) == "scan";
        let extent @ (Extent::Closed(length) | Extent::Unclosed(length)) = self.extent(rest);
        let has_semicolon = rest.get(length).is_some_and(|&lexeme| spelling(lexeme) == ";");
        let taken = length + usize::from(has_semicolon);
        let span = rest[0].span.to(rest[taken - 1].span);
        self.next += taken;

        let mut error: Option<Diagnostic> = match extent {
            Extent::Closed(_) => self.check_arguments(&rest[2..length - 1], is_scan, span),
            Extent::Unclosed(_) => Some(Diagnostic::error(span, "this statement has no closing `)`")),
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
        Row { span, kind }
    }

    fn extent(&self, rest: &[Lexeme]) -> Extent {
        let mut depth = 0;
        let mut length = 1;
        for &lexeme in rest[1..].iter().take_while(|&&lexeme| spelling(lexeme) != ";" && !is_keyword(lexeme))
        {
            length += 1;
            match spelling(lexeme) {
                "(" => depth += 1,
                ")" if depth == 1 => return Extent::Closed(length),
                ")" => depth -= 1,
                _ => {}
            }
        }
        let is_break = |pair: &[Lexeme]| self.text[pair[0].span.end()..pair[1].span.start()].contains('\n');
        Extent::Unclosed(rest[..length].windows(2).position(is_break).map_or(length, |at| at + 1))
    }

    fn check_arguments(&self, inside: &[Lexeme], is_scan: bool, span: Span) -> Option<Diagnostic> {
        let mut parts = inside.split(|&lexeme| spelling(lexeme) == ",");
        let Some([format @ Lexeme { kind: token::STRING, .. }]) = parts.next() else {
            let message = "the first argument must be a format in double quotes, with a comma after it";
            return Some(Diagnostic::error(span, message));
        };
        let arguments: Vec<&[Lexeme]> = parts.collect();
        let is_name = |lexeme: &Lexeme| matches!(lexeme.kind, token::IDENTIFIER | token::BAD_IDENTIFIER);
        let is_value = |lexeme: &Lexeme| {
            is_name(lexeme)
                || matches!(lexeme.kind, token::INTEGER | token::CHARACTER)
                || !spelling(*lexeme).is_empty()
        };
        if let Some(bad) = arguments.iter().copied().flatten().find(|lexeme| !is_value(lexeme)) {
            let written: &str = bad.span.of(self.text);
            return Some(match bad.kind {
                token::NUMBER => hints::bare_number(bad.span, written),
                token::STRING => {
                    Diagnostic::error(bad.span, format!("{} is no variable or constant", quoted(written)))
                }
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
