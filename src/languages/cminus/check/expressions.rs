//! Expressions.

use super::{Checker, Meaning};
use crate::frontend::operands::Link;
use crate::frontend::tree::{Binary, ExprId, Node};
use crate::frontend::{Reported, Reports, control};
use crate::languages::cminus::tree::Expr;
use crate::source::{Diagnostic, Span, quoted, shortened};
use crate::tac::{Address, Label, Op, Operand, Relation, Test, Type, Width};

/// What an expression gives. Only an integer is an operand.
#[derive(Clone, Copy)]
pub(super) enum Value {
    Integer(Operand),
    Array(Operand),
    Function,
    Nothing,
}

#[derive(Clone, Copy)]
enum Place {
    Variable(Operand),
    Element(Address),
}

impl Checker<'_, '_> {
    pub(super) fn number(&mut self, digits: Span) -> Result<i32, Reported> {
        let text = digits.of(self.tree.text);
        text.parse().or_else(|_| {
            self.fail(Diagnostic::error(
                digits,
                format!("the constant {} is larger than 2147483647", quoted(text)),
            ))
        })
    }

    pub(super) fn look_up(&mut self, name: ExprId) -> Result<Meaning, Reported> {
        let text = self.tree.text_of(name);
        match self.scopes.find(text).map(|binding| binding.meaning) {
            Some(Meaning::Broken) => Err(Reported),
            Some(meaning) => Ok(meaning),
            None => {
                let message = format!("unknown name \"{}\"", shortened(text));
                let error = Diagnostic::error(self.tree.exprs[name].span, message)
                    .label("a name must be declared before it is used");
                self.scopes.report_unknown(text, Meaning::Broken, error, self.diagnostics);
                Err(Reported)
            }
        }
    }

    /// An expression statement, whose value is not used.
    pub(super) fn discard(&mut self, id: ExprId) {
        if let Ok(Value::Array(_) | Value::Function) = self.expression(id) {
            // This reports the mismatch.
            _ = self.integer(id, ";");
        }
        let mut inner = id;
        while let Expr::Parenthesised(next) = self.tree.exprs[inner].kind {
            inner = next;
        }
        match self.tree.exprs[inner] {
            Node { kind: Expr::Assign(..) | Expr::Call(..), .. } => {}
            Node { kind, span } => self
                .mistakes
                .no_effect(span, matches!(kind, Expr::Binary(Binary::Comparison(Relation::Equal), ..))),
        }
    }

    /// Jumps to `label` if the expression is 0.
    pub(super) fn condition(&mut self, id: ExprId, keyword: &str, label: Label) {
        if let Node { kind: Expr::Assign(..), span } = self.tree.exprs[id] {
            self.mistakes.assignment_as_condition(span);
        }
        let test: Result<Test, Reported> = match self.tree.exprs[id].kind {
            Expr::Binary(Binary::Comparison(relation), left, right) => {
                let first: Result<Operand, Reported> = self
                    .integer(left, relation.sign())
                    .map(|value| self.tree.snapshot_if_needed(&mut self.code, value, left, right));
                self.integer(right, relation.sign())
                    .and_then(|right| Ok(Test { relation, left: first?, right }))
            }
            _ => self.integer(id, keyword).map(Test::is_true),
        };
        self.code.at = self.tree.exprs[id].span.start;
        control::branch(&mut self.code, test.map(Test::negated), label);
    }

    /// An expression that must be an integer. `operator` is the sign or keyword that a mismatch names.
    pub(super) fn integer(&mut self, id: ExprId, operator: &str) -> Result<Operand, Reported> {
        let value = self.expression(id)?;
        self.require_integer(value, id, operator)
    }

    fn require_integer(&mut self, value: Value, id: ExprId, operator: &str) -> Result<Operand, Reported> {
        let label = match value {
            Value::Integer(operand) => return Ok(operand),
            Value::Array(_) => "this is an array; it needs a subscript",
            Value::Function => "this is a function; to call it, add `()`",
            Value::Nothing => "this function is void, so it gives no value",
        };
        self.fail(
            Diagnostic::error(self.tree.exprs[id].span, format!("Operand mismatch for '{operator}'"))
                .label(label),
        )
    }

