//! The output that the course's grader expects.

use std::io::Write;

use serde_json::{Value, json};

use super::analysis::listed_tasks;
use super::degrees::degrees;
use super::syntax::token;
use super::{Poly, evaluate};
use crate::frontend::driver::{Generated, Job, Printer};
use crate::render::console::Stop;
use crate::render::json;
use crate::source::Span;

/// What the tasks print. An error or a warning is its code and its line numbers.
#[derive(Default)]
struct TaskResults<'t> {
    has_syntax_error: bool,
    error: Option<(usize, Vec<usize>)>,
    output: Vec<i32>,
    warnings: Vec<(usize, Vec<usize>)>,
    degrees: Vec<(&'t str, u128)>,
}

pub fn write(job: &Job<'_, Poly>, out: &mut Printer<'_>) -> Result<(), Stop> {
    let results = run_tasks(job).unwrap_or_else(|_| TaskResults {
        has_syntax_error: reports_syntax_errors(job.text()),
        ..TaskResults::default()
    });
    if out.is_json() {
        return Ok(json::write(out, &results.to_json())?);
    }
    if results.has_syntax_error {
        writeln!(out, "SYNTAX ERROR !!!!!&%!!")?;
    }
    let write_lines =
        |out: &mut Printer<'_>, title: &str, (code, lines): &(usize, Vec<usize>)| -> std::io::Result<()> {
            write!(out, "{title} Code {code}:")?;
            for line in lines {
                write!(out, " {line}")?;
            }
            writeln!(out)
        };
    if let Some(error) = &results.error {
        write_lines(out, "Semantic Error", error)?;
    }
    for value in &results.output {
        writeln!(out, "{value}")?;
    }
    for warning in &results.warnings {
        write_lines(out, "Warning", warning)?;
    }
    for (name, degree) in &results.degrees {
        writeln!(out, "{name}: {degree}")?;
    }
    Ok(())
}

/// Without task 1 an error prints nothing, unless the list of tasks itself cannot be read.
fn reports_syntax_errors(text: &str) -> bool {
    let mut tokens = Poly::scan_boxed(text);
    let has_heading = tokens.next().is_some_and(|first| first.kind == token::TASKS);
    let numbers: Vec<&str> =
        tokens.take_while(|lexeme| lexeme.kind == token::NUM).map(|lexeme| lexeme.span.of(text)).collect();
    !has_heading || numbers.is_empty() || listed_tasks(numbers.into_iter())[1]
}

/// Fails only if the program does not parse.
fn run_tasks<'t>(job: &Job<'t, Poly>) -> Result<TaskResults<'t>, Stop> {
    let program = job.tree()?;
    let analysis = job.analysed()?;
    let with_lines = |places: &[Vec<Span>]| -> Vec<(usize, Vec<usize>)> {
        let found = (1..).zip(places).filter(|(_, places)| !places.is_empty());
        found
            .map(|(code, places)| (code, places.iter().map(|span| job.source.line(span.start)).collect()))
            .collect()
    };
    if job.has_errors() {
        return Ok(TaskResults {
            error: with_lines(&analysis.errors).into_iter().next().filter(|_| analysis.has_task[1]),
            ..TaskResults::default()
        });
    }
    let output: Vec<i32> = if analysis.has_task[2] {
        evaluate::run(program, analysis, &mut job.diagnostics())
    } else {
        Vec::new()
    };
    let mut degrees: Vec<(&'t str, u128)> = if analysis.has_task[5] {
        degrees(&program.tree, analysis, &mut job.diagnostics())
    } else {
        Vec::new()
    };
    degrees.retain(|&(_, degree)| degree != u128::MAX);
    Ok(TaskResults { output, warnings: with_lines(&analysis.warnings), degrees, ..TaskResults::default() })
}

impl TaskResults<'_> {
    fn to_json(&self) -> Value {
        let coded = |(code, lines): &(usize, Vec<usize>)| json!({ "code": code, "lines": lines });
        // A degree beyond 64 bits is a string, as no JSON reader would keep such a number exact.
        let degree = |&(name, degree): &(&str, u128)| -> Value {
            let degree: Value = u64::try_from(degree).map_or(Value::from(degree.to_string()), Value::from);
            json!({ "name": name, "degree": degree })
        };
        json!({
            "syntax_error": self.has_syntax_error,
            "semantic_error": self.error.as_ref().map(coded),
            "output": self.output,
            "warnings": self.warnings.iter().map(coded).collect::<Value>(),
            "degrees": self.degrees.iter().map(degree).collect::<Value>(),
        })
    }
}
