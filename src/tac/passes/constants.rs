//! Sparse conditional constant propagation: Wegman and Zadeck, "Constant Propagation with
//! Conditional Branches" (1991). Every value is assumed constant and every block unreachable until
//! shown otherwise, which finds constants that go round a loop.

use index_vec::IndexVec;

use super::{Context, TooLarge, algebra};
use crate::tac::graph::{BlockId, ENTRY, Edge, Exit, Graph};
use crate::tac::{LocalId, Op, Operand, Test};

/// What is known of a value. It only ever moves down this list, so the propagation ends.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Lattice {
    Undefined,
    Constant(i32),
    Varying,
}

/// Something that must be looked at again when a value that it reads changes.
#[derive(Clone, Copy)]
enum Site {
    /// A quad, by its position in its block.
    Quad(BlockId, usize),
    Exit(BlockId),
    /// An argument, by its block, the side of its edge, and its position on that edge.
    Argument(BlockId, usize, usize),
}

struct Propagation<'a> {
    graph: &'a Graph,
    values: IndexVec<LocalId, Lattice>,
    readers: IndexVec<LocalId, Vec<Site>>,
    is_reached: IndexVec<BlockId, bool>,
    /// For each block, which of its edges can be taken.
    is_taken: IndexVec<BlockId, [bool; 2]>,
    pending: Vec<Site>,
}

pub fn run(graph: &mut Graph, _: &Context<'_>) -> Result<(), TooLarge> {
    let Propagation { values, is_taken, .. } = Propagation::run(graph);
    for (block, is_taken) in graph.blocks.iter_mut().zip(is_taken) {
        block.each_operand_mut(|operand| *operand = substituted(&values, *operand));
        if let (Exit::Branch(_, edges), [true, false] | [false, true]) = (&block.exit, is_taken) {
            block.exit = Exit::Goto(edges[usize::from(is_taken[1])].clone());
        }
    }
    graph.sort();
    Ok(())
}

/// The constant that an operand is known to equal, or else the operand itself.
fn substituted(values: &IndexVec<LocalId, Lattice>, operand: Operand) -> Operand {
    match operand.local().map(|local| values[local]) {
        Some(Lattice::Constant(value)) => Operand::Constant(value),
        _ => operand,
    }
}

impl<'a> Propagation<'a> {
    fn run(graph: &'a Graph) -> Propagation<'a> {
        let mut readers: IndexVec<LocalId, Vec<Site>> = graph.per_local(Vec::new());
        let mut read = |operand: &Operand, site: Site| {
            if let Some(local) = operand.local() {
                readers[local].push(site);
            }
        };
        for (id, block) in graph.blocks.iter_enumerated() {
            for (at, quad) in block.quads.iter().enumerate() {
                quad.op.each_operand(|operand| read(operand, Site::Quad(id, at)));
            }
            for operand in block.exit.own_operands() {
                read(&operand, Site::Exit(id));
            }
            for (side, edge) in block.exit.edges().iter().enumerate() {
                for (at, operand) in edge.arguments.iter().enumerate() {
                    read(operand, Site::Argument(id, side, at));
                }
            }
        }
        let values = graph.per_local(Lattice::Undefined);
        let is_reached = graph.per_block(false);
        let is_taken = graph.per_block([false; 2]);
        let mut propagation =
            Propagation { graph, values, readers, is_reached, is_taken, pending: Vec::new() };
        for &parameter in &graph.blocks[ENTRY].parameters {
            propagation.meet(parameter, Lattice::Varying);
        }
        propagation.reach(ENTRY);
        while let Some(site) = propagation.pending.pop() {
            propagation.visit(site);
        }
        propagation
    }

    fn value_of(&self, operand: Operand) -> Lattice {
        match operand {
            Operand::Local(local) => self.values[local],
            Operand::Constant(value) => Lattice::Constant(value),
            _ => Lattice::Varying,
        }
    }

    /// Lowers a local's value to its meet with `new`. If that changes it, its readers are visited again.
    fn meet(&mut self, local: LocalId, new: Lattice) {
        let met: Lattice = match (self.values[local], new) {
            (Lattice::Undefined, other) | (other, Lattice::Undefined) => other,
            (old, new) if old == new => old,
            _ => Lattice::Varying,
        };
        if self.values[local] != met {
            self.values[local] = met;
            self.pending.extend(self.readers[local].iter().rev());
        }
    }

    fn reach(&mut self, block: BlockId) {
        if !self.is_reached[block] {
            self.is_reached[block] = true;
            self.pending.push(Site::Exit(block));
            self.pending
                .extend((0..self.graph.blocks[block].quads.len()).rev().map(|at| Site::Quad(block, at)));
        }
    }

    fn visit(&mut self, site: Site) {
        let graph = self.graph;
        match site {
            Site::Quad(block, at) if self.is_reached[block] => {
                let op: &Op = &graph.blocks[block].quads[at].op;
                if let Some(target) = op.target() {
                    self.meet(target, self.evaluate(op));
                }
            }
            Site::Argument(block, side, at) if self.is_taken[block][side] => {
                let edge: &Edge = &graph.blocks[block].exit.edges()[side];
                self.meet(graph.blocks[edge.to].parameters[at], self.value_of(edge.arguments[at]));
            }
            Site::Exit(block) if self.is_reached[block] => {
                let exit: &Exit = &graph.blocks[block].exit;
                for (side, edge) in exit.edges().iter().enumerate() {
                    if self.may_take(exit, side) && !self.is_taken[block][side] {
                        self.is_taken[block][side] = true;
                        self.reach(edge.to);
                        self.pending
                            .extend((0..edge.arguments.len()).map(|at| Site::Argument(block, side, at)));
                    }
                }
            }
            _ => {}
        }
    }

    fn may_take(&self, exit: &Exit, side: usize) -> bool {
        let Exit::Branch(Test { relation, left, right }, _) = *exit else { return true };
        match (self.value_of(left), self.value_of(right)) {
            (Lattice::Constant(left), Lattice::Constant(right)) => relation.holds(left, right) == (side == 0),
            (left, right) => left != Lattice::Undefined && right != Lattice::Undefined,
        }
    }

    fn evaluate(&self, op: &Op) -> Lattice {
        if matches!(op, Op::Call(_) | Op::Load { .. }) {
            return Lattice::Varying;
        }
        let mut op = op.clone();
        let mut is_waiting = false;
        op.each_operand_mut(|operand| {
            is_waiting |= self.value_of(*operand) == Lattice::Undefined;
            *operand = substituted(&self.values, *operand);
        });
        match algebra::fold(&op, &self.graph.locals) {
            _ if is_waiting => Lattice::Undefined,
            folded => folded.map_or(Lattice::Varying, Lattice::Constant),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tac::testing::graph_after;

    #[test]
    fn a_constant_survives_a_loop_that_would_change_it_only_if_it_varied() {
        let tac = "function int f(int n)
                local int x
                x = 1
            again:
                if x == 1 goto same
                x = 2
            same:
                n = n - 1
                if n > 0 goto again
                return x
            end";
        let graph = graph_after("constants", tac);
        assert!(matches!(graph.blocks.last().unwrap().exit, Exit::Return(Some(Operand::Constant(1)))));
    }
}
