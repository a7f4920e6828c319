//! An LR parser that records its steps, and recovers through `error` rules as bison does.

use super::record::{Move, Node, NodeId, Parse};
use super::recovery::Word;
use crate::generator::load::Language;
use crate::generator::lr::{Action, Machine, StateId, Table};
use crate::generator::model::grammar::{END, Grammar, Production, ProductionId, Symbol, TokenId};
use crate::generator::runtime::{Step, Trial};
use crate::source::{MAX_ERRORS, Span};

/// After an error, bison reports no other until it has shifted this many tokens.
const QUIET_TOKENS: usize = 3;
/// The end of the input is shifted at most this often, by a grammar that names it in its rules.
pub(super) const MAX_ENDS: usize = 100;

pub(super) struct Parser<'a> {
    language: &'a Language,
    machine: &'a Machine,
    words: &'a [Word],
    /// `None` if no rule uses it.
    pub(super) error_token: Option<TokenId>,
    pub(super) parse: Parse,
    stack: Vec<u32>,
    position: usize,
    /// How many tokens must still be shifted before an error is reported again.
    quiet: usize,
}

impl<'a> Parser<'a> {
    /// The parser after it has gone as far through `words` as it can.
    pub(super) fn run(language: &'a Language, machine: &'a Machine, words: &'a [Word]) -> Parser<'a> {
        let grammar = language.grammar();
        let error_token = grammar.error_token.filter(|&error| {
            grammar.productions.iter().any(|it| it.is_useful && it.symbols.contains(&Symbol::Token(error)))
        });
        let parse = Parse::default();
        let mut parser =
            Parser { language, machine, words, error_token, parse, stack: vec![0], position: 0, quiet: 0 };
        parser.read_words();
        parser
    }

    fn top(&self) -> StateId {
        StateId::from_raw(self.stack[self.stack.len() - 1])
    }

    fn word(&self) -> Word {
        self.words[self.position.min(self.words.len() - 1)]
    }

    fn read_words(&mut self) {
        let mut last_error: Option<usize> = None;
        while self.position < self.words.len() + MAX_ENDS {
            let Word { token, span } = self.word();
            if self.machine.table.tables().advance(&mut Trial::on(&self.stack), token.index(), |_| ())
                == Step::Rejected
            {
                let is_again = last_error.replace(self.position) == Some(self.position);
                if !self.recover(is_again) {
                    return;
                }
                continue;
            }
            while let Action::Reduce(production) = self.machine.table.action(self.top(), token) {
                self.reduce(production);
            }
            let Action::Shift(state) = self.machine.table.action(self.top(), token) else {
                self.parse.steps.push(Move::Accept);
                return;
            };
            let node = self.push(state, Symbol::Token(token), span, Vec::new());
            self.parse.steps.push(Move::Shift(state, node));
            (self.position, self.quiet) = (self.position + 1, self.quiet.saturating_sub(1));
        }
    }

    fn push(&mut self, state: StateId, symbol: Symbol, span: Span, children: Vec<NodeId>) -> NodeId {
        self.stack.push(state.raw());
        self.parse.push(Node { symbol, span, children })
    }

    fn reduce(&mut self, id: ProductionId) {
        let production = &self.language.grammar().productions[id];
        let children = self.parse.forest.split_off(self.parse.forest.len() - production.symbols.len());
        self.stack.truncate(self.parse.forest.len() + 1);
        let state = self.machine.table.goto(self.top(), production.rule);
        let node = self.push(state, Symbol::Rule(production.rule), Span::default(), children);
        self.parse.steps.push(Move::Reduce(id, state, node));
        if self.language.steering.get(id).is_some_and(|action| action.ends_recovery) {
            self.quiet = 0;
        }
    }

    /// Returns whether the parse can go on. `is_again` says that this token has failed before.
    fn recover(&mut self, is_again: bool) -> bool {
        let Some(error) = self.error_token else {
            self.reduce_by_table();
            self.parse.steps.push(Move::Error);
            self.parse.errors.push((vec![0], 0));
            return false;
        };
        let before: Option<Vec<u32>> = (self.parse.errors.len() <= MAX_ERRORS).then(|| self.stack.clone());
        self.reduce_by_default();
        self.parse.steps.push(Move::Error);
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
            self.parse.steps.push(Move::Discard);
            self.position += 1;
        }
        self.quiet = QUIET_TOKENS;
        loop {
            if let Action::Shift(state) = self.machine.table.action(self.top(), error) {
                let node = self.push(state, Symbol::Token(error), Span::default(), Vec::new());
                self.parse.steps.push(Move::ShiftError(state, node));
                return true;
            }
            if self.parse.forest.pop().is_none() {
                return false;
            }
            self.stack.pop();
            self.parse.steps.push(Move::Pop);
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
    /// `error` rule is found. With look-ahead correction, it only reduces where it needs no token.
    fn reduce_by_default(&mut self) {
        let (grammar, table) = (self.language.grammar(), &self.machine.table);
        let token = self.word().token;
        for _ in 0..self.most_reductions() {
            let state = self.top();
            let default: Option<ProductionId> = self.machine.default_reduction(grammar, state);
            match (table.action(state, token), default) {
                _ if grammar.tuning.uses_lac && self.machine.needs_lookahead(grammar, state) => return,
                (Action::Reduce(production), _) => self.reduce(production),
                (Action::Error, Some(production)) if !table.forbids(state, token) => self.reduce(production),
                _ => return,
            }
        }
    }
}
