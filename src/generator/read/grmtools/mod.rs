//! Reads grmtools files, through lrlex and cfgrammar, into the shared model.

mod blanks;
mod grammar;
mod scanner;

use cfgrammar::Spanned;

pub use self::grammar::{MIDRULE_PREFIX, RustCode, model_token, parse_yacc, read_grammar};
pub use self::scanner::{read_scanner, without_last_word, without_repeat_mark};
use crate::generator::model::grammar::{character_token_name, is_identifier};
use crate::generator::read::dialects::has_header;
use crate::source::{Diagnostic, Source, Span, characters};

const FLEX_AND_BISON_HAVE_IT: &str = "a flex and bison pair with Rust actions has this; see docs/rust.md";

/// The model's name for a token that a grmtools file calls `written`.
fn token_name(written: &str) -> String {
    match written.as_bytes() {
        _ if is_identifier(written) => written.to_owned(),
        [byte] => character_token_name(*byte),
        _ => format!("'{written}'"),
    }
}

/// A library's span, which it counts from `offset` of the file.
fn our_span(span: cfgrammar::Span, offset: usize) -> Span {
    Span::new(span.start() + offset, span.end() + offset)
}

/// An error of lrlex or cfgrammar, or a better one if its line has a pasted look-alike character.
fn library_error(
    source: &Source,
    error: &(impl Spanned + ToString),
    place: &dyn Fn(cfgrammar::Span) -> Span,
) -> Diagnostic {
    let places: Vec<Span> = error.spans().iter().map(|&span| place(span)).collect();
    let last: Span = places.last().copied().unwrap_or_default();
    let rest = source.text.get(last.start()..).unwrap_or("");
    if let Some(at) = rest.lines().next().and_then(|line| line.find(characters::is_look_alike)) {
        return characters::unexpected(&source.text, last.start() + at);
    }
    let mut message = error.to_string();
    message.get_mut(..1).map(str::make_ascii_lowercase);
    match places.as_slice() {
        [first, _, ..] => Diagnostic::error(last, message).related(*first, "first here"),
        _ => Diagnostic::error(last, message),
    }
}

/// cfgrammar panics on a number in the `%grmtools` section that does not fit in 64 bits.
fn check_header(text: &str) -> Result<(), Diagnostic> {
    let end = text.find("\n%%").unwrap_or(text.len());
    let header = if has_header(text) { &text[..end] } else { "" };
    let is_too_large = |digits: &&str| !digits.is_empty() && digits.parse::<u64>().is_err();
    let Some(digits) = header.split(|c: char| !c.is_ascii_digit()).find(is_too_large) else { return Ok(()) };
    let at = header.find(digits).unwrap_or(0);
    Err(Diagnostic::error(Span::new(at, at + digits.len()), "this number is too large"))
}

fn span_of(start: usize, word: &str) -> Span {
    Span::new(start, start + word.len())
}

/// A warning for a setting that grmtools obeys and gramkit ignores.
fn ignored(text: &str, word: &str, instead: &str) -> Option<Diagnostic> {
    let start = text[..text.find("\n%%")?].find(word).filter(|&at| !text[..at].ends_with('!'))?;
    let is_comment = text[..start].rsplit('\n').next().is_some_and(|line| line.contains("//"));
    if is_comment {
        return None;
    }
    Some(Diagnostic::warning(span_of(start, word), format!("gramkit ignores `{word}`")).help(instead))
}
