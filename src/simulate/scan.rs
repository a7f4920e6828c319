//! Scans as flex does, from the DFA's table.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::conditions::Conditions;
use crate::generator::dfa::{DEAD, Dfa, DfaState};
use crate::generator::load::Scanner;
use crate::generator::model::grammar::{Dialect, character_token_name, wide_token_name};
use crate::generator::model::scanner::{Comment, Effect, EndRule, Keep, Output, PatternId};
use crate::source::{Diagnostic, Diagnostics, Saved, Severity, Source, Span, characters};

/// Reps, "Maximal-munch tokenization in linear time" (1998), keeps scanning linear by remembering each
/// pair of a position and a state from which no match follows. To save memory, only failed attempts longer
/// than this are remembered here, and only at the positions that are multiples of it.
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
        let warning = Diagnostic::warning(
            Span::default(),
            format!("this text {form}, which a built scanner would not decode"),
        );
        diagnostics.push(warning.help("save it as plain UTF-8"));
    }
    if !scanner.spec.has_c() {
        return scan(scanner, &source.text, diagnostics);
    }
    Scanning { scanner, text: &source.text, input: SavedBytes::of(source) }.run(diagnostics)
}

/// Every match of a text, with or without a token.
pub fn scan<'s>(scanner: &'s Scanner, text: &str, diagnostics: &mut Diagnostics) -> Vec<Match<'s>> {
    Scanning { scanner, text, input: SavedBytes { bytes: text.as_bytes().into(), offsets: None } }
        .run(diagnostics)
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
        let mut progress = StallCounter::default();
        let mut may_have_exited: FxHashSet<PatternId> = FxHashSet::default();
        while at < bytes.len() {
            let first = scanner.dfa.starts[conditions.current()][usize::from(at_line_start)];
            let Some((id, length)) = longest_match(&scanner.dfa, bytes, at, first, &mut failures) else {
                at_line_start = bytes[at] == b'\n';
                at = self.unmatched(at, &mut matches, diagnostics);
                start = at;
                if scanner.flex.options.is_off("default") {
                    return matches;
                }
                continue;
            };
            let effect = &scanner.spec.patterns[id].effect;
            let matched_end = at + scanner.consumed(id, &bytes[at..at + length]);
            let end = end_after_action(effect, bytes, start, matched_end);
            // As in flex, `yyless` does not undo this.
            if end.max(matched_end) > start {
                at_line_start = bytes[end.max(matched_end) - 1] == b'\n';
            }
            matches.extend(self.matches_of(Some(id), effect, start, end));
            if effect.exits || (effect.may_exit && may_have_exited.insert(id)) {
                diagnostics.push(exited(scanner, id, self.input.span(start, end)));
            }
            conditions = conditions.after(&effect.switches);
            if progress.is_stuck(at, end) {
                diagnostics.push(stuck(scanner, id, self.input.span(at, at + 1)));
                matches.truncate(matches.len() - progress.stalls);
                return matches;
            }
            if effect.output == Output::Stop {
                return matches;
            }
            (start, at) = (if effect.joins_next { start } else { end }, end);
        }
        matches.extend(self.tokens_at_end(conditions));
        matches
    }

    /// A `Match` for each token that an action gives, or one with no token.
    fn matches_of(
        &self,
        pattern: Option<PatternId>,
        effect: &'s Effect,
        start: usize,
        end: usize,
    ) -> impl Iterator<Item = Match<'s>> {
        let span = self.input.span(start, end);
        let wide: Option<char> =
            self.text.get(start..).and_then(|it| it.chars().next()).filter(|_| self.scanner.spec.has_rust);
        let returned: Option<Cow<'s, str>> = match wide {
            Some(first) if effect.output == Output::FirstCharacter => Some(wide_token_name(first).into()),
            _ => token_name(effect, self.input.bytes.get(start).copied().unwrap_or(0)),
        };
        let is_shown = returned.is_some() || (effect.emitted.is_empty() && pattern.is_some());
        let tokens = effect.emitted.iter().map(|name| Some(name.into())).chain(is_shown.then_some(returned));
        tokens.map(move |token| Match { pattern, token, span, foreign: None })
    }

    /// What the `<<EOF>>` rules return. If one changes the start condition, the new condition's rule runs next.
    fn tokens_at_end(&self, mut conditions: Conditions) -> Vec<Match<'s>> {
        let mut matches: Vec<Match<'s>> = Vec::new();
        let mut seen: FxHashSet<Conditions> = FxHashSet::default();
        while seen.insert(conditions.clone())
            && seen.len() < MAX_STALLS
            && let Some(EndRule { effect, .. }) =
                self.scanner.spec.end_rule(conditions.current()).filter(|it| it.effect.output != Output::Stop)
        {
            matches.extend(self.matches_of(None, effect, self.input.bytes.len(), self.input.bytes.len()));
            conditions = conditions.after(&effect.switches);
        }
        matches
    }

    /// Takes the character that no rule matches at `at`, and returns where it ends.
    fn unmatched(&self, at: usize, matches: &mut Vec<Match<'s>>, diagnostics: &mut Diagnostics) -> usize {
        let end = if self.input.offsets.is_some() { at + 1 } else { self.text.ceil_char_boundary(at + 1) };
        let span = self.input.span(at, end);
        matches.push(Match { pattern: None, token: None, span, foreign: None });
        if !diagnostics.has_unshown() {
            diagnostics.push(unmatched(self.scanner, self.text, span));
        }
        end
    }
}

