//! Three-address code: the one IR between every language and every engine.
//!
//! A function is a flat list of quads. The optimiser holds the same quads in a `graph::Graph`.
//! docs/tac.md describes the text form and what each quad means.

mod builder;
mod builtin;
pub mod dominators;
pub mod graph;
pub mod induction;
pub mod interpreter;
pub mod loops;
mod operators;
pub mod parallel;
pub mod passes;
mod program;
mod quad;
pub mod ranges;
#[cfg(test)]
mod testing;
pub mod text;
mod types;
mod verify;

pub use builder::Builder;
pub use builtin::Builtin;
pub use operators::{Arithmetic, Relation, Test};
pub use program::{
    Function, FunctionId, Global, GlobalId, Initial, Label, LocalId, MAX_DATA, Program, Scope, TextId,
    Variable,
};
pub use quad::{Address, Call, Callee, Choice, Op, Operand, Quad};
pub use types::{Base, Type, Width};

/// The exit status of a program that faults.
pub const FAULT_STATUS: u8 = 70;
