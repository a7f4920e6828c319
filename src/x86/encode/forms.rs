//! The forms that instructions take: prefixes, the ModRM byte, and addresses.
//!
//! ```text
//! REX, if needed    opcode    ModRM            SIB, if needed     displacement    immediate
//! 0100 W R X B                mode reg base    scale index base
//!                             2    3   3       2     3     3      bits
//! ```
//!
//! `W` asks for 64 bits. A field holds three bits of a register's number, and `R`, `X` and `B` hold
//! the fourth for `reg`, `index` and `base`.

use super::{Code, Immediate, Relocation, fits_byte};
use crate::tac::Width;
use crate::x86::avx::{Description, Vector, VexForm, Ymm};
use crate::x86::instruction::{AX, Arg, BP, IP, Memory, Reg, SP, Symbol};

const REX: u8 = 0x40;
const REX_W: u8 = 8;
const REX_B: u8 = 1;

/// What the `base` field of a ModRM byte stands for.
#[derive(Clone, Copy)]
enum Mode {
    Memory = 0b00,
    MemoryPlusByte = 0b01,
    MemoryPlusInt = 0b10,
    Register = 0b11,
}

/// A ModRM or SIB byte.
#[inline(always)]
fn fields(top: u8, middle: u8, bottom: u8) -> u8 {
    top << 6 | (middle & 7) << 3 | bottom & 7
}

/// The number of a register, or of the base of an address.
#[inline(always)]
pub(super) fn number(operand: Arg) -> u8 {
    match operand {
        Arg::Reg(Reg(number)) | Arg::Ymm(Ymm(number)) | Arg::Xmm(Ymm(number)) => number,
        Arg::Memory(memory) => memory.base.0 & 15,
        _ => unreachable!("this operand is a register or memory"),
    }
}

/// `R`, `X` and `B`.
#[inline(always)]
pub(super) fn fourth_bits(reg: u8, operand: Arg) -> u8 {
    let index: u8 =
        if let Arg::Memory(Memory { index: Some((index, _)), .. }) = operand { index.0 } else { 0 };
    (reg >> 3) << 2 | (index >> 3) << 1 | number(operand) >> 3
}

