//! Runs a program that has a recorder, within a time limit, in a way that leaves nothing behind.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, anyhow};

use crate::os::child::{self, Command, Finished, MAX_MESSAGES, Terms};
use crate::os::folders::{self, TempDir};
use crate::os::{FileKind, Stream, system};
use crate::render::console::Stop;
use crate::simulate::scan::SavedBytes;
use crate::source::{Diagnostic, File, Source};

pub(super) struct RecordingProgram {
    folder: TempDir,
    /// The user's own line for the shell, in which `{}` stands for the input's file. With `None`, the
    /// program is `EXECUTABLE` in the folder.
    shell_line: Option<String>,
    limit: Duration,
}

/// What a compiled program is called.
pub(super) const EXECUTABLE: &str =
    if std::env::consts::EXE_SUFFIX.is_empty() { "program" } else { "program.exe" };

/// Where what a program prints goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Printing {
    /// To the user, on standard error.
    Shown,
    /// Into `Finished`, for comparing. With `uses_main`, the file's own `main` runs the scanner.
    Kept { uses_main: bool },
}

pub(super) struct Recording {
    /// The events that the program has recorded.
    pub log: Vec<u8>,
    pub finished: Finished,
}

impl RecordingProgram {
    pub(super) fn new(shell_line: Option<String>, limit: Duration) -> anyhow::Result<RecordingProgram> {
        Ok(RecordingProgram { folder: folders::temporary(None)?, shell_line, limit })
    }

    pub(super) fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub(super) fn run(&self, source: &Source, printing: Printing) -> anyhow::Result<Recording> {
        // Some programs insist on their own extension.
        let extension = Path::new(&source.name).extension().unwrap_or_default();
        let input_file: PathBuf = self.folder().join("input").with_extension(extension);
        let log_file: PathBuf = self.folder().join("events");
        let input = SavedBytes::of(source).bytes;
        system()
            .write(&[(&input_file, &input), (&log_file, &[])], FileKind::Text)
            .map_err(|(_, error)| error)
            .context("cannot write a temporary file")?;

        let mut command: Command = match &self.shell_line {
            Some(line) => child::shell(line, Some("GRAMKIT_INPUT"))?,
            None => Command::new(self.folder().join(EXECUTABLE)),
        };
        command.envs([("GRAMKIT_LOG", &log_file), ("GRAMKIT_INPUT", &input_file)]);
        if let Printing::Kept { uses_main } = printing {
            command.current_dir(self.folder());
            if uses_main {
                command.env("GRAMKIT_OWN_MAIN", "1");
            }
        }
        let is_shown = printing == Printing::Shown;
        let terms = Terms {
            input: &input,
            time_limit: Some(self.limit),
            prints_only_messages: is_shown,
            ..Terms::default()
        };
        let finished: Finished = child::run(command, terms).context("cannot run the program")?;
        if is_shown {
            show(finished.stderr.clone());
        }
        Ok(Recording { log: system().read_all(&log_file).context("cannot read the record")?, finished })
    }
}

fn show(mut printed: Vec<u8>) {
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
pub(super) fn report<'f>(
    files: impl Iterator<Item = &'f File>,
    errors_in: impl Fn(&File) -> Vec<Diagnostic>,
    messages: &str,
    advice: &str,
) -> Stop {
    let mut is_placed = false;
    for file in files {
        let errors = errors_in(file);
        is_placed |= !errors.is_empty();
        file.diagnostics().extend(errors);
    }
    if is_placed {
        return Stop::Errors;
    }
    let lines: Vec<&str> = messages.lines().take(MAX_SHOWN_LINES).collect();
    Stop::Failure(anyhow!("the actions do not build on their own:\n{}\n{advice}", lines.join("\n")))
}
