//! The search for examples of a conflict.
//!
//! It follows Isradisaikul and Myers, "Finding Counterexamples from Parsing Conflicts" (2015): two
//! parsers start in the conflict state, take one action each, and then read the same symbols. The
//! input before the conflict is chosen only when a reduction needs it. If their stacks become
//! equal, one input has two trees. Unlike the paper, a stack holds states and not items, and the
//! search is bounded by a budget and not by time, so its answer is the same on every run.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::derivation::Derivation;
use super::paths::ShortestPaths;
use super::replay::{SearchMove, replay, top};
use crate::generator::lr::{Item, StateId};
use crate::generator::model::grammar::{END, ProductionId, Symbol, TokenId};

/// How many configurations one search may create.
const SEARCH_BUDGET: usize = 40_000;
/// How many all the searches for one grammar may create.
const TOTAL_BUDGET: usize = 800_000;
/// What a search still gets when the others have used everything.
const MIN_BUDGET: usize = 2000;
/// A configuration with a taller stack is dropped.
const MAX_STACK: usize = 64;
/// The cost of a symbol, where a reduction costs 1. A symbol makes an example longer; a reduction only
/// makes its drawing taller.
const SYMBOL_COST: usize = 6;

/// One of the actions that compete in a conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConflictChoice {
    Shift,
    Reduce(ProductionId),
}

/// Whole derivations, one for each choice.
pub struct Counterexample {
    pub derivations: [Derivation; 2],
    /// Whether both derive the same input.
    pub is_ambiguity: bool,
}

/// `N` parsers in step. Their stacks have the same state at the bottom.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Configuration<const N: usize> {
    stacks: [Vec<StateId>; N],
    /// A reduction that a parser has chosen and not yet made.
    due: [Option<ProductionId>; N],
    /// Whether the conflict's token has been read.
    is_past_token: bool,
}

/// The moves that lead to each configuration, as a tree of links to parents.
type Trail = Vec<(Option<usize>, SearchMove)>;

pub struct ExampleSearch<'a> {
    paths: &'a ShortestPaths<'a>,
    budget_left: usize,
}

