//! Checks a program, and writes it in the course's three-address code: here its declarations and statements.

mod expressions;
mod unset;

use std::num::NonZeroU32;

use self::unset::Unset;
use super::course_code::{CourseCode, CourseOp, Value, Variable, VariableId};
use super::hints;
use super::tree::{Expr, For, Stmt, Tree};
use crate::frontend::checking::{Chains, Reports};
use crate::frontend::control::If;
use crate::frontend::scopes::Scopes;
use crate::frontend::tree::{ExprId, Node, StmtId};
use crate::source::{Diagnostic, Diagnostics, Reported, Source, Span, quoted};
use crate::tac::{Arithmetic, MAX_DATA, Relation, Type};

/// A variable, or an element of an array.
#[derive(Clone, Copy)]
struct Place {
    variable: VariableId,
    index: Option<Value>,
    /// The variable's name in the source.
    span: Span,
}

struct Checker<'a, 't> {
    tree: &'a Tree<'t>,
    source: &'t Source,
    diagnostics: &'a mut Diagnostics,
    code: CourseCode<'t>,
    /// `None` for a name that has been reported as undeclared.
    names: Scopes<'t, Option<VariableId>>,
    unset: Unset,
    /// The size of the arrays so far.
    bytes: u64,
    chains: Chains<Expr>,
}

impl Reports for Checker<'_, '_> {
    fn diagnostics(&mut self) -> &mut Diagnostics {
        self.diagnostics
    }
}

/// The code is complete only if no error is reported.
pub fn translate<'t>(source: &'t Source, tree: &Tree<'t>, diagnostics: &mut Diagnostics) -> CourseCode<'t> {
    let mut checker = Checker {
        tree,
        source,
        diagnostics,
        code: CourseCode::default(),
        names: Scopes::new(tree.text),
        unset: Unset::default(),
        bytes: 0,
        chains: Chains::new(),
    };
    for &item in &tree.items {
        checker.statement(item);
    }
    for &(variable, span) in &checker.unset.bad_reads {
        let message = format!("{} is read before it is set", quoted(checker.code.variables[variable].name));
        let error = Diagnostic::error(span, message);
        checker.diagnostics.push(error.label("no earlier statement can have given it a value"));
    }
    checker.code
}

