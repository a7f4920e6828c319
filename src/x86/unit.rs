//! The machine code and the data of a program and its library, in sections that have no address yet.

use std::ops::Range;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::chunk::{self, Chunk, HEADERS};
use super::encode::Code;
use super::instruction::{ALIGNMENT, Label, Note, Notes, Symbol};
use super::notes::Debugging;
use super::runtime::{LabelKind, Runtime};
use crate::tac::passes::Graphs;
use crate::tac::{Builtin, FunctionId, Global, GlobalId, Initial, Operand, Program, TextId};

/// A unit's sections, by their numbers in an ELF file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SectionId {
    Code = 1,
    Strings,
    Data,
    Zeroed,
}

/// A section, and a distance from its start.
pub type SectionOffset = (SectionId, usize);

pub struct Unit {
    pub code: Code,
    pub strings: Vec<u8>,
    pub data: Vec<u8>,
    pub zeroed_bytes: usize,
    /// The addresses in `data`: where each is, what it points to, and how far past that.
    pub pointers: Vec<(usize, Symbol, i32)>,
    pub runtime: &'static Runtime,
    /// Where the library's code is, and the notes on its frames.
    pub library: (Range<usize>, Notes),
    /// Empty for a function that is only declared.
    pub functions: IndexVec<FunctionId, Range<usize>>,
    /// For each function that a debugger is told of, and for all if the program links with C.
    pub notes: Vec<(FunctionId, Notes)>,
    /// The distance of each `Note::Boundary` from the start of its function.
    pub boundaries: FxHashMap<(FunctionId, u32), u32>,
    in_runtime: IndexVec<Label, SectionOffset>,
    builtins: [Label; 6],
    fault: Label,
    /// Only the library of an executable has it.
    vector_threshold: Option<Label>,
    texts: IndexVec<TextId, usize>,
    globals: IndexVec<GlobalId, SectionOffset>,
}

/// A variable is aligned to its element, or to 16 bytes if it has that many.
pub fn alignment(global: &Global) -> usize {
    if global.variable.bytes() >= 16 { 16 } else { global.variable.ty.width().bytes() as usize }
}

/// Appends bytes at a multiple of `alignment`, and returns their place.
pub fn append(section: &mut Vec<u8>, alignment: usize, bytes: &[u8]) -> usize {
    section.resize(section.len().next_multiple_of(alignment), 0);
    section.extend_from_slice(bytes);
    section.len() - bytes.len()
}

impl Unit {
    /// Assembles a whole program, on all cores.
    pub fn whole(program: &Program, graphs: &Graphs, debugging: Option<&Debugging<'_>>) -> Unit {
        Unit::new(program, Chunk::first(Runtime::of(program)), chunk::assemble(program, graphs, debugging))
    }

    /// The code is that of `first`, which has the library and is not copied, and then that of the `others`.
    pub fn new(program: &Program, first: Chunk, others: Vec<Chunk>) -> Unit {
        let mut unit = Unit::with_library(program, first.assembler.output);
        unit.place_functions(program, 0, first.functions);
        // This vector becomes the file, so it also gets room for typical strings, variables and symbols.
        let code_bytes: usize =
            others.iter().map(|chunk| chunk.assembler.output.bytes.len() + ALIGNMENT).sum();
        unit.code.bytes.reserve(code_bytes + 64 * program.functions.len() + (32 << 10));
        for chunk in others {
            let Code { bytes, relocations } = &chunk.assembler.output;
            unit.code.align();
            let start: usize = unit.code.append(bytes, relocations);
            unit.place_functions(program, start, chunk.functions);
        }
        if let Some(label) = unit.runtime.names.iter().position(|&(_, kind)| kind == LabelKind::Main)
            && let Some(main) = program.main
        {
            unit.in_runtime[label] = unit.place(Symbol::Function(main));
        }
        unit.add_strings(program);
        unit.add_variables(program);
        unit
    }

