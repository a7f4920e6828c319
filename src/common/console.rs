//! The edge of every program: common options, where output goes, and the exit status.

use std::ffi::OsString;
use std::io::{
    BufWriter, IsTerminal, Write, {self},
};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, bail};
use clap::{Args, ColorChoice, Command, ValueEnum};

use crate::source::output::{
    FileKind, {self},
};
use crate::source::{Diagnostics, ReadError, Source, render, render_unplaced};

/// Enough for the recursion that the nesting limit allows. Only the part that is used takes memory.
const STACK_BYTES: usize = 512 << 20;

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

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    Dot,
    Svg,
    /// One line of parentheses, for `gram parse`
    Sexp,
}

impl Format {
    /// Wrong usage, unless this is text, JSON, or one of `more`.
    pub fn require(self, more: &[Format], what: &str) -> anyhow::Result<()> {
        let name = |format: &Format| format!("{format:?}").to_lowercase();
        let allowed: Vec<Format> = [&[Format::Text, Format::Json], more].concat();
        if !allowed.contains(&self) {
            let names: Vec<String> = allowed.iter().map(name).collect();
            bail!("{what} has no {} format; use {}", name(&self), crate::source::list(&names, "or"));
        }
        Ok(())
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
    fn uses_color(&self) -> bool {
        let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        match self.color {
            ColorChoice::Auto => {
                io::stderr().is_terminal()
                    && !is_set("NO_COLOR")
                    && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
            }
            choice => choice == ColorChoice::Always,
        }
    }

    pub fn report(&self, source: &Source, diagnostics: &Diagnostics) {
        complain(&render(source, diagnostics, self.uses_color()));
    }

    /// Prints why a run failed, and gives its status. A closed pipe is no failure.
    pub fn conclude(&self, result: anyhow::Result<Status>) -> Status {
        result.unwrap_or_else(|error| {
            if error
                .downcast_ref::<io::Error>()
                .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
            {
                return Status::FINE;
            }
            let is_plain_write: bool = error.chain().count() == 1 && error.is::<io::Error>();
            let message: String = if is_plain_write {
                format!("cannot write the output: {error}")
            } else {
                format!("{error:#}")
            };
            complain(&render_unplaced(without_error_number(&message), self.uses_color()));
            match error.downcast_ref::<ReadError>() {
                Some(ReadError::TooLarge(_) | ReadError::Binary(_)) => Status::BAD_INPUT,
                _ => Status::TROUBLE,
            }
        })
    }

    /// The file that `-o` names, unless that is `-`.
    pub fn output_file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| *path != Path::new("-"))
    }

    /// Reads an input, which `-o` must not then destroy.
    pub fn read(&self, path: &Path) -> anyhow::Result<Source> {
        if let Some(output) = self.output_file().filter(|output| output::is_same_file(path, output)) {
            bail!("`-o {}` would overwrite the input", output.display());
        }
        Ok(Source::read(path)?)
    }

    pub fn open(&self) -> Output {
        match self.output_file() {
            Some(path) => Output::File(path.to_owned(), Vec::new()),
            None => Output::Standard(BufWriter::with_capacity(1 << 16, io::stdout())),
        }
    }
}

/// The system's own words say all that its number does.
fn without_error_number(message: &str) -> &str {
    message.rsplit_once(" (os error ").map_or(message, |(words, _)| words)
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub fn complain(text: &str) {
    _ = io::stderr().write_all(text.as_bytes());
}

pub fn write_file(path: &Path, contents: &[u8], kind: FileKind) -> anyhow::Result<()> {
    output::replace(path, contents, kind).with_context(|| format!("cannot write {}", path.display()))
}

/// Standard output, or a file that is replaced only when all has gone well.
pub enum Output {
    Standard(BufWriter<io::Stdout>),
    File(PathBuf, Vec<u8>),
}

impl Output {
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
            Output::File(_, contents) => contents.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        if let Output::Standard(out) = self { out.flush() } else { Ok(()) }
    }
}

/// Runs a job on a stack that is large enough for any input within the limits.
pub fn with_large_stack<T: Send>(job: impl Fn() -> T + Sync) -> T {
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, &job) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => job(),
        }
    })
}

/// Prints a usage error, or what `--help` or `--version` asks for, which can fail like any output.
fn print_usage(usage: clap::Error) -> Status {
    let printed: io::Result<()> = usage.print().and_then(|()| io::stdout().flush());
    match usage.use_stderr() {
        true => Status::TROUBLE,
        false => Console::default().conclude(printed.map(|()| Status::FINE).map_err(Into::into)),
    }
}

/// The command line. A bare `--color` means `always`, and must not take a file's name for its value.
fn arguments() -> Vec<OsString> {
    let mut arguments: Vec<OsString> = std::env::args_os().collect();
    let is_choice = |word: &OsString| word.to_str().is_some_and(|word| word.parse::<ColorChoice>().is_ok());
    for at in 0..arguments.iter().position(|word| word == "--").unwrap_or(arguments.len()) {
        if arguments[at] == "--color" && !arguments.get(at + 1).is_some_and(is_choice) {
            arguments[at] = "--color=always".into();
        }
    }
    arguments
}

/// Skips handing back the stack and the heap in dozens of system calls.
fn exit_at_once(status: Status) -> ExitCode {
    _ = io::stdout().flush();
    // SAFETY: the job is over, so nothing else is buffered or half written.
    unsafe { libc::_exit(status.0.into()) }
}

/// The body of each `main`. For `make install`, `--manual` prints the man page of `command`, and
/// `--completions SHELL` a script for that shell.
pub fn main(
    command: impl Fn() -> Command + Sync,
    run: impl Fn(clap::ArgMatches) -> Status + Sync,
) -> ExitCode {
    let arguments: Vec<OsString> = arguments();
    let mut text: Vec<u8> = Vec::new();
    match arguments.iter().skip(1).map(|argument| argument.to_str().unwrap_or("")).collect::<Vec<&str>>()[..]
    {
        ["--manual"] => _ = clap_mangen::Man::new(command()).render(&mut text),
        ["--completions", shell] if let Ok(shell) = shell.parse::<clap_complete::Shell>() => {
            clap_complete::generate(shell, &mut command(), command().get_name(), &mut text);
        }
        _ => {
            let start = || command().try_get_matches_from(&arguments).map_or_else(print_usage, &run);
            return with_large_stack(|| exit_at_once(start()));
        }
    }
    ExitCode::from(
        Console::default()
            .conclude(io::stdout().write_all(&text).map(|()| Status::FINE).map_err(Into::into))
            .0,
    )
}
