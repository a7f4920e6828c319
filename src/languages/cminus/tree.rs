//! The syntax tree, which grammars/cminus.y builds.

use crate::frontend::control::If;
use crate::frontend::lints::{Form, Statement};
use crate::frontend::operands::Expression;
use crate::frontend::tree::{Arena, Binary, ExprId, ListId, StmtId};
use crate::source::Span;

pub type Tree<'t> = Arena<'t, Expr, Stmt>;

#[derive(Clone, Copy, Debug)]
pub enum Expr {
    Name,
    Number,
    Parenthesised(ExprId),
    /// The first is a name.
    Index(ExprId, ExprId),
    Call(ExprId, ListId),
    Binary(Binary, ExprId, ExprId),
    /// The first is a name or an element.
    Assign(ExprId, ExprId),
}

impl Expression for Expr {
    type Operator = Binary;

    #[inline]
    fn as_link(&self) -> Option<(Binary, ExprId, ExprId)> {
        if let Expr::Binary(op, left, right) = *self { Some((op, left, right)) } else { None }
    }

    #[inline]
    fn may_assign(&self) -> bool {
        matches!(self, Expr::Call(..) | Expr::Assign(..))
    }
}

#[derive(Debug)]
pub enum Stmt {
    /// With the place of its size, if it is an array.
    Variable(TypedName, Option<Span>),
    Function(Box<Function>),
    /// Its declarations, and then its statements.
    Block(Vec<StmtId>),
    Expression(Option<ExprId>),
    If(If),
    While(ExprId, StmtId),
    Return(Option<ExprId>),
}

impl Statement for Stmt {
    #[inline]
    fn form(&self) -> Form {
        match *self {
            Stmt::Expression(None) => Form::Empty,
            Stmt::If(parts) => Form::If(parts),
            Stmt::While(_, body) => Form::Loop(body),
            _ => Form::Other,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct TypedName {
    pub is_void: bool,
    /// The byte offset of `int` or `void`.
    pub type_at: u32,
    pub name: Span,
}

#[derive(Debug)]
pub struct Function {
    pub head: TypedName,
    pub parameters: Vec<Parameter>,
    pub body: StmtId,
}

#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub head: TypedName,
    pub is_array: bool,
}
