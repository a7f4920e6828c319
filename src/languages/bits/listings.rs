//! The course's listings: the verdict, the tree and the variables.

use std::io::Write;

use serde_json::json;

use super::course_code::Variable;
use super::{Bits, tree};
use crate::frontend::driver::{Job, Printer, stages};
use crate::frontend::outline::rows;
use crate::render::console::Stop;
use crate::render::{Format, columns, json, outline};

pub fn verdict(job: &Job<'_, Bits>, out: &mut Printer<'_>) -> Result<(), Stop> {
    let parses = job.tree().is_ok();
    let text = if parses { "Successfully parsed !!!" } else { "Syntax error !!!" };
    Ok(if out.is_json() {
        json::write(out, &json!({ "parses": parses, "verdict": text }))
    } else {
        writeln!(out, "{text}")
    }?)
}

/// As text, the course's parenthesised list.
pub fn ast(job: &Job<'_, Bits>, out: &mut Printer<'_>) -> Result<(), Stop> {
    if out.format != Format::Text {
        return stages::ast(job, out);
    }
    let spell = |row: &outline::Row<'_>, has_children: bool| match (row.kind, row.text.as_deref()) {
        ("program", _) => ("program".to_owned(), false),
        ("integer", Some(text)) => {
            let (digits, base) = tree::integer_parts(text);
            (format!("({digits} {base})"), true)
        }
        (_, text) => (text.unwrap_or("").to_owned(), text.is_some() && !has_children),
    };
    Ok(outline::write_sexp(out, &rows(job.tree()?), spell)?)
}

pub fn symbols(job: &Job<'_, Bits>, out: &mut Printer<'_>) -> Result<(), Stop> {
    let variables = job.checked()?.code.variables.iter();
    let line = |variable: &Variable<'_>| job.source.line(variable.span.start);
    if out.is_json() {
        let rows = variables.map(
            |variable| json!({ "name": variable.name, "type": variable.type_name(), "line": line(variable) }),
        );
        return Ok(json::write_array(out, rows)?);
    }
    let rows = variables
        .map(|variable| [variable.name.to_owned(), variable.type_name(), line(variable).to_string()]);
    Ok(columns::write_titled(out, ["Name", "Type", "Line"], rows, "  ")?)
}
