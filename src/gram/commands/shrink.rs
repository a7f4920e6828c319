//! `gram shrink`: a smallest input for which a command still succeeds, or still differs from a reference.

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Context;
use clap::Args;
use serde_json::json;

use crate::generator::load::Language;
use crate::generator::model::grammar::TokenId;
use crate::gram::files::{Files, split_off_input};
use crate::gram::judging::{Reference, difference, show_progress};
use crate::os::child::{self, Command, Finished, ProcessEnd, Terms};
use crate::os::{FileKind, STDIN, host, signals};
use crate::render::console::{Console, Status, Stop, complain, seconds, write_file};
use crate::render::{Format, json};
use crate::simulate::scan::{SavedBytes, scan_file};
use crate::simulate::shrinking;
use crate::source::{File, count, render_unplaced};

/// Without `--timeout`, the first run may take this long.
const FIRST_LIMIT: Duration = Duration::from_secs(60);
/// A later one may take this many times as long as the first has, and a second more. Dropping a statement
/// often makes a loop endless.
const SLOWDOWN: u32 = 5;

#[derive(Args)]
pub struct ShrinkOptions {
    /// [X.l] X.y [INPUT]; `-` is standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Keep an input if this shell command succeeds on it, and COMMAND prints something else
    #[arg(long, value_name = "CMD")]
    reference: Option<String>,
    /// The time limit for a run; by default five times that of the first run, and a second
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The program that gets each input on standard input, and its arguments
    #[arg(last = true, required = true)]
    command: Vec<OsString>,
}

/// Runs the command on one input after another.
struct Trials<'a> {
    command: &'a [OsString],
    reference: Option<Reference<'a>>,
    limit: Duration,
    /// How the command has ended for the first input, with its `complaint`. Another way to fail is likely to be another bug.
    first_end: Option<(ProcessEnd, String)>,
    /// The longest that a run has taken.
    longest: Duration,
    runs: usize,
    /// Each way in which runs were stopped or have crashed, and how many.
    accidents: Vec<(String, usize)>,
}

pub fn run(out: &mut dyn Write, files: &Files<'_>, options: &ShrinkOptions) -> Result<Status, Stop> {
    host::require_native()?;
    let (language, input) = split_off_input(&options.files);
    let language: Language = files.language_of(language)?;
    let input: &File = &*files.open_input(input.unwrap_or(Path::new(STDIN)))?;
    let matches = scan_file(&language.scanner, &input.source, &mut input.diagnostics());
    let tokens = language.input_tokens(&matches, &input.source.text);
    // Only a parse that fails is reported. What the grammar's actions do is no concern here.
    let sentence: Vec<TokenId> = tokens[..tokens.len() - 1].iter().map(|word| word.token).collect();
    if language.productions_of(&sentence).is_none() {
        language.parse(&language.lr, &input.source, &tokens, &mut input.diagnostics());
    }
    if files.has_errors() {
        return Err(Stop::Errors);
    }
    // Ctrl-C takes effect only once the best input so far has been written.
    signals::deferred(|| shrink(out, files.console, &language, input, options))
}

fn shrink(
    out: &mut dyn Write,
    console: &Console,
    language: &Language,
    input: &File,
    options: &ShrinkOptions,
) -> Result<Status, Stop> {
    let reference = options.reference.as_deref().map(Reference::new).transpose()?;
    let (first_end, longest, runs, accidents) = Default::default();
    let limit: Duration = options.timeout.unwrap_or(FIRST_LIMIT);
    let mut trials =
        Trials { command: &options.command, reference, limit, first_end, longest, runs, accidents };
    let name = Path::new(&input.source.name);
    let first: Vec<u8> = SavedBytes::of(&input.source).bytes.into_owned();
    if let Some(reason) = trials.objection(name, &first)?.filter(|_| !signals::is_interrupted()) {
        let message = format!("{} itself does not qualify: {reason}", name.display());
        complain(&render_unplaced(&message, console.uses_color()));
        return Err(Stop::Exit(Status::BAD_INPUT));
    }
    trials.limit = options.timeout.unwrap_or(Duration::from_secs((SLOWDOWN * trials.longest).as_secs() + 1));

    let (mut best, mut failure): (Vec<u8>, Option<anyhow::Error>) = (first.clone(), None);
    let mut attempt = |text: &[u8]| -> anyhow::Result<bool> {
        show_progress(&format!("{}, after {}", size(&best), count(trials.runs, "run")));
        let passes: bool = trials.objection(name, text)?.is_none() && !signals::is_interrupted();
        if passes {
            best = text.to_vec();
            // So the file is there even if this process is killed.
            save(console, &best, trials.runs)?;
        }
        Ok(passes)
    };
    shrinking::shrink(language, &input.source, &mut |text| {
        if signals::is_interrupted() {
            return None;
        }
        attempt(text).map_err(|error| failure = Some(error)).ok()
    });
    show_progress("");
    save(console, &best, trials.runs)?;
    write_result(out, console.format, &best, trials.runs)?;
    out.flush()?;
    for (accident, times) in &trials.accidents {
        complain(&format!("note: {accident} on {}, which did not qualify\n", count(*times, "input")));
    }
    let verb: &str = if signals::is_interrupted() { "interrupted; so far shrunk" } else { "shrunk" };
    complain(&format!("{verb} from {} to {}, in {}\n", size(&first), size(&best), count(trials.runs, "run")));
    failure.map_or(Ok(Status::FINE), |error| Err(error.into()))
}

