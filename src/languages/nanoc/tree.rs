//! The syntax tree, and the methods with which grammars/nanoc.y builds it.
//!
//! A name or a constant is only a place in the text. Its meaning is worked out when it is checked.

use std::ops::{Deref, DerefMut};

use crate::frontend::control::If;
use crate::frontend::lints::{Form, Statement};
use crate::frontend::operands::Expression;
use crate::frontend::pieces::Outlet;
use crate::frontend::tree::{Arena, Binary, ExprId, ListId, StmtId};
use crate::source::{MAX_ERRORS, Span};
use crate::tac::{Arithmetic, Base, Type};

#[derive(Clone, Copy, Debug)]
pub enum Expr {
    Name,
    Integer,
    Character,
    Text,
    Parenthesised(ExprId),
    Index(ExprId, ExprId),
    Call(ExprId, ListId),
    /// `p->name`, with the place where the name starts.
    Arrow(ExprId, u32),
    Unary(Unary, ExprId),
    Binary(Binary, ExprId, ExprId),
    Logical(Logical, ExprId, ExprId),
    /// The test, and a list of the two arms.
    Conditional(ExprId, ListId),
    /// `a = b`. With an operator it is `a += b` or its like, for a grammar that adds those.
    Assign(Option<Arithmetic>, ExprId, ExprId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    AddressOf,
    Dereference,
    Plus,
    Minus,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logical {
    And,
    Or,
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
    Declaration(Box<Declaration>),
    Expression(Option<ExprId>),
    Block(Vec<StmtId>),
    If(If),
    For(Box<For>),
    Return(Option<ExprId>),
}

impl Statement for Stmt {
    #[inline]
    fn form(&self) -> Form {
        match self {
            Stmt::Expression(None) => Form::Empty,
            Stmt::If(parts) => Form::If(*parts),
            Stmt::For(parts) => Form::Loop(parts.body),
            _ => Form::Other,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct For {
    pub start: Option<ExprId>,
    pub test: Option<ExprId>,
    pub step: Option<ExprId>,
    pub body: StmtId,
}

#[derive(Debug)]
pub struct Declaration {
    /// For an array the type of an element, and for a function that of its result.
    pub ty: Type,
    pub name: Span,
    pub shape: Shape,
    pub definition: Definition,
}

#[derive(Debug)]
pub enum Shape {
    Scalar,
    /// With the place of its size.
    Array(Span),
    Function(Vec<Parameter>),
}

#[derive(Clone, Copy, Debug)]
pub enum Definition {
    None,
    Initializer(ExprId),
    Body(StmtId),
}

/// A declaration before its type is known.
pub struct Declarator {
    pub pointers: u8,
    pub name: Span,
    pub shape: Shape,
}

impl Declarator {
    pub fn new(name: Span, shape: Shape) -> Declarator {
        Declarator { pointers: 0, name, shape }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub ty: Type,
    pub name: Option<Span>,
    pub span: Span,
}

impl Parameter {
    pub fn new(base: Base, pointers: u8, name: Option<Span>, span: Span) -> Parameter {
        Parameter { ty: Type { base, pointers }, name, span }
    }
}

pub struct Tree<'t> {
    pub arena: Arena<'t, Expr, Stmt>,
    /// Each `++` or `--` that parsed as two signs, with what follows it.
    pub doubled_signs: Vec<(Span, Span)>,
    /// If this is set, the tree is passed on in pieces while it is being built.
    pub outlet: Option<Outlet<'t, Expr, Stmt>>,
}

impl<'t> From<Arena<'t, Expr, Stmt>> for Tree<'t> {
    fn from(arena: Arena<'t, Expr, Stmt>) -> Tree<'t> {
        Tree { arena, doubled_signs: Vec::new(), outlet: None }
    }
}

impl<'t> Deref for Tree<'t> {
    type Target = Arena<'t, Expr, Stmt>;

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.arena
    }
}

impl DerefMut for Tree<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.arena
    }
}

impl<'t> Tree<'t> {
    pub fn new(text: &'t str) -> Tree<'t> {
        Tree::from(Arena::new(text))
    }

    /// Adds a declaration outside all functions.
    #[inline]
    pub fn item(&mut self, item: StmtId) {
        self.arena.items.push(item);
        if let Some(outlet) = &self.outlet {
            outlet.offer(&mut self.arena);
        }
    }

    /// The declarations outside all functions, in order.
    pub fn top_level(&self) -> impl Iterator<Item = &Declaration> {
        self.items.iter().filter_map(|&item| match &self.stmts[item].kind {
            Stmt::Declaration(declaration) => Some(&**declaration),
            _ => None,
        })
    }

    #[inline(always)]
    pub fn binary(&mut self, left: ExprId, op: impl Into<Binary>, right: ExprId, span: Span) -> ExprId {
        self.expr(Expr::Binary(op.into(), left, right), span)
    }

    /// Also notes a sign that directly follows the same sign, as nanoC has no `++` or `--`.
    pub fn unary(&mut self, op: Unary, operand: ExprId, span: Span) -> ExprId {
        let signs = Span::new(span.start().saturating_sub(1), span.start() + 1);
        if matches!(&self.text.as_bytes()[signs.start()..signs.end()], b"++" | b"--")
            && self.doubled_signs.len() <= MAX_ERRORS
        {
            self.doubled_signs.push((signs, self.arena.exprs[operand].span));
        }
        self.expr(Expr::Unary(op, operand), span)
    }

    pub fn call(&mut self, function: ExprId, arguments: Vec<ExprId>, span: Span) -> ExprId {
        let arguments: ListId = self.list(arguments);
        self.expr(Expr::Call(function, arguments), span)
    }

    pub fn conditional(&mut self, test: ExprId, yes: ExprId, no: ExprId, span: Span) -> ExprId {
        let arms: ListId = self.list(vec![yes, no]);
        self.expr(Expr::Conditional(test, arms), span)
    }

    pub fn declaration(
        &mut self,
        base: Base,
        declarator: Declarator,
        definition: Definition,
        span: Span,
    ) -> StmtId {
        let Declarator { pointers, name, shape } = declarator;
        self.stmt(
            Stmt::Declaration(Box::new(Declaration { ty: Type { base, pointers }, name, shape, definition })),
            span,
        )
    }

    pub fn if_statement(
        &mut self,
        test: ExprId,
        then: StmtId,
        otherwise: Option<StmtId>,
        span: Span,
    ) -> StmtId {
        self.stmt(Stmt::If(If { test, then, otherwise }), span)
    }

    pub fn for_statement(
        &mut self,
        start: Option<ExprId>,
        test: Option<ExprId>,
        step: Option<ExprId>,
        body: StmtId,
        span: Span,
    ) -> StmtId {
        self.stmt(Stmt::For(Box::new(For { start, test, step, body })), span)
    }
}
