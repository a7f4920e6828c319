//! `gram test`: runs a command on each input that has an expected output, as graders do.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use serde_json::{Value, json};

use crate::gram::judging::{Case, TestOptions, show_progress};
use crate::render::console::{Console, Status, complain};
use crate::render::{Format, json};

#[derive(Clone, Copy, Default)]
struct Score {
    passed: usize,
    failed: usize,
}

pub fn run(
    out: &mut dyn Write,
    console: &Console,
    folder: &Path,
    options: &TestOptions,
) -> anyhow::Result<Status> {
    let cases: Vec<Case> = options.cases_in(folder)?;
    let mut scores: BTreeMap<&Path, Score> = BTreeMap::new();
    let mut results: Vec<Value> = Vec::new();
    for (number, case) in (1..).zip(&cases) {
        let name = case.name();
        show_progress(&format!("[{number}/{}] {name}", cases.len()));
        let verdict = options.judge(console.strict).try_case(case, None);
        show_progress("");
        let verdict = verdict?;
        let score: &mut Score = scores.entry(case.input.parent().unwrap_or(folder)).or_default();
        score.passed += usize::from(verdict.failure.is_none());
        score.failed += usize::from(verdict.failure.is_some());
        match (&verdict.failure, &verdict.crash) {
            (Some(failure), _) if console.format == Format::Text => {
                writeln!(out, "FAIL {name}: {failure}")?;
                out.flush()?;
            }
            (None, Some(signal)) => {
                complain(&format!("note: {name} passes, but was ended by a signal: {signal}\n"));
            }
            _ => {}
        }
        results.push(verdict.to_json(case));
    }
    write_scores(out, console.format, &scores, &results)?;
    Ok(Status::of(scores.values().any(|score| score.failed > 0)))
}

fn write_scores(
    out: &mut dyn Write,
    format: Format,
    scores: &BTreeMap<&Path, Score>,
    cases: &[Value],
) -> io::Result<()> {
    let passed: usize = scores.values().map(|score| score.passed).sum();
    let failed = cases.len() - passed;
    let shown = |folder: &Path| folder.display().to_string().replace(std::path::MAIN_SEPARATOR, "/");
    if format == Format::Json {
        let folders: Value = scores
            .iter()
            .map(|(folder, Score { passed, failed })| {
                (shown(folder), json!({ "passed": passed, "failed": failed }))
            })
            .collect();
        let report = json!({ "passed": passed, "failed": failed, "folders": folders, "cases": cases });
        return json::write(out, &report);
    }
    for (folder, Score { passed, failed }) in scores {
        writeln!(out, "{}: {passed} passed, {failed} failed", shown(folder))?;
    }
    if scores.len() > 1 {
        writeln!(out, "in all: {passed} passed, {failed} failed")?;
    }
    Ok(())
}
