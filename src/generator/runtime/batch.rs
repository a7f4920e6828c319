//! What makes scanners fast: they find the tokens of a stretch of text in one batch.
//!
//! The first pass writes down the state after each byte, the trail. States are numbered so that a comparison
//! tells what a byte did, and the second pass makes those comparisons 64 at a time:
//!
//! ```text
//! text      i f   x 1 ;
//! starts    1 0 1 1 0 1    the byte begins a match
//! ends      0 0 1 0 0 1    and what ended before it is a token, not a gap
//! ```
//!
//! Where the processor has AVX-512, it also writes a block's tokens all at once, with no loop over them.

use std::ops::Range;

use super::{
    Lexeme, Span, TokenKind, find_tokens_at_once, marks, prefetch_next, run_end, with_newest_instructions,
};

/// A batch covers this many bytes, in `LANES` parts at once.
pub const BATCH_BYTES: usize = 2048;
const LANES: usize = 8;
const LANE_BYTES: usize = BATCH_BYTES / LANES;
/// The trail is searched this many bytes at a time, a bit for each.
pub(super) const BLOCK: usize = u64::BITS as usize;
/// The state in which a batch gives up. It is never left.
pub const HAND_OVER: u8 = u8::MAX;
/// The state after a byte that shows a longer match to have failed. It goes on as state 0 does.
pub const BACK_UP: u8 = u8::MAX - 1;

/// `trail[at]` is the state before byte `at`.
pub(super) type Trail = [u8; BATCH_BYTES + 1];

/// The tokens of one batch, with an array for each of their fields. There is room to write a whole block too many.
#[derive(Clone, Debug)]
pub struct Batch {
    pub(super) kinds: [u16; BATCH_BYTES + BLOCK],
    pub(super) starts: [u32; BATCH_BYTES + BLOCK],
    pub(super) ends: [u32; BATCH_BYTES + BLOCK],
}

impl Batch {
    /// One that has not been filled.
    pub const EMPTY: Batch = Batch {
        kinds: [0; BATCH_BYTES + BLOCK],
        starts: [0; BATCH_BYTES + BLOCK],
        ends: [0; BATCH_BYTES + BLOCK],
    };

    /// The token with this number.
    #[inline(always)]
    pub fn get(&self, number: usize) -> Lexeme {
        // This spares the check of the index.
        let at: usize = number % BATCH_BYTES;
        Lexeme { kind: TokenKind(self.kinds[at]), span: Span { start: self.starts[at], end: self.ends[at] } }
    }

    /// Stores a token.
    #[inline(always)]
    pub fn set(&mut self, number: usize, Lexeme { kind, span }: Lexeme) {
        let at: usize = number % BATCH_BYTES;
        (self.kinds[at], self.starts[at], self.ends[at]) = (kind.0, span.start, span.end);
    }

    /// Moves the first `count` tokens further into a stream, whose offsets wrap around.
    pub fn advance(&mut self, count: usize, bytes: u32) {
        for offsets in [&mut self.starts, &mut self.ends] {
            for offset in &mut offsets[..count] {
                *offset = offset.wrapping_add(bytes);
            }
        }
    }

    /// The tokens with these numbers.
    #[inline(always)]
    pub fn lexemes(&self, numbers: Range<usize>) -> impl Iterator<Item = Lexeme> + '_ {
        let spans = self.starts[numbers.clone()].iter().zip(&self.ends[numbers.clone()]);
        let lexeme = |(&kind, (&start, &end))| Lexeme { kind: TokenKind(kind), span: Span { start, end } };
        self.kinds[numbers].iter().zip(spans).map(lexeme)
    }
}

/// An automaton that runs on from each token into the next, starting in state 0.
///
/// Mispredicted branches are most of an ordinary scanner's time, and a batch takes none that depends
/// on a byte: it writes down the state after each, and then finds the tokens in that trail.
pub struct BatchDfa {
    /// The token that has been read, if one ends in this state.
    kinds: [u16; 256],
    has_match: [bool; 256],
    /// The next state, at `doubled(state) ^ byte`, and itself doubled.
    steps: [u16; 1 << 16],
}

/// A state in both bytes. The upper one finds its row of the table with no shift, and the lower one goes
/// into the trail with none.
const fn doubled(state: u8) -> u16 {
    state as u16 * 0x101
}

impl BatchDfa {
    /// Unpacks a table that has a column for each class of bytes. What is skipped matches as `END`.
    pub const fn new<const STATES: usize>(
        matches: [Option<TokenKind>; STATES],
        classes: [u8; 256],
        columns: &[[u8; STATES]],
    ) -> BatchDfa {
        let (kinds, has_match) = ([TokenKind::END.0; 256], [false; 256]);
        let mut dfa = BatchDfa { kinds, has_match, steps: [doubled(HAND_OVER); 1 << 16] };
        let mut state = 0;
        while state < STATES {
            if let Some(kind) = matches[state] {
                (dfa.kinds[state], dfa.has_match[state]) = (kind.0, true);
            }
            dfa.fill_row(state as u8, state, &classes, columns);
            state += 1;
        }
        dfa.fill_row(BACK_UP, 0, &classes, columns);
        dfa
    }

    /// Gives `row` the transitions of `state`. The compiler interprets this loop, so it calls nothing.
    const fn fill_row<const STATES: usize>(
        &mut self,
        row: u8,
        state: usize,
        classes: &[u8; 256],
        columns: &[[u8; STATES]],
    ) {
        let (start, mut byte) = (doubled(row) as usize, 0);
        while byte < 256 {
            self.steps[start ^ byte] = columns[classes[byte] as usize][state] as u16 * 0x101;
            byte += 1;
        }
    }

