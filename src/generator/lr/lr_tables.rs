//! An automaton with its tables.

use std::cmp::Reverse;

use index_vec::{IndexVec, index_vec};

use super::automaton::{Automaton, StateId};
use super::table::{Action, Table};
use crate::generator::model::grammar::{DefaultReductions, Grammar, ProductionId, TokenId};
use crate::generator::model::sets::TokenSet;

pub struct LrTables {
    pub automaton: Automaton,
    pub table: Table,
}

impl LrTables {
    pub fn new(grammar: &Grammar, automaton: Automaton, use_precedence: bool) -> LrTables {
        LrTables { table: Table::new(grammar, &automaton, use_precedence), automaton }
    }

    /// Whether a bison parser reads a token in a state.
    pub fn needs_lookahead(&self, grammar: &Grammar, state: StateId) -> bool {
        self.explicit_actions(grammar, state).next().is_some()
    }

    /// The tokens for which a bison parser does not take a state's default action, which is
    /// its default reduction, or else an error.
    pub fn explicit_actions(
        &self,
        grammar: &Grammar,
        state: StateId,
    ) -> impl Iterator<Item = (TokenId, Action)> {
        let default: Option<ProductionId> = self.default_reduction(grammar, state);
        let actions = grammar.tokens.indices().map(move |token| (token, self.table.action(state, token)));
        actions.filter(move |&(token, action)| match action {
            Action::Error => default.is_some() && self.table.forbids(state, token),
            Action::Reduce(production) => Some(production) != default,
            Action::Shift(_) | Action::Accept => true,
        })
    }

    /// The productions that some sentence uses, but that lose every conflict.
    pub fn never_reduced(&self, grammar: &Grammar) -> Vec<ProductionId> {
        let mut is_reduced: IndexVec<ProductionId, bool> = index_vec![false; grammar.productions.len()];
        let states = self.automaton.states.iter_enumerated();
        for (id, state) in states.filter(|(id, _)| self.table.is_reachable[*id]) {
            for reduction in &state.reductions {
                is_reduced[reduction.0] |=
                    state.is_consistent() || self.tokens_won(id, reduction).next().is_some();
            }
        }
        grammar
            .written_productions()
            .filter(|(id, it)| it.is_useful && !is_reduced[*id])
            .map(|(id, _)| id)
            .collect()
    }

    /// The look-aheads of a reduction on which the table makes it.
    fn tokens_won(
        &self,
        state: StateId,
        (production, lookaheads): &(ProductionId, TokenSet),
    ) -> impl Iterator<Item = TokenId> {
        lookaheads.iter().filter(move |&token| self.table.action(state, token) == Action::Reduce(*production))
    }

    /// The reduction that a bison parser makes in a state on any token that it does not expect.
    pub fn default_reduction(&self, grammar: &Grammar, id: StateId) -> Option<ProductionId> {
        let state = &self.automaton.states[id];
        let shifts_error =
            grammar.error_token.is_some_and(|error| matches!(self.table.action(id, error), Action::Shift(_)));
        match grammar.tuning.default_reductions {
            DefaultReductions::Accepting => None,
            _ if state.is_consistent() => state.reductions.first().map(|&(production, _)| production),
            DefaultReductions::Most if !shifts_error => {
                let uses = |it: &(ProductionId, TokenSet)| (self.tokens_won(id, it).count(), Reverse(it.0));
                let (count, Reverse(commonest)) = state.reductions.iter().map(uses).max()?;
                (count > 0).then_some(commonest)
            }
            _ => None,
        }
    }
}
