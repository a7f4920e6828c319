//! What a built scanner and parser really did, from the log of their recorder: first the log's events, then
//! the scanner's matches and tokens, then the parser's steps.

use std::borrow::Cow;
use std::collections::VecDeque;

use super::record::{Move, Parse, ParseBuilder};
use super::scan::{Match, SavedBytes, scan_file, token_name, unmatched};
use crate::generator::actions::c_code::{self, mentions};
use crate::generator::actions::constants::constants;
use crate::generator::actions::helpers::Helpers;
use crate::generator::actions::project;
use crate::generator::emit::numbers::Numbers;
use crate::generator::load::{Language, Scanner};
use crate::generator::lr::StateId;
use crate::generator::model::grammar::{END, Grammar, TokenId, character_token_name, wide_token_name};
use crate::generator::model::scanner::{Effect, PatternId};
use crate::recovery::InputToken;
use crate::source::{Diagnostic, Diagnostics, MAX_ERRORS, Source, Span, count};

/// One entry of a log. `src/generator/emit/c/recorder.h` writes them.
#[derive(Clone, Copy, Debug)]
pub struct Event<'a> {
    /// The fingerprint of the scanner's or the grammar's file.
    pub file: &'a str,
    pub name: &'a str,
    pub numbers: [i64; 2],
    pub text: &'a [u8],
}

/// The entries of a log, up to the first that is cut off or malformed.
pub fn events(mut log: &[u8]) -> Vec<Event<'_>> {
    let next = || -> Option<Event<'_>> {
        let (line, rest): (&[u8], &[u8]) = log.split_at(memchr::memchr(b'\n', log)?);
        let mut fields = str::from_utf8(line).ok()?.split(' ');
        let (file, name) = (fields.next()?, fields.next()?);
        let numbers: [i64; 2] = [fields.next()?.parse().ok()?, fields.next()?.parse().ok()?];
        let text: &[u8];
        (text, log) = rest[1..].split_at_checked(fields.next()?.parse().ok()?)?;
        Some(Event { file, name, numbers, text })
    };
    std::iter::from_fn(next).collect()
}

/// The error with which a Rust action has ended the run, if one has.
pub fn failure(events: &[Event<'_>]) -> Option<Diagnostic> {
    let event = events.iter().find(|event| event.name == "fail")?;
    let error =
        Diagnostic::error(Span::new(event.index(0), event.index(1)), String::from_utf8_lossy(event.text));
    Some(error.label("an action fails here"))
}

impl Event<'_> {
    /// One of its numbers as an index. A negative one becomes `usize::MAX`, which is out of every range.
    fn index(&self, which: usize) -> usize {
        usize::try_from(self.numbers[which]).unwrap_or(usize::MAX)
    }
}

/// The names of token numbers, from the grammar and from the scanner's constants, the likeliest first.
pub struct Names(Vec<(String, i64)>);

impl Names {
    pub fn new(scanner: &Scanner, grammar: Option<&Grammar>) -> Names {
        let Source { name, text, .. } = &scanner.file.source;
        let code = scanner.outer_code();
        let includes = project::includes(&code, project::folder_of(name), "");
        let mut own: Vec<(String, i64)> =
            project::written(&includes).chain([&*code]).flat_map(constants).collect();
        let helpers = Helpers::of(text, scanner.flex.code());
        let expanded =
            |effect: &Effect| helpers.expand_macros(c_code::tokenize(effect.text(&scanner.file.source)));
        let actions = Vec::from_iter(scanner.spec.effects().flat_map(expanded));
        own.sort_by_cached_key(|(name, _)| {
            (!actions.iter().any(|token| token.text == *name), !text.contains(name.as_str()))
        });
        let declared = grammar.iter().flat_map(|grammar| &grammar.tokens);
        Names(declared.map(|token| (token.name.clone(), token.number.into())).chain(own).collect())
    }

    /// The name for the number that `action` has returned for a match of `text`.
    fn of(&self, value: i64, action: &str, text: &[u8]) -> String {
        let mut names = self.0.iter().filter(|(_, number)| *number == value).map(|(name, _)| name);
        if let Some(name) = names.clone().find(|name| mentions(action, name)) {
            return name.clone();
        }
        match (u8::try_from(value), names.next()) {
            (Ok(byte), _) if text == [byte] => character_token_name(byte),
            (_, Some(name)) => name.clone(),
            (Ok(byte), None) if byte >= b' ' || byte.is_ascii_whitespace() => character_token_name(byte),
            _ => value.to_string(),
        }
    }
}

/// A return from `yylex`.
#[derive(Clone, Copy)]
struct Returned {
    /// The index of its event in the log, and that of its match.
    event: usize,
    found: usize,
    /// The token's number, if that is known.
    number: Option<i64>,
}

