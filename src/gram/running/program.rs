//! Runs a program that has a recorder, within a time limit, in a way that leaves nothing behind.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::mpsc::Receiver;
use std::time::Duration;

use anyhow::Context;
use tempfile::TempDir;

use crate::gram::folders;
use crate::os::group;
use crate::os::observe::{Observed, ProcessEnd, observe};
use crate::simulate::scan::SavedBytes;
use crate::source::Source;

/// Of what the actions print, this much is passed on.
const MAX_PRINTED: u64 = 1 << 20;

pub(super) struct RecordingProgram {
    folder: TempDir,
    /// The program and its arguments. One of the setters must fill it before a run.
    argv: Vec<PathBuf>,
    limit: Duration,
}

pub(super) struct Recording {
    /// The events that the program has recorded.
    pub log: Vec<u8>,
    pub end: ProcessEnd,
}

impl RecordingProgram {
    pub(super) fn new(limit: Duration) -> anyhow::Result<RecordingProgram> {
        Ok(RecordingProgram { folder: folders::temporary()?, argv: Vec::new(), limit })
    }

    pub(super) fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub(super) fn set_executable(&mut self, path: PathBuf) {
        self.argv = vec![path];
    }

    /// In `line`, `{}` stands for the input's file.
    pub(super) fn set_shell_line(&mut self, line: &str) {
        self.argv = ["sh", "-c", &line.replace("{}", "\"$GRAMKIT_INPUT\"")].map(PathBuf::from).into();
    }

    /// The command for an input, and the file that it will record in.
    fn command(&self, source: &Source) -> anyhow::Result<(Command, PathBuf)> {
        // Some programs insist on their own extension.
        let input = self
            .folder()
            .join("input")
            .with_extension(Path::new(&source.name).extension().unwrap_or_default());
        let log = self.folder().join("events");
        fs::write(&input, SavedBytes::of(source).bytes)
            .and(fs::write(&log, ""))
            .context("cannot write a temporary file")?;
        let mut command = Command::new(&self.argv[0]);
        command
            .args(&self.argv[1..])
            .envs([("GRAMKIT_LOG", &log), ("GRAMKIT_INPUT", &input)])
            .stdin(fs::File::open(&input)?);
        Ok((command, log))
    }

    /// Returns the log, and what the program printed. Nothing is passed on to the user.
    pub(super) fn run_quietly(
        &self,
        source: &Source,
        uses_main: bool,
    ) -> anyhow::Result<(Vec<u8>, Observed)> {
        let (mut command, log) = self.command(source)?;
        command.current_dir(self.folder()).envs(uses_main.then_some(("GRAMKIT_OWN_MAIN", "1")));
        let observed = observe(command, group::spawn, self.limit).context("cannot run the program")?;

        Ok((fs::read(log).context("cannot read the record")?, observed))
    }

    /// Passes on what the program prints, to standard error.
    pub(super) fn run(&self, source: &Source) -> anyhow::Result<Recording> {
        let (mut command, log) = self.command(source)?;
        let (reader, writer) = io::pipe()?;
        let mut child = group::spawn(command.stdout(writer.try_clone()?).stderr(writer))
            .context("cannot run the program")?;
        // The pipe does not end while the command holds its writing ends.
        drop(command);
        let printed: Receiver<Vec<u8>> = group::collect(Some(reader), MAX_PRINTED);
        let status: Option<ExitStatus> = group::wait(&mut child, self.limit);
        let signal: Option<String> = group::end(&mut child);
        let mut printed: Vec<u8> = printed.recv_timeout(Duration::from_secs(1)).unwrap_or_default();
        if printed.len() as u64 == MAX_PRINTED {
            printed.extend(b"\n(the rest of what the program prints is left out)");
        }
        printed.extend(printed.last().filter(|&&last| last != b'\n').map(|_| b'\n'));
        _ = io::stderr().write_all(&printed);
        let end = match status.map(|it| it.code()) {
            None => ProcessEnd::TimeLimit(self.limit),
            // A shell reports a signal as 128 plus its number.
            Some(Some(code @ 129..160)) => ProcessEnd::Crash(group::signal_name(code - 128)),
            Some(Some(code)) => ProcessEnd::Exit(code),
            Some(None) => ProcessEnd::Crash(signal.unwrap_or("killed".to_owned())),
        };
        Ok(Recording { log: fs::read(log).context("cannot read the record")?, end })
    }
}
