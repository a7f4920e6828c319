//! The one way to run another program: within limits on its time and its output, and in a group of its own,
//! so that whatever it starts ends with it.

#[cfg(unix)]
mod sandbox;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

use std::ffi::OsString;
use std::fmt;
use std::io::{self, PipeReader, Read};
use std::path::Path;
pub use std::process::Command;
use std::sync::RwLock;
use std::time::{Duration, Instant};

#[cfg(unix)]
pub use self::sandbox::{Sandbox, serve_as_warden};
#[cfg(unix)]
use self::unix as platform;
#[cfg(windows)]
use self::windows as platform;
use super::{host, signals};
use crate::source::characters::one_line;

/// A program that prints more than this on one stream is stopped.
const MAX_OUTPUT: usize = 64 << 20;
/// Of its messages, this much is kept.
pub const MAX_MESSAGES: usize = 1 << 20;
/// How often to ask whether the program has ended. Its children may keep its pipes open after that.
const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// Read-locked while a process is started, and write-locked by `while_nothing_starts`.
static STARTING: RwLock<()> = RwLock::new(());

/// How to run a program. By default it has no input, and all the time that it needs.
#[derive(Clone, Copy, Default)]
pub struct Terms<'a> {
    /// Its standard input. It gets a copy, so it can neither harm nor find the file that this came from.
    pub input: &'a [u8],
    pub time_limit: Option<Duration>,
    /// Whether its standard output counts among its messages. Then it may print any amount.
    pub prints_only_messages: bool,
    /// Whether its messages are kept up to the limit on output, and not only up to `MAX_MESSAGES`.
    pub keeps_all_messages: bool,
    /// In bytes, for all its processes together. Only what they use counts, and not what they reserve.
    pub memory_limit: Option<u64>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ProcessEnd {
    Exit(i32),
    /// By the signal or the fault of this name.
    Crash(String),
    TimeLimit(Duration),
    OutputLimit,
    MemoryLimit(u64),
}

impl ProcessEnd {
    /// Whether this is the status by which `sh` or `cmd` says that it cannot find or start a program.
    pub fn is_failure_to_start(&self) -> bool {
        matches!(self, ProcessEnd::Exit(126 | 127 | 9009))
    }
}

impl fmt::Display for ProcessEnd {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ProcessEnd::Exit(status) => write!(out, "exits with the status {status}"),
            ProcessEnd::Crash(signal) => write!(out, "crashes ({signal})"),
            ProcessEnd::TimeLimit(limit) => {
                write!(out, "runs past the time limit of {} s", limit.as_secs_f64())
            }
            ProcessEnd::OutputLimit => write!(out, "prints more than the limit of 64 MiB"),
            ProcessEnd::MemoryLimit(bytes) => {
                write!(out, "uses more than the limit of {} MiB of memory", bytes >> 20)
            }
        }
    }
}

/// What a program has done.
pub struct Finished {
    pub end: ProcessEnd,
    pub stdout: Vec<u8>,
    /// Its beginning, as `Terms` say.
    pub stderr: Vec<u8>,
}

impl Finished {
    pub fn has_succeeded(&self) -> bool {
        self.end == ProcessEnd::Exit(0)
    }

    /// Why the program was stopped, if it was.
    pub fn exceeded_limit(&self) -> Option<String> {
        match self.end {
            ProcessEnd::TimeLimit(limit) => {
                Some(format!("it ran past the time limit of {} s", limit.as_secs_f64()))
            }
            ProcessEnd::OutputLimit => Some("it printed more than the limit of 64 MiB".to_owned()),
            ProcessEnd::MemoryLimit(bytes) => {
                Some(format!("it used more than the limit of {} MiB of memory", bytes >> 20))
            }
            ProcessEnd::Exit(_) | ProcessEnd::Crash(_) => None,
        }
    }

    /// A few lines of standard error, to follow a message about the program.
    pub fn complaints(&self) -> String {
        self.stderr_lines(3).iter().map(|line| format!("\n  stderr: {line}")).collect()
    }

    /// The first lines of standard error that are not empty.
    pub fn stderr_lines(&self, most: usize) -> Vec<String> {
        let text = String::from_utf8_lossy(&self.stderr);
        text.lines()
            .filter(|line| !line.trim().is_empty())
            .take(most)
            .map(|line| one_line(line, 200))
            .collect()
    }
}

