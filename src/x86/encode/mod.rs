//! The bytes of one instruction. Where there are several encodings, this picks the GNU
//! assembler's, so that a test can compare the two byte for byte.

mod forms;

use crate::tac::Width;
use crate::x86::instruction::{ALIGNMENT, AX, Arg, Instruction, Mnemonic, Reg, Symbol};

/// Related instructions share their opcodes, and these three bits tell them apart.
mod operation {
    pub const ADD: u8 = 0;
    pub const OR: u8 = 1;
    pub const AND: u8 = 4;
    pub const SUB: u8 = 5;
    pub const XOR: u8 = 6;
    pub const CMP: u8 = 7;

    pub const SHL: u8 = 4;
    pub const SHR: u8 = 5;
    pub const SAR: u8 = 7;

    pub const NEG: u8 = 3;
    pub const IDIV: u8 = 7;
}

/// Four bytes that depend on where a symbol ends up.
#[derive(Clone, Copy, Debug)]
pub struct Relocation {
    pub at: u32,
    pub symbol: Symbol,
    pub addend: i32,
    /// Whether it counts from the end of the four bytes, and not from the base of the globals.
    pub is_relative: bool,
}

/// Machine code, and the places in it that wait for an address.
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

impl Immediate {
    /// The full form. Even a 64-bit instruction has only 32 bits of it.
    #[inline(always)]
    fn of(width: Width, value: i32) -> Immediate {
        if width == Width::Char { Immediate::Byte(value) } else { Immediate::Int(value) }
    }
}

/// Most opcodes come in pairs: the even one is for bytes.
#[inline(always)]
fn sized(opcode: u8, width: Width) -> u8 {
    opcode + u8::from(width != Width::Char)
}

#[inline(always)]
fn fits_byte(value: i32) -> bool {
    i8::try_from(value).is_ok()
}

impl Code {
    /// Appends code that was assembled elsewhere, and returns where it starts.
    pub fn append(&mut self, bytes: &[u8], relocations: &[Relocation]) -> usize {
        let start: usize = self.bytes.len();
        self.bytes.extend_from_slice(bytes);
        let moved = |relocation: &Relocation| Relocation { at: relocation.at + start as u32, ..*relocation };
        self.relocations.extend(relocations.iter().map(moved));
        start
    }

    /// Pads with zeros to where a function may start.
    pub fn align(&mut self) {
        self.bytes.resize(self.bytes.len().next_multiple_of(ALIGNMENT), 0);
    }

    /// Appends an instruction other than a jump to a label, whose size depends on the distance.
    #[inline(always)]
    pub fn encode(&mut self, Instruction { mnemonic, width, source, target }: Instruction) {
        use Mnemonic::*;
        match (mnemonic, source, target) {
            (Mov, ..) => self.mov(width, source, target),
            (Add, ..) => self.arithmetic(operation::ADD, width, source, target),
            (And, ..) => self.arithmetic(operation::AND, width, source, target),
            (Or, ..) => self.arithmetic(operation::OR, width, source, target),
            (Sub, ..) => self.arithmetic(operation::SUB, width, source, target),
            (Xor, ..) => self.arithmetic(operation::XOR, width, source, target),
            (Cmp, ..) => self.arithmetic(operation::CMP, width, source, target),
            (Test, ..) => self.test(width, source, target),
            (Shl, ..) => self.shift(operation::SHL, width, source, target),
            (Shr, ..) => self.shift(operation::SHR, width, source, target),
            (Sar, ..) => self.shift(operation::SAR, width, source, target),
            (SignExtendChar, _, Arg::Reg(reg)) => self.with_byte(width, 0xbe, reg, source),
            (ZeroExtendChar, _, Arg::Reg(reg)) => self.with_byte(width, 0xb6, reg, source),
            (SignExtendInt, _, Arg::Reg(reg)) => self.plain(width, &[0x63], reg, source),
            (Lea, _, Arg::Reg(reg)) => self.plain(width, &[0x8d], reg, source),
            (Imul, _, Arg::Reg(reg)) => self.plain(width, &[0x0f, 0xaf], reg, source),
            (ImulBy(factor), _, Arg::Reg(reg)) => self.multiply_by(factor, width, source, reg),
            (Cmov(condition), _, Arg::Reg(reg)) => {
                self.plain(width, &[0x0f, 0x40 + condition.0], reg, source);
            }
            (Set(condition), ..) => self.with_byte(Width::Char, 0x90 + condition.0, Reg(0), target),
            (Neg, ..) => self.extended(width, 0xf7, operation::NEG, target, Immediate::None),
            (Idiv, ..) => self.extended(width, 0xf7, operation::IDIV, target, Immediate::None),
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
            (Cpuid, ..) => self.bytes.extend([0x0f, 0xa2]),
            (Xgetbv, ..) => self.bytes.extend([0x0f, 0x01, 0xd0]),
            (Vector(vector), ..) => self.vex(vector, source, target),
            _ => unreachable!("selection makes no such instruction: {mnemonic:?} {source:?}, {target:?}"),
        }
    }

