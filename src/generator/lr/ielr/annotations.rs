//! Marks each state with the conflicts that its look-aheads can affect.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use crate::generator::lr::automaton::{Automaton, Item, State, StateId};
use crate::generator::lr::flows::{Flows, Inflow, kernel_lookaheads};
use crate::generator::lr::table::{Preference, preference};
use crate::generator::model::grammar::{Grammar, ProductionId, Symbol, TokenId};
use crate::generator::model::sets::TokenSet;
use crate::source::sorting::sorted_set;

/// What the parser does about a conflict, once precedence and the default rules have settled it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Winner {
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
pub struct Annotation {
    pub token: TokenId,
    can_shift: bool,
    reductions: Vec<(ProductionId, Contribution)>,
}

impl Annotation {
    /// The paper's dominant contribution, for a state whose kernel has these look-aheads.
    pub fn winner(&self, grammar: &Grammar, kernel: &[TokenSet]) -> Option<Winner> {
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
            match preference(grammar, production, self.token)
                .or(both_have_precedence.then_some(Preference::Reduce))
            {
                Some(Preference::Shift) => {}
                Some(Preference::Reduce) => return Some(Winner::Reduce(earliest.unwrap_or(production))),
                Some(Preference::Neither) => return Some(Winner::Error),
                None => _ = earliest.get_or_insert(production),
            }
        }
        self.can_shift.then_some(Winner::Shift)
    }

    /// Whether two isocores could settle the conflict differently, or only one of them could have it.
    fn matters(&self, grammar: &Grammar) -> bool {
        let with = |extra: Option<ProductionId>| {
            self.winner_among(grammar, |production, items| Some(production) == extra && !items.is_empty())
        };
        self.reductions.iter().any(|&(production, _)| with(Some(production)) != with(None))
    }

    /// The kernel items whose look-aheads it depends on.
    pub fn kernel_items(&self) -> impl Iterator<Item = usize> {
        let through = self.reductions.iter().filter_map(|(_, contribution)| match contribution {
            Contribution::Always => None,
            Contribution::Through(items) => Some(items),
        });
        through.flatten().copied()
    }
}

/// How `token` can come through these inflows, in a state whose kernel has these look-aheads.
fn contribution<'f>(
    inflows: impl Iterator<Item = &'f Inflow>,
    token: TokenId,
    kernel: &[TokenSet],
) -> Contribution {
    let mut items: BTreeSet<usize> = BTreeSet::new();
    for inflow in inflows {
        if inflow.always.contains(token) {
            return Contribution::Always;
        }
        items.extend(inflow.kernel_items.iter().filter(|&&at| kernel[at].contains(token)));
    }
    Contribution::Through(items)
}

/// The conflicts of a state itself, before any precedence.
fn own_conflicts(grammar: &Grammar, state: &State, flows: &Flows, kernel: &[TokenSet]) -> Vec<Annotation> {
    let inflow = |production: ProductionId| {
        flows.of(grammar, Item { production, dot: grammar.productions[production].symbols.len() as u32 })
    };
    let sets: Vec<(ProductionId, TokenSet)> =
        state.reductions.iter().map(|&(id, _)| (id, inflow(id).lookaheads(kernel))).collect();
    let tokens: Vec<TokenId> = sorted_set(sets.iter().flat_map(|(_, set)| set.iter()));
    let describe = |token: TokenId| {
        let rivals = sets.iter().filter(|(_, set)| set.contains(token));
        let reductions =
            rivals.map(|&(id, _)| (id, contribution(std::iter::once(inflow(id)), token, kernel)));
        let can_shift = state.transitions.binary_search_by_key(&Symbol::Token(token), |it| it.0).is_ok();
        Annotation { token, can_shift, reductions: reductions.collect() }
    };
    tokens
        .into_iter()
        .map(describe)
        .filter(|it| it.reductions.len() + usize::from(it.can_shift) > 1)
        .collect()
}

/// Follows each conflict backwards for as long as it matters where its look-ahead came from.
pub fn annotate(
    grammar: &Grammar,
    automaton: &Automaton,
    flows: &IndexVec<StateId, Flows>,
) -> IndexVec<StateId, FxHashSet<Annotation>> {
    let lookaheads: IndexVec<StateId, Vec<TokenSet>> = kernel_lookaheads(grammar, automaton, flows);
    let mut predecessors: IndexVec<StateId, Vec<StateId>> = index_vec![Vec::new(); flows.len()];
    let mut pending: Vec<(StateId, Annotation)> = Vec::new();
    for (id, state) in automaton.states.iter_enumerated() {
        for &(_, to) in &state.transitions {
            predecessors[to].push(id);
        }
        if !state.is_consistent() {
            pending.extend(
                own_conflicts(grammar, state, &flows[id], &lookaheads[id]).into_iter().map(|it| (id, it)),
            );
        }
    }
    let mut annotations: IndexVec<StateId, FxHashSet<Annotation>> =
        index_vec![FxHashSet::default(); flows.len()];
    while let Some((state, annotation)) = pending.pop() {
        if !annotation.matters(grammar) || !annotations[state].insert(annotation.clone()) {
            continue;
        }
        for &before in &predecessors[state] {
            let mut earlier = annotation.clone();
            for (_, traced) in &mut earlier.reductions {
                if let Contribution::Through(items) = traced {
                    let inflows = items
                        .iter()
                        .map(|&at| flows[before].toward(grammar, automaton.states[state].kernel[at]));
                    *traced = contribution(inflows, annotation.token, &lookaheads[before]);
                }
            }
            pending.push((before, earlier));
        }
    }
    annotations
}
