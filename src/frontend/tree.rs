//! Syntax trees. Nodes live in arenas and refer to each other by number, so building one is a
//! push, and dropping a tree never recurses. A node always comes after its children.
//!
//! Fresh memory is much of a parser's time, so a tree is kept small. Half of all expressions are names and
//! numbers, and those take no room: their `ExprId` holds their place in the text. Lists share one array.

use std::ops::Index;

use index_vec::{IndexVec, define_index_type};

use crate::generator::runtime::Matched;
use crate::os::pages::{BYTES_AHEAD, supply_ahead};
use crate::source::Span;
use crate::tac::{Arithmetic, Relation};

// A source is at most 256 MiB, so the numbers cannot overflow.
define_index_type! { pub struct ExprId = u32; DISABLE_MAX_INDEX_CHECK = true; }
define_index_type! { pub struct StmtId = u32; DISABLE_MAX_INDEX_CHECK = true; }
define_index_type! { pub struct ListId = u32; DISABLE_MAX_INDEX_CHECK = true; }

/// The bits of an `ExprId` that is a leaf, from the highest: 1, whether it is a number, its start, its length.
/// A leaf that does not fit gets a node like any other expression.
const IS_LEAF: u32 = 1 << 31;
const IS_NUMBER: u32 = 1 << 30;
const START_BITS: u32 = 26;
const LENGTH_BITS: u32 = 4;

impl ExprId {
    #[inline(always)]
    pub fn is_leaf(self) -> bool {
        self.raw() & IS_LEAF != 0
    }
}

/// The kinds of expression that an `ExprId` can hold by itself.
pub trait Leaves: Copy {
    const NAME: Self;
    const NUMBER: Self;
}

#[derive(Clone, Debug)]
pub struct Node<K> {
    pub kind: K,
    pub span: Span,
}

/// Lists of `T`, one after the other in one array.
pub struct Lists<T> {
    items: Vec<T>,
    /// Where each list ends in `items`.
    ends: IndexVec<ListId, u32>,
    /// The items of the lists that are still being parsed. An inner list is closed before its outer one grows.
    open: Vec<T>,
}

/// A list that is still being parsed: the place of its first item in `Lists::open`.
#[derive(Clone, Copy)]
pub struct OpenList(u32);

impl<T: Copy> Lists<T> {
    /// Begins a list that has no item yet.
    #[inline(always)]
    pub fn begin(&self) -> OpenList {
        OpenList(self.open.len() as u32)
    }

    /// Begins a list with its first item.
    #[inline(always)]
    pub fn first(&mut self, item: T) -> OpenList {
        self.add(self.begin(), item)
    }

    #[inline(always)]
    pub fn add(&mut self, list: OpenList, item: T) -> OpenList {
        self.open.push(item);
        list
    }

    #[inline]
    pub fn close(&mut self, OpenList(start): OpenList) -> ListId {
        self.items.extend_from_slice(&self.open[start as usize..]);
        self.open.truncate(start as usize);
        self.ends.push(self.items.len() as u32)
    }

    /// Adds a whole list.
    #[inline]
    pub fn of(&mut self, items: &[T]) -> ListId {
        self.items.extend_from_slice(items);
        self.ends.push(self.items.len() as u32)
    }
}

impl<T> Lists<T> {
    fn with_capacity(items: usize) -> Lists<T> {
        Lists { items: Vec::with_capacity(items), ends: IndexVec::with_capacity(items / 2), open: Vec::new() }
    }

    fn clear(&mut self) {
        self.items.clear();
        self.ends.clear();
    }
}

impl<T> Index<ListId> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, id: ListId) -> &[T] {
        let start: u32 = if id.index() == 0 { 0 } else { self.ends[id - 1] };
        &self.items[start as usize..self.ends[id] as usize]
    }
}

/// The expressions `E` and the statements `S` of one text.
pub struct Arena<'t, E, S> {
    pub text: &'t str,
    /// Those that are not leaves. `node` gives any.
    pub exprs: IndexVec<ExprId, Node<E>>,
    pub stmts: IndexVec<StmtId, Node<S>>,
    pub lists: Lists<ExprId>,
    pub blocks: Lists<StmtId>,
    /// The statements or declarations at the top level.
    pub items: Vec<StmtId>,
    leaves: usize,
    /// When there are this many `exprs`, more memory is asked for.
    supplied: usize,
}

