//! The search for examples of a conflict.
//!
//! It follows Isradisaikul and Myers, "Finding Counterexamples from Parsing Conflicts" (2015): two
//! parsers start in the conflict state, take one action each, and then read the same symbols. The
//! input before the conflict is invented only when a reduction needs it. If their stacks become
//! equal, one input has two trees. Unlike the paper, a stack holds states and not items, and the
//! search is bounded by work and not by time, so its answer is the same on every run.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::derivation::Derivation;
use super::paths::Paths;
use super::replay::{Move, replay, top};
use crate::generator::lr::{Item, StateId};
use crate::generator::model::grammar::{END, Production, ProductionId, Symbol, TokenId};

/// How many configurations one search may create.
const WORK_PER_SEARCH: usize = 40_000;
/// How many all the searches for one grammar may create.
const WORK_IN_ALL: usize = 800_000;
/// What a search still gets when the others have used everything.
const LEAST_WORK: usize = 2000;
const MAX_STACK: usize = 64;
/// A symbol makes an example longer; a reduction only makes its drawing taller.
const SYMBOL_COST: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    Shift,
    Reduce(ProductionId),
}

/// Whole derivations, one for each choice.
pub struct Found {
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
type Trail = Vec<(Option<usize>, Move)>;

pub struct Search<'a> {
    paths: &'a Paths<'a>,
    work_left: usize,
}

