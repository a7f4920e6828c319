//! Declarations and statements.

use std::num::NonZeroU32;

use super::{Checker, OpenIf, Place};
use crate::frontend::control::{ControlFlow, If};
use crate::frontend::tree::{ExprId, Node, StmtId};
use crate::frontend::{Reported, Reports};
use crate::languages::bits::course_code::{CourseCode, CourseOp, Label, Value, Variable};
use crate::languages::bits::hints;
use crate::languages::bits::tree::{For, Stmt};
use crate::source::Span;
use crate::tac::{Arithmetic, MAX_DATA, Relation, Type};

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
            Stmt::If(parts) => self.if_statement(*parts),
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

    fn if_statement(&mut self, parts: If) {
        self.open_ifs
            .push(OpenIf { first_of_two: parts.otherwise.and(Some(parts.then)), hidden: Vec::new() });
        self.if_chain(parts);
        if let Some(OpenIf { hidden, .. }) = self.open_ifs.pop() {
            for variable in hidden {
                self.unset.set(variable);
            }
        }
        self.unset.leave();
    }

    fn block(&mut self, id: StmtId, items: &[StmtId]) {
        let mark = self.unset.mark();
        for &item in items {
            self.statement(item);
        }
        if let Some(open) = self.open_ifs.last_mut()
            && open.first_of_two == Some(id)
        {
            open.hidden = self.unset.hide_since(mark);
        }
    }

    fn loop_body(&mut self, body: StmtId) {
        self.unset.enter(true);
        self.statement(body);
        self.unset.leave();
    }

    /// The limit and the step are evaluated on every pass.
    fn for_loop(&mut self, For { counter, first, limit, counts_up, step, body }: For) {
        let has_valid_counter = self
            .assign(None, counter, first)
            .is_ok_and(|ty| self.require_int(ty, counter, "the counter of a `for`").is_ok());
        let (relation, op) = if counts_up {
            (Relation::LessOrEqual, Arithmetic::Add)
        } else {
            (Relation::GreaterOrEqual, Arithmetic::Subtract)
        };
        self.repeat(|checker, end| {
            let current: Result<Value, Reported> =
                if has_valid_counter { checker.expression(counter) } else { Err(Reported) };
            if let (Ok(limit), Ok(current)) = (checker.integer(limit, "the limit of a `for`"), current) {
                checker
                    .code
                    .compute(Type::INT, |to| CourseOp::UnlessRelated(to, current, relation, limit, end));
            }
            checker.loop_body(body);
            _ = if has_valid_counter {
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
        let place @ Place { variable, span, .. } = place?;
        self.unset.set(variable);
        let value = match op.zip(old) {
            Some((op, old)) => self.arithmetic(op, old?, new?, span.to(self.tree.exprs[source].span))?,
            None => new?,
        };
        let wanted = self.code.variables[variable].ty;
        let given = self.code.type_of(value);
        if wanted != given {
            let message = format!(
                "`int` and `char` cannot be mixed: the variable is `{wanted}`, and this value is `{given}`"
            );
            return self.error(self.tree.exprs[source].span, message);
        }
        self.store(place, value);
        Ok(wanted)
    }

    fn print(&mut self, format: Span, arguments: &[ExprId]) {
        self.diagnostics.extend(hints::check_format(format, self.tree.text, arguments.len(), false));
        let values: Vec<Value> =
            arguments.iter().filter_map(|&argument| self.expression(argument).ok()).collect();
        self.code.emit(CourseOp::Print(
            self.source.literal(Span::new(format.start() + 1, format.end() - 1)),
            values,
        ));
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
