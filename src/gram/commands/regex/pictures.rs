//! The syntax tree and the automata of a pattern, as diagrams.

use std::collections::BTreeMap;

use super::sections::{braced, sign};
use super::solution::label;
use crate::generator::read::flex::written::{Node, NodeId};
use crate::render::pictures::{Diagram, Shape};
use crate::textbook::regex::alphabet::{Alphabet, SymbolId};
use crate::textbook::regex::dfa::{Dfa, StateId};
use crate::textbook::regex::direct::{Functions, Positions};
use crate::textbook::regex::thompson::Nfa;

/// Adds the arrow that leads to an automaton's first state, which must be the next node. Returns that node.
fn add_start(diagram: &mut Diagram, caption: &str) -> usize {
    let start: usize = diagram.add_node(vec![caption.to_owned()], Shape::Caption);
    diagram.add_edge(start, start + 1, "");
    start + 1
}

fn add_state(diagram: &mut Diagram, name: String, is_accepting: bool) {
    diagram.add_node(vec![name], if is_accepting { Shape::DoubleCircle } else { Shape::Circle });
}

pub fn add_nfa(diagram: &mut Diagram, caption: &str, nfa: &Nfa) {
    let first: usize = add_start(diagram, caption);
    for (state, edges) in nfa.edges.iter().enumerate() {
        add_state(diagram, state.to_string(), state == nfa.accepting());
        for edge in edges {
            diagram.add_edge(first + state, first + edge.to, &label(edge));
        }
    }
}

pub fn add_dfa(diagram: &mut Diagram, caption: &str, dfa: &Dfa, alphabet: &Alphabet) {
    let first: usize = add_start(diagram, caption);
    for (from, state) in dfa.states.iter().enumerate() {
        add_state(diagram, state.name.clone(), state.is_accepting);
        let mut edges: BTreeMap<StateId, Vec<SymbolId>> = BTreeMap::new();
        for &(symbol, to) in &state.transitions {
            edges.entry(to).or_default().push(symbol);
        }
        for (to, symbols) in edges {
            diagram.add_edge(first + from, first + to.index(), &alphabet.show(&symbols));
        }
    }
}

/// Each node has firstpos on its left and lastpos on its right, as in figure 3.59.
pub fn add_tree(diagram: &mut Diagram, positions: &Positions) {
    let mut pending: Vec<(NodeId, Option<usize>)> = vec![(positions.tree.last_idx(), None)];
    while let Some((id, parent)) = pending.pop() {
        let children: Vec<NodeId> = match positions.tree[id] {
            Node::Or(left, right) | Node::Cat(left, right) => vec![left, right],
            Node::Star(inner) | Node::Plus(inner) | Node::Optional(inner) => vec![inner],
            Node::Empty | Node::Characters(_) => Vec::new(),
        };
        let Functions { nullable, firstpos, lastpos } = &positions.functions[id];
        let mut lines =
            vec![format!("{} {} {}", braced(firstpos), sign(&positions.tree[id]), braced(lastpos))];
        if *nullable {
            lines.push("nullable".to_owned());
        }
        let node: usize =
            diagram.add_node(lines, if children.is_empty() { Shape::Leaf } else { Shape::Round });
        if let Some(parent) = parent {
            diagram.add_edge(parent, node, "");
        }
        pending.extend(children.into_iter().rev().map(|child| (child, Some(node))));
    }
}
