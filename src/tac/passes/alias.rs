//! Simple alias analysis: which memory a load, a store or a call may touch.
//!
//! Memory is split into 64 regions, a bit each. Every variable belongs to one, and variables that
//! share a region are just not told apart. A pointer of unknown origin may reach any variable whose
//! address is ever used as a value.

use index_vec::{IndexVec, index_vec};

use super::Context;
use crate::tac::graph::Graph;
use crate::tac::{Address, Arithmetic, Builtin, Callee, FunctionId, LocalId, Op, Operand, Program, Width};

/// A set of regions, a bit each.
pub type Regions = u64;

const GLOBAL_REGIONS: usize = 47;
const LOCAL_REGIONS: usize = 16;
const ALL_LOCALS: Regions = ((1 << LOCAL_REGIONS) - 1) << GLOBAL_REGIONS;
/// Whatever is reached through a pointer, such as the locals of a caller.
const UNKNOWN: Regions = 1 << 63;

/// The region of the variable that an operand is the address of.
fn region(address: Operand) -> Option<Regions> {
    match address {
        Operand::GlobalAddress(global) => Some(1 << (global.index() % GLOBAL_REGIONS)),
        Operand::LocalAddress(local) => Some(1 << (GLOBAL_REGIONS + local.index() % LOCAL_REGIONS)),
        _ => None,
    }
}

/// The regions whose address escapes in a quad: it is used for anything but loading and storing.
fn escaping_in(op: &Op) -> Regions {
    let mut escaped: Regions = 0;
    match op {
        Op::Load { .. } => {}
        Op::Store { value, .. } => escaped = region(*value).unwrap_or(0),
        _ => op.each_operand(|&operand| escaped |= region(operand).unwrap_or(0)),
    }
    escaped
}

/// The side effects of every function in the program.
pub struct Effects {
    /// The globals that a pointer of unknown origin may reach.
    escaped_globals: Regions,
    /// What code in other files may write. Any of it can name every global.
    outside: Regions,
    /// What a call of each function may write, leaving out its own locals.
    writes: IndexVec<FunctionId, Regions>,
}

impl Effects {
    pub fn new(program: &Program) -> Effects {
        let outside: Regions = if program.links_with_c { !ALL_LOCALS } else { 0 };
        let writes = program
            .functions
            .iter()
            .map(|function| if program.is_replaceable(function) { outside } else { 0 });
        let mut effects = Effects { escaped_globals: outside, outside, writes: writes.collect() };
        let mut callers: IndexVec<FunctionId, Vec<FunctionId>> =
            index_vec![Vec::new(); program.functions.len()];
        for global in &program.globals {
            if let crate::tac::Initial::Address(base, _) = global.initial {
                effects.escaped_globals |= region(base).unwrap_or(0);
            }
        }
        for (id, quad) in program
            .functions
            .iter_enumerated()
            .flat_map(|(id, function)| function.body.iter().map(move |quad| (id, quad)))
        {
            effects.escaped_globals |= escaping_in(&quad.op) & !ALL_LOCALS;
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

    /// Adds each function's writes to those of its callers, until nothing changes.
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

/// What the pointers of one function may point to.
pub struct Aliases<'a> {
    effects: &'a Effects,
    /// What a pointer of unknown origin may reach.
    reachable: Regions,
    /// For a pointer that was computed from a variable's address, that variable's region.
    origins: IndexVec<LocalId, Option<Regions>>,
}

impl<'a> Aliases<'a> {
    /// The blocks must be in reverse postorder, as `Graph::sort` leaves them.
    pub fn new(graph: &Graph, context: &Context<'a>) -> Aliases<'a> {
        let mut aliases = Aliases {
            effects: context.effects,
            reachable: UNKNOWN | context.effects.escaped_globals,
            origins: graph.per_local(None),
        };
        for block in &graph.blocks {
            block.exit.each_operand(|&operand| aliases.reachable |= region(operand).unwrap_or(0));
            for quad in &block.quads {
                aliases.reachable |= escaping_in(&quad.op);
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

    /// Whether two accesses may share a byte. `distance` is how far the first starts after the second, if that is known.
    pub fn may_overlap(&self, [first, second]: [(Address, Width); 2], distance: Option<i64>) -> bool {
        match distance {
            Some(distance) => {
                -i64::from(first.1.bytes()) < distance && distance < i64::from(second.1.bytes())
            }
            None => self.regions(first.0.base) & self.regions(second.0.base) != 0,
        }
    }

    /// What a store or a call may write.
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
