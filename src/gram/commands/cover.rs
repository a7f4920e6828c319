//! `gram cover`: which rules some files exercise, and an input for each that they miss.

use std::cell::LazyCell;
use std::ffi::OsStr;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use crate::generator::load::{Language, Scanner};
use crate::generator::model::grammar::ProductionId;
use crate::generator::model::scanner::PatternId;
use crate::gram::files::{Files, is_surely_grammar};
use crate::gram::folders::{EXPECTED, files_in};
use crate::gram::running::{ParsedInput, RunOptions, Runner};
use crate::os::system;
use crate::render::console::Stop;
use crate::render::{Format, json};
use crate::simulate::scan::{Match, scan};
use crate::simulate::sentences::Sentences;
use crate::simulate::speller::Speller;
use crate::source::{Diagnostic, Diagnostics, File, Span};

/// The coverage of a scanner file or a grammar file.
struct Coverage<'a> {
    /// Its key in JSON.
    key: &'static str,
    /// What it counts.
    unit: &'static str,
    file: &'a File,
    total: usize,
    missed: Vec<Missed>,
}

struct Missed {
    span: Span,
    rule: String,
    /// An input that exercises it.
    input: Option<String>,
}

/// The files to read. A folder gives those in it, except hidden ones and expected outputs. No path at all
/// means standard input.
fn input_files(paths: &[PathBuf]) -> anyhow::Result<Vec<PathBuf>> {
    if paths.is_empty() {
        return Ok(vec!["-".into()]);
    }
    let mut files: Vec<PathBuf> = Vec::new();
    for path in paths {
        if !system().is_folder(path) {
            files.push(path.clone());
            continue;
        }
        let is_visible = |name: &OsStr| !name.as_encoded_bytes().starts_with(b".");
        files.extend(
            files_in(path, is_visible)?
                .into_iter()
                .filter(|file| file.extension() != Some(EXPECTED.as_ref())),
        );
    }
    Ok(files)
}

/// `paths` are a grammar, if there is one, and then inputs or folders of them.
pub fn run(
    out: &mut dyn Write,
    files: &Files<'_>,
    first: &Path,
    paths: &[PathBuf],
    running: &RunOptions,
) -> Result<(), Stop> {
    let (language, paths): (Language, &[PathBuf]) = match paths {
        [grammar, inputs @ ..] if is_surely_grammar(grammar) => (files.language(first, grammar)?, inputs),
        inputs if is_surely_grammar(first) => (files.language_of(&[first.to_owned()])?, inputs),
        inputs => {
            let scanner: Scanner = files.scanner(first)?;
            return measure(out, files, &scanner, None, &Runner::for_scanner(running, &scanner)?, inputs);
        }
    };
    measure(out, files, &language.scanner, Some(&language), &Runner::for_language(running, &language)?, paths)
}

/// An input with errors counts as far as it parses, since tests often have errors on purpose.
fn measure(
    out: &mut dyn Write,
    files: &Files<'_>,
    scanner: &Scanner,
    language: Option<&Language>,
    runner: &Runner,
    paths: &[PathBuf],
) -> Result<(), Stop> {
    let inputs: Vec<Rc<File>> =
        input_files(paths)?.iter().map(|path| files.open_input(path)).collect::<Result<_, _>>()?;
    let mut patterns: FxHashSet<PatternId> = FxHashSet::default();
    let mut productions: FxHashSet<ProductionId> = FxHashSet::default();
    let mut rejected: Vec<&str> = Vec::new();
    for source in inputs.iter().map(|input| &input.source) {
        let mut diagnostics = Diagnostics::default();
        let matches: Vec<Match<'_>> = match language {
            Some(language) => {
                let ParsedInput { matches, parse, .. } = runner.parse(language, source, &mut diagnostics)?;
                productions.extend(parse.reductions());
                matches
            }
            None => runner.scan(scanner, source, &mut diagnostics)?,
        };
        patterns.extend(matches.iter().filter_map(|found| found.pattern));
        if diagnostics.has_errors() {
            rejected.push(source.name.as_str());
        }
    }
    let parts: Vec<Coverage<'_>> = language
        .is_none_or(Language::has_scanner)
        .then(|| of_scanner(scanner, &patterns))
        .into_iter()
        .chain(language.map(|language| of_grammar(language, &productions)))
        .collect();
    if files.console.strict {
        for part in &parts {
            for missed in &part.missed {
                part.file.diagnostics().push(Diagnostic::warning(missed.span, "no input exercises this"));
            }
        }
    }
    Ok(write(out, files.console.format, &parts, rejected)?)
}

