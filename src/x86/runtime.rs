//! Reads runtime.s, so that the listing and the executable have the same run-time library.

use index_vec::IndexVec;

use super::instruction::{Instruction, Label, Mnemonic, Symbol};
use super::syntax;
use crate::tac::FunctionId;

pub const SOURCE: &str = include_str!("runtime.s");

#[derive(Clone, Copy)]
pub enum Definition {
    Code,
    Text(&'static str),
    /// This far into the library's zeroed memory, which the program's globals follow.
    Zeroed(usize),
}

#[derive(Default)]
pub struct Runtime {
    pub instructions: Vec<Instruction>,
    pub names: IndexVec<Label, (&'static str, Definition)>,
    pub zeroed_bytes: usize,
}

impl Runtime {
    pub fn new(main: FunctionId) -> Runtime {
        let mut runtime: Runtime = Runtime::default();
        for line in SOURCE.lines().filter_map(|line| line.split('#').next()).map(str::trim_end) {
            if line.starts_with(' ') && !line.trim_start().starts_with('.') {
                let symbol = |name: &'static str| {
                    if name == "fn.main" {
                        Symbol::Function(main)
                    } else {
                        Symbol::Runtime(runtime.label(name))
                    }
                };
                let instruction: Option<Instruction> = syntax::read(line.trim_start(), symbol);
                runtime
                    .instructions
                    .push(instruction.expect("runtime.s uses only the forms that `syntax` reads"));
            } else if let Some((name, rest)) = line.split_once(':') {
                runtime.define(name, rest.trim_start());
            }
        }
        runtime
    }

    pub fn label(&mut self, name: &'static str) -> Label {
        self.names
            .position(|known| known.0 == name)
            .unwrap_or_else(|| self.names.push((name, Definition::Code)))
    }

    fn define(&mut self, name: &'static str, directive: &'static str) {
        let label: Label = self.label(name);
        match directive.split_once(' ') {
            None => self.instructions.push(Mnemonic::Place.on(label)),
            Some((".asciz", text)) => self.names[label].1 = Definition::Text(text.trim_matches('"')),
            Some((_, size)) => {
                self.names[label].1 = Definition::Zeroed(self.zeroed_bytes);
                self.zeroed_bytes += size.parse::<usize>().expect("the only other directive is `.zero`");
            }
        }
    }
}
