//! Syntax trees. Nodes live in arenas and refer to each other by number, so building one is a
//! push, and dropping a tree never recurses. A node always comes after its children.

use index_vec::{IndexVec, define_index_type};

use crate::generator::runtime::Matched;
use crate::source::Span;
use crate::tac::{Arithmetic, Relation};

// A source is at most 256 MiB, so the numbers cannot overflow.
define_index_type! { pub struct ExprId = u32; DISABLE_MAX_INDEX_CHECK = true; }
define_index_type! { pub struct StmtId = u32; DISABLE_MAX_INDEX_CHECK = true; }
define_index_type! { pub struct ListId = u32; DISABLE_MAX_INDEX_CHECK = true; }

#[derive(Clone, Debug)]
pub struct Node<K> {
    pub kind: K,
    pub span: Span,
}

/// The expressions `E` and the statements `S` of one text.
pub struct Arena<'t, E, S> {
    pub text: &'t str,
    pub exprs: IndexVec<ExprId, Node<E>>,
    pub stmts: IndexVec<StmtId, Node<S>>,
    pub lists: IndexVec<ListId, Vec<ExprId>>,
    /// The statements or declarations at the top level.
    pub items: Vec<StmtId>,
}

impl<'t, E, S> Arena<'t, E, S> {
    /// With room for the whole of a usual text, so that growing need not copy. Unused room takes only
    /// addresses.
    pub fn new(text: &'t str) -> Arena<'t, E, S> {
        let exprs: IndexVec<ExprId, Node<E>> = IndexVec::with_capacity(text.len() / 4);
        let stmts: IndexVec<StmtId, Node<S>> = IndexVec::with_capacity(text.len() / 24);
        Arena { exprs, stmts, ..Arena::empty(text) }
    }

    /// With no room reserved, for a small part of the text.
    pub fn empty(text: &'t str) -> Arena<'t, E, S> {
        Arena {
            text,
            exprs: IndexVec::new(),
            stmts: IndexVec::new(),
            lists: IndexVec::new(),
            items: Vec::new(),
        }
    }

    pub fn clear(&mut self) {
        self.exprs.clear();
        self.stmts.clear();
        self.lists.clear();
        self.items.clear();
    }

    #[inline(always)]
    pub fn expr(&mut self, kind: E, span: Span) -> ExprId {
        self.exprs.push(Node { kind, span })
    }

    #[inline(always)]
    pub fn stmt(&mut self, kind: S, span: Span) -> StmtId {
        self.stmts.push(Node { kind, span })
    }

    pub fn list(&mut self, items: Vec<ExprId>) -> ListId {
        self.lists.push(items)
    }

    /// The number of nodes, including the root.
    pub fn len(&self) -> usize {
        self.exprs.len() + self.stmts.len() + 1
    }

    #[inline]
    pub fn text_of(&self, expr: ExprId) -> &'t str {
        self.exprs[expr].span.of(self.text)
    }
}

/// In an action, the place of a token.
#[inline(always)]
pub fn at(token: Matched) -> Span {
    token.unwrap_or_else(|inserted| inserted).span
}

/// In an action, a list with one more item.
#[inline(always)]
pub fn and<T>(mut items: Vec<T>, item: T) -> Vec<T> {
    items.push(item);
    items
}

/// An operator that computes a value from two others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Arithmetic(Arithmetic),
    Comparison(Relation),
}

impl Binary {
    pub fn sign(self) -> &'static str {
        match self {
            Binary::Arithmetic(op) => op.sign(),
            Binary::Comparison(relation) => relation.sign(),
        }
    }
}

impl From<Arithmetic> for Binary {
    #[inline]
    fn from(op: Arithmetic) -> Binary {
        Binary::Arithmetic(op)
    }
}

impl From<Relation> for Binary {
    #[inline]
    fn from(relation: Relation) -> Binary {
        Binary::Comparison(relation)
    }
}
