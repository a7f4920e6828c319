//! What a language makes of a text: its tokens, its tree, and its errors.

use std::cell::LazyCell;
use std::collections::BTreeSet;

use super::parser::{MAX_ENDS, Parser};
use super::record::Parse;
use super::recovery::{self, Recovery, Word};
use super::scan::{Match, scan, scan_file, with_line_end_advice};
use crate::generator::load::Language;
use crate::generator::lr::Machine;
use crate::generator::model::finding::guess;
use crate::generator::model::grammar::{Dialect, END, ProductionId, TokenId};
use crate::generator::model::scanner::{Effect, PatternId};
use crate::generator::runtime::{Step as Outcome, Tables, Trial};
use crate::source::{Diagnostic, Diagnostics, MAX_ERRORS, Source, Span, quoted};

impl Language {
    /// The tokens of some matches, ending in `$end`.
    pub fn words(&self, matches: &[Match<'_>], text: &str) -> Vec<Word> {
        // A parser generated from grmtools files fails at a character that no rule matches.
        let is_fatal =
            |found: &Match<'_>| found.is_unmatched() && self.scanner.spec.dialect == Dialect::Grmtools;
        let words = matches.iter().filter_map(|found| {
            let token: TokenId = if is_fatal(found) {
                self.machine.table.unknown_token()
            } else {
                self.token(found.token.as_deref()?)
            };
            Some(Word { token, span: found.span })
        });
        words.chain([Word::end_of(text)]).collect()
    }

    /// The tokens of a text, or `None` if it has a character that no rule matches.
    pub fn tokens_of(&self, text: &str) -> Option<Vec<TokenId>> {
        let matches: Vec<Match<'_>> = scan(&self.scanner, text, &mut Diagnostics::default());
        matches
            .iter()
            .all(|found| !found.is_unmatched())
            .then(|| matches.iter().filter_map(|found| Some(self.token(found.token.as_deref()?))).collect())
    }

    /// The productions that a sentence uses, if it is accepted.
    pub fn productions_of(&self, sentence: &[TokenId]) -> Option<Vec<ProductionId>> {
        let tables: Tables<'_> = self.machine.table.tables();
        let mut stack: Trial<'_> = Trial::on(&[0]);
        let mut used: Vec<ProductionId> = Vec::new();
        let tokens = sentence.iter().chain(std::iter::repeat_n(&END, MAX_ENDS));
        let mut outcomes = tokens.map(|token| {
            tables.advance(&mut stack, token.index(), |production| used.push(ProductionId::new(production)))
        });
        (outcomes.find(|&outcome| outcome != Outcome::Shifted) == Some(Outcome::Accepted)).then_some(used)
    }

    /// The productions that the parser uses for a text, valid or not.
    pub fn reductions_for(&self, text: &str) -> Vec<ProductionId> {
        let words: Vec<Word> = self.words(&scan(&self.scanner, text, &mut Diagnostics::default()), text);
        Parser::run(self, &self.machine, &words).parse.reductions().collect()
    }

    /// Parses with these tables, and reports every syntax error.
    pub fn parse(
        &self,
        machine: &Machine,
        source: &Source,
        words: &[Word],
        diagnostics: &mut Diagnostics,
    ) -> Parse {
        let parser: Parser<'_> = Parser::run(self, machine, words);
        let mut recovery: Recovery<'_> =
            Recovery::new(recovery::Parser::new(&self.rules, machine), source, words);
        // Only errors need to know what was skipped, so the text is scanned again for them.
        let matches = LazyCell::new(|| scan_file(&self.scanner, source, &mut Diagnostics::default()));
        let errors_before: usize = diagnostics.errors();
        for (stack, position) in &parser.parse.errors {
            recovery.resume(stack.clone(), *position);
            // Without `error` rules, the repairs lead on to the later errors.
            for _ in 0..if parser.error_token.is_some() { 1 } else { MAX_ERRORS + 1 } {
                let Some(error) = recovery.next_error() else { break };
                let mut diagnostic: Diagnostic = recovery.describe(&error, false);
                let (before, after) = matches
                    .split_at(matches.partition_point(|found| found.span.start < words[error.at].span.start));
                diagnostic.notes.extend(self.foreign_token(after, diagnostic.span));
                diagnostic.notes.extend(self.dropped(before, &source.text));
                diagnostics.push(with_line_end_advice(diagnostic, &self.scanner, &source.text));
            }
        }
        if !parser.parse.is_accepted() && diagnostics.errors() == errors_before {
            diagnostics.push(Diagnostic::error(words[words.len() - 1].span, "unexpected end of input"));
        }
        self.warn_of_guesses(&parser.parse);
        parser.parse
    }

    /// Only the actions that a parse has run can have changed it.
    fn warn_of_guesses(&self, parse: &Parse) {
        let is_doubtful = |id: &ProductionId| self.steering.get(*id).is_some_and(|it| !it.doubts.is_empty());
        for id in parse.reductions().filter(is_doubtful).collect::<BTreeSet<ProductionId>>() {
            let span: Span = self.grammar().productions[id].action.unwrap_or_default();
            self.rules.file.diagnostics().push(guess(span, "this action", self.steering[id].doubts.clone()));
        }
    }

    /// A note for an error just after a character that a rule for all the rest has thrown away.
    fn dropped(&self, before: &[Match<'_>], text: &str) -> Option<String> {
        before.iter().rev().take_while(|found| found.token.is_none()).find_map(|found| {
            let rule: PatternId =
                found.pattern.filter(|&id| matches!(self.scanner.pattern_text(id), "." | r".|\n"))?;
            let effect: &Effect = &self.scanner.spec.patterns[rule].effect;
            let character: char = text.get(found.span.start()..)?.chars().next()?;
            (effect.is_silent() && !effect.joins_next && !character.is_whitespace()).then(|| {
                let shown: String = quoted(&character.to_string());
                format!(
                    "the scanner dropped the {shown} before it: {} returns no token",
                    self.scanner.rule_name(rule)
                )
            })
        })
    }

    /// A note for an error at a token that the grammar does not have: the two files may disagree on a name.
    fn foreign_token(&self, rest: &[Match<'_>], at: Span) -> Option<String> {
        let found: &Match<'_> =
            rest.iter().find(|found| found.token.is_some()).filter(|found| found.span == at)?;
        let name: &str = found.token.as_deref()?;
        (self.token(name) == self.machine.table.unknown_token())
            .then(|| format!("the scanner returns {name} for it, and the grammar has no such token"))
    }
}
