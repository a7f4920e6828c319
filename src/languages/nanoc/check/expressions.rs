//! Expressions. Operands are evaluated from left to right, and a chain of operators is worked
//! through in a loop, so only nesting recurses.

use super::conversions::Value;
use super::{Checker, Meaning};
use crate::languages::nanoc::tree::{Expr, Unary};
use crate::languages::shared::Reported;
use crate::languages::shared::outline::{MAX_NESTING, too_deep};
use crate::languages::shared::tree::{Binary, ExprId, Node};
use crate::source::{Diagnostic, Span, quoted};
use crate::tac::{Address, Arithmetic, Label, Op, Operand, Type};

/// Something that can be assigned to.
#[derive(Clone, Copy)]
enum Place {
    Variable(Operand, Type),
    Memory(Address, Type),
}

impl Checker<'_, '_> {
    /// An expression whose value is not used.
    pub(super) fn discard(&mut self, id: Option<ExprId>) {
        let Some(id) = id.map(|id| self.bare(id)) else { return };
        if let Expr::Logical(..) | Expr::Binary(Binary::Comparison(_), ..) | Expr::Unary(Unary::Not, _) =
            self.tree.exprs[id].kind
        {
            let end: Label = self.code.label();
            self.jump_if(id, false, end);
            return self.code.place(end);
        }
        _ = self.expression(id);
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

    fn unary(&mut self, id: ExprId, op: Unary, operand: ExprId) -> Result<Value, Reported> {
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
            self.code.compute(Type::INT, |to| Op::Negate { to, from: value.operand })
        };
        Ok(Value { operand, ty: Type::INT, is_from_chars: value.is_char() })
    }

    fn address_of(&mut self, operand: ExprId) -> Result<Value, Reported> {
        let name: ExprId = self.bare(operand);
        if matches!(self.tree.exprs[name].kind, Expr::Name)
            && !matches!(self.look_up(name)?, Meaning::Variable(..))
        {
            return self.expression(name);
        }
        Ok(match self.place(operand)? {
            Place::Variable(variable, ty) => Value::new(variable.address(), ty.pointer_to()),
            Place::Memory(Address { base, offset: Operand::ZERO }, ty) => Value::new(base, ty.pointer_to()),
            Place::Memory(Address { base, offset }, ty) => Value::new(
                self.code.compute(ty.pointer_to(), |to| Op::Binary {
                    to,
                    op: Arithmetic::Add,
                    left: base,
                    right: offset,
                }),
                ty.pointer_to(),
            ),
        })
    }

    fn place(&mut self, id: ExprId) -> Result<Place, Reported> {
        let id: ExprId = self.bare(id);
        let Node { kind, span } = self.tree.exprs[id];
        let what: &str = match kind {
            Expr::Name => match self.look_up(id)? {
                Meaning::Variable(variable, ty) => return Ok(Place::Variable(variable, ty)),
                Meaning::Array(..) => "a whole array",
                _ => "a function",
            },
            Expr::Index(array, index) => return self.element(array, index, span),
            Expr::Unary(Unary::Dereference, pointer) => {
                self.check_prefix_chain(id, pointer);
                let pointer: Value = self.value(pointer)?;
                self.code.at = span.start;
                return Ok(Place::Memory(
                    Address::of(pointer.operand),
                    self.pointee(pointer, span, "dereferenced")?,
                ));
            }
            _ => self.expression(id).map(|_| "only a value")?,
        };
        let error: Diagnostic = Diagnostic::error(span, format!("this is no l-value: it is {what}"));
        self.fail(
            error.help(
                "only a variable, an element `a[i]` or `*p` can be assigned to or have its address taken",
            ),
        )
    }

    fn pointee(&mut self, pointer: Value, span: Span, verb: &str) -> Result<Type, Reported> {
        match pointer.ty.pointee() {
            None => self.error(
                span,
                format!("a value of type `{}` is no pointer or array, and cannot be {verb}", pointer.ty),
            ),
            Some(Type::VOID) => {
                self.error(span, format!("a `void*` cannot be {verb}: it points to no value"))
            }
            Some(ty) => Ok(ty),
        }
    }

    fn element(&mut self, array: ExprId, index: ExprId, span: Span) -> Result<Place, Reported> {
        let base: Result<Value, Reported> =
            self.indexed(array, span).map(|base| self.kept(base, array, index));
        let subscript: Result<Value, Reported> = self.value(index);
        let element: Type = self.pointee(base?, self.span(array), "indexed")?;
        let subscript: Operand = self.convert(subscript?, Type::INT, self.span(index))?;
        self.code.at = span.start;
        Ok(Place::Memory(
            Address { base: base?.operand, offset: self.code.offset(subscript, element) },
            element,
        ))
    }

    /// What stands before `[`. This is the one place where an array needs no excuse.
    fn indexed(&mut self, array: ExprId, span: Span) -> Result<Value, Reported> {
        match self.tree.exprs[array].kind {
            Expr::Index(..) | Expr::Call(..) if self.postfix_depth == 0 => {
                self.tolerate(span, "postfix operators are chained", "put the first result in a variable");
            }
            // The parser's stack stays flat on `a[0][0]…`, so this nesting is limited here.
            _ if self.postfix_depth >= MAX_NESTING => return self.fail(too_deep(span, "brackets")),
            _ => {}
        }
        let name: ExprId = self.bare(array);
        if let Expr::Name = self.tree.exprs[name].kind
            && let Meaning::Array(address, element) = self.look_up(name)?
        {
            return Ok(Value::new(address, element.pointer_to()));
        }
        self.postfix_depth += 1;
        let value: Result<Value, Reported> = self.value(array);
        self.postfix_depth -= 1;
        value
    }

