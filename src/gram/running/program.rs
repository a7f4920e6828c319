//! Runs a program that has a recorder, within a time limit, in a way that leaves nothing behind.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, anyhow};

use crate::generator::load::{GrammarFile, Scanner};
use crate::os::child::{self, Command, Finished, MAX_MESSAGES, Terms};
use crate::os::folders::{self, TempDir};
use crate::os::{FileKind, Stream, system};
use crate::render::console::Stop;
use crate::simulate::scan::SavedBytes;
use crate::source::{Diagnostic, File, Source};

/// What a compiled program is called.
pub(super) const EXECUTABLE: &str =
    if std::env::consts::EXE_SUFFIX.is_empty() { "program" } else { "program.exe" };

/// The user's files that are run.
#[derive(Clone, Copy)]
pub(super) struct Files<'a> {
    pub scanner: &'a Scanner,
    pub rules: Option<&'a GrammarFile>,
    /// Whether the grammar is there for its parser, and not only for its header.
    pub parses: bool,
}

impl<'a> Files<'a> {
    pub fn both(self) -> impl Iterator<Item = &'a File> {
        [&*self.scanner.file].into_iter().chain(self.rules.map(|rules| &*rules.file))
    }
}

/// What a run is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// The tokens and the steps.
    Steps,
    /// Those, and the values of the actions.
    Values,
    /// The same, for a listing that shows what the actions print. The project's `main` goes on after the parse.
    Listing,
    /// The tokens and the standard output, of which nothing is shown.
    Comparison,
}

impl Purpose {
    pub(super) fn needs_values(self) -> bool {
        matches!(self, Purpose::Values | Purpose::Listing)
    }
}

/// How a program is started. It always gets the input on standard input.
#[derive(Clone, Copy)]
pub(super) enum Launch<'a> {
    /// By the user's own line for the shell, in which `{}` stands for the input's file.
    Shell(&'a str),
    /// With the `main` that `--run` supplies.
    Supplied(&'a Path),
    /// With the project's `main`. Among its `arguments`, `{}` stands for the input's file.
    Own { program: &'a OwnProgram, arguments: &'a [&'a str] },
}

/// A program with the project's own `main`.
pub(super) struct OwnProgram {
    pub executable: PathBuf,
    /// Where it runs: in a copy, so that it can read the user's files but not overwrite them.
    pub folder: PathBuf,
    /// The file there that it always reads its input from, if it has one.
    pub fixed_input: Option<PathBuf>,
}

pub(super) struct Recording {
    /// The events that the program has recorded.
    pub log: Vec<u8>,
    pub finished: Finished,
}

/// The temporary folder for a program and its runs.
pub(super) struct Workspace {
    folder: TempDir,
    limit: Duration,
    pub purpose: Purpose,
}

impl Workspace {
    pub fn new(limit: Duration, purpose: Purpose) -> anyhow::Result<Workspace> {
        Ok(Workspace { folder: folders::temporary(None)?, limit, purpose })
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub fn run(&self, launch: Launch<'_>, source: &Source) -> anyhow::Result<Recording> {
        // Some programs insist on their own extension.
        let extension = Path::new(&source.name).extension().unwrap_or_default();
        let input_file: PathBuf = self.folder().join("input").with_extension(extension);
        let log_file: PathBuf = self.folder().join("events");
        let input = SavedBytes::of(source).bytes;
        let mut files: Vec<(&Path, &[u8])> = vec![(&input_file, &input), (&log_file, &[])];
        let is_compared = self.purpose == Purpose::Comparison;
        let mut command: Command;
        match launch {
            Launch::Shell(line) => command = child::shell(line, Some("GRAMKIT_INPUT"))?,
            Launch::Supplied(executable) => {
                command = Command::new(executable);
                if is_compared {
                    command.current_dir(self.folder());
                }
            }
            Launch::Own { program, arguments } => {
                files.extend(program.fixed_input.as_deref().map(|path| (path, &*input)));
                command = Command::new(&program.executable);
                for &argument in arguments {
                    command.arg(if argument == "{}" { input_file.as_path() } else { Path::new(argument) });
                }
                command.current_dir(&program.folder).env("PWD", &program.folder);
                command
                    .env("GRAMKIT_STOP", if self.purpose == Purpose::Listing { "begin" } else { "finish" });
            }
        }
        system()
            .write(&files, FileKind::Text)
            .map_err(|(_, error)| error)
            .context("cannot write a temporary file")?;
        command.envs([("GRAMKIT_LOG", &log_file), ("GRAMKIT_INPUT", &input_file)]);
        if self.purpose.needs_values() {
            command.env("GRAMKIT_VALUES", self.folder().join("value"));
        }
        let terms = Terms {
            input: &input,
            time_limit: Some(self.limit),
            prints_only_messages: !is_compared,
            keeps_all_messages: self.purpose.needs_values(),
            ..Terms::default()
        };
        let finished: Finished = child::run(command, terms).context("cannot run the program")?;
        Ok(Recording { log: system().read_all(&log_file).context("cannot read the record")?, finished })
    }
}

/// Passes on what a program has printed, to standard error.
pub(super) fn show(mut printed: Vec<u8>) {
    printed.truncate(MAX_MESSAGES);
    if printed.len() == MAX_MESSAGES {
        printed.extend(b"\n(the rest of what the program prints is left out)");
    }
    if printed.last().is_some_and(|&last| last != b'\n') {
        printed.push(b'\n');
    }
    _ = system().stream(Stream::Stderr).write_all(&printed);
}

const MAX_SHOWN_LINES: usize = 12;

/// Records each error with the file that it is in. If none has a place, the compiler's own words are shown.
pub(super) fn report(
    files: Files<'_>,
    errors_in: impl Fn(&File) -> Vec<Diagnostic>,
    messages: &str,
    advice: &str,
) -> Stop {
    let mut is_placed = false;
    for file in files.both() {
        let errors = errors_in(file);
        is_placed |= !errors.is_empty();
        file.diagnostics().extend(errors);
    }
    if is_placed {
        return Stop::Errors;
    }
    let lines: Vec<&str> = messages.lines().take(MAX_SHOWN_LINES).collect();
    Stop::Failure(anyhow!("`--run` cannot build the program by itself:\n{}\n{advice}", lines.join("\n")))
}
