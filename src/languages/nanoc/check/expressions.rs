//! Expressions. Each is checked, emits its quads, and says where its result is.
//!
//! Operands are evaluated from left to right. A chain of operators is worked through in a loop, so only
//! nesting recurses.

use std::borrow::Cow;

use super::conversions::Value;
use super::declarations::{Signature, SignatureId, spelled};
use super::{Checker, Meaning};
use crate::frontend::checking::{Chain, Link, Reports};
use crate::frontend::tree::{Binary, ExprId, Node};
use crate::languages::nanoc::tree::{Expr, Unary};
use crate::source::escapes::c_escape;
use crate::source::{Diagnostic, Reported, Span, count, quoted};
use crate::tac::{Arithmetic, Label, LocalId, Op, Operand, Relation, Test, Type};

impl<'t> Checker<'_, 't> {
    /// An expression that must have a value.
    #[inline(always)]
    pub(super) fn value(&mut self, id: ExprId) -> Result<Value, Reported> {
        // Half of all expressions are leaves, which are spared a call.
        if id.is_leaf() {
            return self.leaf(id);
        }
        match self.expression(id)? {
            Value { ty: Type::VOID, .. } => {
                self.error(self.span(id), "a `void` value is used: this gives nothing back")
            }
            value => Ok(value),
        }
    }

    /// A name or a number.
    #[inline(always)]
    fn leaf(&mut self, id: ExprId) -> Result<Value, Reported> {
        if let Expr::Integer = self.tree.kind(id) {
            return Ok(Value::new(Operand::Constant(self.integer(self.span(id), false)?), Type::INT));
        }
        match self.look_up(id)? {
            Meaning::Variable(operand, ty) => Ok(Value::new(operand, ty)),
            other => self.name_as_value(other, id),
        }
    }

    /// Any expression, even a call of a `void` function.
    pub(super) fn expression(&mut self, id: ExprId) -> Result<Value, Reported> {
        let Node { kind, span } = self.tree.node(id);
        match kind {
            Expr::Name | Expr::Integer => self.leaf(id),
            Expr::Character => Ok(self.character(id)),
            Expr::Text => {
                let text = Operand::Text(self.code.text(&self.literal_bytes(id)));
                Ok(Value::new(text, Type::CHAR.pointer_to()))
            }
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
    #[inline(always)]
    pub(super) fn snapshot_if_needed(&mut self, value: Value, later: &[ExprId]) -> Value {
        Value { operand: self.tree.snapshot_if_needed(&mut self.code, value.operand, later), ..value }
    }

    /// The name of an array or of a function, with no `[` or `(` after it.
    #[cold]
    fn name_as_value(&mut self, meaning: Meaning, id: ExprId) -> Result<Value, Reported> {
        let name: String = quoted(self.tree.text_of(id));
        let Meaning::Array(address, element) = meaning else {
            let error = Diagnostic::error(self.span(id), format!("the function {name} is used as a value"));
            return self.fail(error.help("to call it, add `()`"));
        };
        let message = format!("the array {name} is used as a pointer");
        self.tolerate(self.span(id), message, "take the address of its first element: `&a[0]`");
        Ok(Value::new(address, element.pointer_to()))
    }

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
            let warning = Diagnostic::warning(digits, "a constant should not begin with 0");
            self.report(warning.label("it is read as decimal, not as octal"));
        }
        let magnitude: i64 =
            text.bytes().fold(0, |value: i64, digit| (value * 10 + i64::from(digit - b'0')).min(1 << 32));
        i32::try_from(if is_negative { -magnitude } else { magnitude }).or_else(|_| {
            let message = format!("the constant {} does not fit in an `int`", quoted(text));
            self.fail(Diagnostic::error(digits, message).note("an `int` is from -2147483648 to 2147483647"))
        })
    }

    /// The bytes between the quotes of a string or a character constant.
    pub(super) fn literal_bytes(&self, literal: ExprId) -> Vec<u8> {
        let text: Cow<'_, str> = self.source.literal(self.span(literal));
        let mut rest = text[1..text.len() - 1].bytes();
        let mut bytes: Vec<u8> = Vec::with_capacity(rest.len());
        while let Some(byte) = rest.next() {
            let meant: Option<u8> = if byte == b'\\' { rest.next().and_then(c_escape) } else { Some(byte) };
            let Some(meant) = meant else { break };
            bytes.push(meant);
        }
        bytes
    }

    #[inline(never)]
    fn character(&mut self, literal: ExprId) -> Value {
        let bytes: Vec<u8> = self.literal_bytes(literal);
        if let [only] = bytes[..] {
            return Value::new(Operand::Constant((only as i8).into()), Type::CHAR);
        }
        let message = "a multi-character constant: this has more than one byte";
        self.tolerate(self.span(literal), message, "a string goes in double quotes");
        let packed: i32 = bytes.iter().fold(0, |value: i32, &byte| value << 8 | i32::from(byte));
        Value::new(Operand::Constant(packed), Type::INT)
    }

    /// call = name "(" (expression ("," expression)*)? ")"
    #[inline(never)]
    fn call(&mut self, function: ExprId, arguments: &[ExprId], span: Span) -> Result<Value, Reported> {
        let signature: Result<SignatureId, Reported> = self.callee(function);
        let mut values: Vec<Result<Value, Reported>> = Vec::with_capacity(arguments.len());
        for (at, &argument) in arguments.iter().enumerate() {
            let later: &[ExprId] = &arguments[at + 1..];
            values.push(self.value(argument).map(|value| self.snapshot_if_needed(value, later)));
        }
        let id: SignatureId = signature?;
        let signature: &mut Signature<'t> = &mut self.signatures[id];
        signature.first_call.get_or_insert(span);
        if signature.parameters.len() != arguments.len() {
            let error: Diagnostic = wrong_count(signature, arguments.len(), span);
            return self.fail(error);
        }
        let Signature { callee, returns, .. } = *signature;

        self.code.at = span.start;
        // Every argument is converted before any error counts, so that all are reported.
        let mut operands: Vec<Operand> = Vec::with_capacity(arguments.len());
        for (at, &value) in values.iter().enumerate() {
            let ty: Type = self.signatures[id].parameters[at];
            if let Ok(operand) = value.and_then(|value| self.convert(value, ty, arguments[at])) {
                operands.push(operand);
            }
        }
        if operands.len() < arguments.len() {
            return Err(Reported);
        }
        self.lints.call(callee);
        Ok(Value::new(self.code.call(callee, operands), returns))
    }

    fn callee(&mut self, function: ExprId) -> Result<SignatureId, Reported> {
        let name: ExprId = self.bare(function);
        let is_name = matches!(self.tree.kind(name), Expr::Name);
        if is_name && let Meaning::Function(signature) = self.look_up(name)? {
            return Ok(signature);
        }
        self.error(self.span(function), format!("{} is not a function", quoted(self.tree.text_of(function))))
    }

    /// unary = ("&" | "+" | "-") expression. `*` gives a place, and `!` is a condition.
    #[inline(never)]
    fn unary(&mut self, id: ExprId, op: Unary, operand: ExprId) -> Result<Value, Reported> {
        self.check_prefix_chain(id, operand);
        if op == Unary::AddressOf {
            return self.address_of(operand);
        }
        if op == Unary::Minus && matches!(self.tree.kind(operand), Expr::Integer) {
            return Ok(Value::new(Operand::Constant(self.integer(self.span(operand), true)?), Type::INT));
        }
        let value: Value = self.value(operand)?;
        let span = self.span(id);
        if value.ty.is_pointer() {
            return self.error(span, format!("a sign needs a number, not a value of type `{}`", value.ty));
        }
        self.code.at = span.start;
        let mut result: Operand = value.operand;
        if op == Unary::Minus {
            result = self.code.compute(Type::INT, |to| Op::Negate { to, from: value.operand });
            self.lints.arithmetic(result, Arithmetic::Subtract, [Operand::ZERO, value.operand], span);
        }
        Ok(Value { operand: result, ty: Type::INT, is_from_chars: value.is_char() })
    }

    /// nanoC allows one prefix operator at a time. The sign of a constant does not count.
    pub(super) fn check_prefix_chain(&mut self, outer: ExprId, operand: ExprId) {
        let Expr::Unary(op, inner) = self.tree.kind(operand) else { return };
        if matches!((op, self.tree.kind(inner)), (Unary::Plus | Unary::Minus, Expr::Integer)) {
            return;
        }
        // `++` and `--` have an error of their own.
        let text: &str = &self.tree.text[self.span(outer).start()..];
        if !text.starts_with("++") && !text.starts_with("--") {
            self.tolerate(
                self.span(outer),
                "prefix operators are chained",
                "put the inner one in parentheses",
            );
        }
    }

    /// A whole chain like `a * b + c - d`, whose tree leans to the left.
    fn binary_chain(&mut self, id: ExprId) -> Result<Value, Reported> {
        let chain: Chain = self.chains.open(self.tree, id);
        let mut result: Result<Value, Reported> = self.value(chain.first);
        while let Some(Link { op, right, span }) = self.chains.next(&chain) {
            let first: Result<Value, Reported> = result.map(|value| self.snapshot_if_needed(value, &[right]));
            result = self.value(right).and_then(|second| self.binary(op, first?, second, span));
        }
        result
    }

    /// `a + b` becomes `t = a + b`, and `a < b` becomes jumps that set `t` to 1 or 0.
    #[inline(always)]
    pub(super) fn binary(
        &mut self,
        op: Binary,
        left: Value,
        right: Value,
        span: Span,
    ) -> Result<Value, Reported> {
        self.code.at = span.start;
        match op {
            Binary::Comparison(relation) => self.comparison_as_value(relation, left, right, span),
            Binary::Arithmetic(op) if left.ty.is_pointer() || right.ty.is_pointer() => {
                self.pointer_arithmetic(op, left, right, span)
            }
            Binary::Arithmetic(op) => {
                if left.ty != right.ty {
                    self.agrees(left, right, span);
                }
                let operand: Operand = self.code.arithmetic(op, left.operand, right.operand);
                self.lints.arithmetic(operand, op, [left.operand, right.operand], span);
                Ok(Value { operand, ty: Type::INT, is_from_chars: left.is_char() && right.is_char() })
            }
        }
    }

    #[cold]
    fn comparison_as_value(
        &mut self,
        relation: Relation,
        left: Value,
        right: Value,
        span: Span,
    ) -> Result<Value, Reported> {
        let test: Test = self.compare(relation, left, right, span)?;
        Ok(self.truth_value(span, |checker, label| checker.code.branch(test.negated(), label)))
    }

    /// `p + n`, `n + p` and `p - n` move by whole elements, and `p - q` counts those between.
    #[inline(never)]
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
    pub(super) fn offset_pointer(&mut self, pointer: Value, op: Arithmetic, bytes: Operand) -> Value {
        let Value { operand: left, ty, .. } = pointer;
        Value::new(self.code.compute(ty, |to| Op::Binary { to, op, left, right: bytes }), ty)
    }

    pub(super) fn compare(
        &mut self,
        relation: Relation,
        left: Value,
        right: Value,
        span: Span,
    ) -> Result<Test, Reported> {
        self.common(left, right, span)?;
        if [left, right].iter().any(|side| matches!(side.operand, Operand::Text(_))) && left.ty == right.ty {
            self.lints.warn(
                Diagnostic::warning(span, "a comparison with a string constant compares addresses, not text")
                    .help("compare the characters one by one, in a loop"),
            );
        }
        Ok(Test { relation, left: left.operand, right: right.operand })
    }

    /// A condition as the value 1 or 0. `jump` writes the jump to the label that is taken if it is false.
    #[inline(never)]
    fn truth_value(&mut self, span: Span, jump: impl FnOnce(&mut Self, Label)) -> Value {
        let message = "a comparison or logical result is used as a value";
        self.tolerate(span, message, "nanoC has it only as a condition: write `condition ? 1 : 0`");
        let result = Operand::Local(self.code.temporary(Type::INT));
        let end = self.code.label();
        self.code.assign(result, Operand::ZERO);
        jump(self, end);
        self.code.assign(result, Operand::Constant(1));
        self.code.place(end);
        Value::new(result, Type::INT)
    }

    /// A whole chain like `a ? b : c ? d : e`. Every arm puts its value into the same temporary.
    #[inline(never)]
    fn conditional(&mut self, mut id: ExprId) -> Result<Value, Reported> {
        let result: LocalId = self.code.temporary(Type::INT);
        let end = self.code.label();
        let span = self.span(id);
        let mut arms: Vec<Result<Value, Reported>> = Vec::new();
        let mut arm = |checker: &mut Self, id: ExprId| {
            let value: Result<Value, Reported> = checker.expression(id);
            if let Ok(value) = value
                && value.ty != Type::VOID
            {
                checker.code.assign(Operand::Local(result), value.operand);
            }
            arms.push(value);
        };
        while let Expr::Conditional(test, pair) = self.tree.kind(id) {
            let otherwise = self.code.label();
            self.jump_if(test, false, otherwise);
            arm(self, self.tree.lists[pair][0]);
            self.code.goto(end);
            self.code.place(otherwise);
            id = self.tree.lists[pair][1];
        }
        arm(self, id);
        self.code.place(end);
        self.merge_arms(arms, result, span)
    }

    /// Gives `result` the type that the arms have in common, from the last to the first.
    fn merge_arms(
        &mut self,
        mut arms: Vec<Result<Value, Reported>>,
        result: LocalId,
        span: Span,
    ) -> Result<Value, Reported> {
        let mut merged: Value = arms.pop().ok_or(Reported)??;
        for next in arms.into_iter().rev() {
            let ty: Type = self.common(next?, merged, span)?;
            let is_char = next?.is_char() && merged.is_char();
            merged = Value { operand: Operand::Local(result), ty, is_from_chars: is_char && ty == Type::INT };
        }
        if merged.ty != Type::VOID {
            self.code.locals[result].ty = merged.ty;
        }
        Ok(merged)
    }
}

fn wrong_count(signature: &Signature<'_>, given: usize, span: Span) -> Diagnostic {
    let name: &str = signature.name;
    let wanted: String = count(signature.parameters.len(), "argument");
    let error = Diagnostic::error(span, format!("{} takes {wanted}, but gets {given}", quoted(name)));
    if signature.declared.is_empty() {
        error.help(format!("it is {}", spelled(signature.returns, name, &signature.parameters)))
    } else {
        error.related(signature.declared, "declared here")
    }
}
