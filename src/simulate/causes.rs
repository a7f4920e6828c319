//! Reports the syntax errors in a user's input. Where the cause lies in the scanner or the grammar, it says so.

use super::scan::{Match, text_at, with_line_end_advice};
use crate::generator::check::mismatches::forgotten_return;
use crate::generator::load::{Language, Scanner};
use crate::generator::lr::LrTables;
use crate::generator::model::grammar::{END, TokenId, wide_token_name};
use crate::generator::model::scanner::{ConditionId, INITIAL, Output, Pattern, PatternId};
use crate::generator::model::words::UNKNOWN_WORD;
use crate::generator::runtime::{Step, Tables, Trial};
use crate::recovery::{DetectedError, InputToken, MarkGap, PlainGrammar, Recovery};
use crate::source::{Diagnostic, Source, Span, quoted};

/// Another way to scan a token is suggested only if the parse then gets this many tokens past the error.
const CONFIRMING_TOKENS: usize = 3;
/// A token of more bytes than this is not tried as two tokens.
const MAX_SPLIT: usize = 200;

pub(super) struct ErrorReporter<'a> {
    language: &'a Language,
    tables: Tables<'a>,
    text: &'a str,
    words: &'a [InputToken],
    matches: &'a [Match<'a>],
    recovery: Recovery<'a>,
}

/// A note and a help. They replace the repair, because the input may well be right.
type Cause = (String, String);

impl Language {
    pub(super) fn errors<'a>(
        &'a self,
        lr: &'a LrTables,
        source: &'a Source,
        words: &'a [InputToken],
        matches: &'a [Match<'a>],
    ) -> ErrorReporter<'a> {
        let recovery = Recovery::new(PlainGrammar::of_model(&self.rules, lr), source, words);
        ErrorReporter {
            language: self,
            tables: lr.table.tables(),
            text: &source.text,
            words,
            matches,
            recovery,
        }
    }
}

