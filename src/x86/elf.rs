//! The ELF file format: sections, symbols, and the headers of an executable or an object file.

use std::ops::Range;

use object::elf::{self, FileHeader64, ProgramHeader64, SectionHeader64, Sym64};
use object::{LittleEndian as LE, U16, U32, U64, bytes_of, bytes_of_slice};

use super::chunk::HEADERS;
use super::instruction::ALIGNMENT;
use super::unit::{Unit, append};

/// The address of an executable's first byte.
pub const BASE: usize = 0x40_0000;
const PAGE: usize = 4096;
const CACHE_LINE: usize = 64;

/// A 64-bit field of a header.
fn wide(value: usize) -> U64<LE> {
    U64::new(LE, value as u64)
}

/// A file that is being written.
pub struct ElfFile {
    pub bytes: Vec<u8>,
    is_executable: bool,
    /// The first is a blank, so that 0 can stand for no section.
    sections: Vec<SectionHeader64<LE>>,
    section_names: Vec<u8>,
}

impl ElfFile {
    /// Takes the four sections of a unit, whose code must begin with room for the `HEADERS`.
    pub fn new(unit: &mut Unit, is_executable: bool) -> ElfFile {
        let bytes: Vec<u8> = std::mem::take(&mut unit.code.bytes);
        let mut file = ElfFile { bytes, is_executable, sections: Vec::new(), section_names: Vec::new() };
        let (bits, written) = (elf::SHT_PROGBITS, elf::SHF_ALLOC | elf::SHF_WRITE);
        file.describe("", elf::SHT_NULL, Default::default(), 0, 0..0);
        file.describe(
            ".text",
            bits,
            elf::SHF_ALLOC | elf::SHF_EXECINSTR,
            ALIGNMENT,
            HEADERS..file.bytes.len(),
        );
        let strings: usize = append(&mut file.bytes, 1, &unit.strings);
        file.describe(".rodata", bits, elf::SHF_ALLOC, 1, strings..file.bytes.len());
        let data: usize = append(&mut file.bytes, if is_executable { PAGE } else { 16 }, &unit.data);
        file.describe(".data", bits, written, 16, data..file.bytes.len());
        // The loader clears the rest of the last page, so other sections may follow in the file.
        let zeroed: usize = file.bytes.len().next_multiple_of(CACHE_LINE);
        file.describe(".bss", elf::SHT_NOBITS, written, CACHE_LINE, zeroed..zeroed + unit.zeroed_bytes);
        file
    }

    /// Adds the header of a section that takes up `bytes` of the file.
    fn describe(
        &mut self,
        name: &str,
        kind: elf::SectionType,
        flags: elf::SectionFlags,
        alignment: usize,
        bytes: Range<usize>,
    ) {
        let is_loaded = self.is_executable && flags != Default::default();
        self.sections.push(SectionHeader64 {
            sh_name: U32::new(LE, add_name(&mut self.section_names, name)),
            sh_type: U32::new(LE, kind),
            sh_flags: U64::new(LE, flags),
            sh_addr: wide(if is_loaded { BASE + bytes.start } else { 0 }),
            sh_offset: wide(bytes.start),
            sh_size: wide(bytes.len()),
            sh_link: U32::new(LE, 0),
            sh_info: U32::new(LE, 0),
            sh_addralign: wide(alignment),
            sh_entsize: wide(0),
        });
    }

    /// Where a section is in the file.
    pub fn extent(&self, section: usize) -> Range<usize> {
        let start = self.sections[section].sh_offset.get(LE) as usize;
        start..start + self.sections[section].sh_size.get(LE) as usize
    }

    /// Adds a section that is not loaded, and returns its number.
    pub fn add(&mut self, name: &str, kind: elf::SectionType, bytes: &[u8]) -> usize {
        let alignment: usize = if matches!(kind, elf::SHT_SYMTAB | elf::SHT_RELA) { 8 } else { 1 };
        let start: usize = append(&mut self.bytes, alignment, bytes);
        self.describe(name, kind, Default::default(), alignment, start..self.bytes.len());
        self.sections.len() - 1
    }

    /// Adds an object file's `.eh_frame`, which is loaded with the code, and returns its number.
    pub fn add_unwind_table(&mut self, bytes: &[u8]) -> usize {
        let start: usize = append(&mut self.bytes, 8, bytes);
        self.describe(".eh_frame", elf::SHT_PROGBITS, elf::SHF_ALLOC, 8, start..self.bytes.len());
        self.sections.len() - 1
    }

    /// Adds a table of symbols or of relocations. What `link` and `info` mean depends on its kind.
    pub fn add_table(
        &mut self,
        name: &str,
        kind: elf::SectionType,
        rows: &[u8],
        link: usize,
        info: usize,
    ) -> usize {
        const ROW_BYTES: usize = 24;
        let section: usize = self.add(name, kind, rows);
        self.sections[section].sh_link = U32::new(LE, link as u32);
        self.sections[section].sh_info = U32::new(LE, info as u32);
        self.sections[section].sh_entsize = wide(ROW_BYTES);
        section
    }

