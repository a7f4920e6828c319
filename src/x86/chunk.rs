//! Assembles a program's functions in chunks, which can be made on several cores or while the program is read.

use std::ops::Range;

use super::assemble::Assembler;
use super::encode::Code;
use super::instruction::Notes;
use super::notes::Debugging;
use super::quad_by_quad;
use super::runtime::Runtime;
use crate::tac::graph::Graph;
use crate::tac::passes::Graphs;
use crate::tac::{FunctionId, Program, parallel};

/// Room for the file's header and an executable's three segments. The code follows.
pub const HEADERS: usize = 256;
/// A chunk has about this many quads. The chunks do not depend on the number of threads, so neither does the result.
const CHUNK_QUADS: usize = 4000;
/// With register allocation, a quad takes about this many times as long.
const ALLOCATION_COST: usize = 20;

/// The code of some functions, with the place of each in it.
#[derive(Default)]
pub struct Chunk {
    pub assembler: Assembler,
    pub functions: Vec<(FunctionId, Range<usize>, Notes)>,
}

impl Chunk {
    /// The first chunk of a file. It begins with room for the headers, so that those can go there without a copy,
    /// and with the library.
    pub fn first(runtime: &Runtime) -> Chunk {
        let mut chunk = Chunk::default();
        let code: &mut Code = &mut chunk.assembler.output;
        code.bytes.resize(HEADERS, 0);
        code.append(runtime.code, runtime.relocations);
        chunk
    }

    /// Assembles a function, from its graph if the optimiser has made one.
    pub fn add(
        &mut self,
        program: &Program,
        id: FunctionId,
        graph: Option<&Graph>,
        debugging: Option<&Debugging<'_>>,
    ) {
        let assembler = &mut self.assembler;
        if graph.is_some() {
            assembler.align();
        }
        let start = assembler.output.bytes.len();
        if graph.is_none() && debugging.is_none() && !program.links_with_c {
            // With no `dyn Sink` in between, each instruction's encoding is inlined where it is selected.
            quad_by_quad::select(program, id, assembler);
        } else {
            super::select(program, id, graph, debugging, assembler);
        }
        assembler.finish();
        let notes: Notes = std::mem::take(&mut assembler.notes);
        self.functions.push((id, start..assembler.output.bytes.len(), notes));
    }
}

/// Assembles every function that has code.
pub fn assemble(program: &Program, graphs: &Graphs, debugging: Option<&Debugging<'_>>) -> Vec<Chunk> {
    let cost = |&id: &FunctionId| {
        program.functions[id].body.len() * if graphs[id].is_some() { ALLOCATION_COST } else { 1 }
    };
    let assemble_group = |ids: &Vec<FunctionId>| {
        let mut chunk = Chunk::default();
        for &id in ids {
            chunk.add(program, id, graphs[id].as_ref(), debugging);
        }
        chunk
    };
    parallel::map(&groups(program), |ids| ids.iter().map(cost).sum(), assemble_group)
}

/// The functions of each chunk.
fn groups(program: &Program) -> Vec<Vec<FunctionId>> {
    let mut groups: Vec<Vec<FunctionId>> = Vec::new();
    let mut filled: usize = CHUNK_QUADS;
    for (id, function) in program.defined_functions() {
        match groups.last_mut() {
            Some(group) if filled + function.body.len() <= CHUNK_QUADS => group.push(id),
            _ => {
                groups.push(vec![id]);
                filled = 0;
            }
        }
        filled += function.body.len();
    }
    groups
}
