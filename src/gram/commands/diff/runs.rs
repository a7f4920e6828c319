//! A scanner as a nondeterministic finite automaton (NFA) over whole texts, and what both searches over a
//! pair of them need.
//!
//! A scanner's DFA reads one match. To find the longest, the scanner reads ahead and backs up, which a
//! finite automaton cannot do. So the NFA guesses: wherever a match could end, one run ends it and another
//! goes on. The run that ends it remembers the DFA's state as forbidden, and feeds that state the next
//! bytes too. If it ever accepts, there was a longer match, and the run is dropped.
//!
//! Take the patterns `a` and `abc`. After `a`, one run has ended a match, and another hopes for `bc`. On
//! `abc` the first is dropped at the `c`. On `abx` the second dies at the `x`. At the end of any text,
//! just one run is left between matches, and it has cut the text as the scanner does.

use rustc_hash::FxHashMap;

use crate::generator::check::link::first_bytes;
use crate::generator::dfa::{DEAD, DfaState, readable_bytes};
use crate::generator::load::Scanner;
use crate::generator::model::scanner::{ConditionId, Output, Pattern, PatternId};
use crate::simulate::scan::Conditions;
use crate::source::sorting::sort_distinct;

/// The stack of start conditions is followed to this depth.
const MAX_DEPTH: usize = 4;
pub(super) const MAX_PAIRS: usize = 400_000;
/// The bound of a search that has reached `MAX_PAIRS`.
pub(super) const TOO_MANY_PAIRS: &str = "the search stopped after 400,000 pairs of states";

/// A state of the automaton.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Run {
    conditions: Conditions,
    /// The match in progress, with its first byte if that can matter.
    current: Option<(DfaState, u8)>,
    /// The matches that were cut short. Sorted, distinct and never `DEAD` once the run has a number.
    forbidden: Vec<DfaState>,
}

/// What a byte leads to: the next run, and the match that ends there, if one does.
pub(super) type RunMove = (u32, Option<MatchEnd>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct MatchEnd {
    /// `None` for an unmatched byte.
    pub(super) pattern: Option<PatternId>,
    /// 0 if it cannot matter.
    pub(super) first_byte: u8,
}

/// One scanner's runs, by number, with their moves as they become needed.
pub(super) struct ScannerNfa<'a> {
    scanner: &'a Scanner,
    /// Whether a match that begins with this byte can return it as its token.
    names_first_byte: [bool; 256],
    runs: Vec<Run>,
    numbers: FxHashMap<Run, u32>,
    moves: FxHashMap<(u32, u8, bool), Vec<RunMove>>,
    was_too_deep: bool,
}

