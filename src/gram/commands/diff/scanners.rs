//! Compares two scanners exactly, by the tokens that they give for whole texts. It is a breadth-first search
//! of the product of their `runs`, until both are between matches and their tokens have differed.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::Labels;
use super::runs::{
    MAX_PAIRS, MatchEnd, ScannerNfa, TOO_MANY_PAIRS, alphabet, depth_bound, has_anchors, unmodelled,
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct RunPair {
    runs: [u32; 2],
    /// Whether the two matches in progress began at the same place.
    is_aligned: bool,
    has_differed: bool,
    at_line_start: bool,
}

/// The next run, and the number of the token that ends there, if one does.
type TokenMove = (u32, Option<usize>);

/// Numbers the names that the two scanners give to their matches, so that equal ones mean the same.
struct LabelNumbers<'a> {
    labels: &'a Labels<'a>,
    of_names: FxHashMap<String, usize>,
    of_endings: FxHashMap<(usize, MatchEnd), Option<usize>>,
}

impl LabelNumbers<'_> {
    fn of(&mut self, side: usize, ending @ (pattern, first_byte): MatchEnd) -> Option<usize> {
        *self.of_endings.entry((side, ending)).or_insert_with(|| {
            let name: String = self.labels.common(side, self.labels.own(side, pattern, first_byte)?);
            let next = self.of_names.len();
            Some(*self.of_names.entry(name).or_insert(next))
        })
    }
}

/// A shortest input on which they differ, and why the answer is not exact, if it is not.
pub fn compare(labels: &Labels<'_>) -> (Option<String>, Option<String>) {
    let mut nfas = labels.scanners.map(ScannerNfa::new);
    let alphabet: Vec<char> = alphabet(nfas.each_ref(), 1);
    let mut tokens =
        LabelNumbers { labels, of_names: FxHashMap::default(), of_endings: FxHashMap::default() };
    let has_anchors = has_anchors(labels.scanners);
    let first = RunPair { runs: [0, 0], is_aligned: true, has_differed: false, at_line_start: true };
    // For each pair that is reached: the one before it, and the character between them.
    let mut trail: Vec<(usize, usize)> = vec![(0, 0)];
    let mut seen: FxHashSet<RunPair> = FxHashSet::default();
    let mut queue = VecDeque::from([(first, 0)]);
    let bound: Option<String> = unmodelled(labels.scanners);
    while let Some((pair, at)) = queue.pop_front() {
        if nfas.iter().zip(pair.runs).all(|(nfa, run)| nfa.is_between_matches(run))
            && (pair.has_differed || bound.is_some())
        {
            let steps: Vec<usize> =
                std::iter::successors(Some(at), |&at| Some(trail[at].0)).take_while(|&at| at > 0).collect();
            let input: String = steps.iter().rev().map(|&at| alphabet[trail[at].1]).collect();
            if labels.differ_on(&input) {
                return (Some(input), bound);
            }
        }
        if trail.len() > MAX_PAIRS {
            return (None, Some(TOO_MANY_PAIRS.to_owned()));
        }
        for (letter, character) in alphabet.iter().enumerate() {
            let mut reached = vec![pair];
            for byte in character.encode_utf8(&mut [0; 4]).bytes() {
                reached = reached
                    .iter()
                    .flat_map(|&from| step(&mut nfas, from, byte, has_anchors, &mut tokens))
                    .collect();
            }
            for next in reached.into_iter().filter(|&next| seen.insert(next)) {
                queue.push_back((next, trail.len()));
                trail.push((at, letter));
            }
        }
    }
    (None, bound.or(depth_bound(nfas.each_ref())))
}

fn step(
    nfas: &mut [ScannerNfa<'_>; 2],
    from: RunPair,
    byte: u8,
    has_anchors: bool,
    tokens: &mut LabelNumbers<'_>,
) -> Vec<RunPair> {
    let [ours, theirs]: [Vec<TokenMove>; 2] = [0, 1].map(|side| {
        let moves = nfas[side].moves((from.runs[side], byte, from.at_line_start));
        moves.into_iter().map(|(run, ending)| (run, ending.and_then(|it| tokens.of(side, it)))).collect()
    });
    let combine = |(&(a, our_token), &(b, their_token)): (&TokenMove, &TokenMove)| -> RunPair {
        let has_differed =
            from.has_differed || our_token != their_token || (our_token.is_some() && !from.is_aligned);
        let ended = [nfas[0].is_between_matches(a), nfas[1].is_between_matches(b)];
        let is_aligned =
            has_differed || ended == [true, true] || (from.is_aligned && ended == [false, false]);
        RunPair { runs: [a, b], is_aligned, has_differed, at_line_start: !has_anchors || byte == b'\n' }
    };
    ours.iter().flat_map(|a| theirs.iter().map(move |b| (a, b))).map(combine).collect()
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
