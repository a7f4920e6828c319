//! Compares two scanners by what they print, however their rules divide the text.
//!
//! Both transducers read the same input, breadth first. One may print sooner than the other, so with each
//! pair of states goes a lag: what one side has printed and the other has not yet. With the rules
//! `a printf("x");` on one side and `aa printf("xx");` added on the other, the second prints `xx` at the
//! first `a`. It is then ahead by `x`, until the first catches up at the second `a`. The outputs differ if
//! the input can end with a lag left over, or after the two have printed different letters at one place.
//!
//! Lags can grow without end, but two for each pair of states are enough. What the two sides print from
//! there on depends only on the states and the rest of the input. So a given rest makes up for one lag at
//! most, and after any other lag it shows a difference. If two lags are kept, one of them is such another.
//!
//! This is the test of Béal, Carton, Prieur and Sakarovitch, "Squaring transducers" (2003). Unlike theirs,
//! our letters can stand for unknown output, so a difference counts only once `PrintModel` confirms it.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, define_index_type, index_vec};
use rustc_hash::FxHashMap;

use super::print_model::{PrintModel, Printed};
use super::printouts::{MatchValue, Piece};
use super::runs::{
    MAX_PAIRS, ScannerNfa, TOO_MANY_PAIRS, Trail, alphabet, depth_bound, has_anchors, has_guessed_effects,
    unmodelled,
};
use crate::generator::actions::tokens::TokenRun;
use crate::generator::dfa::{DEAD, Dfa, DfaState};
use crate::generator::model::scanner::PatternId;
use crate::source::Span;

/// At most this many of the inputs that the search reaches are tried.
const MAX_TRIED: usize = 20_000;
/// How many pairs of moves the search may follow. With a guess on each side, a byte can have one for any two rules.
const MAX_MOVES: usize = 20_000_000;

#[derive(Clone, PartialEq, Eq)]
enum Lag {
    /// What each side has printed beyond the other. At least one of the two is empty.
    Surplus([Vec<Letter>; 2]),
    Diverged,
}

impl Lag {
    const NONE: Lag = Lag::Surplus([Vec::new(), Vec::new()]);

