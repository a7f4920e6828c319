//! The iterative algorithm for a data-flow framework (Algorithm 9.25), for sets that are generated and killed.
//!
//! ```text
//! for each block B:  OUT[B] = the top element
//! while any OUT changes, for each block B:
//!     IN[B]  = the meet of OUT[P], over the predecessors P of B
//!     OUT[B] = gen[B] ∪ (IN[B] − kill[B])
//! ```
//!
//! A backward problem exchanges IN with OUT and predecessors with successors, and takes the last block first.

use index_vec::IndexVec;

use super::flow::{Set, Sets};
use crate::tac::graph::{BlockId, Graph};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meet {
    Union,
    Intersection,
}

pub struct Problem {
    pub direction: Direction,
    pub meet: Meet,
    pub generated: Sets,
    pub killed: Sets,
}

/// The sets at the two ends of each block.
#[derive(Clone)]
pub struct Round {
    pub ins: Sets,
    pub outs: Sets,
}

impl Problem {
    /// The solution, and nothing else.
    pub fn solution(&self, graph: &Graph) -> Round {
        self.solve(graph, &mut |_| ())
    }

    /// `watch` sees each round. The last one changes nothing, and is the solution.
    pub fn solve(&self, graph: &Graph, watch: &mut dyn FnMut(&Round)) -> Round {
        let is_forward: bool = self.direction == Direction::Forward;
        let mut order: Vec<BlockId> = graph.blocks.indices().collect();
        let mut sources: IndexVec<BlockId, Vec<BlockId>> = graph.predecessors();
        if !is_forward {
            order.reverse();
            sources = graph
                .blocks
                .iter()
                .map(|block| block.exit.edges().iter().map(|edge| edge.to).collect())
                .collect();
        }
        let mut top = Set::with_capacity(self.generated[0].len());
        top.set_range(.., self.meet == Meet::Intersection);
        let mut round = Round { ins: graph.per_block(top.clone()), outs: graph.per_block(top) };
        loop {
            let Round { ins, outs } = &mut round;
            let (before, after): (&mut Sets, &mut Sets) = if is_forward { (ins, outs) } else { (outs, ins) };
            let mut has_changed = false;
            for &block in &order {
                before[block] = self.meet_of(&sources[block], after);
                let mut result: Set = before[block].clone();
                result.difference_with(&self.killed[block]);
                result.union_with(&self.generated[block]);
                has_changed |= result != after[block];
                after[block] = result;
            }
            watch(&round);
            if !has_changed {
                return round;
            }
        }
    }

    /// Nothing holds where the function begins or ends, which is where a block has no source.
    fn meet_of(&self, sources: &[BlockId], sets: &Sets) -> Set {
        let Some((&first, others)) = sources.split_first() else { return Set::with_capacity(sets[0].len()) };
        let mut met: Set = sets[first].clone();
        for &other in others {
            match self.meet {
                Meet::Union => met.union_with(&sets[other]),
                Meet::Intersection => met.intersect_with(&sets[other]),
            }
        }
        met
    }
}
