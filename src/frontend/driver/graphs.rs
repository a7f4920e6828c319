//! The stages that show each function as a graph of blocks: `cfg`, `passes`, and the data-flow analyses.

use std::io::{self, Write};
use std::sync::Mutex;

use index_vec::IndexVec;
use serde_json::{Value, json};

use super::stages::PICTURES;
use super::{FrontEnd, Job, Printer, Stage};
use crate::render::console::Stop;
use crate::render::pictures::ring::{self, Ring};
use crate::render::pictures::{Diagram, Direction, Shape, graph_svg};
use crate::render::working::{self, Section};
use crate::render::{Format, json, sheet};
use crate::source::sorting::sort_by_key;
use crate::source::{Diagnostic, Source, Span, quoted};
use crate::tac::graph::{Block, Exit, Graph};
use crate::tac::passes::{self, Graphs};
use crate::tac::text::{Names, block_lines, line_count};
use crate::tac::{FunctionId, Program};
use crate::textbook::dataflow::answers::{self, Answer};
use crate::textbook::dataflow::flow::Flow;

/// The sets of an analysis grow with the square of a function's size, and its rounds with the cube.
const MAX_ANALYSED_QUADS: usize = 2000;
const MAX_BLOCKS_WITH_STEPS: usize = 100;
/// `passes` may print the program some forty times.
const MAX_QUADS_FOR_PASSES: usize = 20_000;

const TABLES_AND_PICTURES: &[Format] =
    &[Format::Markdown, Format::Latex, Format::Csv, Format::Dot, Format::Svg];

impl<L: FrontEnd> Stage<L> {
    pub const CFG: Stage<L> = Stage { formats: PICTURES, ..Stage::new("cfg", "Control-flow graphs", cfg) };
    pub(super) const PASSES: &[Stage<L>] = &[Stage::new("passes", "Passes", passes)];
    pub(super) const DATA_FLOW: &[Stage<L>] = &[
        Stage { formats: TABLES_AND_PICTURES, ..Stage::new("dominators", "Dominators", dominators) },
        Stage::tables("liveness", "Live variables", |job, out| analyse(job, out, answers::liveness)),
        Stage::tables("reaching", "Reaching definitions", |job, out| analyse(job, out, answers::reaching)),
        Stage::tables("available", "Available expressions", |job, out| analyse(job, out, answers::available)),
        Stage { formats: TABLES_AND_PICTURES, ..Stage::new("interference", "Interference", interference) },
    ];

    const fn tables(
        name: &'static str,
        heading: &'static str,
        write: fn(&Job<'_, L>, &mut Printer<'_>) -> Result<(), Stop>,
    ) -> Stage<L> {
        Stage { name, heading, formats: sheet::FORMATS, write }
    }
}

/// One function, ready to print.
struct Shown<'a> {
    id: FunctionId,
    name: &'a str,
    graph: Graph,
    /// For each block: its label, its quads and its exit.
    lines: Vec<Vec<String>>,
}

