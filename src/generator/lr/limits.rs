//! The limits on an automaton. It can be exponentially larger than its grammar, and even with few states, each
//! may have an item for every production, and a conflict for every token.

use index_vec::{IndexVec, index_vec};

use super::automaton::{Automaton, State, StateId};
use crate::generator::MAX_STATES;
use crate::generator::model::grammar::{Grammar, RuleId};
use crate::source::Diagnostic;

/// The most items in the closures of all states together.
const MAX_ITEMS: usize = 25_000_000;
/// The most actions that compete with another for their cell, whether or not precedence settles that.
const MAX_CONFLICTS: usize = 10_000_000;

/// An error if there are too many states, or if they have too many `items`.
pub(super) fn check_size(
    grammar: &Grammar,
    states: &IndexVec<StateId, State>,
    items: usize,
) -> Result<(), Diagnostic> {
    if states.len() > MAX_STATES {
        return Err(too_large(grammar, states, "100,000 states"));
    }
    if items > MAX_ITEMS {
        return Err(too_large(grammar, states, "25,000,000 items"));
    }
    Ok(())
}

/// The error, at the rule that appears most in the latest states.
fn too_large(grammar: &Grammar, states: &IndexVec<StateId, State>, limit: &str) -> Diagnostic {
    let mut uses: IndexVec<RuleId, usize> = index_vec![0; grammar.rules.len()];
    for item in states.iter().rev().take(1000).flat_map(|state| &state.kernel) {
        uses[grammar.productions[item.production].rule] += 1;
    }
    let message = format!("the parser's automaton grows past the limit of {limit}");
    at_commonest(grammar, &uses, message).label("this rule appears in the most states")
}

/// An error if an automaton with look-aheads has too many conflicts to list.
pub(super) fn check_conflicts(grammar: &Grammar, automaton: &Automaton) -> Result<(), Diagnostic> {
    let mut conflicts: IndexVec<RuleId, usize> = index_vec![0; grammar.rules.len()];
    for state in automaton.states.iter().filter(|state| !state.is_consistent()) {
        let mut taken = state.shifted_tokens();
        for (production, lookaheads) in &state.reductions {
            conflicts[grammar.productions[*production].rule] += lookaheads.intersection(&taken).len();
            taken.absorb(lookaheads);
        }
    }
    if conflicts.iter().sum::<usize>() <= MAX_CONFLICTS {
        return Ok(());
    }
    let message = "the parser's table grows past the limit of 10,000,000 conflicts".to_owned();
    let error = at_commonest(grammar, &conflicts, message).label("this rule has the most");
    Err(error.note("those that precedence settles count too"))
}

fn at_commonest(grammar: &Grammar, counts: &IndexVec<RuleId, usize>, message: String) -> Diagnostic {
    let worst: RuleId = counts.indices().max_by_key(|&rule| counts[rule]).unwrap_or(grammar.start());
    Diagnostic::error(grammar.rules[worst].span, message)
}
