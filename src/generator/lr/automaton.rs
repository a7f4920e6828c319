//! The LR(0) automaton: Aho, Lam, Sethi and Ullman, "Compilers" (2nd edition), section 4.6.2.
//!
//! An item is a production with a dot after the part that has been read, and a state is the set of items that
//! the parser may be in. Its *kernel* defines it. Its *closure* adds the productions of each rule that stands
//! after a dot, as one of them is about to begin. To move on a symbol, take the items in which it follows the
//! dot, and advance their dots: that is the kernel of the next state. For `S → ( S ) | x`:
//!
//! ```text
//! kernel     $accept → • S $end    ── ( ──▶    S → ( • S )    ── S ──▶    S → ( S • )
//! closure    S → • ( S )                       S → • ( S )
//!            S → • x                           S → • x
//! ```
//!
//! An item with its dot at the end is a reduction. Each method of parsing adds its own look-ahead sets, which
//! say on which tokens to make it. As in bison, `$end` is shifted, which adds one state to the book's, and
//! useless productions are left out.

use index_vec::{IndexVec, define_index_type, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::limits::{limit_conflicts, limit_size};
use crate::generator::model::grammar::{ACCEPT_PRODUCTION, END, Grammar, ProductionId, RuleId, Symbol};
use crate::generator::model::sets::TokenSet;
use crate::source::Diagnostic;
use crate::source::sorting::sort_by_key;

define_index_type! { pub struct StateId = u32; }

pub const START: StateId = StateId::from_raw_unchecked(0);

/// A state is worth remembering as a `Precedent` if its closure adds this many items.
const MIN_SPARED: usize = 8;

/// A production, and how many of its symbols have been seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Item {
    pub production: ProductionId,
    pub dot: u32,
}

impl Item {
    /// `$accept → • START $end`, the kernel of the first state.
    pub const FIRST: Item = Item { production: ACCEPT_PRODUCTION, dot: 0 };

    /// With the dot at the end.
    pub fn complete(grammar: &Grammar, production: ProductionId) -> Item {
        Item { production, dot: grammar.productions[production].symbols.len() as u32 }
    }

    /// The symbols after the dot.
    pub fn rest(self, grammar: &Grammar) -> &[Symbol] {
        &grammar.productions[self.production].symbols[self.dot as usize..]
    }

    pub fn next(self, grammar: &Grammar) -> Option<Symbol> {
        self.rest(grammar).first().copied()
    }

    /// With the dot one symbol further.
    pub fn advanced(self) -> Item {
        Item { dot: self.dot + 1, ..self }
    }

    /// As in `e → e • '+' t`.
    pub fn show(self, grammar: &Grammar) -> String {
        let production = &grammar.productions[self.production];
        let mut names: Vec<&str> = production.symbols.iter().map(|&symbol| grammar.name(symbol)).collect();
        names.insert(self.dot as usize, "•");
        format!("{} → {}", grammar.rules[production.rule].name, names.join(" "))
    }
}

/// A production, and the look-ahead tokens on which a state may reduce by it.
pub(super) type Reduction = (ProductionId, TokenSet);

#[derive(Clone, Debug, Default)]
pub struct State {
    /// The items that define the state; `closure` gives the rest.
    pub kernel: Vec<Item>,
    /// Sorted by symbol.
    pub transitions: Vec<(Symbol, StateId)>,
    /// Sorted by production. `$accept` is never reduced.
    pub reductions: Vec<Reduction>,
}

/// The order in which a state's successors get their numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Numbering {
    /// By symbol, tokens first, as in bison's reports.
    Bison,
    /// In the order of the items, as when it is done by hand.
    Textbook,
}

/// A state that spares others the work on their closure. Kernels with the same symbols after their dots get the
/// same further items, so their states differ only in where those symbols lead.
struct Precedent {
    state: StateId,
    /// The further items that have one of those symbols after the dot, or none.
    joining: Vec<Item>,
    /// How many others there are.
    others: usize,
}

#[derive(Clone, Debug)]
pub struct Automaton {
    pub states: IndexVec<StateId, State>,
}

