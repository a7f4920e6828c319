//! The binary and prefix operators, and arithmetic on numbers and on pointers.

use super::Checker;
use super::conversions::Value;
use crate::frontend::operands::{Chain, Link};
use crate::frontend::tree::{Binary, ExprId};
use crate::frontend::{Reported, Reports};
use crate::languages::nanoc::tree::{Expr, Unary};
use crate::source::Span;
use crate::tac::{Arithmetic, Op, Operand, Test, Type};

impl Checker<'_, '_> {
    /// A whole chain like `a * b + c - d`, whose tree leans to the left.
    pub(super) fn binary_chain(&mut self, id: ExprId) -> Result<Value, Reported> {
        let chain: Chain = self.chains.open(self.tree, id);
        let mut result: Result<Value, Reported> = self.value(chain.first);
        while let Some(Link { op, left, right, span }) = self.chains.next(&chain) {
            let first: Result<Value, Reported> =
                result.map(|value| self.snapshot_if_needed(value, left, right));
            result = self.value(right).and_then(|second| self.binary(op, first?, second, span));
        }
        result
    }

    /// `a + b` becomes `t = a + b`, and `a < b` becomes jumps that set `t` to 1 or 0.
    #[inline]
    pub(super) fn binary(
        &mut self,
        op: Binary,
        left: Value,
        right: Value,
        span: Span,
    ) -> Result<Value, Reported> {
        self.code.at = span.start;
        match op {
            Binary::Comparison(relation) => {
                let test: Test = self.compare(relation, left, right, span)?;
                Ok(self.truth_value(span, |checker, label| checker.code.branch(test.negated(), label)))
            }
            Binary::Arithmetic(op) if left.ty.is_pointer() || right.ty.is_pointer() => {
                self.pointer_arithmetic(op, left, right, span)
            }
            Binary::Arithmetic(op) => {
                if left.ty != right.ty {
                    self.agrees(left, right, span);
                }
                let operand: Operand = self.code.arithmetic(op, left.operand, right.operand);
                self.mistakes.arithmetic(operand, op, [left.operand, right.operand], span);
                Ok(Value { operand, ty: Type::INT, is_from_chars: left.is_char() && right.is_char() })
            }
        }
    }

    fn pointer_arithmetic(
        &mut self,
        op: Arithmetic,
        left: Value,
        right: Value,
        span: Span,
    ) -> Result<Value, Reported> {
        let (pointer, other): (Value, Value) =
            if op == Arithmetic::Add && right.ty.is_pointer() { (right, left) } else { (left, right) };
        let result: Value = match (op, pointer.ty.pointee()) {
            (Arithmetic::Add | Arithmetic::Subtract, Some(element)) if other.ty.is_integer() => {
                let offset: Operand = self.code.offset(other.operand, element);
                self.offset_pointer(pointer, op, offset)
            }
            (Arithmetic::Subtract, Some(element)) if other.ty == pointer.ty => {
                let bytes: Operand = self.code.arithmetic(op, pointer.operand, other.operand);
                let size = Operand::Constant(element.width().bytes() as i32);
                Value::new(self.code.arithmetic(Arithmetic::Divide, bytes, size), Type::INT)
            }
            _ => {
                let message =
                    format!("`{}` cannot be applied to `{}` and `{}`", op.sign(), left.ty, right.ty);
                return self.error(span, message);
            }
        };
        self.tolerate(span, "pointer arithmetic", "use an index: `p[i]`, or `&p[i]` for the address");
        Ok(result)
    }

    /// A pointer plus or minus a number of bytes.
    pub(super) fn offset_pointer(
        &mut self,
        Value { operand: left, ty, .. }: Value,
        op: Arithmetic,
        right: Operand,
    ) -> Value {
        Value::new(self.code.compute(ty, |to| Op::Binary { to, op, left, right }), ty)
    }

    pub(super) fn unary(&mut self, id: ExprId, op: Unary, operand: ExprId) -> Result<Value, Reported> {
        self.check_prefix_chain(id, operand);
        if op == Unary::AddressOf {
            return self.address_of(operand);
        }
        if op == Unary::Minus && matches!(self.tree.exprs[operand].kind, Expr::Integer) {
            return Ok(Value::new(Operand::Constant(self.integer(self.span(operand), true)?), Type::INT));
        }
        let value: Value = self.value(operand)?;
        if value.ty.is_pointer() {
            return self
                .error(self.span(id), format!("a sign needs a number, not a value of type `{}`", value.ty));
        }
        self.code.at = self.span(id).start;
        let operand: Operand = if op == Unary::Plus {
            value.operand
        } else {
            let negated: Operand = self.code.compute(Type::INT, |to| Op::Negate { to, from: value.operand });
            self.mistakes.arithmetic(
                negated,
                Arithmetic::Subtract,
                [Operand::ZERO, value.operand],
                self.span(id),
            );
            negated
        };
        Ok(Value { operand, ty: Type::INT, is_from_chars: value.is_char() })
    }

    pub(super) fn check_prefix_chain(&mut self, outer: ExprId, operand: ExprId) {
        match self.tree.exprs[operand].kind {
            Expr::Unary(Unary::Plus | Unary::Minus, inner)
                if matches!(self.tree.exprs[inner].kind, Expr::Integer) => {}
            // `++` and `--` have an error of their own.
            Expr::Unary(..)
                if ["++", "--"]
                    .iter()
                    .any(|signs| self.tree.text[self.span(outer).start()..].starts_with(signs)) => {}
            Expr::Unary(..) => self.tolerate(
                self.span(outer),
                "prefix operators are chained",
                "put the inner one in parentheses",
            ),
            _ => {}
        }
    }
}
