//! The bytes of one instruction. Where there are several encodings, this picks the GNU
//! assembler's, so that a test can compare the two byte for byte.

use super::instruction::{AX, Arg, BP, IP, Instruction, Memory, Mnemonic, Reg, SP, Symbol};
use crate::tac::Width;

/// Four bytes that depend on where a symbol ends up.
#[derive(Clone, Copy, Debug)]
pub struct Relocation {
    pub at: u32,
    pub symbol: Symbol,
    pub addend: i32,
    /// Whether it counts from the end of the four bytes, and not from the base of the globals.
    pub is_relative: bool,
}

#[derive(Default)]
pub struct Code {
    pub bytes: Vec<u8>,
    pub relocations: Vec<Relocation>,
}

#[derive(Clone, Copy)]
enum Immediate {
    None,
    Byte(i32),
    Int(i32),
}

fn fits_byte(value: i32) -> bool {
    i8::try_from(value).is_ok()
}

impl Code {
    /// Appends an instruction other than a jump to a label, whose size depends on the distance.
    #[inline(always)]
    pub fn encode(&mut self, Instruction { mnemonic, width, source, target }: Instruction) {
        use Mnemonic::*;
        // Most opcodes come in pairs: the even one is for bytes.
        let sized = |opcode: u8| -> u8 { opcode + u8::from(width != Width::Char) };
        let full =
            |value: i32| if width == Width::Char { Immediate::Byte(value) } else { Immediate::Int(value) };
        match (mnemonic, source, target) {
            (Mov, Arg::Immediate(value), Arg::Reg(reg)) if width == Width::Int => {
                self.short(0xb8, reg, Immediate::Int(value))
            }
            (Mov, Arg::Immediate(value), _) => self.extended(width, sized(0xc6), 0, target, full(value)),
            (Mov, Arg::Reg(reg), _) => self.plain(width, &[sized(0x88)], reg, target),
            (Mov, _, Arg::Reg(reg)) => self.plain(width, &[sized(0x8a)], reg, source),
            (Add | Sub | And | Xor | Cmp, ..) => {
                let group: u8 = match mnemonic {
                    Add => 0,
                    And => 4,
                    Sub => 5,
                    Xor => 6,
                    _ => 7,
                };
                match (source, target) {
                    (Arg::Immediate(value), _) if width != Width::Char && fits_byte(value) => {
                        self.extended(width, 0x83, group, target, Immediate::Byte(value))
                    }
                    (Arg::Immediate(value), Arg::Reg(AX)) => {
                        self.accumulator(width, sized(group * 8 + 4), full(value))
                    }
                    (Arg::Immediate(value), _) => {
                        self.extended(width, sized(0x80), group, target, full(value))
                    }
                    (Arg::Reg(reg), _) => self.plain(width, &[sized(group * 8)], reg, target),
                    (_, Arg::Reg(reg)) => self.plain(width, &[sized(group * 8 + 2)], reg, source),
                    _ => unreachable!("one operand is a register or a constant"),
                }
            }
            (Test, Arg::Immediate(value), Arg::Reg(AX)) => self.accumulator(width, sized(0xa8), full(value)),
            (Test, Arg::Immediate(value), _) => self.extended(width, sized(0xf6), 0, target, full(value)),
            (Test, Arg::Reg(reg), _) => self.plain(width, &[sized(0x84)], reg, target),
            (SignExtendChar, _, Arg::Reg(reg)) => {
                self.modrm(width, needs_prefix(source), &[0x0f, 0xbe], reg.0, source, Immediate::None)
            }
            (ZeroExtendChar, _, Arg::Reg(reg)) => {
                self.modrm(width, needs_prefix(source), &[0x0f, 0xb6], reg.0, source, Immediate::None)
            }
            (SignExtendInt, _, Arg::Reg(reg)) => self.plain(width, &[0x63], reg, source),
            (Lea, _, Arg::Reg(reg)) => self.plain(width, &[0x8d], reg, source),
            (Imul, _, Arg::Reg(reg)) => self.plain(width, &[0x0f, 0xaf], reg, source),
            (ImulBy(factor), _, Arg::Reg(reg)) if fits_byte(factor) => {
                self.modrm(width, false, &[0x6b], reg.0, source, Immediate::Byte(factor))
            }
            (ImulBy(factor), _, Arg::Reg(reg)) => {
                self.modrm(width, false, &[0x69], reg.0, source, Immediate::Int(factor))
            }
            (Cmov(condition), _, Arg::Reg(reg)) => {
                self.plain(width, &[0x0f, 0x40 + condition.0], reg, source)
            }
            (Set(condition), ..) => self.modrm(
                Width::Char,
                needs_prefix(target),
                &[0x0f, 0x90 + condition.0],
                0,
                target,
                Immediate::None,
            ),
            (Neg, ..) => self.extended(width, 0xf7, 3, target, Immediate::None),
            (Idiv, ..) => self.extended(width, 0xf7, 7, target, Immediate::None),
            (Shl | Shr | Sar, Arg::Immediate(count), _) => {
                let group: u8 = match mnemonic {
                    Shl => 4,
                    Shr => 5,
                    _ => 7,
                };
                let (opcode, count) =
                    if count == 1 { (0xd1, Immediate::None) } else { (0xc1, Immediate::Byte(count)) };
                self.extended(width, opcode, group, target, count);
            }
            (Push, _, Arg::Reg(reg)) => self.short(0x50, reg, Immediate::None),
            (Pop, _, Arg::Reg(reg)) => self.short(0x58, reg, Immediate::None),
            (Call | Jmp, _, Arg::Symbol(symbol)) => {
                self.bytes.push(if mnemonic == Call { 0xe8 } else { 0xe9 });
                self.relocate(symbol, 0, true);
            }
            (Cltd, ..) => self.bytes.push(0x99),
            (Ret, ..) => self.bytes.push(0xc3),
            (Leave, ..) => self.bytes.push(0xc9),
            (Syscall, ..) => self.bytes.extend([0x0f, 0x05]),
            _ => unreachable!("selection makes no such instruction: {mnemonic:?} {source:?}, {target:?}"),
        }
    }

