//! A whole program as text.

use std::io::{self, Write};

use index_vec::{IndexVec, index_vec};

use super::{Names, Notation, string_literal};
use crate::tac::graph::{Block, BlockId, Edge, Exit, Graph};
use crate::tac::{Function, FunctionId, Global, Initial, Label, Op, Operand, Program, Variable};

/// A program whose quads are numbered from 100.
pub struct Listing<'a> {
    pub names: Names<'a>,
    first_numbers: IndexVec<FunctionId, usize>,
}

/// How many lines a quad takes.
pub fn line_count(op: &Op) -> usize {
    match op {
        Op::Label(_) => 0,
        Op::Call(call) => call.arguments.len() + 1,
        _ => 1,
    }
}

fn declaration(variable: &Variable, name: &str) -> String {
    format!("{} {name}{}", variable.ty, variable.length.map_or(String::new(), |length| format!("[{length}]")))
}

impl<'a> Listing<'a> {
    pub fn new(program: &'a Program) -> Listing<'a> {
        let mut next = 100;
        let first = |function: &Function| {
            let after = next + function.body.iter().map(|quad| line_count(&quad.op)).sum::<usize>();
            std::mem::replace(&mut next, after)
        };
        Listing { names: Names::new(program), first_numbers: program.functions.iter().map(first).collect() }
    }

    /// For each quad of a function, in order, its lines with their numbers.
    pub fn numbered(
        &self,
        id: FunctionId,
        notation: &Notation<'_>,
    ) -> impl Iterator<Item = Vec<(usize, String)>> {
        let function = &self.names.program.functions[id];
        let mut targets: IndexVec<Label, usize> = index_vec![0; function.labels];
        let mut next = self.first_numbers[id];
        for quad in &function.body {
            if let Op::Label(label) = quad.op {
                targets[label] = next;
            }
            next += line_count(&quad.op);
        }
        let mut numbers = self.first_numbers[id]..;
        function.body.iter().map(move |quad| {
            let lines = notation.lines(&quad.op, |label| targets[label].to_string());
            lines.into_iter().zip(&mut numbers).map(|(line, number)| (number, line)).collect()
        })
    }

    /// As in `int w[10]` or `char* s = "text"`.
    pub fn global(&self, global: &Global, name: &str) -> String {
        let initial = match &global.initial {
            Initial::Zero => String::new(),
            Initial::Number(number) => format!(" = {number}"),
            Initial::Bytes(bytes) => format!(" = {}", string_literal(bytes)),
            Initial::Address(base, offset) => {
                let base = Notation::new(&self.names, &IndexVec::new()).operand(*base);
                if *offset == 0 { format!(" = {base}") } else { format!(" = {base} + {offset}") }
            }
        };
        declaration(&global.variable, name) + &initial
    }

    /// As in `int f(int a, char* s)`.
    pub fn signature(&self, id: FunctionId, notation: &Notation<'_>) -> String {
        let function = &self.names.program.functions[id];
        let locals = function.locals.iter().zip(&notation.local_names).take(function.parameters);
        let parameters: Vec<String> = locals.map(|(local, name)| declaration(local, name)).collect();
        format!("{} {}({})", function.returns, self.names.functions[id], parameters.join(", "))
    }

    /// Writes the program in the form that `read` takes.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let program = self.names.program;
        for (global, name) in program.globals.iter().zip(&self.names.globals) {
            writeln!(out, "global {}", self.global(global, name))?;
        }
        for (position, (id, function)) in program.defined_functions().enumerate() {
            let notation = Notation::new(&self.names, &function.locals);
            let gap = if position == 0 && program.globals.is_empty() { "" } else { "\n" };
            writeln!(out, "{gap}function {}", self.signature(id, &notation))?;
            let (temporaries, named): (Vec<(&Variable, &String)>, Vec<_>) = function
                .locals
                .iter()
                .zip(&notation.local_names)
                .skip(function.parameters)
                .partition(|(local, _)| local.name.is_empty());
            for (local, name) in named {
                writeln!(out, "    local {}", declaration(local, name))?;
            }
            for row in temporaries.chunk_by(|a, b| a.0.ty == b.0.ty).flat_map(|run| run.chunks(16)) {
                let names: Vec<&str> = row.iter().map(|(_, name)| name.as_str()).collect();
                writeln!(out, "    temp {} {}", row[0].0.ty, names.join(", "))?;
            }
            for (number, line) in self.numbered(id, &notation).flatten() {
                writeln!(out, "{number}: {line}")?;
            }
            writeln!(out, "end")?;
        }
        Ok(())
    }
}

/// The lines of each block of a graph: its name, its quads and its exit.
pub fn block_lines(names: &Names<'_>, graph: &Graph) -> Vec<Vec<String>> {
    let notation = Notation::new(names, &graph.locals);
    let with_values = |block: BlockId, values: Vec<String>| -> String {
        if values.is_empty() {
            format!("B{}", block.raw())
        } else {
            format!("B{}({})", block.raw(), values.join(", "))
        }
    };
    let edge = |edge: &Edge| {
        with_values(edge.to, edge.arguments.iter().map(|&argument| notation.operand(argument)).collect())
    };
    let plain = |op: &Op| notation.lines(op, |_| String::new());
    let lines = |(id, block): (BlockId, &Block)| -> Vec<String> {
        let parameters: Vec<String> =
            block.parameters.iter().map(|&parameter| notation.operand(Operand::Local(parameter))).collect();
        let exit: Vec<String> = match &block.exit {
            Exit::Goto(only) => vec![format!("goto {}", edge(only))],
            Exit::Branch(test, [yes, no]) => {
                vec![format!("{} goto {} else {}", notation.condition(*test), edge(yes), edge(no))]
            }
            Exit::Return(value) => plain(&Op::Return(*value)),
            Exit::Fault(message) => plain(&Op::Fault(*message)),
        };
        let quads = block.quads.iter().flat_map(|quad| plain(&quad.op));
        [with_values(id, parameters) + ":"].into_iter().chain(quads).chain(exit).collect()
    };
    graph.blocks.iter_enumerated().map(lines).collect()
}
