//! Reads the few forms that runtime.s uses.

use super::{CONDITIONS, PLAIN, REGISTERS, SUFFIXED, SUFFIXES};
use crate::tac::Width;
use crate::x86::instruction::{Arg, Condition, Instruction, Memory, Mnemonic, Reg, Symbol};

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

fn read_operand<'a>(text: &'a str, symbol: &mut impl FnMut(&'a str) -> Symbol) -> Option<Arg> {
    let register = |text: &str| {
        let name: u64 = packed(&text[1..]);
        Some(Reg((PACKED_REGISTERS.iter().position(|&known| known == name)? / 3) as u8))
    };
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
            let memory = Memory::at(registers.next()??, if offset.is_empty() { 0 } else { number(offset)? });
            Arg::Memory(Memory { index: registers.next().flatten().map(|index| (index, 1)), ..memory })
        }
    })
}
