//! Assembles runtime.s or hosted.s, so that assembly text and machine code have the same library.
//!
//! Only build.rs includes this file. It writes the result as Rust, which `runtime.rs` takes in.

use index_vec::IndexVec;

use super::assemble::Assembler;
use super::encode::Relocation;
use super::instruction::{Arg, Condition, Instruction, Label, Memory, Mnemonic, Note, Reg, Sink, Symbol};
use super::syntax::{CONDITIONS, PLAIN, REGISTERS, SUFFIXED, SUFFIXES};
use crate::tac::Width;

/// What a name in the text stands for.
#[derive(Clone, Copy)]
enum Definition<'a> {
    /// It is only used.
    None,
    Code,
    Text(&'a str),
    /// This far into the library's zeroed memory.
    Zeroed(usize),
}

#[derive(Default)]
struct Reader<'a> {
    assembler: Assembler,
    names: IndexVec<Label, (&'a str, Definition<'a>)>,
    /// The labels of the strings, in the order of the text.
    texts: Vec<Label>,
    zeroed_bytes: usize,
}

/// The `Runtime` for a text, as an expression of Rust.
pub fn assembled(source: &str) -> String {
    let mut reader = Reader::default();
    for line in source.lines().filter_map(|line| line.split('#').next()).map(str::trim_ascii_end) {
        reader.line(line);
    }
    reader.assembler.finish();
    reader.as_rust()
}

impl<'a> Reader<'a> {
    fn line(&mut self, line: &'a str) {
        if line.starts_with(' ') && !line.trim_ascii_start().starts_with('.') {
            let instruction =
                read_instruction(line.trim_ascii_start(), |name| Symbol::Runtime(self.label(name)));
            self.assembler.emit(instruction.unwrap_or_else(|| panic!("the library cannot have `{line}`")));
        } else if let Some((name, directive)) = line.split_once(':') {
            self.define(name, directive.trim_ascii_start());
        } else if let Some(note) = read_note(line) {
            self.assembler.note(note);
        }
    }

    fn label(&mut self, name: &'a str) -> Label {
        let known: Option<Label> = self.names.position(|&(known, _)| known == name);
        known.unwrap_or_else(|| self.names.push((name, Definition::None)))
    }

    fn define(&mut self, name: &'a str, directive: &'a str) {
        let label: Label = self.label(name);
        self.names[label].1 = match directive.split_once(' ') {
            None => {
                self.assembler.emit(Mnemonic::Place.on(label));
                Definition::Code
            }
            Some((".asciz", text)) => {
                self.texts.push(label);
                Definition::Text(text.trim_matches('"'))
            }
            Some((_, size)) => {
                let start: usize = self.zeroed_bytes;
                self.zeroed_bytes += size.parse::<usize>().expect("the only other directive is `.zero`");
                Definition::Zeroed(start)
            }
        };
    }

    fn as_rust(&self) -> String {
        let Assembler { output, labels, notes, .. } = &self.assembler;
        let mut rust = format!("Runtime {{\ncode: &{:?},\nrelocations: &[\n", output.bytes);
        for &Relocation { at, symbol, addend, is_relative } in &output.relocations {
            let Symbol::Runtime(label) = symbol else { unreachable!("each name has a label") };
            rust += &format!("relocation({at}, {}, {addend}, {is_relative}),\n", label.raw());
        }
        rust += "],\nnames: &[\n";
        for (label, &(name, definition)) in self.names.iter_enumerated() {
            let kind: String = match definition {
                Definition::None if name == "fn.main" => "Main".to_owned(),
                Definition::None => "External".to_owned(),
                Definition::Code => format!("Code({})", labels[label]),
                Definition::Text(text) => format!("Text({text:?})"),
                Definition::Zeroed(offset) => format!("Zeroed({offset})"),
            };
            rust += &format!("({name:?}, LabelKind::{kind}),\n");
        }
        rust += "],\nnotes: &[\n";
        for &(distance, note) in notes {
            rust += &match note {
                Note::Frame(reg, bytes) => format!("({distance}, Note::Frame({reg:?}, {bytes})),\n"),
                Note::Saved(reg, bytes) => format!("({distance}, Note::Saved({reg:?}, {bytes})),\n"),
                Note::Line(_) | Note::Boundary(_) => unreachable!("`read_note` gives no such note"),
            };
        }
        let texts: Vec<u32> = self.texts.iter().map(|label| label.raw()).collect();
        rust + &format!("],\ntexts: &{texts:?},\nzeroed_bytes: {},\n}}\n", self.zeroed_bytes)
    }
}

/// Reads one instruction. `symbol` gives the meaning of a name.
fn read_instruction<'a>(line: &'a str, mut symbol: impl FnMut(&'a str) -> Symbol) -> Option<Instruction> {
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
fn read_note(line: &str) -> Option<Note> {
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
    Some(Reg(REGISTERS.iter().position(|names| names.contains(&&text[1..]))? as u8))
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
