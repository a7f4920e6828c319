//! In a loop over `j`, turns `a[i * n + j]` into `p[j]`, with `p = &a[i * n]`. `hoist` then moves `p` out.
//!
//! The two differ if `i * n` is so far outside the array that its bytes wrap, and `j` brings it back. So
//! `j` must be small: always, or at least in the first iteration, if every iteration makes the access.

use index_vec::{IndexVec, index_vec};

use super::{Context, TooLarge};
use crate::tac::Arithmetic::{Add, Multiply, Subtract};
use crate::tac::Operand::Constant;
use crate::tac::graph::{BlockId, Graph};
use crate::tac::loops::{Loop, LoopId, Loops};
use crate::tac::ranges::{Interval, Ranges};
use crate::tac::{Address, Arithmetic, LocalId, Op, Operand, Quad, Type};

/// Each new pointer takes a register for the whole loop.
const MAX_PER_LOOP: usize = 5;
/// An index is followed back through this many additions and subtractions.
const MAX_TERMS: usize = 4;
/// A counter is small if its magnitude is below this.
const MAX_COUNTER: i64 = 1 << 24;

/// An index taken apart: `counter + bias`, and terms that are added or subtracted and stay the same in the loop.
struct SplitIndex {
    counter: Operand,
    bias: i32,
    invariants: Vec<(Arithmetic, Operand)>,
}

struct Splitter<'a> {
    graph: &'a Graph,
    loops: &'a Loops,
    ops: IndexVec<LocalId, Option<&'a Op>>,
    defined_in: IndexVec<LocalId, BlockId>,
    ranges: Ranges,
}

pub fn run(graph: &mut Graph, context: &Context<'_>) -> Result<(), TooLarge> {
    let loops = Loops::with_preheaders(graph);
    if loops.all.is_empty() {
        return Ok(());
    }
    let mut splits = find_splits(graph, &loops).into_iter().peekable();
    for block in graph.blocks.indices() {
        for (position, mut quad) in std::mem::take(&mut graph.blocks[block].quads).into_iter().enumerate() {
            if let Some((_, SplitIndex { counter, bias, invariants })) =
                splits.next_if(|(place, _)| *place == (block, position))
                && let Op::Load { address, width, .. } | Op::Store { address, width, .. } = &mut quad.op
            {
                let pointer = context.program.type_of(&graph.locals, address.base);
                let mut compute = |ty: Type, op: Arithmetic, left: Operand, right: Operand| {
                    let to = graph.temporary(ty);
                    graph.blocks[block]
                        .quads
                        .push(Quad { op: Op::Binary { to, op, left, right }, at: quad.at });
                    Operand::Local(to)
                };
                let start: Operand = invariants
                    .into_iter()
                    .fold(Operand::ZERO, |sum, (op, term)| compute(Type::INT, op, sum, term));
                let index: Operand = compute(Type::INT, Add, counter, Constant(bias));
                let [start, offset] = [start, index]
                    .map(|value| compute(Type::INT, Multiply, value, Constant(width.bytes() as i32)));
                *address = Address { base: compute(pointer, Add, address.base, start), offset };
            }
            graph.blocks[block].quads.push(quad);
        }
    }
    Ok(())
}

/// The accesses of innermost loops that are worth rebasing, each by its block and position, in order.
fn find_splits(graph: &Graph, loops: &Loops) -> Vec<((BlockId, usize), SplitIndex)> {
    let splitter = Splitter {
        graph,
        loops,
        ops: graph.defining_ops(),
        defined_in: graph.defining_blocks(),
        ranges: Ranges::new(graph),
    };
    let mut pointers: IndexVec<LoopId, Option<Vec<(Operand, Vec<_>)>>> =
        index_vec![Some(Vec::new()); loops.all.len()];
    for outer in loops.all.iter().filter_map(|natural_loop| natural_loop.parent) {
        pointers[outer] = None;
    }
    let mut splits: Vec<((BlockId, usize), SplitIndex)> = Vec::new();
    for (block, id) in loops.innermost.iter_enumerated().filter_map(|(block, id)| Some((block, (*id)?))) {
        for (position, quad) in graph.blocks[block].quads.iter().enumerate() {
            if let Op::Load { address, width, .. } | Op::Store { address, width, .. } = quad.op
                && let Some(known) = &mut pointers[id]
                && let Some(split) = splitter.split(address, width.bytes() as i32, block, id)
            {
                let pointer = (address.base, split.invariants.clone());
                if !known.contains(&pointer) && known.len() < MAX_PER_LOOP {
                    known.push(pointer.clone());
                }
                splits.extend(known.contains(&pointer).then_some(((block, position), split)));
            }
        }
    }
    splits
}

impl Splitter<'_> {
    fn is_invariant(&self, operand: Operand, id: LoopId) -> bool {
        self.loops.is_invariant(operand, id, &self.defined_in)
    }

    fn split(&self, address: Address, size: i32, block: BlockId, id: LoopId) -> Option<SplitIndex> {
        let index: Operand = match self.ops[address.offset.local()?] {
            _ if size == 1 => address.offset,
            Some(&Op::Binary { op: Multiply, left, right, .. }) if right == Constant(size) => left,
            _ => return None,
        };
        let mut split = SplitIndex { counter: index, bias: 0, invariants: Vec::new() };
        for _ in 0..MAX_TERMS {
            let Some(&Op::Binary { op: op @ (Add | Subtract), left, right, .. }) =
                self.ops[split.counter.local()?]
            else {
                break;
            };
            let (varying, term) =
                if op == Add && self.is_invariant(left, id) { (right, left) } else { (left, right) };
            match term {
                Constant(bias @ -1000..1000) if op == Add => split.bias += bias,
                _ if self.is_invariant(term, id) => split.invariants.push((op, term)),
                _ => return None,
            }
            split.counter = varying;
        }
        let is_worth_it = self.is_invariant(address.base, id)
            && split.invariants.iter().any(|(_, term)| term.local().is_some());
        (is_worth_it && self.is_small(split.counter, block, &self.loops.all[id])).then_some(split)
    }

    fn is_small(
        &self,
        counter: Operand,
        block: BlockId,
        Loop { header, entries, latches, .. }: &Loop,
    ) -> bool {
        let fits = |Interval { low, high }: Interval| -MAX_COUNTER < low && high < MAX_COUNTER;
        let Some(at) = self.graph.blocks[*header]
            .parameters
            .iter()
            .position(|&parameter| Operand::Local(parameter) == counter)
        else {
            return false;
        };
        let mut initial = self.graph.blocks[entries[0]].exit.edges_to(*header).map(|edge| edge.arguments[at]);
        let runs_always = latches.iter().all(|&latch| self.ranges.dominators.dominates(block, latch));
        fits(self.ranges.at(counter, block))
            || (runs_always && initial.all(|value| fits(self.ranges.of(value))))
    }
}
