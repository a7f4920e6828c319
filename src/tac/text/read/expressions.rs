//! The operands and the right sides of TAC statements, with the checks of their types.

use super::{ReadResult, Reader, error};
use crate::source::escapes::c_literal;
use crate::source::{Diagnostic, Span, quoted, shortened};
use crate::tac::text::syntax::{Comparison, Expression, Place, Value};
use crate::tac::{Address, Arithmetic, Builtin, Callee, Choice, LocalId, Op, Operand, Test, Type, Width};

/// A needless copy stays if removing it would move this many quads, which keeps reading linear.
const MAX_MOVED_QUADS: usize = 1000;

impl Reader<'_> {
    pub(super) fn assign(&mut self, name: Span, expression: &Expression) -> ReadResult<()> {
        let variable = self.variable(name)?;
        let ty = self.builder.type_of(variable);
        let first_new = self.builder.locals.next_idx();
        let value = self.expression(expression, if ty == Type::CHAR { Type::INT } else { ty })?;
        let fresh: Option<LocalId> =
            value.local().filter(|&result| result >= first_new || matches!(expression, Expression::Call(..)));
        match (variable, fresh) {
            // Where the types agree, the result goes straight into the variable.
            (Operand::Local(to), Some(result)) if self.builder.locals[result].ty.width() == ty.width() => {
                self.builder.locals.pop();
                if let Some(quad) = self.builder.body.last_mut() {
                    quad.op.retarget(to);
                }
            }
            (Operand::Global(id), _) if self.builder.program.globals[id].variable.is_array() => {
                return error(name, "an array is not a value");
            }
            _ => self.builder.assign(variable, value),
        }
        Ok(())
    }

    /// What is computed goes into a new temporary of type `ty`.
    fn expression(&mut self, expression: &Expression, ty: Type) -> ReadResult<Operand> {
        Ok(match *expression {
            Expression::Value(value) => self.value(value)?,
            Expression::Negate(from) => {
                let from = self.value(from)?;
                self.builder.compute(ty, |to| Op::Negate { to, from })
            }
            Expression::Binary(left, op, right) => {
                let mut left = self.value(left)?;
                let mut right = self.value(right)?;
                if op == Arithmetic::Add && self.builder.type_of(right).is_pointer() {
                    std::mem::swap(&mut left, &mut right);
                }
                self.builder.compute(ty, |to| Op::Binary { to, op, left, right })
            }
            Expression::Scale(from, factor, shift) => {
                let (factor, shift) = self.factor_and_shift(factor, shift)?;
                let from = self.value(from)?;
                self.builder.compute(ty, |to| Op::Scale { to, from, factor, shift })
            }
            Expression::Select(ref comparison, values) => {
                let (yes, no) = match values {
                    Some((yes, no)) => (self.value(yes)?, self.value(no)?),
                    None => (Operand::Constant(1), Operand::ZERO),
                };
                let choice = Box::new(Choice { test: self.test(comparison)?, yes, no });
                self.builder.compute(ty, |to| Op::Select { to, choice })
            }
            Expression::Load(ref place) => {
                let (address, element): (Address, Type) = self.address(place)?;
                self.builder.load(address, element)
            }
            Expression::Call(name, count) => match self.call(name, count)? {
                Some(result) => result,
                None => return error(name, "this function returns no value"),
            },
        })
    }

    fn factor_and_shift(&self, factor: Value, shift: Span) -> ReadResult<(u32, u8)> {
        if let Value::Number(digits) = factor
            && let Ok(factor) = digits.of(self.text).parse::<u32>()
            && let Ok(shift @ 0..64) = shift.of(self.text).parse::<u8>()
        {
            return Ok((factor, shift));
        }
        error(shift, "`x * factor >> shift` needs a constant factor below 2^32 and a shift below 64")
    }

    /// The values of the last `count` `param` quads.
    fn take_arguments(&mut self, count: Span) -> ReadResult<Vec<Operand>> {
        let Some(first) = count
            .of(self.text)
            .parse::<usize>()
            .ok()
            .and_then(|count| self.arguments.len().checked_sub(count))
        else {
            return error(count, "fewer `param` quads than this come before the call");
        };
        let mut arguments: Vec<Operand> = Vec::new();
        for (value, copy_at) in self.arguments.split_off(first).into_iter().rev() {
            let copy = self.builder.body[copy_at].op.target().map_or(value, Operand::Local);
            // If only labels stand between a `param` and its call, the value cannot change and needs no copy.
            let is_adjacent =
                self.builder.body[copy_at + 1..].iter().rev().all(|quad| matches!(quad.op, Op::Label(_)));
            if is_adjacent
                && copy == Operand::Local(self.builder.locals.last_idx())
                && self.builder.body.len() - copy_at < MAX_MOVED_QUADS
            {
                self.builder.body.remove(copy_at);
                self.builder.locals.pop();
                arguments.push(value);
            } else {
                arguments.push(if value == Operand::ZERO { value } else { copy });
            }
        }
        arguments.reverse();
        Ok(arguments)
    }

    /// Emits a call, and returns its result if it has one.
    pub(super) fn call(&mut self, name: Span, count: Span) -> ReadResult<Option<Operand>> {
        let mut arguments: Vec<Operand> = self.take_arguments(count)?;
        let defined = self.functions.get(name.of(self.text)).copied().map(Callee::Function);
        let builtin = Builtin::ALL
            .into_iter()
            .find(|builtin| builtin.name() == name.of(self.text))
            .map(Callee::Builtin);
        let Some(callee) = defined.or(builtin) else {
            return error(name, format!("there is no function {}", quoted(name.of(self.text))));
        };
        for (argument, ty) in arguments.iter_mut().zip(self.builder.program.parameter_types(callee)) {
            *argument = self.builder.narrowed(*argument, ty);
        }
        Ok(self.builder.call(callee, arguments).local().map(Operand::Local))
    }

    pub(super) fn test(&mut self, Comparison(left, relation, right): &Comparison) -> ReadResult<Test> {
        Ok(Test { relation: *relation, left: self.value(*left)?, right: self.value(*right)? })
    }

    pub(super) fn address(&mut self, place: &Place) -> ReadResult<(Address, Type)> {
        let address = Address { base: self.value(place.base)?, offset: self.value(place.offset)? };
        let element = place.cast.or(self.builder.type_of(address.base).pointee()).unwrap_or(Type::INT);
        Ok((address, if element == Type::VOID { Width::Char.plain_type() } else { element }))
    }

    pub(super) fn variable(&self, name: Span) -> ReadResult<Operand> {
        let written = name.of(self.text);
        let undeclared = || {
            Diagnostic::error(name, format!("{} is not declared", quoted(written)))
                .help(format!("add a line like `local int {}`", shortened(written)))
        };
        self.locals.get(written).or(self.globals.get(written)).copied().ok_or_else(undeclared)
    }

    /// An array's name stands for its address.
    pub(super) fn value(&mut self, value: Value) -> ReadResult<Operand> {
        match value {
            Value::Name(name) | Value::AddressOf(name) => {
                let wants_address = matches!(value, Value::AddressOf(_));
                Ok(match self.variable(name)? {
                    Operand::Local(id) if wants_address || self.builder.locals[id].is_array() => {
                        Operand::LocalAddress(id)
                    }
                    Operand::Global(id)
                        if wants_address || self.builder.program.globals[id].variable.is_array() =>
                    {
                        Operand::GlobalAddress(id)
                    }
                    variable => variable,
                })
            }
            Value::Number(span) => span
                .of(self.text)
                .parse()
                .map(Operand::Constant)
                .or_else(|_| error(span, "this number does not fit in 32 bits")),
            Value::Character(span) => Ok(Operand::Constant((c_literal(span.of(self.text))[0] as i8).into())),
            Value::Text(span) => Ok(Operand::Text(self.builder.text(&c_literal(span.of(self.text))))),
            Value::Zero => Ok(Operand::ZERO),
        }
    }
}
