//! Tests of many bytes at once. Only these have a second form, for x86-64.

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
