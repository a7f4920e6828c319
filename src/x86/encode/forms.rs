//! The forms that instructions take: prefixes, the ModRM byte, and addresses.

use super::{Code, Immediate, Relocation, fits_byte};
use crate::tac::Width;
use crate::x86::instruction::{AX, Arg, BP, IP, Memory, Reg, SP, Symbol};

impl Code {
    /// With a register and one more operand.
    #[inline(always)]
    pub(super) fn plain(&mut self, width: Width, opcode: &[u8], reg: Reg, other: Arg) {
        let prefix: bool = width == Width::Char && (needs_prefix(reg.into()) || needs_prefix(other));
        self.modrm(width, prefix, opcode, reg.0, other, Immediate::None);
    }

    /// With an opcode after 0x0f, a register, and an operand that is a byte whatever the width.
    #[inline(always)]
    pub(super) fn with_byte(&mut self, width: Width, opcode: u8, reg: Reg, byte: Arg) {
        self.modrm(width, needs_prefix(byte), &[0x0f, opcode], reg.0, byte, Immediate::None);
    }

    /// With three more bits of opcode in place of the register.
    #[inline(always)]
    pub(super) fn extended(
        &mut self,
        width: Width,
        opcode: u8,
        extension: u8,
        operand: Arg,
        immediate: Immediate,
    ) {
        self.modrm(
            width,
            width == Width::Char && needs_prefix(operand),
            &[opcode],
            extension,
            operand,
            immediate,
        );
    }

    /// With the register in the opcode.
    #[inline(always)]
    pub(super) fn short(&mut self, opcode: u8, reg: Reg, immediate: Immediate) {
        if reg.0 >= 8 {
            self.bytes.push(0x41);
        }
        self.bytes.push(opcode + (reg.0 & 7));
        self.immediate(immediate);
    }

    /// With `AX` implied.
    pub(super) fn accumulator(&mut self, width: Width, opcode: u8, immediate: Immediate) {
        if width == Width::Pointer {
            self.bytes.push(0x48);
        }
        self.short(opcode, AX, immediate);
    }

    /// The general form: a REX prefix if needed, the opcode, the ModRM byte, and the rest.
    #[inline(always)]
    pub(super) fn modrm(
        &mut self,
        width: Width,
        force_prefix: bool,
        opcode: &[u8],
        reg: u8,
        operand: Arg,
        immediate: Immediate,
    ) {
        let (base, index): (u8, u8) = match operand {
            Arg::Memory(memory) => (memory.base.0 & 15, memory.index.map_or(0, |(index, _)| index.0)),
            Arg::Reg(other) => (other.0, 0),
            _ => unreachable!("this operand is a register or memory"),
        };
        let rex: u8 =
            u8::from(width == Width::Pointer) << 3 | (reg >> 3) << 2 | (index >> 3) << 1 | base >> 3;
        if rex != 0 || force_prefix {
            self.bytes.push(0x40 | rex);
        }
        // Pushing one or two bytes is faster than a call to copy them.
        for &byte in opcode {
            self.bytes.push(byte);
        }
        match operand {
            Arg::Memory(memory) => self.address(reg & 7, memory, immediate),
            _ => self.bytes.push(0xc0 | (reg & 7) << 3 | base & 7),
        }
        self.immediate(immediate);
    }

    #[inline(always)]
    fn address(&mut self, reg: u8, Memory { base, index, offset, symbol }: Memory, immediate: Immediate) {
        if let (IP, Some(symbol)) = (base, symbol) {
            self.bytes.push(reg << 3 | 5);
            // The processor counts from the end of the instruction.
            let following: i32 = match immediate {
                Immediate::None => 0,
                Immediate::Byte(_) => 1,
                Immediate::Int(_) => 4,
            };
            return self.relocate(symbol, offset - following, true);
        }
        let (mode, displacement): (u8, Immediate) = match offset {
            _ if symbol.is_some() => (0x80, Immediate::None),
            0 if base.0 & 7 != BP.0 => (0x00, Immediate::None),
            _ if fits_byte(offset) => (0x40, Immediate::Byte(offset)),
            _ => (0x80, Immediate::Int(offset)),
        };
        if index.is_some() || base.0 & 7 == SP.0 {
            let (index, scale): (Reg, u8) = index.unwrap_or((SP, 1));
            self.bytes.extend([
                mode | reg << 3 | 4,
                (scale.trailing_zeros() as u8) << 6 | (index.0 & 7) << 3 | base.0 & 7,
            ]);
        } else {
            self.bytes.push(mode | reg << 3 | base.0 & 7);
        }
        self.immediate(displacement);
        if let Some(symbol) = symbol {
            self.relocate(symbol, offset, false);
        }
    }

    #[inline(always)]
    fn immediate(&mut self, immediate: Immediate) {
        match immediate {
            Immediate::None => {}
            Immediate::Byte(value) => self.bytes.push(value as u8),
            Immediate::Int(value) => self.bytes.extend(value.to_le_bytes()),
        }
    }

    pub(super) fn relocate(&mut self, symbol: Symbol, addend: i32, is_relative: bool) {
        self.relocations.push(Relocation { at: self.bytes.len() as u32, symbol, addend, is_relative });
        self.bytes.extend([0; 4]);
    }
}

/// Without a REX prefix, these numbers would mean `%ah` to `%bh`.
fn needs_prefix(byte_operand: Arg) -> bool {
    matches!(byte_operand, Arg::Reg(Reg(4..8)))
}
