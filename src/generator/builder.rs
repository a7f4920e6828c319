//! The way in: two files to one file of Rust.

use std::path::{Path, PathBuf};

use super::dfa::Dfa;
use super::emit::{
    Inputs, {self},
};
use super::grammar::{Grammar, RuleId, Symbol};
use super::lr::{
    Table, {self},
};
use super::{explain, grmtools, link};
use crate::source::output::{
    FileKind, {self},
};
use crate::source::{Diagnostic, Diagnostics, Severity, Source, render, render_unplaced};

/// Generates a scanner and a parser from a pair of grmtools files, as `gram build` does.
///
/// In a build script, write the result into `OUT_DIR`, and `include!` it in a module:
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # std::env::set_current_dir(&folder)?;
/// # let out_dir = folder.path();
/// std::fs::write("sum.l", "%%\n[0-9]+ 'INT'\n\\+ '+'\n")?;
/// std::fs::write("sum.y", "%%\nTerms -> u32: Terms '+' 'INT' { $1 + 1 } | 'INT' { 1 } ;")?;
///
/// gramkit::Builder::new("sum.l", "sum.y").build(out_dir.join("sum.rs"))?;
///
/// assert!(std::fs::read_to_string(out_dir.join("sum.rs"))?.contains("pub fn parse"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Builder {
    scanner: PathBuf,
    grammar: PathBuf,
    runtime: Option<String>,
}

/// Why nothing was generated. It displays as diagnostics in rustc's manner, also through `Debug`,
/// so that a build script can simply return it from `main`.
///
/// ```
/// let error = gramkit::Builder::new("absent.l", "absent.y").generate().unwrap_err();
/// assert!(error.to_string().contains("cannot read absent.l"));
/// ```
pub struct BuildError(String);

impl std::fmt::Display for BuildError {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(self.0.trim_end())
    }
}

impl std::fmt::Debug for BuildError {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "no parser was generated\n\n{self}")
    }
}

impl std::error::Error for BuildError {}

impl Builder {
    /// A builder for a `.l` file and a `.y` file.
    pub fn new(scanner: impl Into<PathBuf>, grammar: impl Into<PathBuf>) -> Builder {
        Builder { scanner: scanner.into(), grammar: grammar.into(), runtime: None }
    }

    /// Uses the module at this Rust path in place of a copy of the support code, so that several
    /// parsers share one `Span` type. Give the `runtime` module of another generated file.
    ///
    /// ```
    /// let second = gramkit::Builder::new("b.l", "b.y").shared_runtime("crate::a::runtime");
    /// ```
    pub fn shared_runtime(mut self, path: impl Into<String>) -> Builder {
        self.runtime = Some(path.into());
        self
    }

    /// The Rust code. The same two files always give the same text.
    pub fn generate(&self) -> Result<String, BuildError> {
        self.run().map(|(code, _)| code)
    }

    /// Writes the Rust code to `output`, tells Cargo to run the build script again when either
    /// file changes, and passes warnings on to Cargo. After an error nothing is written.
    pub fn build(&self, output: impl AsRef<Path>) -> Result<(), BuildError> {
        let output: &Path = output.as_ref();
        let cannot_write = |reason: String| {
            BuildError(render_unplaced(&format!("cannot write {}: {reason}", output.display()), false))
        };
        for input in [&self.scanner, &self.grammar] {
            println!("cargo::rerun-if-changed={}", input.display());
            if output::is_same_file(input, output) {
                return Err(cannot_write("it is an input".to_owned()));
            }
        }
        let (code, warnings) = self.run()?;
        warnings.lines().for_each(|line| println!("cargo::warning={line}"));
        output::replace(output, code.as_bytes(), FileKind::Text)
            .map_err(|error| cannot_write(error.to_string()))
    }

