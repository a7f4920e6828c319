//! Dominators, by the Semi-NCA algorithm of Georgiadis, "Linear-Time Algorithms for Dominators and
//! Related Problems" (2005). The simpler iterative algorithm is quadratic on an else-if chain.

use index_vec::IndexVec;

use super::graph::{BlockId, ENTRY, Graph};

/// Block `a` dominates `b` if every path from the entry to `b` goes through `a`.
pub struct Dominators {
    /// The reachable blocks, in a preorder of the dominator tree.
    pub order: Vec<BlockId>,
    /// The immediate dominator of each block. The entry is its own.
    pub parent: IndexVec<BlockId, BlockId>,
    /// The part of `order` that each block dominates.
    ranges: IndexVec<BlockId, std::ops::Range<usize>>,
}

impl Dominators {
    pub fn new(graph: &Graph) -> Dominators {
        // Blocks are numbered in depth-first order, and the vectors below are indexed by those numbers.
        let mut number: IndexVec<BlockId, Option<usize>> = graph.per_block(None);
        let mut blocks: Vec<BlockId> = Vec::new();
        let mut parent: Vec<usize> = Vec::new();
        let mut pending: Vec<(BlockId, usize)> = vec![(ENTRY, 0)];
        while let Some((block, from)) = pending.pop() {
            if number[block].is_none() {
                number[block] = Some(blocks.len());
                pending.extend(graph.blocks[block].exit.edges().iter().map(|edge| (edge.to, blocks.len())));
                blocks.push(block);
                parent.push(from);
            }
        }
        let predecessors: IndexVec<BlockId, Vec<BlockId>> = graph.predecessors();
        let mut forest =
            Forest { ancestor: parent.clone(), least: (0..blocks.len()).collect(), path: Vec::new() };
        let mut semi: Vec<usize> = vec![0; blocks.len()];
        for at in (1..blocks.len()).rev() {
            let candidates = predecessors[blocks[at]].iter().filter_map(|&from| number[from]);
            semi[at] = candidates.map(|from| forest.least_above(from, at)).min().unwrap_or(0);
            forest.least[at] = semi[at];
        }
        // The immediate dominator is the nearest common ancestor of the parent and the semidominator.
        for at in 1..blocks.len() {
            while parent[at] > semi[at] {
                parent[at] = parent[parent[at]];
            }
        }
        Dominators::from_tree(graph, &blocks, &parent)
    }

    /// Lays the tree out in preorder. A parent has a lower number than its children.
    fn from_tree(graph: &Graph, blocks: &[BlockId], parent: &[usize]) -> Dominators {
        let mut sizes: Vec<usize> = vec![1; blocks.len()];
        for at in (1..blocks.len()).rev() {
            sizes[parent[at]] += sizes[at];
        }
        let mut tree = Dominators {
            order: blocks.to_vec(),
            parent: graph.per_block(ENTRY),
            ranges: graph.per_block(0..0),
        };
        let mut next_free: Vec<usize> = vec![0; blocks.len()];
        for (at, &block) in blocks.iter().enumerate() {
            let start: usize = next_free[parent[at]];
            next_free[parent[at]] += sizes[at];
            next_free[at] = start + 1;
            tree.order[start] = block;
            tree.parent[block] = blocks[parent[at]];
            tree.ranges[block] = start..start + sizes[at];
        }
        tree
    }

    /// Takes constant time. Both blocks must be reachable, and a block dominates itself.
    pub fn dominates(&self, a: BlockId, b: BlockId) -> bool {
        self.ranges[a].contains(&self.ranges[b].start)
    }
}

/// The part of the search tree that is done, with its paths compressed.
struct Forest {
    ancestor: Vec<usize>,
    /// The least semidominator from a block up to its `ancestor`.
    least: Vec<usize>,
    path: Vec<usize>,
}

impl Forest {
    /// The least semidominator on the way up from `block` through blocks numbered above `limit`.
    fn least_above(&mut self, block: usize, limit: usize) -> usize {
        let mut top: usize = block;
        while self.ancestor[top] > limit {
            self.path.push(top);
            top = self.ancestor[top];
        }
        while let Some(below) = self.path.pop() {
            self.least[below] = self.least[below].min(self.least[top]);
            self.ancestor[below] = self.ancestor[top];
            top = below;
        }
        self.least[block]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tac::testing::graph_of;

    fn immediate_dominators(successors: &[&[usize]]) -> Vec<usize> {
        Dominators::new(&graph_of(successors)).parent.iter().map(|block| block.index()).collect()
    }

    #[test]
    fn a_join_is_dominated_by_its_branch_and_by_neither_arm() {
        assert_eq!(immediate_dominators(&[&[1], &[2, 3], &[4], &[4], &[1, 5], &[]]), [0, 0, 1, 1, 1, 4]);
    }

    #[test]
    fn no_block_of_a_cycle_with_two_entries_dominates_the_other() {
        assert_eq!(immediate_dominators(&[&[1, 2], &[2], &[1, 3], &[]]), [0, 0, 0, 2]);
    }
}
