//! From an automaton to tables, settling conflicts as yacc does.
//!
//! A state's row has a shift for each transition on a token, and a reduction for each look-ahead. Where a
//! shift and a reduction want the same cell, the token's precedence is compared with the production's, and
//! the higher wins. A tie goes by associativity. With `%left '+'`, and `%left '*'` below it:
//!
//! ```text
//! e '+' e • '*'    shift     '*' binds tighter
//! e '*' e • '+'    reduce    '*' binds tighter
//! e '+' e • '+'    reduce    by %left; %right would shift, and %nonassoc would make it an error
//! ```
//!
//! Such a choice is a `Resolution`. Any other is a `Conflict`, which is reported, and settled by default:
//! a shift beats a reduction, and an earlier production beats a later one.

use std::cmp::{Ordering, Reverse};

use index_vec::{IndexVec, index_vec};

use super::automaton::{Automaton, Reduction, START, StateId};
use crate::generator::model::grammar::{
    Associativity, DefaultReductions, Grammar, Production, ProductionId, RuleId, Symbol, TokenId,
};
use crate::generator::runtime::{ACCEPT, Tables};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Error,
    Shift(StateId),
    Reduce(ProductionId),
    Accept,
}

/// A cell with more than one action.
#[derive(Clone, Debug)]
pub struct Conflict {
    pub state: StateId,
    pub token: TokenId,
    pub can_shift: bool,
    /// In the order of the grammar, and never empty.
    pub reductions: Vec<ProductionId>,
}

/// A choice between shifting and reducing that precedence made.
#[derive(Clone, Copy, Debug)]
pub struct Resolution {
    pub state: StateId,
    pub token: TokenId,
    pub production: ProductionId,
    /// `Action::Error` under `%nonassoc`.
    pub chosen: Action,
}

#[derive(Clone, Debug)]
pub struct Table {
    /// One for each token, and a last one with no action, for `unknown_token`.
    columns: usize,
    rules: usize,
    /// This and the next two are encoded as `runtime::Tables` describes.
    actions: Vec<i32>,
    gotos: Vec<u32>,
    productions: Vec<(u32, u32)>,
    /// Those in reachable states.
    pub conflicts: Vec<Conflict>,
    /// In the order of their states.
    pub resolutions: Vec<Resolution>,
    /// Precedence can remove the only shift into a state.
    /// With `lr.keep-unreachable-state`, all count as reachable.
    pub is_reachable: IndexVec<StateId, bool>,
}

impl Table {
    /// Without `use_precedence`, every conflict stays one, as in a textbook's table.
    pub fn new(grammar: &Grammar, automaton: &Automaton, use_precedence: bool) -> Table {
        let states = automaton.states.len();
        let columns = grammar.tokens.len() + 1;
        let rules = grammar.rules.len();
        let encode = |production: &Production| (production.rule.raw(), production.symbols.len() as u32);
        let mut table = Table {
            columns,
            rules,
            actions: vec![0; states * columns],
            gotos: vec![0; states * rules],
            productions: grammar.productions.iter().map(encode).collect(),
            conflicts: Vec::new(),
            resolutions: Vec::new(),
            is_reachable: index_vec![grammar.tuning.keeps_unreachable_states; states],
        };
        let final_state = automaton.final_state(grammar);
        for (id, state) in automaton.states.iter_enumerated() {
            for &(symbol, target) in &state.transitions {
                match symbol {
                    Symbol::Token(token) if target == final_state => *table.cell(id, token) = ACCEPT,
                    Symbol::Token(token) => *table.cell(id, token) = target.raw() as i32,
                    Symbol::Rule(rule) => table.gotos[id.index() * rules + rule.index()] = target.raw(),
                }
            }
            let mut reductions: Vec<Reduction> = state.reductions.clone();
            if use_precedence {
                table.apply_precedence(grammar, id, &mut reductions);
            }
            table.add_reductions(id, &reductions);
        }
        table.mark_reachable(automaton);
        table.is_reachable[final_state] = true;
        table.conflicts.retain(|conflict| table.is_reachable[conflict.state]);
        table
    }

    fn cell(&mut self, state: StateId, token: TokenId) -> &mut i32 {
        &mut self.actions[state.index() * self.columns + token.index()]
    }

