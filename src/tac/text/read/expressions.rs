//! The operands and the right sides of TAC statements, with the checks of their types.

use super::{ReadResult, Reader, error};
use crate::source::escapes::c_literal;
use crate::source::{Diagnostic, Span, quoted, shortened};
use crate::tac::text::names::is_temporary;
use crate::tac::text::syntax::{Comparison, Expression, Place, Value};
use crate::tac::{Address, Arithmetic, Builtin, Callee, Choice, LocalId, Op, Operand, Test, Type, Width};

/// A needless copy stays if removing it would move this many quads, which keeps reading linear.
const MAX_MOVED_QUADS: usize = 1000;

impl Reader<'_> {
    pub(super) fn assign(&mut self, name: Span, expression: &Expression) -> ReadResult<()> {
        let written: &str = name.of(self.text);
        let pointer: Option<Type> =
            if self.look_up(written).is_none() { self.pointer_type(expression)? } else { None };
        let ty: Type =
            self.look_up(written).map_or(pointer.unwrap_or(Type::INT), |known| self.builder.type_of(known));
        let value: Operand = self.expression(expression, if ty == Type::CHAR { Type::INT } else { ty })?;
        // Where the types agree, a result goes straight into a local, and its temporary is not needed.
        let is_direct: bool = !matches!(expression, Expression::Value(_))
            && !matches!(self.look_up(written), Some(Operand::Global(_)))
            && self.builder.type_of(value).width() == ty.width();
        if is_direct {
            self.builder.locals.pop();
        }
        match (self.variable(name, ty)?, self.builder.body.last_mut()) {
            (Operand::Local(to), Some(quad)) if is_direct => quad.op.retarget(to),
            (Operand::Global(id), _) if self.builder.program.globals[id].variable.is_array() => {
                return error(name, "an array is not a value");
            }
            (variable, _) => self.builder.assign(variable, value),
        }
        Ok(())
    }

    /// The type of a right side, if it is a pointer. A name that is not declared gets it from its first assignment.
    fn pointer_type(&mut self, expression: &Expression) -> ReadResult<Option<Type>> {
        let mut pointer = |value: Value| -> ReadResult<Option<Type>> {
            let operand: Operand = self.value(value)?;
            Ok(Some(self.builder.type_of(operand)).filter(|ty| ty.is_pointer()))
        };
        let ty: Option<Type> = match *expression {
            Expression::Value(value) => pointer(value)?,
            Expression::Binary(one, Arithmetic::Add, other) | Expression::Select(_, Some((one, other))) => {
                pointer(one)?.or(pointer(other)?)
            }
            Expression::Binary(left, Arithmetic::Subtract, right) if pointer(right)?.is_none() => {
                pointer(left)?
            }
            Expression::Load(ref place) => Some(self.address(place)?.1),
            Expression::Call(name, _) => Some(self.builder.program.return_type(self.callee(name)?)),
            _ => None,
        };
        Ok(ty.filter(|ty| ty.is_pointer()))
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

    fn callee(&self, name: Span) -> ReadResult<Callee> {
        let written: &str = name.of(self.text);
        if let Some(&defined) = self.functions.get(written) {
            return Ok(Callee::Function(defined));
        }
        match Builtin::ALL.into_iter().find(|builtin| builtin.name() == written) {
            Some(builtin) => Ok(Callee::Builtin(builtin)),
            None => error(name, format!("there is no function {}", quoted(written))),
        }
    }

    /// Emits a call, and returns its result if it has one.
    pub(super) fn call(&mut self, name: Span, count: Span) -> ReadResult<Option<Operand>> {
        let mut arguments: Vec<Operand> = self.take_arguments(count)?;
        let callee: Callee = self.callee(name)?;
        for (argument, ty) in arguments.iter_mut().zip(self.builder.program.parameter_types(callee)) {
            *argument = self.builder.narrowed(*argument, ty);
        }
        Ok(self.builder.call(callee, arguments).local().map(Operand::Local))
    }

    pub(super) fn test(&mut self, Comparison(left, relation, right): &Comparison) -> ReadResult<Test> {
        Ok(Test { relation: *relation, left: self.value(*left)?, right: self.value(*right)? })
    }

    pub(super) fn address(&mut self, place: &Place) -> ReadResult<(Address, Type)> {
        if let Value::Name(name) = place.base
            && self.look_up(name.of(self.text)).is_none()
        {
            let written: String = shortened(name.of(self.text));
            // It is declared all the same, so that this is said once.
            let array: LocalId = self.builder.local(&written, Type::INT.pointer_to(), None);
            self.locals.insert(name.of(self.text), Operand::Local(array));
            let help: String = format!("add a line like `local int {written}[10]` or `local int* {written}`");
            return Err(Diagnostic::error(name, format!("`{written}` is not declared")).help(help));
        }
        let address = Address { base: self.value(place.base)?, offset: self.value(place.offset)? };
        let element = place.cast.or(self.builder.type_of(address.base).pointee()).unwrap_or(Type::INT);
        Ok((address, if element == Type::VOID { Width::Char.plain_type() } else { element }))
    }

    fn look_up(&self, name: &str) -> Option<Operand> {
        self.locals.get(name).or(self.globals.get(name)).copied()
    }

    /// A name like `t1` needs no declaration, and in a file of bare quads none does. It becomes a local of type `ty`.
    pub(super) fn variable(&mut self, name: Span, ty: Type) -> ReadResult<Operand> {
        let written: &str = name.of(self.text);
        if let Some(known) = self.look_up(written) {
            return Ok(known);
        }
        if !self.is_bare && !is_temporary(written) {
            let error = Diagnostic::error(name, format!("{} is not declared", quoted(written)));
            return Err(error.help(format!("add a line like `local int {}`", shortened(written))));
        }
        let local = Operand::Local(self.builder.local(written, ty, None));
        self.builder.program.has_named_temporaries = true;
        self.locals.insert(written, local);
        Ok(local)
    }

    /// An array's name stands for its address.
    pub(super) fn value(&mut self, value: Value) -> ReadResult<Operand> {
        match value {
            Value::Name(name) | Value::AddressOf(name) => {
                let wants_address = matches!(value, Value::AddressOf(_));
                Ok(match self.variable(name, Type::INT)? {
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
            Value::AllOnes => Ok(Operand::Constant(-1)),
        }
    }
}
