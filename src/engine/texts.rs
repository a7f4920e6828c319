//! What a language makes of a text: its tokens, its tree, and its errors.

use std::cell::LazyCell;

use super::parser::{MAX_ENDS, Parser};
use super::record::Parse;
use super::recovery::{self, Recovery, Word};
use super::scan::{Match, scan};
use crate::generator::load::Language;
use crate::generator::lr::Machine;
use crate::generator::model::grammar::{END, ProductionId, TokenId};
use crate::generator::model::scanner::{Effect, PatternId};
use crate::generator::runtime::{Step as Outcome, Tables, Trial};
use crate::source::{Diagnostic, Diagnostics, MAX_ERRORS, Source, Span, quoted};

impl Language {
    /// The tokens of some matches, ending in `$end`.
    pub fn words(&self, matches: &[Match<'_>], text: &str) -> Vec<Word> {
        let words = matches
            .iter()
            .filter_map(|found| Some(Word { token: self.token(found.token.as_deref()?), span: found.span }));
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
        let matches = LazyCell::new(|| scan(&self.scanner, &source.text, &mut Diagnostics::default()));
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
                diagnostics.push(diagnostic);
            }
        }
        if !parser.parse.is_accepted() && diagnostics.errors() == errors_before {
            diagnostics.push(Diagnostic::error(words[words.len() - 1].span, "unexpected end of input"));
        }
        parser.parse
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
