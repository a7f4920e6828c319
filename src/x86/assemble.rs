//! Turns the instructions of a function into bytes, with the shortest form of each jump.

use index_vec::IndexVec;

use super::encode::{Code, Relocation};
use super::instruction::{ALIGNMENT, Arg, Condition, Instruction, Label, Mnemonic, Note, Notes, Sink};

/// Lengthening one jump can push another out of range. After this many rounds all become long,
/// which keeps the time linear.
const MAX_ROUNDS: usize = 24;

/// Instructions that do nothing, by length. The longest is repeated as needed.
const NOPS: [&[u8]; 9] = [
    b"",
    b"\x90",
    b"\x66\x90",
    b"\x0f\x1f\x00",
    b"\x0f\x1f\x40\x00",
    b"\x0f\x1f\x44\x00\x00",
    b"\x66\x0f\x1f\x44\x00\x00",
    b"\x0f\x1f\x80\x00\x00\x00\x00",
    b"\x0f\x1f\x84\x00\x00\x00\x00\x00",
];

/// An item whose address or length is not known until the function is complete.
#[derive(Clone, Copy)]
enum Fragment {
    Label(Label),
    Jump { condition: Option<Condition>, to: Label, is_long: bool },
    Align,
    Note(Note),
}

impl Fragment {
    fn length(self, address: usize) -> usize {
        match self {
            Fragment::Label(_) | Fragment::Note(_) => 0,
            Fragment::Jump { is_long: false, .. } => 2,
            Fragment::Jump { condition, .. } => 5 + usize::from(condition.is_some()),
            Fragment::Align => address.next_multiple_of(ALIGNMENT) - address,
        }
    }
}

/// Collects a function, and then appends it to `output`.
#[derive(Default)]
pub struct Assembler {
    /// It must be placed at a multiple of `ALIGNMENT`.
    pub output: Code,
    /// After `finish`, the place of each label in `output`.
    pub labels: IndexVec<Label, usize>,
    /// After `finish`, what was noted for a debugger.
    pub notes: Notes,
    /// The function's other instructions, whose lengths are known.
    fixed: Code,
    /// Each with its position in `fixed`.
    fragments: Vec<(usize, Fragment)>,
}

impl Sink for Assembler {
    #[inline(always)]
    fn emit(&mut self, instruction: Instruction) {
        let fragment = match (instruction.mnemonic, instruction.target) {
            (Mnemonic::Place, Arg::Label(label)) => Fragment::Label(label),
            (Mnemonic::Jmp, Arg::Label(to)) => Fragment::Jump { condition: None, to, is_long: false },
            (Mnemonic::JumpIf(condition), Arg::Label(to)) => {
                Fragment::Jump { condition: Some(condition), to, is_long: false }
            }
            (Mnemonic::Align, _) => Fragment::Align,
            _ => {
                self.fixed.encode(instruction);
                return;
            }
        };
        self.fragments.push((self.fixed.bytes.len(), fragment));
    }

    fn note(&mut self, note: Note) {
        self.fragments.push((self.fixed.bytes.len(), Fragment::Note(note)));
    }
}

impl Assembler {
    /// Pads the output, so that the next function starts at a multiple of `ALIGNMENT`.
    pub fn align(&mut self) {
        let length: usize = Fragment::Align.length(self.output.bytes.len());
        pad(&mut self.output.bytes, length);
    }

    /// Sizes the jumps of the function collected so far, and appends its bytes to `output`.
    pub fn finish(&mut self) {
        let mut round = 0;
        while self.lengthen_jumps(round >= MAX_ROUNDS) {
            round += 1;
        }
        // An empty fragment at the end makes the loop copy the bytes after the last real one.
        self.fragments.push((self.fixed.bytes.len(), Fragment::Label(Label::new(0))));
        let out: &mut Code = &mut self.output;
        let start = out.bytes.len();
        let (mut copied, mut relocations): (usize, &[Relocation]) = (0, &self.fixed.relocations);
        for &(at, fragment) in &self.fragments {
            while let [relocation, later @ ..] = relocations
                && (relocation.at as usize) < at
            {
                out.relocations.push(Relocation {
                    at: relocation.at + (out.bytes.len() - copied) as u32,
                    ..*relocation
                });
                relocations = later;
            }
            out.bytes.extend_from_slice(&self.fixed.bytes[copied..at]);
            copied = at;
            let length: usize = fragment.length(out.bytes.len());
            match fragment {
                Fragment::Label(_) => {}
                Fragment::Jump { condition, to, is_long } => {
                    let distance = self.labels[to] as i32 - (out.bytes.len() + length) as i32;
                    jump(&mut out.bytes, condition, distance, is_long);
                }
                Fragment::Align => pad(&mut out.bytes, length),
                Fragment::Note(note) => self.notes.push(((out.bytes.len() - start) as u32, note)),
            }
        }
        self.fragments.clear();
        self.fixed.bytes.clear();
        self.fixed.relocations.clear();
    }

    /// Places the labels, lengthens each short jump that does not reach, and tells if there was one.
    fn lengthen_jumps(&mut self, lengthen_all: bool) -> bool {
        let mut shift = self.output.bytes.len();
        for &(at, fragment) in &self.fragments {
            if let Fragment::Label(label) = fragment {
                self.labels.resize(self.labels.len().max(label.index() + 1), 0);
                self.labels[label] = at + shift;
            }
            shift += fragment.length(at + shift);
        }
        let mut shift = self.output.bytes.len();
        let mut changed = false;
        for (at, fragment) in &mut self.fragments {
            shift += fragment.length(*at + shift);
            if let Fragment::Jump { to, is_long: is_long @ false, .. } = fragment {
                *is_long =
                    lengthen_all || i8::try_from(self.labels[*to] as i64 - (*at + shift) as i64).is_err();
                changed |= *is_long;
            }
        }
        changed
    }
}

fn jump(bytes: &mut Vec<u8>, condition: Option<Condition>, distance: i32, is_long: bool) {
    let [a, b, c, d] = distance.to_le_bytes();
    match (condition, is_long) {
        (None, false) => bytes.extend([0xeb, a]),
        (None, true) => bytes.extend([0xe9, a, b, c, d]),
        (Some(condition), false) => bytes.extend([0x70 + condition.0, a]),
        (Some(condition), true) => bytes.extend([0x0f, 0x80 + condition.0, a, b, c, d]),
    }
}

fn pad(bytes: &mut Vec<u8>, mut length: usize) {
    while length > 0 {
        let nop: &[u8] = NOPS[length.min(NOPS.len() - 1)];
        bytes.extend_from_slice(nop);
        length -= nop.len();
    }
}
