//! The generator from end to end: reading, automata, checks and Rust.

use std::cell::RefMut;
use std::rc::Rc;

use super::check::mismatches::missing_tokens;
use super::check::scanner::hidden_patterns;
use super::check::{conflicts, thorough};
use super::emit::rust::{self, Inputs};
use super::load::{GrammarFile, Language, Reading, Scanner};
use super::lr::Table;
use super::model::grammar::Dialect;
use crate::source::{Diagnostic, Diagnostics, File, Reported, Severity, Source};

/// The Rust code for a scanner file and a grammar file, unless either has an error.
pub fn generate(files: [Rc<File>; 2], runtime: Option<&str>) -> Result<String, Reported> {
    let Language { scanner, rules, machine, .. } = Language::load(files, &Reading::of(Dialect::Grmtools))?;
    let Scanner { spec, dfa, .. } = &scanner;
    let GrammarFile { grammar, rust: code, .. } = &rules;
    let table: &Table = &machine.table;
    let [scanner_source, grammar_source]: [&Source; 2] = [&scanner.file.source, &rules.file.source];
    let mut in_grammar: RefMut<'_, Diagnostics> = rules.file.diagnostics();

    scanner.file.diagnostics().extend(hidden_patterns(&scanner));
    let missing: Vec<Diagnostic> = missing_tokens(&scanner, &rules);
    in_grammar.extend(missing.into_iter().map(|missing| missing.severity(Severity::Error)));
    in_grammar.extend(conflicts::wrong_totals(grammar, table));
    let is_declared: bool = grammar.expect_shift_reduce.or(grammar.expect_reduce_reduce).is_some();
    let severity: Severity = if is_declared { Severity::Warning } else { Severity::Error };
    in_grammar.extend(
        conflicts::undeclared(grammar, &machine, &thorough)
            .into_iter()
            .map(|it| it.diagnostic.severity(severity)),
    );
    let has_choices: bool = !table.conflicts.is_empty() || !table.resolutions.is_empty();
    if has_choices && !in_grammar.has_errors() {
        in_grammar.extend(conflicts::cycles::endless_reduction(grammar));
    }

    let inputs = Inputs { scanner_source, grammar_source, spec, dfa, grammar, code, table };
    let rust: String = rust::module(&inputs, runtime, &mut in_grammar);
    if in_grammar.has_errors() || scanner.file.diagnostics().has_errors() { Err(Reported) } else { Ok(rust) }
}
