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
//! `propagate` closes both relations. The paper finds the last two by a walk along each production from each
//! goto. But many states shift the first token of a production into one state, and from there on their walks
//! are the same. So gotos that agree in this for their whole rule flow into one more set, and share one walk.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::automaton::{Automaton, Numbering, StateId, check_conflicts, check_size};
use crate::generator::model::grammar::{Grammar, ProductionId, RuleId, Symbol};
use crate::generator::model::sets::{Flow, TokenSet, propagate};
use crate::source::Diagnostic;
use crate::source::sorting::sort_distinct;

/// A reduction, and the number of a set of tokens that can follow it.
struct Lookback {
    state: StateId,
    production: ProductionId,
    set: u32,
}

/// The useful productions of a rule, by how they begin.
#[derive(Clone, Default)]
struct Alternatives {
    with_token: Vec<ProductionId>,
    /// The distinct first symbols of those.
    tokens: Vec<Symbol>,
    others: Vec<ProductionId>,
}

/// The relations between the Follow sets, of which the first are those of the gotos, state by state.
struct Relations<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    first_goto: IndexVec<StateId, usize>,
    includes: Vec<Flow>,
    lookbacks: Vec<Lookback>,
}

pub fn lalr(grammar: &Grammar, numbering: Numbering) -> Result<Automaton, Diagnostic> {
    let mut automaton = Automaton::lr0(grammar, numbering)?;
    compute_lookaheads(grammar, &mut automaton)?;
    Ok(automaton)
}

/// Fills the look-ahead sets of an automaton, which may have several states with one LR(0) kernel.
pub(super) fn compute_lookaheads(grammar: &Grammar, automaton: &mut Automaton) -> Result<(), Diagnostic> {
    // The set of a goto begins as the paper's Read set.
    let reads: IndexVec<StateId, TokenSet> = read_sets(grammar, automaton);
    let mut follows: Vec<TokenSet> = Vec::new();
    let mut first_goto: IndexVec<StateId, usize> = IndexVec::new();
    for state in &automaton.states {
        first_goto.push(follows.len());
        follows.extend(state.gotos().iter().map(|&(_, target)| reads[target].clone()));
    }

    let alternatives: IndexVec<RuleId, Alternatives> = alternatives(grammar);
    let mut relations =
        Relations { grammar, automaton, first_goto, includes: Vec::new(), lookbacks: Vec::new() };
    // The shared sets, by a rule and the states that its first tokens lead to.
    let mut shared: FxHashMap<(RuleId, Vec<Option<StateId>>), usize> = FxHashMap::default();
    for (from, state) in automaton.states.iter_enumerated() {
        let rules = state.gotos().iter().filter_map(|(symbol, _)| symbol.rule());
        for (goto, rule) in (relations.first_goto[from]..).zip(rules) {
            let Alternatives { with_token, tokens, others } = &alternatives[rule];
            relations.walk(from, others, goto);
            if !tokens.is_empty() {
                let targets = tokens.iter().map(|&token| automaton.goto(from, token)).collect();
                let set: usize = *shared.entry((rule, targets)).or_insert_with(|| {
                    relations.walk(from, with_token, follows.len());
                    follows.push(TokenSet::empty(grammar));
                    follows.len() - 1
                });
                relations.includes.push(Flow::new(goto, set));
            }
        }
        // Each inclusion stands for an item, taken with the state in which its production began.
        check_size(grammar, &automaton.states, relations.includes.len())?;
    }
    let Relations { includes, lookbacks, .. } = relations;
    propagate(&mut follows, includes);

    for Lookback { state, production, set } in lookbacks {
        let reductions = &mut automaton.states[state].reductions;
        let at = reductions.partition_point(|(other, _)| *other < production);
        let (_, lookaheads) = &mut reductions[at];
        lookaheads.absorb(&follows[set as usize]);
    }
    check_conflicts(grammar, automaton)
}

impl Relations<'_> {
    /// Walks along productions that begin in a state, and that the tokens of `set` can follow. A walk passes the
    /// gotos that include that set, and ends at the reduction that looks back to it.
    fn walk(&mut self, from: StateId, productions: &[ProductionId], set: usize) {
        let Relations { grammar, automaton, .. } = *self;
        for &production in productions {
            let symbols = &grammar.productions[production].symbols;
            let last_required = symbols.iter().rposition(|&symbol| !grammar.is_nullable(symbol)).unwrap_or(0);
            let mut state = from;
            for (at, &symbol) in symbols.iter().enumerate() {
                if symbol.rule().is_some() && at >= last_required {
                    let before =
                        automaton.states[state].gotos().partition_point(|&(other, _)| other < symbol);
                    self.includes.push(Flow::new(set, self.first_goto[state] + before));
                }
                state = automaton.goto(state, symbol).expect("a state has a path for each of its items");
            }
            self.lookbacks.push(Lookback { state, production, set: set as u32 });
        }
    }
}

fn alternatives(grammar: &Grammar) -> IndexVec<RuleId, Alternatives> {
    let mut all: IndexVec<RuleId, Alternatives> = index_vec![Alternatives::default(); grammar.rules.len()];
    for (rule, alternatives) in all.iter_mut_enumerated() {
        for production in grammar.useful_productions(rule) {
            if let Some(&token @ Symbol::Token(_)) = grammar.productions[production].symbols.first() {
                alternatives.with_token.push(production);
                alternatives.tokens.push(token);
            } else {
                alternatives.others.push(production);
            }
        }
        sort_distinct(&mut alternatives.tokens);
    }
    all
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
