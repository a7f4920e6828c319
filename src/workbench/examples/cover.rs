//! `gram cover`: which rules some files exercise, and an input for each that they miss.

use std::cell::LazyCell;
use std::io;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::Context;
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::sentences::Sentences;
use super::speller::Speller;
use crate::common::console::Format;
use crate::common::json;
use crate::generator::grammar::ProductionId;
use crate::generator::scanner::PatternId;
use crate::source::{Diagnostic, Diagnostics, Span};
use crate::workbench::files::{File, Language, Scanner};
use crate::workbench::run::scan::{Match, scan};

/// The coverage of one grammar file.
struct Coverage<'a> {
    /// Its key in JSON, and what it counts.
    names: (&'static str, &'static str),
    file: &'a File,
    total: usize,
    /// Each with its text, and an input that exercises it.
    missed: Vec<(Span, String, Option<String>)>,
}

/// A folder stands for the files in it, but for hidden ones and expected outputs; no path at all,
/// for standard input.
pub fn input_files(paths: &[PathBuf]) -> anyhow::Result<Vec<PathBuf>> {
    let is_input = |path: &PathBuf| {
        let is_hidden: bool = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        let is_linked_folder: bool = path.is_symlink() && path.is_dir();
        !is_hidden && !is_linked_folder && path.extension() != Some("expected".as_ref())
    };
    let list = |folder: &Path| -> io::Result<Vec<PathBuf>> {
        folder.read_dir()?.map(|entry| Ok(entry?.path())).collect()
    };
    let mut files: Vec<PathBuf> = Vec::from_iter(paths.is_empty().then(|| "-".into()));
    let mut pending: Vec<PathBuf> = paths.iter().rev().cloned().collect();
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            let mut inside: Vec<PathBuf> =
                list(&path).with_context(|| format!("cannot read the folder {}", path.display()))?;
            inside.sort();
            pending.extend(inside.into_iter().rev().filter(is_input));
        } else {
            files.push(path);
        }
    }
    Ok(files)
}

/// Inputs with errors count too, as far as they get: testing mistakes is their purpose.
pub fn run(
    out: &mut dyn Write,
    format: Format,
    strict: bool,
    scanner: &Scanner,
    language: Option<&Language>,
    inputs: &[Rc<File>],
) -> io::Result<()> {
    let (mut patterns, mut productions): (FxHashSet<PatternId>, FxHashSet<ProductionId>) = Default::default();
    let mut rejected: Vec<&str> = Vec::new();
    for source in inputs.iter().map(|input| &input.source) {
        let mut diagnostics: Diagnostics = Diagnostics::default();
        let matches: Vec<Match<'_>> = scan(scanner, &source.text, &mut diagnostics);
        patterns.extend(matches.iter().filter_map(|found| found.pattern));
        if let Some(language) = language {
            let words = language.words(&matches, &source.text);
            productions
                .extend(language.parse(&language.machine, source, &words, &mut diagnostics).reductions());
        }
        rejected.extend(diagnostics.has_errors().then_some(source.name.as_str()));
    }
    let parts: Vec<Coverage<'_>> = std::iter::once(of_scanner(scanner, &patterns))
        .chain(language.map(|language| of_grammar(language, &productions)))
        .collect();
    for part in parts.iter().filter(|_| strict) {
        part.file.diagnostics().extend(
            part.missed.iter().map(|(span, ..)| Diagnostic::warning(*span, "no input exercises this")),
        );
    }
    if format == Format::Json {
        let mut report: Value = parts.iter().map(|part| (part.names.0, part.to_json())).collect();
        report["rejected"] = rejected.into();
        return json::write(out, &report);
    }
    parts.iter().try_for_each(|part| part.write(out))?;
    rejected
        .iter()
        .try_for_each(|name| writeln!(out, "{name} has a syntax error, and counts as far as it parses"))
}

fn of_scanner<'a>(scanner: &'a Scanner, used: &FxHashSet<PatternId>) -> Coverage<'a> {
    let speller: Speller<'_> = Speller::new(scanner);
    let example = |id: PatternId| {
        speller.exercise(id).filter(|text| {
            scan(scanner, text, &mut Diagnostics::default()).iter().any(|found| found.pattern == Some(id))
        })
    };
    let missed = scanner
        .spec
        .patterns
        .iter_enumerated()
        .filter(|(id, _)| !used.contains(id))
        .map(|(id, pattern)| (pattern.span, scanner.pattern_text(id).to_owned(), example(id)));
    Coverage {
        names: ("scanner", "rules"),
        file: &scanner.file,
        total: scanner.spec.patterns.len(),
        missed: missed.collect(),
    }
}

fn of_grammar<'a>(language: &'a Language, used: &FxHashSet<ProductionId>) -> Coverage<'a> {
    let (grammar, sentences) = (language.grammar(), Sentences::new(language));
    let written =
        || grammar.written_productions().filter(|(_, production)| !grammar.rules[production.rule].is_midrule);
    let with_errors: LazyCell<Sentences<'_>, _> = LazyCell::new(|| Sentences::with_errors(language));
    let example = |id: ProductionId| sentences.using(id).or_else(|| with_errors.using(id));
    let missed = written().filter(|(id, _)| !used.contains(id)).map(|(id, production)| {
        (production.span, grammar.show_production(id), example(id).map(|example| example.text))
    });
    Coverage {
        names: ("parser", "productions"),
        file: &language.rules.file,
        total: written().count(),
        missed: missed.collect(),
    }
}

impl Coverage<'_> {
    fn to_json(&self) -> Value {
        let missed: Value = self.missed.iter().map(|(span, rule, input)| json!({ "line": self.file.source.line(span.start), "rule": rule, "input": input })).collect();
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
            self.names.1
        )?;
        self.missed.iter().try_for_each(|(span, rule, input)| {
            let advice: String =
                input.as_ref().map_or("a bounded search found no input for it".to_owned(), |input| {
                    format!("try {}", json::quote(input))
                });
            writeln!(out, "  line {}: {rule}\n    {advice}", source.line(span.start))
        })
    }
}
