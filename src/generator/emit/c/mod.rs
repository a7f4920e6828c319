//! Writes C and C++ that stand in for flex's and bison's.
//!
//! The fixed parts are the `.c`, `.h`, `.cc` and `.hh` files here, which `emit::template` fills in.

pub mod parser;
pub mod scanner;
mod text;

use super::packing;
