//! The one command line of the five language programs.

mod execute;
mod job;
mod options;
mod printer;
pub mod stages;
mod syntax_errors;

use std::io::Write;
use std::process::ExitCode;

use clap::{ArgMatches, Args, FromArgMatches};

use self::options::{Options, StopAfter};
use super::shared::outline::Outline;
use crate::common::console::{self, Console, Format, Status};
use crate::common::recovery::Nearby;
use crate::generator::runtime::{Lexeme, Parsed, SyntaxError, TokenInfo};
use crate::source::{Diagnostic, Diagnostics, Source, render};
use crate::tac::Program;

pub use job::{Halt, Job};
pub use printer::Printer;
pub use syntax_errors::describe_bad_token;

/// What the driver needs of the grammar files when a text turns out to have errors.
pub struct GrammarFiles {
    pub grammar: &'static str,
    pub tokens: &'static [TokenInfo],
}

/// Something that `--emit` can print.
pub struct Stage<L: Language> {
    pub name: &'static str,
    pub heading: &'static str,
    /// The formats that it has beyond text and JSON.
    pub formats: &'static [Format],
    pub write: fn(&Job<'_, L>, &mut Printer<'_>) -> Result<(), Halt>,
}

/// For a language with no options of its own.
#[derive(Args, Default)]
#[command(about = None, long_about = None)]
pub struct NoOptions {}

pub trait Language: Sized + 'static {
    /// The program's name.
    const NAME: &'static str;
    const ABOUT: &'static str;
    const EXAMPLES: &'static str;
    const FILES: &'static GrammarFiles;
    const STAGES: &'static [Stage<Self>];
    /// What is printed with no option, and whether it has headings.
    const DEFAULT_STAGES: (&'static [&'static str], bool);
    /// Whether `program` gives anything, so that there is something to run.
    const COMPILES: bool = false;
    /// Whether a `.tac` file may stand in for a source file.
    const READS_TAC: bool = false;
    /// Whether a bad token is only a warning to a run that goes no further than scanning.
    const SCANS_LENIENTLY: bool = false;

    type Options: Args + Default;
    type Tree<'t>: Outline<'t>;
    /// What the semantic checks produce.
    type Checked<'t>;

    fn scan(text: &str) -> impl Iterator<Item = Lexeme>;

    /// `diagnostics` takes what the grammar's actions find.
    fn parse<'t>(text: &'t str, diagnostics: &mut Diagnostics)
    -> Result<Parsed<Self::Tree<'t>>, SyntaxError>;

    fn check<'t>(
        job: &Job<'t, Self>,
        tree: &Self::Tree<'t>,
        diagnostics: &mut Diagnostics,
    ) -> Self::Checked<'t>;

    fn program<'c>(_checked: &'c Self::Checked<'_>) -> Option<&'c Program> {
        None
    }

    /// The error for a token that the grammar does not know. Tokens inside its span are ignored.
    fn bad_token(text: &str, lexeme: Lexeme) -> Diagnostic {
        describe_bad_token(Self::FILES, text, lexeme)
    }

    /// A better message for a syntax error, where it is a mistake that people are known to make.
    fn hint(_nearby: &Nearby<'_>) -> Option<Diagnostic> {
        None
    }
}

pub fn main<L: Language>() -> ExitCode {
    console::main(options::command::<L>, |matches: ArgMatches| {
        let parsed = Options::from_matches::<L>(&matches)
            .and_then(|options| Ok((options, L::Options::from_arg_matches(&matches)?)));
        let (options, own) = parsed.unwrap_or_else(|error| error.exit());
        options.console.conclude(run::<L>(&options, &own))
    })
}

