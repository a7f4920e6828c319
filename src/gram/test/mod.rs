//! `gram test`: runs a command on each input that has an expected output, as graders do.

mod cases;
mod difference;
mod judge;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::bail;
use serde_json::{Value, json};

use self::cases::Case;
pub use self::cases::Layout;
use self::judge::judge;
use crate::console::{Format, complain, json};
use crate::source::list;

#[derive(Clone, Copy, Default)]
struct Score {
    passed: usize,
    failed: usize,
}

/// Returns whether every case passed.
pub fn run(
    out: &mut dyn Write,
    format: Format,
    folder: &Path,
    layout: &Layout,
    command: &[OsString],
    limit: Duration,
) -> anyhow::Result<bool> {
    let cases: Vec<Case> = cases_in(folder, layout)?;
    let mut scores: BTreeMap<&Path, Score> = BTreeMap::new();
    let mut results: Vec<Value> = Vec::new();
    for (number, case) in (1..).zip(&cases) {
        let name: String = case.input.strip_prefix(".").unwrap_or(&case.input).display().to_string();
        show_progress(&format!("[{number}/{}] {name}", cases.len()));
        let verdict: anyhow::Result<Option<String>> = judge(case, command, limit);
        show_progress("");
        let failure: Option<String> = verdict?;
        let score: &mut Score = scores.entry(case.input.parent().unwrap_or(folder)).or_default();
        if failure.is_some() {
            score.failed += 1;
        } else {
            score.passed += 1;
        }
        if let Some(failure) = &failure
            && format == Format::Text
        {
            writeln!(out, "FAIL {name}: {failure}")?;
            out.flush()?;
        }
        results.push(json!({ "name": name, "passed": failure.is_none(), "failure": failure }));
    }
    write_scores(out, format, &scores, &results)?;
    Ok(scores.values().all(|score| score.failed == 0))
}

fn cases_in(folder: &Path, layout: &Layout) -> anyhow::Result<Vec<Case>> {
    let (cases, unpaired): (Vec<Case>, Vec<PathBuf>) = cases::find(folder, layout)?;
    match &layout.answers {
        _ if !cases.is_empty() => {}
        Some(answers) => bail!("no file in {} is named like one in {}", answers.display(), folder.display()),
        None => bail!(
            "{} has no pair of files NAME and NAME.{}; for another layout, use --extension or --answers",
            folder.display(),
            layout.extension()
        ),
    }
    if !unpaired.is_empty() {
        let names: Vec<String> = unpaired.iter().map(|file| file.display().to_string()).collect();
        complain(&format!("note: not run, for lack of an expected output: {}\n", list(&names, "and")));
    }
    Ok(cases)
}

fn show_progress(text: &str) {
    if io::stderr().is_terminal() {
        complain(&format!("\r\x1b[K{text}"));
    }
}

fn write_scores(
    out: &mut dyn Write,
    format: Format,
    scores: &BTreeMap<&Path, Score>,
    cases: &[Value],
) -> io::Result<()> {
    let passed: usize = scores.values().map(|score| score.passed).sum();
    let failed: usize = cases.len() - passed;
    if format == Format::Json {
        let folders: Value = scores
            .iter()
            .map(|(folder, Score { passed, failed })| {
                (folder.display().to_string(), json!({ "passed": passed, "failed": failed }))
            })
            .collect();
        let report: Value = json!({ "passed": passed, "failed": failed, "folders": folders, "cases": cases });
        return json::write(out, &report);
    }
    for (folder, Score { passed, failed }) in scores {
        writeln!(out, "{}: {passed} passed, {failed} failed", folder.display())?;
    }
    if scores.len() > 1 {
        writeln!(out, "in all: {passed} passed, {failed} failed")?;
    }
    Ok(())
}
