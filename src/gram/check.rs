//! `gram check`: mistakes and conflicts, explained.

use std::io::Write;

use serde_json::{Value, json};

use super::shared::files::{Pair, Stop};
use crate::console::{Format, json};
use crate::generator::check::{Summary, examine};
use crate::generator::load::{GrammarFile, Language, Scanner};
use crate::source::{Diagnostic, File, Severity};

fn load_and_examine(given: Pair) -> Result<Summary, Stop> {
    Ok(match given {
        [Some(scanner), Some(grammar)] => {
            let language: Language = Language::load([scanner, grammar], None)?;
            examine(Some(&language.scanner), Some((&language.rules, &language.machine)))
        }
        [Some(scanner), None] => examine(Some(&Scanner::load(scanner, None)?), None),
        [None, grammar] => {
            let rules: GrammarFile = GrammarFile::load(grammar.ok_or(Stop::Errors)?, None)?;
            examine(None, Some((&rules, &rules.machine()?)))
        }
    })
}

pub fn run(out: &mut dyn Write, format: Format, given: Pair) -> Result<(), Stop> {
    let summary: Result<Summary, Stop> = load_and_examine(given.clone());
    if format != Format::Json {
        for line in &summary?.lines {
            writeln!(out, "{line}")?;
        }
        return Ok(());
    }
    let mut report: Value = summary.unwrap_or_default().counts.into_iter().collect();
    report["findings"] = given.iter().flatten().flat_map(|file| findings_json(file)).collect();
    Ok(json::write(out, &report)?)
}

fn findings_json(file: &File) -> Vec<Value> {
    let describe = |finding: &Diagnostic| -> Value {
        let (line, column) = file.source.position(finding.span.start);
        let severity: &str = if finding.severity == Severity::Error { "error" } else { "warning" };
        json!({
            "file": file.source.name,
            "line": line,
            "column": column,
            "severity": severity,
            "message": finding.message,
            "notes": finding.notes,
            "help": finding.helps,
        })
    };
    file.diagnostics().sorted().into_iter().map(describe).collect()
}
