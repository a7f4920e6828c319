//! Replaces calls to small functions by their bodies.
//!
//! Calls inside a copied body are considered in the next round. The rounds are few and the growth
//! is capped, which is what bounds the inlining of a recursive function.

use super::{Context, TooLarge};
use crate::tac::graph::{Block, BlockId, Edge, Exit, Graph};
use crate::tac::loops::Loops;
use crate::tac::{Call, Callee, FunctionId, LocalId, Op, Quad};

const ROUNDS: usize = 3;
/// The largest function, in quads, that is inlined: anywhere, and at a call inside a loop.
const SMALL: usize = 30;
const SMALL_IN_LOOP: usize = 90;
const TINY: usize = 20;
/// A function may double, and grow by this many quads on top of that.
const GROWTH: usize = 400;
/// A callee's arrays become the caller's, for as long as the caller runs.
const MAX_SLOT_BYTES: u64 = 256;

pub fn run(graph: &mut Graph, context: &Context<'_>) -> Result<(), TooLarge> {
    let mut allowance: usize = graph.size() + GROWTH;
    for _ in 0..ROUNDS {
        if !graph.quads().any(|quad| candidate(&quad.op, context, SMALL_IN_LOOP).is_some()) {
            break;
        }
        graph.sort();
        let loops = Loops::new(graph);
        // The innermost loops get first claim on the allowance.
        let mut blocks: Vec<BlockId> = graph.blocks.indices().collect();
        blocks.sort_by_key(|&block| std::cmp::Reverse(loops.depth(block)));
        for block in blocks {
            let limit: usize = if loops.depth(block) > 0 { SMALL_IN_LOOP } else { SMALL };
            inline_calls(graph, block, context, limit, &mut allowance);
        }
    }
    Ok(())
}

fn candidate<'a>(op: &'a Op, context: &Context<'a>, limit: usize) -> Option<(&'a Call, &'a Graph)> {
    let Op::Call(call) = op else { return None };
    let Callee::Function(id) = call.callee else { return None };
    let callee: &Graph = context.previous[id]
        .as_ref()
        .filter(|callee| callee.blocks.len() <= limit && callee.size() <= limit)?;
    let slot_bytes: u64 = callee.slots().into_iter().map(|slot| callee.locals[slot].bytes()).sum();
    // Copies of a function inside itself soon run out of registers, which only a tiny one makes up for.
    (slot_bytes <= MAX_SLOT_BYTES && (!calls(callee, id) || callee.size() <= TINY)).then_some((call, callee))
}

fn calls(graph: &Graph, function: FunctionId) -> bool {
    graph.quads().any(|quad| matches!(&quad.op, Op::Call(call) if call.callee == Callee::Function(function)))
}

fn inline_calls(
    graph: &mut Graph,
    mut block: BlockId,
    context: &Context<'_>,
    limit: usize,
    allowance: &mut usize,
) {
    let quads: Vec<Quad> = std::mem::take(&mut graph.blocks[block].quads);
    for quad in quads {
        match candidate(&quad.op, context, limit).filter(|(_, callee)| callee.size() <= *allowance) {
            Some((call, callee)) => {
                *allowance -= callee.size();
                block = splice(graph, block, call, callee);
            }
            None => graph.blocks[block].quads.push(quad),
        }
    }
}

/// Ends `block` with a jump into a copy of `callee`, and returns the block where it returns to.
fn splice(graph: &mut Graph, block: BlockId, call: &Call, callee: &Graph) -> BlockId {
    let first_local: LocalId = graph.locals.next_idx();
    let first_block: BlockId = graph.blocks.next_idx();
    let after: BlockId = first_block + callee.blocks.len();
    graph.locals.extend(callee.locals.iter().copied());
    for mut copy in callee.blocks.iter().cloned() {
        copy.rename_locals(|local| first_local + local.index());
        for edge in copy.exit.edges_mut().iter_mut() {
            edge.to = first_block + edge.to.index();
        }
        if let Exit::Return(value) = copy.exit {
            copy.exit = Exit::Goto(Edge { to: after, arguments: call.to.and(value).into_iter().collect() });
        }
        graph.blocks.push(copy);
    }
    let enter: Exit = Exit::Goto(Edge { to: first_block, arguments: call.arguments.clone() });
    let exit: Exit = std::mem::replace(&mut graph.blocks[block].exit, enter);
    graph.blocks.push(Block {
        parameters: call.to.into_iter().collect(),
        quads: Vec::new(),
        exit,
        at: graph.blocks[block].at,
    })
}
