//! Every parse tree of a sentence, for any context-free grammar.
//!
//! There can be exponentially many trees, or with a cycle such as `A → A` infinitely many. But they are made of
//! few parts, so all fit into one graph, a shared packed forest. A node says that a symbol, or the first symbols of
//! a production, derive the tokens from one place to another. It has a *choice* for each way in which they do:
//!
//! ```text
//! E, 0..5              for each production of E that fits:       E → E + E •, 0..5
//! E → E + E •, 0..5    for each place where its last E begins:   E → E + • E, 0..2   and   E, 2..5
//!                                                                E → E + • E, 0..4   and   E, 4..5
//! ```
//!
//! Earley's chart tells which choices there are. A tree takes one choice at each node that it comes to. So a node
//! has as many trees as its choices together, and a choice as many as the product of its parts.

use std::collections::VecDeque;

use index_vec::{IndexVec, define_index_type, index_vec};
use rustc_hash::FxHashMap;

use crate::generator::model::grammar::{Grammar, ProductionId, Symbol, TokenId};
use crate::recovery::InputToken;
use crate::render::outline::Row;
use crate::simulate::earley::{Chart, Item};
use crate::simulate::scan::text_at;

define_index_type! { struct NodeId = u32; }

const ROOT: NodeId = NodeId::from_raw_unchecked(0);
/// The chart and the forest take cubic time at worst. Each may take this many steps.
pub const MAX_STEPS: usize = 5_000_000;
/// Of the trees that are listed together. Even an empty sentence can have an exponentially large tree.
const MAX_ROWS: usize = 2_000_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Label {
    Symbol(Symbol),
    /// A production, up to a dot.
    Prefix(ProductionId, usize),
}

/// Its parts, from left to right.
type Choice = [Option<NodeId>; 2];

struct Node {
    label: Label,
    start: usize,
    end: usize,
    /// Taking the first here and in all below gives a finite tree.
    choices: Vec<Choice>,
}

pub enum Failure {
    /// No sentence has the token at this position after those before it. One of these could be there.
    Unexpected(usize, Vec<TokenId>),
    /// The limit that was passed, in words.
    Limit(&'static str),
}

const TOO_MANY_STEPS: Failure = Failure::Limit("5,000,000 steps");

pub struct Forest<'a> {
    grammar: &'a Grammar,
    tokens: &'a [InputToken],
    nodes: IndexVec<NodeId, Node>,
    ids: FxHashMap<(Label, usize, usize), NodeId>,
    /// How many trees there are, up to `u128::MAX`. `None` if there are infinitely many.
    pub count: Option<u128>,
}

