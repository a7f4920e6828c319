//! Scans as flex does, from the DFA's table.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::generator::MAX_STATES;
use crate::generator::dfa::{DEAD, Dfa, DfaState};
use crate::generator::grammar::character_token_name;
use crate::generator::scanner::{
    Comment, ConditionId, Effect, INITIAL, Keep, Output, Pattern, PatternId, Switch,
};
use crate::source::{Diagnostic, Diagnostics, Severity, Span, characters};
use crate::workbench::files::Scanner;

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

/// The current start condition, on top of those that were pushed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Conditions(Vec<ConditionId>);

impl Conditions {
    pub fn initial() -> Conditions {
        Conditions(vec![INITIAL])
    }

    pub fn current(&self) -> ConditionId {
        self.0[self.0.len() - 1]
    }

    pub fn depth(&self) -> usize {
        self.0.len()
    }

    pub fn after(mut self, switches: &[Switch]) -> Conditions {
        for &switch in switches {
            let (kept, next): (usize, Option<ConditionId>) = match switch {
                Switch::Begin(to) => (self.0.len() - 1, Some(to)),
                Switch::Reset(to) => (0, Some(to)),
                Switch::Push(to) => (self.0.len(), Some(to)),
                Switch::Pop => (self.0.len() - 1, (self.0.len() == 1).then_some(INITIAL)),
            };
            self.0.truncate(kept);
            self.0.extend(next);
        }
        self
    }
}

/// Finds where the `r` of a match of `r/s` ends.
pub enum Splitter {
    FixedHead(usize),
    FixedTail(usize),
    Variable(Box<[Dfa; 2]>),
}

impl Splitter {
    pub fn new(pattern: &Pattern) -> Option<Splitter> {
        let parts = [&pattern.regex, pattern.trailing.as_ref()?];
        Some(
            match parts.map(|part| {
                part.properties().maximum_len().filter(|&most| Some(most) == part.properties().minimum_len())
            }) {
                [Some(head), _] => Splitter::FixedHead(head),
                [_, Some(tail)] => Splitter::FixedTail(tail),
                _ => Splitter::Variable(Box::new([
                    Dfa::of_regex(parts[0], MAX_STATES)?,
                    Dfa::of_regex(parts[1], MAX_STATES)?,
                ])),
            },
        )
    }

    /// The longest head that leaves a tail.
    pub fn head_length(&self, matched: &[u8]) -> usize {
        let [head, tail] = match self {
            Splitter::FixedHead(length) => return *length,
            Splitter::FixedTail(length) => return matched.len() - length,
            Splitter::Variable(both) => &**both,
        };
        // The lengths of the prefixes that match.
        let ends = |dfa: &Dfa, text: &[u8]| -> Vec<usize> {
            let states = text.iter().scan(dfa.starts[INITIAL][0], |state, &byte| {
                Some(dfa.next(*state, byte)).filter(|&next| next != DEAD).inspect(|&next| *state = next)
            });
            (1..).zip(states).filter(|&(_, state)| dfa.winners[state].is_some()).map(|(end, _)| end).collect()
        };
        let heads: Vec<usize> = ends(head, matched);
        let with_tail = heads
            .iter()
            .rev()
            .find(|&&end| ends(tail, &matched[end..]).last() == Some(&(matched.len() - end)));
        with_tail.or(heads.last().filter(|&&end| end == matched.len())).copied().unwrap_or(0)
    }
}

/// Every match of a text, with or without a token.
pub fn scan<'s>(scanner: &'s Scanner, text: &str, diagnostics: &mut Diagnostics) -> Vec<Match<'s>> {
    let (mut matches, mut conditions): (Vec<Match<'s>>, Conditions) = (Vec::new(), Conditions::initial());
    let mut failures: FxHashSet<(usize, DfaState)> = FxHashSet::default();
    // A match begins at `start`, which is before `at` only after `yymore`.
    let (mut start, mut at, mut furthest, mut stalls): (usize, usize, usize, usize) = (0, 0, 0, 0);
    while at < text.len() {
        let Some((id, mut end)) =
            longest_match(scanner, text.as_bytes(), at, conditions.current(), &mut failures)
        else {
            if !diagnostics.has_unshown() {
                diagnostics.push(
                    characters::unexpected(text, at)
                        .severity(Severity::Warning)
                        .note("no rule of the scanner matches it, so it is skipped"),
                );
            }
            matches.push(Match {
                pattern: None,
                token: None,
                span: Span::new(at, text.ceil_char_boundary(at + 1)),
            });
            at = text.ceil_char_boundary(at + 1);
            start = at;
            continue;
        };
        let effect: &Effect = &scanner.spec.patterns[id].effect;
        end = scanner
            .splitters
            .get(&id)
            .map_or(end, |splitter| at + splitter.head_length(&text.as_bytes()[at..end]));
        end = match effect.keep {
            Some(Keep::First(kept)) => end.min(start.saturating_add(kept)),
            Some(Keep::AllBut(returned)) => end.saturating_sub(returned).max(start),
            None => end,
        };
        end += effect.skips.map_or(0, |comment| comment_length(comment, &text.as_bytes()[end..]));
        matches.push(Match {
            pattern: Some(id),
            token: token_name(effect, text.as_bytes()[start]),
            span: Span::new(start, end),
        });
        conditions = conditions.after(&effect.switches);
        (stalls, furthest) =
            if end > furthest { (0, end) } else { (stalls + usize::from(end <= at), furthest) };
        if stalls > MAX_STALLS {
            diagnostics.push(Diagnostic::error(
                Span::new(at, at + 1),
                format!(
                    "the scanner is stuck here: {} keeps matching and consumes nothing",
                    scanner.rule_name(id)
                ),
            ));
            matches.truncate(matches.len() - stalls);
        }
        if stalls > MAX_STALLS || effect.output == Output::Stop {
            return matches;
        }
        (start, at) = (if effect.joins_next { start } else { end }, end);
    }
    let rules = || scanner.spec.at_end.iter();
    let at_end = rules()
        .find(|rule| rule.conditions.contains(&conditions.current()))
        .or_else(|| rules().find(|rule| rule.conditions.is_empty()));
    matches.extend(at_end.and_then(|rule| token_name(&rule.effect, 0)).map(|token| Match {
        pattern: None,
        token: Some(token),
        span: Span::new(at, at),
    }));
    matches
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

fn longest_match(
    scanner: &Scanner,
    text: &[u8],
    start: usize,
    condition: ConditionId,
    failures: &mut FxHashSet<(usize, DfaState)>,
) -> Option<(PatternId, usize)> {
    let dfa: &Dfa = &scanner.dfa;
    let first: DfaState = dfa.starts[condition][usize::from(start == 0 || text[start - 1] == b'\n')];
    let (mut state, mut at, mut best, mut best_state) = (first, start, None, first);
    while at < text.len()
        && state != DEAD
        && !(at.is_multiple_of(LONG_FAILURE) && failures.contains(&(at, state)))
    {
        (state, at) = (dfa.next(state, text[at]), at + 1);
        if let Some(winner) = dfa.winners[state] {
            (best, best_state) = (Some((winner, at)), state);
        }
    }
    let matched: usize = best.map_or(start, |(_, end)| end);
    for (position, &byte) in (matched + 1..).zip(&text[matched..at]).filter(|_| at - matched > LONG_FAILURE) {
        best_state = dfa.next(best_state, byte);
        failures.extend(position.is_multiple_of(LONG_FAILURE).then_some((position, best_state)));
    }
    best
}
