//! How the course shows the tree.

use super::tree::{Expr, Parameter, Stmt, Tree, TypedName};
use crate::frontend::control::If;
use crate::frontend::outline::{Entry, Nests, Outline};
use crate::frontend::tree::{ExprId, Node, StmtId};
use crate::source::Span;

fn declared<'t>(kind: &'t str, head: TypedName, text: &'t str) -> Entry<'t> {
    let start = Span { start: head.type_at, end: head.name.end };
    let ty = Entry::new("type").text(if head.is_void { "void" } else { "int" }).at(start);
    Entry::new(kind).at(start).with([ty, Entry::new("new_id").text(head.name.of(text)).at(head.name)])
}

impl<'t> Outline<'t> for Tree<'t> {
    fn root(&self) -> Entry<'t> {
        Entry::new("program").with(self.items.iter().copied())
    }

    fn expr_entry(&self, id: ExprId) -> Entry<'t> {
        let Node { kind, span } = self.exprs[id];
        let entry = match kind {
            Expr::Name => Entry::new("var").text(self.text_of(id)),
            Expr::Number => Entry::new("int").text(self.text_of(id)),
            Expr::Parenthesised(inner) => Entry::new("").with([inner]).nests(Nests::Bracket),
            Expr::Index(array, index) => Entry::new("index").with([array, index]).nests(Nests::Bracket),
            Expr::Call(name, arguments) => Entry::new("funccall")
                .with([name])
                .with([Entry::new("arguments").with(self.lists[arguments].iter().copied())])
                .nests(Nests::Bracket),
            Expr::Binary(_, left, right) | Expr::Assign(left, right) => {
                Entry::new(self.text_of(id)).with([left, right])
            }
        };
        entry.at(span)
    }

    fn stmt_entry(&self, id: StmtId) -> Entry<'t> {
        let entry = match &self.stmts[id].kind {
            Stmt::Variable(head, None) => declared("var_decl", *head, self.text),
            Stmt::Variable(head, Some(size)) => {
                declared("array_decl", *head, self.text)
                    .with([Entry::new("int").text(size.of(self.text)).at(*size)])
            }
            Stmt::Function(function) => {
                let parameter = |it: &Parameter| {
                    declared(if it.is_array { "array_param" } else { "var_param" }, it.head, self.text)
                };
                let parameters = Entry::new("parameters").with(function.parameters.iter().map(parameter));
                declared("func", function.head, self.text)
                    .with([parameters])
                    .with([function.body])
                    .nests(Nests::Function)
            }
            Stmt::Block(items) => {
                let (declarations, statements) = items.split_at(
                    items.partition_point(|&item| matches!(self.stmts[item].kind, Stmt::Variable(..))),
                );
                let parts = [("declarations", declarations), ("statements", statements)]
                    .map(|(kind, items)| Entry::new(kind).with(items.iter().copied()));
                return Entry::new("block").with(parts).nests(Nests::Block).near(self.stmts[id].span);
            }
            Stmt::Expression(None) => Entry::new("empty"),
            Stmt::Expression(expression) => Entry::new("exprstmt").with(*expression),
            Stmt::If(If { test, then, otherwise }) => {
                Entry::new(if otherwise.is_some() { "if_else" } else { "if" })
                    .with([*test])
                    .with([*then])
                    .with_tail(*otherwise)
                    .nests(Nests::Statement)
            }
            Stmt::While(test, body) => {
                Entry::new("while").with([*test]).with([*body]).nests(Nests::Statement)
            }
            Stmt::Return(value) => Entry::new("return").with(*value),
        };
        entry.at(self.stmts[id].span)
    }

    fn node_count(&self) -> usize {
        self.len()
    }
}
