//! `gram test`: runs a command on each input that has a `.expected` file beside it, as graders do.

mod difference;
mod group;
mod judge;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::bail;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use self::judge::judge;
use super::folders::{files_in, is_expected_output};
use crate::common::console::{Format, complain};
use crate::common::json;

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
    command: &[OsString],
    limit: Duration,
) -> anyhow::Result<bool> {
    let cases: Vec<Case> = find_cases(folder)?;
    if cases.is_empty() {
        bail!("{} has no pair of files NAME and NAME.expected", folder.display());
    }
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

struct Case {
    input: PathBuf,
    expected: PathBuf,
}

/// `a.txt.expected` goes with `a.txt`. Failing that, `a.expected` goes with `a.txt` too.
fn find_cases(folder: &Path) -> anyhow::Result<Vec<Case>> {
    let (outputs, others): (Vec<PathBuf>, Vec<PathBuf>) =
        files_in(folder, |_| true)?.into_iter().partition(|file| is_expected_output(file));
    // Backwards, so that of several files with one stem the first is kept.
    let by_stem: FxHashMap<PathBuf, &PathBuf> =
        others.iter().rev().map(|file| (file.with_extension(""), file)).collect();
    let case = |expected: PathBuf| -> Case {
        let plain: PathBuf = expected.with_extension("");
        let input: PathBuf = match by_stem.get(&plain) {
            Some(&sibling) if !plain.is_file() => sibling.clone(),
            _ => plain,
        };
        Case { input, expected }
    };
    Ok(outputs.into_iter().map(case).collect())
}
