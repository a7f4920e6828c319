//! The values of literals and of constant expressions.

use std::borrow::Cow;

use index_vec::IndexVec;

use super::Checker;
use super::conversions::Value;
use crate::frontend::tree::ExprId;
use crate::frontend::{Reported, Reports};
use crate::source::escapes::c_escape;
use crate::source::{Diagnostic, Span, quoted};
use crate::tac::{Arithmetic, Initial, Label, LocalId, Op, Operand, Test, Type};

/// A constant, or an address with a number of bytes added.
type ConstantValue = (Option<Operand>, i32);

impl Checker<'_, '_> {
    /// The value of some digits. Only with a minus before them may they be 2147483648.
    #[inline]
    pub(super) fn integer(&mut self, digits: Span, is_negative: bool) -> Result<i32, Reported> {
        match &self.tree.text.as_bytes()[digits.start()..digits.end()] {
            // Nine digits always fit.
            usual @ ([_] | [b'1'..=b'9', ..]) if usual.len() <= 9 => {
                let magnitude: i32 =
                    usual.iter().fold(0, |value, digit| value * 10 + i32::from(digit - b'0'));
                Ok(if is_negative { -magnitude } else { magnitude })
            }
            _ => self.unusual_integer(digits, is_negative),
        }
    }

    #[cold]
    fn unusual_integer(&mut self, digits: Span, is_negative: bool) -> Result<i32, Reported> {
        let text: &str = digits.of(self.tree.text);
        if text.len() > 1 && text.starts_with('0') {
            self.report(
                Diagnostic::warning(digits, "a constant should not begin with 0")
                    .label("it is read as decimal, not as octal"),
            );
        }
        let magnitude: i64 =
            text.bytes().fold(0, |value: i64, digit| (value * 10 + i64::from(digit - b'0')).min(1 << 32));
        i32::try_from(if is_negative { -magnitude } else { magnitude }).or_else(|_| {
            self.fail(
                Diagnostic::error(digits, format!("the constant {} does not fit in an `int`", quoted(text)))
                    .note("an `int` is from -2147483648 to 2147483647"),
            )
        })
    }

    /// The bytes between the quotes of a string or a character constant.
    pub(super) fn literal_bytes(&self, literal: ExprId) -> Vec<u8> {
        let text: Cow<'_, str> = self.source.literal(self.span(literal));
        let mut rest = text[1..text.len() - 1].bytes();
        std::iter::from_fn(|| {
            rest.next().and_then(|byte| if byte == b'\\' { c_escape(rest.next()?) } else { Some(byte) })
        })
        .collect()
    }

    pub(super) fn character(&mut self, literal: ExprId) -> Value {
        let bytes: Vec<u8> = self.literal_bytes(literal);
        if let [only] = bytes[..] {
            return Value::new(Operand::Constant((only as i8).into()), Type::CHAR);
        }
        self.tolerate(
            self.span(literal),
            "a multi-character constant: this has more than one byte",
            "a string goes in double quotes",
        );
        Value::new(
            Operand::Constant(bytes.iter().fold(0, |value: i32, &byte| value << 8 | i32::from(byte))),
            Type::INT,
        )
    }

    /// Runs the quads written so far, which only jump forwards, and gives the value of `result`.
    /// `None` if that needs anything that is not known before the program runs.
    pub(super) fn evaluate(&self, result: Operand) -> Option<Initial> {
        let labels: IndexVec<Label, usize> = self.code.label_positions();
        let mut values: IndexVec<LocalId, ConstantValue> =
            self.code.locals.iter().map(|_| (None, 0)).collect();
        let read = |values: &IndexVec<LocalId, ConstantValue>, operand: Operand| match operand {
            Operand::Constant(number) => Some((None, number)),
            Operand::Local(temporary) => Some(values[temporary]),
            Operand::Global(_) => None,
            address => Some((Some(address), 0)),
        };
        let mut next = 0;
        while let Some(quad) = self.code.body.get(next) {
            next += 1;
            match quad.op {
                Op::Copy { to, from } => {
                    let (base, number) = read(&values, from)?;
                    values[to] = (
                        base,
                        if self.code.locals[to].ty == Type::CHAR { (number as i8).into() } else { number },
                    );
                }
                Op::Negate { to, from } => values[to] = (None, read(&values, from)?.1.wrapping_neg()),
                Op::Binary { to, op, left, right } => {
                    let (base, left) = read(&values, left)?;
                    let (other, right) = read(&values, right)?;
                    let is_distance = op == Arithmetic::Subtract && other == base;
                    if other.is_some() && !is_distance {
                        return None;
                    }
                    values[to] = (base.filter(|_| !is_distance), op.apply(left, right)?);
                }
                Op::If { test: Test { relation, left, right }, .. }
                    if !relation.holds(read(&values, left)?, read(&values, right)?) => {}
                Op::Goto(label) | Op::If { then: label, .. } => next = labels[label],
                Op::Label(_) => {}
                _ => return None,
            }
        }
        Some(match read(&values, result)? {
            (None, 0) => Initial::Zero,
            (None, number) => Initial::Number(number),
            (Some(base), offset) => Initial::Address(base, offset),
        })
    }
}
