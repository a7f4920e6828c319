//! From a pattern to its minimal DFA, as in chapter 3 of Aho, Lam, Sethi and Ullman, "Compilers" (2nd edition).
//!
//! ```text
//! syntax tree ── thompson ──▶ NFA ── subsets ──▶ DFA ── minimise ──▶ minimal DFA ── equivalence
//!      └──────────────────── direct ────────────▶
//! ```
//!
//! A scanner's DFA comes from `generator::dfa`, which works on bytes and keeps no steps. These constructions
//! keep every step, and number and name their states as the book does.

pub mod alphabet;
pub mod dfa;
pub mod direct;
pub mod equivalence;
pub mod minimise;
pub mod subsets;
pub mod thompson;