impl<'a> ScannerNfa<'a> {
    pub(super) fn new(scanner: &'a Scanner) -> ScannerNfa<'a> {
        let Scanner { spec, dfa, .. } = scanner;
        let mut names_first_byte = [false; 256];
        for (id, pattern) in spec.patterns.iter_enumerated() {
            if pattern.effect.output == Output::FirstCharacter {
                for byte in first_bytes(dfa, id) {
                    names_first_byte[byte as usize] = true;
                }
            }
        }
        let mut new = ScannerNfa {
            scanner,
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
        sort_distinct(&mut run.forbidden);
        if !self.numbers.contains_key(&run) {
            self.runs.push(run.clone());
        }
        *self.numbers.entry(run).or_insert(self.runs.len() as u32 - 1)
    }

    /// Where a byte can lead from a run. Run 0 is the start.
    pub(super) fn moves(&mut self, from: u32, byte: u8, at_line_start: bool) -> Vec<RunMove> {
        let key = (from, byte, at_line_start);
        if let Some(known) = self.moves.get(&key) {
            return known.clone();
        }
        let moves = self.find_moves(self.runs[from as usize].clone(), byte, at_line_start);
        self.moves.insert(key, moves.clone());
        moves
    }

    /// A byte may go on with the match in progress, or end it.
    fn find_moves(&mut self, run: Run, byte: u8, at_line_start: bool) -> Vec<RunMove> {
        let Scanner { spec, dfa, .. } = self.scanner;
        let mut forbidden: Vec<DfaState> = run.forbidden.iter().map(|&state| dfa.next(state, byte)).collect();
        if forbidden.iter().any(|&state| dfa.winners[state].is_some()) {
            return Vec::new();
        }
        let start = dfa.starts[run.conditions.current()][usize::from(at_line_start)];
        let named_byte = if self.names_first_byte[byte as usize] { byte } else { 0 };
        let (before, first_byte): (DfaState, u8) = run.current.unwrap_or((start, named_byte));
        let state = dfa.next(before, byte);

        let mut moves: Vec<RunMove> = Vec::new();
        if state != DEAD {
            let longer =
                Run { current: Some((state, first_byte)), forbidden: forbidden.clone(), ..run.clone() };
            moves.push((self.number(longer), None));
        }
        let winner: Option<PatternId> = dfa.winners[state];
        let conditions = run.conditions.after(winner.map_or(&[], |id| &spec.patterns[id].effect.switches));
        self.was_too_deep |= conditions.depth() > MAX_DEPTH;
        // A first byte that is no match may turn out to be an unmatched character.
        if (winner.is_some() || run.current.is_none()) && conditions.depth() <= MAX_DEPTH {
            forbidden.push(state);
            let next: u32 = self.number(Run { conditions, current: None, forbidden });
            moves.push((next, Some(MatchEnd { pattern: winner, first_byte })));
        }
        moves
    }

    pub(super) fn is_between_matches(&self, run: u32) -> bool {
        self.runs[run as usize].current.is_none()
    }

    /// Where the match in progress has got to.
    pub(super) fn state(&self, run: u32) -> DfaState {
        self.runs[run as usize].current.map_or(DEAD, |(state, _)| state)
    }

    pub(super) fn condition(&self, run: u32) -> ConditionId {
        self.runs[run as usize].conditions.current()
    }
}

/// `per_kind` characters of each class that either scanner tells apart. Beyond ASCII, the candidates are
/// one character of each length in UTF-8, and those in the two files.
pub(super) fn alphabet(nfas: [&ScannerNfa<'_>; 2], per_kind: usize) -> Vec<char> {
    let ascii =
        readable_bytes().filter(|byte| byte.is_ascii() && !matches!(byte, b'\r' | 0x1a)).map(char::from);
    let written = nfas.iter().flat_map(|nfa| nfa.scanner.file.source.text.chars()).filter(|c| !c.is_ascii());
    let kind = |byte: u8| {
        let is_distinct = byte == b'\n' || nfas.iter().any(|nfa| nfa.names_first_byte[byte as usize]);
        (nfas.map(|nfa| nfa.scanner.dfa.class_of[byte as usize]), is_distinct.then_some(byte))
    };
    let mut counts: FxHashMap<Vec<_>, usize> = FxHashMap::default();
    let mut alphabet: Vec<char> = Vec::new();
    for character in ascii.chain(['é', '€', '𝒜']).chain(written) {
        let count: &mut usize = counts.entry(character.to_string().bytes().map(kind).collect()).or_default();
        *count += 1;
        if *count <= per_kind {
            alphabet.push(character);
        }
    }
    alphabet
}

/// How a breadth-first search came to each of its visits: from which one, and by which character. Visit 0
/// is the start, and needs no entry.
#[derive(Default)]
pub(super) struct Trail {
    steps: Vec<(usize, char)>,
}

impl Trail {
    pub(super) fn push(&mut self, from: usize, character: char) {
        self.steps.push((from, character));
    }

    /// The text that leads to a visit.
    pub(super) fn input(&self, mut visit: usize) -> String {
        let mut backwards: Vec<char> = Vec::new();
        while visit > 0 {
            let (from, character) = self.steps[visit - 1];
            backwards.push(character);
            visit = from;
        }
        backwards.iter().rev().collect()
    }
}

/// Whether a pattern begins with `^`. If none does, a search need not know where lines begin.
pub(super) fn has_anchors(scanners: [&Scanner; 2]) -> bool {
    scanners.iter().flat_map(|scanner| &scanner.spec.patterns).any(|pattern| pattern.needs_line_start)
}

/// Whether the effect of some action is only assumed.
pub(super) fn has_guessed_effects(scanners: [&Scanner; 2]) -> bool {
    scanners.iter().any(|scanner| scanner.spec.effects().any(|effect| effect.is_guessed))
}

/// The bound of a search that has left out runs with too many pushed start conditions.
pub(super) fn depth_bound(nfas: [&ScannerNfa<'_>; 2]) -> Option<String> {
    nfas.iter()
        .any(|nfa| nfa.was_too_deep)
        .then(|| format!("start conditions were pushed at most {} deep", MAX_DEPTH - 1))
}

/// The bound of a search, if some effect gives text back or reads ahead. The automaton leaves such effects
/// out, so every input that the search reaches must also be scanned.
pub(super) fn unmodelled(scanners: [&Scanner; 2]) -> Option<String> {
    let is_unusual = |scanner: &&Scanner| {
        let in_patterns = scanner.spec.patterns.iter().any(|Pattern { trailing, effect, .. }| {
            trailing.is_some() || effect.keep.is_some() || effect.joins_next || effect.skips.is_some()
        });
        in_patterns || scanner.spec.at_end.iter().any(|rule| matches!(rule.effect.output, Output::Token(_)))
    };
    let bound = "trailing context, `yyless`, `yymore`, `input()` and tokens at the end \
        were tried on one input for each pair of states";
    scanners.iter().any(is_unusual).then(|| bound.to_owned())
}
