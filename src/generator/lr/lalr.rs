//! LALR(1) look-aheads: DeRemer and Pennello, "Efficient Computation of LALR(1) Look-Ahead Sets" (1982).
//!
//! After a reduction to `A`, the parser is back in some state `p`, and takes the transition on `A`: the goto
//! (p, A). So the look-aheads of a reduction are the tokens that can follow the gotos that it may lead to.
//!
//! - (p, A) can be followed by each token that its target shifts. If the target `r` has a goto on a nullable
//!   `C`, then (p, A) *reads* (r, C), and gets the tokens that are shifted after that as well.
//! - If `B → β A γ`, where `γ` is nullable and `β` leads from `q` to `p`, then (p, A) *includes* (q, B):
//!   whatever follows that `B` follows this `A`.
//! - If `ω` leads from `p` to `q`, then the reduction by `A → ω` in `q` *looks back* to (p, A).
//!
//! Take `S → L = R | R`, `L → * R | id` and `R → L`. In the state after a first `L`, `R → L` looks back only
//! to (0, R). That includes (0, S), after which `$end` is shifted. So the look-ahead is just `$end`, and does
//! not clash with the shift of `=`, as all of FOLLOW(R) would.
//!
//! `propagate` closes both relations.

use index_vec::IndexVec;

use super::automaton::{Automaton, Numbering, StateId};
use super::limits::{check_conflicts, check_size};
use crate::generator::model::grammar::{Grammar, ProductionId, Symbol};
use crate::generator::model::sets::{Flow, TokenSet, propagate};
use crate::source::Diagnostic;

/// A reduction, and the number of a goto that it may lead to.
struct Lookback {
    state: StateId,
    production: ProductionId,
    goto: u32,
}

pub fn lalr(grammar: &Grammar, numbering: Numbering) -> Result<Automaton, Diagnostic> {
    let mut automaton = Automaton::lr0(grammar, numbering)?;
    compute_lookaheads(grammar, &mut automaton)?;
    Ok(automaton)
}

/// Fills the look-ahead sets of an automaton, which may have several states with one LR(0) kernel.
pub(super) fn compute_lookaheads(grammar: &Grammar, automaton: &mut Automaton) -> Result<(), Diagnostic> {
    let states = &automaton.states;
    // The gotos are numbered state by state. Each begins with the paper's Read set.
    let reads: IndexVec<StateId, TokenSet> = read_sets(grammar, automaton);
    let mut follows: Vec<TokenSet> = Vec::new();
    let mut first_goto: IndexVec<StateId, usize> = IndexVec::new();
    for state in states {
        first_goto.push(follows.len());
        follows.extend(state.gotos().iter().map(|&(_, target)| reads[target].clone()));
    }
    let number_of = |state: StateId, rule: Symbol| {
        first_goto[state] + states[state].gotos().partition_point(|&(other, _)| other < rule)
    };

    // Its Follow sets. A walk along each production of a goto's rule passes the gotos that include it, and
    // ends at the reduction that looks back to it.
    let mut includes: Vec<Flow> = Vec::new();
    let mut lookbacks: Vec<Lookback> = Vec::new();
    for from in states.indices() {
        let rules = states[from].gotos().iter().filter_map(|(symbol, _)| symbol.rule());
        for (goto, rule) in (first_goto[from]..).zip(rules) {
            for production in grammar.useful_productions(rule) {
                let symbols = &grammar.productions[production].symbols;
                let last_required = symbols.iter().rposition(|&symbol| !grammar.is_nullable(symbol));
                let mut state = from;
                for (at, &symbol) in symbols.iter().enumerate() {
                    if symbol.rule().is_some() && at >= last_required.unwrap_or(0) {
                        includes.push(Flow::new(goto, number_of(state, symbol)));
                    }
                    state = automaton.goto(state, symbol).expect("a state has a path for each of its items");
                }
                lookbacks.push(Lookback { state, production, goto: goto as u32 });
            }
        }
        // Each inclusion stands for an item, taken with the state in which its production began.
        check_size(grammar, states, includes.len())?;
    }
    propagate(&mut follows, includes);

    for Lookback { state, production, goto } in lookbacks {
        let reductions = &mut automaton.states[state].reductions;
        let at = reductions.partition_point(|(other, _)| *other < production);
        let (_, lookaheads) = &mut reductions[at];
        lookaheads.absorb(&follows[goto as usize]);
    }
    check_conflicts(grammar, automaton)
}

/// The tokens that each state can shift, at once or after nullable rules. A goto reads those of its target.
fn read_sets(grammar: &Grammar, automaton: &Automaton) -> IndexVec<StateId, TokenSet> {
    let mut sets: IndexVec<StateId, TokenSet> = IndexVec::new();
    let mut reads: Vec<Flow> = Vec::new();
    for (id, state) in automaton.states.iter_enumerated() {
        sets.push(state.shifted_tokens());
        for &(rule, target) in state.gotos() {
            if grammar.is_nullable(rule) {
                reads.push(Flow::new(target.index(), id.index()));
            }
        }
    }
    propagate(&mut sets.raw, reads);
    sets
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generator::fixtures::{NOT_LALR, grammar, names};
    use crate::generator::lr::Table;

    /// FOLLOW(R) has `=` too, which gives SLR(1) a conflict in the first of these states.
    #[test]
    fn lookaheads_depend_on_the_state() {
        let grammar = grammar("S -> L = R | R\nL -> * R | id\nR -> L");
        let automaton = lalr(&grammar, Numbering::Textbook).unwrap();
        let reductions = automaton.states.iter().flat_map(|state| &state.reductions);
        let sets = reductions.filter(|(id, _)| grammar.show_production(*id) == "R → L");
        assert_eq!(sets.map(|(_, set)| names(&grammar, set)).collect::<Vec<_>>(), ["$end", "$end ="]);
    }

    #[test]
    fn merged_states_can_have_reduce_reduce_conflicts() {
        let grammar = grammar(NOT_LALR);
        let automaton = lalr(&grammar, Numbering::Bison).unwrap();
        assert_eq!(automaton.states.len(), 14);
        assert_eq!(Table::new(&grammar, &automaton, true).conflict_counts(), (0, 2));
    }
}
