//! How look-aheads flow from the kernel items of a state to its other items, and on to the next state.
//!
//! The paper is Denny and Malloy's, which `ielr` cites.

use std::collections::BTreeSet;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::automaton::{Automaton, Item, State, StateId, closure};
use crate::generator::model::grammar::{Grammar, RuleId, Symbol};
use crate::generator::model::sets::{First, TokenSet, propagate};

/// Where the look-aheads of an item come from.
#[derive(Clone)]
pub struct Inflow {
    /// Those that it has however its state was reached: the paper's `always_follows`.
    pub always: TokenSet,
    /// The positions of the kernel items whose look-aheads it also has: the paper's `follow_kernel_items`.
    pub kernel_items: BTreeSet<usize>,
}

/// The flows in one LR(0) state.
pub struct Flows {
    kernel: Vec<(Item, Inflow)>,
    /// The items outside the kernel share one for each rule.
    by_rule: FxHashMap<RuleId, Inflow>,
}

impl Flows {
    /// The flows in each state.
    pub fn all(grammar: &Grammar, automaton: &Automaton) -> IndexVec<StateId, Flows> {
        let first = First::of_useful(grammar);
        automaton.states.iter().map(|state| Flows::new(grammar, &first, state)).collect()
    }

    fn new(grammar: &Grammar, first: &First, state: &State) -> Flows {
        let empty = |kernel_items: BTreeSet<usize>| Inflow { always: TokenSet::empty(grammar), kernel_items };
        let mut by_rule: FxHashMap<RuleId, Inflow> = FxHashMap::default();
        // For each rule, the rules that begin one of its productions and have only nullable symbols after
        // them. They inherit its look-aheads.
        let mut heirs: FxHashMap<RuleId, Vec<RuleId>> = FxHashMap::default();
        for (at, item) in closure(grammar, &state.kernel).into_iter().enumerate() {
            let [Symbol::Rule(rule), after @ ..] = item.rest(grammar) else { continue };
            let (next, can_be_last): (TokenSet, bool) = first.of(grammar, after);
            let inflow = by_rule.entry(*rule).or_insert_with(|| empty(BTreeSet::new()));
            inflow.always.absorb(&next);
            if can_be_last && at < state.kernel.len() {
                inflow.kernel_items.insert(at);
            } else if can_be_last {
                heirs.entry(grammar.productions[item.production].rule).or_default().push(*rule);
            }
        }
        let mut pending: Vec<RuleId> = heirs.keys().copied().collect();
        while let Some(outer) = pending.pop() {
            let source: Inflow = by_rule[&outer].clone();
            for inner in heirs.get(&outer).into_iter().flatten() {
                if by_rule.get_mut(inner).is_some_and(|it| it.absorb(&source)) {
                    pending.push(*inner);
                }
            }
        }
        let kernel = state.kernel.iter().enumerate().map(|(at, &item)| (item, empty([at].into())));
        Flows { kernel: kernel.collect(), by_rule }
    }

    /// `item` must be in the closure of this state.
    pub fn of(&self, grammar: &Grammar, item: Item) -> &Inflow {
        match self.kernel.iter().find(|(known, _)| *known == item) {
            Some((_, inflow)) => inflow,
            None => &self.by_rule[&grammar.productions[item.production].rule],
        }
    }

    /// What this state hands to a kernel item of one of its successors.
    pub fn toward(&self, grammar: &Grammar, item: Item) -> &Inflow {
        self.of(grammar, Item { dot: item.dot - 1, ..item })
    }
}

impl Inflow {
    /// Adds the sources of `other`, and tells whether any was new.
    fn absorb(&mut self, other: &Inflow) -> bool {
        let grows = !other.kernel_items.is_subset(&self.kernel_items);
        self.kernel_items.extend(&other.kernel_items);
        self.always.absorb(&other.always) || grows
    }

    /// The item's look-aheads, given those of the kernel.
    pub fn lookaheads(&self, kernel: &[TokenSet]) -> TokenSet {
        let mut set = self.always.clone();
        for &at in &self.kernel_items {
            set.absorb(&kernel[at]);
        }
        set
    }
}

/// The look-aheads of each state's kernel items. For an LR(0) automaton, they are those of LALR(1).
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
                let inflow = flows[from].toward(grammar, item);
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

/// Every item of every state with its look-aheads, for showing an LALR(1) or LR(1) automaton.
pub fn item_lookaheads(grammar: &Grammar, automaton: &Automaton) -> IndexVec<StateId, Vec<(Item, TokenSet)>> {
    let flows = Flows::all(grammar, automaton);
    let kernel_sets: IndexVec<StateId, Vec<TokenSet>> = kernel_lookaheads(grammar, automaton, &flows);
    let items_of = |(id, state): (StateId, &State)| {
        let with_set = |item: Item| (item, flows[id].of(grammar, item).lookaheads(&kernel_sets[id]));
        closure(grammar, &state.kernel).into_iter().map(with_set).collect()
    };
    automaton.states.iter_enumerated().map(items_of).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generator::fixtures::{grammar, names};
    use crate::generator::lr::{Numbering, START};

    #[test]
    fn lookaheads_pass_over_nullable_rules_and_come_from_no_useless_production() {
        let grammar = grammar("S -> A B\nA -> C\nC -> a\nB -> b | ε | c U\nU -> U x");
        let automaton = Automaton::lr0(&grammar, Numbering::Textbook).unwrap();
        let show =
            |(item, set): &(Item, TokenSet)| format!("{}, {}", item.show(&grammar), names(&grammar, set));
        let items: Vec<String> = item_lookaheads(&grammar, &automaton)[START].iter().map(show).collect();
        assert_eq!(items[1..], ["S → • A B, $end", "A → • C, $end b", "C → • a, $end b"]);
    }
}
