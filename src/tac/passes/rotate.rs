//! Moves a loop's test from its top to its bottom, by giving the way in a copy of the test.
//!
//! Each pass of the loop then takes one jump instead of two. And once the loop is entered its body
//! is sure to run, which lets `hoist` move loads out of it.

use super::{Context, TooLarge, ssa};
use crate::tac::graph::{Block, BlockId, Graph};
use crate::tac::loops::{Loop, Loops, redirect};

/// The most quads that are copied for one loop.
const MAX_TEST: usize = 12;

pub fn run(graph: &mut Graph, _: &Context<'_>) -> Result<(), TooLarge> {
    graph.sort();
    let loops = Loops::new(graph);
    let can_leave =
        |id, block: BlockId| graph.blocks[block].exit.edges().iter().any(|edge| !loops.contains(id, edge.to));
    let chosen: Vec<&Loop> = loops
        .all
        .iter_enumerated()
        .filter(|(id, found)| can_leave(*id, found.header) && !found.latches.contains(&found.header))
        .filter(|(_, found)| graph.blocks[found.header].quads.len() <= MAX_TEST)
        .map(|(_, found)| found)
        .collect();
    if chosen.is_empty() {
        return Ok(());
    }
    // The way into one loop may be the header of another, so all are redirected before any is copied.
    for (number, found) in chosen.iter().enumerate() {
        redirect(graph, &found.entries, found.header, graph.blocks.next_idx() + number);
    }
    for found in chosen {
        let copy = graph.blocks[found.header].clone();
        graph.blocks.push(copy);
    }
    // The values of each header are now set in two places.
    ssa::repair(graph)
}
