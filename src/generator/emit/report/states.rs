//! The part of the `.output` file about each state.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::Report;
use crate::generator::lr::{Action, Item, LrTables, Resolution, StateId, closure};
use crate::generator::model::grammar::{
    ACCEPT_RULE, DefaultReductions, ProductionId, RuleId, Symbol, TokenId,
};
use crate::source::sorting::{sort, sort_by_key};

impl Report<'_> {
    pub(super) fn state(&mut self, state: StateId) {
        _ = write!(self.out, "\n\nState {}\n\n", self.numbers.state(state));
        self.items(state);
        let LrTables { automaton, table } = self.numbers.lr;
        let mut transitions = automaton.states[state].transitions.clone();
        transitions.retain(|&(symbol, _)| symbol.token().is_none_or(|token| self.can_shift(state, token)));
        sort_by_key(&mut transitions, |&(symbol, _)| self.grammar.rank(symbol));
        let lines = |verb: &str, is_token: bool| -> Vec<(String, String)> {
            let chosen = transitions.iter().filter(|(symbol, _)| symbol.token().is_some() == is_token);
            chosen
                .map(|(symbol, to)| {
                    (self.names[symbol].clone(), format!("{verb}go to state {}", self.numbers.state(*to)))
                })
                .collect()
        };
        let (shifts, gotos) = (lines("shift, and ", true), lines("", false));
        let forbidden = table.resolutions_in(state).iter().filter(|it| it.chosen == Action::Error);
        let errors: Vec<(String, String)> =
            forbidden.map(|it| (self.token_name(it.token), "error (nonassociative)".to_owned())).collect();
        self.aligned(&shifts);
        self.aligned(&errors);
        self.reductions(state);
        self.aligned(&gotos);
        if self.details.resolutions && !table.resolutions_in(state).is_empty() {
            self.out.push('\n');
            for resolution in table.resolutions_in(state) {
                self.resolution(resolution);
            }
        }
    }

    fn token_name(&self, token: TokenId) -> String {
        self.names[&Symbol::Token(token)].clone()
    }

    /// Whether precedence has left this shift in place.
    fn can_shift(&self, state: StateId, token: TokenId) -> bool {
        matches!(self.numbers.lr.table.action(state, token), Action::Shift(_) | Action::Accept)
    }

    /// The look-aheads that precedence has left to a reduction.
    fn lookaheads(&self, state: StateId, production: ProductionId) -> Vec<TokenId> {
        let LrTables { automaton, table } = self.numbers.lr;
        let is_lost = |token: TokenId| {
            let mut decisions = table.resolutions_in(state).iter();
            decisions.any(|it| {
                it.token == token && it.production == production && it.chosen != Action::Reduce(production)
            })
        };
        let sets = automaton.states[state].reductions.iter().filter(|(it, _)| *it == production);
        sets.flat_map(|(_, set)| set.iter()).filter(|&token| !is_lost(token)).collect()
    }

    /// Whether a state's reductions depend on the next token, so that the report lists them by token.
    fn has_lookaheads(&self, state: StateId) -> bool {
        !self.numbers.lr.automaton.states[state].is_consistent()
            || self.grammar.tuning.default_reductions == DefaultReductions::Accepting
    }

    fn items(&mut self, state: StateId) {
        let kernel: &[Item] = &self.numbers.lr.automaton.states[state].kernel;
        let mut items: Vec<Item> =
            if self.details.closures { closure(self.grammar, kernel) } else { kernel.to_vec() };
        sort(&mut items);
        let mut last_rule: Option<RuleId> = None;
        for item in items {
            let rule: RuleId = self.grammar.productions[item.production].rule;
            self.production(item.production, last_rule.replace(rule) == Some(rule), Some(item.dot as usize));
            if self.details.lookaheads
                && item.next(self.grammar).is_none()
                && rule != ACCEPT_RULE
                && self.has_lookaheads(state)
            {
                let names: Vec<String> = self
                    .lookaheads(state, item.production)
                    .into_iter()
                    .map(|it| self.token_name(it))
                    .collect();
                _ = write!(self.out, "  [{}]", names.join(", "));
            }
            self.out.push('\n');
        }
    }

    /// A paragraph of two columns.
    fn aligned(&mut self, lines: &[(String, String)]) {
        let width = lines.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
        if !lines.is_empty() {
            self.out.push('\n');
        }
        for (name, action) in lines {
            _ = writeln!(self.out, "    {name:width$}  {action}");
        }
    }

    /// The reductions of a state. One that loses to a shift or to an earlier reduction is put in brackets.
    fn reductions(&mut self, state: StateId) {
        let lr = self.numbers.lr;
        let describe = |id: ProductionId| {
            format!(
                "reduce using rule {} ({})",
                self.numbers.production(id),
                self.names[&Symbol::Rule(self.grammar.productions[id].rule)]
            )
        };
        let default: Option<ProductionId> = lr.default_reduction(self.grammar, state);
        let mut by_token: BTreeMap<TokenId, Vec<ProductionId>> = BTreeMap::new();
        for &(production, _) in
            lr.automaton.states[state].reductions.iter().filter(|_| self.has_lookaheads(state))
        {
            for token in self.lookaheads(state, production) {
                by_token.entry(token).or_default().push(production);
            }
        }
        let mut lines: Vec<(String, String)> = Vec::new();
        for (token, productions) in by_token {
            let is_taken = self.can_shift(state, token) || lr.table.forbids(state, token);
            if is_taken || productions.len() > 1 || Some(productions[0]) != default {
                let line = |(at, &id): (usize, &ProductionId)| {
                    if is_taken || at > 0 { format!("[{}]", describe(id)) } else { describe(id) }
                };
                lines.extend(productions.iter().enumerate().map(|it| (self.token_name(token), line(it))));
            }
        }
        let last: Option<String> = if state == self.numbers.final_state() {
            Some("accept".to_owned())
        } else {
            default.map(describe)
        };
        lines.extend(last.map(|action| ("$default".to_owned(), action)));
        self.aligned(&lines);
    }

    fn resolution(&mut self, &Resolution { token, production, chosen, .. }: &Resolution) {
        let name = self.token_name(token);
        let own: String = self.grammar.productions[production]
            .precedence_token
            .map_or(String::new(), |it| self.token_name(it));
        let is_tie = self.grammar.precedence(production).map(|it| it.level)
            == self.grammar.tokens[token].precedence.map(|it| it.level);
        let outcome = match (chosen, is_tie) {
            (Action::Error, _) => format!("an error (%nonassoc {name})"),
            (Action::Reduce(_), true) => format!("reduce (%left {name})"),
            (Action::Reduce(_), false) => format!("reduce ({name} < {own})"),
            (_, true) => format!("shift (%right {name})"),
            (_, false) => format!("shift ({own} < {name})"),
        };
        _ = writeln!(
            self.out,
            "    Conflict between rule {} and token {name} resolved as {outcome}.",
            self.numbers.production(production)
        );
    }
}
