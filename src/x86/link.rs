//! Writes a static executable: gives each section an address, and fills in every use of one.

use index_vec::{IndexVec, index_vec};
use object::elf::{SHT_PROGBITS, STB_GLOBAL, STB_LOCAL, STT_FUNC, STT_OBJECT, SymbolInfo};

use super::chunk::Chunk;
use super::debug::{self, Fixup};
use super::elf::{BASE, ElfFile, Symbols};
use super::encode::Relocation;
use super::instruction::Symbol;
use super::notes::Debugging;
use super::runtime::STANDALONE;
use super::unit::{SectionId, SectionOffset, Unit};
use crate::tac::passes::Graphs;
use crate::tac::{FunctionId, Program};

/// The bytes of the executable. The program must have a `main`.
pub fn executable(program: &Program, graphs: &Graphs, debugging: Option<&Debugging<'_>>) -> Vec<u8> {
    let unit = Unit::whole(program, graphs, debugging);
    let sections =
        debugging.map_or(Vec::new(), |debugging| debug::sections(program, graphs, debugging, &unit));
    link(program, unit, sections)
}

/// An executable at -O0. No function's code depends on another's there, so each is assembled as soon as it is complete.
pub struct Stream(Chunk);

impl Stream {
    /// Reserves room for this many bytes of code.
    pub fn with_capacity(bytes: usize) -> Stream {
        let mut chunk = Chunk::first(&STANDALONE);
        chunk.assembler.output.align();
        chunk.assembler.output.bytes.reserve(bytes);
        // An instruction with a relocation has at least five bytes, and few have one.
        chunk.assembler.output.relocations.reserve(bytes / 32);
        Stream(chunk)
    }

    /// Assembles a function. After this, its body is not needed.
    pub fn add(&mut self, program: &Program, id: FunctionId) {
        self.0.add(program, id, None, None);
    }

    /// The bytes of the executable, with any functions that have a body and have not been added.
    pub fn executable(mut self, program: &Program) -> Vec<u8> {
        let mut is_added: IndexVec<FunctionId, bool> = index_vec![false; program.functions.len()];
        for &(id, ..) in &self.0.functions {
            is_added[id] = true;
        }
        for (id, _) in program.defined_functions().filter(|&(id, _)| !is_added[id]) {
            self.add(program, id);
        }
        link(program, Unit::new(program, self.0, Vec::new()), Vec::new())
    }
}

fn link(program: &Program, mut unit: Unit, debug_sections: Vec<debug::Section>) -> Vec<u8> {
    let file = ElfFile::new(&mut unit, true);
    let globals = Symbol::Runtime(STANDALONE.label("globals").expect("the library marks its end"));
    // Offsets in the code count from the start of the file.
    let starts: [usize; 5] = [0, 0, file.extent(2).start, file.extent(3).start, file.extent(4).start];
    let mut linker = Linker { file, unit: &unit, starts };
    linker.relocate(globals);
    for section in debug_sections {
        let bytes: Vec<u8> = linker.filled(section.contents);
        linker.file.add(section.kind.name(), SHT_PROGBITS, &bytes);
    }
    let symbols: Symbols = linker.symbols(program);
    linker.file.add_symbols(&symbols);
    let (_, entry) = unit.routines().find(|&(name, _)| name == "main").expect("the library has a start");
    let entry: usize = linker.address(entry);
    linker.file.finish(entry)
}

struct Linker<'a> {
    file: ElfFile,
    unit: &'a Unit,
    /// By `SectionId`, the position in the file from which its offsets count.
    starts: [usize; 5],
}

impl Linker<'_> {
    fn address(&self, (section, offset): SectionOffset) -> usize {
        BASE + self.starts[section as usize] + offset
    }

    fn address_of(&self, symbol: Symbol) -> usize {
        self.address(self.unit.place(symbol))
    }

    fn relocate(&mut self, globals: Symbol) {
        let globals: usize = self.address_of(globals);
        for &Relocation { at, symbol, addend, is_relative } in &self.unit.code.relocations {
            let origin: usize = if is_relative { BASE + at as usize + 4 } else { globals };
            let value: i32 = (self.address_of(symbol).wrapping_sub(origin) as i32).wrapping_add(addend);
            self.file.bytes[at as usize..][..4].copy_from_slice(&value.to_le_bytes());
        }
        for &(at, symbol, offset) in &self.unit.pointers {
            let value: i64 = self.address_of(symbol) as i64 + i64::from(offset);
            let at: usize = self.starts[SectionId::Data as usize] + at;
            self.file.bytes[at..][..8].copy_from_slice(&value.to_le_bytes());
        }
    }

    /// The bytes of a debugging section, with its fixups applied.
    fn filled(&self, debug::Contents { mut bytes, fixups }: debug::Contents) -> Vec<u8> {
        for (at, fixup) in fixups {
            let address: usize = match fixup {
                Fixup::Address(symbol) => self.address_of(symbol),
                Fixup::End(id) => self.address((SectionId::Code, self.unit.functions[id].end)),
                Fixup::Boundary(id, quad) => {
                    self.address_of(Symbol::Function(id)) + self.unit.boundaries[&(id, quad)] as usize
                }
                // Each section has only this unit's part, which is at 0.
                Fixup::Start(_) => continue,
            };
            bytes[at..][..8].copy_from_slice(&(address as u64).to_le_bytes());
        }
        bytes
    }

    /// Nothing links with an executable, so its names need not be distinct.
    fn symbols(&self, program: &Program) -> Symbols {
        let mut symbols = Symbols::new();
        let mut add = |name: &str, info: SymbolInfo, place: SectionOffset, size: usize| {
            symbols.add(name, info, place.0 as usize, self.address(place), size);
        };
        for (name, place) in self.unit.routines() {
            add(
                if name == "main" { "rt.start" } else { name },
                SymbolInfo::new(STB_LOCAL, STT_FUNC),
                place,
                0,
            );
        }
        for (id, function) in
            program.functions.iter_enumerated().filter(|(id, _)| !self.unit.functions[*id].is_empty())
        {
            let (place, size) = (self.unit.place(Symbol::Function(id)), self.unit.functions[id].len());
            add(program.name(function.name), SymbolInfo::new(STB_GLOBAL, STT_FUNC), place, size);
        }
        for (id, global) in program.globals.iter_enumerated() {
            let (place, size) = (self.unit.place(Symbol::Global(id)), global.variable.bytes() as usize);
            add(program.name(global.variable.name), SymbolInfo::new(STB_GLOBAL, STT_OBJECT), place, size);
        }
        symbols
    }
}
