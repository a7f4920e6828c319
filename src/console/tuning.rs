//! What the programs ask of the kernel only to be faster.

use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

/// The sizes of heap, in bytes, for which huge pages pay. The allocator always asks for them, but a small job
/// would spend its time clearing them, and for a large one a virtual machine must ask its host for each.
const MIDDLING: Range<u64> = 512 << 10..128 << 20;
/// About how much a text and its tree take for each byte.
const PARSED_BYTES: u64 = 8;

/// The size of a pipe is not known, and is taken to be small.
pub fn choose_huge_pages(source: &Path, builds_tree: bool) {
    let source: &Path = if source == Path::new("-") { Path::new("/dev/stdin") } else { source };
    let text: u64 = source.metadata().map_or(0, |file| file.len());
    allow_huge_pages(MIDDLING.contains(&if builds_tree { text.saturating_mul(PARSED_BYTES) } else { text }));
}

/// This holds for the whole process, and for a program that it becomes.
#[cfg(target_os = "linux")]
pub fn allow_huge_pages(is_allowed: bool) {
    let is_disabled: libc::c_ulong = (!is_allowed).into();
    let unused: libc::c_ulong = 0;
    // SAFETY: this call takes no pointer, and only changes how later pages are found.
    unsafe { libc::prctl(libc::PR_SET_THP_DISABLE, is_disabled, unused, unused, unused) };
}

#[cfg(not(target_os = "linux"))]
pub fn allow_huge_pages(_: bool) {}

/// Skips handing back the stack and the heap in dozens of system calls.
pub fn exit_at_once(status: u8) -> std::process::ExitCode {
    _ = io::stdout().flush();
    // SAFETY: the job is over, so nothing else is buffered or half written.
    unsafe { libc::_exit(status.into()) }
}
