//! Available expressions (section 9.2.6). `x + y` is available at a point if every path to there computes it, and
//! sets neither `x` nor `y` afterwards.
//!
//! ```text
//! gen[B]  = the expressions that B computes, and whose operands it cannot set afterwards
//! kill[B] = those with an operand that B may set, and that it does not compute afterwards
//! IN[B]   = ∩ OUT[P], over the predecessors P of B
//! OUT[B]  = gen[B] ∪ (IN[B] − kill[B])
//! ```

use index_vec::{IndexVec, index_vec};

use super::flow::{Flow, Set, VariableId};
use super::iterate::{Direction, Meet, Problem};
use crate::source::sorting::sorted_set;

/// Each expression of the function once, in the order of their texts.
pub fn expressions(flow: &Flow<'_>) -> Vec<String> {
    sorted_set(flow.blocks.iter().flatten().filter_map(|statement| statement.expression.clone()))
}

pub fn problem(flow: &Flow<'_>, expressions: &[String]) -> Problem {
    let number = |expression: &Option<String>| expressions.binary_search(expression.as_ref()?).ok();
    let mut with_operand: IndexVec<VariableId, Set> =
        index_vec![Set::with_capacity(expressions.len()); flow.names.len()];
    for statement in flow.blocks.iter().flatten() {
        for &operand in &statement.reads {
            with_operand[operand].extend(number(&statement.expression));
        }
    }
    let (mut generated, mut killed) =
        (flow.empty_sets(expressions.len()), flow.empty_sets(expressions.len()));
    for (block, statements) in flow.blocks.iter_enumerated() {
        // In `x = x + 1` the expression is computed first, and then lost.
        for statement in statements {
            if let Some(computed) = number(&statement.expression) {
                generated[block].insert(computed);
                killed[block].remove(computed);
            }
            for &written in statement.writes.iter().chain(&statement.may_write) {
                generated[block].difference_with(&with_operand[written]);
                killed[block].union_with(&with_operand[written]);
            }
        }
    }
    Problem { direction: Direction::Forward, meet: Meet::Intersection, generated, killed }
}
