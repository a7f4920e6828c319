//! LALR(1) look-aheads: DeRemer and Pennello, "Efficient Computation of LALR(1) Look-Ahead Sets"
//! (1982). The two relations are closed with a work list instead of their digraph traversal.

use rustc_hash::FxHashMap;

use super::{Automaton, Numbering, StateId};
use crate::generator::model::grammar::{Grammar, ProductionId, RuleId, Symbol};
use crate::generator::model::sets::{TokenSet, propagate};
use crate::source::Diagnostic;

/// A transition on a rule. Everything is computed for each of these.
struct Goto {
    from: StateId,
    rule: RuleId,
    to: StateId,
}

struct GotoIndex {
    all: Vec<Goto>,
    /// The position of each in `all`, by where it starts and its rule.
    numbers: FxHashMap<(StateId, RuleId), usize>,
}

/// A reduction in a state, and the number of a transition that it may lead to.
type Lookback = (StateId, ProductionId, usize);

pub fn lalr(grammar: &Grammar, numbering: Numbering) -> Result<Automaton, Diagnostic> {
    let mut automaton = Automaton::lr0(grammar, numbering)?;
    add_lookaheads(grammar, &mut automaton);
    Ok(automaton)
}

/// Fills the look-ahead sets of an automaton, which may have several states with one LR(0) kernel.
pub(super) fn add_lookaheads(grammar: &Grammar, automaton: &mut Automaton) {
    let gotos = GotoIndex::new(automaton);
    let mut follows: Vec<TokenSet> = gotos.read_sets(grammar, automaton);
    let (includes, lookbacks): (Vec<Vec<usize>>, Vec<Lookback>) = gotos.relations(grammar, automaton);
    propagate(&mut follows, &includes);
    for (state, production, goto) in lookbacks {
        let reductions = &mut automaton.states[state].reductions;
        let at = reductions.partition_point(|(other, _)| *other < production);
        reductions[at].1.absorb(&follows[goto]);
    }
}

impl GotoIndex {
    fn new(automaton: &Automaton) -> GotoIndex {
        let mut gotos = GotoIndex { all: Vec::new(), numbers: FxHashMap::default() };
        for (from, state) in automaton.states.iter_enumerated() {
            for &(symbol, to) in &state.transitions {
                if let Symbol::Rule(rule) = symbol {
                    gotos.numbers.insert((from, rule), gotos.all.len());
                    gotos.all.push(Goto { from, rule, to });
                }
            }
        }
        gotos
    }

    /// The paper's `Read` sets: the tokens that can be shifted after each goto, directly or past
    /// nullable rules.
    fn read_sets(&self, grammar: &Grammar, automaton: &Automaton) -> Vec<TokenSet> {
        let mut sets = vec![TokenSet::empty(grammar); self.all.len()];
        let mut reads: Vec<Vec<usize>> = vec![Vec::new(); self.all.len()];
        for (goto, &Goto { to, .. }) in self.all.iter().enumerate() {
            for &(symbol, _) in &automaton.states[to].transitions {
                match symbol {
                    Symbol::Token(token) => sets[goto].insert(token),
                    Symbol::Rule(rule) if grammar.is_nullable(symbol) => {
                        reads[self.numbers[&(to, rule)]].push(goto);
                    }
                    Symbol::Rule(_) => {}
                }
            }
        }
        propagate(&mut sets, &reads);
        sets
    }

    /// The paper's `includes`, reversed for `propagate`, and its `lookback`.
    ///
    /// Walks each production of each transition's rule. What follows the rule also follows the rules
    /// that can end the production, and is a look-ahead of the reduction where the walk ends.
    fn relations(&self, grammar: &Grammar, automaton: &Automaton) -> (Vec<Vec<usize>>, Vec<Lookback>) {
        let mut includes: Vec<Vec<usize>> = vec![Vec::new(); self.all.len()];
        let mut lookbacks: Vec<Lookback> = Vec::new();
        for (goto, &Goto { from, rule, .. }) in self.all.iter().enumerate() {
            for production in grammar.useful_productions(rule) {
                let symbols = &grammar.productions[production].symbols;
                let last_required =
                    symbols.iter().rposition(|&symbol| !grammar.is_nullable(symbol)).unwrap_or(0);
                let mut state = from;
                for (at, &symbol) in symbols.iter().enumerate() {
                    if let Symbol::Rule(inner) = symbol
                        && at >= last_required
                    {
                        includes[goto].push(self.numbers[&(state, inner)]);
                    }
                    state = automaton.goto(state, symbol).expect("a state has a path for each of its items");
                }
                lookbacks.push((state, production, goto));
            }
        }
        (includes, lookbacks)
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
