//! AT&T syntax: the names of registers and instructions, for writing and for reading.

mod read;
mod write;

pub use self::read::read;
pub use self::write::{Spelling, write};
use crate::tac::Width;
use crate::x86::instruction::Mnemonic;

/// Each by its widths: a byte, 32 bits and 64.
const REGISTERS: [[&str; 3]; 16] = [
    ["al", "eax", "rax"],
    ["cl", "ecx", "rcx"],
    ["dl", "edx", "rdx"],
    ["bl", "ebx", "rbx"],
    ["spl", "esp", "rsp"],
    ["bpl", "ebp", "rbp"],
    ["sil", "esi", "rsi"],
    ["dil", "edi", "rdi"],
    ["r8b", "r8d", "r8"],
    ["r9b", "r9d", "r9"],
    ["r10b", "r10d", "r10"],
    ["r11b", "r11d", "r11"],
    ["r12b", "r12d", "r12"],
    ["r13b", "r13d", "r13"],
    ["r14b", "r14d", "r14"],
    ["r15b", "r15d", "r15"],
];
const CONDITIONS: [&str; 16] =
    ["o", "no", "b", "ae", "e", "ne", "be", "a", "s", "ns", "p", "np", "l", "ge", "le", "g"];
const SUFFIXES: [(char, Width); 3] = [('b', Width::Char), ('l', Width::Int), ('q', Width::Pointer)];

/// The mnemonics that end in a letter for their width.
const SUFFIXED: [(&str, Mnemonic); 18] = {
    use Mnemonic::*;
    [
        ("mov", Mov),
        ("movsb", SignExtendChar),
        ("movzb", ZeroExtendChar),
        ("movsl", SignExtendInt),
        ("lea", Lea),
        ("add", Add),
        ("sub", Sub),
        ("and", And),
        ("xor", Xor),
        ("cmp", Cmp),
        ("test", Test),
        ("imul", Imul),
        ("neg", Neg),
        ("idiv", Idiv),
        ("shl", Shl),
        ("shr", Shr),
        ("sar", Sar),
        ("push", Push),
    ]
};
const PLAIN: [(&str, Mnemonic); 9] = {
    use Mnemonic::*;
    [
        ("popq", Pop),
        ("cltd", Cltd),
        ("jmp", Jmp),
        ("call", Call),
        ("ret", Ret),
        ("leave", Leave),
        ("syscall", Syscall),
        ("cpuid", Cpuid),
        ("xgetbv", Xgetbv),
    ]
};