impl Automaton {
    /// The LR(0) states, with empty look-ahead sets.
    pub fn lr0(grammar: &Grammar, numbering: Numbering) -> Result<Automaton, Diagnostic> {
        grammar.check_start(grammar.start())?;
        let mut states = index_vec![State { kernel: vec![Item::FIRST], ..State::default() }];
        let mut known: FxHashMap<Vec<Item>, StateId> = FxHashMap::default();
        let mut precedents: FxHashMap<Vec<Symbol>, Precedent> = FxHashMap::default();
        let (mut current, mut item_count) = (START, 0);
        while current < states.next_idx() {
            let own: &[Item] = &states[current].kernel;
            let (own_count, next_symbols) = (own.len(), next_symbols(grammar, own));
            let precedent: Option<&Precedent> = precedents.get(&next_symbols);
            let items: Vec<Item> = match precedent {
                Some(precedent) => [own, &precedent.joining].concat(),
                None => closure(grammar, own),
            };
            let groups: Vec<(Symbol, Vec<usize>)> = successors(grammar, &items, numbering);
            let mut transitions: Vec<(Symbol, StateId)> = Vec::with_capacity(groups.len());
            for (symbol, positions) in groups {
                let kernel = || positions.iter().map(|&at| items[at].advanced()).collect::<Vec<Item>>();
                let mut key: Vec<Item> = kernel();
                key.sort_unstable();
                let add_state = || states.push(State { kernel: kernel(), ..State::default() });
                transitions.push((symbol, *known.entry(key).or_insert_with(add_state)));
            }
            if let Some(precedent) = precedent {
                transitions = overlaid(&states[precedent.state].transitions, &transitions);
                item_count += precedent.others;
            } else if items.len() >= own_count + MIN_SPARED {
                let symbols: FxHashSet<Symbol> = next_symbols.iter().copied().collect();
                let mut joining: Vec<Item> = items[own_count..].to_vec();
                joining.retain(|item| item.next(grammar).is_none_or(|symbol| symbols.contains(&symbol)));
                joining.shrink_to_fit();
                let others: usize = items.len() - own_count - joining.len();
                precedents.insert(next_symbols, Precedent { state: current, joining, others });
            }
            let complete = items.iter().filter(|item| item.next(grammar).is_none());
            let reductions = complete.map(|item| (item.production, TokenSet::empty(grammar)));
            states[current].fill(transitions, reductions.collect());
            item_count += items.len();
            check_size(grammar, &states, item_count)?;
            current += 1;
        }
        Ok(Automaton { states })
    }

    pub fn goto(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        let transitions = &self.states[state].transitions;
        let at = transitions.binary_search_by_key(&symbol, |&(symbol, _)| symbol).ok()?;
        let (_, target) = transitions[at];
        Some(target)
    }

    /// The state after `START $end`. Reaching it is accepting.
    pub fn final_state(&self, grammar: &Grammar) -> StateId {
        let after_start: Option<StateId> = self.goto(START, Symbol::Rule(grammar.start()));
        after_start.and_then(|state| self.goto(state, Symbol::Token(END))).expect("`$accept` leads there")
    }

    /// The symbol on every transition into a state other than `START`.
    pub fn symbol_before(&self, grammar: &Grammar, state: StateId) -> Symbol {
        let item = self.states[state].kernel[0];
        grammar.productions[item.production].symbols[item.dot as usize - 1]
    }
}

impl State {
    /// Whether it is free of LR(0) conflicts: it only shifts, or has one reduction and no shift.
    pub fn is_consistent(&self) -> bool {
        let can_shift = matches!(self.transitions.first(), Some((Symbol::Token(_), _)));
        self.reductions.len() + usize::from(can_shift) <= 1
    }

    /// Its transitions on rules.
    pub fn gotos(&self) -> &[(Symbol, StateId)] {
        &self.transitions[self.transitions.partition_point(|(symbol, _)| symbol.token().is_some())..]
    }

    /// The tokens on which it has a transition.
    pub fn shifted_tokens(&self) -> TokenSet {
        TokenSet::of_sorted(self.transitions.iter().map_while(|(symbol, _)| symbol.token()))
    }

    /// Sets the transitions and the reductions, in the order that those fields promise.
    pub(super) fn fill(&mut self, transitions: Vec<(Symbol, StateId)>, reductions: Vec<Reduction>) {
        (self.transitions, self.reductions) = (transitions, reductions);
        self.transitions.sort_unstable();
        self.reductions.retain(|(production, _)| *production != ACCEPT_PRODUCTION);
        sort_by_key(&mut self.reductions, |(production, _)| *production);
    }
}

