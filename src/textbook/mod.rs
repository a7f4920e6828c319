//! The methods of parsing that textbooks teach, and their way to name and number things.

pub mod ll1;
pub mod methods;
pub mod trace;
pub mod view;

use crate::generator::model::grammar::{END, Grammar, Symbol, TokenId};

/// A symbol's name, with `$` for the end of the input.
pub fn name(grammar: &Grammar, symbol: Symbol) -> &str {
    if symbol == Symbol::Token(END) { "$" } else { grammar.name(symbol) }
}

/// The tokens that appear in rules, in the order in which they first do, and then `$`.
pub fn columns(grammar: &Grammar) -> Vec<TokenId> {
    let mut seen: rustc_hash::FxHashSet<TokenId> = rustc_hash::FxHashSet::default();
    let mut columns: Vec<TokenId> = Vec::new();
    for token in grammar.productions.iter().flat_map(|production| production.tokens()) {
        if token != END && seen.insert(token) {
            columns.push(token);
        }
    }
    columns.push(END);
    columns
}