    fn with_library(program: &Program, code: Code) -> Unit {
        let runtime: &Runtime = Runtime::of(program);
        let place = |&(_, kind): &(&str, LabelKind)| match kind {
            LabelKind::Code(offset) => (SectionId::Code, HEADERS + offset),
            LabelKind::Zeroed(offset) => (SectionId::Zeroed, offset),
            LabelKind::Text(_) | LabelKind::External | LabelKind::Main => (SectionId::Strings, 0),
        };
        let routine = |name: &str| runtime.label(name).expect("each library has this routine");
        Unit {
            in_runtime: runtime.names.iter().map(place).collect(),
            library: (HEADERS..HEADERS + runtime.code.len(), runtime.notes.to_vec()),
            code,
            strings: Vec::new(),
            data: Vec::new(),
            zeroed_bytes: runtime.zeroed_bytes,
            pointers: Vec::new(),
            functions: vec![0..0; program.functions.len()].into(),
            notes: Vec::new(),
            boundaries: FxHashMap::default(),
            builtins: Builtin::ALL.map(|builtin| routine(builtin.name())),
            fault: routine("fault"),
            vector_threshold: runtime.label("vector_threshold"),
            runtime,
            texts: IndexVec::new(),
            globals: IndexVec::new(),
        }
    }

    /// Where a symbol is, unless it is external.
    #[inline]
    pub fn place(&self, symbol: Symbol) -> SectionOffset {
        match symbol {
            Symbol::Function(id) => (SectionId::Code, self.functions[id].start),
            Symbol::Global(id) => self.globals[id],
            Symbol::Text(id) => (SectionId::Strings, self.texts[id]),
            Symbol::Builtin(builtin) => self.in_runtime[self.builtins[builtin as usize]],
            Symbol::Fault => self.in_runtime[self.fault],
            Symbol::VectorThreshold => {
                self.in_runtime[self.vector_threshold.expect("code that links with C has no vector loop")]
            }
            Symbol::Runtime(label) => self.in_runtime[label],
        }
    }

    /// The labels in the library's code, with their names.
    pub fn routines(&self) -> impl Iterator<Item = (&'static str, SectionOffset)> {
        let names = self.runtime.names.iter().zip(&self.in_runtime);
        names
            .filter(|((_, kind), _)| matches!(kind, LabelKind::Code(_)))
            .map(|(&(name, _), &place)| (name, place))
    }

    fn place_functions(
        &mut self,
        program: &Program,
        start: usize,
        functions: Vec<(FunctionId, Range<usize>, Notes)>,
    ) {
        for (id, bytes, notes) in functions {
            self.functions[id] = start + bytes.start..start + bytes.end;
            for &(distance, note) in &notes {
                if let Note::Boundary(quad) = note {
                    self.boundaries.insert((id, quad), distance);
                }
            }
            if !notes.is_empty() || program.links_with_c {
                self.notes.push((id, notes));
            }
        }
    }

    /// The program's strings go between the library's first and second. The fault handler uses those two
    /// addresses to recognise a write to a string constant.
    fn add_strings(&mut self, program: &Program) {
        let mut add = |text: &[u8]| {
            let start: usize = append(&mut self.strings, 1, text);
            self.strings.push(0);
            start
        };
        for (position, &label) in self.runtime.texts.iter().enumerate() {
            let (_, LabelKind::Text(text)) = self.runtime.names[label as usize] else { continue };
            self.in_runtime[label as usize] = (SectionId::Strings, add(text.as_bytes()));
            if position == 0 {
                self.texts = program.texts.iter().map(|text| add(text)).collect();
            }
        }
    }

    fn add_variables(&mut self, program: &Program) {
        for global in &program.globals {
            let size = global.variable.bytes() as usize;
            if global.initial == Initial::Zero {
                let start: usize = self.zeroed_bytes.next_multiple_of(alignment(global));
                self.globals.push((SectionId::Zeroed, start));
                self.zeroed_bytes = start + size;
                continue;
            }
            let start: usize = append(&mut self.data, alignment(global), &[]);
            self.globals.push((SectionId::Data, start));
            match global.initial {
                Initial::Number(number) => self.data.extend(number.to_le_bytes()),
                Initial::Bytes(ref bytes) => self.data.extend(bytes),
                Initial::Address(Operand::Text(text), offset) => {
                    self.pointers.push((start, Symbol::Text(text), offset));
                }
                Initial::Address(Operand::GlobalAddress(other), offset) => {
                    self.pointers.push((start, Symbol::Global(other), offset));
                }
                Initial::Address(..) | Initial::Zero => {}
            }
            self.data.resize(start + size, 0);
        }
    }
}
