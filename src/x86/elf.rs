//! The headers of a static ELF executable with two loaded segments: code with the string constants,
//! and variables.

use object::elf::{self, FileHeader64, ProgramHeader64};
use object::{LittleEndian as LE, U16, U32, U64, bytes_of};

/// The address of the file's first byte.
pub(super) const BASE: usize = 0x40_0000;

pub(super) const PAGE: usize = 4096;

pub(super) const HEADERS: usize = size_of::<FileHeader64<LE>>() + 3 * size_of::<ProgramHeader64<LE>>();

/// All places are distances from the start of the file. `memory_end` is past the variables that start
/// at zero, which take no room in it.
pub(super) fn headers(
    entry: usize,
    code_end: usize,
    data: std::ops::Range<usize>,
    memory_end: usize,
) -> Vec<u8> {
    let wide = |value: usize| U64::new(LE, value as u64);
    let half = |value: usize| U16::new(LE, value as u16);
    let segment = |kind, flags, file: std::ops::Range<usize>, memory_end: usize| ProgramHeader64::<LE> {
        p_type: U32::new(LE, kind),
        p_flags: U32::new(LE, flags),
        p_offset: wide(file.start),
        p_vaddr: wide(BASE + file.start),
        p_paddr: wide(BASE + file.start),
        p_filesz: wide(file.len()),
        p_memsz: wide(memory_end - file.start),
        p_align: wide(PAGE),
    };
    let segments: [ProgramHeader64<LE>; 3] = [
        segment(elf::PT_LOAD, elf::PF_R | elf::PF_X, 0..code_end, code_end),
        segment(elf::PT_LOAD, elf::PF_R | elf::PF_W, data, memory_end),
        segment(elf::PT_GNU_STACK, elf::PF_R | elf::PF_W, 0..0, 0),
    ];
    let header: FileHeader64<LE> = FileHeader64 {
        e_ident: elf::Ident {
            magic: elf::ELFMAG,
            class: elf::ELFCLASS64,
            data: elf::ELFDATA2LSB,
            version: elf::EV_CURRENT,
            os_abi: elf::ELFOSABI_NONE,
            abi_version: 0,
            padding: [0; 7],
        },
        e_type: U16::new(LE, elf::ET_EXEC),
        e_machine: U16::new(LE, elf::EM_X86_64),
        e_version: U32::new(LE, 1),
        e_entry: wide(BASE + entry),
        e_phoff: wide(size_of::<FileHeader64<LE>>()),
        e_shoff: wide(0),
        e_flags: Default::default(),
        e_ehsize: half(size_of::<FileHeader64<LE>>()),
        e_phentsize: half(size_of::<ProgramHeader64<LE>>()),
        e_phnum: half(segments.len()),
        e_shentsize: half(0),
        e_shnum: half(0),
        e_shstrndx: Default::default(),
    };
    [bytes_of(&header), object::bytes_of_slice(&segments)].concat()
}
