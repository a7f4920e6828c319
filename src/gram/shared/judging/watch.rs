//! Watches a program until it ends, hangs or floods, and then ends all that it has started.

use std::io::{self, PipeReader, Read};
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use crate::gram::shared::group;
use crate::source::characters::one_line;

const MAX_OUTPUT: usize = 64 << 20;
const MAX_STDERR: usize = 64 << 10;
/// A child of the program may hold its pipes open, so their end is not the only sign of its own.
const POLL_INTERVAL: Duration = Duration::from_millis(10);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum End {
    Exit(i32),
    /// By the signal of this name.
    Crash(String),
    TimeLimit,
    Flood,
}

pub struct Observed {
    pub end: End,
    pub stdout: Vec<u8>,
    /// Only its beginning.
    pub stderr: Vec<u8>,
}

impl Observed {
    /// Why the program was stopped, if it was.
    pub fn excess(&self, limit: Duration) -> Option<String> {
        match self.end {
            End::TimeLimit => Some(format!("it ran past the time limit of {} s", limit.as_secs_f64())),
            End::Flood => Some("it printed more than the limit of 64 MiB".to_owned()),
            End::Exit(_) | End::Crash(_) => None,
        }
    }

    pub fn complaints(&self, most: usize) -> Vec<String> {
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
    kept: Vec<u8>,
    room: usize,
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
    // It holds the writing ends, which would keep the pipes from ever ending.
    drop(command);
    let mut streams = [(out, MAX_OUTPUT), (errors, MAX_STDERR)].map(|(pipe, room)| Stream {
        pipe: Some(pipe),
        kept: Vec::new(),
        room,
        length: 0,
    });
    let floods = |streams: &[Stream; 2]| streams.iter().any(|stream| stream.length > MAX_OUTPUT);
    let start = Instant::now();
    let mut status: Option<ExitStatus> = None;
    while status.is_none() && start.elapsed() < limit && !floods(&streams) && !group::is_interrupted() {
        if streams.iter().any(|stream| stream.pipe.is_some()) {
            read_ready(&mut streams, POLL_INTERVAL);
        } else {
            std::thread::sleep(POLL_INTERVAL.min(start.elapsed() / 50));
        }
        status = child.try_wait().ok().flatten();
    }
    group::end(&mut child);
    while !floods(&streams) && start.elapsed() < 2 * limit && read_ready(&mut streams, Duration::ZERO) {}
    let end = match status {
        _ if floods(&streams) => End::Flood,
        Some(status) => group::crash_of(status).map_or(End::Exit(status.code().unwrap_or(0)), End::Crash),
        None => End::TimeLimit,
    };
    let [stdout, stderr] = streams.map(|stream| stream.kept);
    Ok(Observed { end, stdout, stderr })
}