    /// Scans `bytes`, which are at `offset` in the text. Returns how many tokens are now in `batch`,
    /// and where the unfinished one starts.
    ///
    /// The states from `FIRST_OF_GAP` up to `LATER_IN_TOKEN` follow the first byte of a match, and
    /// those from `FIRST_OF_TOKEN` on have matched something that is not skipped.
    #[inline(always)]
    pub fn run<const FIRST_OF_GAP: u8, const FIRST_OF_TOKEN: u8, const LATER_IN_TOKEN: u8>(
        &self,
        bytes: &[u8; BATCH_BYTES],
        offset: usize,
        batch: &mut Batch,
    ) -> (usize, usize) {
        let mut trail: Trail = [0; BATCH_BYTES + 1];
        prefetch_next(bytes);
        self.walk(bytes, &mut trail[1..]);
        with_newest_instructions(
            #[inline(always)]
            || {
                // Without an early exit, this is compiled to vector instructions.
                if trail[1..].iter().fold(false, |found, &state| found | (state == BACK_UP)) {
                    self.back_up(FIRST_OF_GAP..LATER_IN_TOKEN, bytes, &mut trail[1..]);
                }
                let groups: [u8; 3] = [FIRST_OF_GAP, FIRST_OF_TOKEN, LATER_IN_TOKEN];
                match find_tokens_at_once(&self.kinds, groups, &trail, offset as u32, batch) {
                    Some(result) => result,
                    None => self.find_tokens(groups, &trail, offset as u32, batch),
                }
            },
        )
    }

    /// Has two bits for each byte of a block: whether a match starts there, and whether a token ends there.
    #[inline(always)]
    fn find_tokens(
        &self,
        [first_of_gap, first_of_token, later_in_token]: [u8; 3],
        trail: &Trail,
        offset: u32,
        batch: &mut Batch,
    ) -> (usize, usize) {
        let (mut found, mut last_start): (usize, u32) = (0, offset);
        for (number, states) in trail.as_chunks::<BLOCK>().0.iter().enumerate() {
            let base: u32 = offset + (number * BLOCK) as u32;
            let starts: u64 = marks(&trail[number * BLOCK + 1..], (first_of_gap, later_in_token - 1));
            let mut ends: u64 = starts & marks(states, (first_of_token, HAND_OVER));
            let began_earlier: bool = ends.trailing_zeros() == starts.trailing_zeros();
            let latest = |starts: u64| base.wrapping_add(63u32.wrapping_sub(starts.leading_zeros()));
            let count = ends.count_ones() as usize;
            for number in found..found + count {
                let end: u32 = ends.trailing_zeros() % BLOCK as u32;
                let span = Span { start: latest(starts & !(u64::MAX << end)), end: base + end };
                batch.set(
                    number,
                    Lexeme { kind: TokenKind(self.kinds[usize::from(states[end as usize])]), span },
                );
                ends &= ends.wrapping_sub(1);
            }
            let start: &mut u32 = &mut batch.starts[found];
            *start = std::hint::select_unpredictable(began_earlier, last_start, *start);
            last_start = std::hint::select_unpredictable(starts == 0, last_start, latest(starts));
            found += count;
        }
        (found, last_start as usize)
    }

    #[inline(always)]
    fn step(&self, state: usize, byte: u8) -> usize {
        usize::from(self.steps[state ^ usize::from(byte)])
    }

    /// Writes down the state after each byte.
    ///
    /// A step must wait for the one before it, so the lanes are walked side by side, each as if a
    /// token began there. Then each is walked from its true state until that joins the guess.
    #[inline(never)]
    fn walk(&self, bytes: &[u8; BATCH_BYTES], trail: &mut [u8]) {
        let trail: &mut [u8] = &mut trail[..BATCH_BYTES];
        let mut states: [usize; LANES] = [0; LANES];
        for along in 0..LANE_BYTES {
            for (lane, state) in states.iter_mut().enumerate() {
                let at: usize = lane * LANE_BYTES + along;
                *state = self.step(*state, bytes[at]);
                trail[at] = *state as u8;
            }
        }
        for start in (1..LANES).map(|lane| lane * LANE_BYTES) {
            self.walk_again(trail[start - 1], &bytes[start..start + LANE_BYTES], &mut trail[start..]);
        }
    }

    /// Corrects a trail, up to where it is right already.
    #[inline(always)]
    fn walk_again(&self, mut state: u8, bytes: &[u8], trail: &mut [u8]) {
        if state == HAND_OVER {
            trail[..bytes.len()].fill(HAND_OVER);
            return;
        }
        for (&byte, guess) in bytes.iter().zip(trail) {
            state = self.step(doubled(state).into(), byte) as u8;
            if std::mem::replace(guess, state) == state {
                break;
            }
        }
    }

    /// Wherever a longer match failed, ends the token at its last match and walks on from there.
    #[inline(never)]
    fn back_up(&self, firsts: Range<u8>, bytes: &[u8; BATCH_BYTES], trail: &mut [u8]) {
        let mut done = 0;
        loop {
            let failed: usize = run_end(trail, done, false, [(BACK_UP, BACK_UP)]);
            if failed == trail.len() {
                return;
            }
            let stops = |&at: &usize| self.has_match[usize::from(trail[at])] || firsts.contains(&trail[at]);
            let Some(last) = (0..failed).rfind(stops).filter(|&at| self.has_match[usize::from(trail[at])])
            else {
                trail[failed..].fill(HAND_OVER);
                return;
            };
            done = last + 1;
            self.walk_again(0, &bytes[done..], &mut trail[done..]);
        }
    }
}
