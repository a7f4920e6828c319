//! How the tree is shown.

use super::tree::{Declaration, Definition, Expr, For, Logical, Shape, Stmt, Tree};
use crate::frontend::control::If;
use crate::frontend::outline::{Entry, Nests, Outline};
use crate::frontend::tree::{ExprId, Node, StmtId};
use crate::source::Span;

impl<'t> Outline<'t> for Tree<'t> {
    fn root(&self) -> Entry<'t> {
        Entry::new("translation_unit").with(self.items.iter().copied())
    }

    fn expr_entry(&self, id: ExprId) -> Entry<'t> {
        let Node { kind, span } = self.exprs[id];
        let entry: Entry<'t> = match kind {
            Expr::Name => Entry::new("name").text(self.text_of(id)),
            Expr::Integer => Entry::new("integer").text(self.text_of(id)),
            Expr::Character => Entry::new("character").text(self.text_of(id)),
            Expr::Text => Entry::new("string").text(self.text_of(id)),
            Expr::Parenthesised(inner) => Entry::new("").with([inner]).nests(Nests::Bracket),
            Expr::Index(array, index) => Entry::new("index").with([array, index]).nests(Nests::Bracket),
            Expr::Call(function, arguments) => Entry::new("call")
                .with([function])
                .with(self.lists[arguments].iter().copied())
                .nests(Nests::Bracket),
            Expr::Arrow(pointer, start) => {
                Entry::new("arrow").text(Span { start, ..span }.of(self.text)).with([pointer])
            }
            Expr::Unary(_, operand) => {
                Entry::new("unary").text(&self.text_of(id)[..1]).with([operand]).nests(Nests::Operator)
            }
            Expr::Binary(op, left, right) => Entry::new("binary").text(op.sign()).with([left, right]),
            Expr::Logical(op, left, right) => {
                Entry::new("logical").text(if op == Logical::And { "&&" } else { "||" }).with([left, right])
            }
            Expr::Conditional(test, arms) => Entry::new("conditional")
                .with([test, self.lists[arms][0]])
                .with_tail(Some(self.lists[arms][1]))
                .nests(Nests::Operator),
            Expr::Assign(None, target, value) => Entry::new("assign").with([target, value]),
            Expr::Assign(Some(op), target, value) => {
                Entry::new("assign").text(format!("{}=", op.sign())).with([target, value])
            }
        };
        entry.at(span)
    }

    fn stmt_entry(&self, id: StmtId) -> Entry<'t> {
        let entry: Entry<'t> = match &self.stmts[id].kind {
            Stmt::Declaration(declaration) => self.declaration_entry(declaration),
            Stmt::Expression(None) => Entry::new("empty"),
            Stmt::Expression(expression) => Entry::new("expression").with(*expression),
            Stmt::Block(items) => Entry::new("block").with(items.iter().copied()).nests(Nests::Block),
            Stmt::If(If { test, then, otherwise }) => {
                Entry::new("if").with([*test]).with([*then]).with_tail(*otherwise).nests(Nests::Statement)
            }
            Stmt::For(parts) => {
                let For { start, test, step, body } = **parts;
                let clauses: [Option<Entry<'_>>; 3] = [("start", start), ("test", test), ("step", step)]
                    .map(|(name, clause)| clause.map(|clause| Entry::new(name).with([clause])));
                Entry::new("for").with(clauses.into_iter().flatten()).with([body]).nests(Nests::Statement)
            }
            Stmt::Return(value) => Entry::new("return").with(*value),
        };
        entry.at(self.stmts[id].span)
    }

    fn node_count(&self) -> usize {
        self.len()
    }
}

impl<'t> Tree<'t> {
    fn declaration_entry(&self, Declaration { ty, name, shape, definition }: &Declaration) -> Entry<'t> {
        let typed = format!("{ty} {}", name.of(self.text));
        let entry: Entry<'t> = match shape {
            Shape::Scalar => Entry::new("variable").text(typed),
            Shape::Array(size) => {
                Entry::new("array").text(typed).with([Entry::new("size").text(size.of(self.text)).at(*size)])
            }
            Shape::Function(parameters) => {
                let parameters = parameters.iter().map(|parameter| {
                    let name: String =
                        parameter.name.map_or(String::new(), |name| format!(" {}", name.of(self.text)));
                    Entry::new("parameter").text(format!("{}{name}", parameter.ty)).at(parameter.span)
                });
                Entry::new(if matches!(definition, Definition::Body(_)) { "function" } else { "prototype" })
                    .text(typed)
                    .with(parameters)
            }
        };
        match *definition {
            Definition::None => entry,
            Definition::Initializer(value) => entry.with([value]),
            Definition::Body(body) => entry.with([body]).nests(Nests::Function),
        }
    }
}
