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

use std::cell::OnceCell;
use std::cmp::{Ordering, Reverse};

use index_vec::{IndexVec, index_vec};

use super::automaton::{Automaton, Reduction, START, State, StateId};
use super::encoding::{Dense, Rows, Sparse};
use super::row::{Action, Row};
use crate::generator::model::grammar::{
    Associativity, DefaultReductions, Grammar, Production, ProductionId, RuleId, Symbol, TokenId,
};
use crate::generator::model::sets::TokenSet;
use crate::generator::runtime::Tables;
use crate::source::sorting::sort_by_key;

/// With more states × symbols than this, a parser reads sparse tables.
const MAX_DENSE_CELLS: usize = 250_000;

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
    rows: IndexVec<StateId, Row>,
    final_state: StateId,
    /// The rule and the length of each.
    productions: Vec<(u32, u32)>,
    /// The rows as `tables` gives them. One of the two is made when it is first needed.
    dense: OnceCell<Dense>,
    sparse: OnceCell<Sparse>,
    /// Those in reachable states.
    pub conflicts: Vec<Conflict>,
    /// In the order of their states.
    pub resolutions: Vec<Resolution>,
    /// Precedence can remove the only shift into a state.
    /// With `lr.keep-unreachable-state`, all count as reachable. A textbook's parser accepts on `$` without
    /// shifting it, so it never reaches the state after that.
    pub is_reachable: IndexVec<StateId, bool>,
    /// The others, in order.
    unreachable: Vec<StateId>,
}

impl Table {
    /// Without `use_precedence`, every conflict stays one, as in a textbook's table.
    pub fn new(grammar: &Grammar, automaton: &Automaton, use_precedence: bool) -> Table {
        let states = automaton.states.len();
        let encode = |production: &Production| (production.rule.raw(), production.symbols.len() as u32);
        let final_state: StateId = automaton.final_state(grammar);
        let mut table = Table {
            columns: grammar.tokens.len() + 1,
            rules: grammar.rules.len(),
            rows: IndexVec::with_capacity(states),
            final_state,
            productions: grammar.productions.iter().map(encode).collect(),
            dense: OnceCell::new(),
            sparse: OnceCell::new(),
            conflicts: Vec::new(),
            resolutions: Vec::new(),
            is_reachable: index_vec![grammar.tuning.keeps_unreachable_states; states],
            unreachable: Vec::new(),
        };
        for state in &automaton.states {
            table.add_row(grammar, state, use_precedence);
        }
        table.mark_reachable(grammar);
        table.conflicts.retain(|conflict| table.is_reachable[conflict.state]);
        table
    }

    fn add_row(&mut self, grammar: &Grammar, state: &State, use_precedence: bool) {
        let mut row = Row::default();
        for &(symbol, target) in &state.transitions {
            match symbol {
                Symbol::Token(token) => row.shifts.push((token, target)),
                Symbol::Rule(rule) => row.gotos.push((rule, target)),
            }
        }
        let id: StateId = self.rows.push(row);
        let (mut shifted, mut reductions) = (state.shifted_tokens(), state.reductions.clone());
        if use_precedence {
            for reduction in &mut reductions {
                self.apply_precedence(grammar, id, reduction, &mut shifted);
            }
            self.rows[id].shifts.retain(|&(token, _)| shifted.contains(token));
        }
        self.add_reductions(id, &reductions, &shifted);
    }

