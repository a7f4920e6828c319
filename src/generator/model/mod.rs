//! Scanners and grammars, whichever kind of file they came from.

pub mod bison;
pub mod conventions;
pub mod finding;
pub mod flex;
pub mod grammar;
pub mod implied_scanner;
pub mod scanner;
pub mod sets;
pub mod settings;
mod shortest;
mod token_set;

pub use self::shortest::MAX_SENTENCE;
