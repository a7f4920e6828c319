//! Expressions and conditions, and the places that are read and assigned.

use super::{Checker, Place};
use crate::frontend::checking::{Link, Reports};
use crate::frontend::tree::{Binary, ExprId, Node};
use crate::languages::bits::course_code::{CourseOp, Label, Value};
use crate::languages::bits::tree::{Expr, integer_parts, sign};
use crate::source::escapes::c_character;
use crate::source::{Diagnostic, Reported, Span, quoted};
use crate::tac::{Arithmetic, Type};

impl<'t> Checker<'_, 't> {
    /// A chain like `a * b + c - d`, whose tree leans to the left, is worked through in a loop.
    pub(super) fn expression(&mut self, id: ExprId) -> Result<Value, Reported> {
        let chain = self.chains.open(self.tree, id);
        let mut result: Result<Value, Reported> = self.operand(chain.first);
        while let Some(Link { op, right, span, .. }) = self.chains.next(&chain) {
            result = self.expression(right).and_then(|right| self.arithmetic(op, result?, right, span));
        }
        result
    }

    fn operand(&mut self, id: ExprId) -> Result<Value, Reported> {
        let Node { kind, span } = self.tree.node(id);
        let text = span.of(self.tree.text);
        match kind {
            Expr::Integer => {
                let (digits, base) = integer_parts(text);
                let base: i32 = base.parse().unwrap_or(10);
                let value: Result<i32, Reported> = i32::from_str_radix(digits, base as u32).or_else(|_| {
                    self.error(span, format!("the constant {} is too large for an `int`", quoted(text)))
                });
                Ok(Value::Integer { value: value?, base })
            }
            Expr::Character if !self.source.literal(span).is_ascii() => self.error(
                span,
                format!("a `char` holds one byte, and {} is not ASCII", quoted(&self.source.literal(span))),
            ),
            Expr::Character => {
                let (byte, _) = c_character(&text.as_bytes()[1..]);
                Ok(Value::Character(byte))
            }
            Expr::Parenthesised(inner) => self.expression(inner),
            Expr::Negate(inner) => self
                .integer(inner, "the operand of `-`")
                .map(|value| self.code.compute(Type::INT, |to| CourseOp::Negate(to, value))),
            Expr::Name | Expr::Index(..) => self.place(id).map(|place| self.load(place)),
            Expr::Binary(..) => self.error(span, "a comparison is only a condition, not a value"),
        }
    }

    pub(super) fn arithmetic(
        &mut self,
        op: Arithmetic,
        left: Value,
        right: Value,
        span: Span,
    ) -> Result<Value, Reported> {
        if self.code.type_of(left) == Type::CHAR || self.code.type_of(right) == Type::CHAR {
            return self
                .error(span, format!("there is no arithmetic on `char`: `{}` needs two `int`s", op.sign()));
        }
        Ok(self.code.compute(Type::INT, |to| CourseOp::Binary(to, left, op, right)))
    }

    /// An expression that must be an `int`. `what` is its name in the message.
    pub(super) fn integer(&mut self, id: ExprId, what: &str) -> Result<Value, Reported> {
        let value = self.expression(id)?;
        self.require_int(self.code.type_of(value), id, what).map(|()| value)
    }

    pub(super) fn require_int(&mut self, ty: Type, id: ExprId, what: &str) -> Result<(), Reported> {
        if ty == Type::INT {
            Ok(())
        } else {
            self.error(self.tree.span(id), format!("{what} must be an `int`, not a `char`"))
        }
    }

    /// condition = expression (relation expression)?
    pub(super) fn jump_unless(&mut self, id: ExprId, label: Label) {
        let Node { kind, span } = self.tree.node(id);
        match kind {
            Expr::Parenthesised(inner) => self.jump_unless(inner, label),
            Expr::Binary(op @ Binary::Comparison(relation), left, right) => {
                let (Ok(left), Ok(right)) = (self.expression(left), self.expression(right)) else { return };
                if self.code.type_of(left) != self.code.type_of(right) {
                    let message = format!("`int` and `char` cannot be mixed in `{}`", sign(op));
                    return self.report(Diagnostic::error(span, message));
                }
                self.code.compute(Type::INT, |to| CourseOp::UnlessRelated(to, left, relation, right, label));
            }
            _ => {
                if let Ok(value) = self.expression(id) {
                    self.code.emit(CourseOp::IfZero(value, label));
                }
            }
        }
    }

    /// place = name ("[" expression "]")?
    pub(super) fn place(&mut self, id: ExprId) -> Result<Place, Reported> {
        let (name, index) = match self.tree.kind(id) {
            Expr::Index(name, index) => (name, Some(index)),
            _ => (id, None),
        };
        let text = self.tree.text_of(name);
        let span = self.tree.span(name);
        let index: Option<Result<Value, Reported>> = index.map(|index| self.integer(index, "an index"));
        let Some(found) = self.names.find(span).map(|binding| binding.meaning) else {
            let error = Diagnostic::error(span, format!("{} is not declared", quoted(text)));
            self.names.report_unknown(text, None, error, self.diagnostics);
            return Err(Reported);
        };
        let variable = found.ok_or(Reported)?;
        match (self.code.variables[variable].length, index) {
            (Some(_), None) => self.error(span, format!("the array {} needs an index", quoted(text))),
            (None, Some(_)) => self.error(span, format!("{} is not an array", quoted(text))),
            _ => Ok(Place { variable, index: index.transpose()?, span }),
        }
    }

    pub(super) fn load(&mut self, Place { variable, index, span }: Place) -> Value {
        self.unset.read(variable, span);
        let Some(index) = index else { return Value::Variable(variable) };
        self.code.compute(self.code.variables[variable].ty, |to| CourseOp::Load(to, variable, index))
    }

    pub(super) fn store(&mut self, Place { variable, index, .. }: Place, value: Value) {
        self.code.emit(match index {
            Some(index) => CourseOp::Store(variable, index, value),
            None => CourseOp::Copy(Value::Variable(variable), value),
        });
    }
}
