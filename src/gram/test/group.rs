//! A case runs in a process group of its own, so that whatever it starts ends with it.

use std::process::{Child, Command, ExitStatus};

pub fn spawn(command: &mut Command) -> std::io::Result<Child> {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    // Outside the terminal's group it gets no Ctrl-C, so it is tied to this process instead.
    // SAFETY: `prctl` is a plain system call, which is allowed between fork and exec.
    #[cfg(target_os = "linux")]
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(command, || {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            Ok(())
        });
    }
    command.spawn()
}

/// Returns the signal that had ended it already, if one had.
pub fn end(child: &mut Child) -> Option<String> {
    // SAFETY: the child has not been waited for, so its id still names its own group.
    #[cfg(unix)]
    unsafe {
        libc::kill(-(child.id() as libc::pid_t), libc::SIGKILL);
    }
    _ = child.kill();
    child.wait().ok().and_then(crash)
}

#[cfg(unix)]
fn crash(status: ExitStatus) -> Option<String> {
    match std::os::unix::process::ExitStatusExt::signal(&status)? {
        libc::SIGKILL => None,
        libc::SIGSEGV => Some("segmentation fault".to_owned()),
        libc::SIGABRT => Some("abort".to_owned()),
        libc::SIGFPE => Some("arithmetic error".to_owned()),
        other => Some(format!("number {other}")),
    }
}

#[cfg(not(unix))]
fn crash(_: ExitStatus) -> Option<String> {
    None
}
