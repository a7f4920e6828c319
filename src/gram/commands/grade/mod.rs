//! `gram grade`: builds and tests many submissions, each in a copy, several at once.

mod marks;
mod submission;

use std::io::Write;
use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Context;
use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use self::submission::{GradedSubmission, Grader};
use crate::gram::judging::{Case, TestOptions};
use crate::os::{child, host, signals, system};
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
