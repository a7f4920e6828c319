//! Functions that call themselves on every path.

use index_vec::{IndexVec, index_vec};

use super::accesses::find_name;
use crate::source::{Diagnostic, Span, quoted};
use crate::tac::{Callee, FunctionId, Label, Op, Program};

/// C's functions that never return.
const EXITS: [&str; 4] = ["exit", "_exit", "_Exit", "abort"];

/// A warning if no path through the function returns before it calls itself.
pub fn endless(text: &str, program: &Program, id: FunctionId, name: Span) -> Option<Diagnostic> {
    let function = &program.functions[id];
    // What can be reached without calling the function itself.
    let mut is_target: IndexVec<Label, bool> = index_vec![false; function.labels];
    let mut is_placed: IndexVec<Label, bool> = is_target.clone();
    let mut is_reached = true;
    let mut first_call: Option<u32> = None;
    for (position, quad) in function.body.iter().enumerate() {
        match &quad.op {
            &Op::Label(label) => {
                is_placed[label] = true;
                is_reached |= is_target[label];
            }
            _ if !is_reached => {}
            Op::Return(_) => return None,
            &Op::If { then, .. } => is_target[then] = true,
            // A loop that has no exit is another way to avoid the call.
            &Op::Goto(top)
                if is_placed[top]
                    && matches!(function.body[position + 1].op, Op::Label(end) if !is_target[end]) =>
            {
                return None;
            }
            &Op::Goto(label) => (is_target[label], is_reached) = (true, false),
            Op::Call(call) if call.callee == Callee::Function(id) => {
                first_call.get_or_insert(quad.at);
                is_reached = false;
            }
            Op::Call(call) if matches!(call.callee, Callee::Function(it) if EXITS.contains(&program.name(program.functions[it].name))) =>
            {
                return None;
            }
            other => is_reached = !other.leaves(),
        }
    }
    let warning = Diagnostic::warning(
        name,
        format!("{} always calls itself, and so never returns", quoted(name.of(text))),
    );
    Some(
        warning
            .related(find_name(text, first_call?, name.of(text)), "no path returns before this call")
            .help("add a base case: an `if` that returns without the call"),
    )
}
