//! The output that the course's grader expects, with task 2, which runs the program, and task 5, the degrees.

use std::io::Write;

use serde_json::{Value, json};

use super::Poly;
use super::analysis::{Analysis, listed_tasks};
use super::syntax::{TOKENS, token};
use super::tree::{Expr, Program, Stmt, Tree, number};
use crate::frontend::driver::stages::token_json;
use crate::frontend::driver::{Generated, Job, Printer};
use crate::frontend::tree::{ExprId, StmtId};
use crate::generator::runtime::Lexeme;
use crate::render::console::Stop;
use crate::render::json;
use crate::source::{Diagnostic, Diagnostics, Span, quoted};

/// The lines that have one kind of error or warning.
struct Finding {
    code: usize,
    lines: Vec<usize>,
}

/// What the tasks print.
#[derive(Default)]
struct TaskResults<'t> {
    has_syntax_error: bool,
    error: Option<Finding>,
    output: Vec<i32>,
    warnings: Vec<Finding>,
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
    let write_lines = |out: &mut Printer<'_>, title: &str, Finding { code, lines }: &Finding| {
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

impl TaskResults<'_> {
    fn to_json(&self) -> Value {
        let coded = |Finding { code, lines }: &Finding| json!({ "code": code, "lines": lines });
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
    let findings = |places_by_code: &[Vec<Span>]| {
        let mut findings: Vec<Finding> = Vec::new();
        for (code, places) in (1..).zip(places_by_code) {
            if !places.is_empty() {
                let lines: Vec<usize> = places.iter().map(|span| job.source.line(span.start)).collect();
                findings.push(Finding { code, lines });
            }
        }
        findings
    };
    let mut results = TaskResults::default();
    if job.has_errors() {
        if analysis.has_task[1] {
            results.error = findings(&analysis.errors).into_iter().next();
        }
        return Ok(results);
    }
    if analysis.has_task[2] {
        results.output = run(program, analysis, &mut job.diagnostics());
    }
    results.warnings = findings(&analysis.warnings);
    if analysis.has_task[5] {
        results.degrees = degrees(&program.tree, analysis, &mut job.diagnostics());
    }
    Ok(results)
}

/// Task 2: what the program prints.
///
/// Nodes come after their operands, which is postfix order, so a stack evaluates them. For `F(a, 2)` it gets
/// the value of `a` and then 2, and `apply` replaces the two by the value of `F`.
fn run(program: &Program<'_>, analysis: &Analysis<'_>, diagnostics: &mut Diagnostics) -> Vec<i32> {
    let tree = &program.tree;
    let mut memory: Vec<i32> = vec![0; analysis.variables.len()];
    let mut printed: Vec<i32> = Vec::new();
    let mut inputs = program.inputs.iter().map(|span| number(span.of(tree.text)));
    let mut stack: Vec<i32> = Vec::new();
    for (id, statement) in tree.stmts.iter_enumerated() {
        let location = analysis.locations[id] as usize;
        match statement.kind {
            Stmt::Polynomial(..) => {}
            Stmt::Output => printed.push(memory[location]),
            Stmt::Input => {
                memory[location] = inputs.next().unwrap_or_else(|| {
                    diagnostics
                        .push(Diagnostic::warning(statement.span, "there is no input left, so this reads 0"));
                    0
                });
            }
            Stmt::Assign(_) => {
                for node in analysis.nodes(id) {
                    match tree.exprs[node].kind {
                        Expr::Name => stack.push(memory[analysis.meanings[node] as usize]),
                        Expr::Evaluation(arguments) => {
                            let polynomial = StmtId::from_raw(analysis.meanings[node]);
                            apply(tree, analysis, polynomial, tree.lists[arguments].len(), &mut stack);
                        }
                        _ => stack.push(number(tree.text_of(node))),
                    }
                }
                memory[location] = stack.pop().unwrap_or(0);
            }
        }
    }
    printed
}

