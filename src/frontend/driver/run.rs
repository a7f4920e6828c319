//! From a command line to a job, and from its results to the output.

use std::ffi::OsString;
use std::io::Write;

use anyhow::bail;
use clap::{ArgMatches, FromArgMatches};

use super::options::{self, Options, StopAfter};
use super::{FrontEnd, Job, Printer, Stage, cc_options, execute};
use crate::frontend::outline::Outline;
use crate::os::system;
use crate::render::Format;
use crate::render::console::{self, Console, Output, Status, Stop};
use crate::source::{Diagnostics, Source};

/// The whole `main` of a language program.
pub fn main<L: FrontEnd>(mut arguments: Vec<OsString>) -> Status {
    if L::COMPILES
        && let Err(refusal) = cc_options::translate(L::NAME, &mut arguments)
    {
        return Console::default().conclude(Err(refusal));
    }
    console::run_command(arguments, options::command::<L>(), &|matches: &ArgMatches| {
        let options = Options::from_matches::<L>(matches)?;
        Ok(options.console.conclude(run::<L>(&options, &L::Options::from_arg_matches(matches)?)))
    })
}

fn run<L: FrontEnd>(options: &Options, own: &L::Options) -> anyhow::Result<Status> {
    let console = &options.console;
    if let Some(program) = L::generate(own) {
        if console.format != Format::Text {
            bail!("--generate prints a program, and takes no --format");
        }
        let mut out: Output = console.open();
        out.write_all(program.as_bytes())?;
        return out.finish(true).map(|()| Status::FINE);
    }
    let stages: Vec<&Stage<L>> = options.stages::<L>()?;
    console.protect(&options.file)?;
    let source = system().map_source(&options.file)?;
    let job: Job<'_, L> = Job::new(&source, options, own, &stages);
    let result: Result<(), Stop> = perform(&job, &stages);
    let has_errors = job.report();
    // The process is about to end, which frees a large tree faster than dropping it would.
    if system().is_native() {
        std::mem::forget(job);
    }
    match result {
        Ok(()) | Err(Stop::Errors) => Ok(Status::of(has_errors)),
        Err(Stop::Exit(status)) => Ok(status),
        Err(Stop::Failure(error)) => Err(error),
    }
}

fn perform<L: FrontEnd>(job: &Job<'_, L>, stages: &[&Stage<L>]) -> Result<(), Stop> {
    if let Some(stage) = job.options.stop_after {
        return count(job, stage);
    }
    if job.options.check {
        return job.check();
    }
    // This is a constant, so a language that does not compile is linked without the back end.
    if L::COMPILES {
        if let Some(linkable) = job.options.linkable {
            return execute::write_linkable(job, linkable);
        }
        if job.options.wants_executable::<L>() {
            return execute::build_and_run(job);
        }
    }
    emit(job, stages)
}

/// `--stop-after`.
fn count<L: FrontEnd>(job: &Job<'_, L>, stage: StopAfter) -> Result<(), Stop> {
    let (tokens, nodes): (usize, Option<usize>) = match stage {
        StopAfter::Scan => (job.count_tokens(), None),
        StopAfter::Parse => job.parsed().map(|parsed| (parsed.tokens, Some(parsed.value.node_count())))?,
    };
    let mut out: Output = job.options.console.open();
    match (job.options.console.format, nodes) {
        (Format::Json, None) => writeln!(out, "{{\"tokens\": {tokens}}}")?,
        (Format::Json, Some(nodes)) => writeln!(out, "{{\"tokens\": {tokens}, \"nodes\": {nodes}}}")?,
        (_, None) => writeln!(out, "{tokens} tokens")?,
        (_, Some(nodes)) => writeln!(out, "{tokens} tokens, {nodes} nodes")?,
    }
    Ok(out.finish(!job.has_errors())?)
}

fn emit<L: FrontEnd>(job: &Job<'_, L>, stages: &[&Stage<L>]) -> Result<(), Stop> {
    let mut out: Output = job.options.console.open();
    let result: Result<(), Stop> = write_stages(job, stages, &mut out);
    out.finish(result.is_ok() && !job.has_errors())?;
    result
}

/// Prints every stage that can be reached.
fn write_stages<L: FrontEnd>(
    job: &Job<'_, L>,
    stages: &[&Stage<L>],
    out: &mut dyn Write,
) -> Result<(), Stop> {
    let has_headings = !job.options.emit.is_empty() || L::HEADS_DEFAULT_STAGES;
    let mut printer = Printer::new(out, job.options.console.format, stages.len() > 1, has_headings);
    let mut result: Result<(), Stop> = Ok(());
    for stage in stages {
        printer.begin(stage.name, stage.heading);
        match (stage.write)(job, &mut printer) {
            Ok(()) => printer.end()?,
            Err(failure @ Stop::Failure(_)) => return Err(failure),
            Err(stop) => result = Err(stop),
        }
    }
    printer.finish()?;
    result
}

/// What `--check` finds, as data for an editor.
pub fn diagnose<L: FrontEnd>(source: &Source) -> Diagnostics {
    let options = Options { check: true, file: source.name.clone().into(), ..Options::default() };
    let own = L::Options::default();
    let job: Job<'_, L> = Job::new(source, &options, &own, &[]);
    _ = job.check();
    std::mem::take(&mut *job.diagnostics())
}
