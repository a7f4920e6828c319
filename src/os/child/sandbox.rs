//! Runs a student's programs through a warden: a second process of gramkit's, one for each submission.
//!
//! The warden puts itself under limits and, on Linux, hides from itself what the submission must not see.
//! Every program that it starts then has the same from its first instruction, with no slow `fork` in a
//! process that has threads. And when the grader ends in any way, even by SIGKILL, the warden sees its pipe
//! close, and kills all that the submission has left.
//!
//! ```text
//! grader ── command, input ──▶ warden ── child::run ──▶ program
//!        ◀── end, outputs ───
//! ```

use std::ffi::{OsStr, OsString};
use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use rustix::process::{self, Resource, Rlimit};

use super::{Finished, POLL_INTERVAL, ProcessEnd, STARTING, Terms, platform};
use crate::os::{host, signals};

/// The first argument with which `gram` is a warden.
const WARDEN: &str = "--warden";
/// No file that a submission writes may be larger.
const MAX_FILE: u64 = 256 << 20;
/// A warden that is this late with an answer has been stopped by the submission.
const GRACE: Duration = Duration::from_secs(10);

pub struct Sandbox {
    warden: Child,
    /// `None` once it has been told to end.
    requests: Option<PipeWriter>,
    answers: PipeReader,
    /// Why nothing is hidden, if nothing is.
    pub exposure: Option<String>,
}

impl Sandbox {
    /// For a submission in the folder `own`. It is kept from the `hidden` files and folders, and from all
    /// that is beside `own`.
    pub fn new(own: &Path, hidden: &[PathBuf]) -> io::Result<Sandbox> {
        let mut sandbox =
            Sandbox::start(&Vec::from_iter([own].into_iter().chain(hidden.iter().map(PathBuf::as_path))))?;
        // A warden that has got half way is of no use, so a second one starts with nothing to hide.
        if let Some(reason) = sandbox.exposure.take() {
            sandbox = Sandbox::start(&[])?;
            sandbox.exposure = Some(reason);
        }
        Ok(sandbox)
    }

    fn start(paths: &[&Path]) -> io::Result<Sandbox> {
        let ((stdin, mut requests), (mut answers, stdout)) = (io::pipe()?, io::pipe()?);
        let starting = STARTING.read();
        // In a group of its own, it is out of reach of the terminal's signals.
        let warden = Command::new(host::this_program()?)
            .arg(WARDEN)
            .stdin(stdin)
            .stdout(stdout)
            .process_group(0)
            .spawn()?;
        drop(starting);
        send(&mut requests, &Vec::from_iter(paths.iter().map(|path| path.as_os_str().as_bytes())))?;
        let exposure: Option<String> = receive(&mut answers)?.first().map(|reason| text(reason));
        Ok(Sandbox { warden, requests: Some(requests), answers, exposure })
    }

    /// As `child::run`.
    pub fn run(&mut self, command: Command, terms: Terms<'_>) -> io::Result<Finished> {
        let lost = || io::Error::other("the submission has stopped the process that watches it");
        let limit: Duration = terms.time_limit.unwrap_or(Duration::from_secs(u32::MAX.into()));
        let words: Vec<&OsStr> = [command.get_program()].into_iter().chain(command.get_args()).collect();
        let numbers =
            format!("{} {} {}", limit.as_nanos(), terms.memory_limit.unwrap_or(u64::MAX), words.len());
        let folder: &OsStr = command.get_current_dir().unwrap_or(Path::new(".")).as_os_str();
        let variables = command.get_envs().flat_map(|(name, value)| [name, value.unwrap_or_default()]);
        let mut request: Vec<&[u8]> = vec![terms.input, numbers.as_bytes(), folder.as_bytes()];
        request.extend(words.into_iter().chain(variables).map(OsStr::as_bytes));
        send(self.requests.as_mut().ok_or_else(lost)?, &request).map_err(|_| lost())?;

        let start = Instant::now();
        while platform::readable([Some(&self.answers), None], POLL_INTERVAL) == [false; 2] {
            if signals::is_interrupted() || start.elapsed() > limit + GRACE {
                self.requests = None;
                return Err(lost());
            }
        }
        let answer = receive(&mut self.answers).ok().and_then(|fields| <[Vec<u8>; 4]>::try_from(fields).ok());
        let [kind, detail, stdout, stderr] = answer.ok_or_else(lost)?;
        let end: ProcessEnd = match &kind[..] {
            b"exit" => ProcessEnd::Exit(text(&detail).parse().unwrap_or(1)),
            b"crash" => ProcessEnd::Crash(text(&detail)),
            b"time" => ProcessEnd::TimeLimit(limit),
            b"output" => ProcessEnd::OutputLimit,
            b"memory" => ProcessEnd::MemoryLimit(terms.memory_limit.unwrap_or(0)),
            _ => return Err(io::Error::other(text(&detail))),
        };
        Ok(Finished { end, stdout, stderr })
    }
}

