//! Locals that are read before they have a value, and locals that nothing reads.
//!
//! Finding unset reads takes two steps. One pass over the quads carries the set of locals that may be unset,
//! a bit for each: a declaration adds one, an assignment removes it, and at a label the sets of all ways
//! there are joined. That clears nearly every function. Only a read that it suspects goes to `paths`, which
//! asks whether the program's tests really let control get there.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use super::accesses::{Accesses, Declared, LocalAccess, find_name};
use super::paths::{Paths, Suspect};
use crate::source::{Diagnostic, MAX_ERRORS, quoted};
use crate::tac::{Address, Function, Label, LocalId, Op, Operand, Program, Variable};

/// Each pass takes 64 locals. Those beyond this many passes go unchecked, to keep the time linear.
const MAX_PASSES: usize = 64;

/// `locals` are those that begin without a value, in the order of their declarations.
pub fn unset_reads(
    text: &str,
    program: &Program,
    function: &Function,
    locals: &[Declared],
) -> Vec<Diagnostic> {
    let mut warnings: Vec<Diagnostic> = Vec::new();
    if locals.is_empty() {
        return warnings;
    }
    let accesses = Accesses::new(program, function);
    let mut paths: Option<Paths<'_>> = None;
    for group in locals.chunks(64).take(MAX_PASSES) {
        for suspect in suspects(&accesses, group) {
            if warnings.len() > MAX_ERRORS {
                return warnings;
            }
            let paths: &mut Paths<'_> = paths.get_or_insert_with(|| Paths::new(&accesses));
            let Some(read) = paths.unset_read(suspect) else { continue };
            let is_certain = read < suspect.first_set;
            if is_certain || !function.locals[suspect.declared.local].is_array() {
                warnings.push(warning(text, function, suspect.declared, read, is_certain));
            }
        }
    }
    if warnings.is_empty() && locals.iter().any(|declared| function.locals[declared.local].is_array()) {
        warnings.extend(unset_element(text, function, locals));
    }
    warnings
}

/// The locals that some path reads unset if every test can go either way. A jump backwards closes a
/// loop, and can bring no local that was not unset on entering it.
fn suspects(accesses: &Accesses<'_>, group: &[Declared]) -> Vec<Suspect> {
    let function = accesses.function;
    let mut bits: IndexVec<LocalId, u64> = index_vec![0; function.locals.len()];
    for (bit, declared) in group.iter().enumerate() {
        bits[declared.local] = 1 << bit;
    }
    let bit_of = |operand: Operand| match operand {
        Operand::Local(local) | Operand::LocalAddress(local) => bits[local],
        _ => 0,
    };
    let unseen = |&declared: &Declared| Suspect { declared, first_read: usize::MAX, first_set: usize::MAX };
    let mut suspects: Vec<Suspect> = group.iter().map(unseen).collect();
    let mut at_label: IndexVec<Label, u64> = index_vec![0; function.labels];
    let (mut unset, mut declared): (u64, usize) = (0, 0);
    for (position, quad) in function.body.iter().enumerate().skip(group[0].position) {
        while group.get(declared).is_some_and(|next| next.position == position) {
            unset |= 1 << declared;
            declared += 1;
        }
        // Most quads are arithmetic on other locals.
        if let Op::Binary { to, left, right, .. } = quad.op
            && (bits[to] | bit_of(left) | bit_of(right)) & unset == 0
            && !accesses.has_aliases()
        {
            continue;
        }
        if unset != 0 {
            accesses.each(&quad.op, |local, access| {
                let bit: u64 = bits[local];
                if unset & bit == 0 {
                    return;
                }
                let suspect: &mut Suspect = &mut suspects[bit.trailing_zeros() as usize];
                if access == LocalAccess::Set {
                    unset &= !bit;
                    suspect.first_set = suspect.first_set.min(position + 1);
                } else if suspect.first_set > position || !function.locals[local].is_array() {
                    // An array counts as set once any earlier quad, on any path, has stored into it.
                    suspect.first_read = suspect.first_read.min(position);
                }
            });
        }
        match quad.op {
            Op::Label(label) => unset |= at_label[label],
            Op::If { then, .. } => at_label[then] |= unset,
            Op::Goto(label) => at_label[label] |= std::mem::take(&mut unset),
            Op::Return(_) | Op::Fault(_) => unset = 0,
            _ => {}
        }
    }
    suspects.retain(|suspect| suspect.first_read != usize::MAX);
    suspects
}

