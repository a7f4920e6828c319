//! `gram scan` and `gram parse`.

use std::io::Write;

use clap::Args;
use serde_json::{Value, json};

use super::predictive::{Prediction, predict};
use super::record::Parse;
use super::scan::{Match, scan as scan_text, text_at};
use super::trace::{self, Line};
use crate::common::console::Format;
use crate::common::outline::{self, Row};
use crate::common::recovery::Word;
use crate::common::{columns, json};
use crate::generator::grammar::Grammar;
use crate::source::{Diagnostic, Source, count};
use crate::workbench::files::{File, Stop};
use crate::workbench::language::{Language, Machine, Scanner};
use crate::workbench::teach::methods::Method;
use crate::workbench::teach::view::View;

pub fn scan(
    out: &mut dyn Write,
    format: Format,
    scanner: &Scanner,
    input: &File,
    shows_all: bool,
) -> Result<(), Stop> {
    let source: &Source = &input.source;
    let shows_all: bool = shows_all || !scanner.returns_tokens();
    let matches: Vec<Match<'_>> = scan_text(scanner, &source.text, &mut input.diagnostics());
    let name = |found: &Match<'_>| {
        found
            .token
            .as_deref()
            .map(str::to_owned)
            .or_else(|| found.pattern.filter(|_| shows_all).map(|pattern| scanner.rule_name(pattern)))
    };
    let shown = matches.iter().filter_map(|found| {
        Some((name(found)?, text_at(&source.text, found.span), source.position(found.span.start)))
    });
    if format == Format::Json {
        let tokens = shown.map(|(kind, text, (line, column))| -> Value {
            json!({ "kind": kind, "text": text, "line": line, "column": column })
        });
        return Ok(json::write_array(out, tokens)?);
    }
    for (name, text, (line, column)) in shown {
        writeln!(out, "{line}:{column} {name} {}", json::quote(&text))?;
    }
    Ok(())
}

#[derive(Args, Clone, Copy)]
pub struct ParseOptions {
    /// Print the stack, the input and the action for each step
    #[arg(long)]
    pub trace: bool,
    /// The tables to parse with
    #[arg(long, value_enum, default_value = "parser")]
    pub method: Method,
    /// Settle the conflicts of a textbook method by precedence
    #[arg(long)]
    pub precedence: bool,
}

pub fn parse(
    out: &mut dyn Write,
    format: Format,
    language: &Language,
    input: &File,
    options: ParseOptions,
) -> Result<(), Stop> {
    let grammar: &Grammar = language.grammar();
    let source: &Source = &input.source;
    let matches: Vec<Match<'_>> = scan_text(&language.scanner, &source.text, &mut input.diagnostics());
    let words: Vec<Word> = language.words(&matches, &source.text);
    let (lines, tree): (Vec<Line>, Option<Vec<Row<'_>>>) = if options.method == Method::Ll1 {
        let Prediction { lines, tree } = predict(grammar, &source.text, &words, options.trace);
        (lines, input.diagnostics().unless_error(tree))
    } else {
        let own: Option<Machine> = (options.method != Method::Parser)
            .then(|| options.method.machine(&language.rules, options.precedence))
            .transpose()?;
        let machine: &Machine = own.as_ref().unwrap_or(&language.machine);
        let parse: Parse = language.parse(machine, source, &words, &mut input.diagnostics());
        if own.is_some() || (input.diagnostics().has_errors() && grammar.expect_shift_reduce.is_none()) {
            warn_of_conflicts(language, machine);
        }
        let lines: Vec<Line> = if options.trace {
            trace::lr(&View::new(grammar, machine, options.method), &parse, &words)
        } else {
            Vec::new()
        };
        (lines, parse.is_accepted().then(|| parse.rows(grammar, &source.text, 0).0))
    };
    match (options.trace, tree) {
        (true, _) => write_trace(out, format, lines)?,
        (false, Some(rows)) => write_tree(out, format, &rows, source)?,
        (false, None) => {}
    }
    Ok(())
}

/// A conflict that was settled by default may be why an input is refused.
fn warn_of_conflicts(language: &Language, machine: &Machine) {
    if let Some(first) = machine.table.conflicts.first() {
        let message: String = format!(
            "the table has {}, settled for the shift or the earlier production",
            count(machine.table.conflicts.len(), "conflict")
        );
        let warning: Diagnostic =
            Diagnostic::warning(language.grammar().productions[first.reductions[0]].span, message);
        language.rules.file.diagnostics().push(warning.help("`gram check` and `gram table` show them"));
    }
}

fn write_trace(out: &mut dyn Write, format: Format, lines: Vec<Line>) -> std::io::Result<()> {
    if format == Format::Json {
        return json::write_array(
            out,
            lines
                .iter()
                .map(|[stack, input, action]| json!({ "stack": stack, "input": input, "action": action })),
        );
    }
    columns::write_titled(out, ["Stack", "Input", "Action"], lines, " | ")
}

fn write_tree(out: &mut dyn Write, format: Format, rows: &[Row<'_>], source: &Source) -> std::io::Result<()> {
    let is_error = |row: &Row<'_>, has_children: bool| row.kind == "error" && !has_children;
    match format {
        Format::Text => outline::write_indented(out, rows, 2, |row| {
            row.text
                .as_ref()
                .map_or(row.kind.to_owned(), |text| format!("{} {}", row.kind, json::quote(text)))
        }),
        Format::Sexp => outline::write_sexp(out, rows, |row, has_children| {
            row.text
                .as_ref()
                .map_or((row.kind.to_owned(), is_error(row, has_children)), |text| (json::quote(text), true))
        }),
        Format::Json => outline::write_json(out, rows, source),
        Format::Dot => outline::write_dot(out, rows),
        Format::Svg => outline::write_svg(out, rows),
    }
}
