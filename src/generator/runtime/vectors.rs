//! Tests of many bytes at once. Only these have a second form, for x86-64.

use super::{Batch, Trail};

/// A bit for each of the first 64 bytes, set if it is in an inclusive range.
#[inline(always)]
pub(super) fn marks(bytes: &[u8], range: (u8, u8)) -> u64 {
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

/// The same in plain Rust.
#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
fn hits<const N: usize>(block: &[u8; 16], ranges: [(u8, u8); N]) -> u16 {
    block.iter().rev().fold(0, |hits, &byte| hits << 1 | u16::from(is_in(byte, ranges)))
}

/// Runs an inlined job with AVX2 and the instructions that count bits, if the processor has them.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(super) fn with_newest_instructions<T>(job: impl FnOnce() -> T) -> T {
    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
    fn newest<T>(job: impl FnOnce() -> T) -> T {
        job()
    }
    use std::is_x86_feature_detected as has;
    if has!("avx2") && has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("popcnt") {
        // SAFETY: the processor has all five.
        unsafe { newest(job) }
    } else {
        job()
    }
}

/// Runs a job.
#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
pub(super) fn with_newest_instructions<T>(job: impl FnOnce() -> T) -> T {
    job()
}

/// `BatchDfa::find_tokens`, if the processor has AVX-512 with VBMI2. `kinds` has the token of each state.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(super) fn find_tokens_at_once(
    kinds: &[u16; 256],
    groups: [u8; 3],
    trail: &Trail,
    offset: u32,
    batch: &mut Batch,
) -> Option<(usize, usize)> {
    use std::is_x86_feature_detected as has;
    let is_wide: bool = has!("avx512f") && has!("avx512bw") && has!("avx512vbmi") && has!("avx512vbmi2");
    if is_wide && has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("popcnt") {
        // SAFETY: the processor has all eight.
        return Some(unsafe { wide::find(kinds, groups, trail, offset, batch) });
    }
    None
}

/// To *compress* a vector is to keep the bytes that a mask selects, side by side. So compressing the numbers from
/// 0 to 63 by `ends` gives the place of each token's end, and compressing the trail gives the state there.
#[cfg(target_arch = "x86_64")]
mod wide {
    use std::arch::x86_64::*;

    use super::super::{BATCH_BYTES, BLOCK, Batch, Trail};

    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512vbmi2,bmi1,bmi2,lzcnt,popcnt")]
    pub fn find(
        kinds: &[u16; 256],
        groups: [u8; 3],
        trail: &Trail,
        offset: u32,
        batch: &mut Batch,
    ) -> (usize, usize) {
        let [first_of_gap, first_of_token, later_in_token] =
            groups.map(|state| _mm512_set1_epi8(state as i8));
        let places: __m512i = load(&const { numbers() });
        let places_before: __m512i = _mm512_sub_epi8(places, _mm512_set1_epi8(1));
        let kinds: [__m512i; 8] = std::array::from_fn(|part| load(&kinds[32 * part..]));
        let (mut found, mut last_start): (usize, u32) = (0, offset);
        for at in (0..BATCH_BYTES).step_by(BLOCK) {
            let (before, after): (__m512i, __m512i) = (load(&trail[at..]), load(&trail[at + 1..]));
            let starts: u64 =
                _mm512_cmpge_epu8_mask(after, first_of_gap) & _mm512_cmplt_epu8_mask(after, later_in_token);
            let ends: u64 = starts & _mm512_cmpge_epu8_mask(before, first_of_token);
            // A token starts where the match before the one at its end does.
            let earlier = _mm512_permutexvar_epi8(places_before, _mm512_maskz_compress_epi8(starts, places));
            let mut token_starts: __m512i = _mm512_maskz_compress_epi8(_pext_u64(ends, starts), earlier);
            let mut token_ends: __m512i = _mm512_maskz_compress_epi8(ends, places);
            let mut states: __m512i = _mm512_maskz_compress_epi8(ends, before);
            let (base, count): (u32, usize) = (offset + at as u32, ends.count_ones() as usize);
            // Half a vector is enough for all but the densest text.
            for half in [found, found + 32] {
                store(&mut batch.kinds[half..], look_up(&kinds, _mm512_castsi512_si256(states)));
                store_places(&mut batch.starts[half..], base, token_starts);
                store_places(&mut batch.ends[half..], base, token_ends);
                if count <= 32 {
                    break;
                }
                [states, token_starts, token_ends] =
                    [states, token_starts, token_ends].map(|all| _mm512_shuffle_i64x2::<0b1110>(all, all));
            }
            let began_earlier: bool = ends.trailing_zeros() == starts.trailing_zeros();
            let first: &mut u32 = &mut batch.starts[if began_earlier { found } else { BATCH_BYTES }];
            *first = last_start;
            let latest: u32 = base.wrapping_add(63u32.wrapping_sub(starts.leading_zeros()));
            last_start = std::hint::select_unpredictable(starts == 0, last_start, latest);
            found += count;
        }
        (found, last_start as usize)
    }

