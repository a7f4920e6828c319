//! Builds and tests one submission.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, bail};
use indicatif::ProgressBar;

use crate::gram::judging::{Case, Judge, Verdict};
use crate::os::child::{self, Finished, ProcessEnd, Terms};
use crate::os::folders::{self, TempDir};
use crate::os::{host, signals, system};

const MAX_BUILD_LINES: usize = 20;

/// The result for one submission.
pub(super) struct GradedSubmission {
    pub(super) name: String,
    /// Why no case was run, if none was.
    pub(super) error: Option<String>,
    /// One for each case.
    pub(super) verdicts: Vec<Verdict>,
}

impl GradedSubmission {
    pub(super) fn passed(&self) -> usize {
        self.verdicts.iter().filter(|verdict| verdict.failure.is_none()).count()
    }

    pub(super) fn crashes(&self) -> usize {
        self.verdicts.iter().filter(|verdict| verdict.crash.is_some()).count()
    }
}

pub(super) struct Grader<'a> {
    pub(super) cases: &'a [Case],
    pub(super) judge: Judge<'a>,
    /// A line for the shell, and its time limit.
    pub(super) build: Option<(&'a str, Duration)>,
    /// Advances by one for each case.
    pub(super) progress: &'a ProgressBar,
}

impl Grader<'_> {
    pub(super) fn grade(&self, submission: &Path) -> GradedSubmission {
        let name = submission.display().to_string();
        match self.prepare(submission) {
            Ok((_removed_when_dropped, copy)) => {
                let cases = self.cases.iter().take_while(|_| !signals::is_interrupted());
                GradedSubmission {
                    name,
                    error: None,
                    verdicts: cases.map(|case| self.try_case(case, &copy)).collect(),
                }
            }
            Err(error) => {
                self.progress.inc(self.cases.len() as u64);
                let verdicts = vec![Verdict::failed("it was not run".to_owned()); self.cases.len()];
                GradedSubmission { name, error: Some(format!("{error:#}")), verdicts }
            }
        }
    }

    /// Returns the built copy, inside its temporary folder.
    fn prepare(&self, submission: &Path) -> anyhow::Result<(TempDir, PathBuf)> {
        let folder = folders::temporary(None)?;
        let copy = folder.path().join(submission.file_name().unwrap_or("submission".as_ref()));
        folders::copy(submission, &copy)?;
        if let Some((line, limit)) = self.build {
            build(line, &copy, limit).context("the build failed")?;
        }
        Ok((folder, copy))
    }

    fn try_case(&self, case: &Case, copy: &Path) -> Verdict {
        let verdict = self.judge.try_case(case, Some(copy));
        self.progress.inc(1);
        verdict.unwrap_or_else(|error| Verdict::failed(format!("{error:#}")))
    }
}

fn build(line: &str, copy: &Path, limit: Duration) -> anyhow::Result<()> {
    let mut command = child::shell(line);
    command.current_dir(copy).envs(path_with_gram().map(|path| ("PATH", path)));
    let terms = Terms { time_limit: Some(limit), is_untrusted: true, ..Terms::default() };
    let finished: Finished = child::run(command, terms).context("cannot run sh")?;
    let cause = match &finished.end {
        ProcessEnd::Exit(0) => return Ok(()),
        ProcessEnd::Exit(status) => format!("its exit status is {status}"),
        ProcessEnd::Crash(signal) => format!("it was ended by a signal: {signal}"),
        ProcessEnd::TimeLimit(_) | ProcessEnd::OutputLimit => finished.exceeded_limit().unwrap_or_default(),
    };
    let said: String =
        finished.stderr_lines(MAX_BUILD_LINES).iter().map(|line| format!("\n  {line}")).collect();
    bail!("{cause}{said}")
}

/// So that `gram with -- make` works where `gram` is not installed.
fn path_with_gram() -> Option<OsString> {
    let own = host::this_program().ok()?.parent()?.to_owned();
    std::env::join_paths(std::env::split_paths(&system().variable("PATH")?).chain([own])).ok()
}
