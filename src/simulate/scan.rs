//! Scans as flex does, from the DFA's table.
//!
//! The DFA runs until it is stuck, and the scanner goes back to the last match on the way. With the patterns
//! `a` and `a*b`, every `a` of `aaa…` would then be read to the end of the text. Reps, "Maximal-munch
//! tokenization in linear time" (1998), avoids that by remembering each pair of a position and a state from
//! which no match follows.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::generator::dfa::{DEAD, Dfa, DfaState};
use crate::generator::load::Scanner;
use crate::generator::model::grammar::{character_token_name, wide_token_name};
use crate::generator::model::scanner::{
    Comment, ConditionId, Effect, EndRule, INITIAL, Keep, Output, PatternId, Switch,
};
use crate::source::{Diagnostic, Diagnostics, Saved, Severity, Source, Span, characters};

/// To save memory, only failures longer than this are remembered, at the positions that are multiples of it.
const LONG_FAILURE: usize = 64;
/// This many matches in a row that consume nothing are taken for an endless loop.
const MAX_STALLS: usize = 1000;

#[derive(Clone, Debug)]
pub struct Match<'s> {
    /// `None` for a character that no rule matches, and for the end of the input.
    pub pattern: Option<PatternId>,
    /// The name of the token that the action returns, if any.
    pub token: Option<Cow<'s, str>>,
    pub span: Span,
    /// Its text, if that is not in the input, as after `unput`.
    pub foreign: Option<String>,
}

impl Match<'_> {
    pub fn text<'t>(&'t self, input: &'t str) -> Cow<'t, str> {
        self.foreign.as_deref().map_or(text_at(input, self.span), Cow::from)
    }

    pub fn is_unmatched(&self) -> bool {
        self.pattern.is_none() && self.token.is_none()
    }
}

/// The text of a span, which in flex may cut a character in two.
pub fn text_at(text: &str, span: Span) -> Cow<'_, str> {
    String::from_utf8_lossy(&text.as_bytes()[span.start()..span.end()])
}

/// Every match in a user's file. A flex scanner gets the bytes as they were saved, even if they are not UTF-8.
pub fn scan_file<'s>(scanner: &'s Scanner, source: &Source, diagnostics: &mut Diagnostics) -> Vec<Match<'s>> {
    let Saved { has_mark, is_utf16, .. } = &source.saved;
    if *has_mark || *is_utf16 {
        let form = if *is_utf16 { "is saved as UTF-16" } else { "begins with a byte-order mark" };
        let message = format!("this text {form}, which a built scanner would not decode");
        diagnostics.push(Diagnostic::warning(Span::default(), message).help("save it as plain UTF-8"));
    }
    if !scanner.spec.conventions.matches_bytes {
        return scan(scanner, &source.text, diagnostics);
    }
    Scanning { scanner, text: &source.text, input: SavedBytes::of(source) }.run(diagnostics)
}

/// Every match of a text, with or without a token.
pub fn scan<'s>(scanner: &'s Scanner, text: &str, diagnostics: &mut Diagnostics) -> Vec<Match<'s>> {
    let input = SavedBytes { bytes: text.as_bytes().into(), offsets: None };
    Scanning { scanner, text, input }.run(diagnostics)
}

/// The bytes of a text as they were saved, which is how a flex scanner gets them.
pub struct SavedBytes<'t> {
    pub bytes: Cow<'t, [u8]>,
    /// The offset in the text of each of the `bytes`, where the two differ.
    offsets: Option<Vec<usize>>,
}

impl SavedBytes<'_> {
    pub fn of(source: &Source) -> SavedBytes<'_> {
        if source.saved.replaced.is_empty() {
            return SavedBytes { bytes: source.text.as_bytes().into(), offsets: None };
        }
        let is_extra = |&at: &usize| {
            !source.text.is_char_boundary(at)
                && source.original(source.text.floor_char_boundary(at)).is_some()
        };
        SavedBytes {
            bytes: source.saved_bytes(Span::new(0, source.text.len())).into(),
            offsets: Some((0..=source.text.len()).filter(|at| !is_extra(at)).collect()),
        }
    }

    /// The place in the decoded text of a range of `bytes`.
    pub(super) fn span(&self, start: usize, end: usize) -> Span {
        self.offsets.as_ref().map_or(Span::new(start, end), |offsets| Span::new(offsets[start], offsets[end]))
    }
}

struct Scanning<'s, 't> {
    scanner: &'s Scanner,
    text: &'t str,
    input: SavedBytes<'t>,
}

