//! Puts the run-time library, the functions and the data into one file, and fills in their addresses.

use index_vec::IndexVec;

use super::assemble::Assembler;
use super::elf::{BASE, HEADERS, PAGE, headers};
use super::encode::{Code, Relocation};
use super::instruction::{ALIGNMENT, Label, Sink, Symbol};
use super::runtime::{Definition, Runtime};
use crate::tac::passes::Graphs;
use crate::tac::{Builtin, FunctionId, Global, GlobalId, Initial, Operand, Program, TextId, parallel};

/// Functions are assembled in batches of about this many quads. The batches do not depend on the
/// number of threads, so neither does the result.
const BATCH: usize = 4000;
/// With register allocation, a quad takes about this many times as long.
const ALLOCATION_COST: usize = 20;
const CACHE_LINE: usize = 64;

/// A variable is aligned to its element, or to 16 bytes if it has that many.
pub(super) fn alignment(global: &Global) -> usize {
    if global.variable.bytes() >= 16 { 16 } else { global.variable.ty.width().bytes() as usize }
}

/// The bytes of the executable.
pub fn executable(program: &Program, graphs: &Graphs, main: FunctionId) -> Vec<u8> {
    let cost = |&id: &FunctionId| {
        program.functions[id].body.len() * if graphs[id].is_some() { ALLOCATION_COST } else { 1 }
    };
    let batches: Vec<(Code, Vec<(FunctionId, usize)>)> = parallel::map(
        &batches(program),
        |batch| batch.iter().map(cost).sum(),
        |batch| assemble(program, graphs, batch),
    );
    let mut linker: Linker =
        Linker::new(program, main, batches.iter().map(|(code, _)| code.bytes.len() + ALIGNMENT).sum());
    for (code, starts) in batches {
        let start: usize = linker.add_code(code);
        for (id, offset) in starts {
            linker.functions[id] = start + offset;
        }
    }
    linker.add_texts(program);
    let code_end: usize = linker.file.len();
    let (data_start, memory_end) = linker.add_variables(program);
    linker.relocate();
    let entry: Label = linker.runtime.label("main");
    let headers: Vec<u8> =
        headers(linker.in_runtime[entry], code_end, data_start..linker.file.len(), memory_end);
    linker.file[..HEADERS].copy_from_slice(&headers);
    linker.file
}

fn batches(program: &Program) -> Vec<Vec<FunctionId>> {
    let mut batches: Vec<Vec<FunctionId>> = Vec::new();
    let mut filled: usize = BATCH;
    for (id, function) in program.defined_functions() {
        match batches.last_mut() {
            Some(batch) if filled + function.body.len() <= BATCH => batch.push(id),
            _ => {
                batches.push(vec![id]);
                filled = 0;
            }
        }
        filled += function.body.len();
    }
    batches
}

/// The code of some functions, and where each starts.
fn assemble(
    program: &Program,
    graphs: &Graphs,
    functions: &[FunctionId],
) -> (Code, Vec<(FunctionId, usize)>) {
    let mut assembler: Assembler = Assembler::default();
    let mut starts: Vec<(FunctionId, usize)> = Vec::new();
    for &id in functions {
        if graphs[id].is_some() {
            assembler.align();
        }
        starts.push((id, assembler.output.bytes.len()));
        super::select(program, graphs, id, &mut assembler);
        assembler.finish();
    }
    (assembler.output, starts)
}

/// The file so far, and the place of every symbol as a distance from its start.
struct Linker {
    file: Vec<u8>,
    relocations: Vec<Relocation>,
    runtime: Runtime,
    in_runtime: IndexVec<Label, usize>,
    functions: IndexVec<FunctionId, usize>,
    texts: IndexVec<TextId, usize>,
    globals: IndexVec<GlobalId, usize>,
}

impl Linker {
    fn new(program: &Program, main: FunctionId, code_bytes: usize) -> Linker {
        let runtime: Runtime = Runtime::new(main);
        let mut assembler: Assembler = Assembler::default();
        assembler.output.bytes.resize(HEADERS, 0);
        for &instruction in &runtime.instructions {
            assembler.emit(instruction);
        }
        assembler.finish();
        let Assembler { output: Code { bytes: mut file, relocations }, labels: mut in_runtime, .. } =
            assembler;
        in_runtime.resize(runtime.names.len(), 0);
        file.reserve(code_bytes + 4 * PAGE);
        let functions: IndexVec<FunctionId, usize> = vec![0; program.functions.len()].into();
        let globals: IndexVec<GlobalId, usize> = vec![0; program.globals.len()].into();
        Linker { file, relocations, runtime, in_runtime, functions, texts: IndexVec::new(), globals }
    }

