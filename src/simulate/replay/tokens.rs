//! The matches and the tokens in a log.

use std::borrow::Cow;

use super::Event;
use crate::generator::actions::c_code::{mentions, tokens};
use crate::generator::actions::constants::constants;
use crate::generator::actions::helpers::Helpers;
use crate::generator::actions::project;
use crate::generator::load::Scanner;
use crate::generator::model::grammar::{Grammar, character_token_name, wide_token_name};
use crate::generator::model::scanner::PatternId;
use crate::simulate::scan::{Match, SavedBytes, token_name, unmatched};
use crate::source::{Diagnostics, Source};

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
        let actions: Vec<String> = scanner
            .spec
            .effects()
            .flat_map(|it| helpers.expand(tokens(it.text(&scanner.file.source))))
            .collect();
        own.sort_by_cached_key(|(name, _)| (!actions.contains(name), !text.contains(name.as_str())));
        let declared = grammar.iter().flat_map(|it| &it.tokens).map(|it| (it.name.clone(), it.number.into()));
        Names(declared.chain(own).collect())
    }

    /// The name for the number that `action` has returned for a match of `text`.
    fn of(&self, value: i64, action: &str, text: &[u8]) -> String {
        let mut names = self.0.iter().filter(|it| it.1 == value).map(|it| &it.0);
        let character = u8::try_from(value).ok();
        match names.clone().find(|name| mentions(action, name)) {
            Some(name) => name.clone(),
            None if text.len() == 1 && Some(text[0]) == character => character_token_name(text[0]),
            None => names
                .next()
                .cloned()
                .or(character.filter(|&it| it >= b' ' || it.is_ascii_whitespace()).map(character_token_name))
                .unwrap_or(value.to_string()),
        }
    }
}

/// A return from `yylex`.
#[derive(Clone, Copy)]
pub(super) struct Returned {
    /// The index of its event in the log, and that of its match.
    pub event: usize,
    pub found: usize,
    /// The token's number, if that is known.
    pub number: Option<i64>,
}

/// The scanner's part of a log.
#[derive(Default)]
pub struct Scanned<'s> {
    pub matches: Vec<Match<'s>>,
    pub(super) returns: Vec<Returned>,
}

struct ScanReplay<'s, 'a> {
    scanner: &'s Scanner,
    names: &'a Names,
    input: SavedBytes<'a>,
    scanned: Scanned<'s>,
    /// The text of the latest match, until it becomes a token or the input ends.
    pending_text: Option<&'a [u8]>,
    /// Where in the input that match begins and ends.
    place: (usize, usize),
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
        let input = SavedBytes::of(source);
        let mut replay = ScanReplay {
            scanner,
            names,
            input,
            scanned: Scanned::default(),
            pending_text: None,
            place: (0, 0),
        };
        for (at, event) in events.iter().enumerate().filter(|(_, event)| event.file == file) {
            match event.name {
                "match" => replay.add_match(event, &source.text, diagnostics),
                "end" => {
                    (replay.pending_text, replay.place) =
                        (None, (replay.input.bytes.len(), replay.input.bytes.len()));
                }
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
        let stands_at = |at: &usize| self.input.bytes.get(*at..).is_some_and(|it| it.starts_with(event.text));
        // Text from `unput` or from another buffer is not in the input, so it is shown where the input has got to.
        let start: Option<usize> = [event.index(1), self.place.1].into_iter().find(stands_at);
        self.place = start.map_or((self.place.1, self.place.1), |at| (at, at + event.text.len()));
        let pattern = self.scanner.spec.patterns.indices().nth(event.index(0).wrapping_sub(1));
        let span = self.input.span(self.place.0, self.place.1);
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
            written.strip_prefix('\'').and_then(|it| it.chars().next()).map(wide_token_name);
        let matches = &mut self.scanned.matches;
        // One match may give several tokens, and the end of the input has no match.
        let pattern: Option<PatternId> = self.pending_text.and_then(|_| matches.last()?.pattern);
        matches.pop_if(|last| self.pending_text.is_some() && last.token.is_none());
        let name: Option<String> =
            if written.is_empty() { pattern.map(|id| self.scanner.rule_name(id)) } else { None };
        let end: usize = event.index(1).clamp(self.place.0, self.place.1);
        // After `yy.more()` the token begins before this match.
        let span = self.input.span(self.place.0.min(end.saturating_sub(event.index(0))), end);
        let token = character.or(name).unwrap_or(written.into_owned());
        matches.push(Match { pattern, token: Some(token.into()), span, foreign: None });
    }

    /// `length` is `yyleng`, which `yyless` may have cut.
    fn add_token(&mut self, event: usize, value: Option<i64>, length: usize) {
        let matches = &mut self.scanned.matches;
        if self.pending_text.is_none() {
            let span = self.input.span(self.place.1, self.place.1);
            matches.push(Match { pattern: None, token: None, span, foreign: None });
        }
        let text: &[u8] = self.pending_text.take().map_or(&[], |it| &it[..length.min(it.len())]);
        let position = matches.len() - 1;
        let found = &mut matches[position];
        self.place.1 = self.place.1.min(self.place.0 + text.len());
        if !found.span.is_empty() {
            found.span = self.input.span(self.place.0, self.place.1);
        }
        let scanner = self.scanner;
        let effect = found.pattern.map(|id| &scanner.spec.patterns[id].effect);
        let action = effect.map_or("", |it| it.text(&scanner.file.source));
        found.token = match value {
            Some(value) => Some(self.names.of(value, action, text).into()),
            // The value of a `yylex` with another result type is not recorded, so the action's text decides.
            None => effect
                .filter(|it| !it.is_guessed)
                .and_then(|it| token_name(it, *text.first()?))
                .or_else(|| found.pattern.map(|id| Cow::from(scanner.rule_name(id)))),
        };
        self.scanned.returns.push(Returned { event, found: position, number: value });
    }
}