impl<'a> ExampleSearch<'a> {
    pub fn new(paths: &'a ShortestPaths<'a>) -> ExampleSearch<'a> {
        ExampleSearch { paths, budget_left: TOTAL_BUDGET }
    }

    /// A counterexample for two choices: one input with two trees if the search finds one, else two inputs
    /// with a common prefix, else any two.
    pub fn compare(
        &mut self,
        state: StateId,
        token: TokenId,
        choices: [ConflictChoice; 2],
    ) -> Option<Counterexample> {
        let is_merged = |c: &Configuration<2>| c.due == [None, None] && c.stacks[0] == c.stacks[1];
        if let Some((moves, is_ambiguity)) = self.explore(state, token, choices, is_merged) {
            return Some(Counterexample {
                derivations: [0, 1].map(|side| replay(self.paths, state, &moves, side)),
                is_ambiguity,
            });
        }
        let [one, other] = choices.map(|choice| self.example(state, token, choice));
        Some(Counterexample { derivations: [one?, other?], is_ambiguity: false })
    }

    /// A short derivation in which `choice` is right in `state` with `token` next.
    pub fn example(&mut self, state: StateId, token: TokenId, choice: ConflictChoice) -> Option<Derivation> {
        let (moves, _) = self.explore(state, token, [choice], |configuration| configuration.is_past_token)?;
        Some(replay(self.paths, state, &moves, 0))
    }

    /// A best-first search. Returns the moves to a goal and `true`, or else the first moves found that read
    /// the token and `false`.
    fn explore<const N: usize>(
        &mut self,
        state: StateId,
        token: TokenId,
        choices: [ConflictChoice; N],
        is_goal: impl Fn(&Configuration<N>) -> bool,
    ) -> Option<(Vec<SearchMove>, bool)> {
        let due: [Option<ProductionId>; N] = choices.map(|choice| {
            if let ConflictChoice::Reduce(production) = choice { Some(production) } else { None }
        });
        let first = Configuration { stacks: choices.map(|_| vec![state]), due, is_past_token: false };
        let budget = self.budget_left.clamp(MIN_BUDGET, SEARCH_BUDGET);
        let mut trail: Trail = Vec::new();
        // Each configuration with its cost so far, and its last move in `trail`.
        let mut nodes: Vec<(Configuration<N>, usize, Option<usize>)> = vec![(first, 0, None)];
        let mut queue: BinaryHeap<Reverse<(usize, usize)>> = BinaryHeap::from([Reverse((0, 0))]);
        let mut seen: FxHashSet<Configuration<N>> = FxHashSet::default();
        let mut best: Option<(Option<usize>, bool)> = None;
        while let Some(Reverse((_, index))) = queue.pop()
            && trail.len() < budget
        {
            let (configuration, cost, link) = nodes[index].clone();
            if is_goal(&configuration) {
                best = Some((link, true));
                break;
            }
            if configuration.is_past_token {
                best.get_or_insert((link, false));
            }
            for (step, next) in self.successors(&configuration, token, choices) {
                if next.stacks.iter().all(|stack| stack.len() <= MAX_STACK) && seen.insert(next.clone()) {
                    let cost = cost + if matches!(step, SearchMove::Reduce(..)) { 1 } else { SYMBOL_COST };
                    queue.push(Reverse((cost + self.estimate(&next), nodes.len())));
                    nodes.push((next, cost, Some(trail.len())));
                    trail.push((link, step));
                }
            }
        }
        self.budget_left = self.budget_left.saturating_sub(trail.len());
        let (link, is_goal) = best?;
        let mut moves: Vec<SearchMove> =
            std::iter::successors(link, |&at| trail[at].0).map(|at| trail[at].1).collect();
        moves.reverse();
        Some((moves, is_goal))
    }

    /// An estimate of the remaining cost: every parser must at least finish a production, and the stacks must
    /// reach one height. The input before the stacks is weighted a little more, to keep it short.
    fn estimate<const N: usize>(&self, configuration: &Configuration<N>) -> usize {
        let unread = |stack: &Vec<StateId>| -> usize {
            let kernel: &[Item] = &self.paths.automaton.states[top(stack)].kernel;
            let typed = |rest: &[Symbol]| rest.iter().filter(|&&symbol| symbol != Symbol::Token(END)).count();
            kernel.iter().map(|item| typed(item.rest(self.paths.grammar))).min().unwrap_or(0)
        };
        let heights = configuration.stacks.iter().map(Vec::len);
        let gap = heights.clone().max().unwrap_or(0) - heights.min().unwrap_or(0);
        let before = self.paths.way_back(configuration.stacks[0][0]).take(MAX_STACK);
        let context = (SYMBOL_COST + 1) * before.count();
        SYMBOL_COST * configuration.stacks.iter().map(unread).max().unwrap_or(0) + 2 * gap + context
    }

    fn successors<const N: usize>(
        &self,
        from: &Configuration<N>,
        token: TokenId,
        choices: [ConflictChoice; N],
    ) -> Vec<(SearchMove, Configuration<N>)> {
        if let Some((side, production)) = (0..N).find_map(|side| Some((side, from.due[side]?))) {
            return self.reduce(from, side, production);
        }
        let mut next: Vec<(SearchMove, Configuration<N>)> = Vec::new();
        if from.is_past_token {
            next.extend(
                self.promising_symbols(from).into_iter().filter_map(|symbol| self.shift(from, symbol)),
            );
        } else {
            next.extend(self.shift(from, Symbol::Token(token)));
        }
        for side in (0..N).filter(|&side| from.is_past_token || choices[side] != ConflictChoice::Shift) {
            for (production, lookaheads) in &self.paths.automaton.states[top(&from.stacks[side])].reductions {
                if from.is_past_token || lookaheads.contains(token) {
                    next.extend(self.reduce(from, side, *production));
                }
            }
        }
        next
    }

    /// The symbols that continue a production already begun, and that every parser can shift. If there are
    /// none, all the symbols that the first parser can shift.
    fn promising_symbols<const N: usize>(&self, from: &Configuration<N>) -> Vec<Symbol> {
        let ShortestPaths { grammar, automaton, .. } = self.paths;
        let tops = from.stacks.iter().map(|stack| &automaton.states[top(stack)]);
        let mut symbols: Vec<Symbol> =
            tops.clone().flat_map(|state| &state.kernel).filter_map(|item| item.next(grammar)).collect();
        symbols.sort_unstable();
        symbols.dedup();
        symbols
            .retain(|&symbol| from.stacks.iter().all(|stack| automaton.goto(top(stack), symbol).is_some()));
        if symbols.is_empty() {
            symbols.extend(tops.take(1).flat_map(|state| &state.transitions).map(|&(symbol, _)| symbol));
        }
        symbols
    }

    fn shift<const N: usize>(
        &self,
        from: &Configuration<N>,
        symbol: Symbol,
    ) -> Option<(SearchMove, Configuration<N>)> {
        let targets: [Option<StateId>; N] =
            from.stacks.each_ref().map(|stack| self.paths.automaton.goto(top(stack), symbol));
        if targets.contains(&None) {
            return None;
        }
        let mut next = Configuration { is_past_token: true, ..from.clone() };
        for (stack, target) in next.stacks.iter_mut().zip(targets) {
            stack.extend(target);
        }
        Some((SearchMove::Shift(symbol), next))
    }

    /// Makes the reduction, or takes one step towards a stack that is deep enough for it.
    fn reduce<const N: usize>(
        &self,
        from: &Configuration<N>,
        side: usize,
        id: ProductionId,
    ) -> Vec<(SearchMove, Configuration<N>)> {
        let production = &self.paths.grammar.productions[id];
        let mut next = from.clone();
        if from.stacks[side].len() <= production.symbols.len() {
            next.due[side] = Some(id);
            let prepend = |&earlier: &StateId| -> (SearchMove, Configuration<N>) {
                let mut longer = next.clone();
                for stack in &mut longer.stacks {
                    stack.insert(0, earlier);
                }
                (SearchMove::Prepend(earlier), longer)
            };
            return self.paths.predecessors[from.stacks[side][0]].iter().map(prepend).collect();
        }
        next.due[side] = None;
        let stack = &mut next.stacks[side];
        stack.truncate(stack.len() - production.symbols.len());
        stack.extend(self.paths.automaton.goto(top(stack), Symbol::Rule(production.rule)));
        vec![(SearchMove::Reduce(side, id), next)]
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::build;
    use super::*;

    /// Whether the grammar's first conflict is an ambiguity, and the drawing for each choice.
    fn drawings(rules: &str) -> (bool, [String; 2]) {
        let (grammar, lr) = build(rules);
        let (paths, conflict) = (ShortestPaths::new(&grammar, &lr.automaton), &lr.table.conflicts[0]);
        let choices = [ConflictChoice::Shift, ConflictChoice::Reduce(conflict.reductions[0])];
        let found = ExampleSearch::new(&paths).compare(conflict.state, conflict.token, choices).unwrap();
        (found.is_ambiguity, found.derivations.map(|it| it.draw(&grammar)))
    }

    #[test]
    fn an_ambiguity_gives_one_input_with_two_trees() {
        let (is_ambiguity, [shifting, reducing]) = drawings("e: e '+' e | 'n';");
        assert!(is_ambiguity);
        assert_eq!(shifting, "  e '+' e • '+' e\n        └── e ──┘\n  └───── e ─────┘");
        assert_eq!(reducing, "  e '+' e • '+' e\n  └─ e ─┘\n  └───── e ─────┘");
    }

    #[test]
    fn a_need_for_more_lookahead_gives_two_inputs() {
        let (is_ambiguity, both) = drawings("s: 'x' 'y' '1' | a 'y' '2'; a: 'x';");
        assert!(!is_ambiguity);
        assert_eq!(
            both.each_ref().map(|it| it.lines().next().unwrap()),
            ["  'x' • 'y' '1'", "  'x'   • 'y' '2'"]
        );
    }
}
