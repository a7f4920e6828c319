//! The record of a parse: a generic tree, and the steps that built it.

use std::borrow::Cow;

use index_vec::{IndexVec, define_index_type};

use rustc_hash::FxHashMap;

use super::scan::text_at;
use crate::console::outline::Row;
use crate::generator::lr::StateId;
use crate::generator::model::grammar::{Grammar, ProductionId, Symbol, TokenId};
use crate::source::Span;

define_index_type! { pub struct NodeId = u32; }

pub struct Node {
    pub symbol: Symbol,
    pub span: Span,
    pub children: Vec<NodeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Shift(StateId, NodeId),
    Reduce(ProductionId, StateId, NodeId),
    Accept,
    Error,
    /// While recovering: a state is dropped, `error` is shifted, or a token is thrown away.
    Pop,
    ShiftError(StateId, NodeId),
    Discard,
}

#[derive(Default)]
pub struct Parse {
    pub nodes: IndexVec<NodeId, Node>,
    pub steps: Vec<Move>,
    /// The trees on the stack at the end. There is one if the input was accepted.
    pub forest: Vec<NodeId>,
    /// The texts of the tokens that are not in the input.
    pub(super) foreign: FxHashMap<NodeId, String>,
    /// For each error that bison would report: a stack before it, and the position that goes with that.
    pub(super) errors: Vec<(Vec<u32>, usize)>,
}

impl Parse {
    pub(super) fn push(&mut self, node: Node) -> NodeId {
        let id = self.nodes.push(node);
        self.forest.push(id);
        id
    }

    pub fn is_accepted(&self) -> bool {
        self.steps.last() == Some(&Move::Accept)
    }

    pub fn reductions(&self) -> impl Iterator<Item = ProductionId> {
        self.steps.iter().filter_map(|step| if let Move::Reduce(id, ..) = step { Some(*id) } else { None })
    }

    /// The tree of an accepted input. An action can accept early, and leave several for `$accept` to hold.
    pub fn tree<'a>(&self, grammar: &'a Grammar, text: &'a str) -> Option<Vec<Row<'a>>> {
        let is_early = self.forest.len() != 1;
        let root = is_early.then_some(Row { depth: 0, kind: "$accept", text: None, at: None });
        self.is_accepted()
            .then(|| root.into_iter().chain(self.rows(grammar, text, is_early.into()).0).collect())
    }

    /// The trees of the forest in preorder, without mid-rule actions; and the node of each row.
    pub fn rows<'a>(&self, grammar: &'a Grammar, text: &'a str, depth: u32) -> (Vec<Row<'a>>, Vec<NodeId>) {
        let mut pending: Vec<(NodeId, u32)> = self.forest.iter().rev().map(|&root| (root, depth)).collect();
        let mut rows: Vec<Row<'a>> = Vec::new();
        let mut nodes: Vec<NodeId> = Vec::new();
        while let Some((id, depth)) = pending.pop() {
            let Node { symbol, span, children } = &self.nodes[id];
            if symbol.rule().is_none_or(|rule| !grammar.rules[rule].is_midrule) {
                let token = symbol.token().filter(|&token| Some(token) != grammar.error_token);
                let text: Option<Cow<'a, str>> =
                    token.map(|_| self.foreign.get(&id).map_or(text_at(text, *span), |it| it.clone().into()));
                rows.push(Row { depth, kind: grammar.name(*symbol), text, at: token.map(|_| span.start) });
                nodes.push(id);
                pending.extend(children.iter().rev().map(|&child| (child, depth + 1)));
            }
        }
        (rows, nodes)
    }
}
