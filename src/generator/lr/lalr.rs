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
//! The paper closes the relations with its digraph traversal. We use the work list of `propagate`.

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, Numbering, StateId};
use crate::generator::model::grammar::{Grammar, ProductionId, RuleId, Symbol};
use crate::generator::model::sets::{TokenSet, propagate};
use crate::source::Diagnostic;

struct Goto {
    from: StateId,
    rule: RuleId,
    to: StateId,
}

pub fn lalr(grammar: &Grammar, numbering: Numbering) -> Result<Automaton, Diagnostic> {
    let mut automaton = Automaton::lr0(grammar, numbering)?;
    compute_lookaheads(grammar, &mut automaton);
    Ok(automaton)
}

/// Fills the look-ahead sets of an automaton, which may have several states with one LR(0) kernel.
pub(super) fn compute_lookaheads(grammar: &Grammar, automaton: &mut Automaton) {
    let mut gotos: Vec<Goto> = Vec::new();
    let mut number_of: FxHashMap<(StateId, RuleId), usize> = FxHashMap::default();
    for (from, state) in automaton.states.iter_enumerated() {
        for &(symbol, to) in &state.transitions {
            if let Symbol::Rule(rule) = symbol {
                number_of.insert((from, rule), gotos.len());
                gotos.push(Goto { from, rule, to });
            }
        }
    }

    // The paper's Read sets. Both relations are stored backwards, the way in which tokens flow.
    let mut follows = vec![TokenSet::empty(grammar); gotos.len()];
    let mut read_by: Vec<Vec<usize>> = vec![Vec::new(); gotos.len()];
    for (goto, &Goto { to, .. }) in gotos.iter().enumerate() {
        for &(symbol, _) in &automaton.states[to].transitions {
            match symbol {
                Symbol::Token(token) => follows[goto].insert(token),
                Symbol::Rule(rule) if grammar.is_nullable(symbol) => {
                    read_by[number_of[&(to, rule)]].push(goto);
                }
                Symbol::Rule(_) => {}
            }
        }
    }
    propagate(&mut follows, &read_by);

    // Its Follow sets. A walk along each production of a goto's rule passes the gotos that include it, and
    // ends at the reduction that looks back to it.
    let mut included_by: Vec<Vec<usize>> = vec![Vec::new(); gotos.len()];
    let mut lookbacks: Vec<(StateId, ProductionId, usize)> = Vec::new();
    for (goto, &Goto { from, rule, .. }) in gotos.iter().enumerate() {
        for production in grammar.useful_productions(rule) {
            let symbols = &grammar.productions[production].symbols;
            let last_required = symbols.iter().rposition(|&symbol| !grammar.is_nullable(symbol)).unwrap_or(0);
            let mut state = from;
            for (at, &symbol) in symbols.iter().enumerate() {
                if let Symbol::Rule(inner) = symbol
                    && at >= last_required
                {
                    included_by[goto].push(number_of[&(state, inner)]);
                }
                state = automaton.goto(state, symbol).expect("a state has a path for each of its items");
            }
            lookbacks.push((state, production, goto));
        }
    }
    propagate(&mut follows, &included_by);

    for (state, production, goto) in lookbacks {
        let reductions = &mut automaton.states[state].reductions;
        let at = reductions.partition_point(|(other, _)| *other < production);
        let (_, lookaheads) = &mut reductions[at];
        lookaheads.absorb(&follows[goto]);
    }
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