    pub(super) fn expression(&mut self, id: ExprId) -> Result<Value, Reported> {
        let Node { kind, span } = self.tree.exprs[id];
        Ok(match kind {
            Expr::Name => match self.look_up(id)? {
                Meaning::Integer(variable) => Value::Integer(variable),
                Meaning::Array(address) => Value::Array(address),
                _ => Value::Function,
            },
            Expr::Number => Value::Integer(Operand::Constant(self.number(span)?)),
            Expr::Parenthesised(inner) => match self.expression(inner)? {
                Value::Nothing => Value::Nothing,
                value => Value::Integer(self.require_integer(value, inner, "()")?),
            },
            Expr::Index(array, index) => {
                Value::Integer(self.element(array, index).map(|address| self.code.load(address, Type::INT))?)
            }
            Expr::Call(name, arguments) => self.call(name, &self.tree.lists[arguments], span)?,
            Expr::Binary(..) => Value::Integer(self.binary_chain(id)?),
            Expr::Assign(..) => Value::Integer(self.assignment_chain(id)?),
        })
    }

    fn element(&mut self, array: ExprId, index: ExprId) -> Result<Address, Reported> {
        let span = self.tree.exprs[array].span;
        let meaning: Result<Meaning, Reported> = self.look_up(array);
        let subscript: Result<Operand, Reported> = self.integer(index, "[]");
        let Meaning::Array(base) = meaning? else {
            return self.fail(Diagnostic::error(span, "Indexing something that isn't an array"));
        };
        self.mistakes.index(&self.code, base, subscript?, false, span.to(self.tree.exprs[index].span));
        self.code.at = span.start;
        self.code.require(
            Test::new(subscript?, Relation::GreaterOrEqual, Operand::ZERO),
            "negative array subscript",
        );
        Ok(Address { base, offset: self.code.offset(subscript?, Type::INT) })
    }

    /// A whole chain like `a * b + c - d`, whose tree leans to the left.
    fn binary_chain(&mut self, id: ExprId) -> Result<Operand, Reported> {
        let chain = self.chains.open(self.tree, id);
        let mut result: Option<Result<Operand, Reported>> = None;
        while let Some(Link { op, left, right, span }) = self.chains.next(&chain) {
            // An error in the first operand names the first operator, so that must be known by then.
            let so_far: Result<Operand, Reported> =
                result.unwrap_or_else(|| self.integer(chain.first, op.sign()));
            let first: Result<Operand, Reported> =
                so_far.map(|value| self.tree.snapshot_if_needed(&mut self.code, value, left, right));
            result = Some(
                self.integer(right, op.sign()).and_then(|second| Ok(self.binary(op, first?, second, span))),
            );
        }
        result.expect("a binary expression has an operator")
    }

    fn binary(&mut self, op: Binary, left: Operand, right: Operand, span: Span) -> Operand {
        self.code.at = span.start;
        match op {
            Binary::Arithmetic(op) => {
                let result = self.code.arithmetic(op, left, right);
                self.mistakes.arithmetic(result, op, [left, right], span);
                result
            }
            Binary::Comparison(relation) => self.code.truth(Test::new(left, relation, right)),
        }
    }

    /// A whole chain like `a = b = c`: the places from the left, then the value.
    fn assignment_chain(&mut self, mut id: ExprId) -> Result<Operand, Reported> {
        let mut places: Vec<(Result<Place, Reported>, Span)> = Vec::new();
        while let Node { kind: Expr::Assign(target, value), span } = self.tree.exprs[id] {
            let place: Result<Place, Reported> = match self.tree.exprs[target].kind {
                Expr::Index(array, index) => self.element(array, index).map(Place::Element),
                _ => self.integer(target, "=").map(Place::Variable),
            };
            places.push((place, span));
            id = value;
        }
        let value = self.integer(id, "=")?;
        for (place, span) in places.into_iter().rev() {
            self.code.at = span.start;
            match place? {
                Place::Variable(variable) => self.code.assign(variable, value),
                Place::Element(address) => self.code.emit(Op::Store { address, value, width: Width::Int }),
            }
        }
        Ok(value)
    }
}
