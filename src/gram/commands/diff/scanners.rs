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
//!
//! To find every difference, a pair also notes the rule of each side's first match since the two last agreed.
//! Ways that begin with different rules are then not merged.

use rustc_hash::{FxHashMap, FxHashSet};

use super::labels::Labels;
use super::runs::{
    MAX_PAIRS, MatchEnd, ScannerNfa, TOO_MANY_PAIRS, Trail, alphabet, depth_bound, has_anchors, unmodelled,
};
use crate::generator::model::scanner::PatternId;

/// For each side, `None` until its first match has ended. The pattern is `None` for an unmatched byte.
type FirstRules = [Option<Option<PatternId>>; 2];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct RunPair {
    runs: [u32; 2],
    /// Whether the two matches in progress began at the same place.
    is_aligned: bool,
    has_differed: bool,
    at_line_start: bool,
    first_rules: FirstRules,
}

/// A token, by a number that both sides share, as numbers are quicker to compare than names.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Token {
    number: usize,
    is_mistake: bool,
    is_shared: bool,
}

/// The next run, with the match that ends there and its token.
type NamedMove = (u32, Option<MatchEnd>, Option<Token>);

/// What a search has found.
#[derive(Default)]
pub struct Found {
    /// Inputs on which the two differ, the shortest first.
    pub differences: Vec<String>,
    /// Where all are looked for: an input for each other pair of rules that can meet.
    pub others: Vec<String>,
    /// Why the answer is not exact, if it is not.
    pub bound: Option<String>,
}

struct Search<'a> {
    labels: &'a Labels<'a>,
    nfas: [ScannerNfa<'a>; 2],
    has_anchors: bool,
    finds_all: bool,
    numbers: FxHashMap<String, usize>,
    /// The token that a match gives on a side, if it gives one.
    tokens: FxHashMap<(usize, MatchEnd), Option<Token>>,
}

/// Finds a shortest input on which they differ, or one for each pair of rules.
pub fn compare(labels: &Labels<'_>, finds_all: bool) -> Found {
    let (nfas, has_anchors) = (labels.scanners.map(ScannerNfa::new), has_anchors(labels.scanners));
    let alphabet: Vec<char> = alphabet(nfas.each_ref(), 1);
    let mut found = Found { bound: unmodelled(labels.scanners), ..Found::default() };
    let (numbers, tokens) = Default::default();
    let mut search = Search { labels, nfas, has_anchors, finds_all, numbers, tokens };
    let start = RunPair {
        runs: [0, 0],
        is_aligned: true,
        has_differed: false,
        at_line_start: true,
        first_rules: [None; 2],
    };
    let (mut visits, mut trail) = (vec![start], Trail::default());
    let mut seen: FxHashSet<RunPair> = FxHashSet::default();
    let (mut met, mut reported): (FxHashSet<FirstRules>, FxHashSet<FirstRules>) = Default::default();
    for at in 0.. {
        let Some(&pair) = visits.get(at) else { break };
        if search.are_between_matches(pair.runs) == [true, true] && !reported.contains(&pair.first_rules) {
            // Where the NFAs leave some effect out, any input may show a difference. The real scanners decide.
            if (pair.has_differed || found.bound.is_some()) && labels.differ_on(&trail.input(at)) {
                found.differences.push(trail.input(at));
                if !finds_all {
                    return found;
                }
                reported.insert(pair.first_rules);
            } else if finds_all && met.insert(pair.first_rules) {
                found.others.push(trail.input(at));
            }
        }
        if pair.has_differed && reported.contains(&pair.first_rules) {
            continue;
        }
        if visits.len() > MAX_PAIRS {
            return Found { bound: Some(TOO_MANY_PAIRS.to_owned()), ..found };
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
    }
    Found { bound: found.bound.or(depth_bound(search.nfas.each_ref())), ..found }
}

impl Search<'_> {
    fn are_between_matches(&self, runs: [u32; 2]) -> [bool; 2] {
        [0, 1].map(|side| self.nfas[side].is_between_matches(runs[side]))
    }

    fn token(&mut self, side: usize, end: MatchEnd) -> Option<Token> {
        *self.tokens.entry((side, end)).or_insert_with(|| {
            let name: String = self.labels.common(side, self.labels.own(side, end.pattern, end.first_byte)?);
            let next = self.numbers.len();
            let (is_mistake, is_shared) =
                (self.labels.mistakes.contains(&name), self.labels.is_shared(&name));
            Some(Token { number: *self.numbers.entry(name).or_insert(next), is_mistake, is_shared })
        })
    }

    /// The pairs that a byte leads to: each move of one side with each move of the other.
    fn step(&mut self, from: RunPair, byte: u8) -> Vec<RunPair> {
        let [ours, theirs]: [Vec<NamedMove>; 2] = [0, 1].map(|side| {
            let moves = self.nfas[side].moves(from.runs[side], byte, from.at_line_start);
            moves
                .into_iter()
                .map(|(run, end)| (run, end, end.and_then(|end| self.token(side, end))))
                .collect()
        });
        let at_line_start = !self.has_anchors || byte == b'\n';
        let starts_anew = !from.has_differed && self.are_between_matches(from.runs) == [true, true];
        let known_rules: FirstRules = if starts_anew { [None; 2] } else { from.first_rules };
        let mut pairs: Vec<RunPair> = Vec::new();
        for &(our_run, our_end, our_token) in &ours {
            for &(their_run, their_end, their_token) in &theirs {
                let mut tokens = our_token.iter().chain(&their_token);
                let is_mistake = tokens.clone().any(|token| token.is_mistake);
                if is_mistake
                    && (from.has_differed || !from.is_aligned || !tokens.any(|token| token.is_shared))
                {
                    continue;
                }
                let (runs, ends) = ([our_run, their_run], [our_end, their_end]);
                let first_rule = |side: usize| known_rules[side].or(ends[side].map(|end| end.pattern));
                let first_rules: FirstRules = if self.finds_all { [0, 1].map(first_rule) } else { [None; 2] };
                let has_differed = from.has_differed
                    || our_token != their_token
                    || (our_token.is_some() && !from.is_aligned);
                // After a difference the alignment does not matter, and one value for it makes fewer pairs.
                let ended = self.are_between_matches(runs);
                let is_aligned =
                    has_differed || ended == [true, true] || (from.is_aligned && ended == [false, false]);
                pairs.push(RunPair { runs, is_aligned, has_differed, at_line_start, first_rules });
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
        let mut found = compare(&Labels::new(rules.map(test_scanner).each_ref()), false);
        (found.differences.pop(), found.bound)
    }

    #[test]
    fn the_answer_is_exact_and_the_input_a_shortest() {
        assert_eq!(compared(["a+ return A;", "a|aa+ return A;"]), (None, None));
        assert_eq!(compared(["a+ return A;", "a{1,3} return A;"]), (Some("aaaa".to_owned()), None));
    }
}