/// The scanner's part of a log.
#[derive(Default)]
pub struct Scanned<'s> {
    pub matches: Vec<Match<'s>>,
    returns: Vec<Returned>,
}

struct ScanReplay<'s, 'a> {
    scanner: &'s Scanner,
    names: &'a Names,
    input: SavedBytes<'a>,
    scanned: Scanned<'s>,
    /// The text of the latest match, until it becomes a token or the input ends.
    pending_text: Option<&'a [u8]>,
    /// Where in the input that match begins and ends.
    start: usize,
    end: usize,
}

impl<'s> Scanned<'s> {
    /// Rebuilds the matches from the events of this scanner, and reports the characters that no rule matched.
    pub fn replay(
        scanner: &'s Scanner,
        names: &Names,
        source: &Source,
        events: &[Event<'_>],
        diagnostics: &mut Diagnostics,
    ) -> Scanned<'s> {
        let file = scanner.file.source.fingerprint();
        let (input, scanned) = (SavedBytes::of(source), Scanned::default());
        let length: usize = input.bytes.len();
        let mut replay = ScanReplay { scanner, names, input, scanned, pending_text: None, start: 0, end: 0 };
        for (at, event) in events.iter().enumerate().filter(|(_, event)| event.file == file) {
            match event.name {
                "match" => replay.add_match(event, &source.text, diagnostics),
                "end" => (replay.pending_text, replay.start, replay.end) = (None, length, length),
                "return" if event.numbers[0] > 0 => {
                    replay.add_token(at, Some(event.numbers[0]), event.index(1));
                }
                "token" => replay.add_named_token(event),
                "leave" if replay.pending_text.is_some() => replay.add_token(at, None, event.index(1)),
                _ => {}
            }
        }
        replay.scanned
    }
}

impl<'s, 'a> ScanReplay<'s, 'a> {
    fn add_match(&mut self, event: &Event<'a>, text: &str, diagnostics: &mut Diagnostics) {
        let stands_at =
            |at: &usize| self.input.bytes.get(*at..).is_some_and(|rest| rest.starts_with(event.text));
        // Text from `unput` or from another buffer is not in the input, so it is shown where the input has got to.
        let start: Option<usize> = [event.index(1), self.end].into_iter().find(stands_at);
        (self.start, self.end) = start.map_or((self.end, self.end), |at| (at, at + event.text.len()));
        let pattern = self.scanner.spec.patterns.indices().nth(event.index(0).wrapping_sub(1));
        let span = self.input.span(self.start, self.end);
        if pattern.is_none() && start.is_some() && text.is_char_boundary(span.start()) {
            diagnostics.push(unmatched(self.scanner, text, span));
        }
        let foreign = start.is_none().then(|| String::from_utf8_lossy(event.text).into_owned());
        self.scanned.matches.push(Match { pattern, token: None, span, foreign });
        self.pending_text = Some(event.text);
    }

    /// A Rust scanner gives the name, or a `'` and the character, and the length and end that the match now has.
    fn add_named_token(&mut self, event: &Event<'_>) {
        let written = String::from_utf8_lossy(event.text);
        let character: Option<String> =
            written.strip_prefix('\'').and_then(|rest| rest.chars().next()).map(wide_token_name);
        let matches = &mut self.scanned.matches;
        // One match may give several tokens, and the end of the input has no match.
        let mut pattern: Option<PatternId> = None;
        if self.pending_text.is_some() {
            pattern = matches.last().and_then(|last| last.pattern);
            matches.pop_if(|last| last.token.is_none());
        }
        let name: Option<String> =
            if written.is_empty() { pattern.map(|id| self.scanner.rule_name(id)) } else { None };
        let end: usize = event.index(1).clamp(self.start, self.end);
        // After `yy.more()` the token begins before this match.
        let span = self.input.span(self.start.min(end.saturating_sub(event.index(0))), end);
        let token = character.or(name).unwrap_or(written.into_owned());
        matches.push(Match { pattern, token: Some(token.into()), span, foreign: None });
    }

