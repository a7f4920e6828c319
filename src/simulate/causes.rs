//! Reports the syntax errors in a user's input. Where the cause lies in the scanner or the grammar, it says so.
//! It also tells where a parser that is built from C would do something else with the input.

use super::record::{Move, Parse};
use super::scan::{Match, scan_file, text_at, with_line_end_advice};
use crate::generator::check::built::{Negative, StackLimit};
use crate::generator::check::mismatches::forgotten_return;
use crate::generator::load::{Language, Scanner};
use crate::generator::lr::LrTables;
use crate::generator::model::grammar::{END, ProductionId, Symbol, TokenId, wide_token_name};
use crate::generator::model::implied_scanner::UNKNOWN_TOKEN;
use crate::generator::model::scanner::{ConditionId, INITIAL, Output, Pattern, PatternId};
use crate::generator::runtime::{Step, Tables, Trial};
use crate::recovery::{DetectedError, InputToken, MarkGap, PlainGrammar, Recovery};
use crate::source::{Diagnostic, Diagnostics, Source, Span, quoted};

/// Another way to scan a token is suggested only if the parse then gets this many tokens past the error.
const CONFIRMING_TOKENS: usize = 3;
/// A token of more bytes than this is not tried as two tokens.
const MAX_SPLIT: usize = 200;

pub(super) struct ErrorReporter<'a> {
    language: &'a Language,
    tables: Tables<'a>,
    text: &'a str,
    tokens: &'a [InputToken],
    matches: &'a [Match<'a>],
    pub recovery: Recovery<'a>,
}

/// A fault in the scanner or the grammar. It replaces the repair, because the input may well be right.
struct Cause {
    note: String,
    help: String,
}

impl Language {
    pub(super) fn errors<'a>(
        &'a self,
        lr: &'a LrTables,
        source: &'a Source,
        tokens: &'a [InputToken],
        matches: &'a [Match<'a>],
    ) -> ErrorReporter<'a> {
        let recovery = Recovery::new(PlainGrammar::of_model(&self.rules, lr), source, tokens);
        let (tables, text) = (lr.table.tables(), &source.text);
        ErrorReporter { language: self, tables, text, tokens, matches, recovery }
    }

    /// A warning for the first text for which a built scanner returns a negative token.
    pub(super) fn negative_token(&self, source: &Source, tokens: &[InputToken]) -> Option<Diagnostic> {
        let scanner = &self.scanner;
        let may_matter = |id: &PatternId| {
            scanner.spec.patterns[*id].effect.output == Output::Stop || !source.text.is_ascii()
        };
        let rules = scanner.spec.patterns.indices().filter(may_matter);
        let risky: Vec<(PatternId, Negative)> =
            rules.filter_map(|id| Some((id, Negative::of(scanner, id)?))).collect();
        if risky.is_empty() {
            return None;
        }
        scan_file(scanner, source, &mut Diagnostics::default()).iter().find_map(|found| {
            let &(rule, kind) = risky.iter().find(|&&(rule, _)| found.pattern == Some(rule))?;
            if kind == Negative::Character && source.text.as_bytes().get(found.span.start())?.is_ascii() {
                return None;
            }
            let before =
                tokens.iter().take_while(|token| token.token != END && token.span.start < found.span.start);
            let outcome: &str =
                match self.productions_of(&before.map(|token| token.token).collect::<Vec<TokenId>>()) {
                    Some(_) => "it accepts the text before this, and never reads the rest",
                    None => "it reports a syntax error, and never reads the rest",
                };
            let place: String = scanner.file.source.place(scanner.spec.patterns[rule].span);
            let warning = Diagnostic::warning(
                found.span,
                "a built parser gets a negative token here, which ends its input",
            );
            Some(warning.note(outcome).help(format!("the rule at {place} returns it; {}", kind.advice())))
        })
    }

    /// A warning for the token at which the stack of a built parser is full.
    pub(super) fn stack_overflow(&self, parse: &Parse) -> Option<Diagnostic> {
        let (grammar, StackLimit { depth: limit, name }) = (self.grammar(), StackLimit::of(&self.rules)?);
        let (mut depth, mut place): (usize, Span) = (1, Span::default());
        let full: usize = parse.steps.iter().position(|&step| {
            match step {
                Move::Shift(_, node) => (depth, place) = (depth + 1, parse.nodes[node].span),
                Move::ShiftError(..) => depth += 1,
                Move::Reduce(id, ..) => depth = depth + 1 - grammar.productions[id].symbols.len(),
                Move::Pop => depth -= 1,
                Move::Accept | Move::Error | Move::Discard => {}
            }
            depth >= limit
        })?;
        let warning = Diagnostic::warning(place, "a built parser fails here, with \"memory exhausted\"")
            .note(format!("its stack holds {limit} symbols, as {name} says"));

        // A right-recursive list is reduced all at once, in the longest run of reductions.
        let is_reduction = |step: &Move| matches!(step, Move::Reduce(..));
        let runs = parse.steps[full..].chunk_by(|a, b| is_reduction(a) && is_reduction(b));
        let longest: &[Move] = runs.max_by_key(|run| run.len())?;
        let is_step =
            |id: &ProductionId| matches!(grammar.productions[*id].symbols[..], [_, .., Symbol::Rule(_)]);
        let later = longest[longest.len() / 2..].iter();
        let mut reduced =
            later.filter_map(|step| if let Move::Reduce(id, ..) = step { Some(*id) } else { None });
        Some(match reduced.find(is_step).filter(|_| longest.len() > limit / 20) {
            Some(id) => {
                let list: &str = &grammar.rules[grammar.productions[id].rule].name;
                warning
                    .note(format!(
                        "every item stays on it until the list ends, by {}",
                        self.rules.describe(id)
                    ))
                    .help(format!("make `{list}` recurse on the left, or define a larger {name}"))
            }
            None => warning.help(format!("define a larger {name} at the top of the grammar")),
        })
    }
}

