//! Which check each kind of expression gets. Operands are evaluated from left to right, and a chain
//! of operators is worked through in a loop, so only nesting recurses.

use super::conversions::Value;
use super::{Checker, Meaning};
use crate::frontend::lints::has_effect;
use crate::frontend::tree::{Binary, ExprId, Node};
use crate::frontend::{Reported, Reports};
use crate::languages::nanoc::tree::{Expr, Unary};
use crate::source::{Diagnostic, quoted};
use crate::tac::{Operand, Relation, Type};

impl Checker<'_, '_> {
    /// An expression whose value is not used.
    pub(super) fn discard(&mut self, id: Option<ExprId>) {
        let Some(id) = id.map(|id| self.bare(id)) else { return };
        let Node { kind, span } = self.tree.exprs[id];
        let start = self.code.body.len();
        if let Expr::Logical(..) | Expr::Binary(Binary::Comparison(_), ..) | Expr::Unary(Unary::Not, _) = kind
        {
            let end = self.code.label();
            self.jump_if(id, false, end);
            self.code.place(end);
        } else {
            _ = self.expression(id);
        }
        match kind {
            Expr::Assign(..) | Expr::Call(..) => {}
            Expr::Logical(..) | Expr::Conditional(..) if has_effect(&self.code, start) => {}
            _ => self
                .mistakes
                .no_effect(span, matches!(kind, Expr::Binary(Binary::Comparison(Relation::Equal), ..))),
        }
    }

    /// An expression that must have a value.
    #[inline]
    pub(super) fn value(&mut self, id: ExprId) -> Result<Value, Reported> {
        match self.expression(id)? {
            Value { ty: Type::VOID, .. } => {
                self.error(self.span(id), "a `void` value is used: this gives nothing back")
            }
            value => Ok(value),
        }
    }

    /// Checks any expression, emits its quads, and says where its result is.
    pub(super) fn expression(&mut self, id: ExprId) -> Result<Value, Reported> {
        let Node { kind, span } = self.tree.exprs[id];
        match kind {
            Expr::Name => match self.look_up(id)? {
                Meaning::Variable(operand, ty) => Ok(Value::new(operand, ty)),
                other => self.name_as_value(other, id),
            },
            Expr::Integer => Ok(Value::new(Operand::Constant(self.integer(span, false)?), Type::INT)),
            Expr::Character => Ok(self.character(id)),
            Expr::Text => Ok(Value::new(
                Operand::Text(self.code.text(&self.literal_bytes(id))),
                Type::CHAR.pointer_to(),
            )),
            Expr::Parenthesised(inner) => self.expression(inner),
            Expr::Index(..) | Expr::Unary(Unary::Dereference, _) => {
                self.place(id).map(|place| self.read(place))
            }
            Expr::Call(function, arguments) => self.call(function, &self.tree.lists[arguments], span),
            Expr::Arrow(..) => self.fail(
                Diagnostic::error(span, "`->` needs a structure, and nanoC has no structures")
                    .help("write `*p` for what `p` points to"),
            ),
            Expr::Logical(..) | Expr::Unary(Unary::Not, _) => {
                Ok(self.truth_value(span, |checker, label| checker.jump_if(id, false, label)))
            }
            Expr::Unary(op, operand) => self.unary(id, op, operand),
            Expr::Binary(..) => self.binary_chain(id),
            Expr::Conditional(..) => self.conditional(id),
            Expr::Assign(..) => self.assignment_chain(id),
        }
    }

    /// `Arena::snapshot_if_needed`, for a value with its type.
    #[inline]
    pub(super) fn snapshot_if_needed(&mut self, value: Value, done: ExprId, last: ExprId) -> Value {
        Value { operand: self.tree.snapshot_if_needed(&mut self.code, value.operand, done, last), ..value }
    }

    fn name_as_value(&mut self, meaning: Meaning, id: ExprId) -> Result<Value, Reported> {
        let name: String = quoted(self.tree.text_of(id));
        let Meaning::Array(address, element) = meaning else {
            return self.fail(
                Diagnostic::error(self.span(id), format!("the function {name} is used as a value"))
                    .help("to call it, add `()`"),
            );
        };
        self.tolerate(
            self.span(id),
            format!("the array {name} is used as a pointer"),
            "take the address of its first element: `&a[0]`",
        );
        Ok(Value::new(address, element.pointer_to()))
    }
}
