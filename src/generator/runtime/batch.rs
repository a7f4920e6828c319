//! What makes scanners fast: they find the tokens of a stretch of text in one batch.

use super::{Lexeme, Span, TokenKind, marks, prefetch_next, run_end, with_newest_instructions};

/// A batch covers this many bytes, in `LANES` parts at once.
pub const BATCH_BYTES: usize = 2048;
const LANES: usize = 8;
const LANE_BYTES: usize = BATCH_BYTES / LANES;
/// Room for the tokens of one batch.
pub type Batch = [Lexeme; BATCH_BYTES];
/// The state in which a batch gives up. It is never left.
pub const HAND_OVER: u8 = u8::MAX;
/// The state after a byte that shows a longer match to have failed. It goes on as state 0 does.
pub const BACK_UP: u8 = u8::MAX - 1;

/// An automaton that runs on from each token into the next, starting in state 0.
///
/// Mispredicted branches are most of an ordinary scanner's time, and a batch takes none that depends
/// on a byte: it writes down the state after each, and then finds the tokens in that trail.
pub struct BatchDfa {
    /// The token that has been read, if one ends in this state.
    kinds: [TokenKind; 256],
    has_match: [bool; 256],
    /// The next state, by byte and then by state.
    steps: [[u8; 256]; 256],
}

impl BatchDfa {
    /// Unpacks a table that has a column for each class of bytes. What is skipped matches as `END`.
    pub const fn new<const STATES: usize>(
        matches: [Option<TokenKind>; STATES],
        classes: [u8; 256],
        columns: &[[u8; STATES]],
    ) -> BatchDfa {
        let (kinds, has_match) = ([TokenKind::END; 256], [false; 256]);
        let mut dfa = BatchDfa { kinds, has_match, steps: [[HAND_OVER; 256]; 256] };
        let mut state = 0;
        while state < STATES {
            if let Some(kind) = matches[state] {
                (dfa.kinds[state], dfa.has_match[state]) = (kind, true);
            }
            state += 1;
        }
        let mut byte = 0;
        while byte < classes.len() {
            dfa.steps[byte].split_at_mut(STATES).0.copy_from_slice(&columns[classes[byte] as usize]);
            dfa.steps[byte][BACK_UP as usize] = dfa.steps[byte][0];
            byte += 1;
        }
        dfa
    }

    /// Scans `bytes`, which are at `offset` in the text. Returns how many tokens are now in `batch`,
    /// and where the unfinished one starts.
    ///
    /// The states from `first_of_gap` up to `later_in_token` follow the first byte of a match, and
    /// those from `first_of_token` on have matched something that is not skipped.
    #[inline(always)]
    pub fn run(
        &self,
        groups: [u8; 3],
        bytes: &[u8; BATCH_BYTES],
        offset: usize,
        batch: &mut Batch,
    ) -> (usize, usize) {
        // `trail[at]` is the state before byte `at`.
        let mut trail: [u8; BATCH_BYTES + 1] = [0; BATCH_BYTES + 1];
        prefetch_next(bytes);
        self.walk(bytes, &mut trail[1..]);
        self.back_up(groups[0]..groups[2], bytes, &mut trail[1..]);
        with_newest_instructions(
            #[inline(always)]
            || self.find_tokens(groups, &trail, offset, batch),
        )
    }

    /// Has a bit for each of 64 bytes at a time: whether a match starts there, and whether a token ends there.
    #[inline(always)]
    fn find_tokens(
        &self,
        [first_of_gap, first_of_token, later_in_token]: [u8; 3],
        trail: &[u8; BATCH_BYTES + 1],
        offset: usize,
        batch: &mut Batch,
    ) -> (usize, usize) {
        let (mut found, mut last_start): (usize, usize) = (0, offset);
        for block in (0..BATCH_BYTES).step_by(64) {
            let (base, first): (usize, usize) = (offset + block, found % BATCH_BYTES);
            let starts: u64 = marks(&trail[block + 1..], (first_of_gap, later_in_token - 1));
            let mut ends: u64 = starts & marks(&trail[block..], (first_of_token, HAND_OVER));
            let began_earlier: bool = ends.trailing_zeros() == starts.trailing_zeros();
            while ends != 0 {
                let end: usize = ends.trailing_zeros() as usize;
                let length: usize = (starts << 1 << (63 - end)).leading_zeros() as usize + 1;
                let span = Span::new((base + end).wrapping_sub(length), base + end);
                batch[found % BATCH_BYTES] =
                    Lexeme { kind: self.kinds[usize::from(trail[block + end])], span };
                found += 1;
                ends &= ends - 1;
            }
            let start: &mut u32 = &mut batch[first].span.start;
            *start = std::hint::select_unpredictable(began_earlier, last_start as u32, *start);
            last_start = std::hint::select_unpredictable(
                starts == 0,
                last_start,
                base + (starts | 1).ilog2() as usize,
            );
        }
        (found, last_start)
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
                trail[at] = self.steps[usize::from(bytes[at])][*state];
                *state = usize::from(trail[at]);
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
            state = self.steps[usize::from(byte)][usize::from(state)];
            if std::mem::replace(guess, state) == state {
                break;
            }
        }
    }

    /// Wherever a longer match failed, ends the token at its last match and walks on from there.
    #[inline(never)]
    fn back_up(&self, firsts: std::ops::Range<u8>, bytes: &[u8; BATCH_BYTES], trail: &mut [u8]) {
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
