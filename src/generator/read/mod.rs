//! A reader for each dialect.
//!
//! Those of flex and bison are written by hand and not with lalrpop: nearly all of the work is in
//! telling where C code and patterns end, which depends on the context. Each has a lexer that accepts any
//! text, from which the language server makes its index too.

pub mod bison;
mod dialects;
pub mod ends;
pub mod flex;
pub mod grmtools;
pub mod textbook;

pub use self::dialects::{
    Dialect, declares_rust, dialect_for_rust, first_with_c, grammar_dialect, has_grammar_extension,
    has_scanner_extension, has_textbook_extension, is_grammar, is_textbook, scanner_dialect,
};
use crate::source::Diagnostic;

/// A reader stops at the first error that it cannot step over.
type Read<T> = Result<T, Diagnostic>;
