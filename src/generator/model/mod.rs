//! Scanners and grammars, whichever kind of file they came from.

pub mod bison;
pub mod finding;
pub mod flex;
pub mod grammar;
pub mod scanner;
pub mod sets;
pub mod settings;
mod shortest;
pub mod words;

pub use self::shortest::MAX_SENTENCE;