impl Code {
    /// Encodes an instruction with a register and one more operand.
    #[inline(always)]
    pub(super) fn plain(&mut self, width: Width, opcode: &[u8], reg: Reg, other: Arg) {
        let prefix = width == Width::Char && (needs_prefix(reg.into()) || needs_prefix(other));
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
            self.bytes.push(REX | REX_B);
        }
        self.bytes.push(opcode + (reg.0 & 7));
        self.immediate(immediate);
    }

    /// With `AX` implied.
    pub(super) fn accumulator(&mut self, width: Width, opcode: u8, immediate: Immediate) {
        if width == Width::Pointer {
            self.bytes.push(REX | REX_W);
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
        let rex = u8::from(width == Width::Pointer) << 3 | fourth_bits(reg, operand);
        // Most instructions at -O0 move a local to or from a register.
        if let (Arg::Memory(Memory { base: BP, index: None, offset, symbol: None }), &[opcode]) =
            (operand, opcode)
            && let (0, false, Immediate::None) = (rex, force_prefix, immediate)
        {
            let (mode, length) =
                if fits_byte(offset) { (Mode::MemoryPlusByte, 3) } else { (Mode::MemoryPlusInt, 6) };
            let modrm: u8 = fields(mode as u8, reg, BP.0);
            return self.word(u64::from(opcode) | u64::from(modrm) << 8 | (offset as u64) << 16, length);
        }
        if rex != 0 || force_prefix {
            self.bytes.push(REX | rex);
        }
        // Pushing one or two bytes is faster than a call to copy them.
        for &byte in opcode {
            self.bytes.push(byte);
        }
        self.operands(reg, operand, immediate);
    }

    /// All that follows the opcode.
    #[inline(always)]
    pub(super) fn operands(&mut self, reg: u8, operand: Arg, immediate: Immediate) {
        match operand {
            Arg::Memory(memory) => self.address(reg, memory, immediate),
            _ => self.bytes.push(fields(Mode::Register as u8, reg, number(operand))),
        }
        self.immediate(immediate);
    }

    /// Encodes a memory operand. Two register numbers are special. `BP` with no displacement means `%rip`.
    /// `SP` as the base means that a SIB byte follows, and as the index there it means no index.
    #[inline(always)]
    fn address(&mut self, reg: u8, Memory { base, index, offset, symbol }: Memory, immediate: Immediate) {
        if let (IP, Some(symbol)) = (base, symbol) {
            self.bytes.push(fields(Mode::Memory as u8, reg, BP.0));
            // The processor counts from the end of the instruction.
            let following: i32 = match immediate {
                Immediate::None => 0,
                Immediate::Byte(_) => 1,
                Immediate::Int(_) => 4,
            };
            self.relocate(symbol, offset - following, true);
            return;
        }
        let (mode, displacement): (Mode, Immediate) = match offset {
            _ if symbol.is_some() => (Mode::MemoryPlusInt, Immediate::None),
            0 if base.0 & 7 != BP.0 => (Mode::Memory, Immediate::None),
            _ if fits_byte(offset) => (Mode::MemoryPlusByte, Immediate::Byte(offset)),
            _ => (Mode::MemoryPlusInt, Immediate::Int(offset)),
        };
        if index.is_some() || base.0 & 7 == SP.0 {
            let (index, scale): (Reg, u8) = index.unwrap_or((SP, 1));
            self.bytes.push(fields(mode as u8, reg, SP.0));
            self.bytes.push(fields(scale.trailing_zeros() as u8, index.0, base.0));
        } else {
            self.bytes.push(fields(mode as u8, reg, base.0));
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
            Immediate::Int(value) => self.int(value),
        }
    }

    /// Appends four zeros, and a relocation that will fill them in.
    #[inline]
    pub(super) fn relocate(&mut self, symbol: Symbol, addend: i32, is_relative: bool) {
        self.relocations.push(Relocation { at: self.bytes.len() as u32, symbol, addend, is_relative });
        self.int(0);
    }

    #[inline(always)]
    fn int(&mut self, value: i32) {
        self.word(value as u64, 4);
    }

    /// Appends the lowest bytes of a word. One store of the whole word is far cheaper than a push for each.
    #[inline(always)]
    fn word(&mut self, word: u64, length: usize) {
        const BYTES: usize = size_of::<u64>();
        let end: usize = self.bytes.len();
        if self.bytes.capacity() - end < BYTES {
            self.bytes.reserve(BYTES);
        }
        // SAFETY: there is room for the whole word, and only bytes of it are added to the length.
        unsafe {
            self.bytes.as_mut_ptr().add(end).cast::<u64>().write_unaligned(word.to_le());
            self.bytes.set_len(end + length.min(BYTES));
        }
    }
}

/// Without a REX prefix, these numbers would mean `%ah` to `%bh`.
fn needs_prefix(byte_operand: Arg) -> bool {
    matches!(byte_operand, Arg::Reg(Reg(4..8)))
}

// The VEX prefix, which vector instructions have in place of REX and the first bytes of their opcodes.
//
// ```text
// c4    R X B escape    W register L prefix
//       1 1 1 5         1 4        1 2        bits
// ```
//
// `R`, `X`, `B` and the register are inverted, and `L` asks for 256 bits. The short form, `c5`, has only
// the last byte, with `R` in place of `W`.

impl Code {
    pub(super) fn vex(&mut self, Vector { op, first, immediate }: Vector, source: Arg, target: Arg) {
        let Description { opcode, form, .. } = op.description();
        let (reg, register, operand): (u8, u8, Arg) = match form {
            VexForm::Binary | VexForm::Unary => {
                (number(target), first.map_or(0, |register| register.0), source)
            }
            VexForm::Outward => (number(source), 0, target),
            VexForm::Shift(extension) => (extension, number(target), source),
        };
        let prefix: u8 = if opcode[0] == 0x66 { 1 } else { 2 };
        let escape: u8 = match opcode[1..opcode.len() - 1] {
            [0x0f, 0x38] => 2,
            [0x0f, 0x3a] => 3,
            _ => 1,
        };
        let is_wide = matches!(source, Arg::Ymm(_)) || matches!(target, Arg::Ymm(_));
        let last: u8 = (!register & 15) << 3 | u8::from(is_wide) << 2 | prefix;
        match fourth_bits(reg, operand) {
            bits @ (0 | 0b100) if escape == 1 => self.bytes.extend([0xc5, (bits ^ 0b100) << 5 | last]),
            bits => self.bytes.extend([0xc4, !bits << 5 | escape, last]),
        }
        self.bytes.push(opcode[opcode.len() - 1]);
        self.operands(reg, operand, immediate.map_or(Immediate::None, |byte| Immediate::Byte(byte.into())));
    }
}
