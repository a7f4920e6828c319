//! Watches the instructions of a function, and notes how to find its caller's frame and registers from each.
//! A debugger needs that for a backtrace, and so does a C++ exception that passes through.

use index_vec::IndexSlice;

use super::instruction::Mnemonic::*;
use super::instruction::{Arg, BP, Instruction, Note, SP, Sink};
use crate::tac::{FunctionId, LocalId};

/// Passes everything on to `sink`, with notes in between.
pub struct FrameWatcher<'a> {
    sink: &'a mut dyn Sink,
    has_frame_pointer: bool,
    /// How far `%rsp` is below its value before the call: at this instruction, and after the prologue.
    depth: i32,
    body_depth: i32,
}

impl<'a> FrameWatcher<'a> {
    pub fn new(sink: &'a mut dyn Sink) -> FrameWatcher<'a> {
        FrameWatcher { sink, has_frame_pointer: false, depth: 8, body_depth: 8 }
    }

    fn move_stack(&mut self, depth: i32) {
        if depth != self.depth {
            self.depth = depth;
            self.body_depth = self.body_depth.max(depth);
            self.sink.note(Note::Frame(SP, depth));
        }
    }

    /// Notes how an instruction changes the way to find the caller's frame.
    fn follow_frame(&mut self, Instruction { mnemonic, source, target, .. }: Instruction) {
        match (mnemonic, source, target) {
            (Mov, Arg::Reg(SP), Arg::Reg(BP)) | (Ret, ..) if self.has_frame_pointer => {
                self.sink.note(Note::Frame(BP, 16));
            }
            (Leave, ..) => self.sink.note(Note::Frame(SP, 8)),
            _ if self.has_frame_pointer && self.depth > 8 => {}
            (Push, _, Arg::Reg(reg)) => {
                self.move_stack(self.depth + 8);
                self.sink.note(Note::Saved(reg, self.depth));
            }
            (Pop, ..) => self.move_stack(self.depth - 8),
            (Sub, Arg::Immediate(bytes), Arg::Reg(SP)) => self.move_stack(self.depth + bytes),
            (Add, Arg::Immediate(bytes), Arg::Reg(SP)) => self.move_stack(self.depth - bytes),
            // What follows a return or a tail call is more of the body.
            (Ret, ..) | (Jmp, _, Arg::Symbol(_)) => self.move_stack(self.body_depth),
            _ => {}
        }
    }
}

impl Sink for FrameWatcher<'_> {
    fn emit(&mut self, instruction: Instruction) {
        self.sink.emit(instruction);
        self.follow_frame(instruction);
    }

    fn begin(&mut self, function: FunctionId, frame: Option<&IndexSlice<LocalId, [i32]>>) {
        self.has_frame_pointer = frame.is_some();
        self.sink.begin(function, frame);
    }

    fn next_quad(&mut self, at: u32) {
        self.sink.next_quad(at);
    }

    fn note(&mut self, note: Note) {
        self.sink.note(note);
    }
}