    /// Where precedence chooses between a reduction and a shift, takes the token from the loser: from the
    /// reduction's look-aheads, or from those that are `shifted`.
    fn apply_precedence(
        &mut self,
        grammar: &Grammar,
        state: StateId,
        &mut (production, ref mut lookaheads): &mut Reduction,
        shifted: &mut TokenSet,
    ) {
        let (mut not_shifted, mut not_reduced): (Vec<TokenId>, Vec<TokenId>) = Default::default();
        for token in lookaheads.intersection(shifted).iter() {
            let Some(preference) = preference(grammar, production, token) else { continue };
            let chosen = match preference {
                Preference::Reduce => Action::Reduce(production),
                Preference::Shift => self.action(state, token),
                Preference::Neither => Action::Error,
            };
            if preference != Preference::Shift {
                not_shifted.push(token);
            }
            if preference != Preference::Reduce {
                not_reduced.push(token);
            }
            self.resolutions.push(Resolution { state, token, production, chosen });
        }
        shifted.subtract(&TokenSet::of_sorted(not_shifted));
        lookaheads.subtract(&TokenSet::of_sorted(not_reduced));
    }

    /// Gives each reduction the tokens that are still free, and records a conflict for each of the others.
    fn add_reductions(&mut self, state: StateId, reductions: &[Reduction], shifted: &TokenSet) {
        // `%nonassoc` overrules any other reduction on the same token.
        let forbidden: TokenSet = self.forbidden(state);
        let (mut taken, mut recorded) = (shifted.clone(), TokenSet::default());
        for (production, lookaheads) in reductions {
            let mut contested: TokenSet = lookaheads.intersection(&taken);
            let mut won: TokenSet = lookaheads.clone();
            won.subtract(&contested);
            won.subtract(&forbidden);
            if !won.is_empty() {
                self.rows[state].reductions.push((*production, won));
            }
            contested.subtract(&recorded);
            for token in contested.iter() {
                let rivals = reductions.iter().filter(|(_, set)| set.contains(token));
                let reductions: Vec<ProductionId> = rivals.map(|(rival, _)| *rival).collect();
                self.conflicts.push(Conflict {
                    state,
                    token,
                    can_shift: shifted.contains(token),
                    reductions,
                });
            }
            recorded.absorb(&contested);
            taken.absorb(lookaheads);
        }
    }

    fn mark_reachable(&mut self, grammar: &Grammar) {
        let mut pending = vec![START];
        while let Some(state) = pending.pop() {
            if !self.is_reachable[state] {
                self.is_reachable[state] = true;
                pending.extend(self.rows[state].shifts.iter().map(|&(_, target)| target));
                pending.extend(self.rows[state].gotos.iter().map(|&(_, target)| target));
            }
        }
        self.is_reachable[self.final_state] = !grammar.conventions.is_bare;
        self.unreachable = self.rows.indices().filter(|&state| !self.is_reachable[state]).collect();
    }

    pub fn action(&self, state: StateId, token: TokenId) -> Action {
        let Row { shifts, reductions, .. } = &self.rows[state];
        if let Ok(at) = shifts.binary_search_by_key(&token, |&(token, _)| token) {
            let (_, target) = shifts[at];
            return Action::shift(target, self.final_state);
        }
        let reduction: Option<&Reduction> = reductions.iter().find(|(_, tokens)| tokens.contains(token));
        reduction.map_or(Action::Error, |&(production, _)| Action::Reduce(production))
    }

    /// The tokens that are no error in a state, in order, with their actions. Those of the reduction that is
    /// `left_out` are not even looked at.
    fn actions_besides(&self, state: StateId, left_out: Option<ProductionId>) -> Vec<(TokenId, Action)> {
        let Row { shifts, reductions, .. } = &self.rows[state];
        let mut actions: Vec<(TokenId, Action)> =
            shifts.iter().map(|&(token, target)| (token, Action::shift(target, self.final_state))).collect();
        for (production, tokens) in reductions {
            if Some(*production) != left_out {
                actions.extend(tokens.iter().map(|token| (token, Action::Reduce(*production))));
            }
        }
        if actions.len() > shifts.len() {
            sort_by_key(&mut actions, |&(token, _)| token);
        }
        actions
    }

    /// The reductions that a state makes, each with the tokens on which it does.
    pub fn reductions_in(&self, state: StateId) -> &[(ProductionId, TokenSet)] {
        &self.rows[state].reductions
    }

