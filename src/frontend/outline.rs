//! Any language's tree in one form, which can be walked without recursion.

use std::borrow::Cow;

use super::tree::{ExprId, StmtId};
use crate::render::outline::Row;
use crate::source::Span;

/// How a node counts towards the nesting limit, which holds for each kind on its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Nests {
    No,
    /// Does not count, and neither does a block directly inside.
    Function,
    /// Counts as one together with a block directly inside.
    Statement,
    Block,
    Bracket,
    Operator,
}

/// What the printers need to know about one node.
pub struct Entry<'t> {
    /// Empty for a node that is not shown, whose children take its place.
    kind: &'t str,
    text: Option<Cow<'t, str>>,
    pub(super) span: Option<Span>,
    shows_line: bool,
    pub(super) children: Vec<Child<'t>>,
    pub(super) nests: Nests,
    /// Whether the last child continues a flat chain, as the `else` of an `if` does.
    pub(super) has_tail: bool,
}

impl<'t> Entry<'t> {
    pub fn new(kind: &'t str) -> Entry<'t> {
        Entry {
            kind,
            text: None,
            span: None,
            shows_line: false,
            children: Vec::new(),
            nests: Nests::No,
            has_tail: false,
        }
    }

    /// The place of the node, whose line is shown in the tree.
    pub fn at(self, span: Span) -> Self {
        Entry { shows_line: true, ..self.near(span) }
    }

    /// A place for messages, which is not shown in the tree.
    pub fn near(self, span: Span) -> Self {
        Entry { span: Some(span), ..self }
    }

    pub fn text(self, text: impl Into<Cow<'t, str>>) -> Self {
        Entry { text: Some(text.into()), ..self }
    }

    /// Adds children.
    pub fn with(mut self, children: impl IntoIterator<Item = impl Into<Child<'t>>>) -> Self {
        self.children.extend(children.into_iter().map(Into::into));
        self
    }

    /// Adds a last child that continues a flat chain, and so is nested no deeper than this node.
    pub fn with_tail(self, tail: Option<impl Into<Child<'t>>>) -> Self {
        Entry { has_tail: tail.is_some(), ..self.with(tail) }
    }

    pub fn nests(self, nests: Nests) -> Self {
        Entry { nests, ..self }
    }
}

/// A node of the arena, which is described only when it is reached, or a part that is described already.
pub enum Child<'t> {
    Expr(ExprId),
    Stmt(StmtId),
    Ready(Box<Entry<'t>>),
}

impl<'t> Child<'t> {
    pub(super) fn entry(self, tree: &impl Outline<'t>) -> Entry<'t> {
        match self {
            Child::Expr(id) => tree.expr_entry(id),
            Child::Stmt(id) => tree.stmt_entry(id),
            Child::Ready(entry) => *entry,
        }
    }
}

impl From<ExprId> for Child<'_> {
    fn from(id: ExprId) -> Self {
        Child::Expr(id)
    }
}

impl From<StmtId> for Child<'_> {
    fn from(id: StmtId) -> Self {
        Child::Stmt(id)
    }
}

impl<'t> From<Entry<'t>> for Child<'t> {
    fn from(entry: Entry<'t>) -> Self {
        Child::Ready(Box::new(entry))
    }
}

/// A tree that the shared printers can walk.
pub trait Outline<'t> {
    fn root(&self) -> Entry<'t>;
    fn expr_entry(&self, id: ExprId) -> Entry<'t>;
    fn stmt_entry(&self, id: StmtId) -> Entry<'t>;
    fn node_count(&self) -> usize;
}

/// The whole tree in preorder.
pub fn rows<'t, T: Outline<'t>>(tree: &T) -> Vec<Row<'t>> {
    let mut rows: Vec<Row<'t>> = Vec::new();
    let mut pending: Vec<(Child<'t>, u32)> = vec![(tree.root().into(), 0)];
    while let Some((node, mut depth)) = pending.pop() {
        let Entry { kind, text, span, shows_line, children, .. } = node.entry(tree);
        if !kind.is_empty() {
            let at: Option<u32> = if shows_line { span.map(|span| span.start) } else { None };
            rows.push(Row { depth, kind, text, at });
            depth += 1;
        }
        pending.extend(children.into_iter().rev().map(|child| (child, depth)));
    }
    rows
}
