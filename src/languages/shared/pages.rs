//! Has another core fetch the memory that a large tree will fill. The kernel can take as long to
//! hand out the pages as the parser takes to use them.

use std::ops::Range;

/// Memory is fetched in whole huge pages.
const STEP: usize = 2 << 20;
/// The arenas take turns, in this many rounds.
const ROUNDS: usize = 64;
/// A smaller arena keeps its huge pages, because the kernel usually has that many at hand.
const MANY_STEPS: usize = 8;

/// The steps of the address space that make up the first three quarters of an arena's room.
pub fn likely_used<T>(arena: &Vec<T>) -> Range<usize> {
    let start: usize = arena.as_ptr() as usize;
    start.div_ceil(STEP)..(start + arena.capacity() * size_of::<T>() / 4 * 3) / STEP
}

#[cfg(target_os = "linux")]
pub fn prepare(arenas: [Range<usize>; 2]) {
    if arenas[0].is_empty() || std::thread::available_parallelism().map_or(1, usize::from) == 1 {
        return;
    }
    // A virtual machine may have to ask its host for each huge page, which is slower than the parse.
    for arena in arenas.iter().filter(|arena| arena.len() >= MANY_STEPS) {
        advise(arena.clone(), libc::MADV_NOHUGEPAGE);
    }
    _ = std::thread::Builder::new().spawn(move || {
        for round in 0..ROUNDS {
            for arena in &arenas {
                let boundary = |round: usize| arena.start + arena.len() * round / ROUNDS;
                advise(boundary(round)..boundary(round + 1), libc::MADV_POPULATE_WRITE);
            }
        }
    });
}

#[cfg(not(target_os = "linux"))]
pub fn prepare(_: [Range<usize>; 2]) {}

#[cfg(target_os = "linux")]
fn advise(steps: Range<usize>, advice: libc::c_int) {
    // SAFETY: neither kind of advice changes a byte, and both merely fail on memory that is gone.
    unsafe { libc::madvise((steps.start * STEP) as *mut libc::c_void, steps.len() * STEP, advice) };
}