fn warning(text: &str, function: &Function, declared: Declared, read: usize, is_certain: bool) -> Diagnostic {
    let name: &str = declared.name.of(text);
    let variable: &Variable = &function.locals[declared.local];
    let verb = if is_certain { "is" } else { "may be" };
    let help: &str = if variable.is_array() {
        "a local array does not start at zero; assign its elements first"
    } else if variable.ty.is_pointer() {
        "a pointer needs a variable to point to; assign it an address such as `&n` first"
    } else if is_certain {
        "a local does not start at zero; assign it a value first"
    } else {
        "it is set only on some of the ways to here; assign it a value on all of them"
    };
    let place = find_name(text, function.body[read].at, name);
    Diagnostic::warning(place, format!("{} {verb} read before it is set", quoted(name)))
        .related(declared.name, "it has no value here")
        .help(help)
}

/// Finds a read at a constant index that is never written, in an array written only at constant indices.
fn unset_element(text: &str, function: &Function, locals: &[Declared]) -> Option<Diagnostic> {
    // With no offset, the entry stands for any element.
    let mut written: FxHashSet<(LocalId, Option<i32>)> = FxHashSet::default();
    for quad in &function.body {
        let mut element: Option<i32> = None;
        match quad.op {
            Op::Load { address: Address { base: Operand::LocalAddress(_), .. }, .. } => continue,
            Op::Store { address, value, .. } if !matches!(value, Operand::LocalAddress(_)) => {
                element = address.offset.constant();
            }
            _ => {}
        }
        quad.op.each_operand(|operand| {
            if let Operand::LocalAddress(local) = *operand {
                written.insert((local, element));
            }
        });
    }
    for quad in &function.body {
        let Op::Load { address, .. } = quad.op else { continue };
        let Address { base: Operand::LocalAddress(local), offset: Operand::Constant(offset) } = address
        else {
            continue;
        };
        let array: &Variable = &function.locals[local];
        let is_inside = array.is_array() && offset >= 0 && (offset as u64) < array.bytes();
        if !is_inside || written.contains(&(local, None)) || written.contains(&(local, Some(offset))) {
            continue;
        }
        let Ok(at) = locals.binary_search_by_key(&local, |declared| declared.local) else { continue };
        let name: &str = locals[at].name.of(text);
        let index: i32 = offset / array.ty.width().bytes() as i32;
        let message = format!("element {index} of {} is read, but never set", quoted(name));
        return Some(Diagnostic::warning(find_name(text, quad.at, name), message));
    }
    None
}

/// For `-Wall`: a warning for each of these `locals` that no quad reads.
pub fn unused(text: &str, function: &Function, locals: &[Declared]) -> Vec<Diagnostic> {
    if locals.is_empty() {
        return Vec::new();
    }
    let mut is_read: IndexVec<LocalId, bool> = index_vec![false; function.locals.len()];
    for quad in &function.body {
        // Storing into an array does not use it. Its address is the first operand.
        let mut skips = matches!(quad.op, Op::Store { address, .. } if address.base.local().is_none());
        quad.op.each_operand(|operand| {
            if !skips && let Operand::LocalAddress(local) = operand.address() {
                is_read[local] = true;
            }
            skips = false;
        });
    }
    let warning = |unused: &Declared| {
        Diagnostic::warning(unused.name, format!("the variable {} is unused", quoted(unused.name.of(text))))
            .label("nothing reads it")
    };
    locals.iter().filter(|declared| !is_read[declared.local]).take(MAX_ERRORS + 1).map(warning).collect()
}
