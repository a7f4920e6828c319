//! The line table and the frame table. Each is a small program, which a debugger runs to learn what
//! holds at an address. For assembly text the assembler writes them.

use super::contents::{Contents, Fixup, SectionKind};
use crate::x86::instruction::{Note, SP, Symbol};
use crate::x86::notes::{Debugging, dwarf_number};
use crate::x86::unit::Unit;

const COPY: u8 = 1;
const ADVANCE_PC: u8 = 2;
const ADVANCE_LINE: u8 = 3;
const END_SEQUENCE: [u8; 3] = [0, 1, 1];
const SET_ADDRESS: [u8; 3] = [0, 9, 2];

const ADVANCE_LOC4: u8 = 0x04;
const DEF_CFA: u8 = 0x0c;
/// With a register in its low bits.
const OFFSET: u8 = 0x80;
const RETURN_ADDRESS: u8 = 16;

/// The contents of `.debug_line`.
pub fn lines(debugging: &Debugging<'_>, unit: &Unit) -> Contents {
    let mut table = Contents::default();
    table.with_length(|table| {
        table.put(&4u16.to_le_bytes());
        table.with_length(|header| {
            // gcc's parameters of the special opcodes, and how many operands each standard one has.
            header.put(&[1, 1, 1, -5i8 as u8, 14, 13]);
            header.put(&[0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 1]);
            // No folders, and one file of unknown time and size.
            header.put(&[0]);
            header.string(debugging.file);
            header.put(&[0, 0, 0, 0]);
        });
        for (id, notes) in &unit.notes {
            table.put(&SET_ADDRESS);
            table.fixup(Fixup::Address(Symbol::Function(*id)));
            let (mut address, mut line): (u32, u32) = (0, 1);
            for &(next_address, note) in notes {
                let Note::Line(next_line) = note else { continue };
                table.put(&[ADVANCE_PC]);
                table.number((next_address - address).into());
                table.put(&[ADVANCE_LINE]);
                table.number(i64::from(next_line) - i64::from(line));
                table.put(&[COPY]);
                (address, line) = (next_address, next_line);
            }
            table.put(&[ADVANCE_PC]);
            table.number(unit.functions[*id].len() as i64 - i64::from(address));
            table.put(&END_SEQUENCE);
        }
    });
    table
}

/// The contents of `.debug_frame`.
pub fn frames(unit: &Unit) -> Contents {
    let pad = |table: &mut Contents| table.bytes.resize(table.bytes.len().next_multiple_of(8), 0);
    let mut table = Contents::default();
    // The common entry: version 1, offsets in units of -8, and the state just after a call.
    table.with_length(|entry| {
        entry.put(&u32::MAX.to_le_bytes());
        entry.put(&[1, 0, 1]);
        entry.number(-8);
        entry.put(&[RETURN_ADDRESS, DEF_CFA, dwarf_number(SP), 8, OFFSET | RETURN_ADDRESS, 1]);
        pad(entry);
    });
    for (id, notes) in &unit.notes {
        table.with_length(|entry| {
            entry.fixup(Fixup::Start(SectionKind::Frames));
            entry.fixup(Fixup::Address(Symbol::Function(*id)));
            entry.put(&(unit.functions[*id].len() as u64).to_le_bytes());
            let mut address: u32 = 0;
            for &(next, note) in notes {
                let (opcode, operand): (&[u8], i32) = match note {
                    Note::Line(_) | Note::Boundary(_) => continue,
                    Note::Frame(reg, distance) => (&[DEF_CFA, dwarf_number(reg)], distance),
                    Note::Saved(reg, distance) => (&[OFFSET | dwarf_number(reg)], distance / 8),
                };
                entry.put(&[ADVANCE_LOC4]);
                entry.put(&(next - address).to_le_bytes());
                entry.put(opcode);
                entry.number(operand.into());
                address = next;
            }
            pad(entry);
        });
    }
    table
}
