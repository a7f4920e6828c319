//! `gram check`: mistakes and conflicts, explained.

mod grammar;
mod precedence;
mod scanner;

use std::io::Write;

use serde_json::{Value, json};

use super::files::{File, GrammarFile, Language, Machine, Pair, Scanner, Stop};
use crate::common::console::Format;
use crate::common::json;
use crate::generator::{explain, link};
use crate::source::{Diagnostic, Severity, count};

/// The sizes of the files, under their names in JSON, and in a line for each file.
#[derive(Default)]
pub struct Summary {
    counts: Vec<(&'static str, usize)>,
    pub lines: Vec<String>,
}

/// Records every finding with its file.
pub fn examine(scanner: Option<&Scanner>, rules: Option<(&GrammarFile, &Machine)>) -> Summary {
    let mut summary: Summary = Summary::default();
    if let Some(scanner @ Scanner { file, spec, dfa, .. }) = scanner {
        file.diagnostics().extend(scanner::findings(scanner, rules.map(|(rules, _)| &rules.grammar)));
        let (patterns, states): (usize, usize) = (spec.patterns.len(), dfa.winners.len() - 1);
        summary.counts.extend([("scanner_rules", patterns), ("dfa_states", states)]);
        summary.lines.push(format!(
            "{}: {}, {}",
            file.source.name,
            count(patterns, "rule"),
            count(states, "DFA state")
        ));
    }
    if let Some((GrammarFile { file, grammar, .. }, machine @ Machine { automaton, table })) = rules {
        let mut diagnostics = file.diagnostics();
        diagnostics.extend(explain::conflicts(grammar, automaton, table, Severity::Warning));
        diagnostics.extend(grammar::useless_rules(grammar, machine));
        diagnostics.extend(precedence::findings(grammar, machine));
        diagnostics.extend(scanner.iter().flat_map(|scanner| {
            link::missing_tokens(grammar, &scanner.spec, &scanner.dfa, &scanner.file.source)
        }));
        let (shift_reduce, reduce_reduce) = table.conflict_counts();
        let useful: usize = grammar.productions.iter().filter(|production| production.is_useful).count() - 1;
        let states: usize = table.is_reachable.iter().filter(|&&is_reachable| is_reachable).count();
        summary.counts.extend([
            ("rules", useful),
            ("states", states),
            ("shift_reduce", shift_reduce),
            ("reduce_reduce", reduce_reduce),
        ]);
        let conflicts: String = match shift_reduce + reduce_reduce {
            0 => "no conflicts".to_owned(),
            _ => format!("{shift_reduce} shift/reduce and {reduce_reduce} reduce/reduce conflicts"),
        };
        summary.lines.push(format!(
            "{}: {}, {}, {conflicts}",
            file.source.name,
            count(useful, "rule"),
            count(states, "state")
        ));
    }
    summary
}

pub fn run(out: &mut dyn Write, format: Format, given: Pair) -> Result<(), Stop> {
    let summary: Result<Summary, Stop> = match given.clone() {
        [Some(scanner), Some(grammar)] => Language::load(scanner, grammar)
            .map(|it| examine(Some(&it.scanner), Some((&it.rules, &it.machine)))),
        [Some(scanner), None] => Scanner::load(scanner).map(|scanner| examine(Some(&scanner), None)),
        [None, grammar] => grammar
            .ok_or(Stop::Errors)
            .and_then(GrammarFile::load)
            .and_then(|rules| Ok(examine(None, Some((&rules, &rules.machine()?))))),
    };
    if format != Format::Json {
        return Ok(summary?.lines.iter().try_for_each(|line| writeln!(out, "{line}"))?);
    }
    let mut report: Value = summary.unwrap_or_default().counts.into_iter().collect();
    report["findings"] = given.iter().flatten().flat_map(|file| findings_json(file)).collect();
    Ok(json::write(out, &report)?)
}

fn findings_json(file: &File) -> Vec<Value> {
    let describe = |finding: &Diagnostic| -> Value {
        let (line, column) = file.source.position(finding.span.start);
        let severity: &str = if finding.severity == Severity::Error { "error" } else { "warning" };
        json!({ "file": file.source.name, "line": line, "column": column, "severity": severity, "message": finding.message, "notes": finding.notes, "help": finding.helps })
    };
    file.diagnostics().sorted().into_iter().map(describe).collect()
}
