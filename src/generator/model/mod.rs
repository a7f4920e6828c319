//! Scanners and grammars, whichever kind of file they came from.

pub mod grammar;
pub mod scanner;
pub mod sets;
mod shortest;

pub use self::shortest::MAX_SENTENCE;
