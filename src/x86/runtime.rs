//! Reads runtime.s and hosted.s, so that assembly text and machine code have the same library.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::instruction::{Instruction, Label, Mnemonic, Note, Sink, Symbol};
use super::syntax;
use crate::tac::{Builtin, Program};

/// The text of the library that suits a program.
pub fn source(program: &Program) -> &'static str {
    if program.links_with_c { include_str!("hosted.s") } else { include_str!("runtime.s") }
}

/// What a name in the library stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LabelKind {
    /// The C library has it.
    External,
    Code,
    Text,
    /// This far into the library's zeroed memory, which the program's globals follow.
    Zeroed(usize),
}

/// The run-time library, as read from its assembly text.
#[derive(Default)]
pub struct Runtime {
    instructions: Vec<Instruction>,
    /// Each with the number of instructions before it.
    notes: Vec<(usize, Note)>,
    pub names: IndexVec<Label, (&'static str, LabelKind)>,
    /// The labels of the strings, in the order of the text.
    pub texts: Vec<(Label, &'static str)>,
    pub zeroed_bytes: usize,
    labels: FxHashMap<&'static str, Label>,
}

impl Runtime {
    pub fn new(program: &Program) -> Runtime {
        let mut runtime = Runtime::default();
        for line in source(program).lines().filter_map(|line| line.split('#').next()).map(str::trim_ascii_end)
        {
            if line.starts_with(' ') && !line.trim_ascii_start().starts_with('.') {
                let symbol = |name: &'static str| match program.main {
                    Some(main) if name == "fn.main" => Symbol::Function(main),
                    _ => Symbol::Runtime(runtime.label(name)),
                };
                let instruction: Option<Instruction> = syntax::read(line.trim_ascii_start(), symbol);
                runtime
                    .instructions
                    .push(instruction.expect("the library uses only the forms that `syntax` reads"));
            } else if let Some((name, rest)) = line.split_once(':') {
                runtime.define(name, rest.trim_ascii_start());
            } else if let Some(note) = syntax::read_note(line) {
                runtime.notes.push((runtime.instructions.len(), note));
            }
        }
        runtime
    }

    /// Sends all the code to `sink`, as if it were one function.
    pub fn emit(&self, sink: &mut impl Sink) {
        let mut notes = self.notes.iter().peekable();
        for (position, &instruction) in self.instructions.iter().enumerate() {
            while let Some(&(_, note)) = notes.next_if(|(before, _)| *before == position) {
                sink.note(note);
            }
            sink.emit(instruction);
        }
    }

    /// The label for a name. A new one is external until the library defines it.
    pub fn label(&mut self, name: &'static str) -> Label {
        *self.labels.entry(name).or_insert_with(|| self.names.push((name, LabelKind::External)))
    }

    /// The label of each of `Builtin::ALL`.
    pub fn builtins(&self) -> [Label; 6] {
        Builtin::ALL.map(|builtin| {
            let found = self.names.position(|known| known.0.strip_prefix("rt.") == Some(builtin.name()));
            found.expect("each library has every builtin")
        })
    }

    fn define(&mut self, name: &'static str, directive: &'static str) {
        let label = self.label(name);
        self.names[label].1 = match directive.split_once(' ') {
            None => {
                self.instructions.push(Mnemonic::Place.on(label));
                LabelKind::Code
            }
            Some((".asciz", text)) => {
                self.texts.push((label, text.trim_matches('"')));
                LabelKind::Text
            }
            Some((_, size)) => {
                let start: usize = self.zeroed_bytes;
                self.zeroed_bytes += size.parse::<usize>().expect("the only other directive is `.zero`");
                LabelKind::Zeroed(start)
            }
        };
    }
}
