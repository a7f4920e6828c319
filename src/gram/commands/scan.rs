//! `gram scan`: the tokens of an input.

use std::io::Write;

use serde_json::{Value, json};

use crate::generator::load::Scanner;
use crate::gram::running::Runner;
use crate::render::console::Stop;
use crate::render::{Format, json};
use crate::simulate::scan::Match;
use crate::source::File;

/// With `shows_all`, or for a scanner that returns no tokens, the other matches are listed too.
pub fn run(
    out: &mut dyn Write,
    format: Format,
    scanner: &Scanner,
    runner: &Runner,
    input: &File,
    shows_all: bool,
) -> Result<(), Stop> {
    let source = &input.source;
    let matches: Vec<Match<'_>> = runner.scan(scanner, source, &mut input.diagnostics())?;
    let shows_all =
        shows_all || (!scanner.returns_tokens() && matches.iter().all(|found| found.token.is_none()));
    let name = |found: &Match<'_>| {
        found
            .token
            .as_deref()
            .map(str::to_owned)
            .or_else(|| found.pattern.filter(|_| shows_all).map(|pattern| scanner.rule_name(pattern)))
    };
    let shown = matches.iter().filter_map(|found| {
        Some((name(found)?, found.text(&source.text), source.position(found.span.start)))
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