    const fn numbers() -> [u8; BLOCK] {
        let (mut numbers, mut at): ([u8; BLOCK], usize) = ([0; BLOCK], 0);
        while at < BLOCK {
            numbers[at] = at as u8;
            at += 1;
        }
        numbers
    }

    /// The entries of a table for 32 states. One instruction reaches 64 entries, and two more bits choose among four.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw")]
    fn look_up(table: &[__m512i; 8], states: __m256i) -> __m512i {
        let states: __m512i = _mm512_cvtepu8_epi16(states);
        let quarter = |part: usize| _mm512_permutex2var_epi16(table[2 * part], states, table[2 * part + 1]);
        let has = |bit: i16| _mm512_test_epi16_mask(states, _mm512_set1_epi16(bit));
        let low: __m512i = _mm512_mask_blend_epi16(has(64), quarter(0), quarter(1));
        _mm512_mask_blend_epi16(has(128), low, _mm512_mask_blend_epi16(has(64), quarter(2), quarter(3)))
    }

    /// Stores the first 32 bytes of `places`, each as a `u32` with `base` added.
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn store_places(out: &mut [u32], base: u32, places: __m512i) {
        let widened =
            |part: __m128i| _mm512_add_epi32(_mm512_cvtepu8_epi32(part), _mm512_set1_epi32(base as i32));
        store(out, widened(_mm512_castsi512_si128(places)));
        store(&mut out[16..], widened(_mm512_extracti32x4_epi32::<1>(places)));
    }

    #[inline]
    #[target_feature(enable = "avx512f")]
    fn load<Integer: Into<u32>>(from: &[Integer]) -> __m512i {
        // SAFETY: the slice is the 64 bytes that are loaded, and an integer has no padding.
        unsafe { _mm512_loadu_si512(from[..64 / size_of::<Integer>()].as_ptr().cast()) }
    }

    #[inline]
    #[target_feature(enable = "avx512f")]
    fn store<Integer: Into<u32>>(to: &mut [Integer], vector: __m512i) {
        // SAFETY: the slice is the 64 bytes that are stored, and any bits make an integer.
        unsafe { _mm512_storeu_si512(to[..64 / size_of::<Integer>()].as_mut_ptr().cast(), vector) }
    }
}

/// Leaves it to `BatchDfa::find_tokens`.
#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
pub(super) fn find_tokens_at_once(
    _: &[u16; 256],
    _: [u8; 3],
    _: &Trail,
    _: u32,
    _: &mut Batch,
) -> Option<(usize, usize)> {
    None
}

/// Asks for as many bytes again, after these. The lanes of a batch confuse the processor's own guess.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(super) fn prefetch_next(bytes: &[u8]) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    for line in (0..bytes.len()).step_by(64) {
        // SAFETY: a prefetch reads nothing, so any address will do.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(bytes.as_ptr().wrapping_add(bytes.len() + line).cast()) };
    }
}

/// Leaves it to the processor to fetch what follows.
#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
pub(super) fn prefetch_next(_: &[u8]) {}

/// The end of the character that starts at `at`.
#[cold]
pub fn character_end(text: &[u8], at: usize) -> usize {
    at + 1 + text[at + 1..].iter().take_while(|&&byte| byte & 0xc0 == 0x80).count()
}
