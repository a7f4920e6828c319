//! IELR(1): Denny and Malloy, "The IELR(1) algorithm for generating minimal LR(1) parser tables for
//! non-LR(1) grammars with conflict resolution" (2010).
//!
//! It splits an LALR(1) state only where merging would change how some conflict is settled. Splitting
//! wherever look-aheads differ gives canonical LR(1), in bison's numbering. The paper gets its flows
//! from relations between gotos; here they come from each state's closure.

mod annotations;

use index_vec::IndexVec;
use rustc_hash::FxHashSet;

use self::annotations::{Annotation, annotate};
use super::automaton::{Automaton, Item, Numbering, START, State, StateId, check_size};
use super::flows::Flows;
use super::lalr::add_lookaheads;
use crate::generator::model::grammar::{Grammar, TableType};
use crate::generator::model::sets::TokenSet;
use crate::source::Diagnostic;
use crate::source::sorting::sort_by_key;

/// One of the states that share an LR(0) state, their core. The word is the paper's.
struct Isocore {
    core: StateId,
    /// Those of its kernel items that can affect a conflict. `None` until some state has led here.
    lookaheads: Option<Vec<TokenSet>>,
    /// The isocores of one core form a ring.
    next: StateId,
}

struct Splitter<'a> {
    grammar: &'a Grammar,
    /// The LR(0) states, and then the copies. `isocores` has the same indices.
    states: IndexVec<StateId, State>,
    isocores: IndexVec<StateId, Isocore>,
    /// By core.
    flows: IndexVec<StateId, Flows>,
    /// By core. `None` for canonical LR(1).
    annotations: Option<IndexVec<StateId, FxHashSet<Annotation>>>,
}

/// The IELR(1) automaton, or the canonical one if the grammar asks for that.
pub fn ielr(grammar: &Grammar) -> Result<Automaton, Diagnostic> {
    let cores = Automaton::lr0(grammar, Numbering::Bison)?;
    let flows = Flows::all(grammar, &cores);
    let annotations =
        (grammar.tuning.table_type == TableType::Ielr).then(|| annotate(grammar, &cores, &flows));
    let isocores =
        cores.states.indices().map(|core| Isocore { core, lookaheads: None, next: core }).collect();
    let mut splitter = Splitter { grammar, states: cores.states, isocores, flows, annotations };
    let mut current = START;
    while current < splitter.states.next_idx() {
        for transition in splitter.transitions(current) {
            splitter.follow(current, transition)?;
        }
        current += 1;
    }
    let mut automaton = Automaton { states: splitter.states };
    add_lookaheads(grammar, &mut automaton);
    Ok(automaton)
}

impl Splitter<'_> {
    /// The positions of a state's transitions, in bison's order.
    fn transitions(&self, state: StateId) -> Vec<usize> {
        let transitions = &self.states[state].transitions;
        let mut positions: Vec<usize> = (0..transitions.len()).collect();
        sort_by_key(&mut positions, |&at| self.grammar.rank(transitions[at].0));
        positions
    }

    /// Sends look-aheads along a transition, and on from each state that they add to.
    fn follow(&mut self, from: StateId, transition: usize) -> Result<(), Diagnostic> {
        let mut pending: Vec<(StateId, std::vec::IntoIter<usize>)> = Vec::new();
        pending.extend(
            self.redirect(from, transition).map(|grown| (grown, self.transitions(grown).into_iter())),
        );
        while let Some((state, rest)) = pending.last_mut() {
            let state = *state;
            // A state that has not been reached yet is left to the main loop, with those after it.
            let is_reached =
                |&at: &usize| self.isocores[self.states[state].transitions[at].1].lookaheads.is_some();
            match rest.next().filter(is_reached) {
                Some(at) => {
                    pending.extend(self.redirect(state, at).map(|it| (it, self.transitions(it).into_iter())));
                }
                None => _ = pending.pop(),
            }
            check_size(self.grammar, &self.states)?;
        }
        check_size(self.grammar, &self.states)
    }

    /// Points a transition at a compatible isocore, which is made if there is none, and adds its
    /// look-aheads there. Returns that isocore if it had been reached before and its sets have grown.
    fn redirect(&mut self, from: StateId, transition: usize) -> Option<StateId> {
        let first: StateId = self.states[from].transitions[transition].1;
        let arriving: Vec<TokenSet> = self.arriving(from, first);
        let mut target = first;
        while !self.is_compatible(target, &arriving) {
            if self.isocores[target].next == first {
                let core = self.isocores[first].core;
                self.isocores[target].next =
                    self.isocores.push(Isocore { core, lookaheads: None, next: first });
                self.states.push(self.states[first].clone());
            }
            target = self.isocores[target].next;
        }
        self.states[from].transitions[transition].1 = target;
        let Some(known) = &mut self.isocores[target].lookaheads else {
            self.isocores[target].lookaheads = Some(arriving);
            return None;
        };
        let mut has_grown = false;
        for (set, more) in known.iter_mut().zip(&arriving) {
            has_grown |= set.absorb(more);
        }
        has_grown.then_some(target)
    }

    /// The look-aheads that one state gives to the kernel of the next. IELR(1) keeps only those that
    /// can affect a conflict.
    fn arriving(&self, from: StateId, to: StateId) -> Vec<TokenSet> {
        let Isocore { core, lookaheads, .. } = &self.isocores[from];
        let handed = |&item: &Item| {
            let inflow = self.flows[*core].toward(self.grammar, item);
            lookaheads.as_ref().map_or_else(|| inflow.always.clone(), |kernel| inflow.lookaheads(kernel))
        };
        let mut sets: Vec<TokenSet> = self.states[to].kernel.iter().map(handed).collect();
        if let Some(annotations) = &self.annotations {
            let mut relevant = vec![TokenSet::empty(self.grammar); sets.len()];
            for annotation in &annotations[self.isocores[to].core] {
                for at in annotation.kernel_items() {
                    relevant[at].insert(annotation.token);
                }
            }
            for (set, relevant) in sets.iter_mut().zip(&relevant) {
                set.restrict(relevant);
            }
        }
        sets
    }

    /// Whether adding these look-aheads leaves each conflict with the same winner. Canonical LR(1) needs
    /// equal sets.
    fn is_compatible(&self, state: StateId, arriving: &[TokenSet]) -> bool {
        let Isocore { core, lookaheads: Some(known), .. } = &self.isocores[state] else { return true };
        let Some(annotations) = &self.annotations else { return known == arriving };
        annotations[*core].iter().all(|annotation| {
            let winners =
                annotation.winner(self.grammar, known).zip(annotation.winner(self.grammar, arriving));
            winners.is_none_or(|(ours, theirs)| ours == theirs)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generator::fixtures::{NOT_LALR, grammar};
    use crate::generator::lr::Table;

    /// The numbers of states and of conflicts.
    fn counts(text: &str, table_type: TableType) -> (usize, usize) {
        let mut grammar = grammar(text);
        grammar.tuning.table_type = table_type;
        let automaton = ielr(&grammar).unwrap();
        (automaton.states.len(), Table::new(&grammar, &automaton, true).conflicts.len())
    }

    #[test]
    fn a_state_is_split_only_for_a_conflict() {
        assert_eq!(counts(NOT_LALR, TableType::Ielr), (15, 0));
        assert_eq!(counts("S -> C C\nC -> c C | d", TableType::Ielr), (8, 0));
        assert_eq!(counts("S -> C C\nC -> c C | d", TableType::Canonical), (11, 0));
    }
}
