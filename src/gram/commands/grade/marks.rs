//! The results of a class, as text, JSON, CSV or JUnit's XML.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::GradedSubmission;
use crate::gram::judging::Case;
use crate::render::pictures::escape;
use crate::render::sheet::Sheet;
use crate::render::{Format, json};
use crate::source::characters::one_line;
use crate::source::count;

pub(super) fn write(
    out: &mut dyn Write,
    format: Format,
    rows: &[GradedSubmission],
    cases: &[Case],
) -> io::Result<()> {
    match format {
        Format::Json => json::write(out, &to_json(rows, cases)),
        Format::Junit => write_junit(out, rows, cases),
        Format::Csv => {
            let mut sheet =
                Sheet::of(table(rows, cases, ["submission", "passed", "total", "crashes", "note"]));
            for cell in sheet.rows.iter_mut().flatten().filter(|cell| looks_like_formula(cell)) {
                cell.insert(0, '\'');
            }
            sheet.write(out, format)
        }
        _ => {
            let mut sheet =
                Sheet::of(table(rows, cases, ["Submission", "Passed", "Total", "Crashes", "Note"]));
            let perfect = rows.iter().filter(|row| row.passed() == cases.len()).count();
            sheet.notes.push(format!("{perfect} of {} passed every case", count(rows.len(), "submission")));
            sheet.write(out, format)
        }
    }
}

/// A spreadsheet would evaluate such a cell, and students choose the names of their folders.
fn looks_like_formula(cell: &str) -> bool {
    cell.trim_start().starts_with(['=', '+', '-', '@'])
}

fn table(rows: &[GradedSubmission], cases: &[Case], titles: [&str; 5]) -> Vec<Vec<String>> {
    let cells = |row: &GradedSubmission| {
        let numbers = [row.passed(), cases.len(), row.crashes()].map(|number| number.to_string());
        std::iter::once(one_line(&row.name, usize::MAX)).chain(numbers).chain([note(row, cases)]).collect()
    };
    std::iter::once(titles.map(str::to_owned).to_vec()).chain(rows.iter().map(cells)).collect()
}

/// The first thing that went wrong, in a line.
fn note(row: &GradedSubmission, cases: &[Case]) -> String {
    const MAX_NOTE: usize = 160;
    let text: Option<String> = match &row.error {
        Some(error) => {
            let mut lines = error.lines().map(str::trim);
            let cause = lines.next().unwrap_or("");
            let detail = lines.clone().find(|line| line.contains("error")).or(lines.next());
            Some(detail.map_or(cause.to_owned(), |line| format!("{cause}: {line}")))
        }
        None => cases.iter().zip(&row.verdicts).find_map(|(case, verdict)| {
            Some(format!("{}: {}", case.name(), headline(verdict.failure.as_deref()?)))
        }),
    };
    one_line(&text.unwrap_or_default(), MAX_NOTE)
}

/// The first line of a failure, up to any remark in parentheses.
fn headline(failure: &str) -> &str {
    failure.split_inclusive('\n').next().and_then(|line| line.split(" (").next()).unwrap_or("").trim_end()
}

fn to_json(rows: &[GradedSubmission], cases: &[Case]) -> Value {
    let describe = |row: &GradedSubmission| {
        let verdicts: Value =
            row.verdicts.iter().zip(cases).map(|(verdict, case)| verdict.to_json(case)).collect();
        json!({
            "submission": row.name,
            "passed": row.passed(),
            "total": cases.len(),
            "crashes": row.crashes(),
            "error": row.error,
            "cases": verdicts,
        })
    };
    rows.iter().map(describe).collect()
}

/// XML has no way to write most control characters, U+FFFE or U+FFFF, so they get stand-ins.
fn xml(text: &str) -> String {
    let text: String = text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    text.split('\n').map(|line| escape(&one_line(line, usize::MAX))).collect::<Vec<String>>().join("&#10;")
}

/// In the schema that Jenkins reads. Each case that does not pass is a failure and none an error, so that
/// `tests` less `failures` is the mark. A failure's `type` tells what went wrong.
fn write_junit(out: &mut dyn Write, rows: &[GradedSubmission], cases: &[Case]) -> io::Result<()> {
    let counts =
        |tests: usize, passed: usize| format!(r#"tests="{tests}" failures="{}" errors="0""#, tests - passed);
    let passed: usize = rows.iter().map(GradedSubmission::passed).sum();
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, "<testsuites {}>", counts(rows.len() * cases.len(), passed))?;
    for row in rows {
        let name = xml(&row.name);
        writeln!(out, r#"  <testsuite name="{name}" {} skipped="0">"#, counts(cases.len(), row.passed()))?;
        for (case, verdict) in cases.iter().zip(&row.verdicts) {
            let kind: &str = match (&row.error, &verdict.crash) {
                (Some(_), _) => "not run",
                (None, Some(_)) => "crashed",
                (None, None) => "failed",
            };
            let failure = row.error.as_ref().or(verdict.failure.as_ref());
            let inside = failure.map_or(String::new(), |text| {
                format!(r#"<failure message="{}" type="{kind}">{}</failure>"#, xml(headline(text)), xml(text))
            });
            writeln!(
                out,
                r#"    <testcase classname="{name}" name="{}">{inside}</testcase>"#,
                xml(&case.name())
            )?;
        }
        writeln!(out, "  </testsuite>")?;
    }
    writeln!(out, "</testsuites>")
}
