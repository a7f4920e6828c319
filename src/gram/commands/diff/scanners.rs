//! Compares two scanners exactly, by the tokens that they give for whole texts.
//!
//! Both NFAs (see `runs`) read the same text, so a state of the search is a pair of runs. A pair also
//! notes whether the tokens have differed on the way to it: one side has ended a token where the other has
//! not, or the two tokens have different names, or began at different places. That alone proves nothing,
//! as either run may rest on a wrong guess. But if the text ends while both are between matches, their
//! guesses were right, and the difference is real.
//!
//! There are finitely many pairs, so the search ends, and it is breadth first, so the first such text is a
//! shortest. For `a+` and `a{1,3}` that is `aaaa`: one token against two.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::runs::{
    MAX_PAIRS, MatchEnd, ScannerNfa, TOO_MANY_PAIRS, Trail, alphabet, depth_bound, has_anchors, unmodelled,
};
use crate::generator::check::link::first_bytes;
use crate::generator::load::Scanner;
use crate::generator::model::grammar::character_token_name;
use crate::generator::model::scanner::{Output, PatternId};
use crate::render::json::quote;
use crate::simulate::scan::{Match, scan, text_at, token_name};
use crate::simulate::speller::Speller;
use crate::source::{Diagnostics, Span};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct RunPair {
    runs: [u32; 2],
    /// Whether the two matches in progress began at the same place.
    is_aligned: bool,
    has_differed: bool,
    at_line_start: bool,
}

struct Search<'a> {
    labels: &'a Labels<'a>,
    nfas: [ScannerNfa<'a>; 2],
    has_anchors: bool,
    /// A number for each token, which both sides share, as numbers are quicker to compare than names.
    numbers: FxHashMap<String, usize>,
    /// The token that a match gives on a side, if it gives one.
    tokens: FxHashMap<(usize, MatchEnd), Option<usize>>,
}

/// A shortest input on which they differ, and why the answer is not exact, if it is not.
pub fn compare(labels: &Labels<'_>) -> (Option<String>, Option<String>) {
    let (nfas, has_anchors) = (labels.scanners.map(ScannerNfa::new), has_anchors(labels.scanners));
    let alphabet: Vec<char> = alphabet(nfas.each_ref(), 1);
    let bound: Option<String> = unmodelled(labels.scanners);
    let mut search =
        Search { labels, nfas, has_anchors, numbers: FxHashMap::default(), tokens: FxHashMap::default() };
    let mut visits =
        vec![RunPair { runs: [0, 0], is_aligned: true, has_differed: false, at_line_start: true }];
    let mut trail = Trail::default();
    let mut seen: FxHashSet<RunPair> = FxHashSet::default();
    let mut at = 0;
    while let Some(&pair) = visits.get(at) {
        // Where the NFAs leave some effect out, any input may show a difference. The real scanners decide.
        if search.are_between_matches(pair.runs) == [true, true] && (pair.has_differed || bound.is_some()) {
            let input: String = trail.input(at);
            if labels.differ_on(&input) {
                return (Some(input), bound);
            }
        }
        if visits.len() > MAX_PAIRS {
            return (None, Some(TOO_MANY_PAIRS.to_owned()));
        }
        for &character in &alphabet {
            let mut reached = vec![pair];
            for byte in character.encode_utf8(&mut [0; 4]).bytes() {
                reached = reached.iter().flat_map(|&from| search.step(from, byte)).collect();
            }
            for next in reached {
                if seen.insert(next) {
                    visits.push(next);
                    trail.push(at, character);
                }
            }
        }
        at += 1;
    }
    (None, bound.or(depth_bound(search.nfas.each_ref())))
}

