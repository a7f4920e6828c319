//! `gram parse --values`: each action as it runs, with its values and what it prints.

use std::io::{self, Write};

use anyhow::anyhow;

use crate::generator::load::{GrammarFile, Language};
use crate::generator::model::bison::{Reference, Target};
use crate::gram::running::{ParsedInput, Purpose, RunOptions, Runner};
use crate::render::console::{Status, Stop};
use crate::render::{Format, json};
use crate::simulate::record::{Move, Parse};
use crate::simulate::values::ActionRun;
use crate::source::characters::one_line;
use crate::source::{File, Source};

const MAX_LINE: usize = 200;

pub fn run(
    out: &mut dyn Write,
    format: Format,
    language: &Language,
    options: &RunOptions,
    input: &File,
) -> Result<Status, Stop> {
    if !options.is_on() {
        return Err(
            anyhow!("only running the actions gives their values; add `--run`, or `--program CMD`").into()
        );
    }
    if language.has_scanner() && language.scanner.spec.conventions.actions.is_none() {
        let message = "`--run` does not run the actions of grmtools files, so it has no values to show";
        return Err(
            anyhow!("{message}; it does for flex and bison files, with C, C++ or Rust in them").into()
        );
    }
    let runner = Runner::for_purpose(options, language, Purpose::Listing)?;
    let ParsedInput { parse, actions, .. } =
        runner.parse(language, &input.source, &mut input.diagnostics())?;
    if format == Format::Json {
        json::write_array(out, actions.iter().map(|action| action.to_json(language.grammar())))?;
        return Ok(Status::FINE);
    }
    let lines: Vec<Option<usize>> = input_lines(&parse, &input.source);
    let mut heading: Option<usize> = None;
    for action in &actions {
        if let Some(line) = action.step.and_then(|step| lines[step]).filter(|&line| Some(line) != heading) {
            let text: &str = input.source.line_span(line).of(&input.source.text).trim();
            writeln!(out, "{}:{line}: {}", input.source.name, one_line(text, MAX_LINE))?;
            heading = Some(line);
        }
        write_action(out, &language.rules, action)?;
    }
    Ok(Status::FINE)
}

/// For each step, the line of the last token that has been shifted.
fn input_lines(parse: &Parse, input: &Source) -> Vec<Option<usize>> {
    let mut line: Option<usize> = None;
    let line_at = |step: &Move| {
        if let Move::Shift(_, node) = *step {
            line = Some(input.line(parse.nodes[node].span.start));
        }
        line
    };
    parse.steps.iter().map(line_at).collect()
}

fn write_action(out: &mut dyn Write, rules: &GrammarFile, action: &ActionRun) -> io::Result<()> {
    let production: String = rules.grammar.show_production(action.production);
    writeln!(out, "  {}:{}: {production}", rules.file.source.name, action.line)?;
    for (number, value) in (1..).zip(&action.values) {
        if let Some(value) = value {
            writeln!(out, "      ${number} = {value}")?;
        }
    }
    for line in action.printed.lines() {
        writeln!(out, "      prints: {}", one_line(line, usize::MAX))?;
    }
    for change in &action.changed {
        writeln!(out, "      sets {change}")?;
    }
    if let Some(result) = &action.result {
        writeln!(out, "      $$ = {result}{}", remark_on_result(rules, action))?;
    }
    if !action.has_ended {
        writeln!(out, "      the parse ends inside this action")?;
    }
    Ok(())
}

/// In C, a `$$` that is not set keeps whatever was there.
fn remark_on_result(rules: &GrammarFile, action: &ActionRun) -> &'static str {
    let is_result = |reference: &Reference| !reference.is_location && reference.depth.is_none();
    match rules.bison.annotations.get(action.production).map(|annotations| &annotations.action) {
        _ if rules.bison.target == Target::Rust => "",
        Some(None) => "   (there is no action to set it)",
        Some(Some(block)) if !block.references.iter().any(is_result) => "   (the action does not set it)",
        _ => "",
    }
}