    /// With a register and one more operand.
    #[inline(always)]
    fn plain(&mut self, width: Width, opcode: &[u8], reg: Reg, other: Arg) {
        let prefix: bool = width == Width::Char && (needs_prefix(reg.into()) || needs_prefix(other));
        self.modrm(width, prefix, opcode, reg.0, other, Immediate::None);
    }

    /// With three more bits of opcode in place of the register.
    #[inline(always)]
    fn extended(&mut self, width: Width, opcode: u8, extension: u8, operand: Arg, immediate: Immediate) {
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
    fn short(&mut self, opcode: u8, reg: Reg, immediate: Immediate) {
        if reg.0 >= 8 {
            self.bytes.push(0x41);
        }
        self.bytes.push(opcode + (reg.0 & 7));
        self.immediate(immediate);
    }

    /// With `AX` implied.
    fn accumulator(&mut self, width: Width, opcode: u8, immediate: Immediate) {
        self.bytes.extend((width == Width::Pointer).then_some(0x48));
        self.short(opcode, AX, immediate);
    }

    /// The general form: a REX prefix if needed, the opcode, the ModRM byte, and the rest.
    #[inline(always)]
    fn modrm(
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
        self.bytes.extend_from_slice(opcode);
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
            Immediate::Int(value) => self.bytes.extend_from_slice(&value.to_le_bytes()),
        }
    }

    fn relocate(&mut self, symbol: Symbol, addend: i32, is_relative: bool) {
        self.relocations.push(Relocation { at: self.bytes.len() as u32, symbol, addend, is_relative });
        self.bytes.extend([0; 4]);
    }
}

/// Without a REX prefix, these numbers would mean `%ah` to `%bh`.
fn needs_prefix(byte_operand: Arg) -> bool {
    matches!(byte_operand, Arg::Reg(Reg(4..8)))
}
