//! From a scanner file and a grammar file to automata, explanations and Rust code.
//!
//! Nothing here knows a language. build.rs includes this folder by path, so it may use only
//! `crate::source`. docs/architecture.md has the glossary.

mod builder;
pub mod dfa;
mod emit;
pub mod explain;
mod fast_lane;
mod generate;
pub mod grammar;
pub mod grmtools;
pub mod link;
pub mod lr;
// Our languages share this, and other generated code gets a copy. Not all of it is used here.
#[allow(dead_code)]
pub mod runtime;
pub mod scanner;
pub mod sets;

pub use builder::{BuildError, Builder};
pub use generate::generate;

/// The most states that a scanner's DFA or a parser's automaton may have. The two errors spell it out.
pub const MAX_STATES: usize = 100_000;