/// One of a program's two outputs.
struct Capture {
    /// `None` once it has ended.
    pipe: Option<PipeReader>,
    /// The first `room` bytes.
    kept: Vec<u8>,
    room: usize,
    /// How many bytes have come, kept or not.
    length: usize,
}

/// Reads what comes within `timeout`, and tells whether anything did.
fn read_ready(captures: &mut [Capture; 2], timeout: Duration) -> bool {
    let ready: [bool; 2] =
        platform::readable(captures.each_ref().map(|capture| capture.pipe.as_ref()), timeout);
    let mut buffer = [0; 16 << 10];
    for (capture, is_ready) in captures.iter_mut().zip(ready) {
        if is_ready && let Some(pipe) = &mut capture.pipe {
            let length: usize = pipe.read(&mut buffer).unwrap_or(0);
            capture.kept.extend_from_slice(&buffer[..length.min(capture.room - capture.kept.len())]);
            capture.length += length;
            if length == 0 {
                capture.pipe = None;
            }
        }
    }
    ready.contains(&true)
}

/// Runs a program to its end or to a limit, and then kills all that it has started.
pub fn run(command: Command, terms: Terms<'_>) -> io::Result<Finished> {
    host::require_native()?;
    // Ctrl-C does not reach its group, so this process must stay to kill that.
    signals::deferred(|| watch(command, terms))
}

fn watch(mut command: Command, terms: Terms<'_>) -> io::Result<Finished> {
    let ((stdout, mut stdout_end), (stderr, stderr_end)) = (io::pipe()?, io::pipe()?);
    if terms.prints_only_messages {
        stdout_end = stderr_end.try_clone()?;
    }
    command.stdin(host::file_without_name(terms.input)?).stdout(stdout_end).stderr(stderr_end);
    let mut group: platform::Group = {
        let _starting = STARTING.read();
        platform::Group::start(&mut command)?
    };
    // The pipes do not end while the command holds their writing ends.
    drop(command);

    // Both pipes are read all along, since a program waits while either is full.
    let capture =
        |pipe: PipeReader, room: usize| Capture { pipe: Some(pipe), kept: Vec::new(), room, length: 0 };
    let for_messages: usize = if terms.keeps_all_messages { MAX_OUTPUT } else { MAX_MESSAGES };
    let mut captures: [Capture; 2] = [capture(stdout, MAX_OUTPUT), capture(stderr, for_messages)];
    let prints_too_much = |captures: &[Capture; 2]| {
        !terms.prints_only_messages && captures.iter().any(|capture| capture.length > MAX_OUTPUT)
    };
    let (start, limit) = (Instant::now(), terms.time_limit.unwrap_or(Duration::MAX));
    let (mut pause, mut measured) = (Duration::from_micros(10), start);
    let mut end: ProcessEnd = loop {
        if let Some(status) = group.leader.try_wait()? {
            break platform::interpret(status);
        }
        if start.elapsed() >= limit || prints_too_much(&captures) || signals::is_interrupted() {
            break ProcessEnd::TimeLimit(limit);
        }
        if let Some(most) = terms.memory_limit
            && measured.elapsed() >= POLL_INTERVAL
        {
            measured = Instant::now();
            if group.memory() > most {
                break ProcessEnd::MemoryLimit(most);
            }
        }
        if captures.iter().any(|capture| capture.pipe.is_some()) {
            read_ready(&mut captures, POLL_INTERVAL);
        } else {
            // A program that has closed both is most likely just ending.
            std::thread::sleep(pause);
            pause = POLL_INTERVAL.min(2 * pause);
        }
    };
    group.kill();

    // Take what is left in the pipes. A process that has left the group could go on filling them.
    let stop = Instant::now();
    while !prints_too_much(&captures)
        && stop.elapsed().as_secs() < 1
        && read_ready(&mut captures, Duration::ZERO)
    {}
    if prints_too_much(&captures) {
        end = ProcessEnd::OutputLimit;
    }
    let [stdout, stderr] = captures.map(|capture| capture.kept);
    Ok(Finished { end, stdout, stderr })
}

