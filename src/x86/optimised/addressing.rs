//! Folds additions and multiplications into x86's `offset(base, index, scale)`.

use super::selection::Selector;
use crate::tac::Operand::Constant;
use crate::tac::{Address, Arithmetic, Initial, Op, Operand, Width};
use crate::x86::instruction::{BX, Memory, Reg, SP, Symbol};

/// A constant that is added to an index is folded only if it is below this.
const MAX_BIAS: u32 = 1 << 20;

/// A byte offset, taken apart into `(index + bias) * scale`.
struct Offset {
    index: Operand,
    bias: i32,
    scale: u8,
}

impl<'a> Selector<'a> {
    fn definition(&self, operand: Operand) -> Option<&'a Op> {
        self.ops[operand.local()?]
    }

    /// The quad that computes an operand, if nothing else reads its result.
    pub fn single_use_op(&self, operand: Operand) -> Option<&'a Op> {
        self.definition(operand).filter(|_| operand.local().is_some_and(|local| self.uses[local] == 1))
    }

    /// The memory that an operand is the address of, if that needs no register.
    pub fn variable(&self, address: Operand) -> Option<Memory> {
        match address {
            Operand::LocalAddress(local) => Some(Memory::at(SP, self.slots[local])),
            Operand::GlobalAddress(global) => Some(Memory::of(Symbol::Global(global))),
            Operand::Text(text) => Some(Memory::of(Symbol::Text(text))),
            _ => None,
        }
    }

    /// Like `variable`, in a form that can take an index, and else through a register.
    fn indexable(&mut self, base: Operand) -> Memory {
        match base {
            Operand::LocalAddress(local) => Memory::at(SP, self.slots[local]),
            Operand::GlobalAddress(global)
                if !self.program.links_with_c && self.program.globals[global].initial == Initial::Zero =>
            {
                Memory { base: BX, ..Memory::of(Symbol::Global(global)) }
            }
            _ => Memory::at(self.read(base), 0),
        }
    }

    /// Folds a product only if it scales an index by the size of an element: if that wraps, the access
    /// is out of bounds anyway. Any other product may be meant to wrap.
    fn take_apart(&self, offset: Operand, element: Option<Width>) -> Offset {
        let (index, scale): (Operand, u8) = match self.definition(offset) {
            Some(&Op::Binary { op: Arithmetic::Multiply, left, right: Constant(scale), .. })
                if element.map(|width| width.bytes() as i32) == Some(scale) =>
            {
                (left, scale as u8)
            }
            _ => (offset, 1),
        };
        match self.single_use_op(index) {
            Some(&Op::Binary { op: Arithmetic::Add, left, right: Constant(bias), .. })
                if bias.unsigned_abs() < MAX_BIAS =>
            {
                Offset { index: left, bias, scale }
            }
            _ => Offset { index, bias: 0, scale },
        }
    }

    fn indexed(
        &mut self,
        Address { base, offset }: Address,
        element: Option<Width>,
        is_access: bool,
    ) -> Memory {
        if let Some(offset) = offset.constant() {
            return self
                .variable(base)
                .and_then(|memory| memory.plus(offset))
                .unwrap_or_else(|| Memory::at(self.read(base), offset));
        }
        let Offset { index, bias, scale } = self.take_apart(offset, element);
        // An access from the start of a variable has no negative index, so that needs no extending.
        let is_non_negative = is_access && bias <= 0 && self.variable(base).is_some();
        let index: Reg = if is_non_negative { self.read(index) } else { self.read_wide(index) };
        let memory = self.indexable(base);
        Memory { index: Some((index, scale)), offset: memory.offset + bias * i32::from(scale), ..memory }
    }

    /// The operand of a load or a store.
    pub fn address(&mut self, address: Address, width: Width) -> Memory {
        self.indexed(address, Some(width), true)
    }

    /// A pointer plus a number of bytes, for `lea`.
    pub fn pointer_sum(&mut self, base: Operand, offset: Operand) -> Memory {
        self.indexed(
            Address { base, offset },
            self.program.type_of(&self.graph.locals, base).pointee().map(|element| element.width()),
            false,
        )
    }

    /// The sum of two integers, for a 32-bit `lea`, which wraps as they do.
    pub fn sum(&mut self, left: Operand, right: Operand) -> Memory {
        let product = |operand: Operand| match self.single_use_op(operand) {
            Some(&Op::Binary { op: Arithmetic::Multiply, left, right: Constant(factor), .. }) => {
                Some((left, factor))
            }
            _ => None,
        };
        let (base, index, scale, offset): (Operand, Operand, i32, i32) =
            match (product(left), product(right), right.constant()) {
                (Some((value, factor @ (2 | 3 | 5 | 9))), _, Some(offset)) => {
                    (value, value, factor - 1, offset)
                }
                (_, _, Some(offset)) => return Memory::at(self.read(left), offset),
                (Some((value, scale @ (2 | 4 | 8))), ..) => (right, value, scale, 0),
                (_, Some((value, scale @ (2 | 4 | 8))), _) => (left, value, scale, 0),
                _ => (left, right, 1, 0),
            };
        Memory { index: Some((self.read(index), scale as u8)), ..Memory::at(self.read(base), offset) }
    }
}