    /// Appends bytes at a multiple of `alignment`, and returns their place.
    fn add(&mut self, alignment: usize, bytes: &[u8]) -> usize {
        self.file.resize(self.file.len().next_multiple_of(alignment), 0);
        self.file.extend_from_slice(bytes);
        self.file.len() - bytes.len()
    }

    fn add_code(&mut self, code: Code) -> usize {
        let start: usize = self.add(ALIGNMENT, &code.bytes);
        self.relocations.extend(
            code.relocations
                .into_iter()
                .map(|relocation| Relocation { at: relocation.at + start as u32, ..relocation }),
        );
        start
    }

    fn add_texts(&mut self, program: &Program) {
        self.texts =
            program.texts.iter().map(|text| self.add(1, &[text.as_slice(), &[0]].concat())).collect();
        for label in self.runtime.names.indices() {
            if let (_, Definition::Text(text)) = self.runtime.names[label] {
                self.in_runtime[label] = self.add(1, &[text.as_bytes(), &[0]].concat());
            }
        }
    }

    /// Variables with a value go into the file, and the others after its end. Returns where the
    /// former begin and where the latter end.
    fn add_variables(&mut self, program: &Program) -> (usize, usize) {
        let start: usize = self.add(PAGE, &[]);
        let (zeroed, valued): (Vec<_>, Vec<_>) =
            program.globals.iter_enumerated().partition(|(_, global)| global.initial == Initial::Zero);
        for &(id, global) in &valued {
            self.globals[id] = self.add(alignment(global), &vec![0; global.variable.bytes() as usize]);
        }
        let mut end: usize = self.file.len().next_multiple_of(CACHE_LINE);
        for (label, (_, definition)) in self.runtime.names.iter_enumerated() {
            if let Definition::Zeroed(offset) = definition {
                self.in_runtime[label] = end + offset;
            }
        }
        end += self.runtime.zeroed_bytes;
        for (id, global) in zeroed {
            self.globals[id] = end.next_multiple_of(alignment(global));
            end = self.globals[id] + global.variable.bytes() as usize;
        }
        for (id, global) in valued {
            let mut bytes: Vec<u8> = self.initial_bytes(&global.initial);
            bytes.truncate(global.variable.bytes() as usize);
            self.file[self.globals[id]..][..bytes.len()].copy_from_slice(&bytes);
        }
        (start, end)
    }

    fn initial_bytes(&self, initial: &Initial) -> Vec<u8> {
        let pointer =
            |place: usize, offset: i32| ((BASE + place) as i64 + i64::from(offset)).to_le_bytes().to_vec();
        match *initial {
            Initial::Number(number) => number.to_le_bytes().to_vec(),
            Initial::Bytes(ref bytes) => bytes.clone(),
            Initial::Address(Operand::Text(text), offset) => pointer(self.texts[text], offset),
            Initial::Address(Operand::GlobalAddress(global), offset) => pointer(self.globals[global], offset),
            Initial::Address(..) | Initial::Zero => Vec::new(),
        }
    }

    fn relocate(&mut self) {
        let named = |name: &str| {
            self.runtime
                .names
                .position(|known| known.0.strip_prefix("rt.") == Some(name))
                .map_or(0, |label| self.in_runtime[label])
        };
        let builtins: [usize; 6] = Builtin::ALL.map(|builtin| named(builtin.name()));
        let fault: usize = named("fault");
        let globals: usize = named("globals");
        for &Relocation { at, symbol, addend, is_relative } in &self.relocations {
            let place: usize = match symbol {
                Symbol::Function(id) => self.functions[id],
                Symbol::Global(id) => self.globals[id],
                Symbol::Text(id) => self.texts[id],
                Symbol::Builtin(builtin) => builtins[builtin as usize],
                Symbol::Fault => fault,
                Symbol::Runtime(label) => self.in_runtime[label],
            };
            let origin: usize = if is_relative { at as usize + 4 } else { globals };
            let value: i32 = (place.wrapping_sub(origin) as i32).wrapping_add(addend);
            self.file[at as usize..][..4].copy_from_slice(&value.to_le_bytes());
        }
    }
}
