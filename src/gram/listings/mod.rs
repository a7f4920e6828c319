//! Listings of a grammar and its automata, which a command prints and `report` puts on its page.

pub mod automata;
pub mod bnf;
pub mod sets;
pub mod tables;

use crate::generator::load::GrammarFile;
use crate::source::{Diagnostic, Reported};

/// A command prints at most this many cells of a table, or symbols in sets or items. They take about a gigabyte.
pub const MAX_ENTRIES: usize = 200_000_000;

/// Whether the sizes add up to no more than `limit`. It stops as soon as they are more.
pub fn fits(mut sizes: impl Iterator<Item = usize>, limit: usize) -> bool {
    sizes.try_fold(limit, usize::checked_sub).is_some()
}

/// The message for a listing with more than `MAX_ENTRIES`.
pub fn past_limit(listing: &str, entries: &str) -> String {
    format!("{listing} would be larger than the limit of 200,000,000 {entries}")
}

/// Refuses a listing with that message, at the start rule.
pub fn refuse(rules: &GrammarFile, message: String, help: &str) -> Reported {
    rules.file.fail(Diagnostic::error(rules.grammar.rules[rules.grammar.start()].span, message).help(help))
}
