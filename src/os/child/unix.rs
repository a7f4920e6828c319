//! Children on Linux and macOS, where a process group holds a program and all that it starts.

use std::io::{self, PipeReader};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{self, Pid, Signal};

use super::ProcessEnd;

/// Whether this process is a warden, which has no children but those of one submission.
static IS_WARDEN: AtomicBool = AtomicBool::new(false);

pub fn become_warden() {
    IS_WARDEN.store(true, Ordering::Relaxed);
    // The submission must not reach our pipes through /proc, and `pkill gram` must leave us to clean up.
    #[cfg(target_os = "linux")]
    {
        _ = std::fs::write("/proc/self/comm", "warden");
        _ = process::set_dumpable_behavior(process::DumpableBehavior::NotDumpable);
    }
}

pub struct Group {
    pub leader: Child,
}

impl Group {
    pub fn start(command: &mut Command) -> io::Result<Group> {
        // Outside the terminal's group it gets no Ctrl-C, so it is tied to this process instead. That takes
        // a slow `fork`, which a warden saves, as it outlives the grader and does the killing itself.
        #[cfg(target_os = "linux")]
        if !IS_WARDEN.load(Ordering::Relaxed) {
            // SAFETY: between fork and exec there is only one system call.
            unsafe { command.pre_exec(|| Ok(process::set_parent_process_death_signal(Some(Signal::KILL))?)) };
        }
        Ok(Group { leader: command.process_group(0).spawn()? })
    }

    /// The bytes that its processes have written to, in memory or swapped out.
    #[cfg(target_os = "linux")]
    pub fn memory(&self) -> u64 {
        let is_warden = IS_WARDEN.load(Ordering::Relaxed);
        let mut waiting: Vec<String> =
            if is_warden { children("self") } else { vec![self.leader.id().to_string()] };
        let mut kibibytes: u64 = 0;
        while let Some(id) = waiting.pop() {
            for line in std::fs::read_to_string(format!("/proc/{id}/status")).unwrap_or_default().lines() {
                if let Some(("RssAnon" | "RssShmem" | "VmSwap", amount)) = line.split_once(':') {
                    kibibytes += amount.trim_end_matches("kB").trim().parse().unwrap_or(0);
                }
            }
            waiting.extend(children(&id));
        }
        kibibytes << 10
    }

    /// The sum of what Activity Monitor shows. macOS takes a limit on address space, but does not enforce it.
    #[cfg(target_os = "macos")]
    pub fn memory(&self) -> u64 {
        let mut members: [libc::pid_t; 1024] = [0; 1024];
        let mut bytes: u64 = 0;
        // SAFETY: each call fills in at most its buffer, whose size it is told, and zeros are a valid usage.
        unsafe {
            let room = size_of_val(&members) as libc::c_int;
            libc::proc_listpgrppids(self.leader.id() as libc::pid_t, members.as_mut_ptr().cast(), room);
            for &id in members.iter().filter(|&&id| id > 0) {
                let mut usage: libc::rusage_info_v0 = std::mem::zeroed();
                libc::proc_pid_rusage(id, libc::RUSAGE_INFO_V0, (&raw mut usage).cast());
                bytes += usage.ri_phys_footprint;
            }
        }
        bytes
    }

    #[cfg(not(any(target_os = "linux", target_os = "macos")))]
    pub fn memory(&self) -> u64 {
        0
    }

    pub fn kill(mut self) {
        // The id is not given out again while the group has a member.
        _ = process::kill_process_group(Pid::from_child(&self.leader), Signal::KILL);
        _ = self.leader.kill();
        _ = self.leader.wait();
    }
}

/// The ids of the children of a process, whichever of its threads started them.
#[cfg(target_os = "linux")]
fn children(id: &str) -> Vec<String> {
    let mut ids = String::new();
    for thread in std::fs::read_dir(format!("/proc/{id}/task")).into_iter().flatten().flatten() {
        ids += &std::fs::read_to_string(thread.path().join("children")).unwrap_or_default();
    }
    ids.split_whitespace().map(str::to_owned).collect()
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
        // macOS gives SIGBUS for some of the faults for which Linux gives SIGSEGV.
        libc::SIGBUS => "bus error".to_owned(),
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
        let orphans: Vec<String> = children("self");
        if orphans.is_empty() {
            break;
        }
        for orphan in orphans.iter().filter_map(|id| Pid::from_raw(id.parse().ok()?)) {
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