impl<'a> Shown<'a> {
    fn new(names: &'a Names<'_>, id: FunctionId, mut graph: Graph) -> Shown<'a> {
        graph.sort();
        // Most locals of an optimised graph are gone, and the names should not have gaps for them.
        graph.compact_locals();
        Shown { id, name: &names.functions[id], lines: block_lines(names, &graph), graph }
    }

    /// Each function, as the optimiser has left it.
    fn all(names: &'a Names<'_>, graphs: &'a Graphs) -> impl Iterator<Item = Shown<'a>> {
        names.program.defined_functions().map(|(id, function)| {
            Shown::new(names, id, graphs[id].clone().unwrap_or_else(|| Graph::new(function)))
        })
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "function {}", self.name)?;
        self.lines.iter().try_for_each(|block| writeln!(out, "{}", block.join("\n    ")))
    }

    fn to_json(&self) -> Value {
        let block = |(block, lines): (&Block, &Vec<String>)| {
            let successors: Vec<u32> = block.exit.edges().iter().map(|edge| edge.to.raw()).collect();
            json!({ "label": lines[0].trim_end_matches(':'), "quads": lines[1..], "successors": successors })
        };
        let blocks: Value = self.graph.blocks.iter().zip(&self.lines).map(block).collect();
        json!({ "name": self.name, "blocks": blocks })
    }

    /// Each block also has the source line of each of its quads.
    fn to_json_with_lines(&self, source: &Source) -> Value {
        let mut function: Value = self.to_json();
        for (position, block) in self.graph.blocks.iter().enumerate() {
            let places =
                block.quads.iter().flat_map(|quad| std::iter::repeat_n(quad.at, line_count(&quad.op)));
            function["blocks"][position]["lines"] =
                places.chain([block.at]).map(|at| source.line(at)).collect();
        }
        function
    }

    fn draw(self, diagram: &mut Diagram) {
        let title: usize = diagram.add_node(vec![self.name.to_owned()], Shape::Leaf);
        let entry: usize = title + 1;
        diagram.add_edge(title, entry, "");
        for (block, lines) in self.graph.blocks.iter().zip(self.lines) {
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

    /// The blocks as a table, which an analysis refers to.
    fn to_section(&self) -> Section {
        let mut rows: Vec<Vec<String>> = Vec::new();
        for block in &self.lines {
            for (position, line) in block[1..].iter().enumerate() {
                let label: &str = if position == 0 { block[0].trim_end_matches(':') } else { "" };
                rows.push(vec![label.to_owned(), line.clone()]);
            }
        }
        Section::new(format!("Function {}", self.name), Vec::new()).with_table(&["block", "quads"], rows)
    }
}

fn write_picture(out: &mut Printer<'_>, diagram: &Diagram) -> io::Result<()> {
    if out.format == Format::Dot {
        diagram.write_dot(out)
    } else {
        out.write_all(graph_svg(diagram).as_bytes())
    }
}

fn cfg<L: FrontEnd>(job: &Job<'_, L>, out: &mut Printer<'_>) -> Result<(), Stop> {
    let (program, graphs): (&Program, &Graphs) = job.optimised()?;
    Ok(write_cfg(out, &Names::new(program), graphs)?)
}

fn write_cfg(out: &mut Printer<'_>, names: &Names<'_>, graphs: &Graphs) -> io::Result<()> {
    let functions = Shown::all(names, graphs);
    if out.is_json() {
        return json::write_array(out, functions.map(|function| function.to_json()));
    }
    if PICTURES.contains(&out.format) {
        let mut diagram = Diagram::new(Direction::Down);
        functions.for_each(|function| function.draw(&mut diagram));
        return write_picture(out, &diagram);
    }
    for (position, function) in functions.enumerate() {
        write!(out, "{}", if position == 0 { "" } else { "\n" })?;
        function.write_text(out)?;
    }
    Ok(())
}

/// The functions as they were written, and after each pass those that it has changed.
fn passes<L: FrontEnd>(job: &Job<'_, L>, out: &mut Printer<'_>) -> Result<(), Stop> {
    let program: &Program = job.program()?;
    let quads: usize = program.functions.iter().map(|function| function.body.len()).sum();
    if quads > MAX_QUADS_FOR_PASSES {
        let message: String = format!("this program has {quads} quads, and the limit for `passes` is 20,000");
        job.diagnostics()
            .push(Diagnostic::error(Span::default(), message).help("see one pass with --print-after"));
        return Err(Stop::Errors);
    }
    Ok(write_passes(out, program, job.options.level(), job.source)?)
}

fn write_passes(
    out: &mut Printer<'_>,
    program: &Program,
    level: passes::Level,
    source: &Source,
) -> io::Result<()> {
    let names = Names::new(program);
    let titles: Vec<&str> = ["start"].into_iter().chain(passes::runs(level)).collect();
    let written =
        program.defined_functions().map(|(id, function)| Shown::new(&names, id, Graph::new(function)));
    let mut states: Vec<Vec<Shown<'_>>> = vec![written.collect()];
    states.resize_with(titles.len(), Vec::new);
    let states = Mutex::new(states);
    passes::optimise_watched(program, level, None, &|run: usize, id: FunctionId, graph: &Graph| {
        let shown = Shown::new(&names, id, graph.clone());
        states.lock().expect("no pass panics")[run + 1].push(shown);
    });

    let mut latest: IndexVec<FunctionId, Vec<Vec<String>>> =
        program.functions.iter().map(|_| Vec::new()).collect();
    let mut entries: Vec<Value> = Vec::new();
    for (position, mut functions) in states.into_inner().expect("no pass panics").into_iter().enumerate() {
        sort_by_key(&mut functions, |function| function.id);
        functions.retain(|function| {
            std::mem::replace(&mut latest[function.id], function.lines.clone()) != function.lines
        });
        if out.is_json() {
            let functions: Value =
                functions.iter().map(|function| function.to_json_with_lines(source)).collect();
            entries.push(json!({ "pass": titles[position], "functions": functions }));
            continue;
        }
        for function in functions {
            let heading: String =
                if position == 0 { "as written".to_owned() } else { format!("after {}", titles[position]) };
            writeln!(out, "# {heading}")?;
            function.write_text(out)?;
            writeln!(out)?;
        }
    }
    if out.is_json() { json::write_array(out, entries) } else { Ok(()) }
}

/// The functions to analyse, unless one is past a limit.
fn within_limits<'a, L: FrontEnd>(job: &'a Job<'_, L>, names: &'a Names<'_>) -> Result<Vec<Shown<'a>>, Stop> {
    let functions: Vec<Shown<'a>> = Shown::all(names, job.optimised()?.1).collect();
    for Shown { id, name, graph, .. } in &functions {
        let parameters: usize = graph.blocks.iter().map(|block| block.parameters.len()).sum();
        let (quads, blocks): (usize, usize) = (graph.size() + parameters, graph.blocks.len());
        let problem: String = if quads > MAX_ANALYSED_QUADS {
            format!("has {quads} quads, and the limit for a data-flow stage is 2,000")
        } else if job.options.steps && blocks > MAX_BLOCKS_WITH_STEPS {
            format!("has {blocks} blocks, and the limit for --steps is {MAX_BLOCKS_WITH_STEPS}")
        } else {
            continue;
        };
        let at: usize = names.program.functions[*id].at as usize;
        job.diagnostics().push(Diagnostic::error(Span::new(at, at), format!("{} {problem}", quoted(name))));
    }
    if job.has_errors() { Err(Stop::Errors) } else { Ok(functions) }
}

type Analysis = fn(&Flow<'_>, bool) -> Answer;

fn analyse<L: FrontEnd>(job: &Job<'_, L>, out: &mut Printer<'_>, analysis: Analysis) -> Result<(), Stop> {
    let names = Names::new(job.program()?);
    let functions: Vec<Shown<'_>> = within_limits(job, &names)?;
    let answer = |function: &Shown<'_>| {
        let mut answer: Answer = analysis(&Flow::new(&names, &function.graph), job.options.steps);
        answer.sections.insert(0, function.to_section());
        answer
    };
    if out.is_json() {
        let values = functions
            .iter()
            .map(|function| with_answer(function.to_json_with_lines(job.source), answer(function)));
        return Ok(json::write_array(out, values)?);
    }
    let sections: Vec<Section> = functions.iter().flat_map(|function| answer(function).sections).collect();
    let format: Format = out.format;
    Ok(working::write(out, format, &sections)?)
}

/// A function of `cfg`, with what an analysis adds to it.
fn with_answer(mut function: Value, answer: Answer) -> Value {
    for (position, members) in answer.of_blocks.into_iter().enumerate() {
        for (key, value) in members {
            function["blocks"][position][key] = value;
        }
    }
    for (key, value) in answer.of_function {
        function[key] = value;
    }
    function["working"] = working::json(&answer.sections);
    function
}

fn dominators<L: FrontEnd>(job: &Job<'_, L>, out: &mut Printer<'_>) -> Result<(), Stop> {
    if !PICTURES.contains(&out.format) {
        return analyse(job, out, answers::dominators);
    }
    let (names, mut diagram) = (Names::new(job.program()?), Diagram::new(Direction::Down));
    for function in within_limits(job, &names)? {
        answers::draw_dominators(&Flow::new(&names, &function.graph), function.name, &mut diagram);
    }
    Ok(write_picture(out, &diagram)?)
}

fn interference<L: FrontEnd>(job: &Job<'_, L>, out: &mut Printer<'_>) -> Result<(), Stop> {
    if !PICTURES.contains(&out.format) {
        return analyse(job, out, answers::interference);
    }
    let names = Names::new(job.program()?);
    let draw =
        |function: &Shown<'_>| answers::draw_interference(&Flow::new(&names, &function.graph), function.name);
    let rings: Vec<Ring> = within_limits(job, &names)?.iter().map(draw).collect();
    if out.format == Format::Dot {
        return Ok(ring::write_dot(out, &rings)?);
    }
    Ok(out.write_all(ring::svg(&rings).as_bytes())?)
}
