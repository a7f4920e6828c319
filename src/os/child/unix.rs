//! Children on Linux and macOS, where a process group holds a program and all that it starts.

use std::io::{self, PipeReader};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{self, Pid, Resource, Rlimit, Signal};

use super::{ProcessEnd, Terms};

/// No file that a submission writes may be larger.
const MAX_FILE: u64 = 256 << 20;

pub struct Group {
    pub leader: Child,
}

impl Group {
    pub fn start(command: &mut Command, Terms { is_untrusted, .. }: Terms<'_>) -> io::Result<Group> {
        let prepare = move || -> io::Result<()> {
            // Outside the terminal's group it gets no Ctrl-C, so it is tied to this process instead.
            #[cfg(target_os = "linux")]
            process::set_parent_process_death_signal(Some(Signal::KILL))?;
            if is_untrusted {
                lower_limit(Resource::Fsize, MAX_FILE)?;
                lower_limit(Resource::Core, 0)?;
            }
            Ok(())
        };
        // SAFETY: between fork and exec, `prepare` only makes system calls, and allocates nothing.
        unsafe { command.pre_exec(prepare) };
        Ok(Group { leader: command.process_group(0).spawn()? })
    }

    pub fn kill(mut self) {
        // The id is not given out again while the group has a member.
        _ = process::kill_process_group(Pid::from_child(&self.leader), Signal::KILL);
        _ = self.leader.kill();
        _ = self.leader.wait();
    }
}

fn lower_limit(resource: Resource, most: u64) -> io::Result<()> {
    let most: Option<u64> = Some(process::getrlimit(resource).current.map_or(most, |own| own.min(most)));
    Ok(process::setrlimit(resource, Rlimit { current: most, maximum: most })?)
}

/// Which of two pipes can be read without waiting, once one can or `timeout` is over.
pub fn readable(pipes: [Option<&PipeReader>; 2], timeout: Duration) -> [bool; 2] {
    let mut open: Vec<PollFd<'_>> =
        pipes.iter().flatten().map(|&pipe| PollFd::new(pipe, PollFlags::IN)).collect();
    _ = poll(&mut open, Timespec::try_from(timeout).ok().as_ref());
    let mut answers = open.iter().map(|pipe| !pipe.revents().is_empty());
    pipes.map(|pipe| pipe.is_some() && answers.next() == Some(true))
}

pub fn interpret(status: ExitStatus) -> ProcessEnd {
    let signal: i32 = match status.code() {
        // A shell reports the signal that ended its command as 128 plus its number. Any program may exit
        // with such a status, so it is believed only for the signals of a fault.
        Some(code) if [libc::SIGILL, libc::SIGABRT, libc::SIGFPE, libc::SIGSEGV].contains(&(code - 128)) => {
            code - 128
        }
        Some(code) => return ProcessEnd::Exit(code),
        None => status.signal().unwrap_or(libc::SIGKILL),
    };
    ProcessEnd::Crash(match signal {
        libc::SIGSEGV => "segmentation fault".to_owned(),
        libc::SIGABRT => "abort".to_owned(),
        libc::SIGFPE => "arithmetic error".to_owned(),
        libc::SIGKILL => "killed".to_owned(),
        other => format!("number {other}"),
    })
}

pub fn has_ended(id: u32) -> bool {
    // One that its parent has not yet waited for still has its id. Linux shows it in the state Z.
    let status: String = std::fs::read_to_string(format!("/proc/{id}/status")).unwrap_or_default();
    let is_gone = |id: Pid| process::test_kill_process(id) == Err(rustix::io::Errno::SRCH);
    status.contains("\nState:\tZ") || i32::try_from(id).ok().and_then(Pid::from_raw).is_some_and(is_gone)
}

/// Adopts the processes that lose their parents during `work`, and kills them after it.
#[cfg(target_os = "linux")]
pub fn without_orphans<T>(work: impl FnOnce() -> T) -> T {
    _ = process::set_child_subreaper(Some(process::getpid()));
    let result: T = work();
    // Our own children have been waited for, so any that is left is an orphan. It may have some itself.
    for _generation in 0..1000 {
        let mut children = String::new();
        for thread in std::fs::read_dir("/proc/self/task").into_iter().flatten().flatten() {
            children += &std::fs::read_to_string(thread.path().join("children")).unwrap_or_default();
        }
        if children.is_empty() {
            break;
        }
        for orphan in children.split_whitespace().filter_map(|id| Pid::from_raw(id.parse().ok()?)) {
            _ = process::kill_process(orphan, Signal::KILL);
            _ = process::waitpid(Some(orphan), process::WaitOptions::empty());
        }
    }
    result
}

/// Only Linux lets a process adopt orphans.
#[cfg(not(target_os = "linux"))]
pub fn without_orphans<T>(work: impl FnOnce() -> T) -> T {
    work()
}
