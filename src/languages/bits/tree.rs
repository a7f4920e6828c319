//! The syntax tree, which grammars/bits.y builds.

use crate::frontend::control::If;
use crate::frontend::operands::Expression;
use crate::frontend::tree::{Arena, Binary, ExprId, ListId, StmtId};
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

impl Expression for Expr {
    type Operator = Arithmetic;

    /// A comparison is not a value, so it is never part of a chain.
    fn as_link(&self) -> Option<(Arithmetic, ExprId, ExprId)> {
        let Expr::Binary(Binary::Arithmetic(op), left, right) = *self else { return None };
        Some((op, left, right))
    }

    /// Only statements assign.
    fn may_assign(&self) -> bool {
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
