//! Chains of reductions by productions such as `sum: product`, which run no code and change only the
//! state on top. A generated parser jumps to the end of a chain in one step.

use crate::generator::lr::{StateId, Table};
use crate::generator::model::grammar::{Grammar, RuleId};

/// The state on top after such a chain from `top`. The state `below` it stays the same throughout.
/// `reduces_to` gives the rule that a state reduces to, if it does so by such a production.
pub fn end_of_chain(
    grammar: &Grammar,
    table: &Table,
    below: StateId,
    mut top: StateId,
    reduces_to: impl Fn(StateId) -> Option<RuleId>,
) -> StateId {
    // The productions may form a cycle. Any other chain has each rule once at most.
    for _ in 0..grammar.rules.len() {
        let Some(rule) = reduces_to(top) else { break };
        top = table.goto(below, rule);
    }
    top
}
