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

/// What stands between the bytes whose length is already known.
#[derive(Clone, Copy)]
enum Gap {
    Label(Label),
    Jump { condition: Option<Condition>, to: Label, is_long: bool },
    Align,
    Note(Note),
}

impl Gap {
    fn length(self, address: usize) -> usize {
        match self {
            Gap::Label(_) | Gap::Note(_) => 0,
            Gap::Jump { is_long: false, .. } => 2,
            Gap::Jump { condition, .. } => 5 + usize::from(condition.is_some()),
            Gap::Align => address.next_multiple_of(ALIGNMENT) - address,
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
    fixed: Code,
    /// Each with its position in `fixed`.
    gaps: Vec<(usize, Gap)>,
}

impl Sink for Assembler {
    #[inline(always)]
    fn emit(&mut self, instruction: Instruction) {
        let gap = match (instruction.mnemonic, instruction.target) {
            (Mnemonic::Place, Arg::Label(label)) => Gap::Label(label),
            (Mnemonic::Jmp, Arg::Label(to)) => Gap::Jump { condition: None, to, is_long: false },
            (Mnemonic::JumpIf(condition), Arg::Label(to)) => {
                Gap::Jump { condition: Some(condition), to, is_long: false }
            }
            (Mnemonic::Align, _) => Gap::Align,
            _ => {
                self.fixed.encode(instruction);
                return;
            }
        };
        self.gaps.push((self.fixed.bytes.len(), gap));
    }

    fn note(&mut self, note: Note) {
        self.gaps.push((self.fixed.bytes.len(), Gap::Note(note)));
    }
}

impl Assembler {
    /// Its output begins with this many zeros.
    pub fn after(reserved: usize) -> Assembler {
        Assembler {
            output: Code { bytes: vec![0; reserved], relocations: Vec::new() },
            ..Assembler::default()
        }
    }

    /// Pads the output, so that the next function starts at a multiple of `ALIGNMENT`.
    pub fn align(&mut self) {
        let length: usize = Gap::Align.length(self.output.bytes.len());
        pad(&mut self.output.bytes, length);
    }

    pub fn finish(&mut self) {
        let mut round = 0;
        while self.lengthen_jumps(round >= MAX_ROUNDS) {
            round += 1;
        }
        // A last gap of no length brings the bytes after the real ones.
        self.gaps.push((self.fixed.bytes.len(), Gap::Label(Label::new(0))));
        let mut relocations = self.fixed.relocations.drain(..).peekable();
        let out: &mut Code = &mut self.output;
        let start = out.bytes.len();
        let mut copied = 0;
        for (at, gap) in self.gaps.drain(..) {
            while let Some(relocation) = relocations.next_if(|relocation| (relocation.at as usize) < at) {
                out.relocations
                    .push(Relocation { at: relocation.at + (out.bytes.len() - copied) as u32, ..relocation });
            }
            out.bytes.extend_from_slice(&self.fixed.bytes[copied..at]);
            copied = at;
            let length: usize = gap.length(out.bytes.len());
            let Gap::Jump { condition, to, is_long } = gap else {
                if let Gap::Note(note) = gap {
                    self.notes.push(((out.bytes.len() - start) as u32, note));
                }
                pad(&mut out.bytes, length);
                continue;
            };
            let distance = self.labels[to] as i32 - (out.bytes.len() + length) as i32;
            match (condition, is_long) {
                (None, false) => out.bytes.push(0xeb),
                (None, true) => out.bytes.push(0xe9),
                (Some(condition), false) => out.bytes.push(0x70 + condition.0),
                (Some(condition), true) => out.bytes.extend([0x0f, 0x80 + condition.0]),
            }
            out.bytes.extend_from_slice(&distance.to_le_bytes()[..if is_long { 4 } else { 1 }]);
        }
        self.fixed.bytes.clear();
    }

    /// Places the labels, lengthens each short jump that does not reach, and tells if there was one.
    fn lengthen_jumps(&mut self, lengthen_all: bool) -> bool {
        let mut shift = self.output.bytes.len();
        for &(at, gap) in &self.gaps {
            if let Gap::Label(label) = gap {
                self.labels.resize(self.labels.len().max(label.index() + 1), 0);
                self.labels[label] = at + shift;
            }
            shift += gap.length(at + shift);
        }
        let mut shift = self.output.bytes.len();
        let mut changed = false;
        for (at, gap) in &mut self.gaps {
            shift += gap.length(*at + shift);
            if let Gap::Jump { to, is_long: is_long @ false, .. } = gap {
                *is_long =
                    lengthen_all || i8::try_from(self.labels[*to] as i64 - (*at + shift) as i64).is_err();
                changed |= *is_long;
            }
        }
        changed
    }
}

fn pad(bytes: &mut Vec<u8>, mut length: usize) {
    while length > 0 {
        let nop: &[u8] = NOPS[length.min(NOPS.len() - 1)];
        bytes.extend_from_slice(nop);
        length -= nop.len();
    }
}