    /// Where precedence chooses between a reduction and a shift, removes the loser: the shift from the table,
    /// or the token from the reduction's look-aheads.
    fn apply_precedence(&mut self, grammar: &Grammar, state: StateId, reductions: &mut [Reduction]) {
        for &mut (production, ref mut lookaheads) in reductions {
            for token in lookaheads.clone().iter() {
                let shift = self.action(state, token);
                if shift == Action::Error {
                    continue;
                }
                let chosen = match preference(grammar, production, token) {
                    Some(Preference::Reduce) => Action::Reduce(production),
                    Some(Preference::Shift) => shift,
                    Some(Preference::Neither) => Action::Error,
                    None => continue,
                };
                if chosen != shift {
                    *self.cell(state, token) = 0;
                }
                if chosen != Action::Reduce(production) {
                    lookaheads.remove(token);
                }
                self.resolutions.push(Resolution { state, token, production, chosen });
            }
        }
    }

    /// Fills the cells that are still empty, and records a conflict for each of the others.
    fn add_reductions(&mut self, state: StateId, reductions: &[Reduction]) {
        let first_conflict = self.conflicts.len();
        for (production, lookaheads) in reductions {
            for token in lookaheads.iter() {
                let taken = self.action(state, token);
                if taken == Action::Error {
                    *self.cell(state, token) = -(production.raw() as i32);
                } else if self.conflicts[first_conflict..].iter().all(|known| known.token != token) {
                    let rivals = reductions.iter().filter(|(_, set)| set.contains(token));
                    let reductions: Vec<ProductionId> = rivals.map(|(rival, _)| *rival).collect();
                    let can_shift = !matches!(taken, Action::Reduce(_));
                    self.conflicts.push(Conflict { state, token, can_shift, reductions });
                }
            }
        }
        // `%nonassoc` overrules any other reduction on the same token.
        for resolution in self.resolutions.iter().rev().take_while(|resolution| resolution.state == state) {
            if resolution.chosen == Action::Error {
                self.actions[state.index() * self.columns + resolution.token.index()] = 0;
            }
        }
    }

    fn mark_reachable(&mut self, automaton: &Automaton) {
        let mut pending = vec![START];
        while let Some(state) = pending.pop() {
            if !self.is_reachable[state] {
                self.is_reachable[state] = true;
                for &(symbol, target) in &automaton.states[state].transitions {
                    if symbol.token().is_none_or(|token| self.action(state, token) == Action::Shift(target)) {
                        pending.push(target);
                    }
                }
            }
        }
    }

    pub fn action(&self, state: StateId, token: TokenId) -> Action {
        match self.actions[state.index() * self.columns + token.index()] {
            0 => Action::Error,
            ACCEPT => Action::Accept,
            target @ 1.. => Action::Shift(StateId::new(target as usize)),
            production => Action::Reduce(ProductionId::from_raw(production.unsigned_abs())),
        }
    }

    /// Whether `%nonassoc` has made this token an error in this state.
    pub fn forbids(&self, state: StateId, token: TokenId) -> bool {
        self.resolutions_in(state)
            .iter()
            .any(|choice| choice.token == token && choice.chosen == Action::Error)
    }

    pub fn resolutions_in(&self, state: StateId) -> &[Resolution] {
        let before = |end: StateId| self.resolutions.partition_point(|resolution| resolution.state < end);
        &self.resolutions[before(state)..before(state + 1)]
    }

    /// The state after `rule`, or `START` where there is none.
    pub fn goto(&self, state: StateId, rule: RuleId) -> StateId {
        StateId::from_raw(self.gotos[state.index() * self.rules + rule.index()])
    }

    /// Stands for any token that the grammar does not know.
    pub fn unknown_token(&self) -> TokenId {
        TokenId::new(self.columns - 1)
    }

