//! Scans and parses a text with a `Language`, and reports its errors.

use super::earley;
use super::parser::{self, MAX_ENDS, used_error_token};
use super::record::Parse;
use super::scan::{Match, scan, scan_file};
use crate::generator::load::Language;
use crate::generator::lr::LrTables;
use crate::generator::model::finding::guess;
use crate::generator::model::grammar::{Dialect, END, ProductionId, TokenId};
use crate::generator::runtime::{Step, Trial};
use crate::recovery::InputToken;
use crate::source::sorting::sorted_set;
use crate::source::{Diagnostic, Diagnostics, MAX_ERRORS, Source};

impl Language {
    /// The tokens of some matches, ending in `$end`.
    pub fn words(&self, matches: &[Match<'_>], text: &str) -> Vec<InputToken> {
        // A parser in Rust fails at a character that no rule matches.
        let is_fatal = |found: &Match<'_>| found.is_unmatched() && !self.scanner.spec.has_c();
        let words = matches.iter().filter_map(|found| {
            let token = if is_fatal(found) {
                self.lr.table.unknown_token()
            } else {
                self.token(found.token.as_deref()?)
            };
            Some(InputToken { token, span: found.span })
        });
        words.chain([InputToken::end_of(text)]).collect()
    }

    /// The tokens of a text, or `None` if it has a character that no rule matches.
    pub fn tokens_of(&self, text: &str) -> Option<Vec<TokenId>> {
        let matches = scan(&self.scanner, text, &mut Diagnostics::default());
        matches
            .iter()
            .all(|found| !found.is_unmatched())
            .then(|| matches.iter().filter_map(|found| Some(self.token(found.token.as_deref()?))).collect())
    }

    /// The productions that a sentence uses, if it is accepted.
    pub fn productions_of(&self, sentence: &[TokenId]) -> Option<Vec<ProductionId>> {
        let tables = self.lr.table.tables();
        let mut stack = Trial::on(&[0]);
        let mut used: Vec<ProductionId> = Vec::new();
        let tokens = sentence.iter().chain(std::iter::repeat_n(&END, MAX_ENDS));
        let mut outcomes = tokens.map(|token| {
            tables.advance(&mut stack, token.index(), |production| used.push(ProductionId::new(production)))
        });
        (outcomes.find(|&outcome| outcome != Step::Shifted) == Some(Step::Accepted)).then_some(used)
    }

    /// Whether this is a textbook grammar with conflicts. Its language is all that it derives, but its table
    /// has to settle the conflicts, and so may accept less.
    pub fn is_beyond_its_table(&self) -> bool {
        self.grammar().dialect == Dialect::Textbook && !self.lr.table.conflicts.is_empty()
    }

    /// Whether a sentence, without its `$end`, is in the language.
    pub fn accepts(&self, sentence: &[TokenId]) -> bool {
        self.productions_of(sentence).is_some()
            || (self.is_beyond_its_table() && earley::derives(self.grammar(), sentence))
    }

    /// The productions that the parser uses for a text, valid or not.
    pub fn reductions_for(&self, text: &str) -> Vec<ProductionId> {
        let words = self.words(&scan(&self.scanner, text, &mut Diagnostics::default()), text);
        parser::parse(self, &self.lr, &words).reductions().collect()
    }

    /// Parses with these tables, and reports every syntax error.
    pub fn parse(
        &self,
        lr: &LrTables,
        source: &Source,
        words: &[InputToken],
        diagnostics: &mut Diagnostics,
    ) -> Parse {
        let parse = parser::parse(self, lr, words);
        let errors_before = diagnostics.errors();
        if !parse.errors.is_empty() {
            // Only errors need to know what was skipped, so the text is scanned again for them.
            let matches = scan_file(&self.scanner, source, &mut Diagnostics::default());
            let mut errors = self.errors(lr, source, words, &matches);
            // Without `error` rules the parse stops at its first error, and repairs lead on to the later ones.
            let most = if used_error_token(self.grammar()).is_some() { 1 } else { MAX_ERRORS + 1 };
            for (stack, position) in &parse.errors {
                errors.resume(stack.clone(), *position);
                diagnostics.extend(std::iter::from_fn(|| errors.next_error(true)).take(most));
            }
        }
        if !parse.is_accepted() && diagnostics.errors() == errors_before {
            diagnostics.push(Diagnostic::error(words[words.len() - 1].span, "unexpected end of input"));
        }
        self.warn_of_guesses(&parse);
        parse
    }

    /// Warns of each action that the parse has reached, and whose effect on it cannot be read from its text.
    fn warn_of_guesses(&self, parse: &Parse) {
        let is_doubtful =
            |id: &ProductionId| self.parse_effects.get(*id).is_some_and(|it| !it.assumptions.is_empty());
        for id in sorted_set(parse.reductions().filter(is_doubtful)) {
            let span = self.grammar().productions[id].action.unwrap_or_default();
            self.rules.file.diagnostics().push(guess(
                span,
                "this action",
                self.parse_effects[id].assumptions.clone(),
            ));
        }
    }
}
