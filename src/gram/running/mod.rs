//! `--run` and `--program`: tokens and steps from a real program, in place of those from reading the actions.

mod build_file;
mod choice;
mod compile;
mod driver;
mod make;
mod program;
mod project;
mod rust;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{anyhow, bail};
use clap::Args;

use self::choice::{Caveat, Programs};
pub use self::program::Purpose;
use self::program::{Files, Recording, show};
use crate::generator::actions::project::{Included, files_in, folder_of, includes};
use crate::generator::load::{GrammarFile, Language, Reading, Scanner};
use crate::generator::model::bison::Target;
use crate::generator::read::{self};
use crate::os::child::{Finished, ProcessEnd};
use crate::os::system;
use crate::recovery::InputToken;
use crate::render::console::{Stop, complain, seconds};
use crate::simulate::record::{Move, Parse};
use crate::simulate::replay::{self, Event, Names, Scanned};
use crate::simulate::scan::{Match, scan_file};
use crate::simulate::values::{self, ActionRun, MarkedOutput};
use crate::source::{Decoding, Diagnostic, Diagnostics, File, Source, Span, quoted};

/// A run that was stopped may have gone round a loop for seconds. Only this many matches or steps are shown.
const MAX_AFTER_FAILURE: usize = 10_000;

#[derive(Args, Clone)]
pub struct RunOptions {
    /// Compile the actions and run them, instead of reading them
    #[arg(long)]
    run: bool,
    /// Run this shell command, built by `gram with --record -- make`; {} stands for the input's file
    #[arg(long, value_name = "CMD", conflicts_with = "run")]
    program: Option<String>,
    /// The time limit for such a run
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
}

impl RunOptions {
    pub fn is_on(&self) -> bool {
        self.run || self.program.is_some()
    }
}

/// Where a command gets its tokens and steps from. The default reads the actions, and runs nothing.
#[derive(Default)]
pub struct Runner(Option<(Programs, Names)>);

/// What a language has made of an input.
pub struct ParsedInput<'s> {
    pub matches: Vec<Match<'s>>,
    pub words: Vec<InputToken>,
    pub parse: Parse,
    /// Empty unless a program has been run for its values.
    pub actions: Vec<ActionRun>,
}

/// What a compiled scanner has done with an input.
pub struct Behaviour<'s> {
    pub matches: Vec<Match<'s>>,
    pub stdout: Vec<u8>,
    /// Why it was stopped, if it was.
    pub exceeded_limit: Option<String>,
}

impl Runner {
    /// Compiles a scanner for `behaviour`.
    pub fn compiled(scanner: &Scanner, timeout: Duration) -> Result<Runner, Stop> {
        let rules: Option<GrammarFile> = grammar_beside(scanner);
        let files = Files { scanner, rules: rules.as_ref(), parses: false };
        Runner::new(&RunOptions { run: true, program: None, timeout }, files, Purpose::Comparison)
    }

