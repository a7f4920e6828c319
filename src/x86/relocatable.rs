//! Writes an object file, in which each use of an address is left to the system's linker.

use object::elf::{self, RelocationType, SymbolInfo, SymbolType};
use rustc_hash::FxHashMap;

use super::chunk::HEADERS;
use super::debug::{self, Fixup};
use super::elf::{ElfFile, Symbols};
use super::instruction::Symbol;
use super::linkage::{Binding, Linkage, Name};
use super::notes::Debugging;
use super::runtime::LabelKind;
use super::unit::{SectionId, SectionOffset, Unit};
use crate::tac::passes::Graphs;
use crate::tac::{Builtin, Program};

/// The debugging sections follow those of the unit, in the order of `debug::SectionKind`.
const FIRST_DEBUGGING_SECTION: usize = SectionId::Zeroed as usize + 1;

/// The bytes of the object file. The program must be one that links with C.
pub fn object_file(program: &Program, graphs: &Graphs, debugging: Option<&Debugging<'_>>) -> Vec<u8> {
    let mut unit = Unit::whole(program, graphs, debugging);
    let mut file = ElfFile::new(&mut unit, false);
    let sections: Vec<debug::Section> =
        debugging.map_or(Vec::new(), |debugging| debug::sections(program, graphs, debugging, &unit));
    for section in &sections {
        file.add(section.kind.name(), elf::SHT_PROGBITS, &section.contents.bytes);
    }
    let linkage = Linkage::new(program, unit.runtime);
    let mut table = ObjectSymbols {
        unit: &unit,
        linkage: &linkage,
        symbols: Symbols::new(),
        numbers: Default::default(),
    };
    table.define_all(program, FIRST_DEBUGGING_SECTION + sections.len());

    let mut relocations: Vec<(&str, usize, Vec<u8>)> = vec![
        (".text", SectionId::Code as usize, table.in_code(&file.bytes)),
        (".data", SectionId::Data as usize, table.in_data()),
    ];
    for section in &sections {
        let number = FIRST_DEBUGGING_SECTION + section.kind as usize;
        relocations.push((section.kind.name(), number, table.in_debugging(&section.contents.fixups)));
    }
    let unwinding = debug::unwind_table(&unit);
    relocations.push((
        ".eh_frame",
        file.add_unwind_table(&unwinding.bytes),
        in_unwind_table(&unwinding.starts),
    ));
    // Without this, the linker would make the stack executable.
    file.add(".note.GNU-stack", elf::SHT_PROGBITS, &[]);
    let symbols: usize = file.add_symbols(&table.symbols);
    for (name, section, rows) in relocations.iter().filter(|(.., rows)| !rows.is_empty()) {
        file.add_table(&format!(".rela{name}"), elf::SHT_RELA, rows, symbols, *section);
    }
    file.finish(0)
}

/// The symbol table. It begins with a symbol for each section, which has that section's number.
struct ObjectSymbols<'a> {
    unit: &'a Unit,
    linkage: &'a Linkage,
    symbols: Symbols,
    numbers: FxHashMap<Symbol, u32>,
}

/// A section's number, and a distance from its start. A unit's offsets in the code include the headers.
fn in_section((section, offset): SectionOffset) -> (usize, usize) {
    (section as usize, if section == SectionId::Code { offset - HEADERS } else { offset })
}

/// A row of a relocation table: at `at` goes the address of `symbol`, plus `addend`.
fn row(at: usize, kind: RelocationType, (symbol, addend): (u32, i64)) -> impl Iterator<Item = u8> {
    [at as u64, u64::from(symbol) << 32 | u64::from(kind.0), addend as u64]
        .into_iter()
        .flat_map(u64::to_le_bytes)
}

/// The relocation table for `.eh_frame`. It names no function, as a weak one's name may come to mean other code.
fn in_unwind_table(starts: &[(usize, usize)]) -> Vec<u8> {
    let filled = |&(at, code): &(usize, usize)| {
        let (section, offset) = in_section((SectionId::Code, code));
        row(at, elf::R_X86_64_PC32, (section as u32, offset as i64))
    };
    starts.iter().flat_map(filled).collect()
}

