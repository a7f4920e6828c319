//! Code for a scanner and a parser.

pub mod c;
pub mod numbers;
pub mod report;
pub mod rust;
mod template;

/// The variable by which `gram with --record` asks for a recorder in every scanner and parser.
pub const RECORD: &str = "GRAMKIT_RECORD";

pub fn records() -> bool {
    std::env::var_os(RECORD).is_some_and(|value| value == "1")
}
