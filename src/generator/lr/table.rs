//! From an automaton to tables, settling conflicts as yacc does: first by precedence, then for
//! the shift, then for the earlier production.

use std::cmp::Ordering;

use index_vec::{IndexVec, index_vec};

use super::{Automaton, START, StateId};
use crate::generator::model::grammar::{
    Associativity, Grammar, Precedence, ProductionId, RuleId, Symbol, TokenId,
};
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
    pub reductions: Vec<ProductionId>,
}

/// A choice between shifting and reducing that precedence made.
#[derive(Clone, Copy, Debug)]
pub struct Resolution {
    pub state: StateId,
    pub token: TokenId,
    pub production: ProductionId,
    pub chosen: Action,
}

#[derive(Clone, Debug)]
pub struct Table {
    /// One more than the grammar has. The last column rejects every token that it does not know.
    columns: usize,
    rules: usize,
    /// These three are as in `Tables`.
    actions: Vec<i32>,
    gotos: Vec<u32>,
    productions: Vec<(u32, u32)>,
    /// Those in reachable states.
    pub conflicts: Vec<Conflict>,
    /// In the order of their states.
    pub resolutions: Vec<Resolution>,
    /// Precedence can remove the only shift into a state. With `lr.keep-unreachable-state`, all count as reachable.
    pub is_reachable: IndexVec<StateId, bool>,
}

impl Table {
    pub fn new(grammar: &Grammar, automaton: &Automaton, use_precedence: bool) -> Table {
        let states = automaton.states.len();
        let columns: usize = grammar.tokens.len() + 1;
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
        let final_state: StateId = automaton.final_state(grammar);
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
        let row: usize = state.index() * self.columns;
        for &(symbol, target) in &automaton.states[state].transitions {
            match symbol {
                Symbol::Token(token) if target == final_state => self.actions[row + token.index()] = ACCEPT,
                Symbol::Token(token) => self.actions[row + token.index()] = target.raw() as i32,
                Symbol::Rule(rule) => self.gotos[state.index() * self.rules + rule.index()] = target.raw(),
            }
        }
        let mut reductions: Vec<(ProductionId, TokenSet)> = automaton.states[state].reductions.clone();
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
                let taken: Action = self.action(state, token);
                if taken == Action::Error {
                    self.actions[state.index() * self.columns + token.index()] = -(production.raw() as i32);
                } else if self.conflicts[first_conflict..].iter().all(|known| known.token != token) {
                    let rivals =
                        reductions.iter().filter(|(_, set)| set.contains(token)).map(|(rival, _)| *rival);
                    let can_shift: bool = !matches!(taken, Action::Reduce(_));
                    self.conflicts.push(Conflict { state, token, can_shift, reductions: rivals.collect() });
                }
            }
        }
    }

    /// Removes the loser of each contest between this reduction and a shift.
    fn apply_precedence(
        &mut self,
        grammar: &Grammar,
        state: StateId,
        production: ProductionId,
        set: &mut TokenSet,
    ) {
        for token in set.clone().iter() {
            let shift: Action = self.action(state, token);
            let chosen: Action = match contest(grammar, production, token).filter(|_| shift != Action::Error)
            {
                Some(Contest::Reduce) => Action::Reduce(production),
                Some(Contest::Shift) => shift,
                Some(Contest::Neither) => Action::Error,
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
        let mut pending: Vec<StateId> = vec![START];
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
        let shift_reduce: usize = self.conflicts.iter().filter(|conflict| conflict.can_shift).count();
        (shift_reduce, self.conflicts.iter().map(|conflict| conflict.reductions.len() - 1).sum())
    }
}

/// How precedence settles a choice between a reduction and a shift.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Contest {
    Shift,
    Reduce,
    /// By `%nonassoc`.
    Neither,
}

pub(super) fn contest(grammar: &Grammar, production: ProductionId, token: TokenId) -> Option<Contest> {
    let (ours, theirs): (Precedence, Precedence) =
        (grammar.precedence(production)?, grammar.tokens[token].precedence?);
    match (ours.level.cmp(&theirs.level), theirs.associativity) {
        (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => Some(Contest::Reduce),
        (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => Some(Contest::Shift),
        (Ordering::Equal, Associativity::NonAssociative) => Some(Contest::Neither),
        (Ordering::Equal, Associativity::Undeclared) => None,
    }
}