impl<'t> Checker<'_, 't> {
    /// statement = declaration | assignment | print | scan | block | if | while | for
    fn statement(&mut self, id: StmtId) {
        let Node { kind, span } = &self.tree.stmts[id];
        self.code.at = span.start;
        match kind {
            Stmt::Declaration((ty, _), size) => self.declare(*span, *ty, *size),
            Stmt::Assign(op, target, value) => _ = self.assign(*op, *target, *value),
            Stmt::Print(format, values) => self.print(*format, &self.tree.lists[*values]),
            Stmt::Scan(format, targets) => self.scan(*format, &self.tree.lists[*targets]),
            Stmt::Block(items) => {
                for &item in items {
                    self.statement(item);
                }
            }
            Stmt::If(parts) => self.if_statement(*parts),
            Stmt::While(test, body) => self.while_statement(*test, *body),
            Stmt::For(parts) => self.for_statement(parts),
        }
    }

    /// declaration = "(" name ("[" size "]")? "," type ")" ";"
    fn declare(&mut self, span: Span, ty: Type, size: Option<Span>) {
        let name = span.of(self.tree.text);
        let length: Option<NonZeroU32> = size.map(|size| self.array_length(size).unwrap_or(NonZeroU32::MIN));
        self.bytes += 4 * u64::from(length.map_or(0, NonZeroU32::get));
        self.unset.declare();
        let variable = self.code.variables.push(Variable { name, span, ty, length });
        if let Err(earlier) = self.names.declare(name, span, Some(variable)) {
            self.diagnostics.push(hints::declared_twice(span, name, earlier.span));
        }
    }

    fn array_length(&mut self, size: Span) -> Result<NonZeroU32, Reported> {
        match size.of(self.tree.text).parse::<NonZeroU32>() {
            Ok(length) if self.bytes + 4 * u64::from(length.get()) <= MAX_DATA => Ok(length),
            _ => {
                self.error(size, "the size of an array must be at least 1, and all arrays must fit in 1 GiB")
            }
        }
    }

    /// if = "if" condition block ("else" block)?
    fn if_statement(&mut self, If { test, then, otherwise }: If) {
        let next = self.code.label();
        self.jump_unless(test, next);
        self.unset.enter_if();
        let mark = self.unset.mark();
        self.statement(then);
        if let Some(otherwise) = otherwise {
            // What the first arm has set does not count as set in the second.
            let hidden: Vec<VariableId> = self.unset.hide_since(mark);
            let end = self.code.label();
            self.code.emit(CourseOp::Goto(end));
            self.code.emit(CourseOp::Label(next));
            self.statement(otherwise);
            self.code.emit(CourseOp::Label(end));
            for variable in hidden {
                self.unset.set(variable);
            }
        } else {
            self.code.emit(CourseOp::Label(next));
        }
        self.unset.leave();
    }

    /// while = "while" condition "do"? block
    fn while_statement(&mut self, test: ExprId, body: StmtId) {
        let (top, end) = (self.code.label(), self.code.label());
        self.code.emit(CourseOp::Label(top));
        self.jump_unless(test, end);
        self.loop_body(body);
        self.code.emit(CourseOp::Goto(top));
        self.code.emit(CourseOp::Label(end));
    }

    /// for = "for" place ":=" first "to" limit ("inc" | "dec") step "do" block
    ///
    /// The limit and the step are evaluated in every iteration.
    fn for_statement(&mut self, &For { counter, first, limit, counts_up, step, body }: &For) {
        let counter_type: Result<Type, Reported> = self.assign(None, counter, first);
        let is_valid =
            counter_type.and_then(|ty| self.require_int(ty, counter, "the counter of a `for`")).is_ok();
        let (relation, op) = if counts_up {
            (Relation::LessOrEqual, Arithmetic::Add)
        } else {
            (Relation::GreaterOrEqual, Arithmetic::Subtract)
        };
        let (top, end) = (self.code.label(), self.code.label());
        self.code.emit(CourseOp::Label(top));
        let current: Result<Value, Reported> =
            if is_valid { self.expression(counter) } else { Err(Reported) };
        if let (Ok(limit), Ok(current)) = (self.integer(limit, "the limit of a `for`"), current) {
            self.code.compute(Type::INT, |to| CourseOp::UnlessRelated(to, current, relation, limit, end));
        }
        self.loop_body(body);
        if is_valid {
            _ = self.assign(Some(op), counter, step);
        } else {
            _ = self.expression(step);
        }
        self.code.emit(CourseOp::Goto(top));
        self.code.emit(CourseOp::Label(end));
    }

    fn loop_body(&mut self, body: StmtId) {
        self.unset.enter_loop();
        self.statement(body);
        self.unset.leave();
    }

    /// `target := source`, or `target += source` and its like. Returns the type of the target.
    fn assign(&mut self, op: Option<Arithmetic>, target: ExprId, source: ExprId) -> Result<Type, Reported> {
        let place: Result<Place, Reported> = self.place(target);
        let old: Option<Result<Value, Reported>> = op.map(|_| place.map(|place| self.load(place)));
        let new: Result<Value, Reported> = self.expression(source);
        let place @ Place { variable, span, .. } = place?;
        self.unset.set(variable);
        let value = match op.zip(old) {
            Some((op, old)) => self.arithmetic(op, old?, new?, span.to(self.tree.span(source)))?,
            None => new?,
        };
        let wanted = self.code.variables[variable].ty;
        let given = self.code.type_of(value);
        if wanted != given {
            let message = format!(
                "`int` and `char` cannot be mixed: the variable is `{wanted}`, and this value is `{given}`"
            );
            return self.error(self.tree.span(source), message);
        }
        self.store(place, value);
        Ok(wanted)
    }

    fn print(&mut self, format: Span, arguments: &[ExprId]) {
        self.diagnostics.extend(hints::check_format(format, self.tree.text, arguments.len(), false));
        let values: Vec<Value> =
            arguments.iter().filter_map(|&argument| self.expression(argument).ok()).collect();
        let text = self.source.literal(Span::new(format.start() + 1, format.end() - 1));
        self.code.emit(CourseOp::Print(text, values));
    }

    fn scan(&mut self, format: Span, targets: &[ExprId]) {
        self.diagnostics.extend(hints::check_format(format, self.tree.text, targets.len(), true));
        for (position, &target) in targets.iter().enumerate() {
            let Ok(place) = self.place(target) else { continue };
            let is_first = position == 0;
            self.unset.set(place.variable);
            if place.index.is_none() {
                self.code.emit(CourseOp::Scan { into: Value::Variable(place.variable), is_first });
            } else {
                let ty = self.code.variables[place.variable].ty;
                let value =
                    self.code.compute(ty, |to| CourseOp::Scan { into: Value::Temporary(to), is_first });
                self.store(place, value);
            }
        }
    }
}
