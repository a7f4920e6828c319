//! Reaching definitions (section 9.2.4). A definition reaches a point if some path from it to there does not set
//! its variable again.
//!
//! ```text
//! gen[B]  = the definitions in B that no later one in B kills
//! kill[B] = for each definition in B, the others of its variable
//! IN[B]   = ∪ OUT[P], over the predecessors P of B
//! OUT[B]  = gen[B] ∪ (IN[B] − kill[B])
//! ```
//!
//! A statement that only may set a variable, such as `*p = 1`, is a definition that kills nothing. If it may set
//! several, nothing kills it either.

use index_vec::{IndexVec, index_vec};

use super::flow::{Flow, Set, Statement, VariableId};
use super::iterate::{Direction, Meet, Problem};
use crate::tac::graph::BlockId;

pub struct Definition<'a> {
    pub block: BlockId,
    pub statement: &'a Statement,
    /// All that it may set.
    pub variables: Vec<VariableId>,
}

/// In the order of the blocks.
pub fn definitions<'a>(flow: &'a Flow<'_>) -> Vec<Definition<'a>> {
    let mut definitions: Vec<Definition<'a>> = Vec::new();
    for (block, statements) in flow.blocks.iter_enumerated() {
        for statement in statements {
            let mut variables: Vec<VariableId> = statement.may_write.clone();
            variables.extend(statement.writes.filter(|written| !statement.may_write.contains(written)));
            if !variables.is_empty() {
                definitions.push(Definition { block, statement, variables });
            }
        }
    }
    definitions
}

pub fn problem(flow: &Flow<'_>, definitions: &[Definition<'_>]) -> Problem {
    let mut of_variable: IndexVec<VariableId, Set> =
        index_vec![Set::with_capacity(definitions.len()); flow.names.len()];
    for (number, definition) in definitions.iter().enumerate() {
        if let [only] = definition.variables[..] {
            of_variable[only].insert(number);
        }
    }
    let (mut generated, mut killed) =
        (flow.empty_sets(definitions.len()), flow.empty_sets(definitions.len()));
    for (number, &Definition { block, statement, .. }) in definitions.iter().enumerate() {
        if let Some(written) = statement.writes {
            let mut others: Set = of_variable[written].clone();
            others.remove(number);
            generated[block].difference_with(&others);
            killed[block].union_with(&others);
        }
        generated[block].insert(number);
    }
    Problem { direction: Direction::Forward, meet: Meet::Union, generated, killed }
}
