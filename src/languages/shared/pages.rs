//! Has another core fetch the memory that a large tree will fill. The kernel can take as long to
//! hand out the pages as the parser takes to use them.

use std::ops::Range;

/// Memory is fetched in whole huge pages.
const STEP: usize = 2 << 20;
/// The arenas take turns, in this many rounds.
const ROUNDS: usize = 64;
/// A smaller job keeps its huge pages, because the kernel usually has that many at hand.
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
    if arenas[0].len() >= MANY_STEPS {
        use_small_pages();
    }
    _ = std::thread::Builder::new().spawn(move || {
        for round in 0..ROUNDS {
            for arena in &arenas {
                let boundary = |round: usize| arena.start + arena.len() * round / ROUNDS;
                populate(boundary(round)..boundary(round + 1));
            }
        }
    });
}

#[cfg(not(target_os = "linux"))]
pub fn prepare(_: [Range<usize>; 2]) {}

/// For the rest of the run. A virtual machine may have to ask its host for each huge page, which is
/// slower than compiling what fills it.
#[cfg(target_os = "linux")]
fn use_small_pages() {
    let (on, unused): (libc::c_ulong, libc::c_ulong) = (1, 0);
    // SAFETY: this call takes no pointer, and only changes how later pages are found.
    unsafe { libc::prctl(libc::PR_SET_THP_DISABLE, on, unused, unused, unused) };
}

#[cfg(target_os = "linux")]
fn populate(steps: Range<usize>) {
    let start: *mut libc::c_void = (steps.start * STEP) as *mut libc::c_void;
    // SAFETY: this advice changes no byte, and merely fails on memory that is gone.
    unsafe { libc::madvise(start, steps.len() * STEP, libc::MADV_POPULATE_WRITE) };
}