    #[inline(always)]
    fn mov(&mut self, width: Width, source: Arg, target: Arg) {
        match (source, target) {
            (Arg::Immediate(value), Arg::Reg(reg)) if width == Width::Int => {
                self.short(0xb8, reg, Immediate::Int(value));
            }
            (Arg::Immediate(value), _) => {
                self.extended(width, sized(0xc6, width), 0, target, Immediate::of(width, value));
            }
            (Arg::Reg(reg), _) => self.plain(width, &[sized(0x88, width)], reg, target),
            (_, Arg::Reg(reg)) => self.plain(width, &[sized(0x8a, width)], reg, source),
            _ => unreachable!("one operand is a register or a constant"),
        }
    }

    /// `add`, `sub` and their like have the same forms, and differ only in the three bits of `operation`.
    #[inline(always)]
    fn arithmetic(&mut self, operation: u8, width: Width, source: Arg, target: Arg) {
        match (source, target) {
            (Arg::Immediate(value), _) if width != Width::Char && fits_byte(value) => {
                self.extended(width, 0x83, operation, target, Immediate::Byte(value));
            }
            (Arg::Immediate(value), Arg::Reg(AX)) => {
                self.accumulator(width, sized(operation * 8 + 4, width), Immediate::of(width, value));
            }
            (Arg::Immediate(value), _) => {
                self.extended(width, sized(0x80, width), operation, target, Immediate::of(width, value));
            }
            (Arg::Reg(reg), _) => self.plain(width, &[sized(operation * 8, width)], reg, target),
            (_, Arg::Reg(reg)) => self.plain(width, &[sized(operation * 8 + 2, width)], reg, source),
            _ => unreachable!("one operand is a register or a constant"),
        }
    }

    fn test(&mut self, width: Width, source: Arg, target: Arg) {
        match (source, target) {
            (Arg::Immediate(value), Arg::Reg(AX)) => {
                self.accumulator(width, sized(0xa8, width), Immediate::of(width, value));
            }
            (Arg::Immediate(value), _) => {
                self.extended(width, sized(0xf6, width), 0, target, Immediate::of(width, value));
            }
            (Arg::Reg(reg), _) => self.plain(width, &[sized(0x84, width)], reg, target),
            _ => unreachable!("the source is a register or a constant"),
        }
    }

    fn shift(&mut self, operation: u8, width: Width, count: Arg, target: Arg) {
        match count {
            Arg::Immediate(1) => self.extended(width, 0xd1, operation, target, Immediate::None),
            Arg::Immediate(count) => self.extended(width, 0xc1, operation, target, Immediate::Byte(count)),
            _ => self.extended(width, 0xd3, operation, target, Immediate::None),
        }
    }

    #[inline(always)]
    fn multiply_by(&mut self, factor: i32, width: Width, source: Arg, target: Reg) {
        let (opcode, factor): (u8, Immediate) =
            if fits_byte(factor) { (0x6b, Immediate::Byte(factor)) } else { (0x69, Immediate::Int(factor)) };
        self.modrm(width, false, &[opcode], target.0, source, factor);
    }
}
