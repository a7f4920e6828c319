//! From a scanner file and a grammar file to automata, explanations and Rust code.
//!
//! Nothing here knows a language. build.rs includes this folder by path, so it may use only
//! `source` and `os`, and leaves out what stands under `cfg(programs)`. docs/architecture.md has the glossary.

pub mod actions;
mod builder;
pub mod check;
pub mod dfa;
pub mod emit;
#[cfg(test)]
mod fixtures;
mod generate;
mod interner;
pub mod load;
pub mod lr;
pub mod model;
pub mod read;
// Our languages share this, and other generated code gets a copy. Not all of it is used here.
#[allow(dead_code, unused_imports)]
pub mod runtime;

pub use builder::{BuildError, Builder, Diagnostic, Generated};
pub use generate::{generate, module};

/// The most states that a scanner's DFA or a parser's automaton may have. Two messages repeat the number.
pub const MAX_STATES: usize = 100_000;
