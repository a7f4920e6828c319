//! The syntax tree, which grammars/bits.y builds, and how the course shows it.

use crate::frontend::checking::Expression;
use crate::frontend::control::If;
use crate::frontend::outline::{Entry, Nests, Outline};
use crate::frontend::tree::{Arena, Binary, ExprId, Leaves, ListId, Lists, Node, StmtId};
use crate::source::Span;
use crate::tac::{Arithmetic, Relation, Type};

pub type Tree<'t> = Arena<'t, Expr, Stmt>;

#[derive(Clone, Copy, Debug)]
pub enum Expr {
    Name,
    Integer,
    Character,
    Parenthesised(ExprId),
    /// The first is a name.
    Index(ExprId, ExprId),
    Negate(ExprId),
    Binary(Binary, ExprId, ExprId),
}

impl Leaves for Expr {
    const NAME: Expr = Expr::Name;
    const NUMBER: Expr = Expr::Integer;
}

impl Expression for Expr {
    type Operator = Arithmetic;

    /// A comparison is not a value, so it is never part of a chain.
    fn as_link(&self) -> Option<(Arithmetic, ExprId, ExprId)> {
        let Expr::Binary(Binary::Arithmetic(op), left, right) = *self else { return None };
        Some((op, left, right))
    }

    /// Only statements assign.
    fn may_assign(&self, _: &Lists<ExprId>, _: impl FnMut(ExprId) -> bool) -> bool {
        false
    }
}

#[derive(Debug)]
pub enum Stmt {
    /// The type with its span, and for an array the span of its size. The node's own span is the name.
    Declaration((Type, Span), Option<Span>),
    Assign(Option<Arithmetic>, ExprId, ExprId),
    /// The span of the format, and the arguments.
    Print(Span, ListId),
    Scan(Span, ListId),
    Block(Vec<StmtId>),
    If(If),
    While(ExprId, StmtId),
    For(For),
}

#[derive(Clone, Copy, Debug)]
pub struct For {
    pub counter: ExprId,
    pub first: ExprId,
    pub limit: ExprId,
    pub counts_up: bool,
    pub step: ExprId,
    pub body: StmtId,
}

/// The digits and the base of a constant like `(10, 2)`.
pub fn integer_parts(text: &str) -> (&str, &str) {
    let (digits, base) = text[1..text.len() - 1].split_once(',').unwrap_or_default();
    (digits.trim(), base.trim())
}

/// An operator as this language spells it.
pub fn sign(op: Binary) -> &'static str {
    match op {
        Binary::Comparison(Relation::Equal) => "=",
        Binary::Comparison(Relation::NotEqual) => "<>",
        _ => op.sign(),
    }
}

/// Each entry's text is the head of its list.
impl<'t> Outline<'t> for Tree<'t> {
    fn root(&self) -> Entry<'t> {
        let (declarations, statements) = self.items.split_at(
            self.items.partition_point(|&item| matches!(self.stmts[item].kind, Stmt::Declaration(..))),
        );
        let parts = [("declarations", declarations), ("statements", statements)]
            .map(|(kind, items)| Entry::new(kind).with(items.iter().copied()));
        Entry::new("program").with(parts)
    }

    fn expr_entry(&self, id: ExprId) -> Entry<'t> {
        let Node { kind, span } = self.node(id);
        let entry = match kind {
            Expr::Name => Entry::new("name").text(self.text_of(id)),
            Expr::Integer => Entry::new("integer").text(self.text_of(id)),
            Expr::Character => Entry::new("character").text(self.text_of(id)),
            Expr::Parenthesised(inner) => Entry::new("").with([inner]).nests(Nests::Bracket),
            Expr::Index(array, index) => {
                Entry::new("index").text("[]").with([array, index]).nests(Nests::Bracket)
            }
            Expr::Negate(operand) => Entry::new("unary").text("-").with([operand]).nests(Nests::Operator),
            Expr::Binary(op, left, right) => Entry::new("binary").text(sign(op)).with([left, right]),
        };
        entry.at(span)
    }

    fn stmt_entry(&self, id: StmtId) -> Entry<'t> {
        let Node { kind, span } = &self.stmts[id];
        let keyword = |word: &'t str| Entry::new(word).text(word);
        let io_statement = |word: &'t str, format: &Span, list: &ListId| {
            keyword(word)
                .with([Entry::new("format").text(format.of(self.text))])
                .with(self.lists[*list].iter().copied())
        };
        let entry = match kind {
            Stmt::Declaration((ty, type_span), size) => {
                let name = span.of(self.text).to_owned()
                    + &size.map_or(String::new(), |size| format!("[{}]", size.of(self.text)));
                Entry::new("declaration").with([
                    Entry::new("name").text(name).at(*span),
                    Entry::new("type").text(ty.to_string()).at(*type_span),
                ])
            }
            Stmt::Assign(op, target, value) => Entry::new("assign")
                .text(format!("{}=", op.map_or(":", Arithmetic::sign)))
                .with([*target, *value]),
            Stmt::Print(format, values) => io_statement("print", format, values),
            Stmt::Scan(format, targets) => io_statement("scan", format, targets),
            Stmt::Block(items) => Entry::new("block").with(items.iter().copied()).nests(Nests::Block),
            Stmt::If(If { test, then, otherwise }) => {
                keyword("if").with([*test]).with([*then]).with(*otherwise).nests(Nests::Statement)
            }
            Stmt::While(test, body) => keyword("while").with([*test]).with([*body]).nests(Nests::Statement),
            Stmt::For(For { counter, first, limit, counts_up, step, body }) => keyword("for")
                .with([Entry::new("assign").text(":=").with([*counter, *first])])
                .with([*limit])
                .with([keyword(if *counts_up { "inc" } else { "dec" }).with([*step])])
                .with([*body])
                .nests(Nests::Statement),
        };
        entry.at(*span)
    }

    fn node_count(&self) -> usize {
        self.len()
    }
}
