//! `--emit tac`: the quads, after whatever passes the level has.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::frontend::driver::{FrontEnd, Job, Printer};
use crate::render::console::Stop;
use crate::render::json;
use crate::source::Source;
use crate::tac::passes::{self, Graphs};
use crate::tac::text::{Listing, Notation};
use crate::tac::{Function, FunctionId, Program};

pub fn write<L: FrontEnd>(job: &Job<'_, L>, out: &mut Printer<'_>) -> Result<(), Stop> {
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