impl<'a> Forest<'a> {
    /// The last of the `tokens` is the end of the input. `max_steps` is `MAX_STEPS` or fewer.
    pub fn new(
        grammar: &'a Grammar,
        tokens: &'a [InputToken],
        max_steps: usize,
    ) -> Result<Forest<'a>, Failure> {
        let length: usize = tokens.len() - 1;
        let mut chart = Chart::new(grammar);
        for (position, &InputToken { token, .. }) in tokens.iter().enumerate() {
            let fits =
                if position < length { chart.read(grammar, token) } else { chart.is_sentence(grammar) };
            if !fits {
                return Err(Failure::Unexpected(position, chart.expected(grammar)));
            }
            if chart.steps > max_steps {
                return Err(TOO_MANY_STEPS);
            }
        }
        let mut forest =
            Forest { grammar, tokens, nodes: IndexVec::new(), ids: FxHashMap::default(), count: None };
        let (mut next, mut steps) = (forest.node(Label::Symbol(Symbol::Rule(grammar.start())), 0, length), 0);
        while next < forest.nodes.next_idx() {
            forest.nodes[next].choices = forest.choices(&chart, next, &mut steps);
            if steps > max_steps {
                return Err(TOO_MANY_STEPS);
            }
            next += 1;
        }
        forest.count = forest.count_trees();
        Ok(forest)
    }

    fn node(&mut self, label: Label, start: usize, end: usize) -> NodeId {
        let new = || self.nodes.push(Node { label, start, end, choices: Vec::new() });
        *self.ids.entry((label, start, end)).or_insert_with(new)
    }

    fn choices(&mut self, chart: &Chart, node: NodeId, steps: &mut usize) -> Vec<Choice> {
        let (grammar, Node { label, start, end, .. }) = (self.grammar, &self.nodes[node]);
        let (label, start, end) = (*label, *start, *end);
        let mut choices: Vec<Choice> = Vec::new();
        match label {
            Label::Symbol(Symbol::Token(_)) | Label::Prefix(_, 0) => choices.push([None, None]),
            Label::Symbol(Symbol::Rule(rule)) => {
                for item in chart.finished(grammar, end, rule, start..start + 1) {
                    choices
                        .push([Some(self.node(Label::Prefix(item.production, item.dot), start, end)), None]);
                }
            }
            Label::Prefix(production, dot) => {
                let last: Symbol = grammar.productions[production].symbols[dot - 1];
                let mut middles: Vec<usize> = match last {
                    _ if dot == 1 => vec![start],
                    Symbol::Token(_) => vec![end - 1],
                    Symbol::Rule(rule) => chart
                        .finished(grammar, end, rule, start..end + 1)
                        .iter()
                        .map(|item| item.origin)
                        .collect(),
                };
                middles.dedup();
                *steps += middles.len();
                for middle in middles {
                    if chart.has(grammar, middle, Item { production, dot: dot - 1, origin: start }) {
                        let before: NodeId = self.node(Label::Prefix(production, dot - 1), start, middle);
                        choices.push([Some(before), Some(self.node(Label::Symbol(last), middle, end))]);
                    }
                }
            }
        }
        choices
    }

    /// Also puts a choice first in each node whose parts have finite trees without that node.
    ///
    /// A part has no more tokens than its whole, so shorter nodes go first. Those with the same tokens may need each
    /// other, and are tried until nothing changes. One that gets no count is on a cycle, or above one.
    fn count_trees(&mut self) -> Option<u128> {
        let mut order: Vec<(usize, usize, NodeId)> =
            self.nodes.iter_enumerated().map(|(id, node)| (node.end - node.start, node.start, id)).collect();
        order.sort_unstable();
        let mut has_tree: IndexVec<NodeId, bool> = index_vec![false; self.nodes.len()];
        let mut counts: IndexVec<NodeId, Option<u128>> = index_vec![None; self.nodes.len()];
        for group in order.chunk_by(|one, other| (one.0, one.1) == (other.0, other.1)) {
            let mut has_changed = true;
            while std::mem::take(&mut has_changed) {
                for &(.., id) in group.iter().rev() {
                    let choices: &mut [Choice] = &mut self.nodes[id].choices;
                    let is_ready = |choice: &Choice| choice.iter().flatten().all(|&part| has_tree[part]);
                    if !has_tree[id]
                        && let Some(ready) = choices.iter().position(is_ready)
                    {
                        choices.swap(0, ready);
                        (has_tree[id], has_changed) = (true, true);
                    }
                    if counts[id].is_none() {
                        counts[id] = sum_of_products(choices, &counts);
                        has_changed |= counts[id].is_some();
                    }
                }
            }
        }
        counts[ROOT]
    }

    /// The first `most` trees, of this text.
    ///
    /// A tree is given by the choices that it takes in preorder, where all that are left out are the first. From each
    /// tree come those that take one more other choice, later than all that it has so far. That gives each tree once.
    pub fn trees(&self, text: &'a str, most: usize) -> Result<Vec<Vec<Row<'a>>>, Failure> {
        let (mut trees, mut room): (Vec<Vec<Row<'a>>>, usize) = (Vec::new(), MAX_ROWS);
        let mut queue: VecDeque<Vec<usize>> = VecDeque::from([Vec::new()]);
        while let Some(taken) = queue.pop_front() {
            let mut rows: Vec<Row<'a>> = Vec::new();
            let mut pending: Vec<(NodeId, u32)> = vec![(ROOT, 0)];
            let mut visits: usize = 0;
            while let Some((id, mut depth)) = pending.pop() {
                let node: &Node = &self.nodes[id];
                if let Some(row) = self.row(node, depth, text) {
                    room = room.checked_sub(1).ok_or(Failure::Limit("2,000,000 nodes"))?;
                    rows.push(row);
                    depth += 1;
                }
                if visits >= taken.len() {
                    for other in (1..node.choices.len()).take(most - 1 - trees.len() - queue.len()) {
                        queue.push_back([&taken[..], &vec![0; visits - taken.len()], &[other]].concat());
                    }
                }
                let choice: Choice = node.choices[taken.get(visits).copied().unwrap_or(0)];
                pending.extend(choice.iter().rev().flatten().map(|&part| (part, depth)));
                visits += 1;
            }
            trees.push(rows);
        }
        Ok(trees)
    }

    /// A prefix has none, and nor has an action in the middle of a production.
    fn row(&self, node: &Node, depth: u32, text: &'a str) -> Option<Row<'a>> {
        let Label::Symbol(symbol) = node.label else { return None };
        let (kind, span) = (self.grammar.name(symbol), self.tokens[node.start].span);
        match symbol {
            Symbol::Rule(rule) if self.grammar.rules[rule].is_midrule => None,
            Symbol::Rule(_) => Some(Row { depth, kind, text: None, at: None }),
            Symbol::Token(_) => {
                Some(Row { depth, kind, text: Some(text_at(text, span)), at: Some(span.start) })
            }
        }
    }
}

/// `None` if a part has no count.
fn sum_of_products(choices: &[Choice], counts: &IndexVec<NodeId, Option<u128>>) -> Option<u128> {
    let mut sum: u128 = 0;
    for choice in choices {
        let [left, right] = choice.map(|part| part.map_or(Some(1), |part| counts[part]));
        sum = sum.saturating_add(left?.saturating_mul(right?));
    }
    Some(sum)
}
