//! Reading and writing variables, and following pointers.

use super::memory::Pointer;
use super::{Interpreter, UNSET, Value};
use crate::source::quoted;
use crate::tac::{Address, LocalId, Operand, Test, Type};

impl Interpreter<'_> {
    #[inline]
    pub(super) fn read(&self, operand: Operand) -> Result<Value, String> {
        match operand {
            Operand::Constant(value) => Ok(value.into()),
            Operand::Local(local) => match self.registers[self.frame.base + local.index()] {
                UNSET => Err(self.unset(local)),
                held if self.infos[self.frame.function].in_memory[local] => {
                    self.memory.load(Pointer(held), self.function().locals[local].ty.width())
                }
                value => Ok(value),
            },
            Operand::Global(global) => {
                self.memory.load(self.memory.global(global), self.program.globals[global].variable.ty.width())
            }
            Operand::LocalAddress(local) => Ok(self.registers[self.frame.base + local.index()]),
            Operand::GlobalAddress(global) => Ok(self.memory.global(global).0),
            Operand::Text(text) => Ok(self.memory.text(text).0),
        }
    }

    #[cold]
    fn unset(&self, local: LocalId) -> String {
        match self.program.name(self.function().locals[local].name) {
            "" => "a temporary is read before it is set".to_owned(),
            name => format!("{} is read before it is set (an unset local)", quoted(name)),
        }
    }

    #[inline]
    pub(super) fn write(&mut self, local: LocalId, value: Value) -> Result<(), String> {
        let ty = self.function().locals[local].ty;
        let register = self.frame.base + local.index();
        if self.infos[self.frame.function].in_memory[local] {
            return self.memory.store(Pointer(self.registers[register]), ty.width(), value);
        }
        self.registers[register] = if ty == Type::CHAR { (value as i8).into() } else { value };
        Ok(())
    }

    pub(super) fn holds(&self, test: Test) -> Result<bool, String> {
        Ok(test.relation.holds(self.read(test.left)?, self.read(test.right)?))
    }

    /// A byte offset. One that wrapped around becomes `i32::MAX`, which is out of bounds.
    fn offset(&self, operand: Operand) -> Result<i32, String> {
        let has_wrapped =
            operand.local().is_some_and(|local| self.wrapped_offset == Some(self.frame.base + local.index()));
        Ok(if has_wrapped { i32::MAX } else { self.read(operand)? as i32 })
    }

    pub(super) fn locate(&self, address: Address) -> Result<Pointer, String> {
        let base = Pointer(self.read(address.base)?);
        // An index into `char`s is not scaled, so a product that wrapped is the program's own arithmetic.
        let is_bytes = self.wrapped_offset.is_some()
            && self.program.type_of(&self.function().locals, address.base) == Type::CHAR.pointer_to();
        Ok(base.moved(if is_bytes {
            self.read(address.offset)? as i32
        } else {
            self.offset(address.offset)?
        }))
    }
}
