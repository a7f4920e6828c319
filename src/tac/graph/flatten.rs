//! From a graph back to a flat list of quads.

use index_vec::{IndexVec, index_vec};

use super::{BlockId, ENTRY, Edge, Exit, Graph};
use crate::tac::{Function, Label, LocalId, Op, Operand, Quad, Variable};

impl Graph {
    /// The graph as the body of `original`. Arguments of edges become copies.
    pub fn flatten(&self, original: &Function) -> Function {
        let mut flat = Flat {
            graph: self,
            locals: self.locals.clone(),
            body: Vec::new(),
            labels: self.blocks.len(),
            at: 0,
        };
        for (id, block) in self.blocks.iter_enumerated() {
            flat.at = block.at;
            flat.emit(Op::Label(label(id)));
            flat.body.extend(block.quads.iter().cloned());
            flat.exit(&block.exit, id + 1);
        }
        let Flat { locals, mut body, labels, .. } = flat;
        // Only the locals that are left get a number, and the parameters get the first ones.
        let mut kept: IndexVec<LocalId, Variable> = IndexVec::new();
        let mut numbers: IndexVec<LocalId, Option<LocalId>> = index_vec![None; locals.len()];
        let mut number =
            |local: LocalId| -> LocalId { *numbers[local].get_or_insert_with(|| kept.push(locals[local])) };
        for &parameter in &self.blocks[ENTRY].parameters {
            number(parameter);
        }
        for quad in &mut body {
            quad.op.rename_locals(&mut number);
        }
        Function {
            locals: kept,
            body,
            labels,
            scopes: Vec::new(),
            name: original.name,
            at: original.at,
            is_predefined: original.is_predefined,
            returns: original.returns,
            parameters: original.parameters,
        }
    }
}

fn label(block: BlockId) -> Label {
    Label::new(block.index())
}

/// The function that is being written.
struct Flat<'a> {
    graph: &'a Graph,
    locals: IndexVec<LocalId, Variable>,
    body: Vec<Quad>,
    labels: usize,
    at: u32,
}

impl Flat<'_> {
    fn emit(&mut self, op: Op) {
        self.body.push(Quad { op, at: self.at });
    }

    /// Emits the jumps for an exit. Control falls through to `next`.
    fn exit(&mut self, exit: &Exit, next: BlockId) {
        match exit {
            Exit::Return(value) => self.emit(Op::Return(*value)),
            Exit::Fault(message) => self.emit(Op::Fault(*message)),
            Exit::Goto(edge) => self.follow(edge, Some(next)),
            Exit::Branch(test, [yes, no])
                if yes.arguments.is_empty() && (yes.to != next || !no.arguments.is_empty()) =>
            {
                self.emit(Op::If { test: *test, then: label(yes.to) });
                self.follow(no, Some(next));
            }
            Exit::Branch(test, [yes, no]) if no.arguments.is_empty() => {
                self.emit(Op::If { test: test.negated(), then: label(no.to) });
                self.follow(yes, Some(next));
            }
            Exit::Branch(test, [yes, no]) => {
                let detour = Label::new(self.labels);
                self.labels += 1;
                self.emit(Op::If { test: *test, then: detour });
                self.follow(no, None);
                self.emit(Op::Label(detour));
                self.follow(yes, Some(next));
            }
        }
    }

    /// An edge sets all its parameters at once, so one that is also an argument is saved first.
    fn follow(&mut self, edge: &Edge, next: Option<BlockId>) {
        let parameters: &[LocalId] = &self.graph.blocks[edge.to].parameters;
        let is_set: rustc_hash::FxHashSet<LocalId> = parameters.iter().copied().collect();
        let mut copies: Vec<Op> = Vec::new();
        for (&to, &(mut from)) in
            parameters.iter().zip(&edge.arguments).filter(|&(&to, &from)| from != Operand::Local(to))
        {
            if let Some(local) = from.local().filter(|local| is_set.contains(local)) {
                let saved: LocalId = self.locals.push(Variable::temporary(self.locals[local].ty));
                self.emit(Op::Copy { to: saved, from });
                from = Operand::Local(saved);
            }
            copies.push(Op::Copy { to, from });
        }
        for copy in copies {
            self.emit(copy);
        }
        if next != Some(edge.to) {
            self.emit(Op::Goto(label(edge.to)));
        }
    }
}
