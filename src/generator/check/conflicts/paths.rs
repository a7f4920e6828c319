//! The shortest ways into and out of the states of an LR automaton, both by Dijkstra's algorithm.
//! The length of a symbol is that of its shortest sentence.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use crate::generator::lr::{Automaton, Item, START, StateId};
use crate::generator::model::grammar::{ACCEPT_PRODUCTION, Grammar, Symbol};

pub struct ShortestPaths<'a> {
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
    /// For each state, those with a transition to it, the nearest to the start first.
    pub predecessors: IndexVec<StateId, Vec<StateId>>,
}

impl<'a> ShortestPaths<'a> {
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton) -> ShortestPaths<'a> {
        let mut predecessors = index_vec![Vec::new(); automaton.states.len()];
        let mut queue: BinaryHeap<Reverse<(u64, StateId)>> = BinaryHeap::from([Reverse((0, START))]);
        while let Some(Reverse((distance, state))) = queue.pop() {
            for &(symbol, target) in &automaton.states[state].transitions {
                // Every transition into a state has the same symbol, so the first to arrive is best, and
                // no state is queued twice.
                if predecessors[target].is_empty() {
                    queue.push(Reverse((distance + cost(grammar, &[symbol]), target)));
                }
                predecessors[target].push(state);
            }
        }
        ShortestPaths { grammar, automaton, predecessors }
    }

    /// `state`, and then the states before it on the shortest way from the start.
    pub fn way_back(&self, state: StateId) -> impl Iterator<Item = StateId> {
        std::iter::successors(Some(state), |&state| self.predecessors[state].first().copied())
    }

    /// The stack for the shortest input that reaches `state`.
    pub fn stack_to(&self, state: StateId) -> Vec<StateId> {
        let mut stack: Vec<StateId> = self.way_back(state).collect();
        stack.reverse();
        stack
    }

    /// The symbols that a stack stands for.
    pub fn symbols(&self, stack: &[StateId]) -> Vec<Symbol> {
        stack[1..].iter().map(|&state| self.automaton.symbol_before(self.grammar, state)).collect()
    }

    /// The items to finish, one after the other, for the shortest end of a parse with this stack.
    pub fn completion(&self, stack: &[StateId]) -> Vec<Item> {
        // How many states of `stack` are left, and the state on top of those.
        type Remainder = (usize, StateId);
        const DONE: Remainder = (usize::MAX, START);
        let mut came_from: FxHashMap<Remainder, Option<(Remainder, Item)>> = FxHashMap::default();
        let mut queue = BinaryHeap::from([Reverse((0, (stack.len() - 1, stack[stack.len() - 1]), None))]);
        while let Some(Reverse((distance, remainder, step))) = queue.pop() {
            if came_from.contains_key(&remainder) {
                continue;
            }
            came_from.insert(remainder, step);
            if remainder == DONE {
                break;
            }
            let (height, top) = remainder;
            for &item in &self.automaton.states[top].kernel {
                let below = height - item.dot as usize;
                let rule = Symbol::Rule(self.grammar.productions[item.production].rule);
                let next: Remainder = match self.automaton.goto(stack[below], rule) {
                    Some(state) if item.production != ACCEPT_PRODUCTION => (below + 1, state),
                    _ => DONE,
                };
                let further: u64 = distance + cost(self.grammar, item.rest(self.grammar));
                queue.push(Reverse((further, next, Some((remainder, item)))));
            }
        }
        let steps = std::iter::successors(came_from[&DONE], |(remainder, _)| came_from[remainder]);
        let mut items: Vec<Item> = steps.map(|(_, item)| item).collect();
        items.reverse();
        items
    }
}

fn cost(grammar: &Grammar, symbols: &[Symbol]) -> u64 {
    grammar.shortest_length(symbols).map_or(u32::MAX.into(), u64::from)
}

#[cfg(test)]
mod tests {
    use super::super::tests::build;
    use super::ShortestPaths;

    #[test]
    fn the_ways_in_and_out_are_the_shortest_in_tokens() {
        let (grammar, lr) = build("s: long e | '(' '(' e ')'; long: 'a' 'a' 'a'; e: 'x' 'y';");
        let paths = ShortestPaths::new(&grammar, &lr.automaton);
        let after_x = lr.automaton.states.position(|state| state.kernel[0].show(&grammar) == "e → 'x' • 'y'");
        let stack = paths.stack_to(after_x.unwrap());
        assert_eq!(grammar.show_symbols(&paths.symbols(&stack)), "'(' '(' 'x'");
        let items: Vec<String> = paths.completion(&stack).iter().map(|item| item.show(&grammar)).collect();
        assert_eq!(items, ["e → 'x' • 'y'", "s → '(' '(' e • ')'", "$accept → s • $end"]);
    }
}
