//! What a quad does to the locals, and where in the source it names them.
//!
//! Pointers are followed in one simple case. After `p = &x`, with no other assignment to `p`, a use of `*p`
//! counts as one of `x`. Any other use of `&x` is taken to set `x`, which can lose a warning but adds none.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::source::Span;
use crate::tac::{Builtin, Callee, Function, LocalId, Op, Operand, Program};

/// A local with the place of its declaration.
#[derive(Clone, Copy)]
pub struct Declared {
    pub local: LocalId,
    pub name: Span,
    /// The number of quads before the declaration.
    pub position: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LocalAccess {
    Read,
    /// It is assigned, or its address is passed on, after which anything may set it.
    Set,
}

pub struct Accesses<'a> {
    program: &'a Program,
    pub function: &'a Function,
    /// For a pointer that is only ever given one local's address, that local.
    aliases: FxHashMap<LocalId, LocalId>,
}

impl<'a> Accesses<'a> {
    pub fn new(program: &'a Program, function: &'a Function) -> Accesses<'a> {
        let mut aliases: FxHashMap<LocalId, LocalId> = FxHashMap::default();
        if function.locals.iter().skip(function.parameters).any(|local| local.ty.is_pointer()) {
            let mut is_assigned: IndexVec<LocalId, bool> =
                function.locals.indices().map(|local| local.index() < function.parameters).collect();
            for quad in &function.body {
                let Some(to) = quad.op.target() else { continue };
                if is_assigned[to] {
                    aliases.remove(&to);
                } else if let Op::Copy { from: Operand::LocalAddress(local), .. } = quad.op {
                    aliases.insert(to, local);
                }
                is_assigned[to] = true;
            }
        }
        Accesses { program, function, aliases }
    }

    #[inline]
    pub fn has_aliases(&self) -> bool {
        !self.aliases.is_empty()
    }

    pub fn is_pointer(&self, operand: Operand) -> bool {
        self.program.type_of(&self.function.locals, operand).is_pointer()
    }

    /// The address that a pointer always has, or else the pointer itself.
    pub fn resolve(&self, pointer: Operand) -> Operand {
        let pointee: Option<&LocalId> = pointer.local().and_then(|local| self.aliases.get(&local));
        pointee.map_or(pointer, |&local| Operand::LocalAddress(local))
    }

    /// Visits the locals that a quad reads, and then the one that it assigns.
    #[inline]
    pub fn each(&self, op: &Op, mut visit: impl FnMut(LocalId, LocalAccess)) {
        let mut position = 0;
        op.each_operand(|&operand| {
            let pointee: Option<LocalId> = match operand {
                Operand::Local(local) => {
                    visit(local, LocalAccess::Read);
                    self.aliases.get(&local).copied()
                }
                Operand::LocalAddress(local) => {
                    // A pointer whose own address is handed out may be followed anywhere.
                    if let Some(&pointee) = self.aliases.get(&local) {
                        visit(pointee, LocalAccess::Set);
                    }
                    let makes_alias = op.target().is_some_and(|to| self.aliases.contains_key(&to));
                    if makes_alias { None } else { Some(local) }
                }
                _ => None,
            };
            if let Some(local) = pointee {
                let reads = match op {
                    Op::Call(call) => self.only_reads(call.callee, position, local),
                    _ => matches!(op, Op::Load { .. }),
                };
                visit(local, if reads { LocalAccess::Read } else { LocalAccess::Set });
            }
            position += 1;
        });
        if let Some(local) = op.target() {
            visit(local, LocalAccess::Set);
        }
    }

    /// Whether a short function, given the address of `local` at this `position`, reads through it before it
    /// could have written. For a scalar that must be the first thing it does; for an array it is enough that
    /// it never writes.
    fn only_reads(&self, callee: Callee, position: usize, local: LocalId) -> bool {
        const MAX_QUADS: usize = 100;
        let Callee::Function(id) = callee else { return callee == Callee::Builtin(Builtin::PrintStr) };
        let parameter = LocalId::new(position);
        let is_array = self.function.locals[local].is_array();
        let (mut is_first, mut is_read) = (true, false);
        for (number, quad) in self.program.functions[id].body.iter().enumerate() {
            if matches!(quad.op, Op::Load { address, .. } if address.base.local() == Some(parameter)) {
                if is_first {
                    return true;
                }
                is_read = true;
                continue;
            }
            let mut is_named = quad.op.target() == Some(parameter);
            quad.op.each_operand(|operand| is_named |= operand.address() == Operand::LocalAddress(parameter));
            is_first &= !matches!(quad.op, Op::Store { .. } | Op::Call(_) | Op::If { .. });
            if is_named || number >= MAX_QUADS || !(is_first || is_array) {
                return false;
            }
        }
        is_read
    }
}

/// A quad knows only one place in its statement. This finds a use of a name there: the next one, or
/// else the last one before it.
pub fn find_name(text: &str, at: u32, name: &str) -> Span {
    const MAX_DISTANCE: usize = 2000;
    const BOUNDS: [char; 3] = [';', '{', '}'];
    let at = at as usize;
    let is_word =
        |at: usize| text.as_bytes().get(at).is_some_and(|&byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let is_use = |&start: &usize| {
        let after: &str = text[start + name.len()..].trim_start();
        let is_assigned = after.starts_with('=') && !after.starts_with("==");
        !is_word(start.wrapping_sub(1)) && !is_word(start + name.len()) && !is_assigned
    };
    let after: &str =
        text[at..text.floor_char_boundary(at + MAX_DISTANCE)].split(BOUNDS).next().unwrap_or("");
    let from: usize = text.ceil_char_boundary(at.saturating_sub(MAX_DISTANCE));
    let before: &str = text[from..at].rsplit(BOUNDS).next().unwrap_or("");
    let later = after.match_indices(name).map(|(offset, _)| at + offset);
    let earlier = before.rmatch_indices(name).map(|(offset, _)| at - before.len() + offset);
    later.chain(earlier).find(is_use).map_or(Span::new(at, at), |start| Span::new(start, start + name.len()))
}
