//! The lines of a function.

use super::{ReadResult, Reader, error};
use crate::source::escapes::c_literal;
use crate::source::{Span, quoted};
use crate::tac::text::syntax::{Line, Statement};
use crate::tac::{FunctionId, Label, Op};

impl<'a> Reader<'a> {
    /// The second pass over a line: gives a global its value, or adds to a function.
    pub(super) fn define(&mut self, line: &Line) -> ReadResult<()> {
        self.builder.at = line.span.start;
        match (&line.statement, self.current) {
            (None, _) if line.label.is_none() => Ok(()),
            (Some(Statement::Global(declaration, initial)), None) => self.initialise(declaration, *initial),
            (Some(Statement::Function(_, name, parameters)), None) => {
                self.current = Some((self.functions[name.of(self.text)], line.span));
                match parameters.iter().find(|parameter| parameter.length.is_some()) {
                    Some(array) => error(array.name, "a parameter cannot be an array; make it a pointer"),
                    None => parameters.iter().try_for_each(|parameter| self.declare_local(parameter, false)),
                }
            }
            (_, None) => error(
                line.span,
                "this stands outside any function; begin one with a line like `function int main()`",
            ),
            (statement, Some((function, _))) => {
                if let Some(name) = line.label {
                    self.place(name)?;
                }
                statement.as_ref().map_or(Ok(()), |statement| self.statement(statement, function, line.span))
            }
        }
    }

    fn statement(&mut self, statement: &Statement, function: FunctionId, span: Span) -> ReadResult<()> {
        let op = match statement {
            Statement::Global(..) | Statement::Function(..) => {
                return error(span, "the function before this has no `end`");
            }
            Statement::Locals { is_temporary, declarations } => {
                return declarations.iter().try_for_each(|local| self.declare_local(local, *is_temporary));
            }
            Statement::End => return self.finish(function, span),
            Statement::Assign(name, expression) => return self.assign(*name, expression),
            Statement::Call(name, count) => return self.call(*name, *count).map(drop),
            Statement::Param(value) => {
                // Quads before the call may change the variable, so its value is copied.
                let from = self.value(*value)?;
                self.builder.compute(self.builder.type_of(from), |to| Op::Copy { to, from });
                self.arguments.push((from, self.builder.body.len() - 1));
                return Ok(());
            }
            Statement::Store(place, value) => {
                let (address, ty) = self.address(place)?;
                Op::Store { address, value: self.value(*value)?, width: ty.width() }
            }
            Statement::Goto(name) => Op::Goto(self.label(*name).0),
            Statement::If(comparison, name) => {
                Op::If { test: self.test(comparison)?, then: self.label(*name).0 }
            }
            Statement::Return(None) => Op::Return(None),
            Statement::Return(Some(value)) => {
                let value = self.value(*value)?;
                Op::Return(Some(
                    self.builder.narrowed(value, self.builder.program.functions[function].returns),
                ))
            }
            Statement::Fault(message) => Op::Fault(self.builder.text(&c_literal(message.of(self.text)))),
        };
        self.builder.emit(op);
        Ok(())
    }

    fn label(&mut self, name: Span) -> &mut (Label, Option<Span>) {
        self.labels.entry(name.of(self.text)).or_insert_with(|| (self.builder.label(), Some(name)))
    }

    fn place(&mut self, name: Span) -> ReadResult<()> {
        let (label, unplaced) = self.label(name);
        let label = *label;
        let is_new = unplaced.take().is_some();
        self.builder.place(label);
        self.check_declared(name, is_new)
    }

    fn finish(&mut self, function: FunctionId, span: Span) -> ReadResult<()> {
        let missing = self.labels.drain().filter_map(|(_, (_, unplaced))| unplaced).min();
        let unused = self.arguments.drain(..).count();
        self.locals.clear();
        self.current = None;
        self.builder.finish_function(function);
        match missing {
            Some(name) => {
                error(name, format!("this function has no quad or label {}", quoted(name.of(self.text))))
            }
            None if unused > 0 => error(span, "this function has a `param` that no `call` takes"),
            None => Ok(()),
        }
    }
}
