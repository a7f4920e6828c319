//! The stages that several languages print in the same way.

mod cfg;
mod tac;

use serde_json::{Value, json};

use super::execute::write_assembly;
use super::{FrontEnd, Job, Printer, Stage};
use crate::frontend::outline::rows;
use crate::frontend::symbols::Compiled;
use crate::render::console::Stop;
use crate::render::outline::{self, Row};
use crate::render::{Format, json};
use crate::source::{Source, Span};

const PICTURES: &[Format] = &[Format::Dot, Format::Svg];

impl<L: FrontEnd> Stage<L> {
    pub const AST: Stage<L> = Stage { formats: PICTURES, ..Stage::new("ast", "Syntax tree", ast) };
    pub const TAC: Stage<L> = Stage::new("tac", "Three-address code", tac::write);
    pub const CFG: Stage<L> =
        Stage { formats: PICTURES, ..Stage::new("cfg", "Control-flow graphs", cfg::write) };
    pub const ASM: Stage<L> = Stage::new("asm", "Assembly", asm);

    pub const fn new(
        name: &'static str,
        heading: &'static str,
        write: fn(&Job<'_, L>, &mut Printer<'_>) -> Result<(), Stop>,
    ) -> Stage<L> {
        Stage { name, heading, formats: &[], runs_program: false, write }
    }
}

/// A token in JSON, under the name that the course's listing gives it.
pub fn token_json(source: &Source, kind: &str, span: Span) -> Value {
    let (line, column) = source.position(span.start);
    json!({ "kind": kind, "text": span.of(&source.text), "line": line, "column": column })
}

/// As text, four spaces a level: `kind`, `kind @ line N` or `kind [text] @ line N`.
pub fn ast<L: FrontEnd>(job: &Job<'_, L>, out: &mut Printer<'_>) -> Result<(), Stop> {
    let rows: Vec<Row<'_>> = rows(job.tree()?);
    let line = |row: &Row<'_>| -> String {
        let text: String = row.text.as_ref().map_or(String::new(), |text| format!(" [{text}]"));
        row.at.map_or(format!("{}{text}", row.kind), |at| {
            format!("{}{text} @ line {}", row.kind, job.source.line(at))
        })
    };
    match out.format {
        Format::Json => outline::write_json(out, &rows, job.source)?,
        Format::Dot => outline::write_dot(out, &rows)?,
        Format::Svg => outline::write_svg(out, &rows)?,
        _ => outline::write_indented(out, &rows, 4, line)?,
    }
    Ok(())
}

/// For a language whose checks make symbol tables.
pub fn symbols<L>(job: &Job<'_, L>, out: &mut Printer<'_>) -> Result<(), Stop>
where
    L: for<'t> FrontEnd<Checked<'t> = Compiled>,
{
    let format = out.format;
    Ok(job.checked()?.tables.write(out, format)?)
}

fn asm<L: FrontEnd>(job: &Job<'_, L>, out: &mut Printer<'_>) -> Result<(), Stop> {
    if !out.is_json() {
        return write_assembly(job, out);
    }
    let mut text: Vec<u8> = Vec::new();
    write_assembly(job, &mut text)?;
    Ok(json::write_array(out, String::from_utf8_lossy(&text).lines().map(Value::from))?)
}
