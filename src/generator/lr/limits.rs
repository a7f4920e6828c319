//! The limits on an automaton. It can be exponentially larger than its grammar, and even with few states, each
//! may have an item for every production, and a conflict for every token.

use index_vec::{IndexVec, index_vec};

use crate::generator::MAX_STATES;
use crate::generator::model::grammar::{Grammar, ProductionId, RuleId};
use crate::source::Diagnostic;

/// The most items in the closures of all states together.
const MAX_ITEMS: usize = 25_000_000;
/// The most actions that compete with another for their cell, whether or not precedence settles that.
const MAX_CONFLICTS: usize = 10_000_000;

/// An error if there are too many `states`, or if they have too many `items`. It is at the rule that has the most
/// of the `latest` states' items.
pub(super) fn limit_size(
    grammar: &Grammar,
    states: usize,
    items: usize,
    latest: impl Iterator<Item = ProductionId>,
) -> Result<(), Diagnostic> {
    if states <= MAX_STATES && items <= MAX_ITEMS {
        return Ok(());
    }
    let mut uses: IndexVec<RuleId, usize> = index_vec![0; grammar.rules.len()];
    for production in latest {
        uses[grammar.productions[production].rule] += 1;
    }
    let limit: &str = if states > MAX_STATES { "100,000 states" } else { "25,000,000 items" };
    let message = format!("the parser's automaton grows past the limit of {limit}");
    Err(at_commonest(grammar, &uses, message).label("this rule appears in the most states"))
}

/// An error if there are too many conflicts to list.
pub(super) fn limit_conflicts(
    grammar: &Grammar,
    conflicts: &IndexVec<RuleId, usize>,
) -> Result<(), Diagnostic> {
    if conflicts.iter().sum::<usize>() <= MAX_CONFLICTS {
        return Ok(());
    }
    let message = "the parser's table grows past the limit of 10,000,000 conflicts".to_owned();
    let error = at_commonest(grammar, conflicts, message).label("this rule has the most");
    Err(error.note("those that precedence settles count too"))
}

fn at_commonest(grammar: &Grammar, counts: &IndexVec<RuleId, usize>, message: String) -> Diagnostic {
    let worst: RuleId = counts.indices().max_by_key(|&rule| counts[rule]).unwrap_or(grammar.start());
    Diagnostic::error(grammar.rules[worst].span, message)
}
