//! The names by which C knows a program's functions and globals.

use index_vec::IndexVec;
use rustc_hash::FxHashSet;

use super::runtime::{LabelKind, Runtime};
use crate::tac::{Builtin, Function, FunctionId, GlobalId, Program};

/// The builtins that a student's own library may replace.
const REPLACEABLE: [Builtin; 3] = [Builtin::PrintInt, Builtin::PrintStr, Builtin::ReadInt];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binding {
    /// Only this file sees it.
    Local,
    Global,
    /// It gives way to a definition in another file.
    Weak,
    /// Another file defines it.
    External,
}

pub struct Name {
    pub text: String,
    pub binding: Binding,
}

/// The name and binding of each symbol, for a program that links with C.
pub struct Linkage {
    pub functions: IndexVec<FunctionId, Name>,
    pub globals: IndexVec<GlobalId, Name>,
    /// In the order of `Builtin::ALL`.
    pub builtins: [Name; 6],
}

impl Linkage {
    /// A name that is taken, by the program or by a part of libc that our library uses, gets a
    /// prefix and stays local. So a program may have a `getchar` of its own.
    pub fn new(program: &Program, runtime: &Runtime) -> Linkage {
        let from_libc = runtime.names.iter().filter(|name| name.1 == LabelKind::External);
        let mut taken: FxHashSet<String> = from_libc.map(|name| name.0.to_owned()).collect();
        let mut claim = |prefix: &str, name: &str, binding: Binding| {
            if binding == Binding::External || (binding != Binding::Local && taken.insert(name.to_owned())) {
                Name { text: name.to_owned(), binding }
            } else {
                Name { text: format!("{prefix}.{name}"), binding: Binding::Local }
            }
        };
        let functions = program
            .functions
            .iter()
            .map(|function| claim("fn", program.name(function.name), binding(function)));
        let functions: IndexVec<FunctionId, Name> = functions.collect();
        let globals = program
            .globals
            .iter()
            .map(|global| claim("var", program.name(global.variable.name), Binding::Global));
        let globals: IndexVec<GlobalId, Name> = globals.collect();
        let builtins: [Name; 6] = Builtin::ALL.map(|builtin| {
            let binding = if REPLACEABLE.contains(&builtin) { Binding::Weak } else { Binding::Local };
            claim("rt", builtin.name(), binding)
        });
        Linkage { functions, globals, builtins }
    }
}

fn binding(function: &Function) -> Binding {
    if function.body.is_empty() {
        Binding::External
    } else if function.is_predefined {
        Binding::Weak
    } else {
        Binding::Global
    }
}