    /// `length` is `yyleng`, which `yyless` may have cut.
    fn add_token(&mut self, event: usize, value: Option<i64>, length: usize) {
        let matches = &mut self.scanned.matches;
        if self.pending_text.is_none() {
            let span = self.input.span(self.end, self.end);
            matches.push(Match { pattern: None, token: None, span, foreign: None });
        }
        let text: &[u8] = self.pending_text.take().map_or(&[], |text| &text[..length.min(text.len())]);
        let position = matches.len() - 1;
        let found = &mut matches[position];
        self.end = self.end.min(self.start + text.len());
        if !found.span.is_empty() {
            found.span = self.input.span(self.start, self.end);
        }
        let scanner = self.scanner;
        let effect = found.pattern.map(|id| &scanner.spec.patterns[id].effect);
        let action = effect.map_or("", |effect| effect.text(&scanner.file.source));
        found.token = match value {
            Some(value) => Some(self.names.of(value, action, text).into()),
            // The value of a `yylex` with another result type is not recorded, so the action's text decides.
            None => effect
                .filter(|effect| !effect.is_guessed)
                .and_then(|effect| token_name(effect, *text.first()?))
                .or_else(|| found.pattern.map(|id| Cow::from(scanner.rule_name(id)))),
        };
        self.scanned.returns.push(Returned { event, found: position, number: value });
    }
}

struct ParseReplay<'a> {
    language: &'a Language,
    numbers: Numbers<'a>,
    matches: &'a [Match<'a>],
    /// The tokens that the parser has not asked for yet.
    unread: VecDeque<Returned>,
    end: InputToken,
    tokens: Vec<InputToken>,
    /// The latest token's text, if it is not in the input.
    foreign: Option<String>,
    has_lookahead: bool,
    builder: ParseBuilder,
    /// For each reduction since the last other move, the states that it took off the stack.
    reduced: Vec<Vec<u32>>,
    diagnostics: &'a mut Diagnostics,
}

