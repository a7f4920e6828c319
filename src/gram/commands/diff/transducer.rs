//! A scanner that prints, as a finite transducer: an automaton whose moves also write letters.
//!
//! An action runs after its match, but an automaton cannot keep a match of any length until then. So at
//! the first byte the transducer guesses the shape of the action: what it prints before the match, whether
//! it copies the match, and what it prints after it. For `[a-z]+ printf("<%s>", yytext);` and the text
//! `ab`, it writes `<a` as it reads `a`, and `b>` as it reads `b`. A run whose match ends in an action of
//! another shape has guessed wrong, and is dropped.

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, define_index_type, index_vec};

use super::print_model::PrintModel;
use super::printouts::{MatchValue, Piece};
use super::runs::ScannerNfa;
use crate::generator::dfa::{DEAD, Dfa, DfaState};
use crate::generator::model::scanner::PatternId;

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
    known: Vec<Piece>,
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
                _ => {
                    let number = self.known.iter().take_while(|known| *known != piece).count();
                    if number == self.known.len() {
                        self.known.push(piece.clone());
                    }
                    letters.push(Letter::Opaque(number as u32));
                }
            }
        }
        letters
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
#[derive(Clone, Copy, PartialEq, Eq)]
enum Copies {
    Nothing,
    First,
    All,
}

/// What an action prints around its match.
#[derive(PartialEq)]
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
        let mut number = |pattern: Option<PatternId>| {
            let shape = opaque.shape(model.action(pattern));
            shapes.position(|known| *known == shape).unwrap_or_else(|| shapes.push(shape))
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
            let possible: Vec<ShapeId> = match ending {
                Some(end) => vec![end.pattern.map_or(self.unmatched, |id| self.of_pattern[id])],
                None => self.ahead[self.nfa.state(next)].ones().map(ShapeId::new).collect(),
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
