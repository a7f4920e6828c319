//! An LR parser that records its steps, and recovers through `error` rules as bison does.

use super::record::{Move, Parse, ParseBuilder};
use crate::generator::load::Language;
use crate::generator::lr::{Action, LrTables};
use crate::generator::model::grammar::{END, Grammar, ProductionId, Symbol, TokenId};
use crate::generator::runtime::{Step, Trial};
use crate::recovery::InputToken;
use crate::source::MAX_ERRORS;

/// After an error, bison reports no other until it has shifted this many tokens.
const QUIET_TOKENS: usize = 3;
/// The end of the input is shifted at most this often, by a grammar that names it in its rules.
pub(super) const MAX_ENDS: usize = 100;

struct LrParser<'a> {
    language: &'a Language,
    lr: &'a LrTables,
    words: &'a [InputToken],
    /// `None` if no rule uses it.
    error_token: Option<TokenId>,
    builder: ParseBuilder,
    position: usize,
    /// How many tokens must still be shifted before an error is reported again.
    quiet: usize,
}

/// Parses as far through `words` as the tables and the `error` rules allow.
pub(super) fn parse(language: &Language, lr: &LrTables, words: &[InputToken]) -> Parse {
    let error_token = used_error_token(language.grammar());
    let builder = ParseBuilder::new();
    let mut parser = LrParser { language, lr, words, error_token, builder, position: 0, quiet: 0 };
    parser.run();
    parser.builder.parse
}

/// The token `error`, if a production uses it.
pub(super) fn used_error_token(grammar: &Grammar) -> Option<TokenId> {
    grammar.error_token.filter(|&error| {
        grammar.productions.iter().any(|it| it.is_useful && it.symbols.contains(&Symbol::Token(error)))
    })
}

impl LrParser<'_> {
    fn action(&self, token: TokenId) -> Action {
        self.lr.table.action(self.builder.top(), token)
    }

    /// The look-ahead. Past the end of the input it stays `$end`.
    fn word(&self) -> InputToken {
        self.words[self.position.min(self.words.len() - 1)]
    }

    fn run(&mut self) {
        let tables = self.lr.table.tables();
        let mut last_error: Option<usize> = None;
        while self.position < self.words.len() + MAX_ENDS {
            let InputToken { token, span } = self.word();
            // A trial comes first, as a message needs the stack from before any reduction on a wrong token.
            if tables.advance(&mut Trial::on(&self.builder.stack), token.index(), |_| ()) == Step::Rejected {
                let is_again = last_error.replace(self.position) == Some(self.position);
                if !self.recover(is_again) {
                    return;
                }
                continue;
            }
            while let Action::Reduce(production) = self.action(token) {
                self.reduce(production);
            }
            let Action::Shift(state) = self.action(token) else {
                self.builder.note(Move::Accept);
                return;
            };
            self.builder.shift(state, token, span);
            self.position += 1;
            self.quiet = self.quiet.saturating_sub(1);
        }
    }

    fn reduce(&mut self, id: ProductionId) {
        self.builder
            .reduce(self.language.grammar(), &self.lr.table, id)
            .expect("a table reduces only what is on the stack");
        if self.language.parse_effects.get(id).is_some_and(|action| action.ends_recovery) {
            self.quiet = 0;
        }
    }

    /// Returns whether the parse can go on. `is_again` says that this token has failed before.
    fn recover(&mut self, is_again: bool) -> bool {
        let Some(error) = self.error_token else {
            self.reduce_by_table();
            self.builder.note(Move::Error);
            self.builder.parse.errors.push((vec![0], 0));
            return false;
        };
        let before = (self.builder.parse.errors.len() <= MAX_ERRORS).then(|| self.builder.stack.clone());
        self.reduce_by_default();
        self.builder.note(Move::Error);
        if let Some(stack) = before
            && self.quiet == 0
            && !is_again
        {
            self.builder.parse.errors.push((stack, self.position.min(self.words.len() - 1)));
        }
        // With `yyerrok`, bison itself can loop on one token for ever. Here it is thrown away.
        if self.quiet == QUIET_TOKENS || is_again {
            if self.word().token == END {
                return false;
            }
            self.builder.note(Move::Discard);
            self.position += 1;
        }
        self.quiet = QUIET_TOKENS;
        loop {
            if let Action::Shift(state) = self.action(error) {
                self.builder.shift_error(state, error);
                return true;
            }
            if self.builder.pop().is_none() {
                return false;
            }
        }
    }

    /// All but canonical LR(1) tables may reduce before they notice an error, and a trace must show it.
    fn reduce_by_table(&mut self) {
        for _ in 0..self.reduction_budget() {
            let Action::Reduce(production) = self.action(self.word().token) else {
                break;
            };
            self.reduce(production);
        }
    }

    /// With a cyclic grammar, reductions could go on for ever.
    fn reduction_budget(&self) -> usize {
        self.builder.stack.len() * 100 + 1000
    }

    /// Bison notices an error only in a state with no default reduction. That decides which
    /// `error` rule is found. With look-ahead correction, it only reduces where it needs no token.
    fn reduce_by_default(&mut self) {
        let (grammar, table) = (self.language.grammar(), &self.lr.table);
        let token = self.word().token;
        for _ in 0..self.reduction_budget() {
            let state = self.builder.top();
            let default: Option<ProductionId> = self.lr.default_reduction(grammar, state);
            match (table.action(state, token), default) {
                _ if grammar.tuning.uses_lac && self.lr.needs_lookahead(grammar, state) => return,
                (Action::Reduce(production), _) => self.reduce(production),
                (Action::Error, Some(production)) if !table.forbids(state, token) => self.reduce(production),
                _ => return,
            }
        }
    }
}
