//! Control-flow clean-up: jumps go straight to where they end up, a block with one predecessor is
//! merged into it, and unreachable blocks are removed.

use index_vec::IndexVec;

use super::{Context, TooLarge};
use crate::tac::graph::{Block, BlockId, Edge, Exit, Graph};
use crate::tac::{LocalId, Op, Operand, Quad};

/// An empty block is bypassed only if its exit reads at most this many values, so that bypassing
/// it from many places stays cheap.
const MAX_FORWARDED: usize = 16;

pub fn run(graph: &mut Graph, _: &Context<'_>) -> Result<(), TooLarge> {
    graph.sort();
    bypass_empty_blocks(graph);
    graph.sort();
    merge_straight_lines(graph);
    graph.sort();
    Ok(())
}

/// Works backwards, so that the block an edge leads to has been dealt with already.
fn bypass_empty_blocks(graph: &mut Graph) {
    let uses: IndexVec<LocalId, u32> = graph.use_counts();
    let forwards: IndexVec<BlockId, bool> =
        graph.blocks.iter().map(|block| only_forwards(block, &uses)).collect();
    for id in graph.blocks.indices().rev() {
        let mut exit = graph.blocks[id].exit.clone();
        let mut returns: Option<Exit> = None;
        for edge in exit.edges_mut().iter_mut().filter(|edge| forwards[edge.to] && edge.to > id) {
            match seen_from(&graph.blocks[edge.to], edge) {
                Exit::Goto(further) => *edge = further,
                Exit::Branch(..) => {}
                leaving => returns = Some(leaving),
            }
        }
        graph.blocks[id].exit = match (exit, returns) {
            (Exit::Goto(_), Some(leaving)) => leaving,
            (exit, _) => decided(exit),
        };
    }
}

/// Whether a block is empty, and nothing but its own exit reads its parameters.
fn only_forwards(block: &Block, uses: &IndexVec<LocalId, u32>) -> bool {
    if !block.quads.is_empty() || block.parameters.len() > MAX_FORWARDED {
        return false;
    }
    let mut read = 0;
    let mut own: u32 = 0;
    block.exit.each_operand(|operand| {
        read += 1;
        own += u32::from(operand.local().is_some_and(|local| block.parameters.contains(&local)));
    });
    read <= MAX_FORWARDED && own == block.parameters.iter().map(|&parameter| uses[parameter]).sum::<u32>()
}

/// The exit of an empty block, for control that arrives along `edge`.
fn seen_from(block: &Block, edge: &Edge) -> Exit {
    let mut exit = block.exit.clone();
    exit.each_operand_mut(|operand| {
        if let Some(position) =
            block.parameters.iter().position(|&parameter| Operand::Local(parameter) == *operand)
        {
            *operand = edge.arguments[position];
        }
    });
    decided(exit)
}

/// A branch that can only go one way is a jump.
fn decided(exit: Exit) -> Exit {
    match exit {
        Exit::Branch(test, [yes, no]) if yes == no || test.outcome() == Some(true) => Exit::Goto(yes),
        Exit::Branch(test, [_, no]) if test.outcome() == Some(false) => Exit::Goto(no),
        exit => exit,
    }
}

fn merge_straight_lines(graph: &mut Graph) {
    let predecessors: IndexVec<BlockId, Vec<BlockId>> = graph.predecessors();
    for id in graph.blocks.indices() {
        while let Exit::Goto(edge) = &graph.blocks[id].exit
            && predecessors[edge.to].len() == 1
        {
            let Edge { to, arguments } = edge.clone();
            let next = std::mem::take(&mut graph.blocks[to]);
            let block = &mut graph.blocks[id];
            let copies = next
                .parameters
                .into_iter()
                .zip(arguments)
                .map(|(to, from)| Quad { op: Op::Copy { to, from }, at: block.at });
            block.quads.extend(copies.chain(next.quads));
            block.exit = next.exit;
            block.at = next.at;
        }
    }
}
