//! The parser as functions.

use super::Options;
use super::code::Code;
use super::scanner::Lexicon;
use super::syntax::Syntax;
use super::tokens::Tokens;

/// Writes the functions, and returns the lines with which `yy_parse` calls them.
pub fn functions(_: &mut Code, _: &Syntax<'_>, _: &Tokens, _: Option<&Lexicon<'_>>, _: &Options) -> String {
    String::new()
}
