//! `n = readInt(&error)`, from a course in which `readInt` returns the number. Ours returns 1 or 0.
//!
//! The sign of this is that the result is used as a number, and what was stored is not.

use rustc_hash::FxHashMap;

use super::accesses::{Accesses, find_name};
use crate::source::Diagnostic;
use crate::tac::{Arithmetic, Builtin, Callee, FunctionId, Op, Operand, Program, Test};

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

/// The key is the address of a variable, or a pointer to it.
#[derive(Default)]
struct StrongestUses(FxHashMap<Operand, Use>);

impl StrongestUses {
    fn at(&self, address: Operand) -> Use {
        self.0.get(&address).copied().unwrap_or(Use::Status)
    }

    fn add(&mut self, address: Operand, kind: Use) {
        self.0.insert(address, self.at(address).max(kind));
    }
}

pub fn results_as_numbers(text: &str, program: &Program, id: FunctionId) -> Vec<Diagnostic> {
    let function = &program.functions[id];
    let accesses = Accesses::new(program, function);
    let uses: StrongestUses = uses(&accesses, program.main == Some(id));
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
            warnings.push(
                Diagnostic::warning(find_name(text, quad.at, "readInt"), "the result of `readInt` is used as the number read")
                    .label("this gives 1 or 0, and stores the number through its argument")
                    .help("write just `readInt(&n);`, or compile with `--read-int returns-value` if yours returns the number"),
            );
        }
    }
    warnings
}

fn uses(accesses: &Accesses<'_>, is_main: bool) -> StrongestUses {
    let function = accesses.function;
    let mut uses = StrongestUses::default();
    let is_status =
        |test: &Test| [test.left, test.right].iter().any(|it| matches!(it.constant(), Some(-1..=1)));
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
