//! An LR parser that records its steps, and recovers through `error` rules as bison does.

use super::parse::{Node, NodeId, Parse, Step};
use super::texts::MAX_ENDS;
use crate::common::recovery::Word;
use crate::generator::grammar::{END, Production, ProductionId, Symbol, TokenId};
use crate::generator::lr::{Action, StateId, Table, default_reduction};
use crate::generator::runtime::{Step as Outcome, Trial};
use crate::source::{MAX_ERRORS, Span};
use crate::workbench::language::{Language, Machine};

/// After an error, bison reports no other until it has shifted this many tokens.
const QUIET_TOKENS: usize = 3;

pub(super) struct Parser<'a> {
    pub(super) language: &'a Language,
    pub(super) machine: &'a Machine,
    pub(super) words: &'a [Word],
    /// `None` if no rule uses it.
    pub(super) error_token: Option<TokenId>,
    pub(super) parse: Parse,
    pub(super) stack: Vec<u32>,
    pub(super) position: usize,
    /// How many tokens must still be shifted before an error is reported again.
    pub(super) quiet: usize,
}

impl Parser<'_> {
    fn top(&self) -> StateId {
        StateId::from_raw(self.stack[self.stack.len() - 1])
    }

    fn word(&self) -> Word {
        self.words[self.position.min(self.words.len() - 1)]
    }

    pub(super) fn run(&mut self) {
        let mut last_error: Option<usize> = None;
        while self.position < self.words.len() + MAX_ENDS {
            let Word { token, span } = self.word();
            if self.machine.table.tables().advance(&mut Trial::on(&self.stack), token.index(), |_| ())
                == Outcome::Rejected
            {
                let is_again: bool = last_error.replace(self.position) == Some(self.position);
                if !self.recover(is_again) {
                    return;
                }
                continue;
            }
            while let Action::Reduce(production) = self.machine.table.action(self.top(), token) {
                self.reduce(production);
            }
            let Action::Shift(state) = self.machine.table.action(self.top(), token) else {
                return self.parse.steps.push(Step::Accept);
            };
            let node: NodeId = self.push(state, Symbol::Token(token), span, Vec::new());
            self.parse.steps.push(Step::Shift(state, node));
            (self.position, self.quiet) = (self.position + 1, self.quiet.saturating_sub(1));
        }
    }

    fn push(&mut self, state: StateId, symbol: Symbol, span: Span, children: Vec<NodeId>) -> NodeId {
        let node: NodeId = self.parse.nodes.push(Node { symbol, span, children });
        self.parse.forest.push(node);
        self.stack.push(state.raw());
        node
    }

    fn reduce(&mut self, id: ProductionId) {
        let production: &Production = &self.language.grammar().productions[id];
        let children: Vec<NodeId> =
            self.parse.forest.split_off(self.parse.forest.len() - production.symbols.len());
        self.stack.truncate(self.parse.forest.len() + 1);
        let state: StateId = self.machine.table.goto(self.top(), production.rule);
        let node: NodeId = self.push(state, Symbol::Rule(production.rule), Span::default(), children);
        self.parse.steps.push(Step::Reduce(id, state, node));
        if self.quiet > 0
            && production
                .action
                .is_some_and(|action| action.of(&self.language.rules.file.source.text).contains("yyerrok"))
        {
            self.quiet = 0;
        }
    }

    /// Returns whether the parse can go on. `is_again` says that this token has failed before.
    fn recover(&mut self, is_again: bool) -> bool {
        let Some(error) = self.error_token else {
            self.reduce_by_table();
            self.parse.steps.push(Step::Error);
            self.parse.errors.push((vec![0], 0));
            return false;
        };
        let before: Option<Vec<u32>> = (self.parse.errors.len() <= MAX_ERRORS).then(|| self.stack.clone());
        self.reduce_by_default(error);
        self.parse.steps.push(Step::Error);
        if let Some(stack) = before
            && self.quiet == 0
            && !is_again
        {
            self.parse.errors.push((stack, self.position.min(self.words.len() - 1)));
        }
        // With `yyerrok`, bison itself can loop on one token for ever. Here it is thrown away.
        if self.quiet == QUIET_TOKENS || is_again {
            if self.word().token == END {
                return false;
            }
            self.parse.steps.push(Step::Discard);
            self.position += 1;
        }
        self.quiet = QUIET_TOKENS;
        loop {
            if let Action::Shift(state) = self.machine.table.action(self.top(), error) {
                let node: NodeId = self.push(state, Symbol::Token(error), Span::default(), Vec::new());
                self.parse.steps.push(Step::ShiftError(state, node));
                return true;
            }
            if self.parse.forest.pop().is_none() {
                return false;
            }
            self.stack.pop();
            self.parse.steps.push(Step::Pop);
        }
    }

    /// All but canonical LR(1) tables may reduce before they notice an error, and a trace must show it.
    fn reduce_by_table(&mut self) {
        for _ in 0..self.most_reductions() {
            let Action::Reduce(production) = self.machine.table.action(self.top(), self.word().token) else {
                break;
            };
            self.reduce(production);
        }
    }

    /// With a cyclic grammar, reductions could go on for ever.
    fn most_reductions(&self) -> usize {
        self.stack.len() * 100 + 1000
    }

    /// Bison notices an error only in a state with no default reduction. That decides which
    /// `error` rule is found.
    fn reduce_by_default(&mut self, error: TokenId) {
        let table: &Table = &self.machine.table;
        let token: TokenId = self.word().token;
        for _ in 0..self.most_reductions() {
            let state: StateId = self.top();

            match (
                table.action(state, token),
                table.action(state, error),
                default_reduction(table.tables(), state.index()),
            ) {
                (Action::Reduce(production), ..) => self.reduce(production),
                (Action::Error, Action::Error | Action::Reduce(_), Some(production))
                    if !table.forbids(state, token) =>
                {
                    self.reduce(ProductionId::new(production));
                }
                _ => return,
            }
        }
    }
}
