//! Three mistakes that show only in a whole function: it returns the address of one of its own variables, it
//! calls itself on every path, or it takes the result of `readInt` for the number that was read.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::accesses::{Accesses, find_name};
use crate::source::{Diagnostic, Span, quoted};
use crate::tac::{
    Arithmetic, Builtin, Callee, Function, FunctionId, Label, LocalId, Op, Operand, Program, Test,
};

/// The latest assignment to a pointer.
#[derive(Clone, Copy)]
struct Assignment {
    /// The local that it then points into.
    target: Option<LocalId>,
    position: usize,
    /// Whether every assignment so far made it point into a local.
    is_always_local: bool,
}

/// The warning for the first `return` of a local's address, as in `p = &n; return p;`.
///
/// One pass notes the local that each pointer was last aimed at. At a label other paths join, so the note
/// holds beyond one only if the pointer has never been aimed at anything but a local.
pub fn returned_local(text: &str, program: &Program, function: &Function) -> Option<Diagnostic> {
    let mut latest: IndexVec<LocalId, Option<Assignment>> = index_vec![None; function.locals.len()];
    let mut latest_label = 0;
    for (position, quad) in function.body.iter().enumerate() {
        let target_of = |pointer: Operand| {
            if let Operand::LocalAddress(local) = pointer {
                return Some(local);
            }
            let last: Assignment = latest[pointer.local()?]?;
            if last.is_always_local || last.position >= latest_label { last.target } else { None }
        };
        let mut target: Option<LocalId> = None;
        match quad.op {
            Op::Copy { to, from } | Op::Binary { to, left: from, .. }
                if function.locals[to].ty.is_pointer() =>
            {
                target = target_of(from);
                // The arms of `?:` go into one temporary, and either may be the result.
                if target.is_none() && function.locals[to].name.is_empty() {
                    target = latest[to].and_then(|other_arm| other_arm.target);
                }
            }
            Op::Return(Some(result)) if let Some(local) = target_of(result) => {
                let name: String = quoted(program.name(function.locals[local].name));
                let message = format!("the address of the local {name} is returned");
                let warning = Diagnostic::warning(find_name(text, quad.at, "return"), message)
                    .label("the variable ends with the call");
                return Some(warning.help("make it a global, or let the caller pass a pointer"));
            }
            Op::Label(_) => latest_label = position,
            _ => {}
        }
        if let Some(to) = quad.op.target() {
            let was_local: bool =
                latest[to].map_or(to.index() >= function.parameters, |last| last.is_always_local);
            let is_always_local = target.is_some() && (was_local || function.locals[to].name.is_empty());
            latest[to] = Some(Assignment { target, position, is_always_local });
        }
    }
    None
}

/// C's functions that never return.
const EXITS: [&str; 4] = ["exit", "_exit", "_Exit", "abort"];

/// A warning if no path through the function returns before it calls itself.
///
/// This marks what can be reached when every call of the function itself is taken as a dead end. If that
/// includes a way out, there is no warning. A jump backwards leads only to what has been seen, so one pass is
/// enough.
pub fn endless_recursion(text: &str, program: &Program, id: FunctionId, name: Span) -> Option<Diagnostic> {
    let function = &program.functions[id];
    let mut is_target: IndexVec<Label, bool> = index_vec![false; function.labels];
    let mut is_placed: IndexVec<Label, bool> = is_target.clone();
    let mut is_reached = true;
    let mut first_call: Option<u32> = None;
    for (position, quad) in function.body.iter().enumerate() {
        if let Op::Label(label) = quad.op {
            is_placed[label] = true;
            is_reached |= is_target[label];
        }
        if !is_reached {
            continue;
        }
        match &quad.op {
            Op::Return(_) => return None,
            &Op::If { then, .. } => is_target[then] = true,
            &Op::Goto(label) => {
                // A loop that has no exit is another way to avoid the call.
                if is_placed[label]
                    && matches!(function.body[position + 1].op, Op::Label(end) if !is_target[end])
                {
                    return None;
                }
                is_target[label] = true;
                is_reached = false;
            }
            Op::Call(call) if let Callee::Function(callee) = call.callee => {
                if callee == id {
                    first_call.get_or_insert(quad.at);
                    is_reached = false;
                } else if EXITS.contains(&program.name(program.functions[callee].name)) {
                    return None;
                }
            }
            other => is_reached = !other.leaves(),
        }
    }
    let call: Span = find_name(text, first_call?, name.of(text));
    let message = format!("{} always calls itself, and so never returns", quoted(name.of(text)));
    let warning = Diagnostic::warning(name, message).related(call, "no path returns before this call");
    Some(warning.help("add a base case: an `if` that returns without the call"))
}

