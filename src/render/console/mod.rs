//! What all six programs share: common options, messages, and the exit status.

mod command_line;

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, bail};
use clap::{Args, ColorChoice};

pub use self::command_line::{print, run_command};
use super::Format;
use crate::os::{FileKind, Stream, system};
use crate::source::{Decoding, Diagnostics, ReadError, Reported, Source, render, render_unplaced};

/// An exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Status(pub u8);

impl Status {
    pub const FINE: Status = Status(0);
    pub const BAD_INPUT: Status = Status(1);
    /// Wrong usage, or a file that cannot be read or written.
    pub const TROUBLE: Status = Status(2);

    pub fn of(has_errors: bool) -> Status {
        if has_errors { Status::BAD_INPUT } else { Status::FINE }
    }
}

/// Why a command ends early.
pub enum Stop {
    /// A file has errors, which are recorded with it.
    Errors,
    /// A compiled program has ended with this status.
    Exit(Status),
    Failure(anyhow::Error),
}

impl<E: Into<anyhow::Error>> From<E> for Stop {
    fn from(error: E) -> Stop {
        Stop::Failure(error.into())
    }
}

impl From<Reported> for Stop {
    fn from(_: Reported) -> Stop {
        Stop::Errors
    }
}

/// The options that all six programs have.
#[derive(Args, Clone, Debug, Default)]
#[command(about = None, long_about = None)]
pub struct Console {
    /// The format of the output
    #[arg(
        long,
        global = true,
        value_enum,
        default_value_t,
        hide_possible_values = true,
        long_help = "The format of the output: text or json; for trees and graphs also dot or svg"
    )]
    pub format: Format,
    /// Write the result to PATH
    #[arg(short, global = true, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// Treat warnings as errors
    #[arg(long, global = true)]
    pub strict: bool,
    /// When to colour messages
    #[arg(long, global = true, value_name = "WHEN", default_value_t)]
    pub color: ColorChoice,
}

impl Console {
    pub fn uses_color(&self) -> bool {
        self.color == ColorChoice::Always || (self.color == ColorChoice::Auto && shows_color(Stream::Stderr))
    }

    /// Prints diagnostics on standard error.
    pub fn report(&self, source: &Source, diagnostics: &Diagnostics) {
        complain(&render(source, diagnostics, self.uses_color()));
    }

    /// Prints why a run failed, and gives its status. A closed pipe is no failure.
    pub fn conclude(&self, result: anyhow::Result<Status>) -> Status {
        let error: anyhow::Error = match result {
            Ok(status) => return status,
            Err(error) => error,
        };
        if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
            return Status::FINE;
        }
        let message = if is_output_error(&error) {
            format!("cannot write the output: {error}")
        } else {
            format!("{error:#}")
        };
        complain(&render_unplaced(without_error_number(&message), self.uses_color()));
        match error.downcast_ref::<ReadError>() {
            Some(ReadError::TooLarge(_) | ReadError::Binary(_)) => Status::BAD_INPUT,
            _ => Status::TROUBLE,
        }
    }

    /// The file that `-o` names, unless that is `-`.
    pub fn output_file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| *path != Path::new("-"))
    }

    /// Reads an input, which `-o` must not then destroy.
    pub fn read(&self, path: &Path, decoding: Decoding) -> anyhow::Result<Source> {
        self.protect(path)?;
        Ok(system().read_source(path, decoding)?)
    }

    /// Fails if `-o` names this input.
    pub fn protect(&self, input: &Path) -> anyhow::Result<()> {
        match self.output_file().filter(|output| system().is_same_file(input, output)) {
            Some(output) => bail!("`-o {}` would overwrite the input", output.display()),
            None => Ok(()),
        }
    }

    /// The file that `-o` names, or else standard output.
    pub fn open(&self) -> Output {
        match self.output_file() {
            Some(path) => Output::File(path.to_owned(), Vec::new()),
            None => Output::Standard(BufWriter::with_capacity(1 << 16, system().stream(Stream::Stdout))),
        }
    }
}

/// Whether a stream gets colours when no option says.
fn shows_color(stream: Stream) -> bool {
    system().is_terminal(stream)
        && system().variable("NO_COLOR").is_none_or(|value| value.is_empty())
        && system().variable("TERM").is_none_or(|terminal| terminal != "dumb")
}

/// Reads a time limit from the command line.
pub fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| (1..=86_400_000).contains(&duration.as_millis()))
        .ok_or("give a number of seconds, from 0.001 to a day".to_owned())
}

/// Whether writing the output has failed. Any other `io::Error` has been wrapped with the name of its file.
pub fn is_output_error(error: &anyhow::Error) -> bool {
    error.chain().count() == 1 && error.is::<io::Error>()
}

/// Removes " (os error 2)" and its like, which add nothing to the text before them.
pub fn without_error_number(message: &str) -> &str {
    message.rsplit_once(" (os error ").map_or(message, |(words, _)| words)
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub fn complain(text: &str) {
    _ = system().stream(Stream::Stderr).write_all(text.as_bytes());
}

/// Standard output, or a file that is replaced only when all has gone well.
pub enum Output {
    Standard(BufWriter<Box<dyn Write>>),
    File(PathBuf, Vec<u8>),
}

impl Output {
    /// Flushes standard output, or writes the file if the run has succeeded.
    pub fn finish(self, has_succeeded: bool) -> anyhow::Result<()> {
        match self {
            Output::Standard(mut out) => Ok(out.flush()?),
            Output::File(path, contents) if has_succeeded => write_file(&path, &contents, FileKind::Text),
            Output::File(..) => Ok(()),
        }
    }
}

impl Write for Output {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Output::Standard(out) => out.write(bytes),
            Output::File(_, contents) => {
                // To run out of memory must be an error, and no abort.
                contents.try_reserve(bytes.len())?;
                contents.write(bytes)
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        if let Output::Standard(out) = self { out.flush() } else { Ok(()) }
    }
}

/// Replaces a file whole, or leaves it as it was.
pub fn write_file(path: &Path, contents: &[u8], kind: FileKind) -> anyhow::Result<()> {
    system().write_file(path, contents, kind).with_context(|| format!("cannot write {}", path.display()))
}
