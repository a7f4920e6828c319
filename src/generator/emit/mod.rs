//! Code for a scanner and a parser.

pub mod c;
pub mod numbers;
pub mod report;
pub mod rust;