impl Search<'_> {
    fn are_between_matches(&self, runs: [u32; 2]) -> [bool; 2] {
        [0, 1].map(|side| self.nfas[side].is_between_matches(runs[side]))
    }

    fn token(&mut self, side: usize, end: MatchEnd) -> Option<usize> {
        *self.tokens.entry((side, end)).or_insert_with(|| {
            let name: String = self.labels.common(side, self.labels.own(side, end.pattern, end.first_byte)?);
            let next = self.numbers.len();
            Some(*self.numbers.entry(name).or_insert(next))
        })
    }

    /// The pairs that a byte leads to: each move of one side with each move of the other.
    fn step(&mut self, from: RunPair, byte: u8) -> Vec<RunPair> {
        let [ours, theirs]: [Vec<(u32, Option<usize>)>; 2] = [0, 1].map(|side| {
            let moves = self.nfas[side].moves(from.runs[side], byte, from.at_line_start);
            moves.into_iter().map(|(run, end)| (run, end.and_then(|end| self.token(side, end)))).collect()
        });
        let at_line_start = !self.has_anchors || byte == b'\n';
        let mut pairs: Vec<RunPair> = Vec::new();
        for &(our_run, our_token) in &ours {
            for &(their_run, their_token) in &theirs {
                let runs = [our_run, their_run];
                let has_differed = from.has_differed
                    || our_token != their_token
                    || (our_token.is_some() && !from.is_aligned);
                // After a difference the alignment does not matter, and one value for it makes fewer pairs.
                let ended = self.are_between_matches(runs);
                let is_aligned =
                    has_differed || ended == [true, true] || (from.is_aligned && ended == [false, false]);
                pairs.push(RunPair { runs, is_aligned, has_differed, at_line_start });
            }
        }
        pairs
    }
}

// What two scanners call their tokens, and which names mean the same.
//
// One scanner's `NUM` may be the other's `INTEGER`. So for a name that only one side has, a few texts of
// its pattern are given to the other. If that makes a token of the same bytes, under a name that is not
// paired yet and that the first side lacks, the two names are taken to mean the same.

const UNMATCHED: &str = "unmatched";

/// A name as it is printed. The second scanner's `rule@LINE` names lose the prime that keeps them apart
/// from the first's.
pub fn shown(name: &str) -> &str {
    name.strip_suffix('\'').filter(|name| name.starts_with("rule@")).unwrap_or(name)
}

fn is_character(name: &str) -> bool {
    matches!(name.as_bytes(), [b'\'', _, b'\''])
}

/// Each name that a scanner can give, with some texts for it.
type Examples = BTreeMap<String, Vec<String>>;

pub struct Labels<'a> {
    pub scanners: [&'a Scanner; 2],
    /// Names of the first scanner, each with the second's name for the same token.
    pub renamed: Vec<(String, String)>,
    /// For each side, the position in `renamed` of each of its names there.
    paired: [FxHashMap<String, usize>; 2],
    returns_tokens: [bool; 2],
}

