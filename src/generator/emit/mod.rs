//! Code for a scanner and a parser.

pub mod rust;