/// How a value is used, from the weakest evidence that it is a number to the strongest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    /// At most it is compared with 0 or 1.
    Status,
    Returned,
    /// It is passed, stored or summed, as a status may be too.
    Either,
    Number,
}

#[derive(Default)]
struct StrongestUses {
    /// The key is the address of a variable, or a pointer to it.
    uses: FxHashMap<Operand, Use>,
}

impl StrongestUses {
    fn at(&self, address: Operand) -> Use {
        self.uses.get(&address).copied().unwrap_or(Use::Status)
    }

    fn add(&mut self, address: Operand, kind: Use) {
        self.uses.insert(address, self.at(address).max(kind));
    }
}

/// `n = readInt(&error)`, from a course in which `readInt` returns the number. Ours returns 1 or 0.
///
/// The sign of this is that the result is used more like a number than what was stored is.
pub fn misused_read_int(text: &str, program: &Program, id: FunctionId) -> Vec<Diagnostic> {
    let function = &program.functions[id];
    let accesses = Accesses::new(program, function);
    let uses: StrongestUses = strongest_uses(&accesses, program.main == Some(id));
    let mut warnings: Vec<Diagnostic> = Vec::new();
    for (position, quad) in function.body.iter().enumerate() {
        let Op::Call(call) = &quad.op else { continue };
        let (Callee::Builtin(Builtin::ReadInt), Some(result)) = (call.callee, call.to) else { continue };
        // For `&a[i]`, this is `a`.
        let pointer: Operand = match function.body[position.saturating_sub(1)].op {
            Op::Binary { to, left, .. } if call.arguments[0] == Operand::Local(to) => left,
            _ => accesses.resolve(call.arguments[0]),
        };
        let overwrites_number = match function.body[position + 1].op {
            Op::Copy { to, from } => from == Operand::Local(result) && pointer == Operand::LocalAddress(to),
            Op::Store { address, value, .. } => value == Operand::Local(result) && address.base == pointer,
            _ => false,
        };
        let (of_result, of_stored): (Use, Use) = (uses.at(Operand::LocalAddress(result)), uses.at(pointer));
        let is_suspect = of_result > of_stored
            && match of_result {
                // The caller may be the one to use what is stored, unless that is a local.
                Use::Returned => matches!(pointer, Operand::LocalAddress(_)),
                Use::Either => of_stored == Use::Status,
                _ => true,
            };
        if overwrites_number || is_suspect {
            let message = "the result of `readInt` is used as the number read";
            let warning = Diagnostic::warning(find_name(text, quad.at, "readInt"), message)
                .label("this gives 1 or 0, and stores the number through its argument");
            warnings.push(warning.help(
                "write just `readInt(&n);`, or compile with `--read-int returns-value` if yours returns the number",
            ));
        }
    }
    warnings
}

fn strongest_uses(accesses: &Accesses<'_>, is_main: bool) -> StrongestUses {
    let function = accesses.function;
    let mut uses = StrongestUses::default();
    let is_status =
        |test: &Test| [test.left, test.right].iter().any(|side| matches!(side.constant(), Some(-1..=1)));
    // Backwards, so that a copy knows the uses of its target; twice, for those around a loop.
    for quad in function.body.iter().rev().chain(function.body.iter().rev()) {
        let of_target: Use = quad.op.target().map_or(Use::Status, |to| uses.at(Operand::LocalAddress(to)));
        let kind: Use = match &quad.op {
            Op::Call(call) if call.callee == Callee::Builtin(Builtin::ReadInt) => continue,
            &Op::Copy { to, from } if accesses.resolve(Operand::Local(to)) == from => continue,
            Op::Load { address, .. } => {
                uses.add(accesses.resolve(address.base), of_target);
                uses.add(address.offset.address(), Use::Number);
                continue;
            }
            Op::If { test, .. } if is_status(test) => Use::Status,
            Op::Return(_) if is_main => Use::Status,
            Op::Return(_) => Use::Returned,
            Op::Copy { .. } => of_target,
            Op::Binary { op: Arithmetic::Add, .. } => of_target.min(Use::Either),
            Op::Call(_) | Op::Store { .. } => Use::Either,
            _ => Use::Number,
        };
        let stored_to: Option<Operand> =
            if let Op::Store { address, .. } = quad.op { Some(address.base) } else { None };
        quad.op.each_operand(|&operand| {
            if !accesses.is_pointer(operand) {
                uses.add(operand.address(), kind);
            } else if stored_to != Some(operand) {
                // Whoever gets the address may use the number.
                uses.add(accesses.resolve(operand), Use::Number);
            }
        });
    }
    uses
}
