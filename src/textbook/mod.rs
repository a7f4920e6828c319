//! The algorithms of a first course, each with its steps as values, and the way in which textbooks name and number
//! things. Sections and figures are those of Aho, Lam, Sethi and Ullman, "Compilers" (2nd edition).

pub mod classify;
pub mod dataflow;
pub mod derivation;
pub mod forest;
pub mod ll1;
pub mod methods;
pub mod regex;
pub mod rewrite;
pub mod rounds;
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