impl<'t, E, S> Arena<'t, E, S> {
    /// With room for the whole of a usual text, so that growing need not copy. Unused room takes only
    /// addresses.
    pub fn new(text: &'t str) -> Arena<'t, E, S> {
        Arena::with_room(text, text.len())
    }

    /// With room for the nodes of so many bytes of the text.
    pub fn with_room(text: &'t str, bytes: usize) -> Arena<'t, E, S> {
        Arena {
            text,
            exprs: IndexVec::with_capacity(bytes / 4),
            stmts: IndexVec::with_capacity(bytes / 20),
            lists: Lists::with_capacity(bytes / 40),
            blocks: Lists::with_capacity(bytes / 20),
            items: Vec::new(),
            leaves: 0,
            supplied: BYTES_AHEAD / size_of::<Node<E>>(),
        }
    }

    pub fn clear(&mut self) {
        self.exprs.clear();
        self.stmts.clear();
        self.lists.clear();
        self.blocks.clear();
        self.items.clear();
        self.leaves = 0;
    }

    #[inline(always)]
    pub fn expr(&mut self, kind: E, span: Span) -> ExprId {
        self.exprs.push(Node { kind, span })
    }

    #[inline(always)]
    pub fn stmt(&mut self, kind: S, span: Span) -> StmtId {
        self.stmts.push(Node { kind, span })
    }

    /// Adds a statement or declaration at the top level.
    #[inline]
    pub fn item(&mut self, item: StmtId) {
        self.items.push(item);
        if self.exprs.len() >= self.supplied {
            self.supplied = self.exprs.len() + BYTES_AHEAD / size_of::<Node<E>>();
            supply_ahead(&mut self.exprs.raw);
            supply_ahead(&mut self.stmts.raw);
        }
    }

    pub fn list(&mut self, items: Vec<ExprId>) -> ListId {
        self.lists.of(&items)
    }

    /// The number of nodes, including the leaves and the root.
    #[inline]
    pub fn len(&self) -> usize {
        self.leaves + self.exprs.len() + self.stmts.len() + 1
    }

    #[inline(always)]
    pub fn span(&self, id: ExprId) -> Span {
        if !id.is_leaf() {
            return self.exprs[id].span;
        }
        let start: u32 = (id.raw() >> LENGTH_BITS) % (1 << START_BITS);
        Span { start, end: start + id.raw() % (1 << LENGTH_BITS) }
    }

    #[inline]
    pub fn text_of(&self, id: ExprId) -> &'t str {
        self.span(id).of(self.text)
    }
}

impl<E: Leaves, S> Arena<'_, E, S> {
    #[inline(always)]
    pub fn name(&mut self, span: Span) -> ExprId {
        self.leaf(E::NAME, IS_LEAF, span)
    }

    #[inline(always)]
    pub fn number(&mut self, span: Span) -> ExprId {
        self.leaf(E::NUMBER, IS_LEAF | IS_NUMBER, span)
    }

    #[inline(always)]
    fn leaf(&mut self, kind: E, flags: u32, span: Span) -> ExprId {
        let length: u32 = span.end - span.start;
        if span.start >> START_BITS | length >> LENGTH_BITS != 0 {
            std::hint::cold_path();
            return self.expr(kind, span);
        }
        self.leaves += 1;
        ExprId::from_raw(flags | span.start << LENGTH_BITS | length)
    }

    #[inline(always)]
    pub fn kind(&self, id: ExprId) -> E {
        if !id.is_leaf() {
            return self.exprs[id].kind;
        }
        if id.raw() & IS_NUMBER == 0 { E::NAME } else { E::NUMBER }
    }

    #[inline(always)]
    pub fn node(&self, id: ExprId) -> Node<E> {
        Node { kind: self.kind(id), span: self.span(id) }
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

#[cfg(test)]
mod tests {
    use super::*;

    impl Leaves for char {
        const NAME: char = 'a';
        const NUMBER: char = '1';
    }

    #[test]
    fn a_leaf_keeps_its_place_whether_or_not_it_fits_its_id() {
        let mut tree: Arena<char, ()> = Arena::new("");
        let last = (1 << START_BITS) - 1;
        for (start, length, fits) in [(0, 1, true), (last, 15, true), (last + 1, 1, false), (7, 16, false)] {
            let span = Span::new(start, start + length);
            for (id, kind) in [(tree.name(span), 'a'), (tree.number(span), '1')] {
                assert_eq!((tree.kind(id), tree.span(id), id.is_leaf()), (kind, span, fits));
            }
        }
        assert_eq!(tree.len(), 9);
    }

    #[test]
    fn an_inner_list_leaves_the_outer_one_whole() {
        let mut lists: Lists<u8> = Lists::with_capacity(0);
        let outer = lists.first(1);
        let inner = lists.first(2);
        let inner = lists.close(inner);
        let empty = lists.close(lists.begin());
        lists.add(outer, 3);
        let outer = lists.close(outer);
        assert_eq!([&lists[inner], &lists[empty], &lists[outer]], [&[2][..], &[], &[1, 3]]);
    }
}
