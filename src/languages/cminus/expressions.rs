//! Checks expressions, and writes their TAC.

use super::check::{ARRAY, Checker, Meaning};
use super::tree::Expr;
use crate::languages::shared::Reported;
use crate::languages::shared::tree::{Binary, ExprId, Node};
use crate::source::{Diagnostic, Span, quoted, shortened};
use crate::tac::{Address, Callee, FunctionId, Label, Op, Operand, Relation, Test, Type, Width};

/// What an expression gives. Only an integer is an operand.
#[derive(Clone, Copy)]
enum Value {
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
    fn fail<T>(&mut self, error: Diagnostic) -> Result<T, Reported> {
        self.diagnostics.push(error);
        Err(Reported)
    }

    pub fn number(&mut self, digits: Span) -> Result<i32, Reported> {
        let text: &str = digits.of(self.tree.text);
        text.parse().or_else(|_| {
            self.fail(Diagnostic::error(
                digits,
                format!("the constant {} is larger than 2147483647", quoted(text)),
            ))
        })
    }

    fn look_up(&mut self, name: ExprId) -> Result<Meaning, Reported> {
        let text: &str = self.tree.text_of(name);
        match self.scopes.find(text).map(|binding| binding.meaning) {
            Some(Meaning::Broken) => Err(Reported),
            Some(meaning) => Ok(meaning),
            None if self.diagnostics.is_full() => Err(Reported),
            None => {
                let error: Diagnostic = Diagnostic::error(
                    self.tree.exprs[name].span,
                    format!("unknown name \"{}\"", shortened(text)),
                );
                let error: Diagnostic =
                    self.scopes.suggest(text, error.label("a name must be declared before it is used"));
                // It is reported once for each scope.
                _ = self.scopes.declare(text, Span::default(), Meaning::Broken);
                self.fail(error)
            }
        }
    }

    pub fn discard(&mut self, id: ExprId) {
        if let Ok(Value::Array(_) | Value::Function) = self.expression(id) {
            _ = self.integer(id, ";");
        }
    }

    /// Jumps to `label` if the expression is 0.
    pub fn condition(&mut self, id: ExprId, keyword: &str, label: Label) {
        let test: Result<Test, Reported> = match self.tree.exprs[id].kind {
            Expr::Binary(Binary::Comparison(relation), left, right) => {
                let first: Result<Operand, Reported> =
                    self.integer(left, relation.sign()).map(|value| self.kept(value, left, right));
                self.integer(right, relation.sign())
                    .and_then(|right| Ok(Test { relation, left: first?, right }))
            }
            _ => self.integer(id, keyword).map(Test::is_true),
        };
        self.code.at = self.tree.exprs[id].span.start;
        match test {
            Ok(test) => self.code.branch(test.negated(), label),
            Err(Reported) => self.code.emit(Op::If { test: Test::is_true(Operand::ZERO), then: label }),
        }
    }

    /// An operand of `user`, which must be an integer.
    pub fn integer(&mut self, id: ExprId, user: &str) -> Result<Operand, Reported> {
        let value: Value = self.expression(id)?;
        self.require_integer(value, id, user)
    }

    fn require_integer(&mut self, value: Value, id: ExprId, user: &str) -> Result<Operand, Reported> {
        let label: &str = match value {
            Value::Integer(operand) => return Ok(operand),
            Value::Array(_) => "this is an array; it needs a subscript",
            Value::Function => "this is a function; to call it, add `()`",
            Value::Nothing => "this function is void, so it gives no value",
        };
        self.fail(
            Diagnostic::error(self.tree.exprs[id].span, format!("Operand mismatch for '{user}'"))
                .label(label),
        )
    }

    /// The value of `done`, safe from what the operands after it, up to `last`, may assign.
    fn kept(&mut self, value: Operand, done: ExprId, last: ExprId) -> Operand {
        if self.tree.any_after(done, last, |later| matches!(later, Expr::Call(..) | Expr::Assign(..))) {
            self.code.snapshot(value)
        } else {
            value
        }
    }

    fn expression(&mut self, id: ExprId) -> Result<Value, Reported> {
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
        let (span, meaning, subscript) =
            (self.tree.exprs[array].span, self.look_up(array), self.integer(index, "[]"));
        let Meaning::Array(base) = meaning? else {
            return self.fail(Diagnostic::error(span, "Indexing something that isn't an array"));
        };
        self.code.at = span.start;
        self.code.require(
            Test { relation: Relation::GreaterOrEqual, left: subscript?, right: Operand::ZERO },
            "negative array subscript",
        );
        Ok(Address { base, offset: self.code.offset(subscript?, Type::INT) })
    }

