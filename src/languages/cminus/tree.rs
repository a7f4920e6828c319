//! The syntax tree, which grammars/cminus.y builds, and how the course shows it.

use crate::frontend::checking::Expression;
use crate::frontend::control::{Form, If, Statement};
use crate::frontend::outline::{Entry, Nests, Outline};
use crate::frontend::tree::{Arena, Binary, ExprId, Leaves, ListId, Lists, Node, StmtId};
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

impl Leaves for Expr {
    const NAME: Expr = Expr::Name;
    const NUMBER: Expr = Expr::Number;
}

impl Expression for Expr {
    type Operator = Binary;

    #[inline]
    fn as_link(&self) -> Option<(Binary, ExprId, ExprId)> {
        if let Expr::Binary(op, left, right) = *self { Some((op, left, right)) } else { None }
    }

    #[inline]
    fn may_assign(&self, _: &Lists<ExprId>, mut operand_may: impl FnMut(ExprId) -> bool) -> bool {
        match *self {
            Expr::Name | Expr::Number => false,
            Expr::Call(..) | Expr::Assign(..) => true,
            Expr::Parenthesised(only) => operand_may(only),
            Expr::Index(left, right) | Expr::Binary(_, left, right) => {
                operand_may(left) || operand_may(right)
            }
        }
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
        let Node { kind, span } = self.node(id);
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
                let parameter = |&Parameter { head, is_array }: &Parameter| {
                    declared(if is_array { "array_param" } else { "var_param" }, head, self.text)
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
