//! The frame table: for each function a small program, which tells at any address where the caller's frame
//! and its saved registers are. For assembly text the assembler writes it.
//!
//! It has two forms. `.debug_frame` is DWARF's. `.eh_frame` is that of the System V ABI, which is loaded with
//! the code so that an exception can use it, and so has distances where the other has addresses.

use super::{Contents, Fixup, SectionKind};
use crate::x86::instruction::{Note, Notes, SP, Symbol};
use crate::x86::notes::dwarf_number;
use crate::x86::unit::Unit;

const ADVANCE_LOC4: u8 = 0x04;
const DEF_CFA: u8 = 0x0c;
/// With a register in its low bits.
const OFFSET: u8 = 0x80;
const RETURN_ADDRESS: u8 = 16;
/// An address is written as its distance from there, in four bytes with a sign.
const RELATIVE_SIGNED_4: u8 = 0x1b;

/// The contents of `.debug_frame`.
pub fn for_debugger(unit: &Unit) -> Contents {
    let mut table = Contents::default();
    table.common_entry(u32::MAX, "", &[]);
    for (id, notes) in &unit.notes {
        table.with_length(|entry| {
            entry.fixup(Fixup::Start(SectionKind::Frames));
            entry.fixup(Fixup::Address(Symbol::Function(*id)));
            entry.put(&(unit.functions[*id].len() as u64).to_le_bytes());
            entry.frame_program(notes);
        });
    }
    table
}

/// The contents of `.eh_frame`.
pub struct UnwindTable {
    pub bytes: Vec<u8>,
    /// Each position in `bytes` that waits for the distance to some code, and that code's place in the unit.
    pub starts: Vec<(usize, usize)>,
}

/// It covers the library and every function, even one that has no frame and so no notes.
pub fn unwind_table(unit: &Unit) -> UnwindTable {
    let (mut table, mut starts) = (Contents::default(), Vec::new());
    // `z` says that each entry has extra data after its length, and `R` that here this is the form of addresses.
    table.common_entry(0, "zR", &[1, RELATIVE_SIGNED_4]);
    let functions = unit.notes.iter().map(|(id, notes)| (&unit.functions[*id], notes));
    for (code, notes) in std::iter::once((&unit.library.0, &unit.library.1)).chain(functions) {
        table.with_length(|entry| {
            let back_to_common_entry = entry.bytes.len() as u32;
            entry.put(&back_to_common_entry.to_le_bytes());
            starts.push((entry.bytes.len(), code.start));
            entry.put(&[0; 4]);
            entry.put(&(code.len() as u32).to_le_bytes());
            // No extra data.
            entry.put(&[0]);
            entry.frame_program(notes);
        });
    }
    UnwindTable { bytes: table.bytes, starts }
}

impl Contents {
    /// What all functions share: version 1, offsets in units of -8, and the state just after a call.
    fn common_entry(&mut self, mark: u32, augmentation: &str, extra: &[u8]) {
        self.with_length(|entry| {
            entry.put(&mark.to_le_bytes());
            entry.put(&[1]);
            entry.string(augmentation);
            entry.number(1);
            entry.number(-8);
            entry.put(&[RETURN_ADDRESS]);
            entry.put(extra);
            entry.put(&[DEF_CFA, dwarf_number(SP), 8, OFFSET | RETURN_ADDRESS, 1]);
            entry.pad();
        });
    }

    fn frame_program(&mut self, notes: &Notes) {
        let mut address: u32 = 0;
        for &(next, note) in notes {
            let (opcode, operand): (&[u8], i32) = match note {
                Note::Line(_) | Note::Boundary(_) => continue,
                Note::Frame(reg, distance) => (&[DEF_CFA, dwarf_number(reg)], distance),
                Note::Saved(reg, distance) => (&[OFFSET | dwarf_number(reg)], distance / 8),
            };
            self.put(&[ADVANCE_LOC4]);
            self.put(&(next - address).to_le_bytes());
            self.put(opcode);
            self.number(operand.into());
            address = next;
        }
        self.pad();
    }

    /// A zero is an instruction that does nothing.
    fn pad(&mut self) {
        self.bytes.resize(self.bytes.len().next_multiple_of(8), 0);
    }
}