/// The same, with the time that it took.
pub fn run_timed(command: Command, terms: Terms<'_>) -> io::Result<(Finished, Duration)> {
    host::require_native()?;
    let start = Instant::now();
    Ok((run(command, terms)?, start.elapsed()))
}

/// Whether the process of this id has ended.
pub fn has_ended(process: u32) -> bool {
    host::require_native().is_ok() && platform::has_ended(process)
}

/// A line for `sh`, or for `cmd` where there is none. In it, `{}` stands for the value of `variable`, if
/// one is given.
pub fn shell(line: &str, variable: Option<&str>) -> anyhow::Result<Command> {
    let filled = |before: &str, after: &str| match variable {
        Some(name) => line.replace("{}", &format!("\"{before}{name}{after}\"")),
        None => line.to_owned(),
    };
    if host::is_installed("sh") {
        let mut command = Command::new("sh");
        command.args(["-c", &filled("$", "")]);
        return Ok(command);
    }
    cfg_select! {
        windows => {
            // cmd has rules of its own for quotes. With /S it takes off the outer pair, and leaves the others.
            let mut command = Command::new(std::env::var_os("COMSPEC").unwrap_or("cmd.exe".into()));
            std::os::windows::process::CommandExt::raw_arg(&mut command, format!("/D /S /C \"{}\"", filled("%", "%")));
            Ok(command)
        }
        _ => anyhow::bail!("no shell was found; put the folder that has `sh`, usually /bin, on PATH"),
    }
}

/// A program with its arguments, to run in a folder. A path such as `./main` leads from there.
pub fn command_in(folder: &Path, words: &[OsString]) -> Command {
    // Windows would look for it from our own folder. There a bare name can also be that of a file at hand.
    let local = [folder.join(&words[0]), folder.join(&words[0]).with_added_extension("exe")];
    let found = if cfg!(windows) { local.iter().find(|path| path.is_file()) } else { None };
    let mut command = Command::new(found.map_or(&*words[0], |path| path.as_os_str()));
    command.args(&words[1..]).current_dir(folder).env("PWD", folder);
    command
}

#[cfg(not(target_os = "linux"))]
const ONLY_LINUX_HIDES: &str = "that needs Linux";

/// A job object already ends with the grader, so Windows needs no warden.
#[cfg(not(unix))]
pub struct Sandbox {
    pub exposure: Option<String>,
}

#[cfg(not(unix))]
impl Sandbox {
    pub fn new(_: &Path, _: &[std::path::PathBuf]) -> io::Result<Sandbox> {
        Ok(Sandbox { exposure: Some(ONLY_LINUX_HIDES.to_owned()) })
    }

    pub fn run(&mut self, command: Command, terms: Terms<'_>) -> io::Result<Finished> {
        run(command, terms)
    }
}

#[cfg(not(unix))]
pub fn serve_as_warden(_: &[OsString]) -> Option<u8> {
    None
}

/// Runs `work`, which runs untrusted programs, with Ctrl-C deferred so that it can clean up. Then kills the
/// processes that have left their groups.
pub fn supervise<T>(work: impl FnOnce() -> T) -> T {
    signals::deferred(|| platform::without_orphans(work))
}

/// Runs `write` while no process is being started. A new process briefly inherits all open files, and
/// an executable cannot be run while any process has it open for writing.
pub(super) fn while_nothing_starts<T>(write: impl FnOnce() -> T) -> T {
    let _nothing_starts = STARTING.write();
    write()
}

/// A browser has no processes.
#[cfg(not(any(unix, windows)))]
mod platform {
    use super::*;

    pub struct Group {
        pub leader: std::process::Child,
    }

    impl Group {
        pub fn start(command: &mut Command) -> io::Result<Group> {
            Ok(Group { leader: command.spawn()? })
        }

        pub fn memory(&self) -> u64 {
            0
        }

        pub fn kill(self) {}
    }

    pub fn readable(_: [Option<&PipeReader>; 2], _: Duration) -> [bool; 2] {
        [false; 2]
    }

    pub fn interpret(status: std::process::ExitStatus) -> ProcessEnd {
        status.code().map_or(ProcessEnd::Crash("killed".to_owned()), ProcessEnd::Exit)
    }

    pub fn has_ended(_: u32) -> bool {
        false
    }

    pub fn without_orphans<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
}
