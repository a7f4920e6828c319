//! `gram scan`.

use std::io::Write;

use serde_json::{Value, json};

use super::shared::files::Stop;
use crate::console::{Format, json};
use crate::engine::scan::{Match, scan_file, text_at};
use crate::generator::load::Scanner;
use crate::source::{File, Source};

pub fn run(
    out: &mut dyn Write,
    format: Format,
    scanner: &Scanner,
    input: &File,
    shows_all: bool,
) -> Result<(), Stop> {
    let source: &Source = &input.source;
    let shows_all: bool = shows_all || !scanner.returns_tokens();
    let matches: Vec<Match<'_>> = scan_file(scanner, source, &mut input.diagnostics());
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
