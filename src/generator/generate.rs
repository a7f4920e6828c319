//! The generator from end to end: reading, automata, checks and Rust.

use super::dfa::Dfa;
use super::emit::{self, Inputs};
use super::grammar::Grammar;
use super::grmtools::{self, RustCode};
use super::lr::{self, Automaton, Table};
use super::scanner::ScannerSpec;
use super::{explain, link};
use crate::source::{Diagnostic, Diagnostics, Severity, Source};

/// The Rust code for a scanner file and a grammar file, or `None` after an error in either.
pub fn generate(
    sources: [&Source; 2],
    diagnostics: [&mut Diagnostics; 2],
    runtime: Option<&str>,
) -> Option<String> {
    let [scanner_source, grammar_source] = sources;
    let [in_scanner, in_grammar] = diagnostics;
    // Both files are read before either can end the run, so that the errors of both are reported.
    let spec: Option<ScannerSpec> = grmtools::read_scanner(scanner_source, in_scanner);
    let (mut grammar, code): (Grammar, RustCode) = grmtools::read_grammar(grammar_source, in_grammar)?;
    let spec: ScannerSpec = spec?;

    let dfa: Dfa = in_scanner.unless_error(Dfa::build(&spec))?;
    link::describe_tokens(&mut grammar, &spec, &dfa);
    in_scanner.extend(link::hidden_patterns(&spec, &dfa, scanner_source));
    let missing: Vec<Diagnostic> = link::missing_tokens(&grammar, &spec, &dfa, scanner_source);
    in_grammar.extend(missing.into_iter().map(|missing| missing.severity(Severity::Error)));

    let automaton: Automaton = in_grammar.unless_error(lr::pager::pager(&grammar_source.text, &grammar))?;
    let table: Table = Table::new(&grammar, &automaton, true);
    in_grammar.extend(explain::conflicts(&grammar, &automaton, &table, Severity::Error));
    let has_choices: bool = !table.conflicts.is_empty() || !table.resolutions.is_empty();
    if has_choices && !in_grammar.has_errors() {
        in_grammar.extend(explain::cycles::endless_reduction(&grammar));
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
    let rust: String = emit::module(&inputs, runtime, in_grammar);
    (!in_scanner.has_errors() && !in_grammar.has_errors()).then_some(rust)
}
