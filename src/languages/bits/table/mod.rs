//! The table of lexemes. It works from the tokens alone, as the file need not parse.

mod io;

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
use crate::source::{Diagnostic, Diagnostics, Span};

const INVALID_INTEGER: &str = "Error: invalid integer constant";
const INVALID_IDENTIFIER: &str = "Error: invalid identifier";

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
        json::write_array(out, rows.map(|(span, kind)| token_json(job.source, kind, span)))?;
    } else {
        writeln!(out, "LEXEME\tTOKEN TYPE")?;
        for (span, kind) in rows {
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

    /// The next lexeme, and its type.
    fn row(&mut self) -> Option<(Span, &'static str)> {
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
        Some((Span { end, ..lexeme.span }, kind))
    }

    fn classify(&mut self, lexeme: Lexeme) -> &'static str {
        let span = lexeme.span;
        let written = lexeme.span.of(self.text);
        let is_declared_here =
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
}
