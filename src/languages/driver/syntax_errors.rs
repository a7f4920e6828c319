//! The slow path, for a text that the generated parser has refused: finds and words its errors.

use super::job::is_known;
use super::{GrammarFiles, Language};
use crate::common::recovery::{Parser, Recovery, Word};
use crate::generator::grammar::{END, Grammar, TokenId};
use crate::generator::grmtools;
use crate::generator::lr::{Automaton, Table, pager::pager};
use crate::generator::runtime::Lexeme;
use crate::source::{Diagnostic, Diagnostics, MAX_ERRORS, Source, Span, characters, quoted};

/// The usual message. A scanner names a malformed token by a rule that the grammar does not use.
pub fn describe_bad_token(files: &GrammarFiles, text: &str, Lexeme { kind, span }: Lexeme) -> Diagnostic {
    let written: &str = span.of(text);
    let unclosed = |what: &str, end: &str, help: &str| -> Diagnostic {
        let error: Diagnostic =
            Diagnostic::error(span, format!("unclosed {what}")).label(format!("this has no closing `{end}`"));
        match written.chars().take(1000).find(|&c| characters::is_look_alike(c)).filter(|_| what != "comment")
        {
            Some(look_alike) => error.help(format!("`{look_alike}` only looks like a quote; type `{end}`")),
            None => error.help(help),
        }
    };
    match files.tokens[kind.0 as usize].name {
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

/// An error for each token that the grammar does not know, and one more than is ever shown.
pub fn bad_tokens<L: Language>(text: &str) -> Vec<Diagnostic> {
    let mut errors: Vec<Diagnostic> = Vec::new();
    for lexeme in L::scan(text).filter(|lexeme| !is_known::<L>(*lexeme)) {
        if errors.last().is_none_or(|last| last.span.end <= lexeme.span.start) {
            errors.push(L::bad_token(text, lexeme));
        }
        if errors.len() > MAX_ERRORS {
            break;
        }
    }
    errors
}

/// The grammar's model and tables, built again from its text. Its tokens have the same numbers as
/// in the generated scanner.
fn load(files: &GrammarFiles) -> Option<(Grammar, Automaton, Table)> {
    let (mut grammar, _) =
        grmtools::read_grammar(&Source::new("", files.grammar), &mut Diagnostics::default())?;
    grammar
        .tokens
        .iter_mut()
        .zip(files.tokens)
        .for_each(|(token, info)| token.spelling = info.spelling.map(str::to_owned));
    let automaton: Automaton = pager(files.grammar, &grammar).ok()?;
    let table: Table = Table::new(&grammar, &automaton, true);
    Some((grammar, automaton, table))
}

pub fn report<L: Language>(source: &Source, diagnostics: &mut Diagnostics) {
    let (grammar, automaton, table) = load(L::FILES).expect("the build generated a parser from this text");
    let bad: Vec<Span> = bad_tokens::<L>(&source.text).iter().map(|error| error.span).collect();
    let is_inside_bad = |span: Span| bad.iter().any(|bad| bad.start <= span.start && span.end <= bad.end);
    let good = L::scan(&source.text).filter(|lexeme| is_known::<L>(*lexeme) && !is_inside_bad(lexeme.span));
    let end: Word = Word { token: END, span: Span::new(source.text.len(), source.text.len()) };
    let words: Vec<Word> = good
        .map(|Lexeme { kind, span }| Word { token: TokenId::new(kind.0.into()), span })
        .chain([end])
        .collect();

    let parser: Parser<'_> =
        Parser { grammar: &grammar, automaton: &automaton, table: &table, yacc_text: Some(L::FILES.grammar) };
    let mut recovery: Recovery<'_> = Recovery::new(parser, source, &words);
    // A syntax error on the line of a bad token or of a named mistake is most likely its echo.
    let mut explained: Vec<std::ops::RangeInclusive<usize>> =
        bad.iter().map(|span| source.line(span.start)..=source.line(span.end)).collect();
    while let Some(error) = recovery.next_error().filter(|_| !diagnostics.is_full()) {
        let nearby = recovery.nearby(&error);
        let hint: Option<Diagnostic> = L::hint(&nearby);
        let diagnostic: Diagnostic = hint.clone().unwrap_or_else(|| recovery.describe(&error, true));
        let follows_bad: bool =
            bad.iter().any(|bad| nearby.span(-1).end <= bad.start && bad.end <= nearby.span(0).start);
        let line: usize = source.line(diagnostic.span.start);
        if !follows_bad && !explained.iter().any(|lines| lines.contains(&line)) {
            diagnostics.push(diagnostic);
            explained.extend(hint.map(|_| line..=line));
        }
    }
}
