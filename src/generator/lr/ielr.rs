//! IELR(1): Denny and Malloy, "The IELR(1) algorithm for generating minimal LR(1) parser tables for
//! non-LR(1) grammars with conflict resolution" (2010).
//!
//! LALR(1) merges all LR(1) states that have the same items. That is mostly harmless, but it can change what
//! the parser does. For `S → a A d | b B d | a B e | b A e`, `A → c` and `B → c`, the look-aheads are:
//!
//! ```text
//!             after a c    after b c    merged
//! A → c •     d            e            d e
//! B → c •     e            d            d e       a conflict, which A always wins
//! ```
//!
//! IELR(1) splits just such states. First it *annotates*: it follows each conflict backwards, and notes in
//! each state which kernel items could bring the conflict's token to each reduction. Then it sends
//! look-aheads forwards from the start. They join those that a state already has if each annotation keeps its
//! winner, and otherwise go to a copy of the state. Last, LALR(1)'s method gives the final look-aheads.
//!
//! Splitting wherever look-aheads differ gives canonical LR(1), in bison's numbering. The paper gets its
//! flows from relations between gotos; here they come from each state's closure.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use super::automaton::{Automaton, Item, Numbering, START, State, StateId, check_size};
use super::flows::{Flows, Inflow, kernel_lookaheads};
use super::lalr::compute_lookaheads;
use super::table::{Preference, preference};
use crate::generator::model::grammar::{Grammar, ProductionId, Symbol, TableType, TokenId};
use crate::generator::model::sets::TokenSet;
use crate::source::Diagnostic;
use crate::source::sorting::sort_by_key;

/// The IELR(1) automaton, or the canonical one if the grammar asks for that.
pub fn ielr(grammar: &Grammar) -> Result<Automaton, Diagnostic> {
    let cores = Automaton::lr0(grammar, Numbering::Bison)?;
    let flows = Flows::all(grammar, &cores);
    let is_ielr = grammar.tuning.table_type != TableType::Canonical;
    let annotations = if is_ielr { Some(annotate(grammar, &cores, &flows)) } else { None };
    let isocores =
        cores.states.indices().map(|core| Isocore { core, lookaheads: None, next: core }).collect();
    let mut splitter =
        Splitter { grammar, states: cores.states, isocores, flows, annotations, copied_items: 0 };
    let mut current = START;
    while current < splitter.states.next_idx() {
        for transition in splitter.transitions(current) {
            splitter.follow(current, transition)?;
        }
        current += 1;
    }
    let mut automaton = Automaton { states: splitter.states };
    compute_lookaheads(grammar, &mut automaton)?;
    Ok(automaton)
}

/// What the parser does about a conflict, once precedence and the default rules have settled it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Winner {
    Shift,
    Reduce(ProductionId),
    Error,
}

/// When a reduction takes part in a conflict.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Contribution {
    Always,
    /// If one of these kernel items has the conflict's token as a look-ahead.
    Through(BTreeSet<usize>),
}

/// A conflict in some state, as seen from that state or one that leads to it.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Annotation {
    token: TokenId,
    can_shift: bool,
    reductions: Vec<(ProductionId, Contribution)>,
}

impl Annotation {
    /// The paper's dominant contribution, for a state whose kernel has these look-aheads.
    fn winner(&self, grammar: &Grammar, kernel: &[TokenSet]) -> Option<Winner> {
        self.winner_among(grammar, |_, items| items.iter().any(|&at| kernel[at].contains(self.token)))
    }

    /// `takes_part` decides for each reduction that depends on kernel items. `None` if no action is left.
    fn winner_among(
        &self,
        grammar: &Grammar,
        takes_part: impl Fn(ProductionId, &BTreeSet<usize>) -> bool,
    ) -> Option<Winner> {
        let mut earliest: Option<ProductionId> = None;
        for &(production, ref contribution) in &self.reductions {
            if matches!(contribution, Contribution::Through(items) if !takes_part(production, items)) {
                continue;
            }
            if !self.can_shift {
                return Some(Winner::Reduce(production));
            }
            // Bison splits for a `%precedence` tie as if the reduction won, though its table then shifts.
            let both_have_precedence =
                grammar.precedence(production).and(grammar.tokens[self.token].precedence).is_some();
            let on_a_tie = if both_have_precedence { Some(Preference::Reduce) } else { None };
            match preference(grammar, production, self.token).or(on_a_tie) {
                Some(Preference::Shift) => {}
                Some(Preference::Reduce) => return Some(Winner::Reduce(earliest.unwrap_or(production))),
                Some(Preference::Neither) => return Some(Winner::Error),
                None => _ = earliest.get_or_insert(production),
            }
        }
        if self.can_shift { Some(Winner::Shift) } else { None }
    }

    /// Whether two copies of a state could settle the conflict differently, or only one could have it.
    fn matters(&self, grammar: &Grammar) -> bool {
        let with = |extra: Option<ProductionId>| {
            self.winner_among(grammar, |production, items| Some(production) == extra && !items.is_empty())
        };
        self.reductions.iter().any(|&(production, _)| with(Some(production)) != with(None))
    }
}

/// How `token` can come through these inflows, in a state whose kernel has these look-aheads.
fn contribution(inflows: &[&Inflow], token: TokenId, kernel: &[TokenSet]) -> Contribution {
    let mut items: BTreeSet<usize> = BTreeSet::new();
    for inflow in inflows {
        if inflow.always.contains(token) {
            return Contribution::Always;
        }
        items.extend(inflow.kernel_items.iter().filter(|&&at| kernel[at].contains(token)));
    }
    Contribution::Through(items)
}