    /// Runs a scanner quietly. With `uses_main`, the file's own `main` runs it, if there is one.
    pub fn behaviour<'s>(
        &self,
        scanner: &'s Scanner,
        input: &str,
        uses_main: bool,
    ) -> Result<Behaviour<'s>, Stop> {
        let (source, mut ignored) = (Source::new("input.txt", input), Diagnostics::default());
        let Some((programs, names)) = &self.0 else {
            let matches: Vec<Match<'s>> = scan_file(scanner, &source, &mut ignored);
            return Ok(Behaviour { matches, stdout: Vec::new(), exceeded_limit: None });
        };
        let Recording { log, finished } = programs.run_one(&source, uses_main)?;
        let exceeded_limit = finished.exceeded_limit();
        let events: Vec<Event<'_>> = if exceeded_limit.is_some() { Vec::new() } else { replay::events(&log) };
        let Scanned { matches, .. } = Scanned::replay(scanner, names, &source, &events, &mut ignored);
        Ok(Behaviour { matches, stdout: finished.stdout, exceeded_limit })
    }

    /// Compiles the scanner, if the options ask for that.
    pub fn for_scanner(options: &RunOptions, scanner: &Scanner) -> Result<Runner, Stop> {
        let rules: Option<GrammarFile> = options.is_on().then(|| grammar_beside(scanner)).flatten();
        Runner::new(options, Files { scanner, rules: rules.as_ref(), parses: false }, Purpose::Steps)
    }

    /// Compiles the scanner and the parser, if the options ask for that.
    pub fn for_language(options: &RunOptions, language: &Language) -> Result<Runner, Stop> {
        Runner::for_purpose(options, language, Purpose::Steps)
    }

    /// The same, so that `parse` also gives the values of the actions.
    pub fn with_values(options: &RunOptions, language: &Language) -> Result<Runner, Stop> {
        Runner::for_purpose(options, language, Purpose::Values)
    }

    pub fn for_purpose(options: &RunOptions, language: &Language, purpose: Purpose) -> Result<Runner, Stop> {
        if options.is_on() && (!language.has_scanner() || language.grammar().conventions.is_bare) {
            return Err(anyhow!("only a scanner file and a bison file together can be run").into());
        }
        Runner::new(
            options,
            Files { scanner: &language.scanner, rules: Some(&language.rules), parses: true },
            purpose,
        )
    }

    fn new(options: &RunOptions, files: Files<'_>, purpose: Purpose) -> Result<Runner, Stop> {
        if !options.is_on() {
            return Ok(Runner::default());
        }
        if files.scanner.spec.conventions.actions.is_none() {
            if files.parses {
                complain(&format!(
                    "note: `{}` does not run the actions of grmtools files. None can change a token or a step, so \
                     the result is exact\n",
                    if options.run { "--run" } else { "--program" }
                ));
            }
            return Ok(Runner::default());
        }
        let programs = Programs::new(options.program.clone(), options.timeout, files, purpose)?;
        Ok(Runner(Some((programs, Names::new(files.scanner, files.rules.map(|rules| &rules.grammar))))))
    }

    /// Whether a program is run, and not only read.
    pub fn is_real(&self) -> bool {
        self.0.is_some()
    }

    pub fn scan<'s>(
        &self,
        scanner: &'s Scanner,
        source: &Source,
        diagnostics: &mut Diagnostics,
    ) -> Result<Vec<Match<'s>>, Stop> {
        let Some((programs, names)) = &self.0 else { return Ok(scan_file(scanner, source, diagnostics)) };
        let (Recording { log, finished: Finished { end, stderr, .. } }, caveat) = programs.run(source)?;
        show(stderr);
        let events = replay::events(&log);
        expect_events(&events, &scanner.file.source, &end)?;
        let mut matches: Vec<Match<'s>> =
            Scanned::replay(scanner, names, source, &events, diagnostics).matches;
        diagnostics.extend(replay::failure(&events));
        let stop = cut_short(&end, choice::has_scanned_all(&events), &events, scanner, &matches, source);
        diagnostics.extend(stop.map(|finding| caveat.added_to(finding)));
        if !matches!(end, ProcessEnd::Exit(_)) {
            matches.truncate(MAX_AFTER_FAILURE);
        }
        Ok(matches)
    }

    pub fn parse<'s>(
        &self,
        language: &'s Language,
        source: &Source,
        diagnostics: &mut Diagnostics,
    ) -> Result<ParsedInput<'s>, Stop> {
        let Some((programs, names)) = &self.0 else {
            let matches: Vec<Match<'s>> = scan_file(&language.scanner, source, diagnostics);
            let words: Vec<InputToken> = language.input_tokens(&matches, &source.text);
            let parse: Parse = language.parse(&language.lr, source, &words, diagnostics);
            return Ok(ParsedInput { matches, words, parse, actions: Vec::new() });
        };
        let (Recording { log, finished: Finished { end, stderr, .. } }, caveat) = programs.run(source)?;
        let (events, output) = (replay::events(&log), MarkedOutput::new(&stderr));
        let (mut actions, outside): (Vec<ActionRun>, Vec<u8>) =
            values::replay(&language.rules, &events, &output);
        show(if programs.purpose() == Purpose::Listing { outside } else { output.bytes });
        let parsed: ParsedInput<'s> = if language.scanner.spec.has_rust() {
            parse_recorded_tokens(language, names, source, (&events, &end), diagnostics)?
        } else {
            parse_recorded_steps(language, names, source, (&events, &end), &caveat, diagnostics)?
        };
        if !matches!(end, ProcessEnd::Exit(_) | ProcessEnd::Crash(_)) {
            actions.truncate(MAX_AFTER_FAILURE);
        }
        values::find_steps(&mut actions, &parsed.parse);
        Ok(ParsedInput { actions, ..parsed })
    }
}

