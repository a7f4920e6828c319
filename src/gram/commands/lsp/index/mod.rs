//! Where each name of a file is defined and used.
//!
//! The generator's readers refuse a file with errors and keep no place for most uses of a name.
//! These indexers report no errors and accept any text, so navigation works while a file is half typed.

mod code;
mod flex;
mod grammar;
mod lexemes;
mod lrlex;
mod model;
mod textbook;

use std::path::Path;

pub use self::model::{Colour, Identifier, Index, Mention, Namespace, OutlineEntry, Role};
use crate::generator::model::grammar::Dialect;
use crate::generator::read::{grammar_dialect, is_textbook, scanner_dialect};

pub fn of_scanner(text: &str) -> Index {
    if scanner_dialect(text) == Dialect::Grmtools { lrlex::index(text) } else { flex::index(text) }
}

pub fn of_grammar(path: &Path, text: &str) -> Index {
    let mut index = if is_textbook(path, text) {
        textbook::index(text)
    } else {
        grammar::index(text, grammar_dialect(text))
    };
    index.tell_tokens_from_rules();
    index
}
