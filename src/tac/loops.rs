//! Natural loops, and how they nest. Inner loops are found first and merged by union-find, as in Tarjan,
//! "Testing Flow Graph Reducibility" (1974). A cycle with several entries is not counted as a loop.

use index_vec::{IndexVec, define_index_type, index_vec};

use super::dominators::Dominators;
use super::graph::{Block, BlockId, Edge, Exit, Graph};
use super::{LocalId, Operand};

define_index_type! { pub struct LoopId = u32; }

pub struct Loop {
    /// The only block of the loop that can be entered from outside.
    pub header: BlockId,
    /// The blocks that jump back to the header.
    pub latches: Vec<BlockId>,
    /// The blocks that jump to the header from outside.
    pub entries: Vec<BlockId>,
    /// The innermost loop around this one.
    pub parent: Option<LoopId>,
    /// 1 for an outermost loop.
    pub depth: usize,
    /// The loop and those inside it take up this range in a preorder of the forest.
    range: std::ops::Range<usize>,
}

pub struct Loops {
    /// A loop comes before the one that contains it.
    pub all: IndexVec<LoopId, Loop>,
    /// For each block, the innermost loop that contains it.
    pub innermost: IndexVec<BlockId, Option<LoopId>>,
}

impl Loops {
    /// Every block of the graph must be reachable.
    pub fn new(graph: &Graph) -> Loops {
        let dominators = Dominators::new(graph);
        let predecessors: IndexVec<BlockId, Vec<BlockId>> = graph.predecessors();
        let mut loops = Loops { all: IndexVec::new(), innermost: graph.per_block(None) };
        let mut outermost: IndexVec<LoopId, LoopId> = IndexVec::new();
        for &header in dominators.order.iter().rev() {
            if !predecessors[header].iter().any(|&from| dominators.dominates(header, from)) {
                continue;
            }
            let (latches, entries): (Vec<BlockId>, Vec<BlockId>) =
                predecessors[header].iter().partition(|&&from| dominators.dominates(header, from));
            let mut pending: Vec<BlockId> = latches.clone();
            let id: LoopId =
                loops.all.push(Loop { header, latches, entries, parent: None, depth: 1, range: 0..1 });
            outermost.push(id);
            loops.innermost[header] = Some(id);
            // Walks backwards from the latches, stepping over each inner loop as a whole.
            while let Some(block) = pending.pop() {
                match loops.innermost[block].map(|inner| find(&mut outermost, inner)) {
                    None => {
                        loops.innermost[block] = Some(id);
                        pending.extend(&predecessors[block]);
                    }
                    Some(inner) if inner != id => {
                        loops.all[inner].parent = Some(id);
                        outermost[inner] = id;
                        loops.all[id].range.end += loops.all[inner].range.end;
                        pending.extend(&loops.all[inner].entries);
                    }
                    Some(_) => {}
                }
            }
        }
        loops.number_in_preorder();
        loops
    }

    fn number_in_preorder(&mut self) {
        let mut next_free: IndexVec<LoopId, usize> = index_vec![0; self.all.len()];
        let mut next_free_outside = 0;
        for id in self.all.indices().rev() {
            let parent: Option<LoopId> = self.all[id].parent;
            let size = self.all[id].range.len();
            let free: &mut usize = parent.map_or(&mut next_free_outside, |parent| &mut next_free[parent]);
            self.all[id].range = *free..*free + size;
            *free += size;
            next_free[id] = self.all[id].range.start + 1;
            self.all[id].depth = parent.map_or(1, |parent| self.all[parent].depth + 1);
        }
    }

    /// Whether a block is in `outer`, or in a loop inside it.
    pub fn contains(&self, outer: LoopId, block: BlockId) -> bool {
        self.innermost[block]
            .is_some_and(|inner| self.all[outer].range.contains(&self.all[inner].range.start))
    }

    /// Whether a value is set outside a loop. `defined_in` is from `Graph::defining_blocks`.
    pub fn is_invariant(&self, value: Operand, id: LoopId, defined_in: &IndexVec<LocalId, BlockId>) -> bool {
        value.local().is_none_or(|local| !self.contains(id, defined_in[local]))
    }

    /// How many loops contain a block.
    pub fn depth(&self, block: BlockId) -> usize {
        self.innermost[block].map_or(0, |id| self.all[id].depth)
    }

    /// Gives every loop a preheader, a sole entry that leads nowhere else, and sorts the blocks.
    pub fn with_preheaders(graph: &mut Graph) -> Loops {
        graph.sort();
        let loops = Loops::new(graph);
        let blocks_before = graph.blocks.len();
        for Loop { header, entries, .. } in &loops.all {
            if matches!(entries[..], [only] if matches!(graph.blocks[only].exit, Exit::Goto(_))) {
                continue;
            }
            let parameters: Vec<LocalId> = graph.blocks[*header]
                .parameters
                .clone()
                .into_iter()
                .map(|local| graph.clone_local(local))
                .collect();
            let exit = Exit::Goto(Edge::passing(*header, &parameters));
            let preheader: BlockId = graph.blocks.push(Block {
                parameters,
                quads: Vec::new(),
                exit,
                at: graph.blocks[*header].at,
            });
            redirect(graph, entries, *header, preheader);
        }
        if graph.blocks.len() == blocks_before {
            return loops;
        }
        graph.sort();
        Loops::new(graph)
    }
}

/// Makes the edges from `sources` to `old` lead to `new`.
pub fn redirect(graph: &mut Graph, sources: &[BlockId], old: BlockId, new: BlockId) {
    for &source in sources {
        for edge in graph.blocks[source].exit.edges_to_mut(old) {
            edge.to = new;
        }
    }
}

/// The root of a union-find tree, halving the path to it.
fn find(links: &mut IndexVec<LoopId, LoopId>, mut id: LoopId) -> LoopId {
    while links[id] != id {
        links[id] = links[links[id]];
        id = links[id];
    }
    id
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tac::testing::graph_of;

    #[test]
    fn an_inner_loop_comes_before_the_one_around_it() {
        let graph = graph_of(&[&[1], &[2, 5], &[3], &[2, 4], &[1], &[]]);
        let loops = Loops::new(&graph);
        let headers: Vec<usize> = loops.all.iter().map(|natural_loop| natural_loop.header.index()).collect();
        let depths: Vec<usize> = graph.blocks.indices().map(|block| loops.depth(block)).collect();
        assert_eq!(headers, [2, 1]);
        assert_eq!(depths, [0, 1, 2, 2, 1, 0]);
        assert!(loops.contains(LoopId::new(1), BlockId::new(3)));
        assert!(!loops.contains(LoopId::new(0), BlockId::new(4)));
    }

    #[test]
    fn a_cycle_with_two_entries_is_no_loop() {
        assert!(Loops::new(&graph_of(&[&[1, 2], &[2], &[1, 3], &[]])).all.is_empty());
    }
}
