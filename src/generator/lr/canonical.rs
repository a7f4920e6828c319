//! Canonical LR(1): Knuth, "On the Translation of Languages from Left to Right" (1965). Items that
//! differ only in their look-ahead are kept as one item with a set.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::automaton::{check_size, successors};
use super::{Automaton, Item, Numbering, START, State, StateId, closure};
use crate::generator::model::grammar::{Grammar, RuleId, Symbol};
use crate::generator::model::sets::{First, TokenSet, propagate};
use crate::source::Diagnostic;
use crate::source::sorting::sort_by_key;

/// The automaton, or `None` if it has more states than `budget`.
pub fn canonical(grammar: &Grammar, budget: usize) -> Result<Option<Automaton>, Diagnostic> {
    let first = First::of_useful(grammar);
    let mut states: IndexVec<StateId, State> = IndexVec::new();
    states.push(State { kernel: vec![Item::FIRST], ..State::default() });
    let mut kernel_sets: IndexVec<StateId, Vec<TokenSet>> = index_vec![vec![TokenSet::empty(grammar)]];
    let mut known: FxHashMap<Vec<(Item, TokenSet)>, StateId> = FxHashMap::default();
    let mut current = START;
    while current < states.next_idx() {
        let items: Vec<Item> = closure(grammar, &states[current].kernel);
        let sets: Vec<TokenSet> = closure_lookaheads(grammar, &first, &items, &kernel_sets[current]);
        let mut transitions: Vec<(Symbol, StateId)> = Vec::new();
        for (symbol, positions) in successors(grammar, &items, Numbering::Textbook) {
            let mut key: Vec<(Item, TokenSet)> =
                positions.iter().map(|&at| (items[at].advanced(), sets[at].clone())).collect();
            sort_by_key(&mut key, |(item, _)| *item);
            let target: StateId = *known.entry(key).or_insert_with(|| {
                kernel_sets.push(positions.iter().map(|&at| sets[at].clone()).collect());
                states.push(State {
                    kernel: positions.iter().map(|&at| items[at].advanced()).collect(),
                    ..State::default()
                })
            });
            transitions.push((symbol, target));
        }
        let complete = items.iter().zip(sets).filter(|(item, _)| item.next(grammar).is_none());
        states[current].fill(transitions, complete.map(|(item, set)| (item.production, set)));
        check_size(grammar, &states)?;
        if states.len() > budget {
            return Ok(None);
        }
        current += 1;
    }
    Ok(Some(Automaton { states }))
}

/// The look-aheads of every item of a closure, given those of its kernel.
fn closure_lookaheads(
    grammar: &Grammar,
    first: &First,
    items: &[Item],
    kernel_sets: &[TokenSet],
) -> Vec<TokenSet> {
    // Each kernel item has a slot in `sets`. The other items have one for each rule.
    let mut slot_of: FxHashMap<RuleId, usize> = FxHashMap::default();
    let mut slot = |rule: RuleId| -> usize {
        let unused = kernel_sets.len() + slot_of.len();
        *slot_of.entry(rule).or_insert(unused)
    };
    let owner = |(at, item): (usize, &Item)| {
        if at < kernel_sets.len() { at } else { slot(grammar.productions[item.production].rule) }
    };
    let slots: Vec<usize> = items.iter().enumerate().map(owner).collect();
    let mut sets = kernel_sets.to_vec();
    sets.resize(kernel_sets.len() + slot_of.len(), TokenSet::empty(grammar));
    let mut flows: Vec<Vec<usize>> = vec![Vec::new(); sets.len()];
    for (item, &own) in items.iter().zip(&slots) {
        let [Symbol::Rule(rule), after @ ..] = item.rest(grammar) else { continue };
        let Some(&opened) = slot_of.get(rule) else { continue };
        let (next, can_be_last) = first.of(grammar, after);
        sets[opened].absorb(&next);
        if can_be_last {
            flows[own].push(opened);
        }
    }
    propagate(&mut sets, &flows);
    slots.iter().map(|&slot| sets[slot].clone()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generator::fixtures::grammar;
    use crate::generator::lr::Table;

    /// Figure 4.41 of Aho, Lam, Sethi and Ullman has ten states, and none after `$end`.
    #[test]
    fn states_with_different_lookaheads_stay_apart() {
        let grammar = grammar("S -> C C\nC -> c C | d");
        assert_eq!(canonical(&grammar, 11).unwrap().unwrap().states.len(), 11);
        assert!(canonical(&grammar, 10).unwrap().is_none());
    }

    #[test]
    fn a_useless_production_gives_no_lookahead() {
        let grammar = grammar("S -> A B | a c\nA -> a\nB -> b | c U\nU -> U x");
        let automaton = canonical(&grammar, 100).unwrap().unwrap();
        assert_eq!(Table::new(&grammar, &automaton, false).conflict_counts(), (0, 0));
    }
}