/// The finding for a character that no rule matches.
pub(super) fn unmatched(scanner: &Scanner, text: &str, span: Span) -> Diagnostic {
    let finding = characters::unexpected(text, span.start());
    let finding = if scanner.spec.has_rust {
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
    let rule = if scanner.spec.dialect == Dialect::Grmtools { r"\r+ ;" } else { r"\r ;" };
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

#[derive(Default)]
struct StallCounter {
    furthest: usize,
    /// The matches that have consumed nothing since the scanner first got that far.
    stalls: usize,
}

impl StallCounter {
    /// Counts a match from `at` to `end`, and says whether the scanner seems to be in an endless loop.
    fn is_stuck(&mut self, at: usize, end: usize) -> bool {
        if end > self.furthest {
            *self = StallCounter { furthest: end, stalls: 0 };
        } else if end <= at {
            self.stalls += 1;
        }
        self.stalls > MAX_STALLS
    }
}

fn stuck(scanner: &Scanner, pattern: PatternId, span: Span) -> Diagnostic {
    let rule = scanner.rule_name(pattern);
    Diagnostic::error(span, format!("the scanner is stuck here: {rule} keeps matching and consumes nothing"))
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
    let mut state = first;
    let mut at = start;
    let mut best = None;
    let mut best_state = first;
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::fixtures::flex;

    fn tokens(rules: &str, text: &str) -> Vec<String> {
        let scanner = flex(rules);
        let matches = scan(&scanner, text, &mut Diagnostics::default());
        matches.iter().filter_map(|it| Some(format!("{} {}", it.token.as_ref()?, it.text(text)))).collect()
    }

    #[test]
    fn the_longest_match_wins_and_then_the_first_rule() {
        assert_eq!(tokens("if return IF;\n[a-z]+ return ID;\n[ ] ;", "if iffy"), ["IF if", "ID iffy"]);
    }

    #[test]
    fn a_long_failure_is_remembered_at_regular_positions() {
        let Scanner { dfa, .. } = flex("a return A;\na*b return B;");
        let mut failures = FxHashSet::default();
        let found = longest_match(
            &dfa,
            &[b'a'; 200],
            0,
            dfa.starts[Conditions::initial().current()][0],
            &mut failures,
        );
        assert_eq!(found, Some((PatternId::new(0), 1)));
        let mut positions: Vec<usize> = failures.iter().map(|&(position, _)| position).collect();
        positions.sort_unstable();
        assert_eq!(positions, [64, 128, 192]);
    }
}