    fn after(&self, printed: [&[Letter]; 2]) -> Lag {
        let Lag::Surplus(surplus) = self else { return Lag::Diverged };
        let [ours, theirs] = [0, 1].map(|side| [&surplus[side], printed[side]].concat());
        let common = ours.len().min(theirs.len());
        if ours[..common] != theirs[..common] {
            return Lag::Diverged;
        }
        Lag::Surplus([ours[common..].to_vec(), theirs[common..].to_vec()])
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct StatePair {
    states: [TransducerState; 2],
    at_line_start: bool,
}

#[derive(Default)]
pub(super) struct OutputComparison {
    /// An input on which they surely print different things.
    pub(super) witness: Option<String>,
    /// Why the answer is not proved, if it is not.
    pub(super) bound: Option<String>,
    /// A side, and the place of its code that prevents an answer because it cannot be read.
    pub(super) unreadable: Option<(usize, Span)>,
    /// The inputs that the search has reached, the shortest first.
    pub(super) inputs: Vec<String>,
}

struct Search<'a> {
    sides: [Transducer<'a>; 2],
    opaque: OpaqueLetters,
    visits: Vec<(StatePair, Lag)>,
    trail: Trail,
    seen: FxHashMap<StatePair, Vec<Lag>>,
    has_anchors: bool,
    moves: usize,
    /// The bound, once the search has reached one.
    bound: Option<&'static str>,
}

pub(super) fn compare(models: &[PrintModel<'_>; 2]) -> OutputComparison {
    let scanners = models.each_ref().map(|model| model.scanner);
    let mut search = Search::new(models);
    // Two characters of each class distinguish copying a character from printing a fixed one.
    let alphabet: Vec<char> = alphabet(search.sides.each_ref().map(|side| &side.nfa), 2);
    let mut result = OutputComparison { bound: unmodelled(scanners), ..OutputComparison::default() };
    let mut at = 0;
    while at < search.visits.len() && result.witness.is_none() {
        if let Some(lag) = search.final_lag(at)
            && (result.inputs.len() < MAX_TRIED || (lag != Lag::NONE && result.bound.is_none()))
        {
            result.try_input(models, search.trail.input(at), &lag);
        }
        if search.visits.len() > MAX_PAIRS {
            search.bound = Some(TOO_MANY_PAIRS);
        }
        if search.bound.is_none() {
            for &character in &alphabet {
                search.extend(at, character);
            }
        }
        if let Some(bound) = search.bound {
            result.bound = Some(bound.to_owned());
        }
        at += 1;
    }
    if result.witness.is_none() {
        result.bound = result.bound.or(depth_bound(search.sides.each_ref().map(|side| &side.nfa)));
        result.unreadable = result.unreadable.or_else(|| hidden_difference(models));
    }
    result
}

/// Unreadable code that may hide a difference. Equal unreadable statements print the same only if the
/// code outside the actions is equal too, and no effect is guessed.
fn hidden_difference(models: &[PrintModel<'_>; 2]) -> Option<(usize, Span)> {
    let side = models.iter().position(PrintModel::has_unknown)?;
    let [ours, theirs] = models.each_ref().map(|model| model.scanner);
    let is_alike =
        models[0].surroundings() == models[1].surroundings() && !has_guessed_effects([ours, theirs]);
    (!is_alike && *ours.file.source.text != *theirs.file.source.text)
        .then(|| (side, models[side].first_unknown()))
}

impl OutputComparison {
    /// Looks at what the scanners print for `input`, after which the transducers have this lag.
    fn try_input(&mut self, models: &[PrintModel<'_>; 2], input: String, lag: &Lag) {
        if *lag != Lag::NONE || self.bound.is_some() {
            let printed: [Printed; 2] = models.each_ref().map(|model| model.output(&input));
            if printed[0].surely_differs(&printed[1]) {
                self.witness = Some(input.clone());
            } else if *lag != Lag::NONE {
                // Only opaque letters differ, and here they happen to agree or cannot be known.
                let unknown = (0..2).find_map(|side| Some((side, printed[side].unknown?)));
                self.unreadable = self.unreadable.or(unknown);
                let bound = "widths, lengths and line numbers were tried on samples";
                self.bound.get_or_insert_with(|| bound.to_owned());
            }
        }
        self.inputs.push(input);
    }
}

impl<'a> Search<'a> {
    fn new(models: &'a [PrintModel<'a>; 2]) -> Search<'a> {
        let counts_silent: bool = models.iter().any(PrintModel::has_unknown);
        let mut opaque = OpaqueLetters { counts_silent, ..OpaqueLetters::default() };
        let sides = models.each_ref().map(|model| Transducer::new(model, &mut opaque));
        let [ours, theirs] = models.each_ref().map(|model| opaque.spell(&model.heading));
        let start = StatePair { states: [(0, Phase::Between); 2], at_line_start: true };
        let visits = vec![(start, Lag::NONE.after([&ours, &theirs]))];
        let has_anchors = has_anchors(models.each_ref().map(|model| model.scanner));
        let (trail, seen) = Default::default();
        Search { sides, opaque, visits, trail, seen, has_anchors, moves: 0, bound: None }
    }

    /// The lag that is left if the input ends at a visit. `None` if it cannot end there.
    fn final_lag(&mut self, at: usize) -> Option<Lag> {
        let (pair, lag) = &self.visits[at];
        let mut final_output = |side: usize| {
            let (Transducer { model, nfa, .. }, (run, phase)) = (&self.sides[side], pair.states[side]);
            let pieces = if phase == Phase::Over { &[][..] } else { &model.at_end[nfa.condition(run)] };
            nfa.is_between_matches(run).then(|| self.opaque.spell(pieces))
        };
        Some(lag.after([&final_output(0)?, &final_output(1)?]))
    }

    /// Adds the visits that one more character leads to.
    fn extend(&mut self, from: usize, character: char) {
        let mut reached = vec![self.visits[from].clone()];
        for byte in character.encode_utf8(&mut [0; 4]).bytes() {
            let at_line_start = !self.has_anchors || byte == b'\n';
            for (pair, lag) in std::mem::take(&mut reached) {
                let [ours, theirs] =
                    [0, 1].map(|side| self.sides[side].moves(pair.states[side], byte, pair.at_line_start));
                let pairs: usize = ours.len().saturating_mul(theirs.len());
                self.moves = self.moves.saturating_add(pairs);
                if reached.len().saturating_add(pairs) > MAX_PAIRS {
                    self.bound = Some(TOO_MANY_PAIRS);
                    return;
                }
                if self.moves > MAX_MOVES {
                    self.bound = Some("the search stopped after 20,000,000 pairs of moves");
                    return;
                }
                for (our_state, our_letters) in &ours {
                    for (their_state, their_letters) in &theirs {
                        let next = StatePair { states: [*our_state, *their_state], at_line_start };
                        reached.push((next, lag.after([our_letters, their_letters])));
                    }
                }
            }
        }
        for (pair, lag) in reached {
            let lags: &mut Vec<Lag> = self.seen.entry(pair).or_default();
            // `Diverged` is kept even as a third lag, since the other two may differ only in opaque letters.
            if !lags.contains(&lag) && (lags.len() < 2 || lag == Lag::Diverged) {
                lags.push(lag.clone());
                self.visits.push((pair, lag));
                self.trail.push(from, character);
            }
        }
    }
}

// A scanner that prints, as a finite transducer: an automaton whose moves also write letters.
//
// An action runs after its match, but an automaton cannot keep a match of any length until then. So at
// the first byte the transducer guesses the shape of the action: what it prints before the match, whether
// it copies the match, and what it prints after it. For `[a-z]+ printf("<%s>", yytext);` and the text
// `ab`, it writes `<a` as it reads `a`, and `b>` as it reads `b`. A run whose match ends in an action of
// another shape has guessed wrong, and is dropped.

define_index_type! { pub(super) struct ShapeId = u32; }

/// A unit of output. An `Opaque` letter stands for a piece with unknown bytes, and equals only itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Letter {
    Byte(u8),
    Opaque(u32),
}

/// Numbers the pieces whose bytes are unknown, so that equal pieces get equal letters.
#[derive(Default)]
pub(super) struct OpaqueLetters {
    /// By their code, which few of them share.
    known: FxHashMap<String, Vec<(Piece, Letter)>>,
    count: u32,
    /// Whether statements that print nothing must agree too. Unreadable statements may depend on them.
    pub(super) counts_silent: bool,
}

impl OpaqueLetters {
    /// The letters that some pieces print.
    pub(super) fn spell(&mut self, pieces: &[Piece]) -> Vec<Letter> {
        let mut letters: Vec<Letter> = Vec::new();
        for piece in pieces {
            match piece {
                Piece::Text(bytes) => letters.extend(bytes.iter().copied().map(Letter::Byte)),
                Piece::Exit => {}
                Piece::Silent(_) if !self.counts_silent => {}
                _ => letters.push(self.letter(piece)),
            }
        }
        letters
    }

    fn letter(&mut self, piece: &Piece) -> Letter {
        let code = if let Piece::Silent(code) | Piece::Unknown(code) = piece {
            code.joined()
        } else {
            String::new()
        };
        let alike: &mut Vec<(Piece, Letter)> = self.known.entry(code).or_default();
        if let Some(&(_, letter)) = alike.iter().find(|(known, _)| known == piece) {
            return letter;
        }
        self.count += 1;
        alike.push((piece.clone(), Letter::Opaque(self.count)));
        Letter::Opaque(self.count)
    }

    fn shape(&mut self, pieces: &[Piece]) -> OutputShape {
        let needs_match = |piece: &Piece| match piece {
            Piece::Value(..) | Piece::Unknown(_) => true,
            Piece::Silent(code) => {
                self.counts_silent && code.iter().any(|token| token.text.starts_with("yy"))
            }
            _ => false,
        };
        let users: Vec<usize> = (0..pieces.len()).filter(|&at| needs_match(&pieces[at])).collect();
        let (before, copies, after): (&[Piece], Copies, &[Piece]) = match users[..] {
            [] => (pieces, Copies::Nothing, &[]),
            [at] if pieces[at] == Piece::Value(MatchValue::Match, 0) => {
                (&pieces[..at], Copies::All, &pieces[at + 1..])
            }
            [at] if pieces[at] == Piece::Value(MatchValue::FirstByte, 0) => {
                (&pieces[..at], Copies::First, &pieces[at + 1..])
            }
            // The match is copied between two opaque letters, so that it must agree as well.
            [.., last] => (&pieces[..=last], Copies::All, &pieces[last..]),
        };
        OutputShape {
            before: self.spell(before),
            copies,
            after: self.spell(after),
            exits: pieces.last() == Some(&Piece::Exit),
        }
    }
}

/// How much of its match an action prints.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Copies {
    Nothing,
    First,
    All,
}

/// What an action prints around its match.
#[derive(Clone, PartialEq, Eq, Hash)]
struct OutputShape {
    before: Vec<Letter>,
    copies: Copies,
    after: Vec<Letter>,
    exits: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Phase {
    Between,
    Inside(ShapeId),
    /// The program has ended. Its run goes on, as the last match must still prove to be the longest.
    Over,
}

/// A run of the scanner, and its guess.
pub(super) type TransducerState = (u32, Phase);

pub(super) struct Transducer<'a> {
    pub(super) model: &'a PrintModel<'a>,
    pub(super) nfa: ScannerNfa<'a>,
    shapes: IndexVec<ShapeId, OutputShape>,
    unmatched: ShapeId,
    of_pattern: IndexVec<PatternId, ShapeId>,
    /// For each state, the shapes of the matches that lie ahead.
    ahead: IndexVec<DfaState, FixedBitSet>,
}

impl<'a> Transducer<'a> {
    pub(super) fn new(model: &'a PrintModel<'a>, opaque: &mut OpaqueLetters) -> Transducer<'a> {
        let mut shapes: IndexVec<ShapeId, OutputShape> = IndexVec::new();
        let mut known: FxHashMap<OutputShape, ShapeId> = FxHashMap::default();
        let mut number = |pattern: Option<PatternId>| {
            let shape = opaque.shape(model.action(pattern));
            *known.entry(shape.clone()).or_insert_with(|| shapes.push(shape))
        };
        let unmatched: ShapeId = number(None);
        let of_pattern: IndexVec<PatternId, ShapeId> =
            model.scanner.spec.patterns.indices().map(Some).map(number).collect();
        let ahead = shapes_ahead(&model.scanner.dfa, &of_pattern, shapes.len());
        Transducer { model, nfa: ScannerNfa::new(model.scanner), shapes, unmatched, of_pattern, ahead }
    }

