//! Locals that nothing reads, for `-Wall`.

use index_vec::{IndexVec, index_vec};

use super::accesses::Declared;
use crate::source::{Diagnostic, MAX_ERRORS, quoted};
use crate::tac::{Function, LocalId, Op, Operand};

/// A warning for each of these `locals` that no quad reads.
pub fn variables(text: &str, function: &Function, locals: &[Declared]) -> Vec<Diagnostic> {
    if locals.is_empty() {
        return Vec::new();
    }
    let mut is_read: IndexVec<LocalId, bool> = index_vec![false; function.locals.len()];
    for quad in &function.body {
        // Storing into an array does not use it. Its address is the first operand.
        let mut skips = matches!(quad.op, Op::Store { address, .. } if address.base.local().is_none());
        quad.op.each_operand(|operand| {
            if let (Operand::LocalAddress(local), false) = (operand.address(), std::mem::take(&mut skips)) {
                is_read[local] = true;
            }
        });
    }
    let warning = |unused: &Declared| {
        Diagnostic::warning(unused.name, format!("the variable {} is unused", quoted(unused.name.of(text))))
            .label("nothing reads it")
    };
    locals.iter().filter(|it| !is_read[it.local]).take(MAX_ERRORS + 1).map(warning).collect()
}