impl Drop for Sandbox {
    fn drop(&mut self) {
        self.requests = None;
        // The submission may have suspended it, and it may be waiting to write an answer.
        _ = process::kill_process(process::Pid::from_child(&self.warden), process::Signal::CONT);
        while platform::readable([Some(&self.answers), None], GRACE)[0]
            && self.answers.read(&mut [0; 4096]).is_ok_and(|length| length > 0)
        {}
        _ = self.warden.kill();
        _ = self.warden.wait();
    }
}

/// If this process was started as a warden, does that job and gives its exit status.
pub fn serve_as_warden(arguments: &[OsString]) -> Option<u8> {
    if arguments.len() != 2 || arguments[1] != WARDEN || host::require_native().is_err() {
        return None;
    }
    Some(u8::from(super::supervise(serve).is_err()))
}

fn serve() -> io::Result<()> {
    let paths: Vec<PathBuf> =
        receive(&mut io::stdin())?.iter().map(|path| OsStr::from_bytes(path).into()).collect();
    if let Some((own, hidden)) = paths.split_first()
        && let Err(reason) = hide(own, hidden)
    {
        return send(&mut io::stdout(), &[reason.to_string().as_bytes()]);
    }
    for (resource, most) in [(Resource::Fsize, MAX_FILE), (Resource::Core, 0)] {
        let most: Option<u64> = Some(process::getrlimit(resource).current.map_or(most, |own| own.min(most)));
        process::setrlimit(resource, Rlimit { current: most, maximum: most })?;
    }
    platform::become_warden();
    send(&mut io::stdout(), &[])?;

    // A second thread reads, so that the end of the pipe is seen while a program runs.
    let (sender, requests) = mpsc::channel();
    std::thread::Builder::new().spawn(move || {
        while receive(&mut io::stdin()).is_ok_and(|request| sender.send(request).is_ok()) {}
        signals::interrupt();
    })?;
    for request in requests {
        let failed = |error: io::Error| {
            (Finished { end: ProcessEnd::Exit(0), stdout: vec![], stderr: vec![] }, Some(error))
        };
        let (finished, error) = carry_out(&request).map_or_else(failed, |finished| (finished, None));
        let (kind, detail): (&str, String) = match (finished.end, error) {
            (_, Some(error)) => ("error", error.to_string()),
            (ProcessEnd::Exit(status), _) => ("exit", status.to_string()),
            (ProcessEnd::Crash(signal), _) => ("crash", signal),
            (ProcessEnd::TimeLimit(_), _) => ("time", String::new()),
            (ProcessEnd::OutputLimit, _) => ("output", String::new()),
            (ProcessEnd::MemoryLimit(_), _) => ("memory", String::new()),
        };
        send(&mut io::stdout(), &[kind.as_bytes(), detail.as_bytes(), &finished.stdout, &finished.stderr])?;
    }
    Ok(())
}

/// Runs what `Sandbox::run` has asked for.
fn carry_out(request: &[Vec<u8>]) -> io::Result<Finished> {
    let malformed = || io::Error::from(io::ErrorKind::InvalidData);
    let [input, numbers, folder, rest @ ..] = request else { return Err(malformed()) };
    let numbers: Vec<u64> = text(numbers).split(' ').flat_map(str::parse).collect();
    let [nanoseconds, memory, word_count] = numbers[..] else { return Err(malformed()) };
    let rest: Vec<&OsStr> = rest.iter().map(|field| OsStr::from_bytes(field)).collect();
    let Some(([program, arguments @ ..], variables)) = rest.split_at_checked(word_count as usize) else {
        return Err(malformed());
    };
    let mut command = Command::new(program);
    command.args(arguments).current_dir(OsStr::from_bytes(folder));
    command.envs(variables.as_chunks().0.iter().map(|[name, value]| (name, value)));
    let (time_limit, memory_limit) = (Some(Duration::from_nanos(nanoseconds)), Some(memory));
    super::run(command, Terms { input, time_limit, memory_limit, ..Terms::default() })
}