/// A kernel, followed by an item for each production that could start at one of its dots.
pub fn closure(grammar: &Grammar, kernel: &[Item]) -> Vec<Item> {
    let mut items = kernel.to_vec();
    let mut opened: FxHashSet<RuleId> = FxHashSet::default();
    let mut at = 0;
    while let Some(item) = items.get(at) {
        if let Some(Symbol::Rule(rule)) = item.next(grammar)
            && !opened.contains(&rule)
        {
            opened.insert(rule);
            items.extend(grammar.useful_productions(rule).map(|production| Item { production, dot: 0 }));
        }
        at += 1;
    }
    items
}

/// The symbols that follow the dots of some items, in their order.
fn next_symbols(grammar: &Grammar, items: &[Item]) -> Vec<Symbol> {
    let mut symbols: Vec<Symbol> = items.iter().filter_map(|item| item.next(grammar)).collect();
    symbols.dedup();
    symbols
}

/// The sorted `transitions`, with other targets for some of their symbols.
fn overlaid(transitions: &[(Symbol, StateId)], changes: &[(Symbol, StateId)]) -> Vec<(Symbol, StateId)> {
    let mut result: Vec<(Symbol, StateId)> = transitions.to_vec();
    for &(symbol, target) in changes {
        result[transitions.partition_point(|&(other, _)| other < symbol)] = (symbol, target);
    }
    result
}

/// Each symbol that follows a dot, with the positions of the items in which it does.
pub(super) fn successors(
    grammar: &Grammar,
    items: &[Item],
    numbering: Numbering,
) -> Vec<(Symbol, Vec<usize>)> {
    let mut moves: Vec<(Symbol, usize)> =
        items.iter().enumerate().filter_map(|(at, item)| Some((item.next(grammar)?, at))).collect();
    moves.sort_unstable();
    let mut groups: Vec<(Symbol, Vec<usize>)> = Vec::new();
    for (symbol, at) in moves {
        match groups.last_mut() {
            Some((last, positions)) if *last == symbol => positions.push(at),
            _ => groups.push((symbol, vec![at])),
        }
    }
    match numbering {
        Numbering::Bison => sort_by_key(&mut groups, |&(symbol, _)| grammar.rank(symbol)),
        Numbering::Textbook => sort_by_key(&mut groups, |(_, positions)| positions[0]),
    }
    groups
}

/// An error if an automaton that is being built has too many states, or if they have too many `items`.
pub(super) fn check_size(
    grammar: &Grammar,
    states: &IndexVec<StateId, State>,
    items: usize,
) -> Result<(), Diagnostic> {
    let latest = states.iter().rev().take(1000).flat_map(|state| &state.kernel);
    limit_size(grammar, states.len(), items, latest.map(|item| item.production))
}

/// An error if an automaton with look-aheads has too many conflicts.
pub(super) fn check_conflicts(grammar: &Grammar, automaton: &Automaton) -> Result<(), Diagnostic> {
    let mut conflicts: IndexVec<RuleId, usize> = index_vec![0; grammar.rules.len()];
    for state in automaton.states.iter().filter(|state| !state.is_consistent()) {
        let mut taken: TokenSet = state.shifted_tokens();
        for (production, lookaheads) in &state.reductions {
            conflicts[grammar.productions[*production].rule] += lookaheads.intersection(&taken).len();
            taken.absorb(lookaheads);
        }
    }
    limit_conflicts(grammar, &conflicts)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generator::fixtures::grammar;

    #[test]
    fn the_expression_grammar_has_the_books_twelve_states_and_a_final_one() {
        let grammar = grammar("E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id");
        let automaton = Automaton::lr0(&grammar, Numbering::Textbook).unwrap();
        assert_eq!(automaton.states.len(), 13);
        let after_term = &automaton.states[StateId::new(2)];
        let kernel: Vec<String> = after_term.kernel.iter().map(|item| item.show(&grammar)).collect();
        assert_eq!(kernel, ["E → T •", "T → T • * F"]);
        assert!(!after_term.is_consistent());
    }
}
