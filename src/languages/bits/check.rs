//! Checks a program, and writes it in the course's three-address code.

use std::num::NonZeroU32;

use super::course_code::{CourseCode, Label, Line, Value, Variable, VariableId};
use super::hints;
use super::tree::{Expr, For, Stmt, Tree, integer_parts, sign};
use super::unset::Unset;
use crate::languages::shared::Reported;
use crate::languages::shared::control::{ControlFlow, If};
use crate::languages::shared::scopes::Scopes;
use crate::languages::shared::tree::{Binary, ExprId, Node, StmtId};
use crate::source::characters::c_character;
use crate::source::{Diagnostic, Diagnostics, Span, quoted};
use crate::tac::{Arithmetic, MAX_DATA, Relation, Type};

/// A variable, or an array with an index.
type Place = (VariableId, Option<Value>, Span);

struct Checker<'a, 't> {
    tree: &'a Tree<'t>,
    diagnostics: &'a mut Diagnostics,
    code: CourseCode<'t>,
    /// `None` for a name that has been reported as undeclared.
    names: Scopes<'t, Option<VariableId>>,
    unset: Unset,
    bytes: u64,
    /// For each `if` with an `else` that is being checked: its two arms, and what the first has set.
    arms: Vec<(StmtId, StmtId, Vec<VariableId>)>,
}

pub fn translate<'t>(tree: &Tree<'t>, diagnostics: &mut Diagnostics) -> CourseCode<'t> {
    let mut checker = Checker {
        tree,
        diagnostics,
        code: CourseCode::default(),
        names: Scopes::new(),
        unset: Unset::default(),
        bytes: 0,
        arms: Vec::new(),
    };
    tree.items.iter().for_each(|&item| checker.statement(item));
    for &(variable, span) in &checker.unset.bad_reads {
        let error: Diagnostic = Diagnostic::error(
            span,
            format!("{} is read before it is set", quoted(checker.code.variables[variable].name)),
        );
        checker.diagnostics.push(error.label("no earlier statement can have given it a value"));
    }
    checker.code
}

impl<'t> ControlFlow for Checker<'_, 't> {
    type Code = CourseCode<'t>;

    fn code(&mut self) -> &mut CourseCode<'t> {
        &mut self.code
    }

    fn statement(&mut self, id: StmtId) {
        let Node { kind, span } = &self.tree.stmts[id];
        self.code.at = span.start;
        match kind {
            Stmt::Declaration((ty, _), size) => self.declare(*span, *ty, *size),
            Stmt::Assign(op, target, value) => _ = self.assign(*op, *target, *value),
            Stmt::Print(format, values) => self.print(*format, &self.tree.lists[*values]),
            Stmt::Scan(format, targets) => self.scan(*format, &self.tree.lists[*targets]),
            Stmt::Block(items) => self.block(id, items),
            Stmt::If(parts) => {
                self.arms.push((parts.then, parts.otherwise.unwrap_or(parts.then), Vec::new()));
                self.if_chain(*parts);
                self.arms
                    .pop()
                    .into_iter()
                    .flat_map(|(.., set)| set)
                    .for_each(|variable| self.unset.set(variable));
                self.unset.leave();
            }
            Stmt::While(test, body) => self.repeat(|checker, end| {
                checker.condition(*test, end);
                checker.loop_body(*body);
            }),
            Stmt::For(parts) => self.for_loop(*parts),
        }
    }

    /// An `else` is always followed by a block.
    fn as_if(&self, _: StmtId) -> Option<If> {
        None
    }

    fn jump_unless(&mut self, test: ExprId, label: Label) {
        self.condition(test, label);
        self.unset.enter(false);
    }
}