    /// The tokens that `%nonassoc` has made errors in a state.
    fn forbidden(&self, state: StateId) -> TokenSet {
        let mut tokens = TokenSet::default();
        for choice in self.resolutions_in(state).iter().filter(|choice| choice.chosen == Action::Error) {
            tokens.insert(choice.token);
        }
        tokens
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
        let gotos: &[(RuleId, StateId)] = &self.rows[state].gotos;
        let Ok(at) = gotos.binary_search_by_key(&rule, |&(rule, _)| rule) else { return START };
        let (_, target) = gotos[at];
        target
    }

    /// Stands for any token that the grammar does not know.
    pub fn unknown_token(&self) -> TokenId {
        TokenId::new(self.columns - 1)
    }

    pub(super) fn to_encode(&self) -> Rows<'_> {
        Rows { columns: self.columns, rules: self.rules, rows: &self.rows, final_state: self.final_state }
    }

    /// The table in the form that the run-time parser reads.
    pub fn tables(&self) -> Tables<'_> {
        let Table { columns: tokens, rules, ref productions, .. } = *self;
        if self.rows.len().saturating_mul(tokens + rules) > MAX_DENSE_CELLS {
            let sparse = Some(self.sparse.get_or_init(|| Sparse::new(self.to_encode())).borrowed());
            return Tables { tokens, rules, actions: &[], gotos: &[], productions, sparse };
        }
        let Dense { actions, gotos } = self.dense.get_or_init(|| Dense::new(self.to_encode()));
        Tables { tokens, rules, actions, gotos, productions, sparse: None }
    }

    /// A state's number when unreachable ones are left out, as bison leaves them out.
    pub fn state_number(&self, state: StateId) -> usize {
        state.index() - self.unreachable.partition_point(|&other| other < state)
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
        let default: Option<ProductionId> = self.default_reduction(grammar, state);
        let Row { shifts, reductions, .. } = &self.table.rows[state];
        !shifts.is_empty()
            || reductions.iter().any(|&(production, _)| Some(production) != default)
            || (default.is_some() && !self.table.forbidden(state).is_empty())
    }

    /// The tokens for which a bison parser does not take a state's default action, which is
    /// its default reduction, or else an error.
    pub fn explicit_actions(
        &self,
        grammar: &Grammar,
        state: StateId,
    ) -> impl Iterator<Item = (TokenId, Action)> {
        let default: Option<ProductionId> = self.default_reduction(grammar, state);
        let mut actions: Vec<(TokenId, Action)> = self.table.actions_besides(state, default);
        let forbidden: TokenSet = self.table.forbidden(state);
        if default.is_some() && !forbidden.is_empty() {
            actions.extend(forbidden.iter().map(|token| (token, Action::Error)));
            sort_by_key(&mut actions, |&(token, _)| token);
        }
        actions.into_iter()
    }

    /// The productions that some sentence uses, but that lose every conflict.
    pub fn never_reduced(&self, grammar: &Grammar) -> Vec<ProductionId> {
        let mut is_reduced: IndexVec<ProductionId, bool> = index_vec![false; grammar.productions.len()];
        let states = self.automaton.states.iter_enumerated();
        for (id, state) in states.filter(|(id, _)| self.table.is_reachable[*id]) {
            let made = if state.is_consistent() { &state.reductions } else { self.table.reductions_in(id) };
            for &(production, _) in made {
                is_reduced[production] = true;
            }
        }
        let written = grammar.productions.indices().skip(1);
        written.filter(|&id| grammar.productions[id].is_useful && !is_reduced[id]).collect()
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
        let merit = |(production, tokens): &Reduction| (tokens.len(), Reverse(*production));
        let (_, Reverse(commonest)) = self.table.reductions_in(id).iter().map(merit).max()?;
        Some(commonest)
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