impl<'s> Scanning<'s, '_> {
    fn run(&self, diagnostics: &mut Diagnostics) -> Vec<Match<'s>> {
        let (scanner, bytes) = (self.scanner, &self.input.bytes);
        let mut matches: Vec<Match<'s>> = Vec::new();
        let mut conditions = Conditions::initial();
        let mut failures: FxHashSet<(usize, DfaState)> = FxHashSet::default();
        // A match begins at `start`, which is before `at` only after `yymore`.
        let (mut start, mut at, mut at_line_start) = (0, 0, true);
        // How far the scanner has got, and the matches since then that have consumed nothing.
        let (mut furthest, mut stalls): (usize, usize) = (0, 0);
        let mut may_have_exited: FxHashSet<PatternId> = FxHashSet::default();
        while at < bytes.len() {
            let first = scanner.dfa.starts[conditions.current()][usize::from(at_line_start)];
            let Some((id, length)) = longest_match(&scanner.dfa, bytes, at, first, &mut failures) else {
                let end =
                    if self.input.offsets.is_some() { at + 1 } else { self.text.ceil_char_boundary(at + 1) };
                let span: Span = self.input.span(at, end);
                matches.push(Match { pattern: None, token: None, span, foreign: None });
                if !diagnostics.has_unshown() {
                    diagnostics.push(unmatched(scanner, self.text, span));
                }
                (start, at, at_line_start) = (end, end, bytes[at] == b'\n');
                if scanner.flex.options.is_off("default") {
                    return matches;
                }
                continue;
            };
            // Do what the action does.
            let effect = &scanner.spec.patterns[id].effect;
            let matched_end = at + scanner.consumed(id, &bytes[at..at + length]);
            let end = end_after_action(effect, bytes, start, matched_end);
            // As in flex, `yyless` does not undo this.
            if end.max(matched_end) > start {
                at_line_start = bytes[end.max(matched_end) - 1] == b'\n';
            }
            self.add_matches(&mut matches, Some(id), effect, start..end);
            if effect.exits || (effect.may_exit && may_have_exited.insert(id)) {
                diagnostics.push(exited(scanner, id, self.input.span(start, end)));
            }
            conditions = conditions.after(&effect.switches);
            // Give up on an endless loop.
            if end > furthest {
                (furthest, stalls) = (end, 0);
            } else if end <= at {
                stalls += 1;
            }
            if stalls > MAX_STALLS {
                let rule: String = scanner.rule_name(id);
                let message =
                    format!("the scanner is stuck here: {rule} keeps matching and consumes nothing");
                diagnostics.push(Diagnostic::error(self.input.span(at, at + 1), message));
                matches.truncate(matches.len() - stalls);
                return matches;
            }
            if effect.output == Output::Stop {
                return matches;
            }
            (start, at) = (if effect.joins_next { start } else { end }, end);
        }
        // Run the `<<EOF>>` rule. If it changes the start condition, the new condition's rule runs next.
        let mut seen: FxHashSet<Conditions> = FxHashSet::default();
        while seen.insert(conditions.clone())
            && seen.len() < MAX_STALLS
            && let Some(EndRule { effect, .. }) = scanner.spec.end_rule(conditions.current())
            && effect.output != Output::Stop
        {
            self.add_matches(&mut matches, None, effect, bytes.len()..bytes.len());
            conditions = conditions.after(&effect.switches);
        }
        matches
    }

    /// Adds a `Match` for each token that an action gives, or one with no token.
    fn add_matches(
        &self,
        matches: &mut Vec<Match<'s>>,
        pattern: Option<PatternId>,
        effect: &'s Effect,
        Range { start, end }: Range<usize>,
    ) {
        let span: Span = self.input.span(start, end);
        for name in &effect.emitted {
            matches.push(Match { pattern, token: Some(name.into()), span, foreign: None });
        }
        let is_wide = self.scanner.spec.has_rust()
            && !self.scanner.spec.takes_bytes()
            && effect.output == Output::FirstCharacter;
        let token: Option<Cow<'s, str>> = match self.text.get(start..).and_then(|rest| rest.chars().next()) {
            Some(first) if is_wide => Some(wide_token_name(first).into()),
            _ => token_name(effect, self.input.bytes.get(start).copied().unwrap_or(0)),
        };
        if token.is_some() || (effect.emitted.is_empty() && pattern.is_some()) {
            matches.push(Match { pattern, token, span, foreign: None });
        }
    }
}

