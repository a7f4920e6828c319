//! Listings of a grammar and its automata, which a command prints and `report` puts on its page.

pub mod automata;
pub mod bnf;
pub mod sets;
pub mod tables;
