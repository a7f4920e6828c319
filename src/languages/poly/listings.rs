//! The tokens and the variables.

use std::io::Write;

use serde_json::json;

use super::Poly;
use super::syntax::TOKENS;
use crate::frontend::driver::stages::token_json;
use crate::frontend::driver::{Job, Printer};
use crate::generator::runtime::Lexeme;
use crate::render::console::Stop;
use crate::render::json;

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