impl ErrorReporter<'_> {
    pub(super) fn resume(&mut self, stack: Vec<u32>, position: usize) {
        self.recovery.resume(stack, position);
    }

    /// The next error after `resume`. Without `may_repair`, the tokens after the error are not known, so no
    /// repair is offered.
    pub(super) fn next_error(&mut self, may_repair: bool) -> Option<Diagnostic> {
        let (stack, position): (Vec<u32>, usize) = self.recovery.progress();
        let mut error = self.recovery.next_error()?;
        let (before, after) = self
            .matches
            .split_at(self.matches.partition_point(|it| it.span.start < self.words[error.at].span.start));
        let skipped: Vec<&Match<'_>> = before.iter().rev().take_while(|it| it.token.is_none()).collect();
        let parses_with = |at: usize, tokens: &[TokenId]| {
            let kept = |words: &[InputToken]| words.iter().map(|word| word.token).collect::<Vec<TokenId>>();
            let end = self.words.len().min(error.at + CONFIRMING_TOKENS + 1);
            let changed =
                [&kept(&self.words[position..at]), tokens, &kept(&self.words[at + 1..end])].concat();
            self.takes(&stack, changed)
        };
        let mut suspects = (position.max(error.at.saturating_sub(1))..=error.at).rev();
        let cause: Option<Cause> = suspects
            .find_map(|at| {
                self.mistokenised(self.words[at].span, &|tokens| may_repair && parses_with(at, tokens))
            })
            .or_else(|| self.missing_return(&skipped, &error))
            .or_else(|| self.open_condition(&skipped, &error))
            .or_else(|| self.repeated_start(&error));
        let dropped: Option<(char, String)> = self.dropped_character(&skipped);
        // If the grammar wanted that character, the input is right and needs no repair.
        let was_wanted = dropped.as_ref().is_some_and(|&(character, _)| {
            error.expected.contains(&self.language.token(&wide_token_name(character)))
        });
        if !may_repair || cause.is_some() || was_wanted {
            error.repair = None;
        }
        let mut diagnostic = self.recovery.nearby(&error).describe(MarkGap::AtLineEnd);
        diagnostic.notes.extend(self.undeclared_token(after, diagnostic.span));
        diagnostic.notes.extend(dropped.map(|(_, note)| note));
        if let Some((note, help)) = cause {
            diagnostic = diagnostic.note(note).help(help);
        }
        Some(with_line_end_advice(diagnostic, &self.language.scanner, self.text))
    }

    /// Whether a parse with this stack goes through `tokens` with no error.
    fn takes(&self, stack: &[u32], tokens: impl IntoIterator<Item = TokenId>) -> bool {
        let mut trial = Trial::on(stack);
        tokens
            .into_iter()
            .all(|token| self.tables.advance(&mut trial, token.index(), |_| ()) != Step::Rejected)
    }

    fn place(&self, pattern: PatternId) -> String {
        let Scanner { file, spec, .. } = &self.language.scanner;
        file.source.place(spec.patterns[pattern].span)
    }

    /// The token at `span` would fit if it were scanned as two tokens, or as a keyword.
    fn mistokenised(&self, span: Span, fits: &dyn Fn(&[TokenId]) -> bool) -> Option<Cause> {
        let found = self.matches.get(self.matches.partition_point(|it| it.span.start < span.start))?;
        let rule = found.pattern.filter(|_| found.span == span)?;
        let text = self.text.get(span.start()..span.end()).filter(|it| it.len() <= MAX_SPLIT)?;
        let taken = format!("the rule at {} takes {}", self.place(rule), quoted(text));
        let keyword = |(id, pattern): (PatternId, &Pattern)| -> Option<Cause> {
            let spelling = pattern.spelling().filter(|it| id != rule && it.eq_ignore_ascii_case(text))?;
            let help = if spelling == text {
                format!(
                    "of two equally long matches the first wins: move the rule at {} above it",
                    self.place(id)
                )
            } else {
                format!("write {}, or let the rule at {} ignore case", quoted(spelling), self.place(id))
            };
            let name = pattern.token()?;
            fits(&[self.language.token(name)]).then(|| (format!("{taken}; as {name} it would fit"), help))
        };
        let split = |at: usize| -> Option<Cause> {
            let (left, right) = text.split_at_checked(at)?;
            let is_word = |c: char| c.is_alphanumeric() || c == '_';
            let parts = [left, right].map(|it| self.language.tokens_of(it).filter(|it| !it.is_empty()));
            let [Some(first), Some(rest)] = parts else { return None };
            (!(left.ends_with(is_word) && right.starts_with(is_word)) && fits(&[first, rest].concat())).then(|| {
                let note = format!("{taken} as one token; as {} and {} it would fit", quoted(left), quoted(right));
                (note, "the longest match wins: make that pattern match less, or put a blank between the two".to_owned())
            })
        };
        let mut patterns = self.language.scanner.spec.patterns.iter_enumerated();
        patterns.find_map(keyword).or_else(|| (1..text.len()).find_map(split))
    }

    /// A token that could stand here was matched just before, by a rule that lacks its `return`.
    fn missing_return(&self, skipped: &[&Match<'_>], error: &DetectedError) -> Option<Cause> {
        let grammar = self.language.grammar();
        error.expected.iter().map(|&id| &grammar.tokens[id]).find_map(|token| {
            let rule: PatternId = forgotten_return(&self.language.scanner, token)?;
            let text = quoted(&text_at(self.text, skipped.iter().find(|it| it.pattern == Some(rule))?.span));
            let note = format!("the rule at {} has matched {text}, and returned no token", self.place(rule));
            Some((
                note,
                format!("end its action with `{}`", self.language.scanner.spec.returning(&token.name)),
            ))
        })
    }

    /// The start condition of a pattern, if that is one for comments or strings, with no tokens inside it.
    fn tokenless_condition(&self, pattern: PatternId) -> Option<ConditionId> {
        let spec = &self.language.scanner.spec;
        let condition: ConditionId =
            *spec.patterns[pattern].conditions.iter().min().filter(|&&it| it != INITIAL)?;
        let gives_token = |it: &Pattern| {
            it.effect.switches.is_empty()
                && matches!(it.effect.output, Output::Token(_) | Output::FirstCharacter)
        };
        (!spec.patterns.iter().any(|it| spec.is_active(it, condition) && gives_token(it)))
            .then_some(condition)
    }

    /// The input ends inside a comment or a string, unless the end of a line would end that.
    fn open_condition(&self, skipped: &[&Match<'_>], error: &DetectedError) -> Option<Cause> {
        let Scanner { spec, dfa, .. } = &self.language.scanner;
        let stays = |&id: &PatternId| {
            spec.patterns[id].effect.switches.is_empty() && !spec.patterns[id].effect.is_guessed
        };
        let last: PatternId =
            skipped.first()?.pattern.filter(|it| stays(it) && self.words[error.at].token == END)?;
        let condition: ConditionId = self.tokenless_condition(last)?;
        dfa.winner(condition, b"\n").is_none_or(|it| stays(&it)).then(|| {
            let note =
                format!("the scanner is still in the start condition {}", spec.conditions[condition].name);
            (note, "`gram scan --all` shows which rule took each piece of the text".to_owned())
        })
    }

    /// The start rule is complete, and the input goes on with a second instance of it.
    fn repeated_start(&self, error: &DetectedError) -> Option<Cause> {
        let grammar = self.language.grammar();
        let rest: &[InputToken] =
            &self.words[error.at..self.words.len().min(error.at + CONFIRMING_TOKENS + 1)];
        let begins_anew = self.takes(&[0], rest.iter().map(|word| word.token));
        let start = &grammar.rules[grammar.start()].name;
        // Within a line, a missing operator is likelier, if one could stand there.
        let before = self.text.get(..rest[0].span.start()).unwrap_or("");
        let is_separate = error.expected == [END] || before.trim_end_matches([' ', '\t']).ends_with('\n');
        (error.expected.contains(&END) && is_separate && begins_anew).then(|| {
            let note =
                format!("the start rule `{start}` is complete here, and the input must be just one of it");
            (note, format!("for several, make the first rule `all: {start} | all {start};`"))
        })
    }

    /// A character that a catch-all rule has discarded just before an error, with a note on it.
    fn dropped_character(&self, skipped: &[&Match<'_>]) -> Option<(char, String)> {
        let scanner = &self.language.scanner;
        skipped.iter().find_map(|found| {
            let rule = found
                .pattern
                .filter(|&id| scanner.is_catch_all(id) && self.tokenless_condition(id).is_none())?;
            let effect = &scanner.spec.patterns[rule].effect;
            let character = self.text.get(found.span.start()..)?.chars().next()?;
            (!effect.joins_next && !character.is_whitespace()).then(|| {
                let shown = quoted(&character.to_string());
                let rule: String = scanner.rule_name(rule);
                (character, format!("the scanner dropped the {shown} before it: {rule} returns no token"))
            })
        })
    }

    /// A note for an error at a token that the grammar does not have: the two files may disagree on a name.
    fn undeclared_token(&self, rest: &[Match<'_>], at: Span) -> Option<String> {
        let found: &Match<'_> =
            rest.iter().find(|found| found.token.is_some()).filter(|found| found.span == at)?;
        let name = found.token.as_deref()?;
        if name == UNKNOWN_WORD {
            return Some(
                "with no scanner, the input is the grammar's tokens, with blanks between them".to_owned(),
            );
        }
        (self.language.token(name) == self.language.lr.table.unknown_token())
            .then(|| format!("the scanner returns {name} for it, and the grammar has no such token"))
    }
}
