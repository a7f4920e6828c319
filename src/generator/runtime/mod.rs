//! The support code of every generated scanner and parser. It needs no crate.

mod batch;
mod errors;
mod lines;
mod recovery;
mod repairs;
mod scanning;
mod stack;
mod tables;
mod tokens;
mod vectors;

pub use self::{batch::*, errors::*, lines::*, recovery::*, repairs::*};
pub use self::{scanning::*, stack::*, tables::*, tokens::*, vectors::*};
pub use crate::source::Span;
