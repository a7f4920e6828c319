//! Loop-invariant code motion: a quad that gives the same result in every iteration moves before the loop.

use index_vec::{IndexVec, index_vec};

use super::alias::{Aliases, Regions};
use super::{Context, TooLarge};
use crate::tac::graph::{BlockId, Graph};
use crate::tac::loops::{LoopId, Loops};
use crate::tac::{Address, LocalId, Op, Operand, Program, Quad};

/// A quad leaves at most this many loops.
const MAX_LEVELS: usize = 6;

pub fn run(graph: &mut Graph, context: &Context<'_>) -> Result<(), TooLarge> {
    let loops = Loops::with_preheaders(graph);
    if loops.all.is_empty() {
        return Ok(());
    }
    let aliases = Aliases::new(graph, context);
    let writes: IndexVec<LoopId, Regions> = writes_of_loops(graph, &loops, &aliases);
    let mut defined_in: IndexVec<LocalId, BlockId> = graph.defining_blocks();
    for block in graph.blocks.indices().filter(|&block| loops.depth(block) > 0) {
        // Whether everything so far in this block only computes or loads.
        let mut no_effect_yet = true;
        for quad in std::mem::take(&mut graph.blocks[block].quads) {
            let Quad { op, .. } = &quad;
            let can_leave = |id: LoopId, from: BlockId| -> bool {
                let mut is_invariant = true;
                op.each_operand(|&operand| is_invariant &= loops.is_invariant(operand, id, &defined_in));
                let Op::Load { address, width, .. } = *op else { return is_invariant && op.is_pure() };
                // A load may fault, so it moves only if it cannot, or if it would have run first anyway.
                let runs_first = no_effect_yet && from == block && block == loops.all[id].header;
                let is_safe = runs_first || is_inside_global(context.program, address, width.bytes());
                is_invariant && is_safe && aliases.regions(address.base) & writes[id] == 0
            };
            let step_out = |&from: &BlockId| {
                loops.innermost[from].filter(|&id| can_leave(id, from)).map(|id| loops.all[id].entries[0])
            };
            let destination: BlockId =
                std::iter::successors(Some(block), step_out).take(MAX_LEVELS + 1).last().unwrap_or(block);
            no_effect_yet &= op.is_removable();
            if let Some(target) = op.target() {
                defined_in[target] = destination;
            }
            graph.blocks[destination].quads.push(quad);
        }
    }
    Ok(())
}

/// What each loop may write, inner loops included.
fn writes_of_loops(graph: &Graph, loops: &Loops, aliases: &Aliases<'_>) -> IndexVec<LoopId, Regions> {
    let mut writes: IndexVec<LoopId, Regions> = index_vec![0; loops.all.len()];
    for (block, id) in
        graph.blocks.iter().zip(&loops.innermost).filter_map(|(block, id)| Some((block, (*id)?)))
    {
        for quad in &block.quads {
            writes[id] |= aliases.written_by(&quad.op);
        }
    }
    for (id, inner) in loops.all.iter_enumerated() {
        if let Some(outer) = inner.parent {
            writes[outer] |= writes[id];
        }
    }
    writes
}

fn is_inside_global(program: &Program, address: Address, bytes: u32) -> bool {
    let Address { base: Operand::GlobalAddress(global), offset: Operand::Constant(offset @ 0..) } = address
    else {
        return false;
    };
    offset as u64 + u64::from(bytes) <= program.globals[global].variable.bytes()
}