/// The finding for a character that no rule matches.
pub(super) fn unmatched(scanner: &Scanner, text: &str, span: Span) -> Diagnostic {
    let finding = characters::unexpected(text, span.start());
    let finding = if scanner.spec.has_rust() {
        finding.note("no rule of the scanner matches it")
    } else if scanner.flex.options.is_off("default") {
        finding.note("no rule of the scanner matches it, and with `nodefault` that ends the program")
    } else {
        finding.severity(Severity::Warning).note("no rule of the scanner matches it, so it is skipped")
    };
    with_line_end_advice(finding, scanner, text)
}

/// If a finding is at a carriage return, adds a note on the file's line ends.
pub fn with_line_end_advice(finding: Diagnostic, scanner: &Scanner, text: &str) -> Diagnostic {
    let rule: &str = scanner.spec.conventions.skip_returns;
    let marked = &text.as_bytes()
        [finding.span.start()..text.len().min(finding.span.end().max(finding.span.start() + 1))];
    if !marked.contains(&b'\r') {
        return finding;
    }
    let ends = if text.contains("\r\n") { "CRLF" } else { "CR" };
    finding
        .note(format!("this file has {ends} line ends, and the scanner gets their `\\r`"))
        .help(format!("skip it, with the first rule `{rule}`"))
}

fn exited(scanner: &Scanner, pattern: PatternId, span: Span) -> Diagnostic {
    let (ends, exits) =
        if scanner.spec.patterns[pattern].effect.exits { ("ends", "exits") } else { ("may end", "can exit") };
    Diagnostic::warning(span, format!("the real scanner {ends} the program here")).note(format!(
        "the action of {} {exits}; this scan goes on, and one with `--run` does as it does",
        scanner.rule_name(pattern)
    ))
}

/// Where a match from `start` to `end` ends once its action has run `yyless` or skipped a comment.
fn end_after_action(effect: &Effect, text: &[u8], start: usize, end: usize) -> usize {
    let end = match effect.keep {
        Some(Keep::First(kept)) => end.min(start.saturating_add(kept)),
        Some(Keep::AllBut(given_back)) => end.saturating_sub(given_back).max(start),
        None => end,
    };
    end + effect.skips.map_or(0, |comment| comment_length(comment, &text[end..]))
}

/// The token that an action returns for a match that begins with `first_byte`.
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

/// The pattern that wins at `start` from the state `first`, and the length of its match. `failures` holds
/// the positions and states from which no match follows.
fn longest_match(
    dfa: &Dfa,
    text: &[u8],
    start: usize,
    first: DfaState,
    failures: &mut FxHashSet<(usize, DfaState)>,
) -> Option<(PatternId, usize)> {
    let (mut state, mut at): (DfaState, usize) = (first, start);
    let (mut best, mut best_state): (Option<(PatternId, usize)>, DfaState) = (None, first);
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
    let matched = best.map_or(start, |(_, end)| end);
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

/// The current start condition, on top of those that were pushed. It is never empty.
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

    /// The stack after an action's switches. Popping the last condition leaves `INITIAL`.
    pub fn after(mut self, switches: &[Switch]) -> Conditions {
        for &switch in switches {
            let (kept, next): (usize, ConditionId) = match switch {
                Switch::Begin(to) => (self.depth() - 1, to),
                Switch::Reset(to) => (0, to),
                Switch::Push(to) => (self.depth(), to),
                Switch::Pop => {
                    self.depth().checked_sub(2).map_or((0, INITIAL), |below| (below, self.0[below]))
                }
            };
            self.0.truncate(kept);
            self.0.push(next);
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::fixtures::flex;

    fn tokens(rules: &str, text: &str) -> Vec<String> {
        let scanner = flex(rules);
        let matches = scan(&scanner, text, &mut Diagnostics::default());
        matches
            .iter()
            .filter_map(|found| Some(format!("{} {}", found.token.as_ref()?, found.text(text))))
            .collect()
    }

    #[test]
    fn the_longest_match_wins_and_then_the_first_rule() {
        assert_eq!(tokens("if return IF;\n[a-z]+ return ID;\n[ ] ;", "if iffy"), ["IF if", "ID iffy"]);
    }

    #[test]
    fn a_long_failure_is_remembered_at_regular_positions() {
        let Scanner { dfa, .. } = flex("a return A;\na*b return B;");
        let mut failures = FxHashSet::default();
        let first: DfaState = dfa.starts[Conditions::initial().current()][0];
        let found = longest_match(&dfa, &[b'a'; 200], 0, first, &mut failures);
        assert_eq!(found, Some((PatternId::new(0), 1)));
        let mut positions: Vec<usize> = failures.iter().map(|&(position, _)| position).collect();
        positions.sort_unstable();
        assert_eq!(positions, [64, 128, 192]);
    }
}
