//! A run that is watched: it may be cut short, and can report each quad with the values that it reads and sets.

use std::io;

use index_vec::IndexVec;

use super::memory::Pointer;
use super::{Interpreter, RunError, Value};
use crate::source::count;
use crate::tac::text::{Listing, Notation, line_count};
use crate::tac::{Address, Builtin, Callee, Function, FunctionId, LocalId, Op, Operand, Type, Width};

/// A variable or a part of an array, with its value. A pointer is written as in `&a + 8`.
#[derive(Clone, PartialEq, Eq)]
pub struct Binding {
    pub name: String,
    pub value: String,
}

/// One line of the listing, as it has run.
pub struct Step<'a> {
    pub function: &'a str,
    /// How many calls below `main` it is.
    pub depth: usize,
    pub number: usize,
    pub text: &'a str,
    /// The byte of the source.
    pub at: u32,
    pub read: Vec<Binding>,
    /// For a `return`, this is the caller's variable.
    pub set: Option<Binding>,
    pub printed: Vec<u8>,
}

pub type StepSink<'a> = &'a mut dyn FnMut(Step<'_>) -> io::Result<()>;

/// How the locals and the quads of one function are written.
struct Written {
    locals: IndexVec<LocalId, String>,
    quads: Vec<Vec<(usize, String)>>,
}

struct Tracer<'a> {
    listing: Listing<'a>,
    functions: IndexVec<FunctionId, Written>,
}

impl Interpreter<'_> {
    /// Like `execute`. A label is no step, and a `param` is one.
    pub(super) fn execute_watched(
        &mut self,
        max_steps: u64,
        sink: Option<StepSink<'_>>,
    ) -> Result<i32, RunError> {
        let mut traced: Option<(Tracer<'_>, StepSink<'_>)> =
            sink.map(|sink| (Tracer::new(Listing::new(self.program)), sink));
        let mut steps: u64 = 0;
        loop {
            steps += line_count(&self.function().body[self.frame.next].op) as u64;
            if steps > max_steps {
                self.frame.next += 1;
                return Err(format!(
                    "the program has not ended within {}",
                    count(max_steps as usize, "step")
                )
                .into());
            }
            let result: Option<i32> = match &mut traced {
                Some((tracer, sink)) => tracer.step(self, *sink)?,
                None => self.step()?,
            };
            if let Some(result) = result {
                return Ok(result);
            }
        }
    }
}

impl<'a> Tracer<'a> {
    fn new(listing: Listing<'a>) -> Tracer<'a> {
        let written = |(id, function): (FunctionId, &Function)| {
            let notation = Notation::new(&listing.names, &function.locals);
            Written { quads: listing.numbered(id, &notation).collect(), locals: notation.local_names }
        };
        Tracer {
            functions: listing.names.program.functions.iter_enumerated().map(written).collect(),
            listing,
        }
    }

    /// Runs one quad, and reports it even if it faults.
    fn step(&self, machine: &mut Interpreter<'_>, sink: StepSink<'_>) -> Result<Option<i32>, RunError> {
        let (function, position, depth) = (machine.frame.function, machine.frame.next, machine.callers.len());
        let quad = &machine.function().body[position];
        let Some((last, parameters)) = self.functions[function].quads[position].split_last() else {
            return machine.step();
        };
        let name: &str = &self.listing.names.functions[function];
        let mut report = |(number, text): &(usize, String), read: Vec<Binding>, set, printed| {
            let step = Step { function: name, depth, number: *number, text, at: quad.at, read, set, printed };
            sink(step).map_err(RunError::Output)
        };
        let mut read: Vec<Binding> = Vec::new();
        if let Op::Call(call) = &quad.op {
            for (line, &argument) in parameters.iter().zip(&call.arguments) {
                report(line, Vec::from_iter(self.binding(machine, argument)), None, Vec::new())?;
            }
        } else {
            read = self.reads(machine, &quad.op);
        }
        let stored: Option<(Pointer, Width)> = place_set_by(machine, &quad.op);
        machine.streams.begin_echo();
        let result: Result<Option<i32>, RunError> = machine.step();
        let printed: Vec<u8> = machine.streams.take_echo();
        let set: Option<Binding> = match stored {
            _ if !matches!(result, Ok(None)) || machine.callers.len() > depth => None,
            Some((pointer, width)) => cell(machine, pointer, width),
            None if machine.callers.len() < depth => self.target(machine, machine.frame.next - 1),
            None => self.target(machine, position),
        };
        report(last, read, set, printed)?;
        machine.streams.flush()?;
        result
    }

    /// Each variable once, and then what a load finds.
    fn reads(&self, machine: &Interpreter<'_>, op: &Op) -> Vec<Binding> {
        let mut read: Vec<Binding> = Vec::new();
        op.each_operand(|&operand| {
            read.extend(self.binding(machine, operand).filter(|new| !read.contains(new)));
        });
        if let Op::Load { address, width, .. } = *op {
            read.extend(machine.locate(address).ok().and_then(|pointer| cell(machine, pointer, width)));
        }
        read
    }

    /// The local that a quad of the current function sets.
    fn target(&self, machine: &Interpreter<'_>, position: usize) -> Option<Binding> {
        self.binding(machine, Operand::Local(machine.function().body[position].op.target()?))
    }

    /// `None` for what is no variable, or has no value.
    fn binding(&self, machine: &Interpreter<'_>, operand: Operand) -> Option<Binding> {
        let name: &String = match operand {
            Operand::Local(local) => &self.functions[machine.frame.function].locals[local],
            Operand::Global(global) => &self.listing.names.globals[global],
            _ => return None,
        };
        let ty: Type = machine.program.type_of(&machine.function().locals, operand);
        Some(Binding { name: name.clone(), value: shown(machine, machine.read(operand).ok()?, ty.width()) })
    }
}

/// Where a store, or a call of `readInt`, is about to write.
fn place_set_by(machine: &Interpreter<'_>, op: &Op) -> Option<(Pointer, Width)> {
    let (address, width): (Address, Width) = match op {
        Op::Store { address, width, .. } => (*address, *width),
        Op::Call(call) if call.callee == Callee::Builtin(Builtin::ReadInt) => {
            (Address::of(call.arguments[0]), Width::Int)
        }
        _ => return None,
    };
    Some((machine.locate(address).ok()?, width))
}

fn cell(machine: &Interpreter<'_>, pointer: Pointer, width: Width) -> Option<Binding> {
    let value: Value = machine.memory.load(pointer, width).ok()?;
    Some(Binding { name: machine.memory.cell_name(pointer)?, value: shown(machine, value, width) })
}

fn shown(machine: &Interpreter<'_>, value: Value, width: Width) -> String {
    if width == Width::Pointer { machine.memory.pointer_text(Pointer(value)) } else { value.to_string() }
}
