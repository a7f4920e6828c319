//! What `test` and `grade` share: the cases, and the verdict on a program's output.

mod cases;
mod difference;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, bail};
use clap::Args;

use self::cases::{CaseFiles, CaseLayout};
use self::difference::difference;
use crate::os::child::{self, Command, Finished, ProcessEnd, Terms};
use crate::os::system;
use crate::render::console::{complain, seconds};
use crate::source::list;

#[derive(Args)]
pub struct TestOptions {
    #[command(flatten)]
    layout: CaseLayout,
    /// Compare byte for byte, so that white space counts
    #[arg(long)]
    exact: bool,
    /// The time limit for a case
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
    /// The program to test, and its arguments
    #[arg(last = true, required = true)]
    command: Vec<OsString>,
}

impl TestOptions {
    pub fn judge(&self, is_strict: bool) -> Judge<'_> {
        Judge { command: &self.command, limit: self.timeout, is_exact: self.exact, is_strict }
    }

    /// Fails if there is no case. Inputs with no expected output get a note.
    pub fn cases_in(&self, folder: &Path) -> anyhow::Result<Vec<Case>> {
        let (pairs, unpaired) = cases::find(folder, &self.layout)?;
        if pairs.is_empty() {
            if let Some(answers) = &self.layout.answers {
                bail!("no file in {} is named like one in {}", answers.display(), folder.display());
            }
            bail!(
                "{} has no pair of files NAME and NAME.{}; for another layout, use --extension or --answers",
                folder.display(),
                self.layout.extension()
            );
        }
        if !unpaired.is_empty() {
            let names: Vec<String> = unpaired.iter().map(|file| file.display().to_string()).collect();
            complain(&format!("note: not run, for lack of an expected output: {}\n", list(&names, "and")));
        }
        Ok(pairs.into_iter().map(Case::read).collect())
    }
}

const MAX_STDERR_LINES: usize = 3;

pub struct Case {
    pub input: PathBuf,
    /// The expected output, or why it cannot be read.
    expected: Result<Vec<u8>, String>,
}

impl Case {
    fn read(CaseFiles { input, expected }: CaseFiles) -> Case {
        let bytes = system()
            .read_all(&expected)
            .map_err(|error| format!("cannot read {}: {error}", expected.display()));
        Case { input, expected: bytes }
    }

    pub fn name(&self) -> String {
        self.input.strip_prefix(".").unwrap_or(&self.input).display().to_string()
    }
}

#[derive(Clone, Default)]
pub struct Verdict {
    /// Why the case failed. `None` if it passed.
    pub failure: Option<String>,
    /// The signal that ended the program, whether or not its output was right.
    pub crash: Option<String>,
}

impl Verdict {
    pub fn failed(reason: String) -> Verdict {
        Verdict { failure: Some(reason), crash: None }
    }

    pub fn to_json(&self, case: &Case) -> serde_json::Value {
        serde_json::json!({
            "name": case.name(),
            "passed": self.failure.is_none(),
            "failure": self.failure,
            "crashed": self.crash.is_some(),
            "signal": self.crash,
        })
    }
}

pub struct Judge<'a> {
    pub(super) command: &'a [OsString],
    pub(super) limit: Duration,
    pub(super) is_exact: bool,
    /// Whether a crash fails a case whose output is right.
    pub(super) is_strict: bool,
}

impl Judge<'_> {
    /// Runs the command on a case, in the folder `copy` if there is one. As in graders' scripts, its exit
    /// status does not count.
    pub fn try_case(&self, case: &Case, copy: Option<&Path>) -> anyhow::Result<Verdict> {
        let (input, expected) = match (system().read_all(&case.input), &case.expected) {
            (Ok(input), Ok(expected)) => (input, expected),
            (Err(error), _) => return Ok(Verdict::failed(format!("cannot read it: {error}"))),
            (_, Err(error)) => return Ok(Verdict::failed(error.clone())),
        };
        let mut command = Command::new(&self.command[0]);
        command.args(&self.command[1..]);
        if let Some(copy) = copy {
            command.current_dir(copy).env("PWD", copy);
        }
        let terms = Terms {
            input: &input,
            time_limit: Some(self.limit),
            is_untrusted: copy.is_some(),
            ..Terms::default()
        };
        let finished: Finished = child::run(command, terms)
            .with_context(|| format!("cannot run {}", self.command[0].display()))?;
        Ok(self.verdict(&finished, expected))
    }

    fn verdict(&self, finished: &Finished, expected: &[u8]) -> Verdict {
        let crash = if let ProcessEnd::Crash(signal) = &finished.end { Some(signal.clone()) } else { None };
        let mut failure: Option<String> = finished
            .exceeded_limit()
            .or_else(|| difference(expected, &finished.stdout, self.is_exact))
            .or_else(|| {
                (self.is_strict && crash.is_some()).then(|| "it crashed after the right output".to_owned())
            });
        // A crash, or what the program said, often tells why the output is wrong.
        if let Some(text) = &mut failure {
            text.extend(crash.iter().map(|signal| format!("\n  it was ended by a signal: {signal}")));
            text.extend(
                finished.stderr_lines(MAX_STDERR_LINES).iter().map(|line| format!("\n  stderr: {line}")),
            );
        }
        Verdict { failure, crash }
    }
}