fn run<L: Language>(options: &Options, own: &L::Options) -> anyhow::Result<Status> {
    let console: &Console = &options.console;
    let stages: Vec<&Stage<L>> = options.stages::<L>()?;
    let source: Source = console.read(&options.file)?;
    let job: Job<'_, L> = Job::new(&source, options, own, &stages);
    let result: Result<(), Halt> = match options.stop_after {
        Some(stage) => count(&job, stage),
        None if options.check => job.check(),
        None if options.wants_executable::<L>() => execute::build_and_run(&job),
        None => emit(&job, &stages),
    };
    let has_errors: bool = job.report();
    // The process is about to end, which frees a large tree faster than dropping it would.
    std::mem::forget(job);
    match result {
        Ok(()) | Err(Halt::Errors) => Ok(Status::of(has_errors)),
        Err(Halt::Exit(status)) => Ok(status),
        Err(Halt::Failure(error)) => Err(error),
    }
}

/// `--stop-after`.
fn count<L: Language>(job: &Job<'_, L>, stage: StopAfter) -> Result<(), Halt> {
    let (tokens, nodes): (usize, Option<usize>) = match stage {
        StopAfter::Scan => (job.count_tokens(), None),
        StopAfter::Parse => job.parsed().map(|parsed| (parsed.tokens, Some(parsed.value.node_count())))?,
    };
    let mut out = job.options.console.open();
    match (job.options.console.format, nodes) {
        (Format::Json, None) => writeln!(out, "{{\"tokens\": {tokens}}}")?,
        (Format::Json, Some(nodes)) => writeln!(out, "{{\"tokens\": {tokens}, \"nodes\": {nodes}}}")?,
        (_, None) => writeln!(out, "{tokens} tokens")?,
        (_, Some(nodes)) => writeln!(out, "{tokens} tokens, {nodes} nodes")?,
    }
    Ok(out.finish(!job.has_errors())?)
}

fn emit<L: Language>(job: &Job<'_, L>, stages: &[&Stage<L>]) -> Result<(), Halt> {
    let mut out = job.options.console.open();
    let result: Result<(), Halt> = write_stages(job, stages, &mut out);
    out.finish(result.is_ok() && !job.has_errors())?;
    result
}

/// Prints every stage that can be reached.
fn write_stages<L: Language>(
    job: &Job<'_, L>,
    stages: &[&Stage<L>],
    out: &mut dyn Write,
) -> Result<(), Halt> {
    let has_headings: bool = !job.options.emit.is_empty() || L::DEFAULT_STAGES.1;
    let mut printer: Printer<'_> =
        Printer::new(out, job.options.console.format, stages.len() > 1, has_headings);
    let mut result: Result<(), Halt> = Ok(());
    for stage in stages {
        printer.begin(stage.name, stage.heading);
        match (stage.write)(job, &mut printer) {
            Ok(()) => printer.end()?,
            Err(failure @ Halt::Failure(_)) => return Err(failure),
            Err(halt) => result = Err(halt),
        }
    }
    printer.finish()?;
    result
}

/// Takes a text through every stage in every format, and through the back end at every level, but
/// does not run it. Returns whether it is free of errors. This is what the fuzzers drive.
pub fn exercise<L: Language>(source: &Source) -> bool {
    let own: L::Options = L::Options::default();
    [(Format::Text, 0), (Format::Json, 2), (Format::Svg, 1)].into_iter().all(|(format, level)| {
        let console: Console = Console { format, ..Console::default() };
        let options: Options =
            Options { console, level, file: source.name.clone().into(), ..Options::default() };
        let suits = |stage: &&Stage<L>| {
            stage.name != "values" && format.require(stage.formats, "").is_ok() && options.allows::<L>(stage)
        };
        let stages: Vec<&Stage<L>> = L::STAGES.iter().filter(suits).collect();
        let job: Job<'_, L> = Job::new(source, &options, &own, &stages);
        _ = write_stages(&job, &stages, &mut std::io::sink());
        _ = L::COMPILES.then(|| execute::executable(&job));
        render(source, &job.diagnostics(), false);
        !job.has_errors()
    })
}
