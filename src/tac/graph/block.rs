//! Blocks, and the edges between them.

use super::BlockId;
use crate::tac::{LocalId, Operand, Quad, Test, TextId};

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub parameters: Vec<LocalId>,
    /// None of them is a label or a jump.
    pub quads: Vec<Quad>,
    pub exit: Exit,
    /// The byte of the source that the exit came from.
    pub at: u32,
}

impl Block {
    pub fn each_operand(&self, mut visit: impl FnMut(&Operand)) {
        for quad in &self.quads {
            quad.op.each_operand(&mut visit);
        }
        self.exit.each_operand(visit);
    }

    pub fn each_operand_mut(&mut self, mut visit: impl FnMut(&mut Operand)) {
        for quad in &mut self.quads {
            quad.op.each_operand_mut(&mut visit);
        }
        self.exit.each_operand_mut(visit);
    }

    /// Replaces every local that the block names.
    pub fn rename_locals(&mut self, mut rename: impl FnMut(LocalId) -> LocalId) {
        for parameter in &mut self.parameters {
            *parameter = rename(*parameter);
        }
        for quad in &mut self.quads {
            quad.op.rename_locals(&mut rename);
        }
        self.exit.each_operand_mut(|operand| operand.rename_local(&mut rename));
    }

    /// The locals that it sets.
    pub fn definitions(&self) -> impl Iterator<Item = LocalId> {
        self.parameters.iter().copied().chain(self.quads.iter().filter_map(|quad| quad.op.target()))
    }
}

/// A jump to a block, with one argument for each of its parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    pub to: BlockId,
    pub arguments: Vec<Operand>,
}

impl Edge {
    /// An edge with no arguments.
    pub fn plain(to: BlockId) -> Edge {
        Edge { to, arguments: Vec::new() }
    }

    /// An edge with these locals as its arguments.
    pub fn passing(to: BlockId, locals: &[LocalId]) -> Edge {
        Edge { to, arguments: locals.iter().copied().map(Operand::Local).collect() }
    }
}

/// How control leaves a block.
#[derive(Clone, Debug)]
pub enum Exit {
    Goto(Edge),
    /// The first edge is taken if the test holds.
    Branch(Test, [Edge; 2]),
    Return(Option<Operand>),
    Fault(TextId),
}

impl Default for Exit {
    fn default() -> Exit {
        Exit::Return(None)
    }
}

impl Exit {
    pub fn edges(&self) -> &[Edge] {
        match self {
            Exit::Goto(edge) => std::slice::from_ref(edge),
            Exit::Branch(_, edges) => edges,
            Exit::Return(_) | Exit::Fault(_) => &[],
        }
    }

    pub fn edges_mut(&mut self) -> &mut [Edge] {
        match self {
            Exit::Goto(edge) => std::slice::from_mut(edge),
            Exit::Branch(_, edges) => edges,
            Exit::Return(_) | Exit::Fault(_) => &mut [],
        }
    }

    pub fn edges_to(&self, block: BlockId) -> impl Iterator<Item = &Edge> {
        self.edges().iter().filter(move |edge| edge.to == block)
    }

    pub fn edges_to_mut(&mut self, block: BlockId) -> impl Iterator<Item = &mut Edge> {
        self.edges_mut().iter_mut().filter(move |edge| edge.to == block)
    }

    /// What it reads, apart from the arguments of its edges.
    pub fn own_operands(&self) -> impl Iterator<Item = Operand> + use<> {
        let operands: [Option<Operand>; 2] = match self {
            Exit::Branch(test, _) => [Some(test.left), Some(test.right)],
            Exit::Return(value) => [*value, None],
            Exit::Goto(_) | Exit::Fault(_) => [None, None],
        };
        operands.into_iter().flatten()
    }

    pub fn each_operand(&self, mut visit: impl FnMut(&Operand)) {
        for operand in self.own_operands() {
            visit(&operand);
        }
        self.edges().iter().flat_map(|edge| &edge.arguments).for_each(visit);
    }

    pub fn each_operand_mut(&mut self, mut visit: impl FnMut(&mut Operand)) {
        match self {
            Exit::Branch(test, _) => [&mut test.left, &mut test.right].into_iter().for_each(&mut visit),
            Exit::Return(Some(value)) => visit(value),
            _ => {}
        }
        self.edges_mut().iter_mut().flat_map(|edge| &mut edge.arguments).for_each(visit);
    }
}
