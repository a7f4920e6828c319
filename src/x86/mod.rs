//! The x86-64 back end: from TAC to assembly text, or to an executable with no assembler or linker.
//!
//! Both come from one list of instructions. Calls follow the System V convention, and an `int` in
//! a register always has zeros in the upper half.

mod assemble;
mod elf;
mod encode;
mod instruction;
mod link;
mod listing;
mod optimised;
mod quad_by_quad;
mod runtime;
mod syntax;

#[cfg(test)]
mod tests;

pub use link::executable;
pub use listing::write_assembly;

use self::instruction::Sink;
use crate::tac::passes::Graphs;
use crate::tac::{FunctionId, Program};

/// Sends the instructions of a function to `sink`: optimised if it has a graph of a size that the
/// register allocator takes, and else quad by quad.
fn select(program: &Program, graphs: &Graphs, id: FunctionId, sink: &mut impl Sink) {
    match graphs[id].as_ref().and_then(|graph| optimised::select(program, id, graph)) {
        Some(instructions) => {
            sink.begin(id, None);
            for instruction in instructions {
                sink.emit(instruction);
            }
        }
        None => quad_by_quad::select(program, id, sink),
    }
}
