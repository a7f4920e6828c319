//! Walking any language's tree without recursion: to print it, and to check how deep it is.

use std::borrow::Cow;

use super::tree::{ExprId, StmtId};
use crate::common::outline::Row;
use crate::source::{Diagnostic, Span};

pub const MAX_NESTING: usize = 10_000;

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
    span: Option<Span>,
    shows_line: bool,
    children: Vec<Child<'t>>,
    nests: Nests,
    /// Whether the last child continues a flat chain, as the `else` of an `if` does.
    has_tail: bool,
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

    pub fn with(mut self, children: impl IntoIterator<Item = impl Into<Child<'t>>>) -> Self {
        self.children.extend(children.into_iter().map(Into::into));
        self
    }

    pub fn with_tail(self, tail: Option<impl Into<Child<'t>>>) -> Self {
        Entry { has_tail: tail.is_some(), ..self.with(tail) }
    }

    pub fn nests(self, nests: Nests) -> Self {
        Entry { nests, ..self }
    }
}

/// A node of the arena, which is described only when its turn comes, or a part that is described already.
pub enum Child<'t> {
    Expr(ExprId),
    Stmt(StmtId),
    Ready(Box<Entry<'t>>),
}

impl<'t> Child<'t> {
    fn entry(self, tree: &impl Outline<'t>) -> Entry<'t> {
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

pub fn rows<'t, T: Outline<'t>>(tree: &T) -> Vec<Row<'t>> {
    let mut rows: Vec<Row<'t>> = Vec::new();
    let mut pending: Vec<(Child<'t>, u32)> = Vec::new();
    let mut next: Option<(Entry<'t>, u32)> = Some((tree.root(), 0));
    while let Some((Entry { kind, text, span, shows_line, children, .. }, depth)) = next {
        rows.extend((!kind.is_empty()).then(|| Row {
            depth,
            kind,
            text,
            at: span.filter(|_| shows_line).map(|span| span.start),
        }));
        pending.extend(children.into_iter().rev().map(|child| (child, depth + u32::from(!kind.is_empty()))));
        next = pending.pop().map(|(node, depth)| (node.entry(tree), depth));
    }
    rows
}

/// The error for the first node that is nested too deeply. The later phases recurse only along
/// what is counted here.
pub fn check_nesting<'t, T: Outline<'t>>(tree: &T) -> Option<Diagnostic> {
    const KINDS: [&str; 3] = ["statements", "brackets", "operators"];
    // Each node comes with the three depths above it, its parent's way of nesting, and a place.
    let mut pending: Vec<(Child<'t>, [u16; 3], Nests, Span)> = tree
        .root()
        .children
        .into_iter()
        .rev()
        .map(|node| (node, [0; 3], Nests::No, Span::default()))
        .collect();
    while let Some((node, outside, parent, span)) = pending.pop() {
        let entry: Entry<'t> = node.entry(tree);
        let (mut inside, span): ([u16; 3], Span) = (outside, entry.span.unwrap_or(span));
        let counter: Option<usize> = match (entry.nests, parent) {
            (Nests::No | Nests::Function, _) | (Nests::Block, Nests::Statement | Nests::Function) => None,
            (Nests::Statement | Nests::Block, _) => Some(0),
            (Nests::Bracket, _) => Some(1),
            (Nests::Operator, _) => Some(2),
        };
        if let Some(counter) = counter {
            inside[counter] += 1;
            if usize::from(inside[counter]) > MAX_NESTING {
                return Some(too_deep(span, KINDS[counter]));
            }
        }
        let scope = |from_end: usize| {
            if from_end == 0 && entry.has_tail { (outside, Nests::No) } else { (inside, entry.nests) }
        };
        pending.extend(
            entry
                .children
                .into_iter()
                .rev()
                .enumerate()
                .map(|(from_end, child)| (child, scope(from_end).0, scope(from_end).1, span)),
        );
    }
    None
}

pub fn too_deep(span: Span, what: &str) -> Diagnostic {
    Diagnostic::error(span, format!("{what} are nested deeper than the limit of 10,000"))
        .help("split it into parts that are less deep")
}
