//! The slow path, for a text that the generated parser has refused: finds and words its errors.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::{FrontEnd, Generated};
use crate::generator::load::{GrammarFile, Reading};
use crate::generator::lr::LrTables;
use crate::generator::model::grammar::TokenId;
use crate::generator::runtime::Lexeme;
use crate::recovery::{InputToken, Nearby, Parser, Recovery};
use crate::source::{Diagnostic, Diagnostics, File, MAX_ERRORS, Reported, Source, Span, characters, quoted};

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

/// The grammar's model and tables, built again from its text. Its tokens have the same numbers as
/// in the generated scanner.
fn load<L: Generated>() -> Result<(GrammarFile, LrTables), Reported> {
    let file: Rc<File> = File::new(Source::new("", L::GRAMMAR), false);
    let mut rules: GrammarFile = GrammarFile::load(file, &Reading::default())?;
    for (token, info) in rules.grammar.tokens.iter_mut().zip(L::TOKENS) {
        token.spelling = info.spelling.map(str::to_owned);
    }
    let lr: LrTables = rules.lr_tables()?;
    Ok((rules, lr))
}

/// What the parser gets to see: the tokens outside all `bad` ones, and then `$end`.
fn words<L: FrontEnd>(text: &str, bad: &[Span]) -> Vec<InputToken> {
    let is_inside_bad = |span: Span| bad.iter().any(|bad| bad.start <= span.start && span.end <= bad.end);
    L::scan_boxed(text)
        .filter(|&lexeme| L::knows(lexeme) && !is_inside_bad(lexeme.span))
        .map(|Lexeme { kind, span }| InputToken { token: TokenId::new(kind.0.into()), span })
        .chain([InputToken::end_of(text)])
        .collect()
}

/// Records every syntax error of the text. Bad tokens are left to `bad_tokens`.
pub fn report<L: FrontEnd>(source: &Source, diagnostics: &mut Diagnostics) {
    let (rules, lr) = load::<L>().expect("the build generated a parser from this text");
    let bad: Vec<Span> = bad_tokens::<L>(&source.text).iter().map(|error| error.span).collect();
    let words: Vec<InputToken> = words::<L>(&source.text, &bad);
    let mut recovery = Recovery::new(Parser::new(&rules, &lr), source, &words);

    // A syntax error on the line of a bad token or of a named mistake is most likely caused by it.
    let mut explained: Vec<RangeInclusive<usize>> =
        bad.iter().map(|span| source.line(span.start)..=source.line(span.end)).collect();
    while !diagnostics.is_full()
        && let Some(error) = recovery.next_error()
    {
        let nearby: Nearby<'_> = recovery.nearby(&error);
        let hint: Option<Diagnostic> = L::HINT(&nearby);
        let is_named = hint.is_some();
        let diagnostic: Diagnostic = hint.unwrap_or_else(|| recovery.describe(&error, true));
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
