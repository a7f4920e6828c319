//! The run-time library: runtime.s, or hosted.s beside C. build.rs has assembled both, by `library.rs`.

use super::encode::Relocation;
use super::instruction::{Label, Note, Reg, Symbol};
use crate::tac::Program;

/// The text of the library that suits a program.
pub fn source(program: &Program) -> &'static str {
    if program.links_with_c { include_str!("hosted.s") } else { include_str!("runtime.s") }
}

/// The library of an executable, which needs no other.
pub static STANDALONE: Runtime = include!(concat!(env!("OUT_DIR"), "/runtime.s.rs"));
static HOSTED: Runtime = include!(concat!(env!("OUT_DIR"), "/hosted.s.rs"));

/// What a name in the library stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LabelKind {
    /// The C library has it.
    External,
    /// The program's `main`.
    Main,
    /// This far into the library's code.
    Code(usize),
    Text(&'static str),
    /// This far into the library's zeroed memory, which the program's globals follow.
    Zeroed(usize),
}

pub struct Runtime {
    pub code: &'static [u8],
    pub relocations: &'static [Relocation],
    /// By `Label`.
    pub names: &'static [(&'static str, LabelKind)],
    /// What is known of its frames, each with its distance from the start of the code.
    pub notes: &'static [(u32, Note)],
    /// The labels of the strings, in the order of the text.
    pub texts: &'static [u32],
    pub zeroed_bytes: usize,
}

impl Runtime {
    pub fn of(program: &Program) -> &'static Runtime {
        if program.links_with_c { &HOSTED } else { &STANDALONE }
    }

    /// The label of a name that begins with `rt.`, given without that.
    pub fn label(&self, name: &str) -> Option<Label> {
        self.names.iter().position(|(known, _)| known.strip_prefix("rt.") == Some(name)).map(Label::new)
    }
}

/// For the generated text.
const fn relocation(at: u32, label: u32, addend: i32, is_relative: bool) -> Relocation {
    Relocation { at, symbol: Symbol::Runtime(Label::from_raw_unchecked(label)), addend, is_relative }
}