/// For each LR(0) state, the conflicts that its look-aheads can affect.
type Annotations = IndexVec<StateId, FxHashSet<Annotation>>;

fn annotate(grammar: &Grammar, automaton: &Automaton, flows: &IndexVec<StateId, Flows>) -> Annotations {
    let lookaheads: IndexVec<StateId, Vec<TokenSet>> = kernel_lookaheads(grammar, automaton, flows);
    let mut predecessors: IndexVec<StateId, Vec<StateId>> = index_vec![Vec::new(); flows.len()];
    let mut pending: Vec<(StateId, Annotation)> = Vec::new();
    // Each state's own conflicts, before any precedence.
    for (id, state) in automaton.states.iter_enumerated() {
        for &(_, to) in &state.transitions {
            predecessors[to].push(id);
        }
        if state.is_consistent() {
            continue;
        }
        let mut rivals: BTreeMap<TokenId, Vec<(ProductionId, Contribution)>> = BTreeMap::new();
        for &(production, _) in &state.reductions {
            let inflow: &Inflow = flows[id].of(grammar, Item::complete(grammar, production));
            for token in inflow.lookaheads(&lookaheads[id]).iter() {
                let contribution = contribution(&[inflow], token, &lookaheads[id]);
                rivals.entry(token).or_default().push((production, contribution));
            }
        }
        for (token, reductions) in rivals {
            let can_shift = automaton.goto(id, Symbol::Token(token)).is_some();
            if can_shift || reductions.len() > 1 {
                pending.push((id, Annotation { token, can_shift, reductions }));
            }
        }
    }

    // Each is followed backwards for as long as it matters where its look-ahead came from.
    let mut annotations: Annotations = index_vec![FxHashSet::default(); flows.len()];
    while let Some((state, annotation)) = pending.pop() {
        if !annotation.matters(grammar) || annotations[state].contains(&annotation) {
            continue;
        }
        let kernel: &[Item] = &automaton.states[state].kernel;
        for &before in &predecessors[state] {
            let mut earlier = annotation.clone();
            for (_, traced) in &mut earlier.reductions {
                let Contribution::Through(items) = traced else { continue };
                let inflows: Vec<&Inflow> =
                    items.iter().map(|&at| flows[before].toward(grammar, kernel[at])).collect();
                *traced = contribution(&inflows, annotation.token, &lookaheads[before]);
            }
            pending.push((before, earlier));
        }
        annotations[state].insert(annotation);
    }
    annotations
}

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
    annotations: Option<Annotations>,
    /// The kernel items and transitions of the copies, for the limit on items.
    copied_items: usize,
}

impl Splitter<'_> {
    /// The positions of a state's transitions, in bison's order.
    fn transitions(&self, state: StateId) -> Vec<usize> {
        let transitions = &self.states[state].transitions;
        let mut positions: Vec<usize> = (0..transitions.len()).collect();
        sort_by_key(&mut positions, |&at| {
            let (symbol, _) = transitions[at];
            self.grammar.rank(symbol)
        });
        positions
    }

    fn target(&self, state: StateId, transition: usize) -> StateId {
        let (_, target) = self.states[state].transitions[transition];
        target
    }

    /// Sends look-aheads along a transition, and on from each state that they add to.
    fn follow(&mut self, from: StateId, transition: usize) -> Result<(), Diagnostic> {
        let mut pending: Vec<(StateId, std::vec::IntoIter<usize>)> = Vec::new();
        if let Some(grown) = self.redirect(from, transition) {
            pending.push((grown, self.transitions(grown).into_iter()));
        }
        while let Some(&mut (state, ref mut rest)) = pending.last_mut() {
            // A state that has not been reached yet is left to the main loop, with those after it.
            let is_reached = |&at: &usize| self.isocores[self.target(state, at)].lookaheads.is_some();
            let Some(at) = rest.next().filter(is_reached) else {
                pending.pop();
                continue;
            };
            if let Some(grown) = self.redirect(state, at) {
                pending.push((grown, self.transitions(grown).into_iter()));
            }
            check_size(self.grammar, &self.states, self.copied_items)?;
        }
        check_size(self.grammar, &self.states, self.copied_items)
    }

    /// Points a transition at a compatible isocore, which is made if there is none, and adds its
    /// look-aheads there. Returns that isocore if it had been reached before and its sets have grown.
    fn redirect(&mut self, from: StateId, transition: usize) -> Option<StateId> {
        let (symbol, first) = self.states[from].transitions[transition];
        let arriving: Vec<TokenSet> = self.arriving(from, first);
        let mut target = first;
        while !self.is_compatible(target, &arriving) {
            if self.isocores[target].next == first {
                let core = self.isocores[first].core;
                self.isocores[target].next =
                    self.isocores.push(Isocore { core, lookaheads: None, next: first });
                let copy: State = self.states[first].clone();
                self.copied_items += copy.kernel.len() + copy.transitions.len();
                self.states.push(copy);
            }
            target = self.isocores[target].next;
        }
        self.states[from].transitions[transition] = (symbol, target);
        let Some(known) = &mut self.isocores[target].lookaheads else {
            self.isocores[target].lookaheads = Some(arriving);
            return None;
        };
        let mut has_grown = false;
        for (set, more) in known.iter_mut().zip(&arriving) {
            has_grown |= set.absorb(more);
        }
        if has_grown { Some(target) } else { None }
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
                for (_, contribution) in &annotation.reductions {
                    let Contribution::Through(items) = contribution else { continue };
                    for &at in items {
                        relevant[at].insert(annotation.token);
                    }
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
            let [ours, theirs] = [known, arriving].map(|kernel| annotation.winner(self.grammar, kernel));
            ours.is_none() || theirs.is_none() || ours == theirs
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
