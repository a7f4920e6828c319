//! The variables and the functions that a TAC file declares.

use std::num::NonZeroU32;

use super::{ReadResult, Reader, error};
use crate::source::{Span, quoted};
use crate::tac::text::syntax::{Declaration, Line, Statement, Value};
use crate::tac::{Initial, Operand, Type};

impl<'a> Reader<'a> {
    /// The first pass over a line: declares a global or a function.
    pub(super) fn declare(&mut self, line: &Line) -> ReadResult<()> {
        match &line.statement {
            Some(Statement::Global(declaration, _)) => {
                let name = declaration.name.of(self.text);
                let (ty, length, validity) = self.type_and_length(declaration);
                let is_new = self
                    .globals
                    .insert(name, Operand::Global(self.builder.global(name, ty, length)))
                    .is_none();
                validity?;
                self.check_declared(declaration.name, is_new)
            }
            Some(Statement::Function(returns, name, parameters)) => {
                self.builder.at = name.start;
                let id = self.builder.declare_function(
                    name.of(self.text),
                    *returns,
                    parameters.iter().map(|p| p.ty),
                );
                let is_new = self.functions.insert(name.of(self.text), id).is_none();
                if name.of(self.text) == "main" {
                    self.builder.program.main = Some(id);
                    if !parameters.is_empty() || returns.is_pointer() {
                        return error(*name, "`main` takes no parameters, and returns no pointer");
                    }
                }
                self.check_declared(*name, is_new)
            }
            _ => Ok(()),
        }
    }

    /// Fails if the declaration just made is too large, or is not the first of its name.
    pub(super) fn check_declared(&mut self, name: Span, is_new: bool) -> ReadResult<()> {
        match self.builder.take_size_error() {
            Some(message) => error(name, message),
            None if is_new => Ok(()),
            None => error(name, format!("{} is declared twice", quoted(name.of(self.text)))),
        }
    }

    fn length(&self, declaration: &Declaration) -> ReadResult<Option<NonZeroU32>> {
        match declaration.length.map(|span| (span, span.of(self.text).parse::<NonZeroU32>())) {
            _ if declaration.ty == Type::VOID => error(declaration.name, "a variable cannot be `void`"),
            Some((span, Err(_))) => error(span, "the length of an array is at least 1, and fits in 32 bits"),
            length => Ok(length.and_then(|(_, length)| length.ok())),
        }
    }

    /// An invalid variable is still declared, as an `int`, so that its uses give no further errors.
    fn type_and_length(&self, declaration: &Declaration) -> (Type, Option<NonZeroU32>, ReadResult<()>) {
        match self.length(declaration) {
            Ok(length) => (declaration.ty, length, Ok(())),
            Err(error) => (Type::INT, None, Err(error)),
        }
    }

    pub(super) fn declare_local(&mut self, declaration: &Declaration, is_temporary: bool) -> ReadResult<()> {
        let name = declaration.name.of(self.text);
        let (ty, length, validity) = self.type_and_length(declaration);
        let local = self.builder.local(if is_temporary && length.is_none() { "" } else { name }, ty, length);
        let is_new = self.locals.insert(name, Operand::Local(local)).is_none();
        validity?;
        self.check_declared(declaration.name, is_new)
    }

    pub(super) fn initialise(
        &mut self,
        declaration: &Declaration,
        initial: Option<(Value, Option<Value>)>,
    ) -> ReadResult<()> {
        let (Some((value, offset)), Operand::Global(id)) = (initial, self.variable(declaration.name)?) else {
            return Ok(());
        };
        let variable = self.builder.program.globals[id].variable;
        let is_pointer = variable.ty.is_pointer() && !variable.is_array();
        self.builder.program.globals[id].initial =
            match (self.value(value)?, self.value(offset.unwrap_or(Value::Zero))?) {
                (Operand::ZERO, Operand::ZERO) => Initial::Zero,
                (Operand::Constant(number), Operand::ZERO)
                    if variable.ty.is_integer() && !variable.is_array() =>
                {
                    Initial::Number(number)
                }
                (base @ (Operand::Text(_) | Operand::GlobalAddress(_)), Operand::Constant(offset))
                    if is_pointer =>
                {
                    Initial::Address(base, offset)
                }
                (Operand::Text(text), Operand::ZERO)
                    if variable.ty == Type::CHAR
                        && variable.is_array()
                        && self.builder.program.texts[text].len() as u64 <= variable.bytes() =>
                {
                    Initial::Bytes(self.builder.program.texts[text].clone())
                }
                _ => return error(declaration.name, "this initial value does not suit the variable"),
            };
        Ok(())
    }
}
