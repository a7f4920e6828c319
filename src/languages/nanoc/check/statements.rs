//! Statements.

use super::Checker;
use crate::frontend::Reports;
use crate::frontend::blocks::Blocks;
use crate::frontend::control::{ControlFlow, If};
use crate::frontend::tree::{ExprId, StmtId};
use crate::languages::nanoc::tree::{Expr, For, Stmt};
use crate::source::{Diagnostic, Span};
use crate::tac::{Builder, Label, Op, Operand, Type};

impl ControlFlow for Checker<'_, '_> {
    type Code = Builder;

    fn code(&mut self) -> &mut Builder {
        &mut self.code
    }

    fn statement(&mut self, id: StmtId) {
        let span = self.tree.stmts[id].span;
        self.code.at = span.start;
        match &self.tree.stmts[id].kind {
            Stmt::Declaration(declaration) => self.declaration(declaration, false),
            Stmt::Expression(expression) => self.discard(*expression),
            Stmt::Block(items) => self.block(items),
            Stmt::If(first) => {
                self.mistakes.layout(self.tree, id);
                self.if_chain(*first);
            }
            Stmt::For(parts) => {
                let For { start, test, step, body } = **parts;
                self.mistakes.layout(self.tree, id);
                self.discard(start);
                let top = self.code.body.len();
                self.repeat(|checker, end| {
                    if let Some(test) = test {
                        checker.jump_unless(test, end);
                    }
                    checker.statement(body);
                    checker.discard(step);
                });
                self.mistakes.counting_loop(&self.code, top);
            }
            Stmt::Return(value) => self.return_statement(*value, span),
        }
    }

    fn as_if(&self, id: StmtId) -> Option<If> {
        if let Stmt::If(parts) = self.tree.stmts[id].kind { Some(parts) } else { None }
    }

    fn jump_unless(&mut self, test: ExprId, label: Label) {
        if let Expr::Assign(None, ..) = self.tree.exprs[test].kind {
            self.mistakes.assignment_as_condition(self.span(test));
        }
        self.jump_if(test, false, label);
    }
}

impl Checker<'_, '_> {
    fn return_statement(&mut self, value: Option<ExprId>, span: Span) {
        let result: Option<Operand> = match (value, self.returns) {
            (None, Type::VOID) => None,
            (None, ty) => {
                self.report(Diagnostic::error(
                    span,
                    format!("this function must return a value of type `{ty}`"),
                ));
                None
            }
            (Some(value), Type::VOID) => {
                self.discard(Some(value));
                self.report(
                    Diagnostic::error(self.span(value), "a `void` function cannot return a value")
                        .help("write `return;`, or give the function a type"),
                );
                None
            }
            (Some(value), ty) => {
                self.value(value).and_then(|result| self.convert(result, ty, self.span(value))).ok()
            }
        };
        self.code.at = span.start;
        self.code.emit(Op::Return(result));
    }
}
