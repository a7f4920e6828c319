//! Statements, and the conditions that steer them.
//!
//! A condition is not computed as a value. It is given a label, and becomes jumps.
//! So `if (a < b && !c) x = 1;` is:
//!
//! ```text
//!       if a >= b goto next
//!       if c != 0 goto next
//!       x = 1
//! next:
//! ```

use super::Checker;
use super::conversions::Value;
use crate::frontend::checking::Reports;
use crate::frontend::control::{self, If};
use crate::frontend::lints::has_effect;
use crate::frontend::tree::{Binary, ExprId, Node, StmtId};
use crate::languages::nanoc::tree::{Expr, For, Logical, Stmt, Unary};
use crate::source::{Diagnostic, Reported, Span};
use crate::tac::{Label, Op, Operand, Relation, Test, Type};

impl Checker<'_, '_> {
    /// statement = declaration | expression? ";" | block | if | for | return
    pub(super) fn statement(&mut self, id: StmtId) {
        let span = self.tree.stmts[id].span;
        self.code.at = span.start;
        match &self.tree.stmts[id].kind {
            Stmt::Declaration(declaration) => self.declaration(declaration, false),
            Stmt::Expression(expression) => self.discard(*expression),
            Stmt::Block(items) => self.block(&self.tree.blocks[*items]),
            Stmt::If(_) => self.if_statement(id),
            Stmt::For(parts) => self.for_statement(id, parts),
            Stmt::Return(value) => self.return_statement(*value, span),
        }
    }

    /// An expression whose value is not used.
    fn discard(&mut self, id: Option<ExprId>) {
        let Some(id) = id.map(|id| self.bare(id)) else { return };
        let Node { kind, span } = self.tree.node(id);
        let start = self.code.body.len();
        if let Expr::Logical(..) | Expr::Binary(Binary::Comparison(_), ..) | Expr::Unary(Unary::Not, _) = kind
        {
            let end = self.code.label();
            self.jump_if(id, false, end);
            self.code.place(end);
        } else {
            _ = self.expression(id);
        }
        let is_useful = match kind {
            Expr::Assign(..) | Expr::Call(..) => true,
            Expr::Logical(..) | Expr::Conditional(..) => has_effect(&self.code, start),
            _ => false,
        };
        if !is_useful {
            self.lints.no_effect(span, matches!(kind, Expr::Binary(Binary::Comparison(Relation::Equal), ..)));
        }
    }

    /// block = "{" statement* "}"
    fn block(&mut self, items: &[StmtId]) {
        let start = self.code.open_scope();
        self.scopes.open();
        self.tables.open_block();
        for &item in items {
            self.statement(item);
        }
        self.code.close_scope(start);
        self.tables.close_block();
        self.scopes.close();
    }

    /// if = "if" "(" expression ")" statement ("else" statement)?
    ///
    /// Each `else if` is an iteration of the loop, as there may be very many.
    fn if_statement(&mut self, id: StmtId) {
        self.lints.layout(self.tree, id);
        let mut rest: Option<StmtId> = Some(id);
        let mut end: Option<Label> = None;
        while let Some(&Stmt::If(If { test, then, otherwise })) = rest.map(|id| &self.tree.stmts[id].kind) {
            let next = self.code.label();
            self.jump_unless(test, next);
            self.statement(then);
            if otherwise.is_some() {
                let end: Label = *end.get_or_insert_with(|| self.code.label());
                self.code.goto(end);
            }
            self.code.place(next);
            rest = otherwise;
        }
        if let Some(last) = rest {
            self.statement(last);
        }
        if let Some(end) = end {
            self.code.place(end);
        }
    }

    /// for = "for" "(" expression? ";" expression? ";" expression? ")" statement
    fn for_statement(&mut self, id: StmtId, &For { start, test, step, body }: &For) {
        self.lints.layout(self.tree, id);
        self.discard(start);
        let first_quad = self.code.body.len();
        let (top, end) = (self.code.label(), self.code.label());
        self.code.place(top);
        if let Some(test) = test {
            self.jump_unless(test, end);
        }
        self.statement(body);
        self.discard(step);
        self.code.goto(top);
        self.code.place(end);
        self.lints.counting_loop(&self.code, first_quad);
    }

