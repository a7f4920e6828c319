//! The syntax tree. No later phase looks into it, so its nodes are all of one type.

use index_vec::IndexVec;

use crate::frontend::outline::{Entry, Nests, Outline};
use crate::frontend::tree::{ExprId, StmtId};
use crate::source::Span;

/// The kind of a node that is not shown.
pub const PARENTHESES: &str = "";

struct Node {
    kind: &'static str,
    /// Its name, operator or constant, or empty.
    text: Span,
    span: Span,
    /// A part of `Tree::children`.
    children: std::ops::Range<u32>,
}

pub struct Tree<'t> {
    text: &'t str,
    nodes: IndexVec<ExprId, Node>,
    children: Vec<ExprId>,
    /// The declarations at the top level.
    pub top: Vec<ExprId>,
}

impl<'t> Tree<'t> {
    pub fn new(text: &'t str) -> Tree<'t> {
        Tree { text, nodes: IndexVec::new(), children: Vec::new(), top: Vec::new() }
    }

    /// Adds a node that shows `text` beside its kind.
    pub fn named(
        &mut self,
        kind: &'static str,
        text: Span,
        children: impl AsRef<[ExprId]>,
        span: Span,
    ) -> ExprId {
        let first = self.children.len() as u32;
        self.children.extend(children.as_ref());
        self.nodes.push(Node { kind, text, span, children: first..self.children.len() as u32 })
    }

    pub fn node(&mut self, kind: &'static str, children: impl AsRef<[ExprId]>, span: Span) -> ExprId {
        self.named(kind, Span::default(), children, span)
    }

    pub fn name(&mut self, span: Span) -> ExprId {
        self.named("name", span, [], span)
    }
}

impl<'t> Outline<'t> for Tree<'t> {
    fn root(&self) -> Entry<'t> {
        Entry::new("program").with(self.top.iter().copied())
    }

    fn expr_entry(&self, id: ExprId) -> Entry<'t> {
        let Node { kind, text, span, children } = &self.nodes[id];
        let children = &self.children[children.start as usize..children.end as usize];
        let (head, tail) = children.split_at(children.len() - usize::from(*kind == "if_else"));
        let nests = match *kind {
            "function" => Nests::Function,
            "if" | "if_else" | "while" | "for" => Nests::Statement,
            "block" => Nests::Block,
            PARENTHESES | "index" | "call" | "method_call" => Nests::Bracket,
            "unary" => Nests::Operator,
            _ => Nests::No,
        };
        let entry = Entry::new(kind)
            .at(*span)
            .with(head.iter().copied())
            .with_tail(tail.first().copied())
            .nests(nests);
        if text.is_empty() { entry } else { entry.text(text.of(self.text)) }
    }

    fn stmt_entry(&self, id: StmtId) -> Entry<'t> {
        self.expr_entry(ExprId::new(id.index()))
    }

    fn node_count(&self) -> usize {
        self.nodes.len() + 1
    }
}
