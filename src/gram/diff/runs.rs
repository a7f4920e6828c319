//! A scanner that takes the longest match, as a finite automaton. It guesses where each match ends,
//! and keeps running the matches that it cut short, which must then never succeed.

use rustc_hash::FxHashMap;

use super::names::Labels;
use crate::engine::conditions::Conditions;
use crate::generator::check::link::first_bytes;
use crate::generator::dfa::{DEAD, DfaState};
use crate::generator::load::Scanner;
use crate::generator::model::scanner::{Output, PatternId};

pub(super) const MAX_DEPTH: usize = 4;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Run {
    conditions: Conditions,
    /// The match in progress, with its first byte if that can matter.
    current: Option<(DfaState, u8)>,
    /// The matches that were cut short.
    forbidden: Vec<DfaState>,
}

/// What a byte leads to: the next run, and the number of the token that ends there, if one does.
pub(super) type Move = (u32, Option<u32>);

pub(super) type Moves = Vec<Move>;

/// One scanner's runs, by number, with their moves as they become needed.
pub(super) struct Side<'a> {
    pub(super) labels: &'a Labels<'a>,
    pub(super) side: usize,
    pub(super) names_first_byte: [bool; 256],
    runs: Vec<Run>,
    numbers: FxHashMap<Run, u32>,
    moves: FxHashMap<(u32, u8, bool), Moves>,
    pub(super) was_too_deep: bool,
}

impl<'a> Side<'a> {
    pub(super) fn new(labels: &'a Labels<'a>, side: usize) -> Side<'a> {
        let Scanner { spec, dfa, .. } = labels.scanners[side];
        let mut names_first_byte: [bool; 256] = [false; 256];
        let naming = spec
            .patterns
            .iter_enumerated()
            .filter(|(_, pattern)| pattern.effect.output == Output::FirstCharacter);
        for byte in naming.flat_map(|(id, _)| first_bytes(dfa, id)) {
            names_first_byte[byte as usize] = true;
        }
        let mut new: Side<'_> = Side {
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
        if !self.numbers.contains_key(&run) {
            self.runs.push(run.clone());
        }
        *self.numbers.entry(run).or_insert(self.runs.len() as u32 - 1)
    }

    pub(super) fn moves(
        &mut self,
        key @ (from, byte, at_line_start): (u32, u8, bool),
        tokens: &mut Vec<String>,
    ) -> Moves {
        if let Some(known) = self.moves.get(&key) {
            return known.clone();
        }
        let moves: Moves = self.find_moves(self.runs[from as usize].clone(), byte, at_line_start, tokens);
        self.moves.insert(key, moves.clone());
        moves
    }

    /// A byte may go on with the match in progress, or end it.
    fn find_moves(&mut self, run: Run, byte: u8, at_line_start: bool, tokens: &mut Vec<String>) -> Moves {
        let Scanner { spec, dfa, .. } = self.labels.scanners[self.side];
        let mut forbidden: Vec<DfaState> = run.forbidden.iter().map(|&state| dfa.next(state, byte)).collect();
        if forbidden.iter().any(|&state| dfa.winners[state].is_some()) {
            return Vec::new();
        }
        let start: DfaState = dfa.starts[run.conditions.current()][usize::from(at_line_start)];
        let named_byte: u8 = if self.names_first_byte[byte as usize] { byte } else { 0 };
        let (before, first_byte): (DfaState, u8) = run.current.unwrap_or((start, named_byte));
        let state: DfaState = dfa.next(before, byte);

        let mut moves: Moves = Vec::new();
        if state != DEAD {
            let longer: Run =
                Run { current: Some((state, first_byte)), forbidden: forbidden.clone(), ..run.clone() };
            moves.push((self.number(longer), None));
        }
        let winner: Option<PatternId> = dfa.winners[state];
        let conditions: Conditions =
            run.conditions.after(winner.map_or(&[], |id| &spec.patterns[id].effect.switches));
        self.was_too_deep |= conditions.depth() > MAX_DEPTH;
        // A first byte that is no match may turn out to be an unmatched character.
        if (winner.is_some() || run.current.is_none()) && conditions.depth() <= MAX_DEPTH {
            forbidden.push(state);
            let name: Option<String> = self.labels.own(self.side, winner, first_byte);
            let token: Option<u32> =
                name.map(|name| token_number(tokens, self.labels.common(self.side, name)));
            moves.push((self.number(Run { conditions, current: None, forbidden }), token));
        }
        moves
    }

    pub(super) fn is_between_matches(&self, run: u32) -> bool {
        self.runs[run as usize].current.is_none()
    }
}

/// The number of a name among those that either scanner has given so far.
fn token_number(tokens: &mut Vec<String>, name: String) -> u32 {
    if !tokens.contains(&name) {
        tokens.push(name.clone());
    }
    tokens.iter().take_while(|known| **known != name).count() as u32
}
