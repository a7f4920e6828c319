//! A function as a control-flow graph.
//!
//! Where SSA form needs a phi, a block has a parameter, and each edge into it has an argument.
//! The entry's parameters are the function's, and no edge leads to it.

mod block;
mod flatten;

use index_vec::{IndexVec, define_index_type, index_vec};

pub use self::block::{Block, Edge, Exit};
use crate::source::sorting::sort_distinct;
use crate::tac::{Arithmetic, Function, Label, LocalId, Op, Operand, Quad, Type, Variable};

define_index_type! { pub struct BlockId = u32; }

pub const ENTRY: BlockId = BlockId::from_raw_unchecked(0);

#[derive(Clone, Debug)]
pub struct Graph {
    pub returns: Type,
    pub locals: IndexVec<LocalId, Variable>,
    pub blocks: IndexVec<BlockId, Block>,
    /// Whether its loops are worth the size of vector code, as they are at -O2.
    pub wants_vectors: bool,
}

impl Graph {
    /// Cuts a function into blocks after each jump, and at each label that something jumps to.
    pub fn new(function: &Function) -> Graph {
        let parameters: Vec<LocalId> = function.locals.indices().take(function.parameters).collect();
        let mut blocks: IndexVec<BlockId, Block> = index_vec![Block { parameters, ..Block::default() }];
        let mut block_of: IndexVec<Label, BlockId> = index_vec![ENTRY; function.labels];
        let mut jumps: Vec<(BlockId, Label)> = Vec::new();
        let mut is_target: IndexVec<Label, bool> = index_vec![false; function.labels];
        for quad in &function.body {
            if let Op::Goto(label) | Op::If { then: label, .. } = quad.op {
                is_target[label] = true;
            }
        }
        for quad in &function.body {
            let current: BlockId = blocks.last_idx();
            let next = Edge::plain(blocks.next_idx());
            let exit: Exit = match quad.op {
                Op::Label(label) if !is_target[label] => continue,
                Op::Label(label) if current != ENTRY && blocks[current].quads.is_empty() => {
                    block_of[label] = current;
                    continue;
                }
                Op::Label(label) => {
                    block_of[label] = next.to;
                    Exit::Goto(next)
                }
                Op::Goto(_) => Exit::Goto(next),
                Op::If { test, .. } => Exit::Branch(test, [next.clone(), next]),
                Op::Return(value) => Exit::Return(value),
                Op::Fault(message) => Exit::Fault(message),
                _ => {
                    blocks[current].quads.push(quad.clone());
                    continue;
                }
            };
            if let Op::Goto(label) | Op::If { then: label, .. } = quad.op {
                jumps.push((current, label));
            }
            blocks[current].exit = exit;
            blocks[current].at = quad.at;
            blocks.push(Block::default());
        }
        // The body ends in a jump, a return or a fault, so nothing leads to the block after it.
        blocks.pop();
        for (from, label) in jumps {
            blocks[from].exit.edges_mut()[0].to = block_of[label];
        }
        Graph { returns: function.returns, locals: function.locals.clone(), blocks, wants_vectors: false }
    }

    /// The number of quads, with each exit counted as one.
    pub fn size(&self) -> usize {
        self.blocks.iter().map(|block| block.quads.len() + 1).sum()
    }

    pub fn temporary(&mut self, ty: Type) -> LocalId {
        self.locals.push(Variable::temporary(ty))
    }

    /// A new local with the name and type of another.
    pub fn clone_local(&mut self, local: LocalId) -> LocalId {
        self.locals.push(self.locals[local])
    }

    /// Forgets the locals that no longer appear, and numbers the rest in order of appearance.
    pub fn compact_locals(&mut self) {
        let mut numbers: IndexVec<LocalId, Option<LocalId>> = self.per_local(None);
        let old: IndexVec<LocalId, Variable> = std::mem::take(&mut self.locals);
        for block in &mut self.blocks {
            block.rename_locals(|local| *numbers[local].get_or_insert_with(|| self.locals.push(old[local])));
        }
    }

    /// Appends `t = left op right` to a block's quads, and returns the new `int` temporary `t`.
    pub fn append(&mut self, block: BlockId, op: Arithmetic, left: Operand, right: Operand) -> Operand {
        let to = self.temporary(Type::INT);
        let block = &mut self.blocks[block];
        block.quads.push(Quad { op: Op::Binary { to, op, left, right }, at: block.at });
        Operand::Local(to)
    }

