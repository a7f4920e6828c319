//! Inputs made from a grammar: `gram generate` and `gram cover`.

pub mod cover;
pub mod generate;
pub mod sentences;
pub mod speller;
