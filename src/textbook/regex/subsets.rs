//! From an NFA to a DFA: the subset construction, algorithm 3.20.
//!
//! A state of the DFA is the set of states in which the NFA can be after some input. The first is the ε-closure
//! of the NFA's start. From a set `T`, the symbol `a` leads to the ε-closure of `move(T, a)`, which has the
//! targets of the edges for `a` that leave `T`.

use std::collections::BTreeMap;

use super::alphabet::{Alphabet, SymbolId};
use super::dfa::{Construction, Limit, START, StateId};
use super::thompson::Nfa;

pub fn subsets(nfa: &Nfa, alphabet: &Alphabet) -> Result<Construction, Limit> {
    let edges: Vec<Vec<(SymbolId, usize)>> = edges_by_symbol(nfa, alphabet);
    let mut construction = Construction::new(epsilon_closure(nfa, &[0]), nfa.accepting());
    // The states from this one on are unmarked.
    let mut state: StateId = START;
    while state < construction.dfa.states.next_idx() {
        let mut moves: BTreeMap<SymbolId, Vec<usize>> = BTreeMap::new();
        for &member in &construction.dfa.states[state].members {
            for &(symbol, to) in &edges[member] {
                moves.entry(symbol).or_default().push(to);
            }
        }
        for (symbol, moved) in moves {
            let target: Vec<usize> = epsilon_closure(nfa, &moved);
            construction.add_transition((state, symbol), moved, target)?;
        }
        state += 1;
    }
    Ok(construction)
}

/// The states that ε-edges alone reach from these, in order: figure 3.33.
fn epsilon_closure(nfa: &Nfa, states: &[usize]) -> Vec<usize> {
    let mut is_reached: Vec<bool> = vec![false; nfa.edges.len()];
    let mut closure: Vec<usize> = Vec::new();
    let mut stack: Vec<usize> = states.to_vec();
    while let Some(state) = stack.pop() {
        if !is_reached[state] {
            is_reached[state] = true;
            closure.push(state);
            stack.extend(nfa.edges[state].iter().filter(|edge| edge.label.is_none()).map(|edge| edge.to));
        }
    }
    closure.sort_unstable();
    closure
}

/// For each state, the symbols on which an edge leaves it, each with the edge's target.
pub fn edges_by_symbol(nfa: &Nfa, alphabet: &Alphabet) -> Vec<Vec<(SymbolId, usize)>> {
    let mut by_symbol: Vec<Vec<(SymbolId, usize)>> = vec![Vec::new(); nfa.edges.len()];
    for (state, edges) in nfa.edges.iter().enumerate() {
        for edge in edges {
            let symbols = edge.label.iter().flat_map(|set| alphabet.symbols_in(set));
            by_symbol[state].extend(symbols.map(|symbol| (symbol, edge.to)));
        }
    }
    by_symbol
}
