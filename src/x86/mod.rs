//! The x86-64 back end: from TAC to assembly text, or to an executable or an object file with no
//! assembler or linker.
//!
//! All come from one list of instructions. Calls follow the System V convention, and an `int` in
//! a register always has zeros in the upper half. Only a program that links with C follows the
//! rest of that ABI: it aligns the stack, preserves `%rbx`, extends the narrow values that it receives, and
//! has unwind tables.

mod assemble;
mod avx;
mod chunk;
mod debug;
mod directives;
mod elf;
mod encode;
mod instruction;
mod link;
mod linkage;
mod listing;
mod notes;
mod optimised;
mod quad_by_quad;
mod relocatable;
mod runtime;
mod syntax;
mod unit;
mod unwinding;

#[cfg(test)]
mod tests;

pub use link::{Stream, executable};
pub use listing::write_assembly;
pub use notes::Debugging;
pub use relocatable::object_file;

use self::instruction::Sink;
use self::notes::Annotator;
use self::unwinding::FrameWatcher;
use crate::tac::graph::Graph;
use crate::tac::{FunctionId, Program};

/// Sends the instructions of a function to `sink`, with notes on its frame if it links with C, and under `-g`
/// all the notes for a debugger.
fn select(
    program: &Program,
    id: FunctionId,
    graph: Option<&Graph>,
    debugging: Option<&Debugging<'_>>,
    sink: &mut dyn Sink,
) {
    let function = &program.functions[id];
    match debugging.filter(|_| !function.is_predefined) {
        Some(debugging) => {
            let mut watcher = FrameWatcher::new(sink);
            select_into(program, id, graph, true, &mut Annotator::new(&mut watcher, debugging, function));
        }
        None if program.links_with_c => select_into(program, id, graph, false, &mut FrameWatcher::new(sink)),
        None => select_into(program, id, graph, false, sink),
    }
}

/// The code is optimised if the function has a graph of a size that the register allocator takes, and
/// else it is written quad by quad.
fn select_into(
    program: &Program,
    id: FunctionId,
    graph: Option<&Graph>,
    marks_origins: bool,
    sink: &mut dyn Sink,
) {
    match graph.and_then(|graph| optimised::select(program, id, graph, marks_origins)) {
        Some(instructions) => {
            sink.begin(id, None);
            for instruction in instructions {
                sink.emit(instruction);
            }
        }
        None => quad_by_quad::select(program, id, sink),
    }
}