    /// Each state that a byte can lead to, with what is printed on the way.
    pub(super) fn moves(
        &mut self,
        (run, phase): TransducerState,
        byte: u8,
        at_line_start: bool,
    ) -> Vec<(TransducerState, Vec<Letter>)> {
        let mut found: Vec<(TransducerState, Vec<Letter>)> = Vec::new();
        for (next, ending) in self.nfa.moves(run, byte, at_line_start) {
            let ahead: &FixedBitSet = &self.ahead[self.nfa.state(next)];
            let possible: Vec<ShapeId> = match (ending, phase) {
                (Some(end), _) => vec![end.pattern.map_or(self.unmatched, |id| self.of_pattern[id])],
                (None, Phase::Between) => ahead.ones().map(ShapeId::new).collect(),
                (None, Phase::Inside(id)) if ahead.contains(id.index()) => vec![id],
                (None, _) => Vec::new(),
            };
            if phase == Phase::Over {
                found.push(((next, phase), Vec::new()));
            }
            let is_first = phase == Phase::Between;
            for id in possible.into_iter().filter(|&id| is_first || phase == Phase::Inside(id)) {
                let OutputShape { before, copies, after, exits } = &self.shapes[id];
                let mut letters = if is_first { before.clone() } else { Vec::new() };
                if *copies == Copies::All || (*copies == Copies::First && is_first) {
                    letters.push(Letter::Byte(byte));
                }
                let mut phase = Phase::Inside(id);
                if ending.is_some() {
                    letters.extend(after);
                    phase = if *exits { Phase::Over } else { Phase::Between };
                }
                found.push(((next, phase), letters));
            }
        }
        found
    }
}