fn size(text: &[u8]) -> String {
    format!(
        "{} ({})",
        count(text.split_inclusive(|&byte| byte == b'\n').count(), "line"),
        count(text.len(), "byte")
    )
}

fn write_result(out: &mut dyn Write, format: Format, text: &[u8], runs: usize) -> std::io::Result<()> {
    if format == Format::Json {
        return json::write(out, &json!({ "input": String::from_utf8_lossy(text), "runs": runs }));
    }
    out.write_all(text)
}

/// Writes the file that `-o` names, if it names one.
fn save(console: &Console, text: &[u8], runs: usize) -> anyhow::Result<()> {
    let Some(path) = console.output_file() else { return Ok(()) };
    let mut contents: Vec<u8> = Vec::new();
    write_result(&mut contents, console.format, text, runs)?;
    write_file(path, &contents, FileKind::Text)
}

/// The first message of a program that has failed, without the numbers and the quoted names in it.
fn complaint(finished: &Finished) -> String {
    if finished.has_succeeded() {
        return String::new();
    }
    let line: String = finished.stderr_lines(1).concat();
    let unquoted: String = line.split(['`', '\'', '"']).step_by(2).collect();
    unquoted.split_whitespace().filter(|word| !word.contains(|c: char| c.is_ascii_digit())).collect()
}

impl Trials<'_> {
    /// Why an input does not qualify, if it does not.
    fn objection(&mut self, name: &Path, input: &[u8]) -> anyhow::Result<Option<String>> {
        let terms = Terms { input, time_limit: Some(self.limit), ..Terms::default() };
        self.runs += 1;
        let mut expected: Option<Vec<u8>> = None;
        if let Some(reference) = &self.reference {
            let (finished, time): (Finished, Duration) = reference.run(name, terms)?;
            self.longest = self.longest.max(time);
            if !finished.has_succeeded() {
                return Ok(Some(self.ending("the reference", &finished)));
            }
            expected = Some(finished.stdout);
        }
        let mut command = Command::new(&self.command[0]);
        command.args(&self.command[1..]);
        let (finished, time): (Finished, Duration) = child::run_timed(command, terms)
            .with_context(|| format!("cannot run {}", self.command[0].display()))?;
        let has_hung = finished.exceeded_limit().is_some();
        self.longest = self.longest.max(if has_hung { Duration::ZERO } else { time });
        let Some(expected) = expected else {
            return Ok((!finished.has_succeeded()).then(|| self.ending("the command", &finished)));
        };
        // One that loops may be stopped for its time or for its output.
        let end: ProcessEnd = if has_hung { ProcessEnd::OutputLimit } else { finished.end.clone() };
        let end: (ProcessEnd, String) = (end, complaint(&finished));
        if *self.first_end.get_or_insert(end.clone()) != end {
            return Ok(Some(self.ending("the command", &finished)));
        }
        let agrees = finished.has_succeeded() && difference(&expected, &finished.stdout, false).is_none();
        Ok(agrees.then(|| "the command prints the same as the reference".to_owned()))
    }

    /// Describes how a program has ended, and counts that if it was not by an exit.
    fn ending(&mut self, who: &str, finished: &Finished) -> String {
        let ending = format!("{who} {}", finished.end);
        if !matches!(finished.end, ProcessEnd::Exit(_)) && !signals::is_interrupted() {
            match self.accidents.iter_mut().find(|(known, _)| *known == ending) {
                Some((_, times)) => *times += 1,
                None => self.accidents.push((ending.clone(), 1)),
            }
        }
        ending + &finished.complaints()
    }
}
