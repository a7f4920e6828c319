//! The support code of every generated scanner and parser. It needs no crate.

mod batch;
mod errors;
mod lines;
mod parses;
mod recovery;
mod repairs;
mod scanning;
mod stack;
mod tables;
mod text;
mod tokens;
mod vectors;

pub use self::{batch::*, errors::*, lines::*, parses::*, recovery::*, repairs::*};
pub use self::{scanning::*, stack::*, tables::*, text::*, tokens::*, vectors::*};
pub use crate::source::Span;
