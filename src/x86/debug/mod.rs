//! What `-g` tells a debugger, in the sections of DWARF 4: lines, frames, functions and variables.

mod entries;
mod frames;

pub use self::entries::{abbreviations, entries};
pub use self::frames::unwind_table;
use super::instruction::{Note, Symbol};
use super::notes::Debugging;
use super::unit::Unit;
use crate::tac::passes::Graphs;
use crate::tac::text::Origin;
use crate::tac::{FunctionId, Program};

pub struct Section {
    pub kind: SectionKind,
    pub contents: Contents,
}

/// Every section, in the order of `SectionKind`. There are none for a file without a function.
pub fn sections(program: &Program, graphs: &Graphs, debugging: &Debugging<'_>, unit: &Unit) -> Vec<Section> {
    let Some(entries) = entries(program, graphs, debugging) else { return Vec::new() };
    let mut sections = vec![
        (SectionKind::Entries, entries),
        (SectionKind::Abbreviations, abbreviations()),
        (SectionKind::Lines, lines(program, debugging, unit)),
    ];
    // An object file has its frames in `.eh_frame`, with or without `-g`.
    if !program.links_with_c {
        sections.push((SectionKind::Frames, frames::for_debugger(unit)));
    }
    sections.into_iter().map(|(kind, contents)| Section { kind, contents }).collect()
}

// The line table is a small program, which a debugger runs to learn the line of an address. For assembly
// text the assembler writes it.

const COPY: u8 = 1;
const ADVANCE_PC: u8 = 2;
const ADVANCE_LINE: u8 = 3;
const SET_FILE: u8 = 4;
const END_SEQUENCE: [u8; 3] = [0, 1, 1];
const SET_ADDRESS: [u8; 3] = [0, 9, 2];

/// The contents of `.debug_line`.
fn lines(program: &Program, debugging: &Debugging<'_>, unit: &Unit) -> Contents {
    let mut table = Contents::default();
    table.with_length(|table| {
        table.put(&4u16.to_le_bytes());
        table.with_length(|header| {
            // gcc's parameters of the special opcodes, and how many operands each standard one has.
            header.put(&[1, 1, 1, -5i8 as u8, 14, 13]);
            header.put(&[0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 1]);
            // No folders, and files of unknown time and size.
            header.put(&[0]);
            for file in &debugging.origins.files {
                header.string(file);
                header.put(&[0, 0, 0]);
            }
            header.put(&[0]);
        });
        for (id, notes) in unit.notes.iter().filter(|(id, _)| !program.functions[*id].is_predefined) {
            table.put(&SET_ADDRESS);
            table.fixup(Fixup::Address(Symbol::Function(*id)));
            let (mut address, mut origin) = (0, Origin { file: 0, line: 1 });
            for &(next_address, note) in notes {
                let Note::Line(next) = note else { continue };
                if next.file != origin.file {
                    table.put(&[SET_FILE]);
                    table.number(i64::from(next.file) + 1);
                }
                table.put(&[ADVANCE_PC]);
                table.number((next_address - address).into());
                table.put(&[ADVANCE_LINE]);
                table.number(i64::from(next.line) - i64::from(origin.line));
                table.put(&[COPY]);
                (address, origin) = (next_address, next);
            }
            table.put(&[ADVANCE_PC]);
            table.number(unit.functions[*id].len() as i64 - i64::from(address));
            table.put(&END_SEQUENCE);
        }
    });
    table
}

#[derive(Clone, Copy)]
pub enum SectionKind {
    Entries,
    Abbreviations,
    Lines,
    Frames,
}

impl SectionKind {
    pub fn name(self) -> &'static str {
        [".debug_info", ".debug_abbrev", ".debug_line", ".debug_frame"][self as usize]
    }
}

/// A value that is filled in once addresses are known.
#[derive(Clone, Copy)]
pub enum Fixup {
    Address(Symbol),
    /// The address after a function's last byte.
    End(FunctionId),
    /// The address of a `Note::Boundary`.
    Boundary(FunctionId, u32),
    /// The offset at which this file's part of a section begins.
    Start(SectionKind),
}

impl Fixup {
    pub fn bytes(self) -> usize {
        if let Fixup::Start(_) = self { 4 } else { 8 }
    }
}

#[derive(Default)]
pub struct Contents {
    pub bytes: Vec<u8>,
    /// Each with its position in `bytes`, which has zeros there.
    pub fixups: Vec<(usize, Fixup)>,
}

impl Contents {
    pub(super) fn put(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
    }

    pub(super) fn fixup(&mut self, fixup: Fixup) {
        self.fixups.push((self.bytes.len(), fixup));
        self.bytes.resize(self.bytes.len() + fixup.bytes(), 0);
    }

    pub(super) fn string(&mut self, text: &str) {
        self.put(text.as_bytes());
        self.bytes.push(0);
    }

    /// LEB128: seven bits a byte, lowest first. The signed form also serves for an unsigned number.
    pub(super) fn number(&mut self, mut value: i64) {
        while !(-64..64).contains(&value) {
            self.bytes.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.bytes.push(value as u8 & 0x7f);
    }

    /// What `write` adds, after four bytes that give its length.
    pub(super) fn with_length(&mut self, write: impl FnOnce(&mut Contents)) {
        let start = self.bytes.len();
        self.put(&[0; 4]);
        write(self);
        let length = (self.bytes.len() - start - 4) as u32;
        self.bytes[start..][..4].copy_from_slice(&length.to_le_bytes());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_takes_seven_bits_a_byte_and_keeps_its_sign() {
        let encoded = |value: i64| {
            let mut contents = Contents::default();
            contents.number(value);
            contents.bytes
        };
        assert_eq!([2, -2, 63, -64].map(encoded), [[0x02], [0x7e], [0x3f], [0x40]]);
        assert_eq!([64, 128, -129].map(encoded), [[0xc0, 0x00], [0x80, 0x01], [0xff, 0x7e]]);
    }
}
