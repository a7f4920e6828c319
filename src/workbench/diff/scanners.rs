//! Compares two scanners exactly, by the tokens that they give for whole texts.
//!
//! A scanner that takes the longest match is a finite automaton too, if it guesses where each match
//! ends and keeps running the matches that it cut short, which must then never succeed. Two of those
//! run side by side, breadth first, until both are between matches and have not said the same.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::Labels;
use crate::generator::dfa::{DEAD, DfaState, readable_bytes};
use crate::generator::link::first_bytes;
use crate::generator::scanner::{Output, PatternId};
use crate::workbench::files::Scanner;
use crate::workbench::run::scan::Conditions;

const MAX_PAIRS: usize = 400_000;
const MAX_DEPTH: usize = 4;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Run {
    conditions: Conditions,
    /// The match in progress, with its first byte if that can matter.
    current: Option<(DfaState, u8)>,
    /// The matches that were cut short.
    forbidden: Vec<DfaState>,
}

/// What a byte leads to: the next run, and the number of the token that ends there, if one does.
type Move = (u32, Option<u32>);
type Moves = Vec<Move>;

/// One scanner's runs, by number, with their moves as they become needed.
struct Side<'a> {
    labels: &'a Labels<'a>,
    side: usize,
    names_first_byte: [bool; 256],
    runs: Vec<Run>,
    numbers: FxHashMap<Run, u32>,
    moves: FxHashMap<(u32, u8, bool), Moves>,
    was_too_deep: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    runs: [u32; 2],
    /// Whether the two matches in progress began at the same place.
    is_aligned: bool,
    has_differed: bool,
    at_line_start: bool,
}

impl<'a> Side<'a> {
    fn new(labels: &'a Labels<'a>, side: usize) -> Side<'a> {
        let Scanner { spec, dfa, .. } = labels.scanners[side];
        let mut names_first_byte: [bool; 256] = [false; 256];
        let naming = spec
            .patterns
            .iter_enumerated()
            .filter(|(_, pattern)| pattern.effect.output == Output::FirstCharacter);
        naming
            .flat_map(|(id, _)| first_bytes(dfa, id))
            .for_each(|byte| names_first_byte[byte as usize] = true);
        let mut new = Side {
            labels,
            side,
            names_first_byte,
            runs: Vec::new(),
            numbers: FxHashMap::default(),
            moves: FxHashMap::default(),
            was_too_deep: false,
        };
        new.number(Run { conditions: Conditions::initial(), current: None, forbidden: Vec::new() });
        new
    }

    fn number(&mut self, mut run: Run) -> u32 {
        run.forbidden.retain(|&state| state != DEAD);
        run.forbidden.sort_unstable();
        run.forbidden.dedup();
        self.runs.extend((!self.numbers.contains_key(&run)).then(|| run.clone()));
        *self.numbers.entry(run).or_insert(self.runs.len() as u32 - 1)
    }

    fn moves(
        &mut self,
        key @ (from, byte, at_line_start): (u32, u8, bool),
        tokens: &mut Vec<String>,
    ) -> Moves {
        if let Some(known) = self.moves.get(&key) {
            return known.clone();
        }
        let (Scanner { spec, dfa, .. }, run): (&Scanner, Run) =
            (self.labels.scanners[self.side], self.runs[from as usize].clone());
        let mut forbidden: Vec<DfaState> = run.forbidden.iter().map(|&state| dfa.next(state, byte)).collect();
        let start: (DfaState, u8) = (
            dfa.starts[run.conditions.current()][usize::from(at_line_start)],
            if self.names_first_byte[byte as usize] { byte } else { 0 },
        );
        let (state, first_byte): (DfaState, u8) = run
            .current
            .map_or((dfa.next(start.0, byte), start.1), |(state, first)| (dfa.next(state, byte), first));
        let mut moves: Moves = Vec::new();
        if forbidden.iter().all(|&state| dfa.winners[state].is_none()) {
            if state != DEAD {
                moves.push((
                    self.number(Run {
                        current: Some((state, first_byte)),
                        forbidden: forbidden.clone(),
                        ..run.clone()
                    }),
                    None,
                ));
            }
            let winner: Option<PatternId> = dfa.winners[state];
            let conditions: Conditions =
                run.conditions.after(winner.map_or(&[], |id| &spec.patterns[id].effect.switches));
            self.was_too_deep |= conditions.depth() > MAX_DEPTH;
            // A first byte that is no match may turn out to be an unmatched character.
            if (winner.is_some() || run.current.is_none()) && conditions.depth() <= MAX_DEPTH {
                forbidden.push(state);
                let name: Option<String> = self
                    .labels
                    .own(self.side, winner, first_byte)
                    .map(|name| self.labels.common(self.side, name));
                tokens.extend(name.clone().filter(|name| !tokens.contains(name)));
                let token: Option<u32> =
                    tokens.iter().position(|known| Some(known) == name.as_ref()).map(|at| at as u32);
                moves.push((self.number(Run { conditions, current: None, forbidden }), token));
            }
        }
        self.moves.insert(key, moves.clone());
        moves
    }

    fn is_between_matches(&self, run: u32) -> bool {
        self.runs[run as usize].current.is_none()
    }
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
    let (alphabet, mut tokens): (Vec<String>, Vec<String>) = (alphabet(&sides), Vec::new());
    let has_anchors: bool = labels
        .scanners
        .iter()
        .any(|scanner| scanner.spec.patterns.iter().any(|pattern| pattern.needs_line_start));
    let first: Pair = Pair { runs: [0, 0], is_aligned: true, has_differed: false, at_line_start: true };
    // For each pair that is reached: the one before it, and the character between them.
    let mut trail: Vec<(usize, usize)> = vec![(0, 0)];
    let (mut seen, mut queue): (FxHashSet<Pair>, VecDeque<(Pair, usize)>) =
        (FxHashSet::default(), VecDeque::from([(first, 0)]));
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
        let in_patterns = scanner.spec.patterns.iter().any(|it| {
            it.trailing.is_some()
                || it.effect.keep.is_some()
                || it.effect.joins_next
                || it.effect.skips.is_some()
        });
        in_patterns || scanner.spec.at_end.iter().any(|rule| matches!(rule.effect.output, Output::Token(_)))
    };
    labels.scanners.iter().any(is_unusual).then(|| "trailing context, `yyless`, `yymore`, `input()` and tokens at the end were tried on one input for each pair of states".to_owned())
}