    /// Returns the number of the table's section.
    pub fn add_symbols(&mut self, symbols: &Symbols) -> usize {
        let names: usize = self.add(".strtab", elf::SHT_STRTAB, &symbols.names);
        let locals = symbols.rows.iter().take_while(|row| row.st_bind() == elf::STB_LOCAL).count();
        self.add_table(".symtab", elf::SHT_SYMTAB, bytes_of_slice(&symbols.rows), names, locals)
    }

    /// An executable has two loaded segments: the code with the strings, and the variables.
    fn segments(&self) -> Vec<ProgramHeader64<LE>> {
        let segment = |kind, flags, file: Range<usize>, memory_end: usize| ProgramHeader64::<LE> {
            p_type: U32::new(LE, kind),
            p_flags: U32::new(LE, flags),
            p_offset: wide(file.start),
            p_vaddr: wide(BASE + file.start),
            p_paddr: wide(BASE + file.start),
            p_filesz: wide(file.len()),
            p_memsz: wide(memory_end - file.start),
            p_align: wide(PAGE),
        };
        let [strings, data, zeroed] = [2, 3, 4].map(|section| self.extent(section));
        vec![
            segment(elf::PT_LOAD, elf::PF_R | elf::PF_X, 0..strings.end, strings.end),
            segment(elf::PT_LOAD, elf::PF_R | elf::PF_W, data, zeroed.end),
            segment(elf::PT_GNU_STACK, elf::PF_R | elf::PF_W, 0..0, 0),
        ]
    }

    /// The whole file. `entry` is the address at which an executable starts.
    pub fn finish(mut self, entry: usize) -> Vec<u8> {
        let names: Vec<u8> = [&self.section_names, b".shstrtab\0".as_slice()].concat();
        let names: usize = self.add(".shstrtab", elf::SHT_STRTAB, &names);
        let sections: usize = append(&mut self.bytes, 8, bytes_of_slice(&self.sections));
        let segments: Vec<ProgramHeader64<LE>> =
            if self.is_executable { self.segments() } else { Vec::new() };
        let half = |value: usize| U16::new(LE, value as u16);
        let header = FileHeader64 {
            e_ident: elf::Ident {
                magic: elf::ELFMAG,
                class: elf::ELFCLASS64,
                data: elf::ELFDATA2LSB,
                version: elf::EV_CURRENT,
                os_abi: elf::ELFOSABI_NONE,
                abi_version: 0,
                padding: [0; 7],
            },
            e_type: U16::new(LE, if self.is_executable { elf::ET_EXEC } else { elf::ET_REL }),
            e_machine: U16::new(LE, elf::EM_X86_64),
            e_version: U32::new(LE, 1),
            e_entry: wide(entry),
            e_phoff: wide(if self.is_executable { size_of::<FileHeader64<LE>>() } else { 0 }),
            e_shoff: wide(sections),
            e_flags: Default::default(),
            e_ehsize: half(size_of::<FileHeader64<LE>>()),
            e_phentsize: half(size_of::<ProgramHeader64<LE>>()),
            e_phnum: half(segments.len()),
            e_shentsize: half(size_of::<SectionHeader64<LE>>()),
            e_shnum: half(self.sections.len()),
            e_shstrndx: U16::new(LE, elf::SymbolSection(names as u16)),
        };
        let headers: Vec<u8> = [bytes_of(&header), bytes_of_slice(&segments)].concat();
        self.bytes[..headers.len()].copy_from_slice(&headers);
        self.bytes
    }
}

/// Appends to a table of names, and returns the name's place in it.
fn add_name(table: &mut Vec<u8>, name: &str) -> u32 {
    let start: usize = append(table, 1, name.as_bytes());
    table.push(0);
    start as u32
}

/// A symbol table. The local symbols must be added first.
pub struct Symbols {
    rows: Vec<Sym64<LE>>,
    names: Vec<u8>,
}

impl Symbols {
    pub fn new() -> Symbols {
        Symbols { rows: vec![Sym64::default()], names: vec![0] }
    }

    /// Returns the symbol's number. `section` is 0 for one that another file defines.
    pub fn add(
        &mut self,
        name: &str,
        info: elf::SymbolInfo,
        section: usize,
        value: usize,
        size: usize,
    ) -> u32 {
        self.rows.push(Sym64 {
            st_name: U32::new(LE, add_name(&mut self.names, name)),
            st_info: info,
            st_other: Default::default(),
            st_shndx: U16::new(LE, elf::SymbolSection(section as u16)),
            st_value: wide(value),
            st_size: wide(size),
        });
        self.rows.len() as u32 - 1
    }
}