    /// The same, in the form that the run-time parser reads.
    pub fn tables(&self) -> Tables<'_> {
        let Table { actions, gotos, productions, .. } = self;
        Tables { tokens: self.columns, rules: self.rules, actions, gotos, productions }
    }

    /// A state's number when unreachable ones are left out, as bison leaves them out.
    pub fn state_number(&self, state: StateId) -> usize {
        self.is_reachable.iter().take(state.index()).filter(|&&is_reachable| is_reachable).count()
    }

    /// The shift/reduce and reduce/reduce conflicts, counted as bison counts them.
    pub fn conflict_counts(&self) -> (usize, usize) {
        let shift_reduce = self.conflicts.iter().filter(|conflict| conflict.can_shift).count();
        (shift_reduce, self.conflicts.iter().map(|conflict| conflict.reductions.len() - 1).sum())
    }
}

/// How precedence settles a choice between a reduction and a shift.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Preference {
    Shift,
    Reduce,
    /// By `%nonassoc`.
    Neither,
}

/// `None` if either has no precedence, or for a tie under `%precedence`.
pub(super) fn preference(grammar: &Grammar, production: ProductionId, token: TokenId) -> Option<Preference> {
    let (ours, theirs) = (grammar.precedence(production)?, grammar.tokens[token].precedence?);
    match (ours.level.cmp(&theirs.level), theirs.associativity) {
        (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => Some(Preference::Reduce),
        (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => Some(Preference::Shift),
        (Ordering::Equal, Associativity::NonAssociative) => Some(Preference::Neither),
        (Ordering::Equal, Associativity::Undeclared) => None,
    }
}

/// An automaton with its table.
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
            for reduction @ (production, _) in &state.reductions {
                is_reduced[*production] |=
                    state.is_consistent() || self.tokens_won(id, reduction).next().is_some();
            }
        }
        let written = grammar.productions.indices().skip(1);
        written.filter(|&id| grammar.productions[id].is_useful && !is_reduced[id]).collect()
    }

    /// The look-aheads of a reduction on which the table makes it.
    fn tokens_won(&self, state: StateId, (id, lookaheads): &Reduction) -> impl Iterator<Item = TokenId> {
        lookaheads.iter().filter(move |&token| self.table.action(state, token) == Action::Reduce(*id))
    }

    /// The reduction that a bison parser makes in a state on any token that it does not expect.
    pub fn default_reduction(&self, grammar: &Grammar, id: StateId) -> Option<ProductionId> {
        let (state, allowed) = (&self.automaton.states[id], grammar.tuning.default_reductions);
        if allowed != DefaultReductions::Accepting && state.is_consistent() {
            return state.reductions.first().map(|&(production, _)| production);
        }
        let is_shifted = |token: TokenId| matches!(self.table.action(id, token), Action::Shift(_));
        if allowed != DefaultReductions::Most || grammar.error_token.is_some_and(is_shifted) {
            return None;
        }
        // The one with the most tokens, and of equals the earliest.
        let merit = |reduction @ (production, _): &Reduction| {
            (self.tokens_won(id, reduction).count(), Reverse(*production))
        };
        let (count, Reverse(commonest)) = state.reductions.iter().map(merit).max()?;
        if count > 0 { Some(commonest) } else { None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generator::fixtures::grammar;
    use crate::generator::lr::{Numbering, lalr};

    #[test]
    fn precedence_settles_conflicts_and_the_rest_are_counted() {
        let grammar = grammar("%nonassoc '<'\n%left '+'\n%%\ne: e '<' e | e '+' e | 'n' ;\n");
        let automaton = lalr(&grammar, Numbering::Bison).unwrap();
        assert_eq!(Table::new(&grammar, &automaton, false).conflict_counts(), (4, 0));

        let table = Table::new(&grammar, &automaton, true);
        let show = |&Resolution { production, token, chosen, .. }: &Resolution| {
            let choice = match chosen {
                Action::Shift(_) => "shift",
                Action::Reduce(_) => "reduce",
                _ => "error",
            };
            format!("{} on {}: {choice}", grammar.show_production(production), grammar.tokens[token].name)
        };
        let expected = [
            "e → e '<' e on '<': error",
            "e → e '<' e on '+': shift",
            "e → e '+' e on '<': reduce",
            "e → e '+' e on '+': reduce",
        ];
        assert_eq!(table.resolutions.iter().map(show).collect::<Vec<_>>(), expected);
        assert_eq!(table.conflict_counts(), (0, 0));
    }
}
