//! The slow path, for a text that the generated parser has refused: finds and describes its errors.

use std::ops::RangeInclusive;

use super::{FrontEnd, Generated};
use crate::generator::model::grammar::TokenId;
use crate::generator::runtime::Lexeme;
use crate::recovery::{InputToken, MarkGap, Nearby, PlainGrammar, Recovery};
use crate::source::{Diagnostic, Diagnostics, MAX_ERRORS, Source, Span, characters, quoted};

/// The usual message. A scanner names a malformed token by a rule that the grammar does not use.
pub fn describe_bad_token<L: Generated>(text: &str, Lexeme { kind, span }: Lexeme) -> Diagnostic {
    let written: &str = span.of(text);
    let unclosed = |what: &str, end: &str, help: &str| -> Diagnostic {
        let error =
            Diagnostic::error(span, format!("unclosed {what}")).label(format!("this has no closing `{end}`"));
        match written.chars().take(1000).find(|&c| characters::is_look_alike(c)) {
            Some(look_alike) if what != "comment" => {
                error.help(format!("`{look_alike}` only looks like a quote; type `{end}`"))
            }
            _ => error.help(help),
        }
    };
    match L::TOKENS[kind.0 as usize].name {
        "$invalid" => characters::unexpected(text, span.start()),
        "UNCLOSED_COMMENT" => {
            unclosed("comment", "*/", "a comment ends at the first `*/`, and does not nest")
        }
        "UNCLOSED_STRING" => unclosed("string", "\"", "a string must end on the line where it begins"),
        "UNCLOSED_CHARACTER" => {
            unclosed("character constant", "'", "a character constant must end on the line where it begins")
        }
        _ => Diagnostic::error(span, format!("unexpected {}", quoted(written))),
    }
}

/// For `FrontEnd::HINT`: a known mistake, and what to write instead.
pub fn hint(span: Span, message: &str, help: &str) -> Option<Diagnostic> {
    Some(Diagnostic::error(span, message).help(help))
}

/// The hint for an `else` with no `if`. The usual repair, deleting it, would give a program that compiles
/// but does the wrong thing.
pub fn stray_else(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    if nearby.text(0) != "else" || !matches!(nearby.text(-1), ";" | "}") || !nearby.is_surplus() {
        return None;
    }
    hint(
        nearby.span(0),
        "unexpected `else`, which belongs to no `if`",
        "an `if` takes one statement: put braces around several, and no `;` straight after its `)`",
    )
}

/// Whether the error is at an `and` or an `or` between two operands. Elsewhere those are just names.
pub fn is_worded_operator(nearby: &Nearby<'_>) -> bool {
    let line = |offset: isize| nearby.source.line(nearby.span(offset).start);
    matches!(nearby.text(0), "and" | "or")
        && nearby.expects("+")
        && line(-1) == line(0)
        && nearby.text(1).starts_with(|c: char| c.is_alphanumeric() || "(!".contains(c))
}

/// An error for each token that the grammar does not know, up to one more than `MAX_ERRORS`.
pub fn bad_tokens<L: FrontEnd>(text: &str) -> Vec<Diagnostic> {
    let mut errors: Vec<Diagnostic> = Vec::new();
    for lexeme in L::scan(text).filter(|lexeme| !L::knows(*lexeme)) {
        if errors.last().is_none_or(|last| last.span.end <= lexeme.span.start) {
            errors.push(L::BAD_TOKEN(text, lexeme));
        }
        if errors.len() > MAX_ERRORS {
            break;
        }
    }
    errors
}

/// Records every syntax error of the text. Bad tokens are left to `bad_tokens`.
pub fn report<L: FrontEnd>(source: &Source, diagnostics: &mut Diagnostics) {
    let bad: Vec<Span> = bad_tokens::<L>(&source.text).iter().map(|error| error.span).collect();
    // The parser sees the tokens outside all bad ones, and then `$end`.
    let mut tokens: Vec<InputToken> = Vec::new();
    for lexeme @ Lexeme { kind, span } in L::scan_boxed(&source.text) {
        if L::knows(lexeme) && !bad.iter().any(|bad| bad.start <= span.start && span.end <= bad.end) {
            tokens.push(InputToken { token: TokenId::new(kind.0.into()), span });
        }
    }
    tokens.push(InputToken::end_of(&source.text));
    let grammar = PlainGrammar::of_generated(*L::TABLES, L::GUIDE, L::TOKENS, L::LRPAR_TABLES);
    let mut recovery = Recovery::new(grammar, source, &tokens);

    // A syntax error on the line of a bad token or of a named mistake is most likely caused by it.
    let mut explained: Vec<RangeInclusive<usize>> =
        bad.iter().map(|span| source.line(span.start)..=source.line(span.end)).collect();
    while !diagnostics.is_full()
        && let Some(error) = recovery.next_error()
    {
        let nearby: Nearby<'_> = recovery.nearby(&error);
        let hint: Option<Diagnostic> = L::HINT(&nearby);
        let is_named = hint.is_some();
        let diagnostic: Diagnostic = hint.unwrap_or_else(|| nearby.describe(MarkGap::Anywhere));
        let follows_bad =
            bad.iter().any(|bad| nearby.span(-1).end <= bad.start && bad.end <= nearby.span(0).start);
        let line: usize = source.line(diagnostic.span.start);
        if follows_bad || explained.iter().any(|lines| lines.contains(&line)) {
            continue;
        }
        diagnostics.push(diagnostic);
        if is_named {
            explained.push(line..=line);
        }
    }
}
