//! The NFA of a pattern: the McNaughton-Yamada-Thompson construction, algorithm 3.23.
//!
//! Each part of the pattern gets an NFA with one start state and one accepting state, made from those of its
//! own parts:
//!
//! ```text
//! a      i ─a─▶ f
//! s|t    i ─ε─▶ N(s) ─ε─▶ f,  and the same through N(t)
//! st     N(s) N(t),  where the accepting state of N(s) is the start of N(t)
//! s*     i ─ε─▶ N(s) ─ε─▶ f,  with an ε back over N(s), and an ε from i to f
//! ```
//!
//! `s+` lacks the last of those edges, and `s?` the one before it. States are numbered from left to right, which
//! gives figure 3.34 for `(a|b)*abb`.

use regex_syntax::hir::ClassUnicode;

use crate::generator::read::flex::written::{Node, NodeId, SyntaxTree};

pub struct Edge {
    /// `None` is ε.
    pub label: Option<ClassUnicode>,
    pub to: usize,
}

/// It starts in state 0, and accepts in its last state.
pub struct Nfa {
    /// Those that leave each state.
    pub edges: Vec<Vec<Edge>>,
}

pub fn thompson(tree: &SyntaxTree) -> Nfa {
    let mut nfa = Nfa { edges: Vec::new() };
    let start: usize = nfa.new_state();
    nfa.build(tree, tree.last_idx(), start);
    nfa
}

impl Nfa {
    pub fn accepting(&self) -> usize {
        self.edges.len() - 1
    }

    fn new_state(&mut self) -> usize {
        self.edges.push(Vec::new());
        self.edges.len() - 1
    }

    fn connect(&mut self, from: usize, label: Option<&ClassUnicode>, to: usize) {
        self.edges[from].push(Edge { label: label.cloned(), to });
    }

    /// Adds an edge to a new state, and returns that.
    fn extend(&mut self, from: usize, label: Option<&ClassUnicode>) -> usize {
        let to: usize = self.new_state();
        self.connect(from, label, to);
        to
    }

    /// Builds the NFA of a node from `start` on, and returns its accepting state.
    fn build(&mut self, tree: &SyntaxTree, node: NodeId, start: usize) -> usize {
        match tree[node] {
            Node::Empty => self.extend(start, None),
            Node::Characters(ref set) => self.extend(start, Some(set)),
            Node::Cat(left, right) => {
                let middle: usize = self.build(tree, left, start);
                self.build(tree, right, middle)
            }
            Node::Or(left, right) => {
                let left_start: usize = self.extend(start, None);
                let left_end: usize = self.build(tree, left, left_start);
                let right_start: usize = self.extend(start, None);
                let right_end: usize = self.build(tree, right, right_start);
                let end: usize = self.extend(left_end, None);
                self.connect(right_end, None, end);
                end
            }
            Node::Star(inner) | Node::Plus(inner) | Node::Optional(inner) => {
                let inner_start: usize = self.extend(start, None);
                let inner_end: usize = self.build(tree, inner, inner_start);
                if !matches!(tree[node], Node::Optional(_)) {
                    self.connect(inner_end, None, inner_start);
                }
                let end: usize = self.extend(inner_end, None);
                if !matches!(tree[node], Node::Plus(_)) {
                    self.connect(start, None, end);
                }
                end
            }
        }
    }
}
