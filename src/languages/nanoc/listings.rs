//! The course's listings of tokens and of reductions.

use std::io::Write;

use super::NanoC;
use super::syntax::{RULES, Scanner, TABLES, TOKENS, token};
use crate::frontend::driver::stages::token_json;
use crate::frontend::driver::{Job, Printer};
use crate::generator::runtime::{ACCEPT, Lexeme, Step, Tables, TokenInfo, Trial};
use crate::render::console::Stop;
use crate::render::json;
use crate::source::sorting::sort;

/// A token's class follows from the grammar, so a new keyword or operator needs no entry here.
fn class(info: &TokenInfo) -> &'static str {
    match info.spelling {
        Some(text) if text.starts_with(|c: char| c.is_alphabetic() || c == '_') => "KEYWORD",
        Some(_) => "PUNCTUATOR",
        None if info.name.ends_with("CONSTANT") => "CONSTANT",
        None => info.name,
    }
}

/// `--emit tokens`: a line `<CLASS,text>` for each token.
pub fn tokens(job: &Job<'_, NanoC>, out: &mut Printer<'_>) -> Result<(), Stop> {
    let mut scanned = job.tokens().peekable();
    // In the listing, though not to the parser, a sign directly before 1 to 9 belongs to the constant.
    let listed = std::iter::from_fn(|| {
        let first: Lexeme = scanned.next()?;
        let is_signed = |next: &Lexeme| {
            let is_number =
                next.kind == token::INTEGER_CONSTANT && !next.span.of(job.text()).starts_with('0');
            is_number && next.span.start == first.span.end && matches!(first.span.of(job.text()), "+" | "-")
        };
        let last: Lexeme = scanned.next_if(is_signed).unwrap_or(first);
        Some((class(&TOKENS[last.kind.0 as usize]), first.span.to(last.span)))
    });
    if out.is_json() {
        json::write_array(out, listed.map(|(class, span)| token_json(job.source, class, span)))?;
    } else {
        for (class, span) in listed {
            writeln!(out, "<{class},{}>", span.of(job.text()))?;
        }
    }
    Ok(())
}

/// `--emit reductions`: the rule of each reduction in order, and then the syntax error if there is one.
pub fn reductions(job: &Job<'_, NanoC>, out: &mut Printer<'_>) -> Result<(), Stop> {
    let is_helper = |name: &str| name.ends_with("_opt") || name.ends_with("constant");
    let names: Vec<String> = RULES.iter().map(|name| name.replace('_', "-")).collect();
    let mut lines: Vec<&str> = Vec::new();
    let offender: Option<Lexeme> = follow_parse(job.text(), |production| {
        let (rule, _) = TABLES.productions[production];
        if !is_helper(RULES[rule as usize]) {
            lines.push(&names[rule as usize]);
        }
    });
    let error: Option<String> = offender.map(|Lexeme { kind, span }| {
        let text: &str = span.of(job.text());
        let shown: &str =
            if TOKENS[kind.0 as usize].in_grammar { text } else { &text[..text.ceil_char_boundary(1)] };
        format!("Error: syntax error on '{shown}'")
    });
    lines.extend(error.as_deref());
    if out.is_json() {
        json::write_array(out, lines.into_iter().map(Into::into))?;
    } else {
        for line in &lines {
            writeln!(out, "{line}")?;
        }
    }
    job.tree().map(drop)
}

/// Reports every reduction, and returns the token at which the parse fails, if it does.
fn follow_parse(text: &str, mut reduced: impl FnMut(usize)) -> Option<Lexeme> {
    let mut scanner = Scanner::new(text);
    let mut stack = Trial::on(&[0]);
    let offender: Lexeme = loop {
        let lexeme: Lexeme = scanner.next_lexeme();
        match TABLES.advance(&mut stack, lexeme.kind.0.into(), &mut reduced) {
            Step::Shifted => {}
            Step::Accepted => return None,
            Step::Rejected => break lexeme,
        }
    };
    // The course's parsers come from bison, which makes its default reductions before it reports an error.
    while let Some(production) = default_reduction(TABLES, stack.top()) {
        TABLES.reduce(&mut stack, production);
        reduced(production);
    }
    Some(offender)
}

/// The reduction that bison makes in a state whatever comes next: the one that it makes most often.
fn default_reduction(tables: Tables<'_>, state: usize) -> Option<usize> {
    let row: &[i32] = &tables.actions[state * tables.tokens..][..tables.tokens];
    let mut reductions: Vec<i32> =
        row.iter().copied().filter(|&action| action < 0 && action != ACCEPT).collect();
    sort(&mut reductions);
    reductions
        .chunk_by(|a, b| a == b)
        .max_by_key(|same| same.len())
        .map(|same| same[0].unsigned_abs() as usize)
}
