//! The record of a parse: a generic tree, and the steps that built it.

use std::borrow::Cow;

use index_vec::{IndexVec, define_index_type};
use rustc_hash::FxHashMap;

use super::scan::text_at;
use crate::generator::lr::{StateId, Table};
use crate::generator::model::grammar::{Grammar, ProductionId, Symbol, TokenId};
use crate::render::outline::Row;
use crate::source::Span;

define_index_type! { pub struct NodeId = u32; }

pub struct Node {
    pub symbol: Symbol,
    /// A token's place in the input. It is empty for a rule and for `error`.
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
    /// The text of each token that is not in the input, such as one from `unput`.
    pub(super) foreign: FxHashMap<NodeId, String>,
    /// For each error that bison would report: a state stack from before it, and the position of the next
    /// token for that stack.
    pub(super) errors: Vec<(Vec<u32>, usize)>,
}

/// The state stack of an LR parser, which records each move in a `Parse`.
pub(super) struct ParseBuilder {
    pub parse: Parse,
    /// The start state, and then a state for each tree of `parse.forest`.
    pub stack: Vec<u32>,
}

impl ParseBuilder {
    pub fn new() -> ParseBuilder {
        ParseBuilder { parse: Parse::default(), stack: vec![0] }
    }

    pub fn top(&self) -> StateId {
        StateId::from_raw(self.stack[self.stack.len() - 1])
    }

    /// Records a move that leaves the stack as it is.
    pub fn note(&mut self, step: Move) {
        self.parse.steps.push(step);
    }

    pub fn shift(&mut self, state: StateId, token: TokenId, span: Span) -> NodeId {
        let node = self.push(state, Symbol::Token(token), span, Vec::new());
        self.note(Move::Shift(state, node));
        node
    }

    pub fn shift_error(&mut self, state: StateId, error_token: TokenId) {
        let node = self.push(state, Symbol::Token(error_token), Span::default(), Vec::new());
        self.note(Move::ShiftError(state, node));
    }

    /// `None` if the stack is shorter than the production.
    pub fn reduce(&mut self, grammar: &Grammar, table: &Table, id: ProductionId) -> Option<()> {
        let production = &grammar.productions[id];
        let kept = self.parse.forest.len().checked_sub(production.symbols.len())?;
        let children = self.parse.forest.split_off(kept);
        self.stack.truncate(kept + 1);
        let state = table.goto(self.top(), production.rule);
        let node = self.push(state, Symbol::Rule(production.rule), Span::default(), children);
        self.note(Move::Reduce(id, state, node));
        Some(())
    }

    /// `None` if only the start state is left.
    pub fn pop(&mut self) -> Option<()> {
        self.parse.forest.pop()?;
        self.stack.pop();
        self.note(Move::Pop);
        Some(())
    }

    fn push(&mut self, state: StateId, symbol: Symbol, span: Span, children: Vec<NodeId>) -> NodeId {
        let node = self.parse.nodes.push(Node { symbol, span, children });
        self.parse.forest.push(node);
        self.stack.push(state.raw());
        node
    }
}

impl Parse {
    pub fn is_accepted(&self) -> bool {
        self.steps.last() == Some(&Move::Accept)
    }

    pub fn reductions(&self) -> impl Iterator<Item = ProductionId> {
        self.steps.iter().filter_map(|step| if let Move::Reduce(id, ..) = step { Some(*id) } else { None })
    }

    /// The tree of an accepted input. If an action accepted early and left several trees, `$accept` is
    /// their root.
    pub fn tree<'a>(&self, grammar: &'a Grammar, text: &'a str) -> Option<Vec<Row<'a>>> {
        if !self.is_accepted() {
            return None;
        }
        let is_early = self.forest.len() != 1;
        let (mut rows, _) = self.rows(grammar, text, is_early.into());
        if is_early {
            rows.insert(0, Row { depth: 0, kind: "$accept", text: None, at: None });
        }
        Some(rows)
    }

    /// The trees of the forest in preorder, with their roots at `depth` and without mid-rule actions. Also
    /// returns the node of each row.
    pub fn rows<'a>(&self, grammar: &'a Grammar, text: &'a str, depth: u32) -> (Vec<Row<'a>>, Vec<NodeId>) {
        let mut pending: Vec<(NodeId, u32)> = self.forest.iter().rev().map(|&root| (root, depth)).collect();
        let mut rows: Vec<Row<'a>> = Vec::new();
        let mut nodes: Vec<NodeId> = Vec::new();
        while let Some((id, depth)) = pending.pop() {
            let Node { symbol, span, children } = &self.nodes[id];
            let mut row = Row { depth, kind: grammar.name(*symbol), text: None, at: None };
            match *symbol {
                Symbol::Rule(rule) if grammar.rules[rule].is_midrule => continue,
                Symbol::Token(token) if Some(token) != grammar.error_token => {
                    row.text = Some(self.foreign.get(&id).cloned().map_or(text_at(text, *span), Cow::from));
                    row.at = Some(span.start);
                }
                _ => {}
            }
            rows.push(row);
            nodes.push(id);
            pending.extend(children.iter().rev().map(|&child| (child, depth + 1)));
        }
        (rows, nodes)
    }
}
