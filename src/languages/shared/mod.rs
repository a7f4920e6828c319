//! What more than one language needs.

pub mod control;
pub mod outline;
mod pages;
pub mod scopes;
pub mod symbols;
pub mod tree;

/// An expression had an error, which has been recorded. What contains it says nothing more.
#[derive(Clone, Copy, Debug)]
pub struct Reported;