impl Language {
    /// The tokens that a built parser read, and what it did with them. Errors are reported as by `parse`.
    pub fn replay(
        &self,
        source: &Source,
        events: &[Event<'_>],
        scanned: &Scanned<'_>,
        diagnostics: &mut Diagnostics,
    ) -> (Vec<InputToken>, Parse) {
        let end = InputToken::end_of(&source.text);
        let mut replay = ParseReplay {
            language: self,
            numbers: Numbers::new(&self.rules, &self.lr),
            matches: &scanned.matches,
            unread: scanned.returns.iter().copied().collect(),
            end,
            tokens: Vec::new(),
            foreign: None,
            has_lookahead: false,
            builder: ParseBuilder::new(),
            reduced: Vec::new(),
            diagnostics,
        };
        replay.first_parse(events);
        let (mut tokens, parse) = (replay.tokens, replay.builder.parse);
        let mut is_whole = tokens.last().is_some_and(|last| last.token == END);
        if !is_whole {
            // A repair needs the tokens after an error, which the parser never read. A scan that only reads the
            // actions gives them, if it agrees with the log so far.
            let matches: Vec<Match<'_>> = scan_file(&self.scanner, source, &mut Diagnostics::default());
            let all: Vec<InputToken> = self.input_tokens(&matches, &source.text);
            is_whole = all.starts_with(&tokens);
            tokens = if is_whole { all } else { [tokens, vec![end]].concat() };
        }
        let mut errors = self.errors(&self.lr, source, &tokens, &scanned.matches);
        for (stack, position) in &parse.errors {
            errors.recovery.resume(stack.clone(), *position);
            let plain = || Diagnostic::error(tokens[*position].span, "the parser finds a syntax error here");
            diagnostics.push(errors.next_error(is_whole).unwrap_or_else(plain));
        }
        drop(errors);
        (tokens, parse)
    }
}

impl ParseReplay<'_> {
    /// Replays the first call of the parser. The steps of a nested call, from an action, are skipped.
    fn first_parse(&mut self, events: &[Event<'_>]) {
        let file = self.language.rules.file.source.fingerprint();
        let own = || events.iter().enumerate().filter(|(_, event)| event.file == file);
        let mut depth: isize = 0;
        for (at, event) in own() {
            depth += isize::from(event.name == "begin");
            if depth == 1 && self.step(at, event).is_none() {
                let message = "the steps of the parser make no sense from here on";
                self.diagnostics.push(Diagnostic::error(self.place(), message));
                return;
            }
            depth -= isize::from(event.name == "finish");
            if depth == 0 {
                break;
            }
        }
        let parses = own().filter(|(_, event)| event.name == "begin").count();
        if parses > 1 {
            let message =
                format!("the program makes {}, and only the first is shown", count(parses, "parse"));
            self.diagnostics.push(Diagnostic::warning(self.place(), message));
        }
    }

    fn place(&self) -> Span {
        self.tokens.last().map_or(Span::default(), |last| last.span)
    }

    /// `None` for an event that this grammar's parser cannot have had.
    fn step(&mut self, at: usize, event: &Event<'_>) -> Option<()> {
        let token = |which: usize| self.numbers.symbols.get(event.index(which))?.token();
        let state: Option<StateId> = self.numbers.states.get(event.index(0)).copied();
        if matches!(event.name, "shift" | "reject" | "pop" | "recover") {
            self.reduced.clear();
        }
        match event.name {
            "read" => self.read(at, token(0)?),
            "shift" if state? == self.numbers.final_state() => {}
            "shift" => {
                self.has_lookahead = false;
                let node = self.builder.shift(state?, token(1)?, self.place());
                self.builder.parse.foreign.extend(self.foreign.take().map(|text| (node, text)));
            }
            "reduce" => {
                let production = *self.numbers.productions.get(event.index(0))?;
                let length: usize = self.numbers.grammar.productions[production].symbols.len();
                self.reduced
                    .push(self.builder.stack[self.builder.stack.len().checked_sub(length)?..].to_vec());
                self.builder.reduce(self.numbers.grammar, &self.numbers.lr.table, production)?;
            }
            "error" => {
                if event.numbers[0] == 0 && self.builder.parse.errors.len() <= MAX_ERRORS {
                    let error = (self.stack_before_reductions(), self.tokens.len().saturating_sub(1));
                    self.builder.parse.errors.push(error);
                }
                self.builder.note(Move::Error);
            }
            "reject" => {
                self.blame_action("finds an error here, by YYERROR");
                self.builder.note(Move::Error);
                self.builder.pop()?;
            }
            "pop" => self.builder.pop()?,
            "discard" => {
                self.has_lookahead = false;
                self.builder.note(Move::Discard);
            }
            "recover" => self.builder.shift_error(state?, self.numbers.grammar.error_token?),
            "finish" if event.numbers[0] == 0 => self.builder.note(Move::Accept),
            "finish" => self.fail(event.numbers[0]),
            _ => {}
        }
        Some(())
    }

    /// The parser reduces by default on a wrong token, which hides some of the tokens that it could have taken.
    fn stack_before_reductions(&self) -> Vec<u32> {
        let mut stack: Vec<u32> = self.builder.stack.clone();
        for states in self.reduced.iter().rev() {
            stack.pop();
            stack.extend(states);
        }
        stack
    }

    /// Finds the match for a token that the parser has read. The user's own `yylex` may stand between the
    /// scanner and the parser, and drop, delay or invent tokens.
    fn read(&mut self, at: usize, token: TokenId) {
        if std::mem::replace(&mut self.has_lookahead, true) {
            self.builder.note(Move::Discard);
        }
        let number: i64 = self.numbers.grammar.tokens[token].number.into();
        let ready: usize = self.unread.partition_point(|returned| returned.event < at);
        let same: Option<usize> =
            self.unread.range(..ready).position(|returned| returned.number == Some(number));
        let latest: Option<Returned> = self.unread.drain(..same.map_or(ready, |index| index + 1)).next_back();
        let found: Option<&Match<'_>> = latest.map(|returned| &self.matches[returned.found]);
        self.foreign = found.and_then(|found| found.foreign.clone());
        let span = found.map_or(self.place().after(), |found| found.span);
        self.tokens.push(if token == END { self.end } else { InputToken { token, span } });
        if Some(token) == self.numbers.grammar.error_token {
            self.diagnostics.push(Diagnostic::error(span, "the scanner reports an error here"));
            self.builder.note(Move::Error);
        }
    }

    /// Explains a result of `yyparse` other than 0, unless a syntax error is the cause.
    fn fail(&mut self, result: i64) {
        if result == 2 {
            let error = Diagnostic::error(self.place(), "the parser's memory is exhausted here");
            self.diagnostics
                .push(error.help("recurse on the left in long lists, or define a larger YYMAXDEPTH"));
        } else if let Some(&Move::Reduce(id, ..)) = self.builder.parse.steps.last() {
            let (grammar, text) = (self.numbers.grammar, &self.numbers.source.text);
            let action: &str = grammar.productions[id].action.map_or("", |span| span.of(text));
            let tokens = c_code::tokenize(action);
            let mut governed = tokens.iter().zip(c_code::under_condition(&tokens));
            let always_returns = governed.any(|(token, is_governed)| token.text == "return" && !is_governed);
            if !mentions(action, "return") || mentions(action, "YYABORT") {
                self.blame_action("gives up here, by YYABORT");
            } else if always_returns
                && grammar.productions[id].rule == grammar.start()
                && self.builder.parse.forest.len() == 1
            {
                // What the number means is up to the caller. Some return -1 or 1 for success.
                self.builder.note(Move::Accept);
            } else {
                self.blame_action("ends the parse here, and returns a result other than 0");
            }
        }
    }

    /// An error for what the latest action has done.
    fn blame_action(&mut self, what: &str) {
        if let Some(&Move::Reduce(id, ..)) = self.builder.parse.steps.last() {
            let note = format!("it is that of {}", self.language.rules.describe(id));
            self.diagnostics.push(Diagnostic::error(self.place(), format!("an action {what}")).note(note));
        }
    }
}
