//! What more than one language needs.

pub mod checking;
pub mod control;
pub mod driver;
pub mod lints;
pub mod nesting;
pub mod outline;
pub mod pieces;
pub mod scopes;
pub mod symbols;
pub mod tree;
