//! An automaton with its tables.

use std::cmp::Reverse;

use super::automaton::{Automaton, State, StateId};
use super::table::{Action, Table};
use crate::generator::model::grammar::{DefaultReductions, Grammar, ProductionId};
use crate::generator::model::sets::TokenSet;

pub struct Machine {
    pub automaton: Automaton,
    pub table: Table,
}

impl Machine {
    pub fn new(grammar: &Grammar, automaton: Automaton, use_precedence: bool) -> Machine {
        Machine { table: Table::new(grammar, &automaton, use_precedence), automaton }
    }

    /// Whether a bison parser reads a token in a state: it does if some token has an action of its own.
    pub fn needs_lookahead(&self, grammar: &Grammar, state: StateId) -> bool {
        let default: Option<ProductionId> = self.default_reduction(grammar, state);
        grammar.tokens.indices().any(|token| match self.table.action(state, token) {
            Action::Error => default.is_some() && self.table.forbids(state, token),
            Action::Reduce(production) => Some(production) != default,
            Action::Shift(_) | Action::Accept => true,
        })
    }

    /// The reduction that a bison parser makes in a state on any token that it does not expect.
    pub fn default_reduction(&self, grammar: &Grammar, id: StateId) -> Option<ProductionId> {
        let state: &State = &self.automaton.states[id];
        let shifts_error: bool =
            grammar.error_token.is_some_and(|error| matches!(self.table.action(id, error), Action::Shift(_)));
        match grammar.tuning.default_reductions {
            DefaultReductions::Accepting => None,
            _ if state.is_consistent() => state.reductions.first().map(|&(production, _)| production),
            DefaultReductions::Most if !shifts_error => {
                let uses = |&(production, ref set): &(ProductionId, TokenSet)| {
                    let wins = set
                        .iter()
                        .filter(|&token| self.table.action(id, token) == Action::Reduce(production));
                    (wins.count(), Reverse(production))
                };
                let (count, Reverse(commonest)) = state.reductions.iter().map(uses).max()?;
                (count > 0).then_some(commonest)
            }
            _ => None,
        }
    }
}
