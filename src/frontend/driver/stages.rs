//! The stages that several languages print in the same way.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::execute::write_assembly;
use super::{FrontEnd, Job, Stage};
use crate::frontend::outline::rows;
use crate::frontend::symbols::Compiled;
use crate::render::console::Stop;
use crate::render::outline::{self, Row};
use crate::render::{Format, json};
use crate::source::{Source, Span};
use crate::tac::passes::{self, Graphs};
use crate::tac::text::{Listing, Notation};
use crate::tac::{Function, FunctionId, Program};

pub(super) const PICTURES: &[Format] = &[Format::Dot, Format::Svg];

impl<L: FrontEnd> Stage<L> {
    pub const AST: Stage<L> = Stage { formats: PICTURES, ..Stage::new("ast", "Syntax tree", ast) };
    pub const TAC: Stage<L> = Stage::new("tac", "Three-address code", tac);
    pub const ASM: Stage<L> = Stage::new("asm", "Assembly", asm);

    pub const fn new(
        name: &'static str,
        heading: &'static str,
        write: fn(&Job<'_, L>, &mut Printer<'_>) -> Result<(), Stop>,
    ) -> Stage<L> {
        Stage { name, heading, formats: &[], write }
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

pub struct Printer<'a> {
    out: &'a mut dyn Write,
    pub format: Format,
    is_combined: bool,
    has_headings: bool,
    /// What goes before the current stage. It is held back, as the stage may not be reached.
    pending: Option<String>,
    is_first: bool,
}

impl<'a> Printer<'a> {
    pub(super) fn new(
        out: &'a mut dyn Write,
        format: Format,
        is_combined: bool,
        has_headings: bool,
    ) -> Printer<'a> {
        Printer { out, format, is_combined, has_headings, pending: None, is_first: true }
    }

    pub fn is_json(&self) -> bool {
        self.format == Format::Json
    }

    /// Starts a stage. Its heading is written with its first output, or by `end`.
    pub(super) fn begin(&mut self, name: &str, heading: &str) {
        let gap = if self.is_first { "" } else { "\n" };
        self.pending = self.is_combined.then(|| match self.format {
            Format::Json => format!("{}\"{name}\": ", if self.is_first { "{" } else { "," }),
            _ if self.has_headings => format!("{gap}== {heading} ==\n"),
            _ => gap.to_owned(),
        });
    }

    /// A stage that was reached gets its heading even if it printed nothing.
    pub(super) fn end(&mut self) -> io::Result<()> {
        let Some(text) = self.pending.take() else { return Ok(()) };
        self.is_first = false;
        self.out.write_all(text.as_bytes())
    }

    pub(super) fn finish(self) -> io::Result<()> {
        if self.is_combined && self.is_json() {
            writeln!(self.out, "{}}}", if self.is_first { "{" } else { "" })
        } else {
            Ok(())
        }
    }
}

impl Write for Printer<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.end()?;
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

fn tac<L: FrontEnd>(job: &Job<'_, L>, out: &mut Printer<'_>) -> Result<(), Stop> {
    let (written, graphs): (&Program, &Graphs) = job.optimised()?;
    let optimised: Option<Program> =
        graphs.iter().any(Option::is_some).then(|| passes::flatten(written, graphs));
    let listing = Listing::new(optimised.as_ref().unwrap_or(written));
    if out.is_json() {
        write_json(out, &listing, job.source)?;
    } else {
        listing.write(out)?;
    }
    Ok(())
}

/// Written a quad at a time, as one value for a large program would take many times its memory.
fn write_json(out: &mut dyn Write, listing: &Listing<'_>, source: &Source) -> io::Result<()> {
    let program: &Program = listing.names.program;
    let globals: Value = program
        .globals
        .iter()
        .zip(&listing.names.globals)
        .map(|(global, name)| listing.global(global, name))
        .collect();
    write!(out, "{{\"globals\": {globals},\n\"functions\": [")?;
    for (position, (id, _)) in program.defined_functions().enumerate() {
        if position > 0 {
            write!(out, ",")?;
        }
        write_function_json(out, listing, id, source)?;
    }
    writeln!(out, "]}}")
}

fn write_function_json(
    out: &mut dyn Write,
    listing: &Listing<'_>,
    id: FunctionId,
    source: &Source,
) -> io::Result<()> {
    let function: &Function = &listing.names.program.functions[id];
    let notation = Notation::new(&listing.names, &function.locals);
    let name: String = json::quote(&listing.names.functions[id]);
    let signature: String = json::quote(&listing.signature(id, &notation));
    write!(out, "{{\"name\": {name}, \"signature\": {signature},\n\"locals\": ")?;

    let locals =
        function.locals.iter().zip(&notation.local_names).map(
            |(local, name)| json!({ "name": name, "type": local.ty.to_string(), "length": local.length }),
        );
    json::write_array(out, locals)?;

    write!(out, ",\"quads\": ")?;
    let quads = function.body.iter().zip(listing.numbered(id, &notation)).flat_map(|(quad, lines)| {
        let line: usize = source.line(quad.at);
        lines.into_iter().map(move |(number, text)| json!({ "number": number, "text": text, "line": line }))
    });
    json::write_array(out, quads)?;
    write!(out, "}}")
}
