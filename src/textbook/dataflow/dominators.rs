//! Dominators and natural loops (section 9.6). D dominates B if every path from the entry to B goes through D.
//!
//! ```text
//! IN[B]  = ∩ OUT[P], over the predecessors P of B
//! OUT[B] = IN[B] ∪ {B}
//! ```
//!
//! The tree and the loops are the optimiser's own: see `tac::dominators` and `tac::loops`.

use super::flow::Flow;
use super::iterate::{Direction, Meet, Problem};
use crate::source::sorting::{sort_by_key, sorted_set};
use crate::tac::dominators::Dominators;
use crate::tac::graph::{BlockId, Graph};
use crate::tac::loops::Loops;

/// The dominators of a block are its OUT.
pub fn problem(flow: &Flow<'_>) -> Problem {
    let killed = flow.empty_sets(flow.blocks.len());
    let mut generated = killed.clone();
    for (block, set) in generated.iter_mut_enumerated() {
        set.insert(block.index());
    }
    Problem { direction: Direction::Forward, meet: Meet::Intersection, generated, killed }
}

/// A header, and all that can reach a back edge to it without passing it. As in the book, loops with one header
/// count as one.
pub struct NaturalLoop {
    pub header: BlockId,
    /// The tails of its back edges.
    pub tails: Vec<BlockId>,
    pub blocks: Vec<BlockId>,
}

pub fn natural_loops(graph: &Graph) -> Vec<NaturalLoop> {
    let loops = Loops::new(graph);
    let mut natural: Vec<NaturalLoop> = Vec::new();
    for (id, found) in loops.all.iter_enumerated() {
        let blocks: Vec<BlockId> =
            graph.blocks.indices().filter(|&block| loops.contains(id, block)).collect();
        natural.push(NaturalLoop { header: found.header, tails: sorted_set(found.latches.clone()), blocks });
    }
    sort_by_key(&mut natural, |found| found.header);
    natural
}

/// A retreating edge that is no back edge, which shows that the graph is not reducible. Blocks are numbered in
/// depth-first order, so an edge retreats if it leads to no higher number.
pub fn irreducible_edge(graph: &Graph, dominators: &Dominators) -> Option<(BlockId, BlockId)> {
    for (tail, block) in graph.blocks.iter_enumerated() {
        for edge in block.exit.edges() {
            if edge.to <= tail && !dominators.dominates(edge.to, tail) {
                return Some((tail, edge.to));
            }
        }
    }
    None
}
