//! How look-aheads flow from the kernel items of a state to its other items, and on to the next state.

use std::collections::BTreeSet;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::generator::lr::automaton::{Automaton, Item, State, StateId, closure};
use crate::generator::model::grammar::{Grammar, RuleId, Symbol};
use crate::generator::model::sets::{First, TokenSet, propagate};

/// Where the look-aheads of an item come from.
#[derive(Clone)]
pub struct Inflow {
    /// Those that it has however its state was reached: the paper's `always_follows`.
    pub always: TokenSet,
    /// The kernel items whose look-aheads it also has: the paper's `follow_kernel_items`.
    pub kernel_items: BTreeSet<usize>,
}

/// The flows in one LR(0) state.
pub struct Flows {
    kernel: Vec<(Item, Inflow)>,
    /// The items with the dot at the start share one for each rule.
    fresh: FxHashMap<RuleId, Inflow>,
}

impl Flows {
    pub fn new(grammar: &Grammar, first: &First, state: &State) -> Flows {
        let empty = |kernel_items: BTreeSet<usize>| Inflow { always: TokenSet::empty(grammar), kernel_items };
        let mut fresh: FxHashMap<RuleId, Inflow> = FxHashMap::default();
        let mut ends_with: FxHashMap<RuleId, Vec<RuleId>> = FxHashMap::default();
        for (at, item) in closure(grammar, &state.kernel).into_iter().enumerate() {
            let [Symbol::Rule(rule), after @ ..] = item.rest(grammar) else { continue };
            let (next, can_be_last): (TokenSet, bool) = first.of(grammar, after);
            let inflow: &mut Inflow = fresh.entry(*rule).or_insert_with(|| empty(BTreeSet::new()));
            inflow.always.absorb(&next);
            if can_be_last && at < state.kernel.len() {
                inflow.kernel_items.insert(at);
            } else if can_be_last {
                ends_with.entry(grammar.productions[item.production].rule).or_default().push(*rule);
            }
        }
        let mut pending: Vec<RuleId> = ends_with.keys().copied().collect();
        while let Some(outer) = pending.pop() {
            let source: Inflow = fresh[&outer].clone();
            for inner in ends_with.get(&outer).into_iter().flatten() {
                pending.extend(fresh.get_mut(inner).is_some_and(|it| it.absorb(&source)).then_some(inner));
            }
        }
        let kernel = state.kernel.iter().enumerate().map(|(at, &item)| (item, empty([at].into())));
        Flows { kernel: kernel.collect(), fresh }
    }

    pub fn of(&self, grammar: &Grammar, item: Item) -> &Inflow {
        match self.kernel.iter().find(|(known, _)| *known == item) {
            Some((_, inflow)) => inflow,
            None => &self.fresh[&grammar.productions[item.production].rule],
        }
    }

    /// What this state hands to a kernel item of one of its successors.
    pub fn toward(&self, grammar: &Grammar, item: Item) -> &Inflow {
        self.of(grammar, Item { dot: item.dot - 1, ..item })
    }
}

impl Inflow {
    fn absorb(&mut self, other: &Inflow) -> bool {
        let grows: bool = !other.kernel_items.is_subset(&self.kernel_items);
        self.kernel_items.extend(&other.kernel_items);
        self.always.absorb(&other.always) || grows
    }

    /// The item's look-aheads, given those of the kernel.
    pub fn lookaheads(&self, kernel: &[TokenSet]) -> TokenSet {
        let mut set: TokenSet = self.always.clone();
        for &at in &self.kernel_items {
            set.absorb(&kernel[at]);
        }
        set
    }
}

/// The LALR(1) look-aheads of each state's kernel items.
pub fn kernel_lookaheads(
    grammar: &Grammar,
    automaton: &Automaton,
    flows: &IndexVec<StateId, Flows>,
) -> IndexVec<StateId, Vec<TokenSet>> {
    let mut sets: Vec<TokenSet> = Vec::new();
    let mut first_of: IndexVec<StateId, usize> = IndexVec::new();
    for state in &automaton.states {
        first_of.push(sets.len());
        sets.resize(sets.len() + state.kernel.len(), TokenSet::empty(grammar));
    }
    let mut edges: Vec<Vec<usize>> = vec![Vec::new(); sets.len()];
    for (from, state) in automaton.states.iter_enumerated() {
        for &(_, to) in &state.transitions {
            for (target, &item) in (first_of[to]..).zip(&automaton.states[to].kernel) {
                let inflow: &Inflow = flows[from].toward(grammar, item);
                sets[target].absorb(&inflow.always);
                for &at in &inflow.kernel_items {
                    edges[first_of[from] + at].push(target);
                }
            }
        }
    }
    propagate(&mut sets, &edges);
    automaton
        .states
        .iter()
        .zip(first_of)
        .map(|(state, at)| sets[at..][..state.kernel.len()].to_vec())
        .collect()
}
