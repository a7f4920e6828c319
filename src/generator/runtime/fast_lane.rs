//! The part of the runtime that makes scanners fast: sprints, and tests of 16 bytes at once.

use super::{Lexeme, Span, TokenKind};

/// A sprint covers this many bytes, in `LANES` parts at once.
pub const SPRINT_BYTES: usize = 2048;
const LANES: usize = 8;
const LANE_BYTES: usize = SPRINT_BYTES / LANES;
/// Room for the tokens of one sprint.
pub type Batch = [Lexeme; SPRINT_BYTES];
/// The state in which a sprint gives up. It is never left.
pub const HAND_OVER: u8 = u8::MAX;
/// The state after a byte that shows a longer match to have failed. It goes on as state 0 does.
pub const BACK_UP: u8 = u8::MAX - 1;

/// An automaton that runs on from each token into the next, starting in state 0.
///
/// Mispredicted branches are most of an ordinary scanner's time, and a sprint takes none that depends
/// on a byte: it writes down the state after each, and then finds the tokens in that trail.
pub struct Sprint {
    /// The token that has been read, if one ends in this state.
    kinds: [TokenKind; 256],
    has_match: [bool; 256],
    /// The next state, by byte and then by state.
    steps: [[u8; 256]; 256],
}

impl Sprint {
    /// Unpacks a table that has a column for each class of bytes. What is skipped matches as `END`.
    pub const fn new<const STATES: usize>(
        matches: [Option<TokenKind>; STATES],
        classes: [u8; 256],
        columns: &[[u8; STATES]],
    ) -> Sprint {
        let (kinds, has_match) = ([TokenKind::END; 256], [false; 256]);
        let mut sprint: Sprint = Sprint { kinds, has_match, steps: [[HAND_OVER; 256]; 256] };
        let mut state: usize = 0;
        while state < STATES {
            if let Some(kind) = matches[state] {
                (sprint.kinds[state], sprint.has_match[state]) = (kind, true);
            }
            state += 1;
        }
        let mut byte: usize = 0;
        while byte < classes.len() {
            sprint.steps[byte].split_at_mut(STATES).0.copy_from_slice(&columns[classes[byte] as usize]);
            sprint.steps[byte][BACK_UP as usize] = sprint.steps[byte][0];
            byte += 1;
        }
        sprint
    }

    /// Scans `bytes`, which are at `offset` in the text. Returns how many tokens are now in `batch`,
    /// and where the unfinished one starts.
    ///
    /// The states from `first_of_gap` up to `later_in_token` follow the first byte of a match, and
    /// those from `first_of_token` on have matched something that is not skipped.
    #[inline(always)]
    pub fn run(
        &self,
        [first_of_gap, first_of_token, later_in_token]: [u8; 3],
        bytes: &[u8; SPRINT_BYTES],
        offset: usize,
        batch: &mut Batch,
    ) -> (usize, usize) {
        // `trail[at]` is the state before byte `at`.
        let mut trail: [u8; SPRINT_BYTES + 1] = [0; SPRINT_BYTES + 1];
        self.walk(bytes, &mut trail[1..]);
        self.back_up(first_of_gap..later_in_token, bytes, &mut trail[1..]);
        let (mut found, mut start): (usize, usize) = (0, 0);
        for block in (0..SPRINT_BYTES).step_by(64) {
            let starts: u64 = marks(&trail[block + 1..], (first_of_gap, later_in_token - 1));
            let mut ends: u64 = starts & marks(&trail[block..], (first_of_token, HAND_OVER));
            let last_of = |starts: u64| -> usize {
                let highest: usize = block + (starts | 1).ilog2() as usize;
                std::hint::select_unpredictable(starts == 0, start, highest)
            };
            while ends != 0 {
                let end: usize = block + ends.trailing_zeros() as usize;
                let before_end: u64 = (ends - 1) & !ends;
                let span: Span = Span::new(offset + last_of(starts & before_end), offset + end);
                let kind: TokenKind = self.kinds[usize::from(trail[end % SPRINT_BYTES])];
                batch[found % SPRINT_BYTES] = Lexeme { kind, span };
                found += 1;
                ends &= ends - 1;
            }
            start = last_of(starts);
        }
        (found, offset + start)
    }

