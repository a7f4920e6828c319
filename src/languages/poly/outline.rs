//! How the tree is shown.

use super::tree::{Expr, Program, Stmt};
use crate::frontend::outline::{Entry, Nests, Outline};
use crate::frontend::tree::{ExprId, Node, StmtId};
use crate::source::Span;

impl<'t> Outline<'t> for Program<'t> {
    fn root(&self) -> Entry<'t> {
        let numbers = |kind: &'t str, spans: &[Span]| {
            Entry::new(kind)
                .with(spans.iter().map(|span| Entry::new("number").text(span.of(self.tree.text)).at(*span)))
        };
        let (polynomials, statements): (Vec<StmtId>, Vec<StmtId>) = self
            .tree
            .stmts
            .indices()
            .partition(|&id| matches!(self.tree.stmts[id].kind, Stmt::Polynomial(..)));
        Entry::new("program").with([
            numbers("tasks", &self.tasks),
            Entry::new("poly").with(polynomials),
            Entry::new("execute").with(statements),
            numbers("inputs", &self.inputs),
        ])
    }

    fn expr_entry(&self, id: ExprId) -> Entry<'t> {
        let Node { kind, span } = &self.tree.exprs[id];
        let text = self.tree.text_of(id);
        let entry = match *kind {
            Expr::Name => Entry::new("name").text(text),
            Expr::Number => Entry::new("number").text(text),
            Expr::Parenthesised(inner) => Entry::new("").with([inner]).nests(Nests::Bracket),
            Expr::Power(base, exponent) => Entry::new("power").with([base, exponent]),
            Expr::Product(left, right) => Entry::new("product").with([left, right]),
            Expr::Sum(left, right) => Entry::new("sum").with([left, right]),
            Expr::Difference(left, right) => Entry::new("difference").with([left, right]),
            Expr::Evaluation(arguments) => Entry::new("evaluation")
                .text(text)
                .with(self.tree.lists[arguments].iter().copied())
                .nests(Nests::Bracket),
        };
        entry.at(*span)
    }

    fn stmt_entry(&self, id: StmtId) -> Entry<'t> {
        let Node { kind, span } = &self.tree.stmts[id];
        let entry = match kind {
            Stmt::Polynomial(parameters, body) => Entry::new("polynomial")
                .with(
                    parameters
                        .iter()
                        .map(|name| Entry::new("parameter").text(name.of(self.tree.text)).at(*name)),
                )
                .with([*body]),
            Stmt::Input => Entry::new("input"),
            Stmt::Output => Entry::new("output"),
            Stmt::Assign(value) => Entry::new("assign").with([*value]),
        };
        entry.text(span.of(self.tree.text)).at(*span)
    }

    fn node_count(&self) -> usize {
        self.tree.len() + self.tasks.len() + self.inputs.len()
    }
}