fn parse_recorded_steps<'s>(
    language: &'s Language,
    names: &Names,
    source: &Source,
    (events, end): (&[Event<'_>], &ProcessEnd),
    caveat: &Caveat,
    diagnostics: &mut Diagnostics,
) -> Result<ParsedInput<'s>, Stop> {
    expect_events(events, &language.rules.file.source, end)?;
    // A parser may end before it asks for a token.
    if events.iter().any(|event| event.name == "read") {
        expect_events(events, &language.scanner.file.source, &ProcessEnd::Exit(0))?;
    }
    let scanned = Scanned::replay(&language.scanner, names, source, events, diagnostics);
    let (words, mut parse): (Vec<InputToken>, Parse) = language.replay(source, events, &scanned, diagnostics);
    // `yyerror` often exits. The syntax error is then the only finding.
    let has_finished = events.iter().any(|event| event.name == "finish");
    let is_done = has_finished || parse.steps.last() == Some(&Move::Error);
    if let Some(mut finding) = cut_short(end, is_done, events, &language.scanner, &scanned.matches, source) {
        let last: Option<String> = parse.reductions().last().map(|id| language.rules.describe(id));
        finding.notes.extend(last.map(|production| format!("the last reduction was by {production}")));
        finding.notes.extend(has_finished.then(|| "the parse was over by then".to_owned()));
        diagnostics.push(caveat.added_to(finding));
        parse.steps.extend((*end == ProcessEnd::Exit(0)).then_some(Move::Accept));
    } else if !parse.is_accepted() {
        caveat.mention();
    }
    if !matches!(end, ProcessEnd::Exit(_)) {
        parse.steps.truncate(MAX_AFTER_FAILURE);
    }
    Ok(ParsedInput { matches: scanned.matches, words, parse, actions: Vec::new() })
}

/// A Rust action can end a parse but not change it, so its steps follow from the tokens.
fn parse_recorded_tokens<'s>(
    language: &'s Language,
    names: &Names,
    source: &Source,
    (events, end): (&[Event<'_>], &ProcessEnd),
    diagnostics: &mut Diagnostics,
) -> Result<ParsedInput<'s>, Stop> {
    expect_events(events, &language.scanner.file.source, end)?;
    let mut matches: Vec<Match<'s>> =
        Scanned::replay(&language.scanner, names, source, events, diagnostics).matches;
    let stop: Option<Diagnostic> = replay::failure(events).or_else(|| {
        let is_done = matches!(end, ProcessEnd::Exit(0 | 1));
        cut_short(end, is_done, events, &language.scanner, &matches, source)
    });
    if !matches!(end, ProcessEnd::Exit(_)) {
        matches.truncate(MAX_AFTER_FAILURE);
    }
    let (words, mut found) = (language.input_tokens(&matches, &source.text), Diagnostics::default());
    let mut parse = language.parse(&language.lr, source, &words, &mut found);
    // If the program stopped early, a syntax error at the end of its tokens is spurious.
    let is_whole = events.iter().any(|event| event.name == "end");
    let last = if is_whole { u32::MAX } else { matches.last().map_or(0, |found| found.span.end) };
    diagnostics.extend(
        found.sorted().into_iter().filter(|error| error.span.start < last || stop.is_none()).cloned(),
    );
    if let Some(stop) = stop {
        parse.steps.retain(|step| *step != Move::Accept);
        diagnostics.push(stop);
    }
    Ok(ParsedInput { matches, words, parse, actions: Vec::new() })
}