    /// return = "return" expression? ";"
    fn return_statement(&mut self, value: Option<ExprId>, span: Span) {
        let result: Option<Operand> = match (value, self.returns) {
            (None, Type::VOID) => None,
            (None, ty) => {
                let message = format!("this function must return a value of type `{ty}`");
                self.report(Diagnostic::error(span, message));
                None
            }
            (Some(value), Type::VOID) => {
                self.discard(Some(value));
                let error = Diagnostic::error(self.span(value), "a `void` function cannot return a value");
                self.report(error.help("write `return;`, or give the function a type"));
                None
            }
            (Some(value), ty) => self.value(value).and_then(|result| self.convert(result, ty, value)).ok(),
        };
        self.code.at = span.start;
        self.code.emit(Op::Return(result));
    }

    /// The condition of an `if` or a `for`.
    fn jump_unless(&mut self, test: ExprId, label: Label) {
        if let Expr::Assign(None, ..) = self.tree.kind(test) {
            self.lints.assignment_as_condition(self.span(test));
        }
        self.jump_if(test, false, label);
    }

    /// Jumps to `label` if the truth of the expression is `when`, and else goes on.
    pub(super) fn jump_if(&mut self, id: ExprId, when: bool, label: Label) {
        let id: ExprId = self.bare(id);
        let test: Result<Test, Reported> = match self.tree.kind(id) {
            Expr::Logical(op, ..) => return self.short_circuit(id, op, when, label),
            Expr::Unary(Unary::Not, operand) => {
                self.check_prefix_chain(id, operand);
                return self.jump_if(operand, !when, label);
            }
            Expr::Binary(Binary::Comparison(relation), left, right) => {
                self.check_chained_comparison(id, relation, left);
                let first: Result<Value, Reported> =
                    self.value(left).map(|value| self.snapshot_if_needed(value, &[right]));
                self.value(right).and_then(|second| self.compare(relation, first?, second, self.span(id)))
            }
            _ => self.value(id).map(|value| Test::is_true(value.operand)),
        };
        self.code.at = self.span(id).start;
        control::branch(&mut self.code, if when { test } else { test.map(Test::negated) }, label);
    }

    /// `a < b < c`. Parentheses round `a < b` say that it is meant.
    fn check_chained_comparison(&mut self, id: ExprId, relation: Relation, left: ExprId) {
        let orders = |relation: Relation| !matches!(relation, Relation::Equal | Relation::NotEqual);
        if let Expr::Binary(Binary::Comparison(inner), ..) = self.tree.kind(left)
            && orders(inner)
            && orders(relation)
        {
            let message = "comparisons do not chain: the second one compares a 0 or a 1";
            let warning = Diagnostic::warning(self.span(id), message);
            self.lints.warn(warning.help("join two with `&&`, as in `a < b && b < c`"));
        }
    }

    /// A whole chain like `a && b && c`.
    fn short_circuit(&mut self, mut id: ExprId, op: Logical, when: bool, label: Label) {
        let mut operands: Vec<ExprId> = Vec::new();
        while let Expr::Logical(inner, left, right) = self.tree.kind(id)
            && inner == op
        {
            operands.push(right);
            id = left;
        }
        // One false operand decides `&&`, and one true operand `||`. If that outcome is not the one that
        // leads to `label`, it only skips the other operands.
        let deciding = op == Logical::Or;
        let skip: Option<Label> = if deciding == when { None } else { Some(self.code.label()) };
        for &operand in [id].iter().chain(operands[1..].iter().rev()) {
            self.jump_if(operand, deciding, skip.unwrap_or(label));
        }
        self.jump_if(operands[0], when, label);
        if let Some(skip) = skip {
            self.code.place(skip);
        }
    }
}
