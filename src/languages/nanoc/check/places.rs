//! Assignments, and what can be assigned to: variables, elements and `*p`.
//!
//! Such an l-value is first evaluated to a `Place`, which reads nothing yet. What surrounds it then decides
//! whether the place is read, stored to, or has its address taken.

use super::conversions::Value;
use super::{Checker, Meaning};
use crate::frontend::checking::Reports;
use crate::frontend::nesting::{MAX_NESTING, too_deep};
use crate::frontend::tree::{ExprId, Node};
use crate::languages::nanoc::tree::{Expr, Unary};
use crate::source::{Diagnostic, Reported, Span};
use crate::tac::{Address, Arithmetic, Op, Operand, Type};

/// Something that can be assigned to.
#[derive(Clone, Copy)]
pub(super) enum Place {
    Variable(Operand, Type),
    Memory(Address, Type),
}

/// The left side of an assignment, once it has been evaluated.
struct LeftSide {
    place: Place,
    /// For `+=` and its like: the operator, and the old value.
    update: Option<(Arithmetic, Value)>,
    /// The right side, where an error about its type is marked.
    source: ExprId,
}

impl Checker<'_, '_> {
    /// A whole chain like `a = b = c`: the places from the left, the value, then the stores from the right.
    pub(super) fn assignment_chain(&mut self, id: ExprId) -> Result<Value, Reported> {
        // Only a real chain needs memory for its outer targets.
        let mut outer: Vec<Result<LeftSide, Reported>> = Vec::new();
        let mut last: Option<Result<LeftSide, Reported>> = None;
        let mut source: ExprId = id;
        while let Expr::Assign(op, target, value) = self.tree.kind(source) {
            if let Some(previous) = last.replace(self.target(op, target, value)) {
                outer.push(previous);
            }
            source = value;
        }
        let mut result: Result<Value, Reported> = self.value(source);
        while let Some(target) = last.take().or_else(|| outer.pop()) {
            self.code.at = self.span(id).start;
            result = result.and_then(|value| self.store(target?, value));
        }
        result
    }

    /// The left side of `target = value` or `target += value`, which is evaluated before the right.
    fn target(
        &mut self,
        op: Option<Arithmetic>,
        target: ExprId,
        value: ExprId,
    ) -> Result<LeftSide, Reported> {
        let mut place: Place = self.place(target)?;
        if let Place::Memory(Address { base, offset }, _) = &mut place {
            *base = self.tree.snapshot_if_needed(&mut self.code, *base, &[value]);
            *offset = self.tree.snapshot_if_needed(&mut self.code, *offset, &[value]);
        }
        let update: Option<(Arithmetic, Value)> = op.map(|op| {
            let old: Value = self.read(place);
            (op, self.snapshot_if_needed(old, &[value]))
        });
        Ok(LeftSide { place, update, source: value })
    }

    /// Emits `x = value` or `p[i] = value`. The stored value is also the result of the assignment.
    fn store(&mut self, left: LeftSide, mut value: Value) -> Result<Value, Reported> {
        let LeftSide { place, update, source } = left;
        if let Some((op, old)) = update {
            value = self.binary(op.into(), old, value, self.span(source))?;
        }
        let (Place::Variable(_, ty) | Place::Memory(_, ty)) = place;
        let operand: Operand = self.convert(value, ty, source)?;
        match place {
            Place::Variable(variable, _) => self.code.assign(variable, operand),
            Place::Memory(address, _) => {
                self.code.emit(Op::Store { address, value: operand, width: ty.width() });
            }
        }
        Ok(Value::new(operand, ty))
    }

    /// Where an l-value is. Any other expression is an error here.
    pub(super) fn place(&mut self, id: ExprId) -> Result<Place, Reported> {
        let id: ExprId = self.bare(id);
        let Node { kind, span } = self.tree.node(id);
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
                let ty: Type = self.pointee(pointer, span, "dereferenced")?;
                return Ok(Place::Memory(Address::of(pointer.operand), ty));
            }
            _ => self.expression(id).map(|_| "only a value")?,
        };
        let help = "only a variable, an element `a[i]` or `*p` can be assigned to or have its address taken";
        self.fail(Diagnostic::error(span, format!("this is no l-value: it is {what}")).help(help))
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

    /// element = expression "[" expression "]"
    fn element(&mut self, array: ExprId, index: ExprId, span: Span) -> Result<Place, Reported> {
        let is_address = self.addressed == span;
        let base: Result<Value, Reported> =
            self.indexed(array, span).map(|base| self.snapshot_if_needed(base, &[index]));
        let subscript: Result<Value, Reported> = self.value(index);
        let element: Type = self.pointee(base?, self.span(array), "indexed")?;
        let subscript: Operand = self.convert(subscript?, Type::INT, index)?;
        self.lints.index(&self.code, base?.operand, subscript, is_address, span);
        self.code.at = span.start;
        let offset: Operand = self.code.offset(subscript, element);
        Ok(Place::Memory(Address { base: base?.operand, offset }, element))
    }

    /// What stands before `[`. Only here may an array be used as a pointer with no warning.
    fn indexed(&mut self, array: ExprId, span: Span) -> Result<Value, Reported> {
        if self.postfix_depth == 0 && matches!(self.tree.kind(array), Expr::Index(..) | Expr::Call(..)) {
            self.tolerate(span, "postfix operators are chained", "put the first result in a variable");
        }
        // The parser's stack stays flat on `a[0][0]…`, so this nesting is limited here.
        if self.postfix_depth >= MAX_NESTING {
            return self.fail(too_deep(span, "brackets"));
        }
        let name: ExprId = self.bare(array);
        if let Expr::Name = self.tree.kind(name)
            && let Meaning::Array(address, element) = self.look_up(name)?
        {
            return Ok(Value::new(address, element.pointer_to()));
        }
        self.postfix_depth += 1;
        let value: Result<Value, Reported> = self.value(array);
        self.postfix_depth -= 1;
        value
    }

    pub(super) fn read(&mut self, place: Place) -> Value {
        match place {
            Place::Variable(variable, ty) => Value::new(variable, ty),
            Place::Memory(address, ty) => Value::new(self.code.load(address, ty), ty),
        }
    }

    /// `&operand`. The name of an array or a function is treated as if the `&` were not there.
    pub(super) fn address_of(&mut self, operand: ExprId) -> Result<Value, Reported> {
        let name: ExprId = self.bare(operand);
        if matches!(self.tree.kind(name), Expr::Name) && !matches!(self.look_up(name)?, Meaning::Variable(..))
        {
            return self.expression(name);
        }
        self.addressed = self.span(name);
        Ok(match self.place(operand)? {
            Place::Variable(variable, ty) => Value::new(variable.address(), ty.pointer_to()),
            Place::Memory(Address { base, offset: Operand::ZERO }, ty) => Value::new(base, ty.pointer_to()),
            Place::Memory(Address { base, offset }, ty) => {
                self.offset_pointer(Value::new(base, ty.pointer_to()), Arithmetic::Add, offset)
            }
        })
    }
}
