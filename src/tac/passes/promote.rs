//! Turns variables into SSA values.
//!
//! A global, and a local whose address is used, stay in memory, and after this pass are reached only
//! by loads and stores. After inlining, an address that was only passed to be loaded and stored
//! through is not needed, so a second run promotes that local too.

use index_vec::IndexVec;

use super::{Context, TooLarge, ssa};
use crate::tac::graph::{ENTRY, Graph};
use crate::tac::{Address, LocalId, Op, Operand, Program, Quad};

pub fn run(graph: &mut Graph, context: &Context<'_>) -> Result<(), TooLarge> {
    let in_memory: IndexVec<LocalId, bool> = needing_memory(graph);
    // A parameter that lives in memory still arrives as a value, which the entry block stores.
    for position in 0..graph.blocks[ENTRY].parameters.len() {
        let to: LocalId = graph.blocks[ENTRY].parameters[position];
        if in_memory[to] {
            let arriving = graph.clone_local(to);
            let entry = &mut graph.blocks[ENTRY];
            entry.parameters[position] = arriving;
            entry.quads.insert(0, Quad { op: Op::Copy { to, from: Operand::Local(arriving) }, at: entry.at });
        }
    }
    for id in graph.blocks.indices() {
        let mut block = std::mem::take(&mut graph.blocks[id]);
        let mut promoter =
            Promoter { graph, program: context.program, in_memory: &in_memory, quads: Vec::new() };
        for quad in std::mem::take(&mut block.quads) {
            promoter.quad(quad);
        }
        block.exit.each_operand_mut(|operand| promoter.load(operand, block.at));
        block.quads = promoter.quads;
        graph.blocks[id] = block;
    }
    ssa::repair(graph)
}

/// The scalar local that a load or store reaches whole, if it is one.
fn whole_local(graph: &Graph, op: &Op) -> Option<LocalId> {
    let (Op::Load { address, width, .. } | Op::Store { address, width, .. }) = op else { return None };
    let Address { base: Operand::LocalAddress(local), offset: Operand::ZERO } = *address else { return None };
    (!graph.locals[local].is_array() && graph.locals[local].ty.width() == *width).then_some(local)
}

/// The locals whose address is used for more than loading or storing the whole of them.
fn needing_memory(graph: &Graph) -> IndexVec<LocalId, bool> {
    let mut other_uses: IndexVec<LocalId, i64> = graph.per_local(0);
    for block in &graph.blocks {
        block.each_operand(|operand| {
            if let Operand::LocalAddress(local) = operand {
                other_uses[*local] += 1;
            }
        });
    }
    for local in graph.quads().filter_map(|quad| whole_local(graph, &quad.op)) {
        other_uses[local] -= 1;
    }
    other_uses.iter().map(|&uses| uses > 0).collect()
}

struct Promoter<'a> {
    graph: &'a mut Graph,
    program: &'a Program,
    in_memory: &'a IndexVec<LocalId, bool>,
    quads: Vec<Quad>,
}

impl Promoter<'_> {
    fn is_in_memory(&self, local: LocalId) -> bool {
        self.in_memory.get(local) == Some(&true)
    }

    fn quad(&mut self, Quad { mut op, at }: Quad) {
        match (whole_local(self.graph, &op).filter(|&local| !self.is_in_memory(local)), &op) {
            (Some(local), &Op::Load { to, .. }) => op = Op::Copy { to, from: Operand::Local(local) },
            (Some(to), &Op::Store { value, .. }) => op = Op::Copy { to, from: value },
            _ => {}
        }
        op.each_operand_mut(|operand| self.load(operand, at));
        let Some(variable) = op.target().filter(|&target| self.is_in_memory(target)) else {
            self.quads.push(Quad { op, at });
            return;
        };
        let ty = self.graph.locals[variable].ty;
        let result = self.graph.temporary(ty);
        op.retarget(result);
        let store = Op::Store {
            address: Address::of(Operand::LocalAddress(variable)),
            value: Operand::Local(result),
            width: ty.width(),
        };
        self.quads.extend([Quad { op, at }, Quad { op: store, at }]);
    }

    /// If an operand is a variable in memory, loads it into a temporary that takes its place.
    fn load(&mut self, operand: &mut Operand, at: u32) {
        let base: Operand = match *operand {
            Operand::Global(global) => Operand::GlobalAddress(global),
            Operand::Local(local) if self.is_in_memory(local) => Operand::LocalAddress(local),
            _ => return,
        };
        let ty = self.program.type_of(&self.graph.locals, *operand);
        let to = self.graph.temporary(ty);
        self.quads.push(Quad { op: Op::Load { to, address: Address::of(base), width: ty.width() }, at });
        *operand = Operand::Local(to);
    }
}