    /// A whole chain like `a * b + c - d`, whose tree leans to the left.
    fn binary_chain(&mut self, mut id: ExprId) -> Result<Operand, Reported> {
        let mut chain: Vec<(Binary, ExprId, ExprId, Span)> = Vec::new();
        while let Node { kind: Expr::Binary(op, left, right), span } = self.tree.exprs[id] {
            chain.push((op, left, right, span));
            id = left;
        }
        let mut result: Result<Operand, Reported> = self.integer(id, chain[chain.len() - 1].0.sign());
        for (op, done, next, span) in chain.into_iter().rev() {
            let left: Result<Operand, Reported> = result.map(|value| self.kept(value, done, next));
            result = self.integer(next, op.sign()).and_then(|right| {
                self.code.at = span.start;
                Ok(match op {
                    Binary::Arithmetic(op) => self.code.arithmetic(op, left?, right),
                    Binary::Comparison(relation) => self.code.truth(Test { relation, left: left?, right }),
                })
            });
        }
        result
    }

    /// A whole chain like `a = b = c`: the places from the left, then the value.
    fn assignment_chain(&mut self, mut id: ExprId) -> Result<Operand, Reported> {
        let mut places: Vec<(Result<Place, Reported>, Span)> = Vec::new();
        while let Node { kind: Expr::Assign(target, value), span } = self.tree.exprs[id] {
            let place = match self.tree.exprs[target].kind {
                Expr::Index(array, index) => self.element(array, index).map(Place::Element),
                _ => self.integer(target, "=").map(Place::Variable),
            };
            places.push((place, span));
            id = value;
        }
        let value: Operand = self.integer(id, "=")?;
        for (place, span) in places.into_iter().rev() {
            self.code.at = span.start;
            match place? {
                Place::Variable(variable) => self.code.assign(variable, value),
                Place::Element(address) => self.code.emit(Op::Store { address, value, width: Width::Int }),
            }
        }
        Ok(value)
    }

    fn call(&mut self, name: ExprId, arguments: &[ExprId], span: Span) -> Result<Value, Reported> {
        let meaning: Result<Meaning, Reported> = self.look_up(name);
        let argument = |&argument: &ExprId| -> Result<(Type, Operand), Reported> {
            Ok(match self.expression(argument)? {
                Value::Integer(value) => {
                    (Type::INT, self.kept(value, argument, arguments[arguments.len() - 1]))
                }
                Value::Array(address) => (ARRAY, address),
                Value::Function | Value::Nothing => (Type::VOID, Operand::ZERO),
            })
        };
        let values: Vec<Result<(Type, Operand), Reported>> = arguments.iter().map(argument).collect();
        let Meaning::Function(id) = meaning? else {
            return self.fail(Diagnostic::error(
                self.tree.exprs[name].span,
                "Calling something that isn't a function",
            ));
        };
        let (types, operands): (Vec<Type>, Vec<Operand>) = values.into_iter().collect::<Result<_, _>>()?;
        self.check_arguments(id, name, &types, span)?;
        (self.is_called[id], self.code.at) = (true, span.start);
        let result: Operand = self.code.call(Callee::Function(id), operands);
        Ok(if self.code.program.functions[id].returns == Type::VOID {
            Value::Nothing
        } else {
            Value::Integer(result)
        })
    }

    fn check_arguments(
        &mut self,
        id: FunctionId,
        name: ExprId,
        given: &[Type],
        span: Span,
    ) -> Result<(), Reported> {
        let wanted: Vec<Type> = self.code.program.parameter_types(Callee::Function(id));
        if wanted == given {
            return Ok(());
        }
        let spelled = |types: &[Type]| {
            types
                .iter()
                .take(20)
                .map(|&ty| if ty == ARRAY { "int[]".to_owned() } else { ty.to_string() })
                .collect::<Vec<_>>()
                .join(", ")
        };
        let message: String = format!(
            "call of '{}' does not match type/number of arguments from function declaration",
            shortened(self.tree.text_of(name))
        );
        self.fail(Diagnostic::error(span, message).label(format!(
            "it takes ({}), and gets ({})",
            spelled(&wanted),
            spelled(given)
        )))
    }
}
