//! How look-aheads flow from the kernel items of a state to its other items, and on to the next state.
//!
//! The kernel item `S → a • A B` brings the productions of `A` into its state. They can always be followed by
//! FIRST(B). If `B` can be empty, they also inherit the look-aheads of that kernel item, which depend on how
//! the state was reached. The two parts are kept apart, as in Denny and Malloy's paper, which `ielr` cites.

use std::collections::{BTreeSet, VecDeque};
use std::rc::Rc;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::{Automaton, Item, StateId, closure};
use crate::generator::model::grammar::{Grammar, RuleId, Symbol};
use crate::generator::model::sets::{First, Flow, TokenSet, propagate};

/// Where the look-aheads of an item come from.
#[derive(Clone)]
pub struct Inflow {
    /// Those that it has however its state was reached: the paper's `always_follows`.
    pub always: TokenSet,
    /// The positions of the kernel items whose look-aheads it also has: the paper's `follow_kernel_items`.
    pub kernel_items: Rc<BTreeSet<usize>>,
}

/// The flows in one LR(0) state.
pub struct Flows {
    /// The position of each kernel item.
    positions: FxHashMap<Item, usize>,
    kernel: Vec<Inflow>,
    /// The items outside the kernel share one for each rule.
    by_rule: FxHashMap<RuleId, Inflow>,
}

impl Flows {
    /// The flows in each state.
    pub fn all(grammar: &Grammar, automaton: &Automaton) -> IndexVec<StateId, Flows> {
        let first = First::of_useful(grammar);
        automaton.states.iter().map(|state| Flows::new(grammar, &first, &state.kernel)).collect()
    }

    pub fn new(grammar: &Grammar, first: &First, kernel: &[Item]) -> Flows {
        let empty = Inflow { always: TokenSet::empty(grammar), kernel_items: Rc::default() };
        let mut by_rule: FxHashMap<RuleId, Inflow> = FxHashMap::default();
        // For each rule, the rules that begin one of its productions and have only nullable symbols after
        // them. They inherit its look-aheads.
        let mut heirs: FxHashMap<RuleId, Vec<RuleId>> = FxHashMap::default();
        let mut pending: Vec<RuleId> = Vec::new();
        for (at, item) in closure(grammar, kernel).into_iter().enumerate() {
            let [Symbol::Rule(rule), after @ ..] = item.rest(grammar) else { continue };
            let (next, can_be_last): (TokenSet, bool) = first.of(grammar, after);
            let inflow = by_rule.entry(*rule).or_insert_with(|| empty.clone());
            inflow.always.absorb(&next);
            if can_be_last && at < kernel.len() {
                Rc::make_mut(&mut inflow.kernel_items).insert(at);
            } else if can_be_last {
                let outer: RuleId = grammar.productions[item.production].rule;
                heirs.entry(outer).or_default().push(*rule);
                pending.push(outer);
            }
        }
        // In the order of the closure, a rule mostly comes before its heirs, so that one pass is enough.
        pending.dedup();
        let mut pending: VecDeque<RuleId> = pending.into();
        let mut is_pending: FxHashSet<RuleId> = pending.iter().copied().collect();
        while let Some(outer) = pending.pop_front() {
            is_pending.remove(&outer);
            let source: Inflow = by_rule[&outer].clone();
            for inner in heirs.get(&outer).into_iter().flatten() {
                let has_grown = by_rule.get_mut(inner).expect("an heir follows a dot").absorb(&source);
                if has_grown && !is_pending.contains(inner) {
                    is_pending.insert(*inner);
                    pending.push_back(*inner);
                }
            }
        }
        let own = |at: usize| Inflow { kernel_items: Rc::new([at].into()), ..empty.clone() };
        let positions = kernel.iter().copied().zip(0..).collect();
        Flows { positions, kernel: (0..kernel.len()).map(own).collect(), by_rule }
    }

    /// `item` must be in the closure of this state.
    pub fn of(&self, grammar: &Grammar, item: Item) -> &Inflow {
        match self.positions.get(&item) {
            Some(&at) => &self.kernel[at],
            None => &self.by_rule[&grammar.productions[item.production].rule],
        }
    }

    /// The look-aheads of `items`, which are the closure of this state, given those of its kernel.
    pub fn closure_lookaheads(
        &self,
        grammar: &Grammar,
        items: &[Item],
        kernel: &[TokenSet],
    ) -> Vec<TokenSet> {
        let rule = |item: &Item| grammar.productions[item.production].rule;
        let mut sets: Vec<TokenSet> = kernel.to_vec();
        for same_rule in items[kernel.len()..].chunk_by(|a, b| rule(a) == rule(b)) {
            sets.resize(sets.len() + same_rule.len(), self.by_rule[&rule(&same_rule[0])].lookaheads(kernel));
        }
        sets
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
        if self.kernel_items.is_empty() {
            self.kernel_items = other.kernel_items.clone();
        } else if grows {
            Rc::make_mut(&mut self.kernel_items).extend(other.kernel_items.iter());
        }
        self.always.absorb(&other.always) || grows
    }

    /// The item's look-aheads, given those of the kernel.
    pub fn lookaheads(&self, kernel: &[TokenSet]) -> TokenSet {
        let mut set = self.always.clone();
        for &at in self.kernel_items.iter() {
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
    // The sets of all kernel items stand in one list, so that `propagate` can work on them.
    let mut sets: Vec<TokenSet> = Vec::new();
    let mut first_of: IndexVec<StateId, usize> = IndexVec::new();
    for state in &automaton.states {
        first_of.push(sets.len());
        sets.resize(sets.len() + state.kernel.len(), TokenSet::empty(grammar));
    }
    let mut edges: Vec<Flow> = Vec::new();
    for (from, state) in automaton.states.iter_enumerated() {
        for &(_, to) in &state.transitions {
            for (target, &item) in (first_of[to]..).zip(&automaton.states[to].kernel) {
                let inflow = flows[from].toward(grammar, item);
                sets[target].absorb(&inflow.always);
                for &at in inflow.kernel_items.iter() {
                    edges.push(Flow::new(first_of[from] + at, target));
                }
            }
        }
    }
    propagate(&mut sets, edges);
    let sets_of = |state: StateId| sets[first_of[state]..][..automaton.states[state].kernel.len()].to_vec();
    automaton.states.indices().map(sets_of).collect()
}

/// Every item of every state with its look-aheads, for showing an LALR(1) or LR(1) automaton.
pub fn item_lookaheads(grammar: &Grammar, automaton: &Automaton) -> IndexVec<StateId, Vec<(Item, TokenSet)>> {
    let flows = Flows::all(grammar, automaton);
    let kernel_sets: IndexVec<StateId, Vec<TokenSet>> = kernel_lookaheads(grammar, automaton, &flows);
    let items_of = |state: StateId| {
        let items: Vec<Item> = closure(grammar, &automaton.states[state].kernel);
        let sets: Vec<TokenSet> = flows[state].closure_lookaheads(grammar, &items, &kernel_sets[state]);
        items.into_iter().zip(sets).collect()
    };
    automaton.states.indices().map(items_of).collect()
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
