//! When the heap gets huge pages, which the allocator always asks for.
//!
//! They save a job of middling size a quarter of its time. A small job would spend a fifth of its
//! time clearing them. A large one needs so many that a virtual machine must ask its host for each,
//! which can nearly double the time.

use std::ops::Range;
use std::path::Path;

/// The sizes of heap, in bytes, for which they pay.
const MIDDLING: Range<u64> = 512 << 10..128 << 20;
/// About how much a text and its tree take for each byte.
const PARSED_BYTES: u64 = 8;

/// The size of a pipe is not known, and is taken to be small.
pub fn choose_for(source: &Path, builds_tree: bool) {
    let source: &Path = if source == Path::new("-") { Path::new("/dev/stdin") } else { source };
    let text: u64 = source.metadata().map_or(0, |file| file.len());
    allow(MIDDLING.contains(&if builds_tree { text.saturating_mul(PARSED_BYTES) } else { text }));
}

/// This holds for the whole process, and for a program that it becomes.
#[cfg(target_os = "linux")]
pub fn allow(is_allowed: bool) {
    let is_disabled: libc::c_ulong = (!is_allowed).into();
    let unused: libc::c_ulong = 0;
    // SAFETY: this call takes no pointer, and only changes how later pages are found.
    unsafe { libc::prctl(libc::PR_SET_THP_DISABLE, is_disabled, unused, unused, unused) };
}

#[cfg(not(target_os = "linux"))]
pub fn allow(_: bool) {}
