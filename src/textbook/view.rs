//! How the states of a table are numbered, and its cells spelled.

use index_vec::{IndexVec, index_vec};

use super::methods::Method;
use super::name;
use crate::generator::lr::{Action, Conflict, LrTables, START, StateId};
use crate::generator::model::grammar::{END, Grammar, Symbol};
use crate::source::sorting::sort_by_key;

/// The number of a state that is not shown.
const HIDDEN: usize = usize::MAX;

/// An LR table as it is shown. A textbook has no state after `$`, and bison none that is unreachable.
pub struct View<'a> {
    pub grammar: &'a Grammar,
    pub lr: &'a LrTables,
    pub method: Method,
    /// The states that are shown, by number.
    pub states: Vec<StateId>,
    numbers: IndexVec<StateId, usize>,
}

impl<'a> View<'a> {
    pub fn new(grammar: &'a Grammar, lr: &'a LrTables, method: Method) -> View<'a> {
        let last = lr.automaton.final_state(grammar);
        let is_shown = |&state: &StateId| {
            if method == Method::Parser { lr.table.is_reachable[state] } else { state != last }
        };
        let states: Vec<StateId> = lr.automaton.states.indices().filter(is_shown).collect();
        let mut numbers: IndexVec<StateId, usize> = index_vec![HIDDEN; lr.automaton.states.len()];
        for (number, &state) in states.iter().enumerate() {
            numbers[state] = number;
        }
        View { grammar, lr, method, states, numbers }
    }

    /// The same table with the numbers that `model` gives to its states, if the two have the same ones.
    pub fn numbered_like(&self, model: &View<'_>) -> Option<View<'a>> {
        let ours = &self.lr.automaton.states;
        if ours.len() != model.lr.automaton.states.len() {
            return None;
        }
        let mut twins: IndexVec<StateId, Option<StateId>> = index_vec![None; ours.len()];
        let mut pending: Vec<(StateId, StateId)> = vec![(START, START)];
        while let Some((state, twin)) = pending.pop() {
            match twins[state].replace(twin) {
                Some(known) if known != twin => return None,
                Some(_) => {}
                None => {
                    for &(symbol, to) in &ours[state].transitions {
                        pending.push((to, model.lr.automaton.goto(twin, symbol)?));
                    }
                }
            }
        }
        let numbers: IndexVec<StateId, usize> =
            twins.iter().map(|&twin| Some(model.number(twin?))).collect::<Option<_>>()?;
        let mut states: Vec<StateId> = numbers.indices().filter(|&state| numbers[state] != HIDDEN).collect();
        sort_by_key(&mut states, |&state| numbers[state]);
        Some(View { states, numbers, ..*self })
    }

    pub fn number(&self, state: StateId) -> usize {
        self.numbers[state]
    }

    /// Whether there is a state after `$`, as in bison.
    pub fn shows_final_state(&self) -> bool {
        self.number(self.lr.automaton.final_state(self.grammar)) != HIDDEN
    }

    pub fn conflicts_in(&self, state: StateId) -> &'a [Conflict] {
        let all = &self.lr.table.conflicts;
        &all[all.partition_point(|conflict| conflict.state < state)
            ..all.partition_point(|conflict| conflict.state <= state)]
    }

    /// The entries of a cell under a token, as in `s5`, `r2` or `acc`. `conflict` is the one in that cell.
    pub fn cell(&self, action: Action, conflict: Option<&Conflict>) -> Vec<String> {
        let first: Option<String> = match action {
            Action::Shift(to) => Some(format!("s{}", self.number(to))),
            Action::Accept => Some("acc".to_owned()),
            Action::Reduce(production) if conflict.is_none() => Some(format!("r{}", production.raw())),
            Action::Reduce(_) | Action::Error => None,
        };
        let reductions = conflict.iter().flat_map(|conflict| &conflict.reductions);
        first.into_iter().chain(reductions.map(|production| format!("r{}", production.raw()))).collect()
    }

    /// Where a conflict is, and the actions that compete.
    pub fn explain(&self, conflict: &Conflict) -> String {
        let grammar: &Grammar = self.grammar;
        let reductions = conflict
            .reductions
            .iter()
            .map(|&production| format!("reduce {}", grammar.show_production(production)));
        let shift = if conflict.token == END { "accept" } else { "shift" };
        let choices: Vec<String> =
            conflict.can_shift.then(|| shift.to_owned()).into_iter().chain(reductions).collect();
        format!(
            "state {}, on {}: {}",
            self.number(conflict.state),
            name(grammar, Symbol::Token(conflict.token)),
            choices.join(", or ")
        )
    }

    /// The transitions between states that are shown.
    pub fn transitions(&self, state: StateId) -> impl Iterator<Item = (Symbol, usize)> {
        let transitions = self.lr.automaton.states[state].transitions.iter();
        transitions.map(|&(symbol, to)| (symbol, self.number(to))).filter(|&(_, to)| to != HIDDEN)
    }
}
