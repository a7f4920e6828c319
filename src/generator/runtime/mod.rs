//! The support code of every generated scanner and parser. It needs no crate.

mod batch;
mod diagnosis;
mod errors;
mod guide;
mod lines;
mod parses;
mod planning;
mod recovery;
mod repairs;
mod scanning;
mod stack;
mod tables;
mod text;
mod tokens;
// Only generated modules use it. Here it is compiled so that it is checked.
#[cfg(test)]
#[allow(dead_code, unused_imports)]
mod tree;
mod vectors;

pub use self::{
    batch::*, diagnosis::*, errors::*, guide::*, lines::*, parses::*, planning::*, recovery::*, repairs::*,
};
pub use self::{scanning::*, stack::*, tables::*, text::*, tokens::*, vectors::*};
pub use crate::source::Span;