/// A message is its number of fields, and then each field after its length.
fn send(pipe: &mut dyn Write, fields: &[&[u8]]) -> io::Result<()> {
    let mut message: Vec<u8> = fields.len().to_ne_bytes().to_vec();
    for field in fields {
        message.extend(field.len().to_ne_bytes());
        message.extend_from_slice(field);
    }
    pipe.write_all(&message).and_then(|()| pipe.flush())
}

fn receive(pipe: &mut dyn Read) -> io::Result<Vec<Vec<u8>>> {
    fn number(pipe: &mut dyn Read) -> io::Result<usize> {
        let mut bytes = [0; size_of::<usize>()];
        pipe.read_exact(&mut bytes).map(|()| usize::from_ne_bytes(bytes))
    }
    let mut fields: Vec<Vec<u8>> = Vec::new();
    for _ in 0..number(pipe)? {
        let (length, mut field) = (number(pipe)?, Vec::new());
        pipe.take(length as u64).read_to_end(&mut field)?;
        fields.push(field);
    }
    Ok(fields)
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

/// Gives this process its own view of the files, in which each hidden one is empty, and `own` is alone in its
/// parent. Any user may mount in a new user namespace. A second one inside it then locks those mounts.
#[cfg(target_os = "linux")]
fn hide(own: &Path, hidden: &[PathBuf]) -> io::Result<()> {
    use std::ffi::CString;
    use std::fs;
    use std::os::fd::AsRawFd;

    let checked = |result: i32| if result == 0 { Ok(()) } else { Err(io::Error::last_os_error()) };
    let enter_namespaces = || -> io::Result<()> {
        let (user, group) = (process::geteuid().as_raw(), process::getegid().as_raw());
        // SAFETY: the call takes no pointer, and this process has no other thread yet.
        checked(unsafe { libc::unshare(libc::CLONE_NEWUSER | libc::CLONE_NEWNS) })?;
        fs::write("/proc/self/setgroups", "deny")?;
        fs::write("/proc/self/uid_map", format!("{user} {user} 1"))?;
        fs::write("/proc/self/gid_map", format!("{group} {group} 1"))
    };
    let mount = |source: &str, target: &Path, flags: libc::c_ulong| -> io::Result<()> {
        let (source, target) = (CString::new(source)?, CString::new(target.as_os_str().as_bytes())?);
        // SAFETY: all four pointers are to C strings that outlive the call.
        checked(unsafe {
            libc::mount(
                source.as_ptr(),
                target.as_ptr(),
                c"tmpfs".as_ptr(),
                flags,
                c"size=1m".as_ptr().cast(),
            )
        })
    };
    let attempt = || -> io::Result<()> {
        enter_namespaces()?;
        let kept = fs::File::open(own)?;
        for path in hidden.iter().map(PathBuf::as_path).chain(own.parent()) {
            // What is inside a folder that is hidden already is neither.
            if path.is_dir() {
                mount("hidden", path, 0)?;
            } else if path.exists() {
                mount("/dev/null", path, libc::MS_BIND)?;
            }
        }
        fs::create_dir_all(own)?;
        mount(&format!("/proc/self/fd/{}", kept.as_raw_fd()), own, libc::MS_BIND)?;
        // The current folder could be a way back into a hidden one.
        std::env::set_current_dir(own)?;
        enter_namespaces()
    };
    attempt()
        .map_err(|error| io::Error::other(format!("this system gives a user no namespace: {}", error.kind())))
}

#[cfg(not(target_os = "linux"))]
fn hide(_: &Path, _: &[PathBuf]) -> io::Result<()> {
    Err(io::Error::other(super::ONLY_LINUX_HIDES))
}
