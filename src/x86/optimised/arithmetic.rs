//! The bundles for arithmetic, comparisons and conditional moves.

use regalloc2::{Operand as Constraint, VReg};

use super::bundles::physical;
use super::selection::Selector;
use crate::tac::Width::{Int, Pointer};
use crate::tac::{self, Arithmetic, Choice, LocalId, Op, Operand, Relation, Width};
use crate::x86::instruction::Mnemonic::*;
use crate::x86::instruction::{AX, CX, Condition, DX, Instruction, Memory, Reg};

impl Selector<'_> {
    /// Emits all but the last instruction for `to = left op right`, and returns that one. `scale` and `choose`
    /// do the same for their quads.
    pub fn binary(&mut self, to: LocalId, op: Arithmetic, left: Operand, right: Operand) -> Instruction {
        let is_pointer = self.graph.locals[to].ty.is_pointer();
        if op.commutes()
            && !is_pointer
            && right.local().is_some()
            && self.foldable_load(left).is_some()
            && self.foldable_load(right).is_none()
        {
            return self.binary(to, op, right, left);
        }
        let mnemonic = match (op, right.constant()) {
            (Arithmetic::Add, _) if is_pointer => {
                return Lea.with(Pointer, self.pointer_sum(left, right), self.write(to));
            }
            (_, _) if is_pointer => return Sub.with(Pointer, self.read_wide(right), self.modify(left, to)),
            (Arithmetic::Add, _) if self.foldable_load(right).is_some() => Add,
            (Arithmetic::Add, _) => return Lea.with(Int, self.sum(left, right), self.write(to)),
            (Arithmetic::Multiply, Some(factor)) => return self.multiply(to, left, factor),
            (Arithmetic::Divide | Arithmetic::Remainder, _) => {
                self.read_in_ax_and_cx(left, right);
                self.clobber(&[AX, DX], Some((to, if op == Arithmetic::Divide { AX } else { DX })));
                self.emit(Cltd.alone());
                return Idiv.on(CX);
            }
            (Arithmetic::Subtract, _) => Sub,
            (Arithmetic::Multiply, None) => Imul,
            (Arithmetic::And, _) => And,
            (Arithmetic::Or, _) => Or,
            (Arithmetic::Xor, _) => Xor,
            (Arithmetic::ShiftLeft | Arithmetic::ShiftRight, count) => {
                let mnemonic = if op == Arithmetic::ShiftLeft { Shl } else { Sar };
                if let Some(count) = count {
                    return mnemonic.with(Int, count & 31, self.modify(left, to));
                }
                self.read_in_ax_and_cx(left, right);
                self.clobber(&[AX], Some((to, AX)));
                return mnemonic.with(Int, CX, AX);
            }
        };
        mnemonic.with(Int, self.read_anywhere(right), self.modify(left, to))
    }

    fn read_in_ax_and_cx(&mut self, left: Operand, right: Operand) {
        for (operand, reg) in [(left, AX), (right, CX)] {
            let value: VReg = self.value(operand);
            self.constrain(Constraint::reg_fixed_use(value, physical(reg)));
        }
    }

    /// `imul` takes three cycles, and `lea` or a shift one.
    fn multiply(&mut self, to: LocalId, value: Operand, factor: i32) -> Instruction {
        let shift: u32 = factor.trailing_zeros() % 32;
        match factor >> shift {
            1 if shift == 0 => Mov.with(Int, self.read(value), self.write(to)),
            1 if shift > 1 => Shl.with(Int, shift as i32, self.modify(value, to)),
            odd @ (1 | 3 | 5 | 9) if factor > 1 => {
                let (base, target): (Reg, Reg) = (self.read(value), self.write(to));
                let (scale, shift): (u8, i32) = if odd == 1 { (1, 0) } else { (odd as u8 - 1, shift as i32) };
                self.emit(Lea.with(
                    Int,
                    Memory { index: Some((base, scale)), ..Memory::at(base, 0) },
                    target,
                ));
                Shl.with(Int, shift, target)
            }
            _ => ImulBy(factor).with(Int, self.read(value), self.write(to)),
        }
    }

    /// `to = from * factor >> shift`, on 64 bits.
    pub fn scale(&mut self, to: LocalId, from: Operand, factor: u32, shift: u8) -> Instruction {
        let wide: Reg = self.read_wide(from);
        let target: Reg = match i32::try_from(factor) {
            Ok(factor) => {
                let target: Reg = self.write(to);
                self.emit(ImulBy(factor).with(Pointer, wide, target));
                target
            }
            Err(_) => {
                let target: Reg = self.modify(Operand::Constant(factor as i32), to);
                self.emit(Imul.with(Pointer, wide, target));
                target
            }
        };
        if self.ranges.at(from, self.block).low >= 0 && shift >= 32 {
            return Shr.with(Pointer, i32::from(shift), target);
        } else if self.uses[to] == 1 && self.subtracted_from.contains(&to) {
            // That subtraction will clear the upper half.
            return Sar.with(Pointer, i32::from(shift), target);
        } else if shift < 32 {
            self.emit(Sar.with(Pointer, i32::from(shift), target));
            return Mov.with(Int, target, target);
        }
        // In two shifts, so that the upper half ends up zero.
        self.emit(Shr.with(Pointer, 32, target));
        Sar.with(Int, i32::from(shift) - 32, target)
    }

    /// `to = test ? yes : no`, by `set` or `cmov`.
    pub fn choose(&mut self, to: LocalId, &Choice { test, yes, no }: &Choice) -> Instruction {
        let condition = self.compare(test);
        if let (Some(yes @ (0 | 1)), Some(no @ (0 | 1))) = (yes.constant(), no.constant())
            && yes != no
        {
            let target: Reg = self.write(to);
            self.emit(Set(if yes == 1 { condition } else { condition.negated() }).on(target));
            return ZeroExtendChar.with(Int, target, target);
        }
        // The value that is overwritten should be one that is not needed afterwards.
        let replaced: Option<LocalId> = self.receivers.get(&to).copied();
        let uses = |operand: Operand| {
            operand.local().filter(|&local| Some(local) != replaced).map_or(0, |local| self.uses[local])
        };
        let (condition, yes, no) =
            if uses(yes) < uses(no) { (condition.negated(), no, yes) } else { (condition, yes, no) };
        Cmov(condition).with(self.width(Operand::Local(to)), self.read(yes), self.modify(no, to))
    }

    /// Sets the flags, in the same bundle as whatever reads them.
    pub fn compare(&mut self, test: tac::Test) -> Condition {
        let width: Width = if self.width(test.right) == Pointer { Pointer } else { self.width(test.left) };
        let is_equality = matches!(test.relation, Relation::Equal | Relation::NotEqual);
        let instruction = match (self.single_use_op(test.left), test.right) {
            (
                Some(&Op::Binary { op: Arithmetic::And, left, right: Operand::Constant(mask), .. }),
                Operand::ZERO,
            ) if is_equality => Test.with(Int, mask, self.read(left)),
            (_, right) if self.foldable_load(test.left).is_some() => {
                Cmp.with(Int, self.read_or_immediate(right), self.read_anywhere(test.left))
            }
            (_, Operand::ZERO) => {
                let reg: Reg = self.read(test.left);
                Test.with(width, reg, reg)
            }
            (_, right) => Cmp.with(width, self.read_anywhere(right), self.read(test.left)),
        };
        self.emit(instruction);
        test.relation.into()
    }
}
