//! Functions that return the address of one of their own variables.

use index_vec::{IndexVec, index_vec};

use super::accesses::find_name;
use crate::source::{Diagnostic, quoted};
use crate::tac::{Function, LocalId, Op, Operand, Program};

/// The latest assignment to a pointer.
#[derive(Clone, Copy)]
struct Assignment {
    /// The local that it then points into.
    target: Option<LocalId>,
    position: usize,
    /// Whether every assignment so far made it point into a local.
    is_always_local: bool,
}

/// The warning for the first `return` of such an address.
pub fn returned_locals(text: &str, program: &Program, function: &Function) -> Option<Diagnostic> {
    let mut latest: IndexVec<LocalId, Option<Assignment>> = index_vec![None; function.locals.len()];
    let mut latest_label = 0;
    for (position, quad) in function.body.iter().enumerate() {
        let target = |pointer: Operand| match pointer {
            Operand::LocalAddress(local) => Some(local),
            _ => {
                latest[pointer.local()?]
                    .filter(|it| it.is_always_local || it.position >= latest_label)?
                    .target
            }
        };
        let target: Option<LocalId> = match quad.op {
            Op::Copy { to, from } | Op::Binary { to, left: from, .. }
                if function.locals[to].ty.is_pointer() =>
            {
                // The arms of `?:` go into one temporary, and either may be the result.
                let other_arm: Option<LocalId> =
                    latest[to].filter(|_| function.locals[to].name.is_empty()).and_then(|it| it.target);
                target(from).or(other_arm)
            }
            Op::Return(Some(result)) if let Some(local) = target(result) => {
                let name: String = quoted(program.name(function.locals[local].name));
                let warning = Diagnostic::warning(
                    find_name(text, quad.at, "return"),
                    format!("the address of the local {name} is returned"),
                );
                return Some(
                    warning
                        .label("the variable ends with the call")
                        .help("make it a global, or let the caller pass a pointer"),
                );
            }
            Op::Label(_) => {
                latest_label = position;
                None
            }
            _ => None,
        };
        if let Some(to) = quad.op.target() {
            let was_local: bool =
                latest[to].map_or(to.index() >= function.parameters, |it| it.is_always_local);
            let is_always_local = target.is_some() && (was_local || function.locals[to].name.is_empty());
            latest[to] = Some(Assignment { target, position, is_always_local });
        }
    }
    None
}
