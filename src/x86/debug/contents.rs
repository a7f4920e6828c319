//! The bytes of a DWARF section, with fixups for what only a linker knows.

use crate::tac::FunctionId;
use crate::x86::instruction::Symbol;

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
