//! Readers for flex and bison files, and how to tell those from grmtools files.
//!
//! These are written by hand and not with lalrpop: nearly all of the work is in telling where C
//! code and patterns end, which depends on the context.

pub mod bison;
mod c_code;
pub mod flex;
pub mod grmtools;

use std::path::Path;

use self::grmtools::has_header;
use super::model::grammar::{Dialect, is_identifier};
use crate::source::Diagnostic;

/// A reader stops at the first error that it cannot step over.
type Read<T> = Result<T, Diagnostic>;

/// The lines between the first `%%` and the second, without empty ones and `//` comments.
fn rule_lines(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.lines().map(str::trim).skip_while(|line| !line.starts_with("%%")).skip(1);
    lines
        .take_while(|line| !line.starts_with("%%"))
        .filter(|line| !line.is_empty() && !line.starts_with("//"))
}

/// In a grmtools scanner, a rule ends in a quoted name where flex has C.
pub fn scanner_dialect(text: &str) -> Dialect {
    let last_words = rule_lines(text)
        .map(|line| line.rsplit_once([' ', '\t']).map_or("", |(_, last)| last))
        .filter(|last| !last.ends_with(">;") && *last != ";");
    let is_name =
        |last: &str| last.len() > 2 && last.ends_with(['"', '\'']) && last.starts_with(['"', '\'', '<']);
    let (names, others): (Vec<&str>, Vec<&str>) = last_words.partition(|last| is_name(last));
    if has_header(text) || names.len() > others.len() { Dialect::Grmtools } else { Dialect::FlexBison }
}

/// In a grmtools grammar, a rule's name is followed by `->`.
pub fn grammar_dialect(text: &str) -> Dialect {
    let first_rule: Option<&str> = rule_lines(text).find(|line| !line.starts_with(['/', '*']));
    let is_typed: bool =
        first_rule.and_then(|line| line.split_once("->")).is_some_and(|(name, _)| is_identifier(name.trim()));
    if has_header(text) || is_typed { Dialect::Grmtools } else { Dialect::FlexBison }
}

fn has_extension(path: &Path, known: &[&str]) -> bool {
    path.extension().is_some_and(|extension| known.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

pub fn has_grammar_extension(path: &Path) -> bool {
    has_extension(path, &["y", "yy", "ypp", "yxx", "y++", "yacc", "bison"])
}

/// By the extension, or else by whether the first rule has a colon after its name.
pub fn is_grammar(path: &Path, text: &str) -> bool {
    let start: String = rule_lines(text).filter(|line| !line.starts_with(['/', '*'])).take(2).collect();
    let looks_like_one: bool = text.contains("\n%token")
        || start.split_once([':', '-']).is_some_and(|(name, _)| is_identifier(name.trim()));
    has_grammar_extension(path)
        || (looks_like_one && !has_extension(path, &["l", "ll", "lpp", "lxx", "l++", "lex", "flex"]))
}