fn write(out: &mut dyn Write, format: Format, parts: &[Coverage<'_>], rejected: Vec<&str>) -> io::Result<()> {
    if format == Format::Json {
        let mut report: Value = parts.iter().map(|part| (part.key, part.to_json())).collect();
        report["rejected"] = rejected.into();
        return json::write(out, &report);
    }
    for part in parts {
        part.write(out)?;
    }
    for name in rejected {
        writeln!(out, "{name} has a syntax error, and counts as far as it parses")?;
    }
    Ok(())
}

fn of_scanner<'a>(scanner: &'a Scanner, used: &FxHashSet<PatternId>) -> Coverage<'a> {
    let speller = Speller::new(scanner);
    let example = |id: PatternId| {
        speller.exercise(id).filter(|text| {
            scan(scanner, text, &mut Diagnostics::default()).iter().any(|found| found.pattern == Some(id))
        })
    };
    let missed =
        scanner.spec.patterns.iter_enumerated().filter(|(id, _)| !used.contains(id)).map(|(id, pattern)| {
            Missed { span: pattern.span, rule: scanner.pattern_text(id).to_owned(), input: example(id) }
        });
    Coverage {
        key: "scanner",
        unit: "rules",
        file: &scanner.file,
        total: scanner.spec.patterns.len(),
        missed: missed.collect(),
    }
}

fn of_grammar<'a>(language: &'a Language, used: &FxHashSet<ProductionId>) -> Coverage<'a> {
    let grammar = language.grammar();
    let sentences = Sentences::new(language);
    let written =
        || grammar.written_productions().filter(|(_, production)| !grammar.rules[production.rule].is_midrule);
    let with_errors: LazyCell<Sentences<'_>, _> = LazyCell::new(|| Sentences::with_errors(language));
    let unused: Vec<ProductionId> = written().map(|(id, _)| id).filter(|id| !used.contains(id)).collect();
    let missed = unused.iter().zip(sentences.using_each(&unused)).map(|(&id, example)| Missed {
        span: grammar.productions[id].span,
        rule: grammar.show_production(id),
        input: example.map(|example| example.text.clone()).or_else(|| Some(with_errors.using(id)?.text)),
    });
    Coverage {
        key: "parser",
        unit: "productions",
        file: &language.rules.file,
        total: written().count(),
        missed: missed.collect(),
    }
}

impl Coverage<'_> {
    fn to_json(&self) -> Value {
        let describe = |Missed { span, rule, input }: &Missed| -> Value {
            json!({ "line": self.file.source.line(span.start), "rule": rule, "input": input })
        };
        let missed: Value = self.missed.iter().map(describe).collect();
        json!({ "covered": self.total - self.missed.len(), "total": self.total, "missed": missed })
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let source = &self.file.source;
        writeln!(
            out,
            "{}: {} of {} {} covered",
            source.name,
            self.total - self.missed.len(),
            self.total,
            self.unit
        )?;
        self.missed.iter().try_for_each(|Missed { span, rule, input }| {
            let advice =
                input.as_ref().map_or("a bounded search found no input for it".to_owned(), |input| {
                    format!("try {}", json::quote(input))
                });
            writeln!(out, "  line {}: {rule}\n    {advice}", source.line(span.start))
        })
    }
}
