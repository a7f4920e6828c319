//! Parses with the tables of a `Language`, recording each step, and reports the errors.
//!
//! It recovers through `error` rules as bison does, by the rules that generated parsers follow, which are in
//! `runtime/recovery.rs`.

use super::earley;
use super::record::{Move, Parse, ParseBuilder};
use super::scan::{Match, scan, scan_file};
use crate::generator::load::Language;
use crate::generator::lr::{Action, LrTables};
use crate::generator::model::finding::guess;
use crate::generator::model::grammar::{END, Grammar, ProductionId, Symbol, TokenId};
use crate::generator::runtime::{ErrorHistory, Step, Trial, Verdict, max_reductions};
use crate::recovery::InputToken;
use crate::source::sorting::sorted_set;
use crate::source::{Diagnostic, Diagnostics, MAX_ERRORS, Source};

/// The end of the input is shifted at most this often, by a grammar that names it in its rules.
const MAX_ENDS: usize = 100;

impl Language {
    /// The tokens of some matches, ending in `$end`.
    pub fn input_tokens(&self, matches: &[Match<'_>], text: &str) -> Vec<InputToken> {
        let mut tokens: Vec<InputToken> = Vec::new();
        for found in matches {
            if let Some(name) = &found.token {
                tokens.push(InputToken { token: self.token(name), span: found.span });
            } else if found.is_unmatched() && !self.scanner.spec.conventions.copies_unmatched {
                // A parser in Rust fails at a character that no rule matches.
                tokens.push(InputToken { token: self.lr.table.unknown_token(), span: found.span });
            }
        }
        tokens.push(InputToken::end_of(text));
        tokens
    }

    /// The tokens of a text, or `None` if it has a character that no rule matches.
    pub fn tokens_of(&self, text: &str) -> Option<Vec<TokenId>> {
        let matches = scan(&self.scanner, text, &mut Diagnostics::default());
        if matches.iter().any(Match::is_unmatched) {
            return None;
        }
        Some(matches.iter().filter_map(|found| Some(self.token(found.token.as_deref()?))).collect())
    }

    /// The productions that a sentence uses, if it is accepted.
    pub fn productions_of(&self, sentence: &[TokenId]) -> Option<Vec<ProductionId>> {
        let tables = self.lr.table.tables();
        let mut stack = Trial::on(&[0]);
        let mut used: Vec<ProductionId> = Vec::new();
        for token in sentence.iter().chain(&[END; MAX_ENDS]) {
            match tables.advance(&mut stack, token.index(), |id| used.push(ProductionId::new(id))) {
                Step::Shifted => {}
                Step::Accepted => return Some(used),
                Step::Rejected => break,
            }
        }
        None
    }

    /// Whether this is a textbook grammar with conflicts. Its language is all that it derives, but its table
    /// has to settle the conflicts, and so may accept less.
    pub fn is_beyond_its_table(&self) -> bool {
        self.grammar().conventions.is_bare && !self.lr.table.conflicts.is_empty()
    }

    /// Whether a sentence, without its `$end`, is in the language.
    pub fn accepts(&self, sentence: &[TokenId]) -> bool {
        self.productions_of(sentence).is_some()
            || (self.is_beyond_its_table() && earley::derives(self.grammar(), sentence))
    }

    /// The productions that the parser uses for a text, valid or not.
    pub fn reductions_for(&self, text: &str) -> Vec<ProductionId> {
        let tokens = self.input_tokens(&scan(&self.scanner, text, &mut Diagnostics::default()), text);
        LrParser::run(self, &self.lr, &tokens).reductions().collect()
    }

    /// Parses with these tables, and reports every syntax error.
    pub fn parse(
        &self,
        lr: &LrTables,
        source: &Source,
        tokens: &[InputToken],
        diagnostics: &mut Diagnostics,
    ) -> Parse {
        let parse = LrParser::run(self, lr, tokens);
        let errors_before = diagnostics.errors();
        if !parse.errors.is_empty() {
            // Only errors need to know what was skipped, so the text is scanned again for them.
            let matches = scan_file(&self.scanner, source, &mut Diagnostics::default());
            let mut errors = self.errors(lr, source, tokens, &matches);
            // Without `error` rules the parse stops at its first error, and repairs lead on to the later ones.
            let most = if used_error_token(self.grammar()).is_some() { 1 } else { MAX_ERRORS + 1 };
            for (stack, position) in &parse.errors {
                errors.recovery.resume(stack.clone(), *position);
                diagnostics.extend(std::iter::from_fn(|| errors.next_error(true)).take(most));
            }
        }
        if !parse.is_accepted() && diagnostics.errors() == errors_before {
            diagnostics.push(Diagnostic::error(tokens[tokens.len() - 1].span, "unexpected end of input"));
        }
        diagnostics
            .extend(self.negative_token(source, tokens).into_iter().chain(self.stack_overflow(&parse)));
        // Warn of each action that the parse has reached, and whose effect on it cannot be read from its text.
        let is_doubtful = |id: &ProductionId| {
            self.parse_effects.get(*id).is_some_and(|effect| !effect.assumptions.is_empty())
        };
        for id in sorted_set(parse.reductions().filter(is_doubtful)) {
            let span = self.grammar().productions[id].action.unwrap_or_default();
            let warning = guess(span, "this action", self.parse_effects[id].assumptions.clone());
            self.rules.file.diagnostics().push(warning);
        }
        parse
    }
}

/// The token `error`, if a production uses it.
fn used_error_token(grammar: &Grammar) -> Option<TokenId> {
    let error: TokenId = grammar.error_token?;
    let mut useful = grammar.productions.iter().filter(|production| production.is_useful);
    useful.any(|production| production.symbols.contains(&Symbol::Token(error))).then_some(error)
}

struct LrParser<'a> {
    language: &'a Language,
    lr: &'a LrTables,
    builder: ParseBuilder,
    /// It knows a token by its position.
    history: ErrorHistory<usize>,
}

