//! The syntax tree, the methods with which grammars/nanoc.y builds it, and how it is shown.
//!
//! A name or a constant is only a place in the text. Its meaning is worked out when it is checked.

use std::ops::{Deref, DerefMut};

use crate::frontend::checking::Expression;
use crate::frontend::control::{Form, If, Statement};
use crate::frontend::outline::{Entry, Nests, Outline};
use crate::frontend::pieces::{Reader, offer};
use crate::frontend::tree::{Arena, Binary, ExprId, Leaves, ListId, Lists, Node, OpenList, StmtId};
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

impl Leaves for Expr {
    const NAME: Expr = Expr::Name;
    const NUMBER: Expr = Expr::Integer;
}

impl Expression for Expr {
    type Operator = Binary;

    #[inline]
    fn as_link(&self) -> Option<(Binary, ExprId, ExprId)> {
        if let Expr::Binary(op, left, right) = *self { Some((op, left, right)) } else { None }
    }

    #[inline]
    fn may_assign(&self, lists: &Lists<ExprId>, mut operand_may: impl FnMut(ExprId) -> bool) -> bool {
        match *self {
            Expr::Name | Expr::Integer | Expr::Character | Expr::Text => false,
            Expr::Call(..) | Expr::Assign(..) => true,
            Expr::Parenthesised(only) | Expr::Arrow(only, _) | Expr::Unary(_, only) => operand_may(only),
            Expr::Index(left, right) | Expr::Binary(_, left, right) | Expr::Logical(_, left, right) => {
                operand_may(left) || operand_may(right)
            }
            Expr::Conditional(test, arms) => {
                operand_may(test) || lists[arms].iter().copied().any(operand_may)
            }
        }
    }
}

#[derive(Debug)]
pub enum Stmt {
    Declaration(Box<Declaration>),
    Expression(Option<ExprId>),
    Block(ListId),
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

pub type Tree<'t> = Arena<'t, Expr, Stmt>;

/// What the actions call `tree`.
pub struct TreeBuilder<'t, 'r> {
    pub tree: Tree<'t>,
    /// Each `++` or `--` that parsed as two signs, with what follows it.
    pub doubled_signs: Vec<(Span, Span)>,
    /// If this is set, it takes the tree in pieces while that is being built.
    reader: Option<Reader<'r, Tree<'t>>>,
}

impl<'t> Deref for TreeBuilder<'t, '_> {
    type Target = Tree<'t>;

    #[inline]
    fn deref(&self) -> &Tree<'t> {
        &self.tree
    }
}

impl<'t> DerefMut for TreeBuilder<'t, '_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Tree<'t> {
        &mut self.tree
    }
}

impl<'t, 'r> TreeBuilder<'t, 'r> {
    pub fn new(tree: Tree<'t>, reader: Option<Reader<'r, Tree<'t>>>) -> TreeBuilder<'t, 'r> {
        TreeBuilder { tree, doubled_signs: Vec::new(), reader }
    }

    /// Adds a declaration outside all functions.
    #[inline]
    pub fn item(&mut self, item: StmtId) {
        self.tree.item(item);
        if let Some(reader) = &mut self.reader {
            offer(&mut self.tree, reader);
        }
    }

    #[inline(always)]
    pub fn binary(&mut self, left: ExprId, op: impl Into<Binary>, right: ExprId, span: Span) -> ExprId {
        self.expr(Expr::Binary(op.into(), left, right), span)
    }

    /// Also notes a sign that directly follows the same sign, as nanoC has no `++` or `--`.
    #[inline]
    pub fn unary(&mut self, op: Unary, operand: ExprId, span: Span) -> ExprId {
        let signs = Span::new(span.start().saturating_sub(1), span.start() + 1);
        if matches!(&self.text.as_bytes()[signs.start()..signs.end()], b"++" | b"--")
            && self.doubled_signs.len() <= MAX_ERRORS
        {
            self.doubled_signs.push((signs, self.tree.span(operand)));
        }
        self.expr(Expr::Unary(op, operand), span)
    }

    #[inline]
    pub fn call(&mut self, function: ExprId, arguments: OpenList, span: Span) -> ExprId {
        let arguments: ListId = self.lists.close(arguments);
        self.expr(Expr::Call(function, arguments), span)
    }

    #[inline]
    pub fn conditional(&mut self, test: ExprId, yes: ExprId, no: ExprId, span: Span) -> ExprId {
        let arms: ListId = self.lists.of(&[yes, no]);
        self.expr(Expr::Conditional(test, arms), span)
    }

    #[inline]
    pub fn declaration(
        &mut self,
        base: Base,
        declarator: Declarator,
        definition: Definition,
        span: Span,
    ) -> StmtId {
        let Declarator { pointers, name, shape } = declarator;
        let declaration = Declaration { ty: Type { base, pointers }, name, shape, definition };
        self.stmt(Stmt::Declaration(Box::new(declaration)), span)
    }

    #[inline]
    pub fn block(&mut self, items: OpenList, span: Span) -> StmtId {
        let items: ListId = self.blocks.close(items);
        self.stmt(Stmt::Block(items), span)
    }

    #[inline]
    pub fn if_statement(
        &mut self,
        test: ExprId,
        then: StmtId,
        otherwise: Option<StmtId>,
        span: Span,
    ) -> StmtId {
        self.stmt(Stmt::If(If { test, then, otherwise }), span)
    }

    #[inline]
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

impl<'t> Tree<'t> {
    /// The declarations outside all functions, in order.
    pub fn top_level(&self) -> impl Iterator<Item = &Declaration> {
        self.items.iter().filter_map(|&item| match &self.stmts[item].kind {
            Stmt::Declaration(declaration) => Some(&**declaration),
            _ => None,
        })
    }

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

impl<'t> Outline<'t> for Tree<'t> {
    fn root(&self) -> Entry<'t> {
        Entry::new("translation_unit").with(self.items.iter().copied())
    }

    fn expr_entry(&self, id: ExprId) -> Entry<'t> {
        let Node { kind, span } = self.node(id);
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
            Stmt::Block(items) => {
                Entry::new("block").with(self.blocks[*items].iter().copied()).nests(Nests::Block)
            }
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
