//! The search for counterexamples: Isradisaikul and Myers, "Finding Counterexamples from Parsing
//! Conflicts" (2015).
//!
//! Two parsers start in the state of the conflict, and each takes one of its actions. From then on they read
//! the same symbols, but each reduces when it likes. If their stacks become equal, they have built two trees
//! for one input, so the grammar is ambiguous. The stacks begin with just that one state: when a reduction
//! needs more, we guess a state that leads to it, and put that under both. For `e → e + e`, on `+`:
//!
//! ```text
//! move                     the parser that shifts    the parser that reduces
//! prepend three times      e + e                     e + e
//! the second reduces       e + e                     e
//! both shift + and e       e + e + e                 e + e
//! the first reduces        e + e                     e + e
//! ```
//!
//! The cheapest configuration is tried first, so that examples are short. Ambiguity is undecidable, so the
//! search may have to give up; it then shows one input for each action. Unlike in the paper, a stack holds
//! states and not items, and the bound is a budget and not a time, so the answer is the same on every run.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use super::derivation::Derivation;
use super::paths::ShortestPaths;
use crate::generator::lr::{Item, START, StateId};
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

#[derive(Clone, Copy)]
enum SearchMove {
    /// Puts a state under the stacks, and so one more symbol before the input.
    Prepend(StateId),
    /// All the parsers shift.
    Shift(Symbol),
    /// The parser with this number reduces.
    Reduce(usize, ProductionId),
}

/// A move, and the configuration after it.
type Successor<const N: usize> = (SearchMove, Configuration<N>);

/// A configuration that the search has reached.
struct Node<const N: usize> {
    configuration: Configuration<N>,
    cost: usize,
    /// The position of the node before it, and the move from there.
    came_from: Option<(usize, SearchMove)>,
}

/// The moves to a goal, or else the first moves that were found to read the conflict's token.
struct Route {
    moves: Vec<SearchMove>,
    reaches_goal: bool,
}

pub struct ExampleSearch<'a> {
    paths: &'a ShortestPaths<'a>,
    budget_left: usize,
    /// What `unread` has found for each state.
    unread: IndexVec<StateId, OnceCell<usize>>,
}

