//! What the programs ask of the kernel only to be faster.

use std::io::{self, Write};

/// Skips handing back the stack and the heap in dozens of system calls.
pub fn exit_at_once(status: u8) -> std::process::ExitCode {
    _ = io::stdout().flush();
    // SAFETY: the job is over, so nothing else is buffered or half written.
    unsafe { libc::_exit(status.into()) }
}
