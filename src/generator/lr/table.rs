//! From an automaton to tables, settling conflicts as yacc does: first by precedence, then for
//! the shift, then for the earlier production.

use std::cmp::Ordering;

use index_vec::{IndexVec, index_vec};

use super::{Automaton, START, StateId};
use crate::generator::model::grammar::{Associativity, Grammar, ProductionId, RuleId, Symbol, TokenId};
use crate::generator::model::sets::TokenSet;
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
        let mut table = Table {
            columns,
            rules,
            actions: vec![0; states * columns],
            gotos: vec![0; states * rules],
            productions: grammar.productions.iter().map(|p| (p.rule.raw(), p.symbols.len() as u32)).collect(),
            conflicts: Vec::new(),
            resolutions: Vec::new(),
            is_reachable: index_vec![grammar.tuning.keeps_unreachable_states; states],
        };
        let final_state = automaton.final_state(grammar);
        for state in automaton.states.indices() {
            table.fill_row(grammar, automaton, state, final_state, use_precedence);
        }
        table.mark_reachable(automaton);
        table.is_reachable[final_state] = true;
        table.conflicts.retain(|conflict| table.is_reachable[conflict.state]);
        table
    }

    fn fill_row(
        &mut self,
        grammar: &Grammar,
        automaton: &Automaton,
        state: StateId,
        final_state: StateId,
        use_precedence: bool,
    ) {
        let row = state.index() * self.columns;
        for &(symbol, target) in &automaton.states[state].transitions {
            match symbol {
                Symbol::Token(token) if target == final_state => self.actions[row + token.index()] = ACCEPT,
                Symbol::Token(token) => self.actions[row + token.index()] = target.raw() as i32,
                Symbol::Rule(rule) => self.gotos[state.index() * self.rules + rule.index()] = target.raw(),
            }
        }
        let mut reductions = automaton.states[state].reductions.clone();
        let first_resolution = self.resolutions.len();
        if use_precedence {
            for (production, set) in &mut reductions {
                self.apply_precedence(grammar, state, *production, set);
            }
        }
        self.add_reductions(state, &reductions);
        // `%nonassoc` overrules any other reduction on the same token.
        for resolution in self.resolutions[first_resolution..].iter().filter(|r| r.chosen == Action::Error) {
            self.actions[row + resolution.token.index()] = 0;
        }
    }

    /// Fills the cells that are still empty, and records a conflict for each of the others.
    fn add_reductions(&mut self, state: StateId, reductions: &[(ProductionId, TokenSet)]) {
        let first_conflict = self.conflicts.len();
        for (production, set) in reductions {
            for token in set.iter() {
                let taken = self.action(state, token);
                if taken == Action::Error {
                    self.actions[state.index() * self.columns + token.index()] = -(production.raw() as i32);
                } else if self.conflicts[first_conflict..].iter().all(|known| known.token != token) {
                    let rivals =
                        reductions.iter().filter(|(_, set)| set.contains(token)).map(|(rival, _)| *rival);
                    let can_shift = !matches!(taken, Action::Reduce(_));
                    self.conflicts.push(Conflict { state, token, can_shift, reductions: rivals.collect() });
                }
            }
        }
    }

    /// Where precedence chooses between this reduction and a shift, removes the loser: the shift from
    /// the table, or the token from `set`.
    fn apply_precedence(
        &mut self,
        grammar: &Grammar,
        state: StateId,
        production: ProductionId,
        set: &mut TokenSet,
    ) {
        for token in set.clone().iter() {
            let shift = self.action(state, token);
            let chosen = match preference(grammar, production, token).filter(|_| shift != Action::Error) {
                Some(Preference::Reduce) => Action::Reduce(production),
                Some(Preference::Shift) => shift,
                Some(Preference::Neither) => Action::Error,
                None => continue,
            };
            if chosen != shift {
                self.actions[state.index() * self.columns + token.index()] = 0;
            }
            if chosen != Action::Reduce(production) {
                set.remove(token);
            }
            self.resolutions.push(Resolution { state, token, production, chosen });
        }
    }

    fn mark_reachable(&mut self, automaton: &Automaton) {
        let mut pending = vec![START];
        while let Some(state) = pending.pop() {
            if !self.is_reachable[state] {
                self.is_reachable[state] = true;
                let kept = |&&(symbol, target): &&(Symbol, StateId)| {
                    symbol.token().is_none_or(|t| self.action(state, t) == Action::Shift(target))
                };
                pending.extend(
                    automaton.states[state].transitions.iter().filter(kept).map(|&(_, target)| target),
                );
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
        self.resolutions_in(state).iter().any(|it| it.token == token && it.chosen == Action::Error)
    }

    pub fn resolutions_in(&self, state: StateId) -> &[Resolution] {
        let before = |end: StateId| self.resolutions.partition_point(|it| it.state < end);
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
        Tables {
            tokens: self.columns,
            rules: self.rules,
            actions: &self.actions,
            gotos: &self.gotos,
            productions: &self.productions,
        }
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
        let show = |it: &Resolution| {
            let choice = match it.chosen {
                Action::Shift(_) => "shift",
                Action::Reduce(_) => "reduce",
                _ => "error",
            };
            format!(
                "{} on {}: {choice}",
                grammar.show_production(it.production),
                grammar.tokens[it.token].name
            )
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