impl ObjectSymbols<'_> {
    fn define_all(&mut self, program: &Program, sections: usize) {
        for section in 1..sections {
            self.symbols.add("", SymbolInfo::new(elf::STB_LOCAL, elf::STT_SECTION), section, 0, 0);
        }
        for (name, place) in self.unit.routines() {
            let (section, offset) = in_section(place);
            self.symbols.add(name, SymbolInfo::new(elf::STB_LOCAL, elf::STT_FUNC), section, offset, 0);
        }
        let ObjectSymbols { unit, linkage, .. } = *self;
        let functions = program.defined_functions().map(|(id, _)| {
            (Symbol::Function(id), &linkage.functions[id], elf::STT_FUNC, unit.functions[id].len())
        });
        let globals = program.globals.iter_enumerated().map(|(id, global)| {
            (Symbol::Global(id), &linkage.globals[id], elf::STT_OBJECT, global.variable.bytes() as usize)
        });
        let builtins = Builtin::ALL
            .into_iter()
            .zip(&linkage.builtins)
            .filter(|(_, symbol)| symbol.binding == Binding::Weak);
        let builtins = builtins.map(|(builtin, name)| (Symbol::Builtin(builtin), name, elf::STT_FUNC, 0));
        let mut defined: Vec<(Symbol, &Name, SymbolType, usize)> =
            functions.chain(globals).chain(builtins).collect();
        defined.sort_by_key(|(_, symbol, ..)| symbol.binding != Binding::Local);
        for (symbol, name, kind, size) in defined {
            let binding = match name.binding {
                Binding::Local => elf::STB_LOCAL,
                Binding::Weak => elf::STB_WEAK,
                Binding::Global | Binding::External => elf::STB_GLOBAL,
            };
            let (section, offset) = in_section(unit.place(symbol));
            let number: u32 =
                self.symbols.add(&name.text, SymbolInfo::new(binding, kind), section, offset, size);
            self.numbers.insert(symbol, number);
        }
    }

    /// A symbol of the table and a distance from it. An external one is added when it is first used.
    fn target(&mut self, symbol: Symbol, addend: i64) -> (u32, i64) {
        if let Some(&number) = self.numbers.get(&symbol) {
            return (number, addend);
        }
        let name: &str = match symbol {
            Symbol::Function(id) => &self.linkage.functions[id].text,
            Symbol::Runtime(label)
                if let (name, LabelKind::External) = self.unit.runtime.names[label.index()] =>
            {
                name
            }
            _ => {
                let (section, offset) = in_section(self.unit.place(symbol));
                return (section as u32, offset as i64 + addend);
            }
        };
        let number: u32 = self.symbols.add(name, SymbolInfo::new(elf::STB_GLOBAL, elf::STT_NOTYPE), 0, 0, 0);
        self.numbers.insert(symbol, number);
        (number, addend)
    }

    /// The relocation table for `.text`. The next two give those for `.data` and for a debugging section.
    fn in_code(&mut self, code: &[u8]) -> Vec<u8> {
        const CALL_AND_JUMP: [u8; 2] = [0xe8, 0xe9];
        let mut rows: Vec<u8> = Vec::new();
        for relocation in &self.unit.code.relocations {
            let at = relocation.at as usize;
            let kind =
                if CALL_AND_JUMP.contains(&code[at - 1]) { elf::R_X86_64_PLT32 } else { elf::R_X86_64_PC32 };
            // The processor counts from the end of the four bytes, and the linker from their start.
            rows.extend(row(
                at - HEADERS,
                kind,
                self.target(relocation.symbol, i64::from(relocation.addend) - 4),
            ));
        }
        rows
    }

    fn in_data(&mut self) -> Vec<u8> {
        let pointers = self.unit.pointers.iter();
        pointers
            .flat_map(|&(at, symbol, offset)| row(at, elf::R_X86_64_64, self.target(symbol, offset.into())))
            .collect()
    }

    fn in_debugging(&mut self, fixups: &[(usize, Fixup)]) -> Vec<u8> {
        let filled = |&(at, fixup): &(usize, Fixup)| match fixup {
            Fixup::Address(symbol) => row(at, elf::R_X86_64_64, self.target(symbol, 0)),
            Fixup::End(id) => {
                let size = self.unit.functions[id].len() as i64;
                row(at, elf::R_X86_64_64, self.target(Symbol::Function(id), size))
            }
            Fixup::Boundary(id, quad) => {
                let distance = i64::from(self.unit.boundaries[&(id, quad)]);
                row(at, elf::R_X86_64_64, self.target(Symbol::Function(id), distance))
            }
            Fixup::Start(kind) => {
                row(at, elf::R_X86_64_32, ((FIRST_DEBUGGING_SECTION + kind as usize) as u32, 0))
            }
        };
        fixups.iter().flat_map(filled).collect()
    }
}
