//! `gram grade`: builds and tests many submissions, each in a copy, several at once.

mod marks;

use std::ffi::OsString;
use std::io::Write;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, bail};
use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use crate::gram::judging::{Case, Judge, TestOptions, Verdict};
use crate::os::child::{self, Finished, ProcessEnd, Terms};
use crate::os::folders::{self, TempDir};
use crate::os::{host, signals, system};
use crate::render::console::{Console, Status, seconds};

#[derive(Args)]
pub struct GradeOptions {
    /// The cases, as for `test`
    tests: PathBuf,
    /// A folder for each submission
    #[arg(required = true)]
    submissions: Vec<PathBuf>,
    /// A shell command that builds a submission, such as `make` or `gram with -- make`
    #[arg(long, value_name = "CMD")]
    build: Option<String>,
    /// The time limit for a build
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    build_timeout: Duration,
    /// How many submissions to work on at once; by default, one for each core
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    #[command(flatten)]
    testing: TestOptions,
}

pub fn run(out: &mut dyn Write, console: &Console, options: &GradeOptions) -> anyhow::Result<Status> {
    host::require_native()?;
    let testing = &options.testing;
    let cases: Vec<Case> = testing.cases_in(&options.tests)?;
    for path in &options.submissions {
        if system().entry(path).is_none() {
            system().list(path).with_context(|| format!("cannot read {}", path.display()))?;
        }
    }
    // The bar is drawn only on a terminal.
    let progress = ProgressBar::new((cases.len() * options.submissions.len()) as u64)
        .with_style(ProgressStyle::with_template("grading {wide_bar} {pos}/{len} cases, {elapsed}")?);
    progress.tick();
    let build = options.build.as_deref().map(|line| (line, options.build_timeout));
    let grader = Grader { cases: &cases, judge: testing.judge(console.strict), build, progress: &progress };
    let jobs = options.jobs.map_or(0, |jobs| jobs.get().min(options.submissions.len()));
    let workers = rayon::ThreadPoolBuilder::new().num_threads(jobs).build()?;
    let rows: Vec<GradedSubmission> = child::supervise(|| {
        // Each job is one submission, so that one that hangs delays no other.
        let submissions =
            options.submissions.par_iter().with_max_len(1).filter(|_| !signals::is_interrupted());
        let rows = workers.install(|| submissions.map(|path| grader.grade(path)).collect());
        progress.finish_and_clear();
        rows
    });
    marks::write(out, console.format, &rows, &cases)?;
    Ok(Status::of(rows.iter().any(|row| row.passed() < cases.len())))
}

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
