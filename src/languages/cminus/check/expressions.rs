//! Expressions and conditions. Operands are evaluated from left to right, and a chain of operators is worked
//! through in a loop, so only nesting recurses.

use super::{ARRAY, Checker, Meaning};
use crate::frontend::checking::{Link, Reports};
use crate::frontend::control;
use crate::frontend::tree::{Binary, ExprId, Node};
use crate::languages::cminus::tree::Expr;
use crate::source::{Diagnostic, Reported, Span, quoted, shortened};
use crate::tac::{Address, Callee, Label, Op, Operand, Relation, Test, Type, Width};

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
    /// An expression statement, whose value is not used.
    pub(super) fn discard(&mut self, id: ExprId) {
        if let Ok(Value::Array(_) | Value::Function) = self.expression(id) {
            // This reports the mismatch.
            _ = self.integer(id, ";");
        }
        let mut inner = id;
        while let Expr::Parenthesised(next) = self.tree.kind(inner) {
            inner = next;
        }
        let Node { kind, span } = self.tree.node(inner);
        if !matches!(kind, Expr::Assign(..) | Expr::Call(..)) {
            self.lints.no_effect(span, matches!(kind, Expr::Binary(Binary::Comparison(Relation::Equal), ..)));
        }
    }

    /// The condition after a `keyword`: jumps to `label` if it is 0.
    pub(super) fn jump_unless(&mut self, id: ExprId, keyword: &str, label: Label) {
        if let Node { kind: Expr::Assign(..), span } = self.tree.node(id) {
            self.lints.assignment_as_condition(span);
        }
        let test: Result<Test, Reported> = match self.tree.kind(id) {
            Expr::Binary(Binary::Comparison(relation), left, right) => {
                let first: Result<Operand, Reported> = self
                    .integer(left, relation.sign())
                    .map(|value| self.tree.snapshot_if_needed(&mut self.code, value, &[right]));
                self.integer(right, relation.sign())
                    .and_then(|right| Ok(Test { relation, left: first?, right }))
            }
            _ => self.integer(id, keyword).map(Test::is_true),
        };
        self.code.at = self.tree.span(id).start;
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
        let error = Diagnostic::error(self.tree.span(id), format!("Operand mismatch for '{operator}'"));
        self.fail(error.label(label))
    }

    fn expression(&mut self, id: ExprId) -> Result<Value, Reported> {
        let Node { kind, span } = self.tree.node(id);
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

    pub(super) fn number(&mut self, digits: Span) -> Result<i32, Reported> {
        let text = digits.of(self.tree.text);
        text.parse().or_else(|_| {
            self.error(digits, format!("the constant {} is larger than 2147483647", quoted(text)))
        })
    }

    fn look_up(&mut self, name: ExprId) -> Result<Meaning, Reported> {
        match self.scopes.find(self.tree.span(name)).map(|binding| binding.meaning) {
            Some(Meaning::Broken) => Err(Reported),
            Some(meaning) => Ok(meaning),
            None => {
                let text: &str = self.tree.text_of(name);
                let message = format!("unknown name \"{}\"", shortened(text));
                let error = Diagnostic::error(self.tree.span(name), message)
                    .label("a name must be declared before it is used");
                self.scopes.report_unknown(text, Meaning::Broken, error, self.diagnostics);
                Err(Reported)
            }
        }
    }

    /// element = name "[" expression "]". A negative subscript stops the program.
    fn element(&mut self, array: ExprId, index: ExprId) -> Result<Address, Reported> {
        let span = self.tree.span(array);
        let meaning: Result<Meaning, Reported> = self.look_up(array);
        let subscript: Result<Operand, Reported> = self.integer(index, "[]");
        let Meaning::Array(base) = meaning? else {
            return self.fail(Diagnostic::error(span, "Indexing something that isn't an array"));
        };
        self.lints.index(&self.code, base, subscript?, false, span.to(self.tree.span(index)));
        self.code.at = span.start;
        let is_valid = Test::new(subscript?, Relation::GreaterOrEqual, Operand::ZERO);
        self.code.require(is_valid, "negative array subscript");
        Ok(Address { base, offset: self.code.offset(subscript?, Type::INT) })
    }

    /// call = name "(" (expression ("," expression)*)? ")"
    fn call(&mut self, name: ExprId, arguments: &[ExprId], span: Span) -> Result<Value, Reported> {
        let meaning: Result<Meaning, Reported> = self.look_up(name);
        // Every argument is checked before any error counts, so that all are reported.
        let mut types: Vec<Type> = Vec::with_capacity(arguments.len());
        let mut operands: Vec<Operand> = Vec::with_capacity(arguments.len());
        for (at, &argument) in arguments.iter().enumerate() {
            let later: &[ExprId] = &arguments[at + 1..];
            let (ty, operand) = match self.expression(argument) {
                Ok(Value::Integer(value)) => {
                    (Type::INT, self.tree.snapshot_if_needed(&mut self.code, value, later))
                }
                Ok(Value::Array(address)) => (ARRAY, address),
                Ok(Value::Function | Value::Nothing) => (Type::VOID, Operand::ZERO),
                Err(Reported) => continue,
            };
            types.push(ty);
            operands.push(operand);
        }
        let Meaning::Function(id) = meaning? else {
            return self.error(self.tree.span(name), "Calling something that isn't a function");
        };
        if operands.len() < arguments.len() {
            return Err(Reported);
        }
        let wanted: Vec<Type> = self.code.program.parameter_types(Callee::Function(id));
        if wanted != types {
            return self.fail(argument_mismatch(self.tree.text_of(name), &wanted, &types, span));
        }
        self.is_called[id] = true;
        self.lints.call(Callee::Function(id));
        self.code.at = span.start;
        let result = self.code.call(Callee::Function(id), operands);
        let is_void = self.code.program.functions[id].returns == Type::VOID;
        Ok(if is_void { Value::Nothing } else { Value::Integer(result) })
    }

    /// A whole chain like `a * b + c - d`, whose tree leans to the left.
    fn binary_chain(&mut self, id: ExprId) -> Result<Operand, Reported> {
        let chain = self.chains.open(self.tree, id);
        let mut result: Option<Result<Operand, Reported>> = None;
        while let Some(Link { op, right, span }) = self.chains.next(&chain) {
            // An error in the first operand names the first operator, so that must be known by then.
            let so_far: Result<Operand, Reported> =
                result.unwrap_or_else(|| self.integer(chain.first, op.sign()));
            let first: Result<Operand, Reported> =
                so_far.map(|value| self.tree.snapshot_if_needed(&mut self.code, value, &[right]));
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
                self.lints.arithmetic(result, op, [left, right], span);
                result
            }
            Binary::Comparison(relation) => self.code.truth(Test::new(left, relation, right)),
        }
    }

    /// A whole chain like `a = b = c`: the places from the left, then the value.
    fn assignment_chain(&mut self, mut id: ExprId) -> Result<Operand, Reported> {
        let mut places: Vec<(Result<Place, Reported>, Span)> = Vec::new();
        while let Node { kind: Expr::Assign(target, value), span } = self.tree.node(id) {
            let place: Result<Place, Reported> = match self.tree.kind(target) {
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

#[cold]
fn argument_mismatch(name: &str, wanted: &[Type], given: &[Type], span: Span) -> Diagnostic {
    const MAX_SHOWN_TYPES: usize = 20;
    let spell = |&ty: &Type| if ty == ARRAY { "int[]".to_owned() } else { ty.to_string() };
    let list = |types: &[Type]| types.iter().take(MAX_SHOWN_TYPES).map(spell).collect::<Vec<_>>().join(", ");
    let name: String = shortened(name);
    let message =
        format!("call of '{name}' does not match type/number of arguments from function declaration");
    Diagnostic::error(span, message).label(format!("it takes ({}), and gets ({})", list(wanted), list(given)))
}
