//! Code for a scanner and a parser.

pub mod c;
pub mod rust;
