//! `--emit cfg`: each function as blocks and the jumps between them.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::frontend::driver::{FrontEnd, Job, Printer};
use crate::render::console::Stop;
use crate::render::pictures::{Diagram, Direction, Shape, graph_svg};
use crate::render::{Format, json};
use crate::tac::Program;
use crate::tac::graph::{Exit, Graph};
use crate::tac::passes::Graphs;
use crate::tac::text::{Names, block_lines};

/// One function, ready to print.
struct Shown<'a> {
    name: &'a str,
    graph: Graph,
    /// For each block: its label, its quads and its exit.
    lines: Vec<Vec<String>>,
}

pub fn write<L: FrontEnd>(job: &Job<'_, L>, out: &mut Printer<'_>) -> Result<(), Stop> {
    let (program, graphs): (&Program, &Graphs) = job.optimised()?;
    let names = Names::new(program);
    let functions = program.defined_functions().map(|(id, function)| {
        let mut graph: Graph = graphs[id].clone().unwrap_or_else(|| Graph::new(function));
        graph.sort();
        Shown { name: &names.functions[id], lines: block_lines(&names, &graph), graph }
    });
    match out.format {
        Format::Json => json::write_array(out, functions.map(to_json))?,
        Format::Dot => diagram(functions).write_dot(out)?,
        Format::Svg => out.write_all(graph_svg(&diagram(functions)).as_bytes())?,
        _ => write_text(out, functions)?,
    }
    Ok(())
}

fn write_text<'a>(out: &mut dyn Write, functions: impl Iterator<Item = Shown<'a>>) -> io::Result<()> {
    for (position, function) in functions.enumerate() {
        writeln!(out, "{}function {}", if position == 0 { "" } else { "\n" }, function.name)?;
        for block in function.lines {
            writeln!(out, "{}", block.join("\n    "))?;
        }
    }
    Ok(())
}

fn to_json(function: Shown<'_>) -> Value {
    let blocks = function.graph.blocks.iter().zip(&function.lines).map(|(block, lines)| {
        let successors: Vec<u32> = block.exit.edges().iter().map(|edge| edge.to.raw()).collect();
        json!({ "label": lines[0].trim_end_matches(':'), "quads": lines[1..], "successors": successors })
    });
    json!({ "name": function.name, "blocks": blocks.collect::<Value>() })
}

fn diagram<'a>(functions: impl Iterator<Item = Shown<'a>>) -> Diagram {
    let mut diagram = Diagram::new(Direction::Down);
    for Shown { name, graph, lines } in functions {
        let title: usize = diagram.add_node(vec![name.to_owned()], Shape::Leaf);
        let entry: usize = title + 1;
        diagram.add_edge(title, entry, "");
        for (block, lines) in graph.blocks.iter().zip(lines) {
            let (shape, labels): (Shape, &[&str]) = match block.exit {
                Exit::Fault(_) => (Shape::Alert, &[]),
                Exit::Branch(..) => (Shape::Listing, &["goto", "else"]),
                _ => (Shape::Listing, &[""]),
            };
            let node: usize = diagram.add_node(lines, shape);
            for (edge, label) in block.exit.edges().iter().zip(labels) {
                diagram.add_edge(node, entry + edge.to.index(), label);
            }
        }
    }
    diagram
}
