//! AT&T syntax: the names of registers and instructions, and how an instruction is written.

use super::avx::Vector;
use super::instruction::{ALIGNMENT, Arg, IP, Instruction, Label, Memory, Mnemonic, Reg, Symbol};
use crate::tac::Width;

/// Each by its widths: a byte, 32 bits and 64.
pub const REGISTERS: [[&str; 3]; 16] = [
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
pub const CONDITIONS: [&str; 16] =
    ["o", "no", "b", "ae", "e", "ne", "be", "a", "s", "ns", "p", "np", "l", "ge", "le", "g"];
pub const SUFFIXES: [(char, Width); 3] = [('b', Width::Char), ('l', Width::Int), ('q', Width::Pointer)];

/// The mnemonics that end in a letter for their width.
pub const SUFFIXED: [(&str, Mnemonic); 19] = {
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
        ("or", Or),
    ]
};
pub const PLAIN: [(&str, Mnemonic); 9] = {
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

/// The spellings of what an instruction refers to.
pub trait Spelling {
    fn symbol(&self, symbol: Symbol) -> String;
    fn label(&self, label: Label) -> String;
}

fn column(width: Width) -> usize {
    width.bytes() as usize / 4
}

/// One line of assembly, indented unless it is a label.
pub fn write(instruction: Instruction, spelling: &impl Spelling) -> String {
    let Instruction { mnemonic, width, source, target } = instruction;
    let suffix: char = SUFFIXES[column(width)].0;
    let (source_width, target_width): (Width, Width) = match mnemonic {
        Mnemonic::SignExtendChar | Mnemonic::ZeroExtendChar => (Width::Char, width),
        Mnemonic::Shl | Mnemonic::Shr | Mnemonic::Sar => (Width::Char, width),
        Mnemonic::SignExtendInt => (Width::Int, width),
        Mnemonic::Set(_) => (width, Width::Char),
        _ => (width, width),
    };
    let mut operands: Vec<String> = [(source, source_width), (target, target_width)]
        .iter()
        .filter_map(|&(arg, width)| operand(arg, width, spelling))
        .collect();
    let name: String = match mnemonic {
        Mnemonic::Place => return format!("{}:", operands[0]),
        Mnemonic::Align => return format!("    .balign {ALIGNMENT}"),
        Mnemonic::Set(condition) => format!("set{}", CONDITIONS[condition.0 as usize]),
        Mnemonic::Cmov(condition) => format!("cmov{}", CONDITIONS[condition.0 as usize]),
        Mnemonic::JumpIf(condition) => format!("j{}", CONDITIONS[condition.0 as usize]),
        Mnemonic::ImulBy(factor) => {
            operands.insert(0, format!("${factor}"));
            format!("imul{suffix}")
        }
        Mnemonic::Vector(Vector { op, first, immediate }) => {
            operands.splice(1..1, first.and_then(|first| operand(first.into(), width, spelling)));
            operands.splice(0..0, immediate.map(|byte| format!("${byte}")));
            op.description().name.to_owned()
        }
        _ => {
            let suffixed: Option<String> =
                SUFFIXED.iter().find(|known| known.1 == mnemonic).map(|(name, _)| format!("{name}{suffix}"));
            suffixed.unwrap_or_else(|| {
                PLAIN.iter().filter(|known| known.1 == mnemonic).map(|known| known.0).collect()
            })
        }
    };
    format!("    {name:<7} {}", operands.join(", ")).trim_end().to_owned()
}

fn operand(arg: Arg, width: Width, spelling: &impl Spelling) -> Option<String> {
    let register = |reg: Reg, width: Width| {
        format!("%{}", if reg == IP { "rip" } else { REGISTERS[reg.0 as usize][column(width)] })
    };
    Some(match arg {
        Arg::None => return None,
        Arg::Reg(reg) => register(reg, width),
        Arg::Ymm(ymm) => format!("%ymm{}", ymm.0),
        Arg::Xmm(ymm) => format!("%xmm{}", ymm.0),
        Arg::Immediate(value) => format!("${value}"),
        Arg::Label(label) => spelling.label(label),
        Arg::Symbol(symbol) => spelling.symbol(symbol),
        Arg::Memory(Memory { base, index, offset, symbol }) => {
            let from_base = if base == IP { "" } else { "-rt.globals" };
            let displacement: String = match (symbol, offset) {
                (Some(symbol), 0) => format!("{}{from_base}", spelling.symbol(symbol)),
                (Some(symbol), _) => format!("{}{from_base}{offset:+}", spelling.symbol(symbol)),
                (None, 0) => String::new(),
                (None, _) => offset.to_string(),
            };
            let index: String = index
                .map_or(String::new(), |(reg, scale)| format!(",{},{scale}", register(reg, Width::Pointer)));
            format!("{displacement}({}{index})", register(base, Width::Pointer))
        }
    })
}
