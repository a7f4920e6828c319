//! Statements.

use super::Checker;
use crate::frontend::Reports;
use crate::frontend::blocks::Blocks;
use crate::frontend::control::{ControlFlow, If};
use crate::frontend::tree::{ExprId, StmtId};
use crate::languages::cminus::tree::Stmt;
use crate::source::{Diagnostic, Span};
use crate::tac::{Builder, Label, Op, Operand, Type};

impl ControlFlow for Checker<'_, '_> {
    type Code = Builder;

    fn code(&mut self) -> &mut Builder {
        &mut self.code
    }

    fn statement(&mut self, id: StmtId) {
        self.item(id, false);
    }

    fn as_if(&self, id: StmtId) -> Option<If> {
        if let Stmt::If(parts) = self.tree.stmts[id].kind { Some(parts) } else { None }
    }

    fn jump_unless(&mut self, test: ExprId, label: Label) {
        self.condition(test, "if", label);
    }
}

impl Checker<'_, '_> {
    /// A declaration or a statement.
    pub(super) fn item(&mut self, id: StmtId, is_global: bool) {
        let span = self.tree.stmts[id].span;
        self.code.at = span.start;
        match &self.tree.stmts[id].kind {
            Stmt::Variable(head, size) => {
                let length = size.map(|size| self.array_length(size));
                if let Operand::Local(local) = self.variable(*head, Type::INT, length, is_global) {
                    self.mistakes.local(&self.code, local, head.name, self.code.body.len());
                }
            }
            Stmt::Function(function) => self.function(function),
            Stmt::Block(items) => self.block(items),
            Stmt::Expression(expression) => {
                if let Some(expression) = *expression {
                    self.discard(expression);
                }
            }
            Stmt::If(first) => {
                self.mistakes.layout(self.tree, id);
                self.if_chain(*first);
            }
            Stmt::While(test, body) => {
                self.mistakes.layout(self.tree, id);
                let top = self.code.body.len();
                self.repeat(|checker, end| {
                    checker.condition(*test, "while", end);
                    checker.statement(*body);
                });
                self.mistakes.counting_loop(&self.code, top);
            }
            Stmt::Return(value) => self.return_statement(*value, span),
        }
    }

    fn return_statement(&mut self, value: Option<ExprId>, span: Span) {
        let mut result: Option<Operand> = None;
        match (value, self.returns) {
            (None, Type::VOID) => {}
            (None, _) => self.report(Diagnostic::error(span, "empty return statement in int function")),
            (Some(_), Type::VOID) => self.report(Diagnostic::error(span, "returning value in void function")),
            (Some(value), _) => result = self.integer(value, "return").ok(),
        }
        self.code.at = span.start;
        self.code.emit(Op::Return(result));
    }
}