    /// The code and the warnings.
    fn run(&self) -> Result<(String, String), BuildError> {
        let read = |path: &Path| {
            Source::read(path).map_err(|error| BuildError(render_unplaced(&error.to_string(), false)))
        };
        let sources: [Source; 2] = [read(&self.scanner)?, read(&self.grammar)?];
        let mut diagnostics: [Diagnostics; 2] = Default::default();
        let code: Option<String> =
            generate(sources.each_ref(), diagnostics.each_mut(), self.runtime.as_deref());
        let messages: String =
            sources.iter().zip(&diagnostics).map(|(source, found)| render(source, found, false)).collect();
        match code {
            Some(code) => Ok((code, messages)),
            None => Err(BuildError(messages)),
        }
    }
}

/// The Rust code for a scanner file and a grammar file, or `None` after an error in either.
pub fn generate(
    sources: [&Source; 2],
    diagnostics: [&mut Diagnostics; 2],
    runtime: Option<&str>,
) -> Option<String> {
    let ([scanner_source, grammar_source], [in_scanner, in_grammar]) = (sources, diagnostics);
    let (spec, read) = (
        grmtools::read_scanner(scanner_source, in_scanner),
        grmtools::read_grammar(grammar_source, in_grammar),
    );
    let (spec, (mut grammar, code)) = (spec?, read?);
    let dfa: Dfa = Dfa::build(&spec).map_err(|error| in_scanner.push(error)).ok()?;
    link::describe_tokens(&mut grammar, &spec, &dfa);
    in_scanner.extend(link::hidden_patterns(&spec, &dfa, scanner_source));
    let missing: Vec<Diagnostic> = link::missing_tokens(&grammar, &spec, &dfa, scanner_source);
    in_grammar.extend(missing.into_iter().map(|missing| missing.severity(Severity::Error)));

    let automaton =
        lr::pager::pager(&grammar_source.text, &grammar).map_err(|error| in_grammar.push(error)).ok()?;
    let table: Table = Table::new(&grammar, &automaton, true);
    in_grammar.extend(explain::conflicts(&grammar, &automaton, &table, Severity::Error));
    if !in_grammar.has_errors() && (table.conflicts.len(), table.resolutions.len()) != (0, 0) {
        in_grammar.extend(endless_reduction(&grammar));
    }
    let inputs: Inputs<'_> = Inputs {
        scanner_source,
        grammar_source,
        spec: &spec,
        dfa: &dfa,
        grammar: &grammar,
        code: &code,
        table: &table,
    };
    let code: String = emit::module(&inputs, runtime, in_grammar);
    (!in_scanner.has_errors() && !in_grammar.has_errors()).then_some(code)
}

/// A rule that derives itself, or that is left-recursive behind an empty rule, can make a parser
/// reduce for ever. Such a grammar always has conflicts, but a declaration can hide them.
fn endless_reduction(grammar: &Grammar) -> Option<Diagnostic> {
    let is_empty = |symbols: &[Symbol]| symbols.iter().all(|&symbol| grammar.is_nullable(symbol));
    grammar.written_rules().find_map(|origin| {
        // A step is a rule, whether an empty rule came before it, and whether nothing must follow it.
        let mut pending: Vec<(RuleId, bool, bool)> = vec![(origin, false, true)];
        let mut seen: rustc_hash::FxHashSet<(RuleId, bool, bool)> = Default::default();
        while let Some((rule, is_hidden, is_alone)) = pending.pop() {
            for production in grammar.useful_productions(rule).map(|id| &grammar.productions[id]) {
                for (at, symbol) in super::sets::leading(grammar, &production.symbols).iter().enumerate() {
                    let Some(inner) = symbol.rule() else { continue };
                    let step =
                        (inner, is_hidden || at > 0, is_alone && is_empty(&production.symbols[at + 1..]));
                    if inner == origin && (step.1 || step.2) {
                        let message = format!(
                            "`{}` can come back to itself without reading a token",
                            grammar.rules[origin].name
                        );
                        return Some(
                            Diagnostic::error(production.span, message)
                                .label("so the parser could reduce for ever"),
                        );
                    }
                    pending.extend(seen.insert(step).then_some(step));
                }
            }
        }
        None
    })
}