impl<'a> Labels<'a> {
    pub fn new(scanners: [&'a Scanner; 2]) -> Labels<'a> {
        let returns_tokens: [bool; 2] = scanners.map(Scanner::returns_tokens);
        let mut labels = Labels { scanners, renamed: Vec::new(), paired: Default::default(), returns_tokens };
        let examples = [0, 1].map(|side| labels.examples(side));
        for side in [0, 1] {
            for name in examples[side].keys().filter(|name| !examples[1 - side].contains_key(*name)) {
                labels.find_partner(side, name, &examples);
            }
        }
        labels
    }

    /// Pairs a name of one side with the first free name that the other side gives to one of its texts.
    fn find_partner(&mut self, side: usize, name: &str, examples: &[Examples; 2]) {
        let is_long = |side: usize, name: &str| -> bool {
            let mut tokens =
                examples[side].get(name).into_iter().flatten().flat_map(|text| self.tokens(side, text));
            tokens.any(|(found, span)| found == name && span.len() > 1)
        };
        let counterpart = |text: &String| -> Option<String> {
            let (_, place) = self.tokens(side, text).into_iter().find(|(found, _)| found == name)?;
            self.tokens(1 - side, text).into_iter().find(|(_, span)| *span == place).map(|(other, _)| other)
        };
        for other in examples[side][name].iter().filter_map(counterpart) {
            // A token that has longer texts, such as a number, cannot be the same as a character token.
            let is_implausible = (is_character(&other) && is_long(side, name))
                || (is_character(name) && is_long(1 - side, &other));
            if is_implausible || other == UNMATCHED || examples[side].contains_key(&other) {
                continue;
            }
            let (ours, theirs) = if side == 0 { (name.to_owned(), other) } else { (other, name.to_owned()) };
            if !self.paired[0].contains_key(&ours) && !self.paired[1].contains_key(&theirs) {
                self.paired[0].insert(ours.clone(), self.renamed.len());
                self.paired[1].insert(theirs.clone(), self.renamed.len());
                self.renamed.push((ours, theirs));
                return;
            }
        }
    }

    fn examples(&self, side: usize) -> Examples {
        let scanner = self.scanners[side];
        let speller = Speller::new(scanner);
        let mut examples: Examples = BTreeMap::new();
        for (id, pattern) in scanner.spec.patterns.iter_enumerated() {
            if pattern.effect.output == Output::FirstCharacter {
                for byte in first_bytes(&scanner.dfa, id) {
                    examples.insert(character_token_name(byte), vec![char::from(byte).to_string()]);
                }
            } else if let Some((name, text)) = self.own(side, Some(id), 0).zip(speller.exercise(id)) {
                // A longer text or two, in case the shortest is just where the two differ.
                let last = &text[text.floor_char_boundary(text.len().saturating_sub(1))..];
                examples
                    .entry(name)
                    .or_default()
                    .extend(["", last, "1", "a"].map(|more| format!("{text}{more}")));
            }
        }
        examples
    }

    /// What a scanner calls a match, or `None` if the match is skipped. In a scanner that returns no tokens,
    /// each rule that prints counts as a token.
    pub fn own(&self, side: usize, pattern: Option<PatternId>, first_byte: u8) -> Option<String> {
        let (scanner, Some(id)) = (self.scanners[side], pattern) else { return Some(UNMATCHED.to_owned()) };
        match scanner.spec.patterns[id].effect.output {
            Output::Printed if !self.returns_tokens[side] => {
                Some(format!("{}{}", scanner.rule_name(id), if side == 0 { "" } else { "'" }))
            }
            Output::Stop => Some("the end".to_owned()),
            _ => token_name(&scanner.spec.patterns[id].effect, first_byte).map(Into::into),
        }
    }

    /// The second scanner's name for what `side` calls `name`.
    pub fn common(&self, side: usize, name: String) -> String {
        match self.paired[0].get(&name) {
            Some(&pair) if side == 0 => self.renamed[pair].1.clone(),
            _ => name,
        }
    }

    /// The name and the place of each token of a text.
    pub fn tokens(&self, side: usize, text: &str) -> Vec<(String, Span)> {
        let label = |found: Match<'_>| {
            Some((found.token.map(Into::into).or_else(|| self.own(side, found.pattern, 0))?, found.span))
        };
        scan(self.scanners[side], text, &mut Diagnostics::default()).into_iter().filter_map(label).collect()
    }

    pub fn differ_on(&self, text: &str) -> bool {
        let ours = self.tokens(0, text).into_iter().map(|(name, span)| (self.common(0, name), span));
        !ours.eq(self.tokens(1, text))
    }

    pub fn describe(&self, side: usize, text: &str) -> String {
        list(self.tokens(side, text).iter().map(|(name, span)| (shown(name), text_at(text, *span))))
    }
}

/// Tokens with their texts.
pub fn list<'t>(tokens: impl Iterator<Item = (&'t str, Cow<'t, str>)>) -> String {
    let tokens: Vec<String> = tokens.map(|(name, text)| format!("{name} {}", quote(&text))).collect();
    if tokens.is_empty() { "no tokens".to_owned() } else { tokens.join(", ") }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gram::commands::diff::test_scanner;

    fn compared(rules: [&str; 2]) -> (Option<String>, Option<String>) {
        compare(&Labels::new(rules.map(test_scanner).each_ref()))
    }

    #[test]
    fn the_answer_is_exact_and_the_input_a_shortest() {
        assert_eq!(compared(["a+ return A;", "a|aa+ return A;"]), (None, None));
        assert_eq!(compared(["a+ return A;", "a{1,3} return A;"]), (Some("aaaa".to_owned()), None));
    }
}
