//! Instruction selection and register allocation for a function in SSA form.
//!
//! `selection` turns quads into bundles on virtual registers, regalloc2 assigns real ones, and
//! `finish` fills those in and adds the frame and the jumps.

mod addressing;
mod allocation;
mod arithmetic;
mod bundles;
mod finish;
mod jumps;
mod operands;
mod selection;
mod vector_bundles;
mod vectors;

use index_vec::IndexVec;

use super::instruction::Instruction;
use crate::tac::Arithmetic::Add;
use crate::tac::graph::{Block, BlockId, Edge, Exit, Graph};
use crate::tac::loops::Loops;
use crate::tac::{FunctionId, Op, Operand, Program, Type};

/// The function's code, or `None` if it is too large for the register allocator.
pub fn select(
    program: &Program,
    id: FunctionId,
    graph: &Graph,
    marks_origins: bool,
) -> Option<Vec<Instruction>> {
    let mut graph = graph.clone();
    // Only our own start-up code finds out whether the processor has AVX2.
    let may_vectorise = graph.wants_vectors && !program.links_with_c;
    let vector_loops = if may_vectorise { vectors::vectorise(&mut graph) } else { Default::default() };
    step_counters_last(&mut graph);
    split_critical_edges(&mut graph);
    let loops: Loops = lay_out(&mut graph);
    let function: bundles::MachineFunction = selection::select(program, id, &graph, &vector_loops)?;
    let allocation: regalloc2::Output = allocation::allocate(&function)?;
    Some(finish::finish(&function, &allocation, &loops, marks_origins))
}

/// Where a loop computes `i + 1` and then still reads `i`, the two need a register each, and a copy on the back
/// edge. So the exit gets a sum of its own, and the first one usually folds into an address.
fn step_counters_last(graph: &mut Graph) {
    for id in graph.blocks.indices() {
        let Some(edge) = graph.blocks[id].exit.edges_to(id).next().filter(|edge| edge.arguments.len() <= 8)
        else {
            continue;
        };
        for (position, next) in edge.arguments.clone().into_iter().enumerate() {
            let block = &graph.blocks[id];
            let counter = Operand::Local(block.parameters[position]);
            let mut later =
                block.quads.iter().skip_while(|quad| quad.op.target().map(Operand::Local) != Some(next));
            let Some(Op::Binary { op: Add, left, right: step @ Operand::Constant(_), .. }) =
                later.next().map(|quad| quad.op.clone())
            else {
                continue;
            };
            let mut is_read_later = false;
            for quad in later {
                quad.op.each_operand(|&operand| is_read_later |= operand == counter || operand == next);
            }
            if left == counter && is_read_later && graph.locals[block.parameters[position]].ty == Type::INT {
                let last: Operand = graph.append(id, Add, counter, step);
                graph.blocks[id]
                    .exit
                    .each_operand_mut(|operand| *operand = if *operand == next { last } else { *operand });
            }
        }
    }
}

/// The allocator puts moves on edges, so an edge out of a branch needs a block of its own if it
/// leads to a join or has arguments.
fn split_critical_edges(graph: &mut Graph) {
    let predecessors: IndexVec<BlockId, Vec<BlockId>> = graph.predecessors();
    for (id, side) in graph.blocks.indices().flat_map(|id| [(id, 0), (id, 1)]) {
        let fresh = Edge::plain(graph.blocks.next_idx());
        if let Exit::Branch(_, edges) = &mut graph.blocks[id].exit
            && (predecessors[edges[side].to].len() > 1 || !edges[side].arguments.is_empty())
        {
            let exit = Exit::Goto(std::mem::replace(&mut edges[side], fresh));
            graph.blocks.push(Block { exit, ..Block::default() });
        }
    }
}

/// Orders the blocks so that each loop is in one piece, and faults are out of the way.
fn lay_out(graph: &mut Graph) -> Loops {
    graph.sort();
    let loops = Loops::new(graph);
    let mut order: Vec<BlockId> = graph.reverse_postorder(|block| loops.depth(block));
    order[1..].sort_by_key(|&block| matches!(graph.blocks[block].exit, Exit::Fault(_)));
    graph.reorder(&order);
    Loops::new(graph)
}