impl LrParser<'_> {
    /// Parses as far through `tokens` as the tables and the `error` rules allow.
    fn run(language: &Language, lr: &LrTables, tokens: &[InputToken]) -> Parse {
        let mut parser =
            LrParser { language, lr, builder: ParseBuilder::new(), history: ErrorHistory::new() };
        let (tables, error_token) = (lr.table.tables(), used_error_token(language.grammar()));
        let (mut position, mut shifts): (usize, usize) = (0, 0);
        while position < tokens.len() + MAX_ENDS {
            // Past the end of the input, the look-ahead stays `$end`.
            let at: usize = position.min(tokens.len() - 1);
            let InputToken { token, span } = tokens[at];

            // A trial comes first, as a message needs the stack from before any reduction on a wrong token.
            if tables.advance(&mut Trial::on(&parser.builder.stack), token.index(), |_| ()) != Step::Rejected
            {
                while let Action::Reduce(production) = parser.action(token) {
                    parser.reduce(production);
                }
                let Action::Shift(state) = parser.action(token) else {
                    parser.builder.note(Move::Accept);
                    break;
                };
                parser.builder.shift(state, token, span);
                (position, shifts) = (position + 1, shifts + 1);
                continue;
            }

            // Notice the error. Without `error` rules that ends the parse.
            let before =
                (parser.builder.parse.errors.len() <= MAX_ERRORS).then(|| parser.builder.stack.clone());
            parser.reduce_before_error(token, error_token.is_some());
            parser.builder.note(Move::Error);
            let Some(error) = error_token else {
                parser.builder.parse.errors.push((vec![0], 0));
                break;
            };
            let Verdict { is_reported, discards, .. } = parser.history.verdict(position, shifts);
            if is_reported && let Some(stack) = before {
                parser.builder.parse.errors.push((stack, at));
            }

            // Recover: perhaps throw the token away, and drop states until one takes `error`.
            if discards && token == END {
                break;
            }
            shifts += 1;
            parser.history.recovered(position, shifts);
            if discards {
                parser.builder.note(Move::Discard);
                position += 1;
            }
            loop {
                if let Action::Shift(state) = parser.action(error) {
                    parser.builder.shift_error(state, error);
                    break;
                }
                if parser.builder.pop().is_none() {
                    return parser.builder.parse;
                }
            }
        }
        parser.builder.parse
    }

    fn action(&self, token: TokenId) -> Action {
        self.lr.table.action(self.builder.top(), token)
    }

    fn reduce(&mut self, id: ProductionId) {
        let reduced: Option<()> = self.builder.reduce(self.language.grammar(), &self.lr.table, id);
        reduced.expect("a table reduces only what is on the stack");
        if self.language.parse_effects.get(id).is_some_and(|action| action.ends_recovery) {
            self.history.end_quiet();
        }
    }

    /// All but canonical LR(1) tables may reduce before they notice an error, and a trace must show it.
    /// `as_bison` adds the default reductions.
    fn reduce_before_error(&mut self, token: TokenId, as_bison: bool) {
        let (grammar, table) = (self.language.grammar(), &self.lr.table);
        for _ in 0..max_reductions(self.builder.stack.len()) {
            let state = self.builder.top();
            // With look-ahead correction, bison only reduces where it needs no token.
            if as_bison && grammar.tuning.uses_lac && self.lr.needs_lookahead(grammar, state) {
                return;
            }
            let has_default = as_bison && !table.forbids(state, token);
            let default = if has_default { self.lr.default_reduction(grammar, state) } else { None };
            match table.tables().reduction_before_error(
                state.raw(),
                token.index(),
                default.map(ProductionId::raw),
            ) {
                Some(production) => self.reduce(ProductionId::from_raw(production)),
                None => return,
            }
        }
    }
}
