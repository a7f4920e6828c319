//! The VEX prefix, which vector instructions have in place of REX and the first bytes of their opcodes.
//!
//! ```text
//! c4    R X B escape    W register L prefix
//!       1 1 1 5         1 4        1 2        bits
//! ```
//!
//! `R`, `X`, `B` and the register are inverted, and `L` asks for 256 bits. The short form, `c5`, has only
//! the last byte, with `R` in place of `W`.

use super::forms::{fourth_bits, number};
use super::{Code, Immediate};
use crate::x86::avx::{Description, Vector, VexForm};
use crate::x86::instruction::Arg;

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
