//! Simple alias analysis: which memory a load, a store or a call may touch.
//!
//! Memory is split into 64 regions, a bit each. Every variable belongs to one, and variables that
//! share a region are just not told apart. A pointer of unknown origin may reach any variable whose
//! address is ever used as a value.

use index_vec::{IndexVec, index_vec};

use super::Context;
use crate::tac::graph::Graph;
use crate::tac::{Arithmetic, Builtin, Callee, FunctionId, LocalId, Op, Operand, Program};

pub type Regions = u64;

const GLOBAL_REGIONS: usize = 47;
const LOCAL_REGIONS: usize = 16;
const ALL_LOCALS: Regions = ((1 << LOCAL_REGIONS) - 1) << GLOBAL_REGIONS;
/// Whatever is reached through a pointer, such as the locals of a caller.
const UNKNOWN: Regions = 1 << 63;

fn region(address: Operand) -> Option<Regions> {
    match address {
        Operand::GlobalAddress(global) => Some(1 << (global.index() % GLOBAL_REGIONS)),
        Operand::LocalAddress(local) => Some(1 << (GLOBAL_REGIONS + local.index() % LOCAL_REGIONS)),
        _ => None,
    }
}

/// The regions whose address a quad uses for anything but loading and storing.
fn leaked_by(op: &Op) -> Regions {
    let mut leaked: Regions = 0;
    match op {
        Op::Load { .. } => {}
        Op::Store { value, .. } => leaked = region(*value).unwrap_or(0),
        _ => op.each_operand(|&operand| leaked |= region(operand).unwrap_or(0)),
    }
    leaked
}

/// What holds for the whole program.
pub struct Effects {
    leaked_globals: Regions,
    /// What code in other files may write. Any of it can name every global.
    outside: Regions,
    /// What a call of each function may write, leaving out its own locals.
    writes: IndexVec<FunctionId, Regions>,
}

impl Effects {
    pub fn new(program: &Program) -> Effects {
        let outside: Regions = if program.links_with_c { !ALL_LOCALS } else { 0 };
        let writes = program.functions.iter().map(|it| if program.is_replaceable(it) { outside } else { 0 });
        let mut effects = Effects { leaked_globals: outside, outside, writes: writes.collect() };
        let mut callers: IndexVec<FunctionId, Vec<FunctionId>> =
            index_vec![Vec::new(); program.functions.len()];
        for global in &program.globals {
            if let crate::tac::Initial::Address(base, _) = global.initial {
                effects.leaked_globals |= region(base).unwrap_or(0);
            }
        }
        for (id, quad) in program
            .functions
            .iter_enumerated()
            .flat_map(|(id, function)| function.body.iter().map(move |quad| (id, quad)))
        {
            effects.leaked_globals |= leaked_by(&quad.op) & !ALL_LOCALS;
            match &quad.op {
                Op::Store { address, .. } => {
                    effects.writes[id] |= region(address.base).unwrap_or(UNKNOWN) & !ALL_LOCALS;
                }
                Op::Call(call) => match call.callee {
                    Callee::Function(callee) => callers[callee].push(id),
                    builtin => effects.writes[id] |= effects.of_call(builtin),
                },
                _ => {}
            }
        }
        effects.pass_to_callers(&callers);
        effects
    }

    /// A function may write whatever those that it calls may.
    fn pass_to_callers(&mut self, callers: &IndexVec<FunctionId, Vec<FunctionId>>) {
        let mut changed: Vec<FunctionId> = callers.indices().collect();
        while let Some(callee) = changed.pop() {
            for &caller in &callers[callee] {
                if self.writes[callee] & !self.writes[caller] != 0 {
                    self.writes[caller] |= self.writes[callee];
                    changed.push(caller);
                }
            }
        }
    }

    fn of_call(&self, callee: Callee) -> Regions {
        match callee {
            Callee::Function(id) => self.writes[id],
            Callee::Builtin(Builtin::ReadInt) => UNKNOWN | self.outside,
            Callee::Builtin(_) => self.outside,
        }
    }
}

/// What holds for one function.
pub struct Aliases<'a> {
    effects: &'a Effects,
    /// What a pointer of unknown origin may reach.
    reachable: Regions,
    /// For a pointer that was computed from a variable's address, that variable's region.
    origins: IndexVec<LocalId, Option<Regions>>,
}

impl<'a> Aliases<'a> {
    /// The blocks must be sorted.
    pub fn new(graph: &Graph, context: &Context<'a>) -> Aliases<'a> {
        let mut aliases = Aliases {
            effects: context.effects,
            reachable: UNKNOWN | context.effects.leaked_globals,
            origins: graph.per_local(None),
        };
        for block in &graph.blocks {
            block.exit.each_operand(|&operand| aliases.reachable |= region(operand).unwrap_or(0));
            for quad in &block.quads {
                aliases.reachable |= leaked_by(&quad.op);
                if let Op::Binary { to, op: Arithmetic::Add | Arithmetic::Subtract, left, .. } = quad.op {
                    aliases.origins[to] = aliases.origin(left);
                }
            }
        }
        aliases
    }

    fn origin(&self, pointer: Operand) -> Option<Regions> {
        pointer.local().map_or(region(pointer), |local| self.origins[local])
    }

    /// What an access through this pointer may touch.
    pub fn regions(&self, pointer: Operand) -> Regions {
        self.origin(pointer).unwrap_or(self.reachable)
    }

    pub fn written_by(&self, op: &Op) -> Regions {
        match op {
            Op::Store { address, .. } => self.regions(address.base),
            Op::Call(call) => match self.effects.of_call(call.callee) {
                written if written & UNKNOWN != 0 => written | self.reachable,
                written => written,
            },
            _ => 0,
        }
    }
}
