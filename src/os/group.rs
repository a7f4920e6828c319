//! A user's program runs in a process group of its own, so that whatever it starts ends with it.

use std::io::{PipeReader, Read};
use std::process::{Child, Command, ExitStatus};
use std::sync::RwLock;
use std::sync::atomic::{AtomicI32, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

/// No file that a submission writes may be larger.
const MAX_FILE: u64 = 256 << 20;

/// The signal that has asked for the end, or 0.
static INTERRUPTION: AtomicI32 = AtomicI32::new(0);
/// Read-locked while a process is started, and write-locked by `while_nothing_starts`.
static STARTING: RwLock<()> = RwLock::new(());

/// Starts a program in a new process group. On Linux it is killed when this process ends.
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

/// Starts a program in a new process group, with a limit on file size and no core dumps. Call it under
/// `supervise`. Unlike `spawn` it needs no `fork`, which is slow in a process with threads.
pub fn spawn_limited(command: &mut Command) -> std::io::Result<Child> {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    let _turn = STARTING.read();
    let child = command.spawn()?;
    #[cfg(target_os = "linux")]
    for (resource, most) in [(libc::RLIMIT_FSIZE, MAX_FILE), (libc::RLIMIT_CORE, 0)] {
        let limit = libc::rlimit { rlim_cur: most, rlim_max: most };
        // SAFETY: `limit` outlives the call, and the child has not been waited for, so the id is its own.
        unsafe { libc::prlimit(child.id() as libc::pid_t, resource, &limit, std::ptr::null_mut()) };
    }
    Ok(child)
}

/// Runs `write` while no process is being started. A new process briefly inherits all open files, and
/// an executable cannot be run while any process has it open for writing.
pub fn while_nothing_starts<T>(write: impl FnOnce() -> T) -> T {
    let _turn = STARTING.write();
    write()
}

/// Whether a signal has come during `supervise`.
pub fn is_interrupted() -> bool {
    INTERRUPTION.load(Ordering::Relaxed) != 0
}

/// Runs `work` with Ctrl-C deferred, so that it can see `is_interrupted` and clean up. Then kills the
/// processes that have left their groups, and raises the deferred signal.
pub fn supervise<T>(work: impl FnOnce() -> T) -> T {
    extern "C" fn remember(signal: libc::c_int) {
        INTERRUPTION.store(signal, Ordering::Relaxed);
    }
    let handler = remember as extern "C" fn(libc::c_int) as libc::sighandler_t;
    // SAFETY: these are plain system calls, and the handler only stores to an atomic.
    let before = unsafe {
        #[cfg(target_os = "linux")]
        libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1);
        [libc::SIGINT, libc::SIGTERM].map(|signal| (signal, libc::signal(signal, handler)))
    };
    let result = work();
    // SAFETY: an orphan keeps its id until it is waited for, and each disposition came from `signal`.
    unsafe {
        #[cfg(target_os = "linux")]
        for orphan in std::iter::repeat_with(orphans).take(1000).take_while(|it| !it.is_empty()).flatten() {
            libc::kill(orphan, libc::SIGKILL);
            libc::waitpid(orphan, std::ptr::null_mut(), 0);
        }
        for (signal, disposition) in before {
            libc::signal(signal, disposition);
        }
        if is_interrupted() {
            libc::signal(INTERRUPTION.load(Ordering::Relaxed), libc::SIG_DFL);
            libc::raise(INTERRUPTION.load(Ordering::Relaxed));
        }
    }
    result
}

/// The children of this process. Once its own have been waited for, they are those that it has adopted.
#[cfg(target_os = "linux")]
fn orphans() -> Vec<libc::pid_t> {
    let threads = std::fs::read_dir("/proc/self/task").into_iter().flatten().flatten();
    let lists: String = threads.flat_map(|it| std::fs::read_to_string(it.path().join("children"))).collect();
    lists.split_whitespace().flat_map(str::parse).collect()
}

/// Which of two pipes can be read without waiting, once one can or `timeout` is over.
#[cfg(unix)]
pub fn readable(pipes: [Option<&PipeReader>; 2], timeout: Duration) -> [bool; 2] {
    let entry = |fd: libc::c_int| libc::pollfd { fd, events: libc::POLLIN, revents: 0 };
    let mut entries = pipes.map(|pipe| entry(pipe.map_or(-1, std::os::fd::AsRawFd::as_raw_fd)));
    // SAFETY: `entries` has as many elements as the call is told.
    unsafe { libc::poll(entries.as_mut_ptr(), 2, timeout.as_millis() as libc::c_int) };
    entries.map(|entry| entry.revents != 0)
}

/// Without `poll`, a read waits for as long as the program is silent.
#[cfg(not(unix))]
pub fn readable(pipes: [Option<&PipeReader>; 2], _: Duration) -> [bool; 2] {
    [pipes[0].is_some(), pipes[0].is_none() && pipes[1].is_some()]
}

/// Waits for a child to end by itself. `None` if it has not done so in time.
pub fn wait(child: &mut Child, limit: Duration) -> Option<ExitStatus> {
    let start = Instant::now();
    loop {
        match child.try_wait() {
            Ok(None) if start.elapsed() < limit => {
                std::thread::sleep(Duration::from_micros(200) + start.elapsed() / 20);
            }
            outcome => return outcome.ok().flatten(),
        }
    }
}

/// Kills a child's whole group. Returns the name of the signal that had already ended the child, if one had.
pub fn end(child: &mut Child) -> Option<String> {
    // SAFETY: this is a plain system call. The id is not given out again while the group has a member.
    #[cfg(unix)]
    unsafe {
        libc::kill(-(child.id() as libc::pid_t), libc::SIGKILL);
    }
    _ = child.kill();
    child.wait().ok().and_then(crash)
}

#[cfg(unix)]
fn crash(status: ExitStatus) -> Option<String> {
    std::os::unix::process::ExitStatusExt::signal(&status).filter(|&it| it != libc::SIGKILL).map(signal_name)
}

/// The name of the signal that ended a program. A shell reports one as 128 plus its number.
pub fn crash_of(status: ExitStatus) -> Option<String> {
    let is_fault = |code: &i32| [libc::SIGILL, libc::SIGABRT, libc::SIGFPE, libc::SIGSEGV].contains(code);
    match status.code() {
        Some(code) => Some(code - 128).filter(is_fault).map(signal_name),
        None => crash(status).or(Some("killed".to_owned())),
    }
}

pub fn signal_name(signal: i32) -> String {
    match signal {
        libc::SIGSEGV => "segmentation fault".to_owned(),
        libc::SIGABRT => "abort".to_owned(),
        libc::SIGFPE => "arithmetic error".to_owned(),
        other => format!("number {other}"),
    }
}

#[cfg(not(unix))]
fn crash(_: ExitStatus) -> Option<String> {
    None
}

/// Reads a stream in the background, until it ends or has given `limit` bytes.
pub fn collect(stream: Option<impl Read + Send + 'static>, limit: u64) -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut bytes: Vec<u8> = Vec::new();
        let mut stream = stream?;
        _ = stream.by_ref().take(limit).read_to_end(&mut bytes);
        _ = sender.send(bytes);
        // The rest is thrown away, so that the program does not wait for a reader.
        std::io::copy(&mut stream, &mut std::io::sink()).ok()
    });
    receiver
}
