//! What more than one language needs.

pub mod blocks;
pub mod control;
pub mod driver;
pub mod lints;
pub mod nesting;
pub mod operands;
pub mod outline;
pub mod pieces;
mod reports;
pub mod scopes;
pub mod symbols;
pub mod tree;

pub use reports::{Reported, Reports};
