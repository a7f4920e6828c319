//! Runs a program that has a recorder, within a time limit, in a way that leaves nothing behind.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::mpsc::Receiver;
use std::time::Duration;
use std::{fmt, fs};

use anyhow::Context;
use tempfile::TempDir;

use crate::engine::scan::SavedBytes;
use crate::gram::shared::group;
use crate::gram::shared::judging::observe;
use crate::source::Source;

/// Of what the actions print, this much is passed on.
const MAX_PRINTED: u64 = 1 << 20;

pub(super) struct Program {
    folder: TempDir,
    words: Vec<PathBuf>,
    limit: Duration,
}

pub(super) struct Run {
    pub log: Vec<u8>,
    pub ending: Ending,
}

#[derive(PartialEq)]
pub(super) enum Ending {
    Exit(i32),
    Crash(String),
    TimeLimit(Duration),
}

impl fmt::Display for Ending {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Ending::Exit(status) => write!(out, "exits with the status {status}"),
            Ending::Crash(signal) => write!(out, "crashes ({signal})"),
            Ending::TimeLimit(limit) => write!(out, "runs past the time limit of {} s", limit.as_secs_f64()),
        }
    }
}

impl Program {
    pub(super) fn new(limit: Duration) -> anyhow::Result<Program> {
        let folder =
            tempfile::Builder::new().prefix("gram-").tempdir().context("cannot make a temporary folder")?;
        Ok(Program { folder, words: Vec::new(), limit })
    }

    pub(super) fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub(super) fn be_executable(&mut self, path: PathBuf) {
        self.words = vec![path];
    }

    pub(super) fn be_shell_line(&mut self, line: &str) {
        self.words = ["sh", "-c", &line.replace("{}", "\"$GRAMKIT_INPUT\"")].map(PathBuf::from).into();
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
        let mut command = Command::new(&self.words[0]);
        command
            .args(&self.words[1..])
            .envs([("GRAMKIT_LOG", &log), ("GRAMKIT_INPUT", &input)])
            .stdin(fs::File::open(&input)?);
        Ok((command, log))
    }

    /// The record, the standard output, and why the program was stopped, if it was.
    pub(super) fn run_quietly(
        &self,
        source: &Source,
        uses_main: bool,
    ) -> anyhow::Result<(Vec<u8>, Vec<u8>, Option<String>)> {
        let (mut command, log) = self.command(source)?;
        command.current_dir(self.folder()).envs(uses_main.then_some(("GRAMKIT_OWN_MAIN", "1")));
        let observed = observe(command, group::spawn, self.limit).context("cannot run the program")?;
        let excess = observed.excess(self.limit);
        Ok((fs::read(log).context("cannot read the record")?, observed.stdout, excess))
    }

    pub(super) fn run(&self, source: &Source) -> anyhow::Result<Run> {
        let (mut command, log) = self.command(source)?;
        let (reader, writer) = io::pipe()?;
        let mut child = group::spawn(command.stdout(writer.try_clone()?).stderr(writer))
            .context("cannot run the program")?;
        // It holds the writing ends, which would keep the pipe from ever ending.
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
        let ending = match status.map(|it| it.code()) {
            None => Ending::TimeLimit(self.limit),
            // This is how a shell tells of a signal.
            Some(Some(code @ 129..160)) => Ending::Crash(group::signal_name(code - 128)),
            Some(Some(code)) => Ending::Exit(code),
            Some(None) => Ending::Crash(signal.unwrap_or("killed".to_owned())),
        };
        Ok(Run { log: fs::read(log).context("cannot read the record")?, ending })
    }
}
