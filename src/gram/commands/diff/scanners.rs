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

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::Labels;
use super::runs::{
    MAX_PAIRS, MatchEnd, ScannerNfa, TOO_MANY_PAIRS, Trail, alphabet, depth_bound, has_anchors, unmodelled,
};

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