impl ErrorReporter<'_> {
    /// The next error of `recovery`. Without `may_repair`, the tokens after the error are not known, so no
    /// repair is offered.
    pub(super) fn next_error(&mut self, may_repair: bool) -> Option<Diagnostic> {
        let (stack, position): (Vec<u32>, usize) = self.recovery.progress();
        let mut error = self.recovery.next_error()?;
        let start: u32 = self.tokens[error.at].span.start;
        let (before, after) =
            self.matches.split_at(self.matches.partition_point(|found| found.span.start < start));
        let skipped: Vec<&Match<'_>> =
            before.iter().rev().take_while(|found| found.token.is_none()).collect();

        // Look for a cause. The offending token, or the one before it, may have been scanned wrongly.
        let parses_with = |at: usize, replacement: &[TokenId]| {
            let end: usize = self.tokens.len().min(error.at + CONFIRMING_TOKENS + 1);
            let mut changed: Vec<TokenId> =
                self.tokens[position..end].iter().map(|found| found.token).collect();
            changed.splice(at - position..=at - position, replacement.iter().copied());
            may_repair && self.takes(&stack, changed)
        };
        let mut suspects = (position.max(error.at.saturating_sub(1))..=error.at).rev();
        let cause: Option<Cause> = suspects
            .find_map(|at| self.mistokenised(self.tokens[at].span, &|tokens| parses_with(at, tokens)))
            .or_else(|| self.unwanted_token(after, &error))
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
        if cause.is_none() {
            diagnostic.notes.extend(self.undeclared_token(after, diagnostic.span));
        }
        diagnostic.notes.extend(dropped.map(|(_, note)| note));
        if let Some(Cause { note, help }) = cause {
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
        let found = self.matches.get(self.matches.partition_point(|found| found.span.start < span.start))?;
        if found.span != span || span.len() > MAX_SPLIT {
            return None;
        }
        let (rule, text): (PatternId, &str) = (found.pattern?, self.text.get(span.start()..span.end())?);
        let taken = format!("the rule at {} takes {}", self.place(rule), quoted(text));
        for (id, pattern) in self.language.scanner.spec.patterns.iter_enumerated() {
            let (Some(spelling), Some(name)) = (pattern.spelling(), pattern.token()) else { continue };
            if id != rule && spelling.eq_ignore_ascii_case(text) && fits(&[self.language.token(name)]) {
                let place: String = self.place(id);
                let help = if spelling == text {
                    format!("of two equally long matches the first wins: move the rule at {place} above it")
                } else {
                    format!("write {}, or let the rule at {place} ignore case", quoted(spelling))
                };
                return Some(Cause { note: format!("{taken}; as {name} it would fit"), help });
            }
        }
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        for (left, right) in (1..text.len()).filter_map(|at| text.split_at_checked(at)) {
            if !(left.ends_with(is_word) && right.starts_with(is_word))
                && let [Some(first), Some(rest)] = [left, right].map(|part| self.language.tokens_of(part))
                && !(first.is_empty() || rest.is_empty())
                && fits(&[first, rest].concat())
            {
                let (left, right) = (quoted(left), quoted(right));
                let note = format!("{taken} as one token; as {left} and {right} it would fit");
                let help =
                    "the longest match wins: make that pattern match less, or put a blank between the two";
                return Some(Cause { note, help: help.to_owned() });
            }
        }
        None
    }

    /// The scanner returns a token that no production has, for a blank, a newline or the end of the input.
    fn unwanted_token(&self, rest: &[Match<'_>], error: &DetectedError) -> Option<Cause> {
        let (InputToken { token, span }, Scanner { spec, file, .. }) =
            (self.tokens[error.at], &self.language.scanner);
        let mut productions = self.language.grammar().productions.iter();
        if productions.any(|production| production.symbols.contains(&Symbol::Token(token))) {
            return None;
        }
        let found: &Match<'_> =
            rest.iter().find(|found| found.token.is_some()).filter(|found| found.span == span)?;
        let name: &str = found.token.as_deref()?;
        let (rule, help): (String, String) = match (found.pattern, &*text_at(self.text, span)) {
            (Some(rule), text @ (" " | "\t" | "\n")) => {
                let pattern: String =
                    if text == " " { "[ ]".to_owned() } else { text.escape_default().to_string() };
                (
                    format!("the rule at {}", self.place(rule)),
                    format!("to skip it, put the rule `{pattern} ;` above that one"),
                )
            }
            (None, "") => {
                let rule =
                    spec.at_end.iter().find(|rule| rule.effect.output == Output::Token(name.to_owned()))?;
                let help = format!("delete that rule, or end the start rule with {name} and stop there");
                (format!("the `<<EOF>>` rule at {}", file.source.place(rule.span)), help)
            }
            _ => return None,
        };
        Some(Cause { note: format!("{rule} returns {name}, which the grammar never takes"), help })
    }

    /// A token that could stand here was matched just before, by a rule that lacks its `return`.
    fn missing_return(&self, skipped: &[&Match<'_>], error: &DetectedError) -> Option<Cause> {
        let (grammar, scanner) = (self.language.grammar(), &self.language.scanner);
        error.expected.iter().map(|&id| &grammar.tokens[id]).find_map(|token| {
            let rule: PatternId = forgotten_return(scanner, token)?;
            let found: &Match<'_> = skipped.iter().find(|found| found.pattern == Some(rule))?;
            let text: String = quoted(&text_at(self.text, found.span));
            let note = format!("the rule at {} has matched {text}, and returned no token", self.place(rule));
            Some(Cause {
                note,
                help: format!("end its action with `{}`", scanner.spec.returning(&token.name)),
            })
        })
    }

    /// The start condition of a pattern, if that is one for comments or strings, with no tokens inside it.
    fn tokenless_condition(&self, pattern: PatternId) -> Option<ConditionId> {
        let spec = &self.language.scanner.spec;
        let condition: ConditionId = *spec.patterns[pattern].conditions.iter().min()?;
        let gives_token = |pattern: &Pattern| {
            spec.is_active(pattern, condition)
                && pattern.effect.switches.is_empty()
                && matches!(pattern.effect.output, Output::Token(_) | Output::FirstCharacter)
        };
        if condition == INITIAL || spec.patterns.iter().any(gives_token) { None } else { Some(condition) }
    }

    /// The input ends inside a comment or a string, unless the end of a line would end that.
    fn open_condition(&self, skipped: &[&Match<'_>], error: &DetectedError) -> Option<Cause> {
        let Scanner { spec, dfa, .. } = &self.language.scanner;
        let stays = |id: PatternId| {
            spec.patterns[id].effect.switches.is_empty() && !spec.patterns[id].effect.is_guessed
        };
        let last: PatternId = skipped.first()?.pattern?;
        let condition: ConditionId = self.tokenless_condition(last)?;
        if self.tokens[error.at].token != END
            || !stays(last)
            || !dfa.winner(condition, b"\n").is_none_or(stays)
        {
            return None;
        }
        let note = format!("the scanner is still in the start condition {}", spec.conditions[condition].name);
        Some(Cause {
            note,
            help: "`gram scan --all` shows which rule took each piece of the text".to_owned(),
        })
    }

    /// The start rule is complete, and the input goes on with a second instance of it.
    fn repeated_start(&self, error: &DetectedError) -> Option<Cause> {
        let grammar = self.language.grammar();
        let rest: &[InputToken] =
            &self.tokens[error.at..self.tokens.len().min(error.at + CONFIRMING_TOKENS + 1)];
        let begins_anew = self.takes(&[0], rest.iter().map(|found| found.token));
        let start = &grammar.rules[grammar.start()].name;
        // Within a line, a missing operator is likelier, if one could stand there.
        let before = self.text.get(..rest[0].span.start()).unwrap_or("");
        let is_separate = error.expected == [END] || before.trim_end_matches([' ', '\t']).ends_with('\n');
        if !(error.expected.contains(&END) && is_separate && begins_anew) {
            return None;
        }
        let note = format!("the start rule `{start}` is complete here, and the input must be just one of it");
        Some(Cause { note, help: format!("for several, make the first rule `all: {start} | all {start};`") })
    }

    /// A character that a catch-all rule has discarded just before an error, with a note on it.
    fn dropped_character(&self, skipped: &[&Match<'_>]) -> Option<(char, String)> {
        let scanner = &self.language.scanner;
        for found in skipped {
            if let Some(rule) = found.pattern
                && scanner.is_catch_all(rule)
                && self.tokenless_condition(rule).is_none()
                && !scanner.spec.patterns[rule].effect.joins_next
                && let Some(character) =
                    self.text.get(found.span.start()..).and_then(|rest| rest.chars().next())
                && !character.is_whitespace()
            {
                let (shown, rule) = (quoted(&character.to_string()), scanner.rule_name(rule));
                return Some((
                    character,
                    format!("the scanner dropped the {shown} before it: {rule} returns no token"),
                ));
            }
        }
        None
    }

    /// A note for an error at a token that the grammar does not have: the two files may disagree on a name.
    fn undeclared_token(&self, rest: &[Match<'_>], at: Span) -> Option<String> {
        let found: &Match<'_> =
            rest.iter().find(|found| found.token.is_some()).filter(|found| found.span == at)?;
        let name = found.token.as_deref()?;
        if name == UNKNOWN_TOKEN {
            let note = "with no scanner, the input is the grammar's tokens, with blanks between them";
            return Some(note.to_owned());
        }
        (self.language.token(name) == self.language.lr.table.unknown_token())
            .then(|| format!("the scanner returns {name} for it, and the grammar has no such token"))
    }
}