/// A scanner on its own may still need the header or the tokens of a grammar in its folder.
fn grammar_beside(scanner: &Scanner) -> Option<GrammarFile> {
    let folder = folder_of(&scanner.file.source.name);
    let code = scanner.outer_code();
    let load = |path: &PathBuf| {
        let file = File::new(system().read_source(path, Decoding::Clean).ok()?, false);
        GrammarFile::load(file, &Reading::as_flex_or_bison(Default::default())).ok()
    };
    let has_header = |rules: &GrammarFile| {
        includes(&code, folder, rules.stem()).iter().any(|include| include.file == Included::ParserHeader)
    };
    let shared_tokens = |rules: &GrammarFile| {
        let is_declared = |name: &&str| rules.grammar.tokens.iter().any(|token| token.name == *name);
        let is_named = code.contains(&format!("{}.", rules.stem()));
        (
            scanner.spec.patterns.iter().filter_map(|pattern| pattern.token()).filter(is_declared).count(),
            is_named,
        )
    };
    let paths: Vec<PathBuf> = files_in(folder, |name| read::has_grammar_extension(name.as_ref()));
    let fits = |rules: &GrammarFile| {
        if scanner.spec.has_rust() {
            rules.bison.target == Target::Rust && shared_tokens(rules).0 > 0
        } else {
            has_header(rules)
        }
    };
    paths.iter().filter_map(load).filter(fits).max_by_key(shared_tokens)
}

/// Fails unless the program has recorded an event of this version of `file`.
fn expect_events(events: &[Event<'_>], file: &Source, end: &ProcessEnd) -> anyhow::Result<()> {
    let fingerprint = file.fingerprint();
    if events.iter().any(|event| event.file == fingerprint) {
        return Ok(());
    }
    if end.is_failure_to_start() {
        bail!("the shell cannot find the program\nfor one in this folder, put `./` before its name");
    }
    Err(anyhow!(
        "the program {end}, and recorded nothing of {}\n\
         if it is a project's own, build it from this very file, with `gram with --record -- make -B`",
        file.name
    ))
}

/// The finding for a program that crashed, hung, or ended before it `is_done`.
fn cut_short(
    end: &ProcessEnd,
    is_done: bool,
    events: &[Event<'_>],
    scanner: &Scanner,
    matches: &[Match<'_>],
    source: &Source,
) -> Option<Diagnostic> {
    let span = matches.last().map_or(Span::default(), |found| found.span);
    let mut finding = match end {
        _ if events.last().is_some_and(|event| event.name == "full") => {
            Diagnostic::error(span, "the program was stopped here, as its record had reached 256 MiB")
        }
        ProcessEnd::Exit(_) if is_done => return None,
        ProcessEnd::Exit(0) => Diagnostic::warning(span, "the program ends here, before the input does"),
        _ => Diagnostic::error(span, format!("the program {end} here")),
    };
    let token =
        matches.iter().rev().find_map(|found| Some((found.token.as_deref()?, found.text(&source.text))));
    finding.notes.extend(token.map(|(name, text)| format!("the last token was {name}, {}", quoted(&text))));
    let rule: Option<Span> =
        matches.last().and_then(|found| found.pattern).map(|id| scanner.spec.patterns[id].span);
    finding.notes.extend(
        rule.map(|rule| format!("the last match was by the rule at {}", scanner.file.source.place(rule))),
    );
    Some(finding)
}