    /// A table with `value` for each local.
    pub fn per_local<T: Clone>(&self, value: T) -> IndexVec<LocalId, T> {
        IndexVec::from_vec(vec![value; self.locals.len()])
    }

    /// A table with `value` for each block.
    pub fn per_block<T: Clone>(&self, value: T) -> IndexVec<BlockId, T> {
        IndexVec::from_vec(vec![value; self.blocks.len()])
    }

    pub fn quads(&self) -> impl Iterator<Item = &Quad> {
        self.blocks.iter().flat_map(|block| &block.quads)
    }

    /// For each block, the source of each edge into it.
    pub fn predecessors(&self) -> IndexVec<BlockId, Vec<BlockId>> {
        let mut predecessors: IndexVec<BlockId, Vec<BlockId>> = self.per_block(Vec::new());
        for (from, block) in self.blocks.iter_enumerated() {
            for edge in block.exit.edges() {
                predecessors[edge.to].push(from);
            }
        }
        predecessors
    }

    /// How often each local is read.
    pub fn use_counts(&self) -> IndexVec<LocalId, u32> {
        let mut counts: IndexVec<LocalId, u32> = self.per_local(0);
        for block in &self.blocks {
            block.each_operand(|operand| {
                if let Some(local) = operand.local() {
                    counts[local] += 1;
                }
            });
        }
        counts
    }

    /// In SSA form, the quad that sets each local.
    pub fn defining_ops(&self) -> IndexVec<LocalId, Option<&Op>> {
        let mut ops: IndexVec<LocalId, Option<&Op>> = self.per_local(None);
        for quad in self.quads() {
            if let Some(target) = quad.op.target() {
                ops[target] = Some(&quad.op);
            }
        }
        ops
    }

    /// In SSA form, the block that sets each local.
    pub fn defining_blocks(&self) -> IndexVec<LocalId, BlockId> {
        let mut defined_in = self.per_local(ENTRY);
        for (id, block) in self.blocks.iter_enumerated() {
            for local in block.definitions() {
                defined_in[local] = id;
            }
        }
        defined_in
    }

    /// The locals whose address is used. They live in the frame.
    pub fn slots(&self) -> Vec<LocalId> {
        let mut slots: Vec<LocalId> = Vec::new();
        for block in &self.blocks {
            block.each_operand(|operand| {
                if let Operand::LocalAddress(local) = operand {
                    slots.push(*local);
                }
            });
        }
        sort_distinct(&mut slots);
        slots
    }

    /// The reachable blocks, each before its successors except along a loop's back edge. Of two
    /// successors, the one that `rank` puts higher comes first.
    pub fn reverse_postorder(&self, rank: impl Fn(BlockId) -> usize) -> Vec<BlockId> {
        let mut is_seen = self.per_block(false);
        let mut order: Vec<BlockId> = Vec::with_capacity(self.blocks.len());
        let mut path: Vec<BlockId> = vec![ENTRY];
        while let Some(&block) = path.last() {
            is_seen[block] = true;
            let unseen =
                self.blocks[block].exit.edges().iter().map(|edge| edge.to).filter(|&to| !is_seen[to]);
            match unseen.min_by_key(|&to| rank(to)) {
                Some(next) => path.push(next),
                None => order.extend(path.pop()),
            }
        }
        order.reverse();
        order
    }

    /// Keeps only these blocks, numbered in this order.
    pub fn reorder(&mut self, order: &[BlockId]) {
        if order.iter().copied().eq(self.blocks.indices()) {
            return;
        }
        let mut number = self.per_block(ENTRY);
        for (new, &old) in order.iter().enumerate() {
            number[old] = BlockId::new(new);
        }
        self.blocks = order.iter().map(|&old| std::mem::take(&mut self.blocks[old])).collect();
        for edge in self.blocks.iter_mut().flat_map(|block| block.exit.edges_mut()) {
            edge.to = number[edge.to];
        }
    }

    /// Drops unreachable blocks, and numbers the rest in reverse postorder.
    pub fn sort(&mut self) {
        self.reorder(&self.reverse_postorder(|_| 0));
    }
}
