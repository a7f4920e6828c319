//! AT&T syntax: writing an instruction, and reading the few forms that runtime.s uses.

use super::instruction::{ALIGNMENT, Arg, Condition, IP, Instruction, Label, Memory, Mnemonic, Reg, Symbol};
use crate::tac::Width;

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
const PLAIN: [(&str, Mnemonic); 7] = {
    use Mnemonic::*;
    [
        ("popq", Pop),
        ("cltd", Cltd),
        ("jmp", Jmp),
        ("call", Call),
        ("ret", Ret),
        ("leave", Leave),
        ("syscall", Syscall),
    ]
};

/// The spellings of what an instruction refers to.
pub trait Spelling {
    fn symbol(&self, symbol: Symbol) -> String;
    fn label(&self, label: Label) -> String;
}

fn column(width: Width) -> usize {
    width as usize / 4
}

/// One line of assembly, indented unless it is a label.
pub fn write(instruction: Instruction, spelling: &impl Spelling) -> String {
    let Instruction { mnemonic, width, source, target } = instruction;
    let suffix: char = SUFFIXES[column(width)].0;
    let (source_width, target_width): (Width, Width) = match mnemonic {
        Mnemonic::SignExtendChar | Mnemonic::ZeroExtendChar => (Width::Char, width),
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
        _ => {
            let suffixed =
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
        Arg::Immediate(value) => format!("${value}"),
        Arg::Label(label) => spelling.label(label),
        Arg::Symbol(symbol) => spelling.symbol(symbol),
        Arg::Memory(Memory { base, index, offset, symbol }) => {
            let from_base: &str = if base == IP { "" } else { "-rt.globals" };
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
    // Operands are parted by a comma and a space; the commas inside an address have no space.
    let mut args: Vec<Arg> =
        operands.trim().split(", ").map(|text| read_operand(text, &mut symbol)).collect::<Option<_>>()?;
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

fn read_operand<'a>(text: &'a str, symbol: &mut impl FnMut(&'a str) -> Symbol) -> Option<Arg> {
    let register =
        |text: &str| Some(Reg(REGISTERS.iter().position(|names| names.contains(&&text[1..]))? as u8));
    let number = |text: &str| {
        text.strip_prefix("0x")
            .map_or(text.parse().ok(), |hex| Some(u32::from_str_radix(hex, 16).ok()? as i32))
    };
    Some(match (text.bytes().next(), text.strip_suffix(')').and_then(|address| address.split_once('('))) {
        (None, _) => Arg::None,
        (Some(b'%'), _) => Arg::Reg(register(text)?),
        (Some(b'$'), _) => Arg::Immediate(number(&text[1..])?),
        (_, None) => Arg::Symbol(symbol(text)),
        (_, Some((name, "%rip"))) => Arg::Memory(Memory::of(symbol(name))),
        (_, Some((offset, registers))) => {
            let mut registers = registers.split(',').map(register);
            let memory: Memory =
                Memory::at(registers.next()??, if offset.is_empty() { 0 } else { number(offset)? });
            Arg::Memory(Memory { index: registers.next().flatten().map(|index| (index, 1)), ..memory })
        }
    })
}
