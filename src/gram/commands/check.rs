//! `gram check`: mistakes and conflicts, explained.

use std::io::Write;

use serde_json::{Value, json};

use crate::generator::check::{
    Summary, examine, examine_grammar, examine_scanner, is_built_as_class, while_checking,
};
use crate::generator::load::{GrammarFile, Language, Reading, Scanner};
use crate::gram::files::FilePair;
use crate::render::console::Stop;
use crate::render::{Format, json};
use crate::source::{Diagnostic, File, Reported, Severity};

fn load_and_examine(given: FilePair) -> Result<Summary, Reported> {
    let reading = Reading::default();
    match given {
        [Some(scanner), Some(grammar)] => {
            let mut language = Language::load([scanner, grammar], &reading)?;
            allow_for_build(&mut language.scanner);
            examine(&language)
        }
        [Some(scanner), None] => {
            let mut scanner = Scanner::load(scanner, &reading)?;
            allow_for_build(&mut scanner);
            Ok(examine_scanner(&scanner, None, &while_checking))
        }
        [None, grammar] => {
            let rules = GrammarFile::load(grammar.ok_or(Reported)?, &reading)?;
            examine_grammar(&rules, &rules.lr_tables()?, None, &while_checking)
        }
    }
}

/// `yyclass` needs the option `c++`, which a build that runs `flex++` gives.
fn allow_for_build(Scanner { file, flex, findings, .. }: &mut Scanner) {
    if flex.options.has("yyclass") && is_built_as_class(&file.source) {
        findings.retain(|finding| finding.diagnostic.span != flex.options.span("yyclass"));
    }
}

pub fn run(out: &mut dyn Write, format: Format, given: FilePair) -> Result<(), Stop> {
    let summary: Result<Summary, Reported> = load_and_examine(given.clone());
    if format != Format::Json {
        let Summary { lines, is_refused, .. } = summary?;
        for line in lines.iter().filter(|_| !is_refused) {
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
        let severity = if finding.severity == Severity::Error { "error" } else { "warning" };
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
