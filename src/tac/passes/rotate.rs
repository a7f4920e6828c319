//! Moves a loop's test from its top to its bottom, and puts a copy of the test before the loop.
//!
//! Each iteration of the loop then takes one jump instead of two. And once the loop is entered its body
//! is sure to run, which lets `hoist` move loads out of it.

use super::{Context, TooLarge, ssa};
use crate::tac::graph::{BlockId, Graph};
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
        .filter(|(id, natural_loop)| {
            can_leave(*id, natural_loop.header) && !natural_loop.latches.contains(&natural_loop.header)
        })
        .filter(|(_, natural_loop)| graph.blocks[natural_loop.header].quads.len() <= MAX_TEST)
        .map(|(_, natural_loop)| natural_loop)
        .collect();
    if chosen.is_empty() {
        return Ok(());
    }
    // The entry of one loop may be the header of another, so all are redirected before any is copied.
    for (number, natural_loop) in chosen.iter().enumerate() {
        redirect(graph, &natural_loop.entries, natural_loop.header, graph.blocks.next_idx() + number);
    }
    for natural_loop in chosen {
        let copy = graph.blocks[natural_loop.header].clone();
        graph.blocks.push(copy);
    }
    // The values of each header are set in its copy too, which breaks SSA form.
    ssa::repair(graph)
}