/// For each state, the shapes of the accepting states that it can reach. Each shape spreads backwards
/// from the states that accept with it.
fn shapes_ahead(
    dfa: &Dfa,
    of_pattern: &IndexVec<PatternId, ShapeId>,
    count: usize,
) -> IndexVec<DfaState, FixedBitSet> {
    let mut ahead: IndexVec<DfaState, FixedBitSet> =
        index_vec![FixedBitSet::with_capacity(count); dfa.winners.len()];
    let mut predecessors: IndexVec<DfaState, Vec<DfaState>> = index_vec![Vec::new(); dfa.winners.len()];
    let mut pending: Vec<(DfaState, ShapeId)> = Vec::new();
    for (state, winner) in dfa.winners.iter_enumerated() {
        for &target in dfa.row(state).iter().filter(|&&target| target != DEAD) {
            predecessors[target].push(state);
        }
        if let Some(pattern) = *winner {
            pending.push((state, of_pattern[pattern]));
        }
    }
    while let Some((state, shape)) = pending.pop() {
        if !ahead[state].put(shape.index()) {
            pending.extend(predecessors[state].iter().map(|&from| (from, shape)));
        }
    }
    ahead
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gram::commands::diff::test_scanner;

    fn witness(rules: [&str; 2]) -> Option<String> {
        let scanners = rules.map(test_scanner);
        compare(&scanners.each_ref().map(|scanner| PrintModel::new(scanner, true))).witness
    }

    #[test]
    fn only_the_output_counts_and_not_how_it_is_divided() {
        let each = r#"a printf("x");"#;
        assert_eq!(witness([each, &format!("{each}\naa printf(\"xx\");")]), None);
        assert_eq!(witness([each, r#"a+ printf("x");"#]).as_deref(), Some("aa"));
    }
}
