//! Sparse conditional constant propagation: Wegman and Zadeck, "Constant Propagation with
//! Conditional Branches" (1991). Every value is assumed constant and every block unreachable until
//! shown otherwise, which finds constants that go round a loop.

use index_vec::IndexVec;

use super::{Context, TooLarge, algebra};
use crate::tac::graph::{BlockId, ENTRY, Edge, Exit, Graph};
use crate::tac::{LocalId, Op, Operand, Test};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Knowledge {
    NothingYet,
    Constant(i32),
    Varies,
}

/// Something that must be looked at again when a value that it reads changes.
#[derive(Clone, Copy)]
enum Site {
    Quad(BlockId, usize),
    Exit(BlockId),
    /// One argument of one edge of a block.
    Argument(BlockId, usize, usize),
}

struct Analysis<'a> {
    graph: &'a Graph,
    values: IndexVec<LocalId, Knowledge>,
    readers: IndexVec<LocalId, Vec<Site>>,
    is_reached: IndexVec<BlockId, bool>,
    is_taken: IndexVec<BlockId, [bool; 2]>,
    pending: Vec<Site>,
}

pub fn run(graph: &mut Graph, _: &Context<'_>) -> Result<(), TooLarge> {
    let Analysis { values, is_taken, .. } = Analysis::run(graph);
    for (block, is_taken) in graph.blocks.iter_mut().zip(is_taken) {
        block.each_operand_mut(|operand| *operand = known(&values, *operand));
        if let (Exit::Branch(_, edges), [true, false] | [false, true]) = (&block.exit, is_taken) {
            block.exit = Exit::Goto(edges[usize::from(is_taken[1])].clone());
        }
    }
    graph.sort();
    Ok(())
}

fn known(values: &IndexVec<LocalId, Knowledge>, operand: Operand) -> Operand {
    match operand.local().map(|local| values[local]) {
        Some(Knowledge::Constant(value)) => Operand::Constant(value),
        _ => operand,
    }
}

impl<'a> Analysis<'a> {
    fn run(graph: &'a Graph) -> Analysis<'a> {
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
        let values = graph.per_local(Knowledge::NothingYet);
        let is_reached = graph.per_block(false);
        let is_taken = graph.per_block([false; 2]);
        let mut analysis = Analysis { graph, values, readers, is_reached, is_taken, pending: Vec::new() };
        for &parameter in &graph.blocks[ENTRY].parameters {
            analysis.learn(parameter, Knowledge::Varies);
        }
        analysis.reach(ENTRY);
        while let Some(site) = analysis.pending.pop() {
            analysis.visit(site);
        }
        analysis
    }

    fn knowledge(&self, operand: Operand) -> Knowledge {
        match operand {
            Operand::Local(local) => self.values[local],
            Operand::Constant(value) => Knowledge::Constant(value),
            _ => Knowledge::Varies,
        }
    }

    fn learn(&mut self, local: LocalId, new: Knowledge) {
        let met: Knowledge = match (self.values[local], new) {
            (Knowledge::NothingYet, other) | (other, Knowledge::NothingYet) => other,
            (old, new) if old == new => old,
            _ => Knowledge::Varies,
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
                    self.learn(target, self.evaluate(op));
                }
            }
            Site::Argument(block, side, at) if self.is_taken[block][side] => {
                let edge: &Edge = &graph.blocks[block].exit.edges()[side];
                self.learn(graph.blocks[edge.to].parameters[at], self.knowledge(edge.arguments[at]));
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
        match (self.knowledge(left), self.knowledge(right)) {
            (Knowledge::Constant(left), Knowledge::Constant(right)) => {
                relation.holds(left, right) == (side == 0)
            }
            (left, right) => left != Knowledge::NothingYet && right != Knowledge::NothingYet,
        }
    }

    fn evaluate(&self, op: &Op) -> Knowledge {
        if matches!(op, Op::Call(_) | Op::Load { .. }) {
            return Knowledge::Varies;
        }
        let mut op = op.clone();
        let mut is_waiting = false;
        op.each_operand_mut(|operand| {
            is_waiting |= self.knowledge(*operand) == Knowledge::NothingYet;
            *operand = known(&self.values, *operand);
        });
        match algebra::fold(&op, &self.graph.locals) {
            _ if is_waiting => Knowledge::NothingYet,
            folded => folded.map_or(Knowledge::Varies, Knowledge::Constant),
        }
    }
}
