//! Runs a program within limits on its time and output, and then kills all that it has started.

use std::fmt;
use std::io::{self, PipeReader, Read};
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use super::group;
use crate::source::characters::one_line;

const MAX_OUTPUT: usize = 64 << 20;
const MAX_STDERR: usize = 64 << 10;
/// How often to ask whether the program has ended. Its children may keep its pipes open after that.
const POLL_INTERVAL: Duration = Duration::from_millis(10);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ProcessEnd {
    Exit(i32),
    /// By the signal of this name.
    Crash(String),
    TimeLimit(Duration),
    OutputLimit,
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
        }
    }
}

pub struct Observed {
    pub end: ProcessEnd,
    pub stdout: Vec<u8>,
    /// At most `MAX_STDERR` bytes of it.
    pub stderr: Vec<u8>,
}

impl Observed {
    /// Why the program was stopped, if it was.
    pub fn exceeded_limit(&self) -> Option<String> {
        match self.end {
            ProcessEnd::TimeLimit(limit) => {
                Some(format!("it ran past the time limit of {} s", limit.as_secs_f64()))
            }
            ProcessEnd::OutputLimit => Some("it printed more than the limit of 64 MiB".to_owned()),
            ProcessEnd::Exit(_) | ProcessEnd::Crash(_) => None,
        }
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

struct Stream {
    /// `None` once it has ended.
    pipe: Option<PipeReader>,
    /// The first `room` bytes.
    kept: Vec<u8>,
    room: usize,
    /// How many bytes have come, kept or not.
    length: usize,
}

impl Stream {
    fn read_some(&mut self) {
        let mut buffer = [0; 16 << 10];
        match self.pipe.as_mut().map(|pipe| pipe.read(&mut buffer)) {
            Some(Ok(length @ 1..)) => {
                self.kept.extend_from_slice(&buffer[..length.min(self.room - self.kept.len())]);
                self.length += length;
            }
            _ => self.pipe = None,
        }
    }
}

/// Reads what comes within `timeout`, and tells whether anything did.
fn read_ready(streams: &mut [Stream; 2], timeout: Duration) -> bool {
    let ready: [bool; 2] = group::readable(streams.each_ref().map(|it| it.pipe.as_ref()), timeout);
    for (stream, _) in streams.iter_mut().zip(ready).filter(|(_, is_ready)| *is_ready) {
        stream.read_some();
    }
    ready.contains(&true)
}

/// `spawn` must put the program in a process group of its own.
pub fn observe(
    mut command: Command,
    spawn: fn(&mut Command) -> io::Result<Child>,
    limit: Duration,
) -> io::Result<Observed> {
    let ((out, out_end), (errors, errors_end)) = (io::pipe()?, io::pipe()?);
    let mut child = spawn(command.stdout(out_end).stderr(errors_end))?;
    // The pipes do not end while the command holds their writing ends.
    drop(command);
    let mut streams = [(out, MAX_OUTPUT), (errors, MAX_STDERR)].map(|(pipe, room)| Stream {
        pipe: Some(pipe),
        kept: Vec::new(),
        room,
        length: 0,
    });
    let is_over_limit = |streams: &[Stream; 2]| streams.iter().any(|stream| stream.length > MAX_OUTPUT);
    let start = Instant::now();
    let mut status: Option<ExitStatus> = None;
    while status.is_none() && start.elapsed() < limit && !is_over_limit(&streams) && !group::is_interrupted()
    {
        if streams.iter().any(|stream| stream.pipe.is_some()) {
            read_ready(&mut streams, POLL_INTERVAL);
        } else {
            std::thread::sleep(POLL_INTERVAL.min(start.elapsed() / 50));
        }
        status = child.try_wait().ok().flatten();
    }
    group::end(&mut child);
    // Take what is left in the pipes.
    while !is_over_limit(&streams) && start.elapsed() < 2 * limit && read_ready(&mut streams, Duration::ZERO)
    {
    }
    let end = match status {
        _ if is_over_limit(&streams) => ProcessEnd::OutputLimit,
        Some(status) => {
            group::crash_of(status).map_or(ProcessEnd::Exit(status.code().unwrap_or(0)), ProcessEnd::Crash)
        }
        None => ProcessEnd::TimeLimit(limit),
    };
    let [stdout, stderr] = streams.map(|stream| stream.kept);
    Ok(Observed { end, stdout, stderr })
}

/// Reads a time limit from the command line.
pub fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| (1..=86_400_000).contains(&duration.as_millis()))
        .ok_or("give a number of seconds, from 0.001 to a day".to_owned())
}
