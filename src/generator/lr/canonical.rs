//! Canonical LR(1): Knuth, "On the Translation of Languages from Left to Right" (1965).
//!
//! This is the LR(0) construction, except that each item carries the tokens that may follow its production,
//! and two states are one only if those agree too. For `S → C C` and `C → c C | d`:
//!
//! ```text
//! S → • C C, $end                                  S → C • C, $end
//! C → • d, c d     ── d ──▶   C → d •, c d         C → • d, $end     ── d ──▶   C → d •, $end
//! ```
//!
//! LR(0) and LALR(1) have one state for `C → d •`, and here there are two. The paper has an item for each
//! look-ahead token; we keep one item with a set. `flows` gives the sets of the items outside the kernel.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::automaton::{
    Automaton, Item, Numbering, START, State, StateId, check_conflicts, check_size, closure, successors,
};
use super::flows::Flows;
use crate::generator::model::grammar::{Grammar, Symbol};
use crate::generator::model::sets::{First, TokenSet};
use crate::source::Diagnostic;
use crate::source::sorting::sort_by_key;

/// The automaton, or `None` if it has more states than `budget`.
pub fn canonical(grammar: &Grammar, budget: usize) -> Result<Option<Automaton>, Diagnostic> {
    let first = First::of_useful(grammar);
    // States with the same kernel items have the same flows.
    let mut flows_of: FxHashMap<Vec<Item>, Flows> = FxHashMap::default();
    let mut states = index_vec![State { kernel: vec![Item::FIRST], ..State::default() }];
    let mut kernel_sets: IndexVec<StateId, Vec<TokenSet>> = index_vec![vec![TokenSet::empty(grammar)]];
    let mut known: FxHashMap<Vec<(Item, TokenSet)>, StateId> = FxHashMap::default();
    let (mut current, mut item_count) = (START, 0);
    while current < states.next_idx() {
        let kernel: &[Item] = &states[current].kernel;
        let flows = flows_of.entry(kernel.to_vec()).or_insert_with(|| Flows::new(grammar, &first, kernel));
        let items: Vec<Item> = closure(grammar, kernel);
        let sets: Vec<TokenSet> = flows.closure_lookaheads(grammar, &items, &kernel_sets[current]);
        let mut transitions: Vec<(Symbol, StateId)> = Vec::new();
        for (symbol, positions) in successors(grammar, &items, Numbering::Textbook) {
            let mut key: Vec<(Item, TokenSet)> =
                positions.iter().map(|&at| (items[at].advanced(), sets[at].clone())).collect();
            sort_by_key(&mut key, |(item, _)| *item);
            let target: StateId = *known.entry(key).or_insert_with(|| {
                let kernel: Vec<Item> = positions.iter().map(|&at| items[at].advanced()).collect();
                kernel_sets.push(positions.iter().map(|&at| sets[at].clone()).collect());
                states.push(State { kernel, ..State::default() })
            });
            transitions.push((symbol, target));
        }
        let complete = items.iter().zip(sets).filter(|(item, _)| item.next(grammar).is_none());
        states[current].fill(transitions, complete.map(|(item, set)| (item.production, set)).collect());
        item_count += items.len();
        check_size(grammar, &states, item_count)?;
        if states.len() > budget {
            return Ok(None);
        }
        current += 1;
    }
    let automaton = Automaton { states };
    check_conflicts(grammar, &automaton)?;
    Ok(Some(automaton))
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
