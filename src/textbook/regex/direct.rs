//! From a pattern straight to a DFA: section 3.9, and algorithm 3.36.
//!
//! The pattern gets an end marker, as in `(r)#`, and each leaf but ε gets a number, its position. `firstpos` of a
//! node has the positions that can match its first character, and `lastpos` those that can match its last.
//! `followpos(i)` has those that can match the character after the one that `i` matched.
//!
//! A state of the DFA is the set of positions that may match next. It accepts if one of them is that of `#`.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::IndexVec;
use regex_syntax::hir::ClassUnicode;

use super::alphabet::{Alphabet, SymbolId};
use super::dfa::{Construction, Limit, START, StateId};
use crate::generator::read::flex::written::{Node, NodeId, SyntaxTree};

/// What figure 3.58 computes for a node. The sets are in order.
#[derive(Clone)]
pub struct Functions {
    pub nullable: bool,
    pub firstpos: Vec<usize>,
    pub lastpos: Vec<usize>,
}

pub struct Position {
    /// It is empty for `#`, which matches no character.
    pub characters: ClassUnicode,
    pub followpos: BTreeSet<usize>,
}

pub struct Positions {
    /// That of `(r)#`.
    pub tree: SyntaxTree,
    pub functions: IndexVec<NodeId, Functions>,
    /// Positions count from 1, so the first of these is position 1, and the last that of `#`.
    pub positions: Vec<Position>,
}

impl Positions {
    pub fn new(pattern: &SyntaxTree) -> Positions {
        let mut tree: SyntaxTree = pattern.clone();
        let marker: NodeId = tree.push(Node::Characters(ClassUnicode::empty()));
        tree.push(Node::Cat(pattern.last_idx(), marker));

        let mut functions: IndexVec<NodeId, Functions> = IndexVec::new();
        let mut positions: Vec<Position> = Vec::new();
        for node in &tree {
            functions.push(functions_of(node, &functions, positions.len() + 1));
            // Only a concatenation and a repetition can put one position after another.
            let (before, after): (NodeId, NodeId) = match *node {
                Node::Cat(left, right) => (left, right),
                Node::Star(inner) | Node::Plus(inner) => (inner, inner),
                Node::Characters(ref set) => {
                    positions.push(Position { characters: set.clone(), followpos: BTreeSet::new() });
                    continue;
                }
                Node::Empty | Node::Or(..) | Node::Optional(_) => continue,
            };
            for &last in &functions[before].lastpos {
                positions[last - 1].followpos.extend(&functions[after].firstpos);
            }
        }
        Positions { tree, functions, positions }
    }

    /// Figure 3.62.
    pub fn dfa(&self, alphabet: &Alphabet) -> Result<Construction, Limit> {
        let symbols: Vec<Vec<SymbolId>> =
            self.positions.iter().map(|position| alphabet.symbols_in(&position.characters)).collect();
        let root: &Functions = &self.functions[self.tree.last_idx()];
        let mut construction = Construction::new(root.firstpos.clone(), self.positions.len());
        // The states from this one on are unmarked.
        let mut state: StateId = START;
        while state < construction.dfa.states.next_idx() {
            let mut holders: BTreeMap<SymbolId, Vec<usize>> = BTreeMap::new();
            for &position in &construction.dfa.states[state].members {
                for &symbol in &symbols[position - 1] {
                    holders.entry(symbol).or_default().push(position);
                }
            }
            for (symbol, positions) in holders {
                let target: Vec<usize> = self.union_of_followpos(&positions);
                construction.add_transition((state, symbol), positions, target)?;
            }
            state += 1;
        }
        Ok(construction)
    }

    fn union_of_followpos(&self, positions: &[usize]) -> Vec<usize> {
        let mut follows: Vec<bool> = vec![false; self.positions.len() + 1];
        for &next in positions.iter().flat_map(|position| &self.positions[position - 1].followpos) {
            follows[next] = true;
        }
        (1..follows.len()).filter(|&position| follows[position]).collect()
    }
}

/// `known` has those of the node's children. If it is a leaf, it gets `next_position`.
fn functions_of(node: &Node, known: &IndexVec<NodeId, Functions>, next_position: usize) -> Functions {
    // The positions of a left child are below those of a right one.
    let union = |left: &[usize], right: &[usize]| [left, right].concat();
    match *node {
        Node::Empty => Functions { nullable: true, firstpos: Vec::new(), lastpos: Vec::new() },
        Node::Characters(_) => {
            Functions { nullable: false, firstpos: vec![next_position], lastpos: vec![next_position] }
        }
        Node::Or(left, right) => {
            let (left, right): (&Functions, &Functions) = (&known[left], &known[right]);
            Functions {
                nullable: left.nullable || right.nullable,
                firstpos: union(&left.firstpos, &right.firstpos),
                lastpos: union(&left.lastpos, &right.lastpos),
            }
        }
        Node::Cat(left, right) => {
            let (left, right): (&Functions, &Functions) = (&known[left], &known[right]);
            Functions {
                nullable: left.nullable && right.nullable,
                firstpos: union(&left.firstpos, if left.nullable { &right.firstpos } else { &[] }),
                lastpos: union(if right.nullable { &left.lastpos } else { &[] }, &right.lastpos),
            }
        }
        Node::Star(inner) | Node::Optional(inner) => Functions { nullable: true, ..known[inner].clone() },
        Node::Plus(inner) => known[inner].clone(),
    }
}
