//! Compares two scanners exactly, by the tokens that they give for whole texts. Their `runs` go side
//! by side, breadth first, until both are between matches and have not said the same.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::names::Labels;
use super::runs::{MAX_DEPTH, Move, Moves, Side};
use crate::generator::dfa::readable_bytes;
use crate::generator::load::Scanner;
use crate::generator::model::scanner::Output;

const MAX_PAIRS: usize = 400_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    runs: [u32; 2],
    /// Whether the two matches in progress began at the same place.
    is_aligned: bool,
    has_differed: bool,
    at_line_start: bool,
}

/// A character of each kind that either scanner tells apart. Beyond ASCII there is one of each length.
fn alphabet(sides: &[Side<'_>; 2]) -> Vec<String> {
    let ascii =
        readable_bytes().filter(|byte| byte.is_ascii() && !matches!(byte, b'\r' | 0x1a)).map(char::from);
    let written = sides
        .iter()
        .flat_map(|it| it.labels.scanners[it.side].file.source.text.chars())
        .filter(|c| !c.is_ascii());
    let kind = |byte: u8| {
        sides.each_ref().map(|it| {
            (
                it.labels.scanners[it.side].dfa.class_of[byte as usize],
                it.names_first_byte[byte as usize].then_some(byte),
                byte == b'\n',
            )
        })
    };
    let mut seen: FxHashSet<Vec<_>> = FxHashSet::default();
    ascii
        .chain(['é', '€', '𝒜'])
        .chain(written)
        .map(String::from)
        .filter(|text| seen.insert(text.bytes().map(kind).collect()))
        .collect()
}

/// A shortest input on which they differ, and why the answer is not exact, if it is not.
pub fn compare(labels: &Labels<'_>) -> (Option<String>, Option<String>) {
    let mut sides: [Side<'_>; 2] = [Side::new(labels, 0), Side::new(labels, 1)];
    let alphabet: Vec<String> = alphabet(&sides);
    let mut tokens: Vec<String> = Vec::new();
    let has_anchors: bool = labels
        .scanners
        .iter()
        .any(|scanner| scanner.spec.patterns.iter().any(|pattern| pattern.needs_line_start));
    let first: Pair = Pair { runs: [0, 0], is_aligned: true, has_differed: false, at_line_start: true };
    // For each pair that is reached: the one before it, and the character between them.
    let mut trail: Vec<(usize, usize)> = vec![(0, 0)];
    let mut seen: FxHashSet<Pair> = FxHashSet::default();
    let mut queue: VecDeque<(Pair, usize)> = VecDeque::from([(first, 0)]);
    let mut bound: Option<String> = unmodelled(labels);
    while let Some((pair, at)) = queue.pop_front() {
        if sides.iter().zip(pair.runs).all(|(side, run)| side.is_between_matches(run))
            && (pair.has_differed || bound.is_some())
        {
            let steps: Vec<usize> =
                std::iter::successors(Some(at), |&at| Some(trail[at].0)).take_while(|&at| at > 0).collect();
            let input: String = steps.iter().rev().map(|&at| alphabet[trail[at].1].as_str()).collect();
            if labels.differ_on(&input) {
                return (Some(input), bound);
            }
        }
        if trail.len() > MAX_PAIRS {
            return (None, Some("the search stopped after 400,000 pairs of states".to_owned()));
        }
        for (letter, character) in alphabet.iter().enumerate() {
            let mut reached: Vec<Pair> = vec![pair];
            for byte in character.bytes() {
                reached = reached
                    .iter()
                    .flat_map(|&from| step(&mut sides, from, byte, has_anchors, &mut tokens))
                    .collect();
            }
            for next in reached.into_iter().filter(|&next| seen.insert(next)) {
                queue.push_back((next, trail.len()));
                trail.push((at, letter));
            }
        }
    }
    if sides.iter().any(|side| side.was_too_deep) {
        bound.get_or_insert(format!("start conditions were pushed at most {} deep", MAX_DEPTH - 1));
    }
    (None, bound)
}

fn step(
    sides: &mut [Side<'_>; 2],
    from: Pair,
    byte: u8,
    has_anchors: bool,
    tokens: &mut Vec<String>,
) -> Vec<Pair> {
    let [ours, theirs]: [Moves; 2] =
        [0, 1].map(|side| sides[side].moves((from.runs[side], byte, from.at_line_start), tokens));
    let combine = |(&(a, our_token), &(b, their_token)): (&Move, &Move)| -> Pair {
        let has_differed: bool =
            from.has_differed || our_token != their_token || (our_token.is_some() && !from.is_aligned);
        let ended: [bool; 2] = [sides[0].is_between_matches(a), sides[1].is_between_matches(b)];
        let is_aligned: bool =
            has_differed || ended == [true, true] || (from.is_aligned && ended == [false, false]);
        Pair { runs: [a, b], is_aligned, has_differed, at_line_start: !has_anchors || byte == b'\n' }
    };
    ours.iter().flat_map(|a| theirs.iter().map(move |b| (a, b))).map(combine).collect()
}

/// Effects that give text back or read on have no place in a finite automaton. With those, every
/// input that the search comes upon is also tried on the real scanners.
fn unmodelled(labels: &Labels<'_>) -> Option<String> {
    let is_unusual = |scanner: &&Scanner| {
        let in_patterns: bool = scanner.spec.patterns.iter().any(|it| {
            it.trailing.is_some()
                || it.effect.keep.is_some()
                || it.effect.joins_next
                || it.effect.skips.is_some()
        });
        in_patterns || scanner.spec.at_end.iter().any(|rule| matches!(rule.effect.output, Output::Token(_)))
    };
    let bound: &str = "trailing context, `yyless`, `yymore`, `input()` and tokens at the end \
        were tried on one input for each pair of states";
    labels.scanners.iter().any(is_unusual).then(|| bound.to_owned())
}
