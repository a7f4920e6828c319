//! Register allocation by colouring a graph (section 8.8.4).
//!
//! Two variables interfere if one is live where the other is set, or if both are live on entry. *Simplify* removes
//! the variables one by one, each time one with the fewest neighbours left. *Select* puts them back in the opposite
//! order, and gives each the lowest colour that no neighbour has. A variable that had n neighbours when it was
//! removed is sure of one of n + 1 colours. The count is often the least possible, but not always.

use index_vec::{IndexVec, index_vec};

use super::flow::{Flow, Set, VariableId};
use super::iterate::Round;
use crate::tac::graph::ENTRY;

pub struct Interference {
    /// An exposed variable must stay in memory, so it is no node.
    pub nodes: Vec<VariableId>,
    pub neighbours: IndexVec<VariableId, Set>,
}

/// A step of simplify, and the step of select that undoes it.
pub struct Removal {
    pub variable: VariableId,
    /// Its neighbours that are still in the graph, and so are coloured before it.
    pub neighbours: Vec<VariableId>,
}

pub struct Colouring {
    pub removals: Vec<Removal>,
    /// From 1, or 0 for a variable that is no node.
    pub colours: IndexVec<VariableId, usize>,
}

impl Interference {
    pub fn new(flow: &Flow<'_>, liveness: &Round) -> Interference {
        let nodes: Vec<VariableId> = flow.names.indices().filter(|id| !flow.exposed.contains(id)).collect();
        let mut neighbours: IndexVec<VariableId, Set> =
            index_vec![Set::with_capacity(flow.names.len()); flow.names.len()];
        let is_node: Set = nodes.iter().map(|node| node.index()).collect();
        let mut join = |variable: usize, live: &Set| {
            for other in live.intersection(&is_node) {
                if other != variable && is_node.contains(variable) {
                    neighbours[variable].insert(other);
                    neighbours[other].insert(variable);
                }
            }
        };
        for variable in liveness.ins[ENTRY].ones() {
            join(variable, &liveness.ins[ENTRY]);
        }
        for (block, statements) in flow.blocks.iter_enumerated() {
            let mut live: Set = liveness.outs[block].clone();
            for statement in statements.iter().rev() {
                if let Some(written) = statement.writes {
                    join(written.index(), &live);
                    live.remove(written.index());
                }
                live.extend(statement.reads.iter().map(|read| read.index()));
            }
        }
        Interference { nodes, neighbours }
    }

    /// Each edge once.
    pub fn edges(&self) -> Vec<(VariableId, VariableId)> {
        let mut edges: Vec<(VariableId, VariableId)> = Vec::new();
        for &node in &self.nodes {
            let later = self.neighbours[node].ones().map(VariableId::new).filter(|&other| other > node);
            edges.extend(later.map(|other| (node, other)));
        }
        edges
    }

    pub fn colouring(&self) -> Colouring {
        let removals: Vec<Removal> = self.simplify();
        let mut colours: IndexVec<VariableId, usize> = index_vec![0; self.neighbours.len()];
        for Removal { variable, neighbours } in removals.iter().rev() {
            let taken: Set = neighbours.iter().map(|&neighbour| colours[neighbour]).collect();
            colours[*variable] = 1;
            while taken.contains(colours[*variable]) {
                colours[*variable] += 1;
            }
        }
        Colouring { removals, colours }
    }

    fn simplify(&self) -> Vec<Removal> {
        let mut degrees: IndexVec<VariableId, usize> =
            self.neighbours.iter().map(|set| set.count_ones(..)).collect();
        let mut left: Set = self.nodes.iter().map(|node| node.index()).collect();
        let mut removals: Vec<Removal> = Vec::new();
        while let Some(variable) = left.ones().map(VariableId::new).min_by_key(|&node| degrees[node]) {
            left.remove(variable.index());
            let neighbours: Vec<VariableId> =
                self.neighbours[variable].intersection(&left).map(VariableId::new).collect();
            for &neighbour in &neighbours {
                degrees[neighbour] -= 1;
            }
            removals.push(Removal { variable, neighbours });
        }
        removals
    }
}
