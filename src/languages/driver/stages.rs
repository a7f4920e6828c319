//! The stages that several languages print in the same way.

use std::io::Write;

use serde_json::{Value, json};

use super::{Halt, Job, Language, Printer, Stage};
use crate::common::console::Format;
use crate::common::json;
use crate::common::outline::{self, Row};
use crate::common::pictures::{Diagram, Direction, Shape, graph_svg};
use crate::languages::shared::outline::rows;
use crate::source::{Source, Span};
use crate::tac::graph::{Exit, Graph};
use crate::tac::passes::{self, Graphs};
use crate::tac::text::{Listing, Names, Notation, block_lines};
use crate::tac::{Function, FunctionId, Program};
use crate::x86;

const PICTURES: &[Format] = &[Format::Dot, Format::Svg];

impl<L: Language> Stage<L> {
    pub const AST: Stage<L> = Stage { formats: PICTURES, ..Stage::new("ast", "Syntax tree", ast) };
    pub const TAC: Stage<L> = Stage::new("tac", "Three-address code", tac);
    pub const CFG: Stage<L> = Stage { formats: PICTURES, ..Stage::new("cfg", "Control-flow graphs", cfg) };
    pub const ASM: Stage<L> = Stage::new("asm", "Assembly", asm);

    pub const fn new(
        name: &'static str,
        heading: &'static str,
        write: fn(&Job<'_, L>, &mut Printer<'_>) -> Result<(), Halt>,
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
pub fn ast<L: Language>(job: &Job<'_, L>, out: &mut Printer<'_>) -> Result<(), Halt> {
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

fn tac<L: Language>(job: &Job<'_, L>, out: &mut Printer<'_>) -> Result<(), Halt> {
    let (written, graphs): (&Program, &Graphs) = job.optimised()?;
    let optimised: Option<Program> =
        graphs.iter().any(Option::is_some).then(|| passes::flatten(written, graphs));
    let program: &Program = optimised.as_ref().unwrap_or(written);
    let listing: Listing<'_> = Listing::new(program);
    if !out.is_json() {
        return Ok(listing.write(out)?);
    }
    let globals: Value = program
        .globals
        .iter()
        .zip(&listing.names.globals)
        .map(|(global, name)| listing.global(global, name))
        .collect();
    write!(out, "{{\"globals\": {globals},\n\"functions\": [")?;
    for (position, (id, function)) in program.defined_functions().enumerate() {
        let notation: Notation<'_> = Notation::new(&listing.names, &function.locals);
        let (name, signature) =
            (json::quote(&listing.names.functions[id]), json::quote(&listing.signature(id, &notation)));
        write!(
            out,
            "{}{{\"name\": {name}, \"signature\": {signature},\n\"locals\": ",
            if position == 0 { "" } else { "," }
        )?;
        let locals = function.locals.iter().zip(&notation.local_names);
        json::write_array(
            out,
            locals.map(
                |(local, name)| json!({ "name": name, "type": local.ty.to_string(), "length": local.length }),
            ),
        )?;
        write!(out, ",\"quads\": ")?;
        let lines = function
            .body
            .iter()
            .zip(listing.numbered(id, &notation))
            .flat_map(|(quad, lines)| lines.into_iter().map(|line| (quad.at, line)));
        json::write_array(
            out,
            lines.map(
                |(at, (number, text))| json!({ "number": number, "text": text, "line": job.source.line(at) }),
            ),
        )?;
        write!(out, "}}")?;
    }
    Ok(writeln!(out, "]}}")?)
}

fn cfg<L: Language>(job: &Job<'_, L>, out: &mut Printer<'_>) -> Result<(), Halt> {
    let (program, graphs): (&Program, &Graphs) = job.optimised()?;
    let names: Names<'_> = Names::new(program);
    let describe = |(id, function): (FunctionId, &Function)| -> (&str, Graph, Vec<Vec<String>>) {
        let mut graph: Graph = graphs[id].clone().unwrap_or_else(|| Graph::new(function));
        graph.sort();
        let lines: Vec<Vec<String>> = block_lines(&names, &graph);
        (&names.functions[id], graph, lines)
    };
    let functions = program.defined_functions().map(describe);
    match out.format {
        Format::Json => {
            let function = |(name, graph, lines): (&str, Graph, Vec<Vec<String>>)| -> Value {
                let successors = graph
                    .blocks
                    .iter()
                    .map(|block| block.exit.edges().iter().map(|edge| edge.to.raw()).collect::<Vec<u32>>());
                let blocks: Value = lines
                    .iter()
                    .zip(successors)
                    .map(|(lines, to)| json!({ "label": lines[0].trim_end_matches(':'), "quads": lines[1..], "successors": to }))
                    .collect();
                json!({ "name": name, "blocks": blocks })
            };
            json::write_array(out, functions.map(function))?;
        }
        Format::Dot => cfg_diagram(functions).write_dot(out)?,
        Format::Svg => out.write_all(graph_svg(&cfg_diagram(functions)).as_bytes())?,
        _ => {
            for (position, (name, _, lines)) in functions.enumerate() {
                writeln!(out, "{}function {name}", if position == 0 { "" } else { "\n" })?;
                lines.iter().try_for_each(|block| writeln!(out, "{}", block.join("\n    ")))?;
            }
        }
    }
    Ok(())
}

fn cfg_diagram<'a>(functions: impl Iterator<Item = (&'a str, Graph, Vec<Vec<String>>)>) -> Diagram {
    let mut diagram: Diagram = Diagram::new(Direction::Down);
    for (name, graph, lines) in functions {
        let title: usize = diagram.add_node(vec![name.to_owned()], Shape::Leaf);
        diagram.add_edge(title, title + 1, "");
        for (block, lines) in graph.blocks.iter().zip(lines) {
            let node: usize = diagram.add_node(
                lines,
                if matches!(block.exit, Exit::Fault(_)) { Shape::Alert } else { Shape::Listing },
            );
            let labels: &[&str] =
                if matches!(block.exit, Exit::Branch(..)) { &["goto", "else"] } else { &[""] };
            block
                .exit
                .edges()
                .iter()
                .zip(labels)
                .for_each(|(edge, label)| diagram.add_edge(node, title + 1 + edge.to.index(), label));
        }
    }
    diagram
}

fn asm<L: Language>(job: &Job<'_, L>, out: &mut Printer<'_>) -> Result<(), Halt> {
    let (program, graphs): (&Program, &Graphs) = job.optimised()?;
    if !out.is_json() {
        return Ok(x86::write_assembly(out, program, graphs, job.source)?);
    }
    let mut text: Vec<u8> = Vec::new();
    x86::write_assembly(&mut text, program, graphs, job.source)?;
    Ok(json::write_array(out, String::from_utf8_lossy(&text).lines().map(Value::from))?)
}
