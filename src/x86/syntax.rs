//! AT&T syntax: the names of registers and instructions, for writing and for reading.

use super::avx::Vector;
use super::instruction::{
    ALIGNMENT, Arg, Condition, IP, Instruction, Label, Memory, Mnemonic, Note, Reg, Symbol,
};
use crate::tac::Width;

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
const SUFFIXED: [(&str, Mnemonic); 19] = {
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

/// A name of up to eight bytes as a number. The library is read for every executable, so comparing must be cheap.
const fn packed(name: &str) -> u64 {
    let (mut number, mut rest): (u64, &[u8]) = (0, name.as_bytes());
    while let [byte, more @ ..] = rest {
        (number, rest) = (number << 8 | *byte as u64, more);
    }
    number
}

const PACKED_REGISTERS: [u64; 48] = {
    let (mut all, mut at) = ([0; 48], 0);
    while at < all.len() {
        all[at] = packed(REGISTERS[at / 3][at % 3]);
        at += 1;
    }
    all
};

/// Reads one instruction. `symbol` gives the meaning of a name.
pub fn read<'a>(line: &'a str, mut symbol: impl FnMut(&'a str) -> Symbol) -> Option<Instruction> {
    let (name, operands): (&str, &str) = line.split_once(' ').unwrap_or((line, ""));
    let jump = || {
        Some(Mnemonic::JumpIf(Condition(
            CONDITIONS.iter().position(|&known| name.strip_prefix('j') == Some(known))? as u8,
        )))
    };
    let (mnemonic, width): (Mnemonic, Width) =
        match PLAIN.iter().find(|known| known.0 == name).map(|known| known.1).or_else(jump) {
            Some(mnemonic) => (mnemonic, mnemonic.alone().width),
            None => {
                let width: Width = SUFFIXES.iter().find(|(suffix, _)| name.ends_with(*suffix))?.1;
                (SUFFIXED.iter().find(|known| known.0 == &name[..name.len() - 1])?.1, width)
            }
        };
    // Operands are separated by a comma and a space; the commas inside an address have no space.
    let (mut args, mut rest): (Vec<Arg>, &str) = (Vec::new(), operands.trim_ascii_start());
    while let Some(comma) = rest.as_bytes().windows(2).position(|pair| pair == b", ") {
        args.push(read_operand(&rest[..comma], &mut symbol)?);
        rest = &rest[comma + 2..];
    }
    args.push(read_operand(rest, &mut symbol)?);
    match (mnemonic, args.as_mut_slice()) {
        (Mnemonic::Jmp | Mnemonic::JumpIf(_), [Arg::Symbol(Symbol::Runtime(label))]) => {
            Some(mnemonic.on(*label))
        }
        (Mnemonic::Imul, [Arg::Immediate(factor), source, target]) => {
            Some(Mnemonic::ImulBy(*factor).with(width, *source, *target))
        }
        (_, [target]) => Some(mnemonic.with(width, Arg::None, *target)),
        (_, [source, target]) => Some(mnemonic.with(width, *source, *target)),
        _ => None,
    }
}

/// Reads a directive about the frame, such as `.cfi_def_cfa %rsp, 16`.
pub fn read_note(line: &str) -> Option<Note> {
    let (name, operands): (&str, &str) = line.strip_prefix("    .cfi_")?.split_once(' ')?;
    let (reg, distance): (&str, &str) = operands.split_once(", ")?;
    let (reg, distance): (Reg, i32) = (read_register(reg)?, distance.parse().ok()?);
    match name {
        "def_cfa" => Some(Note::Frame(reg, distance)),
        "offset" => Some(Note::Saved(reg, -distance)),
        _ => None,
    }
}

fn read_register(text: &str) -> Option<Reg> {
    let name: u64 = packed(&text[1..]);
    Some(Reg((PACKED_REGISTERS.iter().position(|&known| known == name)? / 3) as u8))
}

fn read_operand<'a>(text: &'a str, symbol: &mut impl FnMut(&'a str) -> Symbol) -> Option<Arg> {
    let number = |text: &str| {
        text.strip_prefix("0x")
            .map_or(text.parse().ok(), |hex| Some(u32::from_str_radix(hex, 16).ok()? as i32))
    };
    Some(match (text.bytes().next(), text.strip_suffix(')').and_then(|address| address.split_once('('))) {
        (None, _) => Arg::None,
        (Some(b'%'), _) => Arg::Reg(read_register(text)?),
        (Some(b'$'), _) => Arg::Immediate(number(&text[1..])?),
        (_, None) => Arg::Symbol(symbol(text)),
        (_, Some((name, "%rip"))) => Arg::Memory(Memory::of(symbol(name))),
        (_, Some((offset, registers))) => {
            let mut registers = registers.split(',').map(read_register);
            let memory = Memory::at(registers.next()??, if offset.is_empty() { 0 } else { number(offset)? });
            Arg::Memory(Memory { index: registers.next().flatten().map(|index| (index, 1)), ..memory })
        }
    })
}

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
