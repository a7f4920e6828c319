//! `gram grade`: builds and tests many submissions, each in a copy, several at once.

mod marks;

use std::ffi::OsString;
use std::io::Write;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::Duration;

use anyhow::{Context, bail};
use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::gram::judging::{Case, Judge, TestOptions, Verdict, gather};
use crate::os::child::{self, Finished, ProcessEnd, Sandbox, Terms};
use crate::os::folders;
use crate::os::{host, signals, system};
use crate::render::console::{Console, Status, complain, seconds};

/// In bytes, unless `--memory` gives another.
const MEMORY_LIMIT: u64 = 2 << 30;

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
    let mut judge: Judge<'_> = testing.judge(console.strict);
    judge.memory_limit.get_or_insert(MEMORY_LIMIT);
    let hidden: Vec<PathBuf> =
        [testing.files_to_hide(&options.tests, &cases), originals(&options.submissions)].concat();
    let grader =
        Grader { options, cases: &cases, judge, hidden, progress: &progress, exposure: OnceLock::new() };
    let jobs = options.jobs.map_or(0, |jobs| jobs.get().min(options.submissions.len()));
    let workers = rayon::ThreadPoolBuilder::new().num_threads(jobs).build()?;
    let rows: Vec<GradedSubmission> = child::supervise(|| {
        let copies = folders::temporary(None)?;
        // Each job is one submission, so that one that hangs delays no other.
        let submissions =
            options.submissions.par_iter().with_max_len(1).filter(|_| !signals::is_interrupted());
        let rows = workers.install(|| submissions.map(|path| grader.grade(path, copies.path())).collect());
        progress.finish_and_clear();
        anyhow::Ok(rows)
    })?;
    if let Some(reason) = grader.exposure.get() {
        complain(&format!(
            "note: the submissions could not be kept from the cases and from each other; {reason}\n"
        ));
    }
    marks::write(out, console.format, &rows, &cases)?;
    Ok(Status::of(rows.iter().any(|row| row.passed() < cases.len())))
}

/// The real paths of the submissions. Their parent stands for them if it has nothing else.
fn originals(submissions: &[PathBuf]) -> Vec<PathBuf> {
    let mut paths: FxHashSet<PathBuf> =
        submissions.iter().filter_map(|path| system().real_path(path)).collect();
    let parents: FxHashSet<PathBuf> =
        paths.iter().filter_map(|path| Some(path.parent()?.to_owned())).collect();
    // The user's own files and logs are likely to be in the current folder.
    let here: PathBuf = system().real_path(Path::new(".")).unwrap_or_default();
    for parent in parents.iter().filter(|parent| !here.starts_with(parent)) {
        gather(parent, &mut paths);
    }
    paths.into_iter().collect()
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

struct Grader<'a> {
    options: &'a GradeOptions,
    cases: &'a [Case],
    judge: Judge<'a>,
    /// What no submission may see.
    hidden: Vec<PathBuf>,
    /// Advances by one for each case.
    progress: &'a ProgressBar,
    /// Why they could see it all the same, if they could.
    exposure: OnceLock<String>,
}

impl Grader<'_> {
    /// `copies` is the temporary folder for all the submissions.
    fn grade(&self, submission: &Path, copies: &Path) -> GradedSubmission {
        let name = submission.display().to_string();
        match self.build_and_test(submission, copies) {
            Ok(verdicts) => GradedSubmission { name, error: None, verdicts },
            Err(error) => {
                self.progress.inc(self.cases.len() as u64);
                let verdicts = vec![Verdict::failed("it was not run".to_owned()); self.cases.len()];
                GradedSubmission { name, error: Some(format!("{error:#}")), verdicts }
            }
        }
    }

    fn build_and_test(&self, submission: &Path, copies: &Path) -> anyhow::Result<Vec<Verdict>> {
        let folder = folders::temporary(Some(copies))?;
        let copy: PathBuf = folder.path().join(submission.file_name().unwrap_or("submission".as_ref()));
        folders::copy(submission, &copy, &self.hidden)?;
        let mut sandbox =
            Sandbox::new(folder.path(), &self.hidden).context("cannot start a process to watch it")?;
        if let Some(reason) = sandbox.exposure.take() {
            _ = self.exposure.set(reason);
        }
        if let Some(line) = &self.options.build {
            let (time_limit, memory_limit) =
                (Some(self.options.build_timeout), self.judge.memory_limit.max(Some(MEMORY_LIMIT)));
            build(line, &copy, &mut sandbox, Terms { time_limit, memory_limit, ..Terms::default() })
                .context("the build failed")?;
        }
        let mut verdicts: Vec<Verdict> = Vec::new();
        for case in self.cases.iter().take_while(|_| !signals::is_interrupted()) {
            let verdict = self.judge.try_case(case, Some((&copy, &mut sandbox)));
            verdicts.push(verdict.unwrap_or_else(|error| Verdict::failed(format!("{error:#}"))));
            self.progress.inc(1);
        }
        Ok(verdicts)
    }
}

fn build(line: &str, copy: &Path, sandbox: &mut Sandbox, terms: Terms<'_>) -> anyhow::Result<()> {
    let mut command = child::shell(line, None)?;
    command.current_dir(copy).envs(path_with_gram().map(|path| ("PATH", path)));
    let finished: Finished = sandbox.run(command, terms).context("cannot run the shell")?;
    let cause = match &finished.end {
        ProcessEnd::Exit(0) => return Ok(()),
        ProcessEnd::Exit(status) => format!("its exit status is {status}"),
        ProcessEnd::Crash(signal) => format!("it was ended by a signal: {signal}"),
        _ => finished.exceeded_limit().unwrap_or_default(),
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