    fn read(&mut self, place: Place) -> Value {
        match place {
            Place::Variable(variable, ty) => Value::new(variable, ty),
            Place::Memory(address, ty) => Value::new(self.code.load(address, ty), ty),
        }
    }

    /// A whole chain like `a * b + c - d`, whose tree leans to the left.
    fn binary_chain(&mut self, mut id: ExprId) -> Result<Value, Reported> {
        let outer: usize = self.chain.len();
        while let Node { kind: Expr::Binary(op, left, right), span } = self.tree.exprs[id] {
            self.chain.push((op, left, right, span));
            id = left;
        }
        let mut result: Result<Value, Reported> = self.value(id);
        while self.chain.len() > outer {
            let Some((op, left, right, span)) = self.chain.pop() else { break };
            let first: Result<Value, Reported> = result.map(|value| self.kept(value, left, right));
            result = self.value(right).and_then(|second| self.binary(op, first?, second, span));
        }
        result
    }

    #[inline]
    fn binary(&mut self, op: Binary, left: Value, right: Value, span: Span) -> Result<Value, Reported> {
        self.code.at = span.start;
        match op {
            Binary::Comparison(relation) => {
                let test = self.compare(relation, left, right, span)?;
                Ok(self.truth_value(span, |checker, label| checker.code.branch(test.negated(), label)))
            }
            Binary::Arithmetic(op) if left.ty.is_pointer() || right.ty.is_pointer() => {
                self.pointer_arithmetic(op, left, right, span)
            }
            Binary::Arithmetic(op) => {
                if left.ty != right.ty {
                    self.agrees(left, right, span);
                }
                Ok(Value {
                    operand: self.code.arithmetic(op, left.operand, right.operand),
                    ty: Type::INT,
                    is_from_chars: left.is_char() && right.is_char(),
                })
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
                Value::new(
                    self.code.compute(pointer.ty, |to| Op::Binary {
                        to,
                        op,
                        left: pointer.operand,
                        right: offset,
                    }),
                    pointer.ty,
                )
            }
            (Arithmetic::Subtract, Some(element)) if other.ty == pointer.ty => {
                let bytes: Operand = self.code.arithmetic(op, pointer.operand, other.operand);
                Value::new(
                    self.code.arithmetic(
                        Arithmetic::Divide,
                        bytes,
                        Operand::Constant(element.width() as i32),
                    ),
                    Type::INT,
                )
            }
            _ => {
                return self.error(
                    span,
                    format!("`{}` cannot be applied to `{}` and `{}`", op.sign(), left.ty, right.ty),
                );
            }
        };
        self.tolerate(span, "pointer arithmetic", "use an index: `p[i]`, or `&p[i]` for the address");
        Ok(result)
    }

    /// A whole chain like `a = b = c`: the places from the left, the value, then the stores from the right.
    fn assignment_chain(&mut self, id: ExprId) -> Result<Value, Reported> {
        let mut outer: Vec<Target> = Vec::new();
        let mut last: Option<Target> = None;
        let mut source: ExprId = id;
        while let Expr::Assign(op, target, value) = self.tree.exprs[source].kind {
            outer.extend(last.replace(self.target(op, target, value)));
            source = value;
        }
        let mut result: Result<Value, Reported> = self.value(source);
        for target in last.into_iter().chain(outer.into_iter().rev()) {
            self.code.at = self.span(id).start;
            result = result.and_then(|value| self.store(target?, value));
        }
        result
    }

    fn target(&mut self, op: Option<Arithmetic>, target: ExprId, value: ExprId) -> Target {
        let mut place: Place = self.place(target)?;
        if let Place::Memory(Address { base, offset }, _) = &mut place {
            (*base, *offset) =
                (self.kept_operand(*base, target, value), self.kept_operand(*offset, target, value));
        }
        let update = op.map(|op| (op, self.read(place))).map(|(op, old)| (op, self.kept(old, target, value)));
        Ok((place, update, self.span(value)))
    }

    fn store(
        &mut self,
        (place, update, span): (Place, Option<(Arithmetic, Value)>, Span),
        value: Value,
    ) -> Result<Value, Reported> {
        let value: Value = update.map_or(Ok(value), |(op, old)| self.binary(op.into(), old, value, span))?;
        let (Place::Variable(_, ty) | Place::Memory(_, ty)) = place;
        let operand: Operand = self.convert(value, ty, span)?;
        match place {
            Place::Variable(variable, _) => self.code.assign(variable, operand),
            Place::Memory(address, _) => {
                self.code.emit(Op::Store { address, value: operand, width: ty.width() })
            }
        }
        Ok(Value::new(operand, ty))
    }
}

/// Where an assignment stores; for `+=` and its like the operator and the old value; and the place
/// of the right side in the source.
type Target = Result<(Place, Option<(Arithmetic, Value)>, Span), Reported>;