impl<'a> ExampleSearch<'a> {
    pub fn new(paths: &'a ShortestPaths<'a>) -> ExampleSearch<'a> {
        let unread = index_vec![OnceCell::new(); paths.automaton.states.len()];
        ExampleSearch { paths, budget_left: TOTAL_BUDGET, unread }
    }

    /// Gives the searches less to spend together, for a quicker answer.
    #[cfg(programs)]
    pub fn with_budget(self, budget: usize) -> ExampleSearch<'a> {
        ExampleSearch { budget_left: budget, ..self }
    }

    /// A counterexample for two choices: one input with two trees if the search finds one, else two inputs
    /// with a common prefix, else any two.
    pub fn compare(
        &mut self,
        state: StateId,
        token: TokenId,
        choices: [ConflictChoice; 2],
    ) -> Option<Counterexample> {
        let is_merged =
            |both: &Configuration<2>| both.due == [None, None] && both.stacks[0] == both.stacks[1];
        let route: Option<Route> = self.explore(state, token, choices, is_merged);
        let together: Option<[Derivation; 2]> =
            route.as_ref().map(|route| [0, 1].map(|side| self.replay(state, &route.moves, side)));
        if route.is_some_and(|route| route.reaches_goal) {
            return Some(Counterexample { derivations: together?, is_ambiguity: true });
        }
        // The search may give up on an ambiguity that one of the examples has.
        let apart: [Option<Derivation>; 2] = choices.map(|choice| self.example(state, token, choice));
        for example in together.iter().flatten().chain(apart.iter().flatten()) {
            if let [Some(one), Some(other)] = choices.map(|choice| self.parse_again(example, choice)) {
                return Some(Counterexample { derivations: [one, other], is_ambiguity: true });
            }
        }
        let [one, other] = apart;
        Some(Counterexample { derivations: together.or_else(|| Some([one?, other?]))?, is_ambiguity: false })
    }

    /// A derivation of the input of `example` that makes this choice at its dot. From there on, every move that
    /// the automaton allows is tried.
    fn parse_again(&self, example: &Derivation, choice: ConflictChoice) -> Option<Derivation> {
        let ShortestPaths { grammar, automaton, .. } = self.paths;
        let [before, after] = example.leaves();
        let mut stack: Vec<StateId> = vec![START];
        for symbol in before {
            stack.push(automaton.goto(top(&stack), symbol)?);
        }
        let state: StateId = top(&stack);
        let tokens: Vec<TokenId> = [grammar.shortest_sentence(&after), vec![END]].concat();
        let prepends: Vec<SearchMove> =
            stack.iter().rev().skip(1).copied().map(SearchMove::Prepend).collect();

        // Each parser has its stack, the number of tokens that it has read, and its moves.
        let mut parsers = VecDeque::from([(stack, 0, Vec::new())]);
        let mut seen: FxHashSet<(Vec<StateId>, usize)> = FxHashSet::default();
        while let Some((stack, read, moves)) = parsers.pop_front()
            && seen.len() < MIN_BUDGET
        {
            let Some(&next) = tokens.get(read) else {
                return Some(self.replay(state, &[prepends, moves].concat(), 0));
            };
            let reductions = automaton.states[top(&stack)].reductions.iter();
            let possible = reductions.filter(|(_, lookaheads)| lookaheads.contains(next));
            for action in possible.map(|&(id, _)| ConflictChoice::Reduce(id)).chain([ConflictChoice::Shift]) {
                let (step, popped, symbol): (SearchMove, usize, Symbol) = match action {
                    _ if moves.is_empty() && action != choice => continue,
                    ConflictChoice::Shift => (SearchMove::Shift(Symbol::Token(next)), 0, Symbol::Token(next)),
                    ConflictChoice::Reduce(id) => {
                        let production = &grammar.productions[id];
                        (SearchMove::Reduce(0, id), production.symbols.len(), Symbol::Rule(production.rule))
                    }
                };
                let kept: &[StateId] = &stack[..stack.len() - popped];
                let Some(target) = automaton.goto(top(kept), symbol) else { continue };
                let (stack, read) =
                    ([kept, &[target]].concat(), read + usize::from(symbol.token().is_some()));
                if stack.len() <= MAX_STACK && seen.insert((stack.clone(), read)) {
                    parsers.push_back((stack, read, [&moves[..], &[step]].concat()));
                }
            }
        }
        None
    }

    /// A short derivation in which `choice` is right in `state` with `token` next.
    pub fn example(&mut self, state: StateId, token: TokenId, choice: ConflictChoice) -> Option<Derivation> {
        let route = self.explore(state, token, [choice], |configuration| configuration.is_past_token)?;
        Some(self.replay(state, &route.moves, 0))
    }

    /// A best-first search from the conflict.
    fn explore<const N: usize>(
        &mut self,
        state: StateId,
        token: TokenId,
        choices: [ConflictChoice; N],
        is_goal: fn(&Configuration<N>) -> bool,
    ) -> Option<Route> {
        let due: [Option<ProductionId>; N] = choices.map(|choice| {
            if let ConflictChoice::Reduce(production) = choice { Some(production) } else { None }
        });
        let configuration = Configuration { stacks: choices.map(|_| vec![state]), due, is_past_token: false };
        let budget = self.budget_left.clamp(MIN_BUDGET, SEARCH_BUDGET);
        let mut nodes: Vec<Node<N>> = vec![Node { configuration, cost: 0, came_from: None }];
        let mut queue: BinaryHeap<Reverse<(usize, usize)>> = BinaryHeap::from([Reverse((0, 0))]);
        let mut seen: FxHashSet<Configuration<N>> = FxHashSet::default();
        let mut best: Option<usize> = None;
        while let Some(Reverse((_, at))) = queue.pop()
            && nodes.len() <= budget
        {
            if is_goal(&nodes[at].configuration) {
                best = Some(at);
                break;
            }
            if nodes[at].configuration.is_past_token {
                best.get_or_insert(at);
            }
            for (step, next) in self.successors(&nodes[at].configuration, token, choices) {
                let fits = next.stacks.iter().all(|stack| stack.len() <= MAX_STACK);
                if fits && seen.insert(next.clone()) {
                    let price = if matches!(step, SearchMove::Reduce(..)) { 1 } else { SYMBOL_COST };
                    let cost = nodes[at].cost + price;
                    queue.push(Reverse((cost + self.estimate(&next), nodes.len())));
                    nodes.push(Node { configuration: next, cost, came_from: Some((at, step)) });
                }
            }
        }
        self.budget_left = self.budget_left.saturating_sub(nodes.len() - 1);
        let last: &Node<N> = &nodes[best?];
        let steps = std::iter::successors(last.came_from, |&(before, _)| nodes[before].came_from);
        let mut moves: Vec<SearchMove> = steps.map(|(_, step)| step).collect();
        moves.reverse();
        Some(Route { moves, reaches_goal: is_goal(&last.configuration) })
    }

    /// An estimate of the remaining cost: every parser must at least finish a production, and the stacks must
    /// reach one height. The input before the stacks is weighted a little more, to keep it short.
    fn estimate<const N: usize>(&self, configuration: &Configuration<N>) -> usize {
        let unread = |stack: &Vec<StateId>| self.unread(top(stack));
        let heights = configuration.stacks.iter().map(Vec::len);
        let gap = heights.clone().max().unwrap_or(0) - heights.min().unwrap_or(0);
        let before = self.paths.way_back(configuration.stacks[0][0]).take(MAX_STACK);
        let context = (SYMBOL_COST + 1) * before.count();
        SYMBOL_COST * configuration.stacks.iter().map(unread).max().unwrap_or(0) + 2 * gap + context
    }

    /// The fewest symbols that finish a production which a state has begun.
    fn unread(&self, state: StateId) -> usize {
        *self.unread[state].get_or_init(|| {
            let kernel: &[Item] = &self.paths.automaton.states[state].kernel;
            let typed = |rest: &[Symbol]| rest.iter().filter(|&&symbol| symbol != Symbol::Token(END)).count();
            kernel.iter().map(|item| typed(item.rest(self.paths.grammar))).min().unwrap_or(0)
        })
    }

    fn successors<const N: usize>(
        &self,
        from: &Configuration<N>,
        token: TokenId,
        choices: [ConflictChoice; N],
    ) -> Vec<Successor<N>> {
        // A reduction that has been chosen comes before all else.
        if let Some((side, production)) = (0..N).find_map(|side| Some((side, from.due[side]?))) {
            return self.reduce(from, side, production);
        }
        let mut next: Vec<Successor<N>> = Vec::new();
        if from.is_past_token {
            for symbol in self.promising_symbols(from) {
                next.extend(self.shift(from, symbol));
            }
        } else {
            next.extend(self.shift(from, Symbol::Token(token)));
        }
        // Until the conflict's token is read, a parser must keep to its choice and to that look-ahead.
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

    fn shift<const N: usize>(&self, from: &Configuration<N>, symbol: Symbol) -> Option<Successor<N>> {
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
    ) -> Vec<Successor<N>> {
        let production = &self.paths.grammar.productions[id];
        let mut next = from.clone();
        if from.stacks[side].len() <= production.symbols.len() {
            next.due[side] = Some(id);
            let prepend = |&earlier: &StateId| -> Successor<N> {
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

    /// The derivation that parser number `side` builds from `state` with these moves, inside the shortest
    /// whole input.
    fn replay(&self, state: StateId, moves: &[SearchMove], side: usize) -> Derivation {
        let paths @ ShortestPaths { grammar, automaton, .. } = self.paths;
        // The stack at the conflict: the shortest way to the last state prepended, and on from there.
        let mut known: Vec<StateId> = vec![state];
        for &step in moves {
            if let SearchMove::Prepend(earlier) = step {
                known.insert(0, earlier);
            }
        }
        let mut stack: Vec<StateId> = paths.stack_to(known[0]);
        stack.extend(&known[1..]);
        let mut trees: Vec<Derivation> =
            paths.symbols(&stack).into_iter().map(Derivation::BeforeDot).collect();
        let reduce = |trees: &mut Vec<Derivation>, id: ProductionId| {
            let children: Vec<Derivation> =
                trees.split_off(trees.len() - grammar.productions[id].symbols.len());
            trees.push(Derivation::Node(id, children));
        };
        for &step in moves {
            let symbol: Symbol = match step {
                SearchMove::Shift(symbol) => {
                    trees.push(Derivation::AfterDot(symbol));
                    symbol
                }
                SearchMove::Reduce(whose, id) if whose == side => {
                    reduce(&mut trees, id);
                    stack.truncate(trees.len());
                    Symbol::Rule(grammar.productions[id].rule)
                }
                _ => continue,
            };
            stack.extend(automaton.goto(top(&stack), symbol));
        }
        // The search stopped in the middle of the input, so the shortest ending follows.
        for item in paths.completion(&stack) {
            trees.extend(item.rest(grammar).iter().copied().map(Derivation::AfterDot));
            reduce(&mut trees, item.production);
        }
        trees.pop().expect("the completion ends with `$accept`")
    }
}

fn top(stack: &[StateId]) -> StateId {
    stack[stack.len() - 1]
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
        (found.is_ambiguity, Derivation::draw_both(found.derivations.each_ref(), &grammar))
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
        let first_lines = both.each_ref().map(|drawing| drawing.lines().next().unwrap());
        assert_eq!(first_lines, ["  'x' • 'y' '1'", "  'x'   • 'y' '2'"]);
    }
}
