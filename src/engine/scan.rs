//! Scans as flex does, from the DFA's table.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::conditions::Conditions;
use crate::generator::dfa::{DEAD, Dfa, DfaState};
use crate::generator::load::Scanner;
use crate::generator::model::grammar::character_token_name;
use crate::generator::model::scanner::{Comment, ConditionId, Effect, EndRule, Keep, Output, PatternId};
use crate::source::{Diagnostic, Diagnostics, Severity, Span, characters};

/// A failed attempt this long is remembered, so that it is not made again from the next place.
/// That keeps scanning linear (Reps, "Maximal-munch tokenization in linear time", 1998).
const LONG_FAILURE: usize = 64;
/// This many matches in a row that consume nothing are taken for an endless loop.
const MAX_STALLS: usize = 1000;

#[derive(Clone, Debug)]
pub struct Match<'s> {
    /// `None` for a character that no rule matches, and for the end of the input.
    pub pattern: Option<PatternId>,
    pub token: Option<Cow<'s, str>>,
    pub span: Span,
}

impl Match<'_> {
    pub fn is_unmatched(&self) -> bool {
        self.pattern.is_none() && self.token.is_none()
    }
}

/// The text of a span, which in flex may cut a character in two.
pub fn text_at(text: &str, span: Span) -> Cow<'_, str> {
    String::from_utf8_lossy(&text.as_bytes()[span.start()..span.end()])
}

/// Every match of a text, with or without a token.
pub fn scan<'s>(scanner: &'s Scanner, text: &str, diagnostics: &mut Diagnostics) -> Vec<Match<'s>> {
    let mut matches: Vec<Match<'s>> = Vec::new();
    let mut conditions: Conditions = Conditions::initial();
    let mut failures: FxHashSet<(usize, DfaState)> = FxHashSet::default();
    // A match begins at `start`, which is before `at` only after `yymore`.
    let mut start: usize = 0;
    let mut at: usize = 0;
    let mut progress: Progress = Progress::default();
    while at < text.len() {
        let Some((id, length)) =
            longest_match(scanner, text.as_bytes(), at, conditions.current(), &mut failures)
        else {
            matches.push(unmatched(text, at, diagnostics));
            at = text.ceil_char_boundary(at + 1);
            start = at;
            continue;
        };
        let effect: &Effect = &scanner.spec.patterns[id].effect;
        let matched_end: usize = at + scanner.consumed(id, &text.as_bytes()[at..at + length]);
        let end: usize = end_after_action(effect, text.as_bytes(), start, matched_end);
        matches.push(Match {
            pattern: Some(id),
            token: token_name(effect, text.as_bytes()[start]),
            span: Span::new(start, end),
        });
        if effect.exits {
            diagnostics.push(exited(scanner, id, Span::new(start, end)));
        }
        conditions = conditions.after(&effect.switches);
        if progress.is_stuck(at, end) {
            let message: String = format!(
                "the scanner is stuck here: {} keeps matching and consumes nothing",
                scanner.rule_name(id)
            );
            diagnostics.push(Diagnostic::error(Span::new(at, at + 1), message));
            matches.truncate(matches.len() - progress.stalls);
            return matches;
        }
        if effect.output == Output::Stop {
            return matches;
        }
        if !effect.joins_next {
            start = end;
        }
        at = end;
    }
    matches.extend(token_at_end(scanner, conditions.current(), at));
    matches
}

#[derive(Default)]
struct Progress {
    furthest: usize,
    /// The matches that have consumed nothing since the scanner first got that far.
    stalls: usize,
}

impl Progress {
    /// Notes a match from `at` to `end`.
    fn is_stuck(&mut self, at: usize, end: usize) -> bool {
        if end > self.furthest {
            *self = Progress { furthest: end, stalls: 0 };
        } else if end <= at {
            self.stalls += 1;
        }
        self.stalls > MAX_STALLS
    }
}

fn unmatched<'s>(text: &str, at: usize, diagnostics: &mut Diagnostics) -> Match<'s> {
    if !diagnostics.has_unshown() {
        let warning: Diagnostic = characters::unexpected(text, at).severity(Severity::Warning);
        diagnostics.push(warning.note("no rule of the scanner matches it, so it is skipped"));
    }
    Match { pattern: None, token: None, span: Span::new(at, text.ceil_char_boundary(at + 1)) }
}

fn exited(scanner: &Scanner, pattern: PatternId, span: Span) -> Diagnostic {
    Diagnostic::warning(span, "the real scanner ends the program here")
        .note(format!("the action of {} exits; this scan goes on", scanner.rule_name(pattern)))
}

/// An action may give back a part of the text from `start` to `end`, or read on.
fn end_after_action(effect: &Effect, text: &[u8], start: usize, end: usize) -> usize {
    let end: usize = match effect.keep {
        Some(Keep::First(kept)) => end.min(start.saturating_add(kept)),
        Some(Keep::AllBut(returned)) => end.saturating_sub(returned).max(start),
        None => end,
    };
    end + effect.skips.map_or(0, |comment| comment_length(comment, &text[end..]))
}

/// What an `<<EOF>>` rule returns.
fn token_at_end(scanner: &Scanner, condition: ConditionId, end: usize) -> Option<Match<'_>> {
    let rules = || scanner.spec.at_end.iter();
    let rule: &EndRule = rules()
        .find(|rule| rule.conditions.contains(&condition))
        .or_else(|| rules().find(|rule| rule.conditions.is_empty()))?;
    Some(Match { pattern: None, token: Some(token_name(&rule.effect, 0)?), span: Span::new(end, end) })
}

pub fn token_name(effect: &Effect, first_byte: u8) -> Option<Cow<'_, str>> {
    match &effect.output {
        Output::Token(name) => Some(name.into()),
        Output::FirstCharacter => Some(character_token_name(first_byte).into()),
        Output::Nothing | Output::Printed | Output::Stop => None,
    }
}

fn comment_length(comment: Comment, rest: &[u8]) -> usize {
    let end: &[u8] = if comment == Comment::Block { b"*/" } else { b"\n" };
    memchr::memmem::find(rest, end).map_or(rest.len(), |at| at + end.len())
}

/// The pattern that wins at `start`, and the length of its match. `failures` are places and states
/// from which nothing has matched.
fn longest_match(
    scanner: &Scanner,
    text: &[u8],
    start: usize,
    condition: ConditionId,
    failures: &mut FxHashSet<(usize, DfaState)>,
) -> Option<(PatternId, usize)> {
    let dfa: &Dfa = &scanner.dfa;
    let first: DfaState = dfa.starts[condition][usize::from(start == 0 || text[start - 1] == b'\n')];
    let mut state: DfaState = first;
    let mut at: usize = start;
    let mut best = None;
    let mut best_state: DfaState = first;
    while at < text.len()
        && state != DEAD
        && !(at.is_multiple_of(LONG_FAILURE) && failures.contains(&(at, state)))
    {
        state = dfa.next(state, text[at]);
        at += 1;
        if let Some(winner) = dfa.winners[state] {
            best = Some((winner, at));
            best_state = state;
        }
    }
    let matched: usize = best.map_or(start, |(_, end)| end);
    if at - matched > LONG_FAILURE {
        for (position, &byte) in (matched + 1..).zip(&text[matched..at]) {
            best_state = dfa.next(best_state, byte);
            if position.is_multiple_of(LONG_FAILURE) {
                failures.insert((position, best_state));
            }
        }
    }
    best.map(|(pattern, end)| (pattern, end - start))
}