    /// Writes down the state after each byte.
    ///
    /// A step must wait for the one before it, so the lanes are walked side by side, each as if a
    /// token began there. Then each is walked from its true state until that joins the guess.
    #[inline(never)]
    fn walk(&self, bytes: &[u8; SPRINT_BYTES], trail: &mut [u8]) {
        let trail: &mut [u8] = &mut trail[..SPRINT_BYTES];
        let step = |state: u8, at: usize| -> u8 { self.steps[usize::from(bytes[at])][usize::from(state)] };
        let mut states: [u8; LANES] = [0; LANES];
        for along in 0..LANE_BYTES {
            for (lane, state) in states.iter_mut().enumerate() {
                *state = step(*state, lane * LANE_BYTES + along);
                trail[lane * LANE_BYTES + along] = *state;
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
    fn back_up(&self, firsts: std::ops::Range<u8>, bytes: &[u8; SPRINT_BYTES], trail: &mut [u8]) {
        let mut done: usize = 0;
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

/// A bit for each of the first 64 bytes, set if it is in an inclusive range.
#[inline(always)]
fn marks(bytes: &[u8], range: (u8, u8)) -> u64 {
    let blocks: &[[u8; 16]] = bytes[..64].as_chunks().0;
    let mut marks: u64 = 0;
    for (number, block) in blocks.iter().enumerate() {
        marks |= u64::from(hits(block, [range])) << (16 * number);
    }
    marks
}

/// The end of the run of bytes, from `at`, that are inside (or all outside) some inclusive ranges.
#[inline(always)]
pub fn run_end<const N: usize>(text: &[u8], mut at: usize, inside: bool, ranges: [(u8, u8); N]) -> usize {
    while let Some(block) = text[at..].first_chunk() {
        let stops: u16 = if inside { !hits(block, ranges) } else { hits(block, ranges) };
        if stops != 0 {
            return at + stops.trailing_zeros() as usize;
        }
        at += 16;
    }
    while at < text.len() && is_in(text[at], ranges) == inside {
        at += 1;
    }
    at
}

#[inline(always)]
fn is_in<const N: usize>(byte: u8, ranges: [(u8, u8); N]) -> bool {
    ranges.iter().any(|&(low, high)| low <= byte && byte <= high)
}

/// A bit for each byte, set if it is in one of some inclusive ranges, none of which is all bytes.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn hits<const N: usize>(block: &[u8; 16], ranges: [(u8, u8); N]) -> u16 {
    use std::arch::x86_64::*;
    // SAFETY: every x86-64 processor has SSE2, and `block` is the sixteen bytes that are loaded.
    unsafe {
        let bytes: __m128i = _mm_loadu_si128(block.as_ptr().cast());
        let mut hits: __m128i = _mm_setzero_si128();
        for (low, high) in ranges {
            let hit: __m128i = match high.checked_sub(low) {
                None => continue,
                Some(0) => _mm_cmpeq_epi8(bytes, _mm_set1_epi8(low as i8)),
                Some(width) => {
                    // Moves the range to the top of the signed bytes, where one comparison tests it.
                    let moved: __m128i = _mm_add_epi8(bytes, _mm_set1_epi8(127u8.wrapping_sub(high) as i8));
                    _mm_cmpgt_epi8(moved, _mm_set1_epi8(126u8.wrapping_sub(width) as i8))
                }
            };
            hits = _mm_or_si128(hits, hit);
        }
        _mm_movemask_epi8(hits) as u16
    }
}

#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
fn hits<const N: usize>(block: &[u8; 16], ranges: [(u8, u8); N]) -> u16 {
    block.iter().rev().fold(0, |hits, &byte| hits << 1 | u16::from(is_in(byte, ranges)))
}

/// The end of the character that starts at `at`.
#[cold]
pub fn character_end(text: &[u8], at: usize) -> usize {
    at + 1 + text[at + 1..].iter().take_while(|&&byte| byte & 0xc0 == 0x80).count()
}
