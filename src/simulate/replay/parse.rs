//! The steps of a parse in a log.

use std::collections::VecDeque;

use super::tokens::Returned;
use super::{Event, Scanned};
use crate::generator::emit::numbers::Numbers;
use crate::generator::load::Language;
use crate::generator::lr::StateId;
use crate::generator::model::grammar::{END, TokenId};
use crate::recovery::InputToken;
use crate::simulate::record::{Move, Parse, ParseBuilder};
use crate::simulate::scan::{Match, scan_file};
use crate::source::{Diagnostic, Diagnostics, MAX_ERRORS, Source, Span, count};

struct ParseReplay<'a> {
    language: &'a Language,
    numbers: Numbers<'a>,
    matches: &'a [Match<'a>],
    /// The tokens that the parser has not asked for yet.
    unread: VecDeque<Returned>,
    end: InputToken,
    words: Vec<InputToken>,
    /// The latest word's text, if it is not in the input.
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
            words: Vec::new(),
            foreign: None,
            has_lookahead: false,
            builder: ParseBuilder::new(),
            reduced: Vec::new(),
            diagnostics,
        };
        replay.first_parse(events);
        let (mut words, parse) = (replay.words, replay.builder.parse);
        let is_whole =
            words.last().is_some_and(|word| word.token == END) || self.complete(source, &mut words);
        if !is_whole {
            words.push(end);
        }
        let mut errors = self.errors(&self.lr, source, &words, &scanned.matches);
        for (stack, position) in &parse.errors {
            errors.resume(stack.clone(), *position);
            let plain = || Diagnostic::error(words[*position].span, "the parser finds a syntax error here");
            diagnostics.push(errors.next_error(is_whole).unwrap_or_else(plain));
        }
        drop(errors);
        (words, parse)
    }

    /// A repair needs the tokens after an error, which the parser never read. A scan that only reads the
    /// actions gives them. If it agrees with `words` so far, it replaces them, and the result is true.
    fn complete(&self, source: &Source, words: &mut Vec<InputToken>) -> bool {
        let matches: Vec<Match<'_>> = scan_file(&self.scanner, source, &mut Diagnostics::default());
        let all: Vec<InputToken> = self.words(&matches, &source.text);
        let agrees = all.starts_with(words);
        if agrees {
            *words = all;
        }
        agrees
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
                self.diagnostics.push(Diagnostic::error(
                    self.place(),
                    "the steps of the parser make no sense from here on",
                ));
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
        self.words.last().map_or(Span::default(), |word| word.span)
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
                    let error = (self.stack_before_reductions(), self.words.len().saturating_sub(1));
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
        let ready = self.unread.partition_point(|it| it.event < at);
        let used = self
            .unread
            .iter()
            .take(ready)
            .position(|it| it.number == Some(number))
            .map_or(ready, |it| it + 1);
        let found: Option<&Match<'_>> =
            self.unread.drain(..used).next_back().map(|it| &self.matches[it.found]);
        self.foreign = found.and_then(|it| it.foreign.clone());
        let span = found.map_or(self.place().after(), |it| it.span);
        self.words.push(if token == END { self.end } else { InputToken { token, span } });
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
        } else if matches!(self.builder.parse.steps.last(), Some(Move::Reduce(..))) {
            self.blame_action("gives up here, by YYABORT");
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