/// Replaces the arguments on top of the stack by the polynomial's value.
fn apply(
    tree: &Tree<'_>,
    analysis: &Analysis<'_>,
    polynomial: StmtId,
    arguments: usize,
    stack: &mut Vec<i32>,
) {
    let first = stack.len() - arguments;
    for node in analysis.nodes(polynomial) {
        let value: i32 = match tree.exprs[node].kind {
            Expr::Name => stack[first + analysis.meanings[node] as usize],
            Expr::Number => analysis.meanings[node] as i32,
            // The exponent on the stack has wrapped like any number, so the one from `analysis` is used.
            Expr::Power(..) => combine(stack, |base, _| base.wrapping_pow(analysis.meanings[node])),
            Expr::Product(..) => combine(stack, i32::wrapping_mul),
            Expr::Sum(..) => combine(stack, i32::wrapping_add),
            Expr::Difference(..) => combine(stack, i32::wrapping_sub),
            Expr::Parenthesised(_) | Expr::Evaluation(_) => continue,
        };
        stack.push(value);
    }
    stack.drain(first..stack.len() - 1);
}

/// Takes the two operands on top of the stack.
fn combine(stack: &mut Vec<i32>, operator: impl Fn(i32, i32) -> i32) -> i32 {
    stack.pop().zip(stack.pop()).map_or(0, |(right, left)| operator(left, right))
}

/// Task 5: each polynomial's name and degree. One that is too large is reported, and left out.
fn degrees<'t>(
    tree: &Tree<'t>,
    analysis: &Analysis<'_>,
    diagnostics: &mut Diagnostics,
) -> Vec<(&'t str, u128)> {
    let mut found: Vec<(&'t str, u128)> = Vec::new();
    // The degree of each node of the current polynomial.
    let mut degrees: Vec<u128> = Vec::new();
    for (id, statement) in tree.stmts.iter_enumerated() {
        let Stmt::Polynomial(..) = statement.kind else { break };
        let nodes = analysis.ranges[id].clone();
        degrees.clear();
        // Saturating, because a degree that is too large may still be raised to the power 0.
        for node in nodes.clone().map(ExprId::new) {
            let of = |operand: ExprId| degrees[operand.index() - nodes.start];
            degrees.push(match tree.exprs[node].kind {
                Expr::Name => 1,
                Expr::Number | Expr::Evaluation(_) => 0,
                Expr::Parenthesised(inner) => of(inner),
                Expr::Power(base, digits) => {
                    of(base).saturating_mul(tree.text_of(digits).parse().unwrap_or(u128::MAX))
                }
                Expr::Product(left, right) => of(left).saturating_add(of(right)),
                Expr::Sum(left, right) | Expr::Difference(left, right) => of(left).max(of(right)),
            });
        }
        let name = statement.span.of(tree.text);
        let degree: u128 = degrees.last().copied().unwrap_or(0);
        if degree == u128::MAX {
            let message = format!("the degree of {} does not fit in 128 bits", quoted(name));
            diagnostics.push(Diagnostic::error(statement.span, message));
        } else {
            found.push((name, degree));
        }
    }
    found
}

pub fn tokens(job: &Job<'_, Poly>, out: &mut Printer<'_>) -> Result<(), Stop> {
    let tokens = job.tokens().map(|Lexeme { kind, span }| (TOKENS[kind.0 as usize].name, span));
    if out.is_json() {
        json::write_array(out, tokens.map(|(name, span)| token_json(job.source, name, span)))?;
    } else {
        for (name, span) in tokens {
            writeln!(out, "{}: {name} \"{}\"", job.source.line(span.start), span.of(job.text()))?;
        }
    }
    Ok(())
}

pub fn symbols(job: &Job<'_, Poly>, out: &mut Printer<'_>) -> Result<(), Stop> {
    let variables = job.checked()?.variables.iter().enumerate();
    if out.is_json() {
        json::write_array(
            out,
            variables.map(|(location, name)| json!({ "name": name, "location": location })),
        )?;
    } else {
        for (location, name) in variables {
            writeln!(out, "{name} {location}")?;
        }
    }
    Ok(())
}