impl<'t> Checker<'_, 't> {
    fn error<T>(&mut self, span: Span, message: impl Into<String>) -> Result<T, Reported> {
        self.diagnostics.push(Diagnostic::error(span, message));
        Err(Reported)
    }

    fn declare(&mut self, span: Span, ty: Type, size: Option<Span>) {
        let name: &'t str = span.of(self.tree.text);
        let length: Option<NonZeroU32> = size.map(|size| {
            let length = size
                .of(self.tree.text)
                .parse::<NonZeroU32>()
                .ok()
                .filter(|length| self.bytes + 4 * u64::from(length.get()) <= MAX_DATA);
            length
                .map_or_else(
                    || {
                        self.error(
                            size,
                            "the size of an array must be at least 1, and all arrays must fit in 1 GiB",
                        )
                    },
                    Ok,
                )
                .unwrap_or(NonZeroU32::MIN)
        });
        self.bytes += 4 * u64::from(length.map_or(0, NonZeroU32::get));
        self.unset.declare();
        if let Err(earlier) = self.names.declare(
            name,
            span,
            Some(self.code.variables.push(Variable { name, span, ty, length })),
        ) {
            self.diagnostics.push(hints::declared_twice(span, name, earlier.span));
        }
    }

    fn block(&mut self, id: StmtId, items: &[StmtId]) {
        let mark: usize = self.unset.mark();
        items.iter().for_each(|&item| self.statement(item));
        // What the first arm of an `if` sets is not set in the second.
        if let Some((.., set)) =
            self.arms.last_mut().filter(|(then, otherwise, _)| *then == id && *otherwise != id)
        {
            *set = self.unset.hide_since(mark);
        }
    }

    fn loop_body(&mut self, body: StmtId) {
        self.unset.enter(true);
        self.statement(body);
        self.unset.leave();
    }

    /// The limit and the step are evaluated on every pass.
    fn for_loop(&mut self, For { counter, first, limit, counts_up, step, body }: For) {
        let is_sound: bool = self
            .assign(None, counter, first)
            .is_ok_and(|ty| self.require_int(ty, counter, "the counter of a `for`").is_ok());
        let (relation, op) = if counts_up {
            (Relation::LessOrEqual, Arithmetic::Add)
        } else {
            (Relation::GreaterOrEqual, Arithmetic::Subtract)
        };
        self.repeat(|checker, end| {
            let current: Result<Value, Reported> =
                if is_sound { checker.expression(counter) } else { Err(Reported) };
            if let (Ok(limit), Ok(current)) = (checker.integer(limit, "the limit of a `for`"), current) {
                checker.code.compute(Type::INT, |to| Line::UnlessRelated(to, current, relation, limit, end));
            }
            checker.loop_body(body);
            _ = if is_sound {
                checker.assign(Some(op), counter, step).map(drop)
            } else {
                checker.expression(step).map(drop)
            };
        });
    }

    /// Returns the type of the target.
    fn assign(&mut self, op: Option<Arithmetic>, target: ExprId, source: ExprId) -> Result<Type, Reported> {
        let place: Result<Place, Reported> = self.place(target);
        let old: Option<Result<Value, Reported>> = op.map(|_| place.map(|place| self.load(place)));
        let new: Result<Value, Reported> = self.expression(source);
        let place @ (variable, _, span) = place?;
        self.unset.set(variable);
        let value: Value = match op.zip(old) {
            Some((op, old)) => self.arithmetic(op, old?, new?, span.to(self.tree.exprs[source].span))?,
            None => new?,
        };
        let (wanted, given): (Type, Type) = (self.code.variables[variable].ty, self.code.type_of(value));
        if wanted != given {
            return self.error(self.tree.exprs[source].span, format!("`int` and `char` cannot be mixed: the variable is `{wanted}`, and this value is `{given}`"));
        }
        self.store(place, value);
        Ok(wanted)
    }

    fn print(&mut self, format: Span, arguments: &[ExprId]) {
        self.diagnostics.extend(hints::check_format(format, self.tree.text, arguments.len(), false));
        let values: Vec<Value> =
            arguments.iter().filter_map(|&argument| self.expression(argument).ok()).collect();
        self.code.emit(Line::Print(format.of(self.tree.text).trim_matches('"'), values));
    }

    fn scan(&mut self, format: Span, targets: &[ExprId]) {
        self.diagnostics.extend(hints::check_format(format, self.tree.text, targets.len(), true));
        for (position, &target) in targets.iter().enumerate() {
            let (Ok(place @ (variable, index, _)), is_first) = (self.place(target), position == 0) else {
                continue;
            };
            self.unset.set(variable);
            if index.is_none() {
                self.code.emit(Line::Scan { into: Value::Variable(variable), is_first });
                continue;
            }
            let value: Value = self.code.compute(self.code.variables[variable].ty, |to| Line::Scan {
                into: Value::Temporary(to),
                is_first,
            });
            self.store(place, value);
        }
    }

    fn place(&mut self, id: ExprId) -> Result<Place, Reported> {
        let (name, index) = if let Expr::Index(name, index) = self.tree.exprs[id].kind {
            (name, Some(index))
        } else {
            (id, None)
        };
        let (text, span): (&'t str, Span) = (self.tree.text_of(name), self.tree.exprs[name].span);
        let index: Option<Result<Value, Reported>> = index.map(|index| self.integer(index, "an index"));
        let Some(found) = self.names.find(text).map(|binding| binding.meaning) else {
            if !self.diagnostics.is_full() {
                self.diagnostics.push(
                    self.names
                        .suggest(text, Diagnostic::error(span, format!("{} is not declared", quoted(text)))),
                );
            }
            _ = self.names.declare(text, span, None);
            return Err(Reported);
        };
        let variable: VariableId = found.ok_or(Reported)?;
        match (self.code.variables[variable].length, index) {
            (Some(_), None) => self.error(span, format!("the array {} needs an index", quoted(text))),
            (None, Some(_)) => self.error(span, format!("{} is not an array", quoted(text))),
            _ => Ok((variable, index.transpose()?, span)),
        }
    }

    fn load(&mut self, (variable, index, span): Place) -> Value {
        self.unset.read(variable, span);
        index.map_or(Value::Variable(variable), |index| {
            self.code.compute(self.code.variables[variable].ty, |to| Line::Load(to, variable, index))
        })
    }

    fn store(&mut self, (variable, index, _): Place, value: Value) {
        self.code.emit(index.map_or(Line::Copy(Value::Variable(variable), value), |index| {
            Line::Store(variable, index, value)
        }));
    }

    fn require_int(&mut self, ty: Type, id: ExprId, what: &str) -> Result<(), Reported> {
        if ty == Type::INT {
            Ok(())
        } else {
            self.error(self.tree.exprs[id].span, format!("{what} must be an `int`, not a `char`"))
        }
    }

    fn integer(&mut self, id: ExprId, what: &str) -> Result<Value, Reported> {
        let value: Value = self.expression(id)?;
        self.require_int(self.code.type_of(value), id, what).map(|()| value)
    }

    /// Jumps to `label` unless the condition holds.
    fn condition(&mut self, id: ExprId, label: Label) {
        match self.tree.exprs[id] {
            Node { kind: Expr::Parenthesised(inner), .. } => self.condition(inner, label),
            Node { kind: Expr::Binary(op @ Binary::Comparison(relation), left, right), span } => {
                match (self.expression(left), self.expression(right)) {
                    (Ok(left), Ok(right)) if self.code.type_of(left) == self.code.type_of(right) => {
                        self.code
                            .compute(Type::INT, |to| Line::UnlessRelated(to, left, relation, right, label));
                    }
                    (Ok(_), Ok(_)) => {
                        _ = self
                            .error::<()>(span, format!("`int` and `char` cannot be mixed in `{}`", sign(op)))
                    }
                    _ => {}
                }
            }
            _ => self.expression(id).into_iter().for_each(|value| self.code.emit(Line::IfZero(value, label))),
        }
    }

    fn arithmetic(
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
        Ok(self.code.compute(Type::INT, |to| Line::Binary(to, left, op, right)))
    }

    /// A chain like `a * b + c - d`, whose tree leans to the left, is worked through in a loop.
    fn expression(&mut self, mut id: ExprId) -> Result<Value, Reported> {
        let mut chain: Vec<(Arithmetic, ExprId, Span)> = Vec::new();
        while let Node { kind: Expr::Binary(Binary::Arithmetic(op), left, right), span } = self.tree.exprs[id]
        {
            chain.push((op, right, span));
            id = left;
        }
        let first: Result<Value, Reported> = self.operand(id);
        chain.into_iter().rev().fold(first, |left, (op, right, span)| {
            self.expression(right).and_then(|right| self.arithmetic(op, left?, right, span))
        })
    }

    fn operand(&mut self, id: ExprId) -> Result<Value, Reported> {
        let (Node { kind, span }, text): (Node<Expr>, &str) =
            (self.tree.exprs[id].clone(), self.tree.text_of(id));
        match kind {
            Expr::Integer => {
                let (digits, base): (&str, i32) =
                    (integer_parts(text).0, integer_parts(text).1.parse().unwrap_or(10));
                let value = i32::from_str_radix(digits, base as u32).or_else(|_| {
                    self.error(span, format!("the constant {} is too large for an `int`", quoted(text)))
                });
                Ok(Value::Integer { value: value?, base })
            }
            Expr::Character if !text.is_ascii() => {
                self.error(span, format!("a `char` holds one byte, and {} is not ASCII", quoted(text)))
            }
            Expr::Character => Ok(Value::Character(c_character(&text.as_bytes()[1..]).0)),
            Expr::Parenthesised(inner) => self.expression(inner),
            Expr::Negate(inner) => self
                .integer(inner, "the operand of `-`")
                .map(|value| self.code.compute(Type::INT, |to| Line::Negate(to, value))),
            Expr::Name | Expr::Index(..) => self.place(id).map(|place| self.load(place)),
            Expr::Binary(..) => self.error(span, "a comparison is only a condition, not a value"),
        }
    }
}
