//! The steps of a parse in a log.

use std::collections::VecDeque;

use super::{Event, Scanned};
use crate::engine::record::{Move, Node, NodeId, Parse};
use crate::engine::recovery::Word;
use crate::engine::scan::{Match, scan_file};
use crate::generator::emit::numbers::Numbers;
use crate::generator::load::Language;
use crate::generator::lr::StateId;
use crate::generator::model::grammar::{END, Production, ProductionId, Symbol, TokenId};
use crate::source::{Diagnostic, Diagnostics, MAX_ERRORS, Source, Span, count};

struct Replay<'a> {
    language: &'a Language,
    numbers: Numbers<'a>,
    matches: &'a [Match<'a>],
    /// The tokens that the parser has not asked for yet, as in `Scanned`.
    unread: VecDeque<(usize, usize, Option<i64>)>,
    end: Word,
    words: Vec<Word>,
    /// The latest word's text, if it is not in the input.
    foreign: Option<String>,
    has_lookahead: bool,
    stack: Vec<u32>,
    parse: Parse,
    found: Vec<Diagnostic>,
}

impl Language {
    /// The tokens that a built parser read, and what it did with them. Errors are reported as by `parse`.
    pub fn replay(
        &self,
        source: &Source,
        events: &[Event<'_>],
        scanned: &Scanned<'_>,
        diagnostics: &mut Diagnostics,
    ) -> (Vec<Word>, Parse) {
        let (words, foreign, has_lookahead, parse, found) = Default::default();
        let (numbers, end) = (Numbers::new(&self.rules, &self.machine), Word::end_of(&source.text));
        let (matches, unread) = (scanned.matches.as_slice(), scanned.returns.iter().copied().collect());
        let stack = vec![0];
        let mut replay = Replay {
            language: self,
            numbers,
            matches,
            unread,
            end,
            words,
            foreign,
            has_lookahead,
            stack,
            parse,
            found,
        };
        replay.first_parse(events);
        let Replay { mut words, parse, found, .. } = replay;
        diagnostics.extend(found);
        let is_whole =
            words.last().is_some_and(|word| word.token == END) || self.complete(source, &mut words);
        if !is_whole {
            words.push(end);
        }
        let mut errors = self.errors(&self.machine, source, &words, &scanned.matches);
        for (stack, position) in &parse.errors {
            errors.resume(stack.clone(), *position);
            let plain = || Diagnostic::error(words[*position].span, "the parser finds a syntax error here");
            diagnostics.push(errors.next_error(is_whole).unwrap_or_else(plain));
        }
        drop(errors);
        (words, parse)
    }

    /// A repair needs the tokens after an error, which the parser never read. Reading the actions
    /// gives them, and is trusted if it agrees so far.
    fn complete(&self, source: &Source, words: &mut Vec<Word>) -> bool {
        let matches: Vec<Match<'_>> = scan_file(&self.scanner, source, &mut Diagnostics::default());
        let all: Vec<Word> = self.words(&matches, &source.text);
        let agrees = all.starts_with(words);
        if agrees {
            *words = all;
        }
        agrees
    }
}

impl Replay<'_> {
    /// An action may start another parse, whose steps are passed over.
    fn first_parse(&mut self, events: &[Event<'_>]) {
        let file = self.language.rules.file.source.fingerprint();
        let own = || events.iter().enumerate().filter(|(_, event)| event.file == file);
        let mut depth: isize = 0;
        for (at, event) in own() {
            depth += isize::from(event.name == "begin");
            if depth == 1 && self.step(at, event).is_none() {
                self.found.push(Diagnostic::error(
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
            self.found.push(Diagnostic::warning(self.place(), message));
        }
    }

    fn place(&self) -> Span {
        self.words.last().map_or(Span::default(), |word| word.span)
    }

    /// `None` for an event that this grammar's parser cannot have had.
    fn step(&mut self, at: usize, event: &Event<'_>) -> Option<()> {
        let token = |which: usize| self.numbers.symbols.get(event.index(which))?.token();
        let state: Option<StateId> = self.numbers.states.get(event.index(0)).copied();
        let step: Move = match event.name {
            "read" => {
                self.read(at, token(0)?);
                return Some(());
            }
            "shift" if state? == self.numbers.final_state() => return Some(()),
            "shift" => {
                self.has_lookahead = false;
                let node = self.push(state?, Symbol::Token(token(1)?), self.place(), Vec::new());
                self.parse.foreign.extend(self.foreign.take().map(|text| (node, text)));
                Move::Shift(state?, node)
            }
            "reduce" => self.reduce(*self.numbers.productions.get(event.index(0))?)?,
            "error" => {
                if event.numbers[0] == 0 && self.parse.errors.len() <= MAX_ERRORS {
                    self.parse.errors.push((self.stack.clone(), self.words.len().saturating_sub(1)));
                }
                Move::Error
            }
            "reject" => {
                self.blame_action("finds an error here, by YYERROR");
                self.parse.steps.push(Move::Error);
                self.pop()?
            }
            "pop" => self.pop()?,
            "discard" => {
                self.has_lookahead = false;
                Move::Discard
            }
            "recover" => {
                let error = Symbol::Token(self.numbers.grammar.error_token?);
                Move::ShiftError(state?, self.push(state?, error, Span::default(), Vec::new()))
            }
            "finish" if event.numbers[0] == 0 => Move::Accept,
            "finish" => {
                self.fail(event.numbers[0]);
                return Some(());
            }
            _ => return Some(()),
        };
        self.parse.steps.push(step);
        Some(())
    }

    /// A `yylex` of the user's may stand between the two, and drop, delay or invent tokens.
    fn read(&mut self, at: usize, token: TokenId) {
        if std::mem::replace(&mut self.has_lookahead, true) {
            self.parse.steps.push(Move::Discard);
        }
        let number: i64 = self.numbers.grammar.tokens[token].number.into();
        let ready = self.unread.partition_point(|it| it.0 < at);
        let used =
            self.unread.iter().take(ready).position(|it| it.2 == Some(number)).map_or(ready, |it| it + 1);
        let found: Option<&Match<'_>> = self.unread.drain(..used).next_back().map(|it| &self.matches[it.1]);
        self.foreign = found.and_then(|it| it.foreign.clone());
        let span = found.map_or(self.place().after(), |it| it.span);
        self.words.push(if token == END { self.end } else { Word { token, span } });
        if Some(token) == self.numbers.grammar.error_token {
            self.found.push(Diagnostic::error(span, "the scanner reports an error here"));
            self.parse.steps.push(Move::Error);
        }
    }

    fn push(&mut self, state: StateId, symbol: Symbol, span: Span, children: Vec<NodeId>) -> NodeId {
        self.stack.push(state.raw());
        self.parse.push(Node { symbol, span, children })
    }

    fn pop(&mut self) -> Option<Move> {
        self.parse.forest.pop()?;
        self.stack.pop().map(|_| Move::Pop)
    }

    fn reduce(&mut self, id: ProductionId) -> Option<Move> {
        let production = &self.numbers.grammar.productions[id];
        let kept = self.parse.forest.len().checked_sub(production.symbols.len())?;
        let children = self.parse.forest.split_off(kept);
        self.stack.truncate(kept + 1);
        let state = self.numbers.machine.table.goto(StateId::from_raw(self.stack[kept]), production.rule);
        Some(Move::Reduce(
            id,
            state,
            self.push(state, Symbol::Rule(production.rule), Span::default(), children),
        ))
    }

    fn fail(&mut self, result: i64) {
        if result == 2 {
            let error = Diagnostic::error(self.place(), "the parser's memory is exhausted here");
            self.found.push(error.help("recurse on the left in long lists, or define a larger YYMAXDEPTH"));
        } else if matches!(self.parse.steps.last(), Some(Move::Reduce(..))) {
            self.blame_action("gives up here, by YYABORT");
        }
    }

    /// An error for what the latest action has done.
    fn blame_action(&mut self, deed: &str) {
        if let Some(&Move::Reduce(id, ..)) = self.parse.steps.last() {
            let note = format!("it is that of {}", self.language.rules.describe(id));
            self.found.push(Diagnostic::error(self.place(), format!("an action {deed}")).note(note));
        }
    }
}
