//! Distinct names for everything in a program.
//!
//! A name that is taken, that is a keyword of TAC or that looks like a temporary gets a suffix, as in
//! `x.1`. No source language has a dot in a name.

use index_vec::{IndexSlice, IndexVec};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::tac::{Callee, Function, FunctionId, GlobalId, LocalId, Op, Program, Variable};

pub(super) const KEYWORDS: [&str; 15] = [
    "call", "char", "end", "fault", "function", "global", "goto", "if", "ifFalse", "int", "local", "param",
    "return", "temp", "void",
];

pub struct Names<'a> {
    pub program: &'a Program,
    pub globals: IndexVec<GlobalId, String>,
    pub functions: IndexVec<FunctionId, String>,
    taken_by_globals: Taken<'a>,
}

/// For each name, how often it has been given out.
type Taken<'a> = FxHashMap<&'a str, usize>;

impl<'a> Names<'a> {
    pub fn new(program: &'a Program) -> Names<'a> {
        let mut builtins: FxHashSet<&str> = FxHashSet::default();
        for quad in program.functions.iter().flat_map(|function| &function.body) {
            if let Op::Call(call) = &quad.op
                && let Callee::Builtin(builtin) = call.callee
            {
                builtins.insert(builtin.name());
            }
        }
        let mut taken: Taken<'a> = builtins.into_iter().map(|name| (name, 1)).collect();
        let function_name = |function: &Function| {
            if function.body.is_empty() {
                program.name(function.name).to_owned()
            } else {
                unique_name(&mut taken, None, program.name(function.name))
            }
        };
        let functions: IndexVec<FunctionId, String> = program.functions.iter().map(function_name).collect();
        let mut taken = Taken::default();
        let globals = program
            .globals
            .iter()
            .map(|global| unique_name(&mut taken, None, program.name(global.variable.name)))
            .collect();
        Names { program, globals, functions, taken_by_globals: taken }
    }

    /// Names for the locals of one function. Temporaries are `t1`, `t2` and so on.
    pub fn locals(&self, locals: &IndexSlice<LocalId, [Variable]>) -> IndexVec<LocalId, String> {
        let mut taken = Taken::default();
        let mut kept: FxHashSet<&str> = FxHashSet::default();
        if self.program.has_named_temporaries {
            let written = locals.iter().map(|local| self.program.name(local.name));
            kept.extend(
                written.filter(|name| is_temporary(name) && !self.taken_by_globals.contains_key(name)),
            );
            taken.extend(kept.iter().map(|&name| (name, 0)));
        }
        let mut temporaries =
            (1_u32..).map(|number| format!("t{number}")).filter(|name| !kept.contains(name.as_str()));
        let name = |local: &Variable| -> String {
            if local.name.is_empty() {
                return temporaries.next().unwrap_or_default();
            }
            unique_name(&mut taken, Some(&self.taken_by_globals), self.program.name(local.name))
        };
        locals.iter().map(name).collect()
    }

    pub fn callee(&self, callee: Callee) -> &str {
        match callee {
            Callee::Function(id) => &self.functions[id],
            Callee::Builtin(builtin) => builtin.name(),
        }
    }
}

/// Whether a name is like `t1`.
pub(super) fn is_temporary(name: &str) -> bool {
    name.strip_prefix('t')
        .is_some_and(|rest| !rest.is_empty() && rest.bytes().all(|byte| byte.is_ascii_digit()))
}

/// `name`, with a suffix if it is taken here or in `outer`, or is reserved.
fn unique_name<'a>(taken: &mut Taken<'a>, outer: Option<&Taken<'a>>, name: &'a str) -> String {
    // A name that was read from TAC text may have a suffix already.
    let stem = name.split('.').next().unwrap_or(name);
    let before = || {
        outer
            .and_then(|outer| outer.get(stem).copied())
            .unwrap_or((is_temporary(stem) || KEYWORDS.contains(&stem)).into())
    };
    let uses: &mut usize = taken.entry(stem).or_insert_with(before);
    *uses += 1;
    if *uses == 1 { stem.to_owned() } else { format!("{stem}.{}", *uses - 1) }
}

#[cfg(test)]
mod tests {
    use super::{Taken, unique_name};

    #[test]
    fn a_name_that_is_taken_or_reserved_gets_a_suffix() {
        let mut taken = Taken::default();
        let names = ["x", "x", "x.1", "goto", "t1", "t"].map(|name| unique_name(&mut taken, None, name));
        assert_eq!(names, ["x", "x.1", "x.2", "goto.1", "t1.1", "t"]);
    }
}
