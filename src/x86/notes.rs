//! Watches the instructions of a function, and notes for a debugger where its lines and scopes begin.

use index_vec::IndexSlice;
use rustc_hash::FxHashSet;

use super::instruction::Mnemonic::*;
use super::instruction::{Arg, Instruction, Note, Reg, Sink};
use crate::tac::text::{self, Origins};
use crate::tac::{Function, FunctionId, LocalId};

/// What `-g` needs to know of the source.
pub struct Debugging<'a> {
    /// The file and the line of each byte.
    pub origins: Origins<'a>,
    /// Where the compiler ran.
    pub folder: &'a str,
}

/// DWARF numbers the first eight registers in an order of its own.
pub fn dwarf_number(reg: Reg) -> u8 {
    [0, 2, 1, 3, 7, 6, 4, 5].get(usize::from(reg.0)).copied().unwrap_or(reg.0)
}

/// Passes everything on to `sink`, with notes in between.
pub struct Annotator<'a> {
    sink: &'a mut dyn Sink,
    debugging: &'a Debugging<'a>,
    /// The place of the function's name in the source.
    start: u32,
    /// The positions of the quads before which a scope begins or ends, and that of the next quad.
    boundaries: FxHashSet<usize>,
    position: usize,
    /// The byte of the source that the next instruction comes from, if that is new.
    pending: Option<u32>,
    /// The line of the latest note, once the prologue is over.
    line: Option<text::Origin>,
}

impl<'a> Annotator<'a> {
    pub fn new(sink: &'a mut dyn Sink, debugging: &'a Debugging<'a>, function: &Function) -> Annotator<'a> {
        Annotator {
            sink,
            debugging,
            start: function.at,
            boundaries: function
                .scopes
                .iter()
                .flat_map(|scope| [scope.quads.start, scope.quads.end])
                .collect(),
            position: 0,
            pending: None,
            line: None,
        }
    }
}

impl Sink for Annotator<'_> {
    fn emit(&mut self, instruction: Instruction) {
        if let (Origin, Arg::Immediate(at)) = (instruction.mnemonic, instruction.target) {
            self.pending = Some(at as u32);
            return;
        }
        if !matches!(instruction.mnemonic, Place | Align)
            && let Some(at) = self.pending.take()
        {
            let line = self.debugging.origins.of(at);
            if self.line.replace(line) != Some(line) {
                self.sink.note(Note::Line(line));
            }
        }
        self.sink.emit(instruction);
    }

    fn begin(&mut self, function: FunctionId, frame: Option<&IndexSlice<LocalId, [i32]>>) {
        self.sink.begin(function, frame);
        // gdb takes a function's second line for the end of its prologue, even if both are the same.
        self.sink.note(Note::Line(self.debugging.origins.of(self.start)));
    }

    fn next_quad(&mut self, at: u32) {
        if self.boundaries.contains(&self.position) {
            self.sink.note(Note::Boundary(self.position as u32));
        }
        self.position += 1;
        self.pending = Some(at);
        self.sink.next_quad(at);
    }
}