impl<'a> Search<'a> {
    pub fn new(paths: &'a Paths<'a>) -> Search<'a> {
        Search { paths, work_left: WORK_IN_ALL }
    }

    /// At best one input with two trees; else two with a common prefix; else any two.
    pub fn compare(&mut self, state: StateId, token: TokenId, choices: [Choice; 2]) -> Option<Found> {
        let is_merged = |c: &Configuration<2>| c.due == [None, None] && c.stacks[0] == c.stacks[1];
        if let Some((moves, is_ambiguity)) = self.explore(state, token, choices, is_merged) {
            return Some(Found {
                derivations: [0, 1].map(|side| replay(self.paths, state, &moves, side)),
                is_ambiguity,
            });
        }
        let [one, other] = choices.map(|choice| self.example(state, token, choice));
        Some(Found { derivations: [one?, other?], is_ambiguity: false })
    }

    /// A short derivation in which `choice` is right in `state` with `token` next.
    pub fn example(&mut self, state: StateId, token: TokenId, choice: Choice) -> Option<Derivation> {
        let (moves, _) = self.explore(state, token, [choice], |configuration| configuration.is_past_token)?;
        Some(replay(self.paths, state, &moves, 0))
    }

    /// The cheapest moves to a goal and `true`, or else the cheapest that read the token and `false`.
    fn explore<const N: usize>(
        &mut self,
        state: StateId,
        token: TokenId,
        choices: [Choice; N],
        is_goal: impl Fn(&Configuration<N>) -> bool,
    ) -> Option<(Vec<Move>, bool)> {
        let due: [Option<ProductionId>; N] = choices
            .map(|choice| if let Choice::Reduce(production) = choice { Some(production) } else { None });
        let first: Configuration<N> =
            Configuration { stacks: choices.map(|_| vec![state]), due, is_past_token: false };
        let allowance: usize = self.work_left.clamp(LEAST_WORK, WORK_PER_SEARCH);
        let mut trail: Trail = Vec::new();
        let mut waiting: Vec<(Configuration<N>, usize, Option<usize>)> = vec![(first, 0, None)];
        let mut queue: BinaryHeap<Reverse<(usize, usize)>> = BinaryHeap::from([Reverse((0, 0))]);
        let mut seen: FxHashSet<Configuration<N>> = FxHashSet::default();
        let mut best: Option<(Option<usize>, bool)> = None;
        while let Some(Reverse((_, index))) = queue.pop()
            && trail.len() < allowance
        {
            let (configuration, cost, link) = waiting[index].clone();
            if is_goal(&configuration) {
                best = Some((link, true));
                break;
            }
            if configuration.is_past_token {
                best.get_or_insert((link, false));
            }
            for (step, next) in self.successors(&configuration, token, choices) {
                if next.stacks.iter().all(|stack| stack.len() <= MAX_STACK) && seen.insert(next.clone()) {
                    let cost: usize = cost + if matches!(step, Move::Reduce(..)) { 1 } else { SYMBOL_COST };
                    queue.push(Reverse((cost + self.estimate(&next), waiting.len())));
                    waiting.push((next, cost, Some(trail.len())));
                    trail.push((link, step));
                }
            }
        }
        self.work_left = self.work_left.saturating_sub(trail.len());
        let (link, is_goal) = best?;
        let mut moves: Vec<Move> =
            std::iter::successors(link, |&at| trail[at].0).map(|at| trail[at].1).collect();
        moves.reverse();
        Some((moves, is_goal))
    }

    /// A guess at the cost to come: every parser must at least finish a production. The input that must
    /// come before the stacks counts too, and a little more, so that it is as short as can be.
    fn estimate<const N: usize>(&self, configuration: &Configuration<N>) -> usize {
        let unread = |stack: &Vec<StateId>| -> usize {
            let kernel: &[Item] = &self.paths.automaton.states[top(stack)].kernel;
            let typed = |rest: &[Symbol]| rest.iter().filter(|&&symbol| symbol != Symbol::Token(END)).count();
            kernel.iter().map(|item| typed(item.rest(self.paths.grammar))).min().unwrap_or(0)
        };
        let heights = configuration.stacks.iter().map(Vec::len);
        let gap: usize = heights.clone().max().unwrap_or(0) - heights.min().unwrap_or(0);
        let before = self.paths.way_back(configuration.stacks[0][0]).take(MAX_STACK);
        let context: usize = (SYMBOL_COST + 1) * before.count();
        SYMBOL_COST * configuration.stacks.iter().map(unread).max().unwrap_or(0) + 2 * gap + context
    }

    fn successors<const N: usize>(
        &self,
        from: &Configuration<N>,
        token: TokenId,
        choices: [Choice; N],
    ) -> Vec<(Move, Configuration<N>)> {
        if let Some((side, production)) = (0..N).find_map(|side| Some((side, from.due[side]?))) {
            return self.reduce(from, side, production);
        }
        let mut next: Vec<(Move, Configuration<N>)> = Vec::new();
        if from.is_past_token {
            next.extend(
                self.promising_symbols(from).into_iter().filter_map(|symbol| self.shift(from, symbol)),
            );
        } else {
            next.extend(self.shift(from, Symbol::Token(token)));
        }
        for side in (0..N).filter(|&side| from.is_past_token || choices[side] != Choice::Shift) {
            for (production, lookaheads) in &self.paths.automaton.states[top(&from.stacks[side])].reductions {
                if from.is_past_token || lookaheads.contains(token) {
                    next.extend(self.reduce(from, side, *production));
                }
            }
        }
        next
    }

    /// The symbols that continue a production already begun. Only when the parsers can agree on
    /// none of those is every symbol worth trying.
    fn promising_symbols<const N: usize>(&self, from: &Configuration<N>) -> Vec<Symbol> {
        let Paths { grammar, automaton, .. } = self.paths;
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
    ) -> Option<(Move, Configuration<N>)> {
        let targets: [Option<StateId>; N] =
            from.stacks.each_ref().map(|stack| self.paths.automaton.goto(top(stack), symbol));
        if targets.contains(&None) {
            return None;
        }
        let mut next: Configuration<N> = Configuration { is_past_token: true, ..from.clone() };
        for (stack, target) in next.stacks.iter_mut().zip(targets) {
            stack.extend(target);
        }
        Some((Move::Shift(symbol), next))
    }

    /// Makes the reduction, or takes one step towards a stack that is deep enough for it.
    fn reduce<const N: usize>(
        &self,
        from: &Configuration<N>,
        side: usize,
        id: ProductionId,
    ) -> Vec<(Move, Configuration<N>)> {
        let production: &Production = &self.paths.grammar.productions[id];
        let mut next: Configuration<N> = from.clone();
        if from.stacks[side].len() <= production.symbols.len() {
            next.due[side] = Some(id);
            let prepend = |&earlier: &StateId| -> (Move, Configuration<N>) {
                let mut longer: Configuration<N> = next.clone();
                for stack in &mut longer.stacks {
                    stack.insert(0, earlier);
                }
                (Move::Prepend(earlier), longer)
            };
            return self.paths.predecessors[from.stacks[side][0]].iter().map(prepend).collect();
        }
        next.due[side] = None;
        let stack: &mut Vec<StateId> = &mut next.stacks[side];
        stack.truncate(stack.len() - production.symbols.len());
        stack.extend(self.paths.automaton.goto(top(stack), Symbol::Rule(production.rule)));
        vec![(Move::Reduce(side, id), next)]
    }
}
