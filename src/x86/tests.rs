//! Compares the encoder with the GNU assembler, byte for byte, with our own listing as its input.
//!
//! `Align` is left out: which no-ops fill a gap depends on the assembler's version.
#![cfg(all(target_arch = "x86_64", target_os = "linux"))]

use std::process::Command;

use super::assemble::Assembler;
use super::avx::{Avx, Vector, Ymm};
use super::encode::{Code, Relocation};
use super::instruction::Mnemonic::*;
use super::instruction::{
    AX, Arg, BX, Condition, Instruction, Label, Memory, Mnemonic, Reg, SP, Sink, Symbol,
};
use super::syntax::{self, Spelling};
use crate::tac::Width;
use crate::tac::Width::{Char, Int, Pointer};

/// Both sides of each change in the size of an immediate or a displacement.
const NUMBERS: [i32; 9] = [0, 1, -1, 127, 128, -128, -129, i32::MAX, i32::MIN];
/// Every symbol lies this far from the start of the code, and the globals begin at that start.
/// So the assembler leaves nothing to a linker, and the relocations are compared too.
const FAR: i32 = 1 << 28;
const SYMBOL: Symbol = Symbol::Fault;

struct Names;

impl Spelling for Names {
    fn symbol(&self, _: Symbol) -> String {
        "distant".to_owned()
    }

    fn label(&self, label: Label) -> String {
        format!(".L{}", label.raw())
    }
}

fn gnu_bytes(lines: &[String]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let text = format!("rt.globals:\ndistant = . + {FAR}\n{}\n", lines.join("\n"));
    std::fs::write(folder.path().join("code.s"), text).unwrap();
    let script = "cc -c code.s && objcopy -O binary -j .text code.o code.bin";
    let output = Command::new("sh").args(["-c", script]).current_dir(&folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    std::fs::read(folder.path().join("code.bin")).unwrap()
}

/// The bytes, and where each instruction starts. The instructions' own labels are below their count.
fn our_bytes(instructions: &[Instruction]) -> (Vec<u8>, Vec<usize>) {
    let mut assembler = Assembler::default();
    for (position, &instruction) in instructions.iter().enumerate() {
        assembler.emit(Place.on(Label::new(instructions.len() + position)));
        assembler.emit(instruction);
    }
    assembler.finish();
    let Code { mut bytes, relocations } = assembler.output;
    for Relocation { at, addend, is_relative, .. } in relocations {
        let origin: i32 = if is_relative { at as i32 + 4 } else { 0 };
        bytes[at as usize..][..4].copy_from_slice(&(FAR + addend - origin).to_le_bytes());
    }
    (bytes, assembler.labels.raw.split_off(instructions.len()))
}

fn assert_same_bytes(instructions: &[Instruction]) {
    let lines: Vec<String> = instructions.iter().map(|&each| syntax::write(each, &Names)).collect();
    let ((ours, starts), theirs) = (our_bytes(instructions), gnu_bytes(&lines));
    for (position, line) in lines.iter().enumerate() {
        let span = starts[position]..starts.get(position + 1).copied().unwrap_or(ours.len());
        assert_eq!(ours.get(span.clone()), theirs.get(span), "instruction {position}: {line}");
    }
    assert_eq!(ours.len(), theirs.len());
}

fn registers() -> Vec<Arg> {
    (0..16).map(|number| Reg(number).into()).collect()
}

/// One address of each shape. `every_address` tries the rest.
fn some_addresses() -> Vec<Arg> {
    let addresses: [Memory; 6] = [
        Memory::at(AX, 0),
        Memory::at(SP, -8),
        Memory::at(Reg(13), 4096),
        Memory { index: Some((Reg(12), 4)), ..Memory::at(AX, 0) },
        Memory { offset: 12, ..Memory::of(SYMBOL) },
        Memory { base: BX, index: Some((AX, 8)), offset: -4, symbol: Some(SYMBOL) },
    ];
    addresses.map(Arg::from).to_vec()
}

fn registers_and_addresses() -> Vec<Arg> {
    [registers(), some_addresses()].concat()
}

/// Every combination.
fn forms(mnemonics: &[Mnemonic], widths: &[Width], sources: &[Arg], targets: &[Arg]) -> Vec<Instruction> {
    let mut all: Vec<Instruction> = Vec::new();
    for mnemonic in mnemonics {
        for &width in widths {
            for &source in sources {
                all.extend(targets.iter().map(|&target| mnemonic.with(width, source, target)));
            }
        }
    }
    all
}

fn for_each_condition(mnemonic: fn(Condition) -> Mnemonic) -> Vec<Mnemonic> {
    (0..16).map(Condition).map(mnemonic).collect()
}

#[test]
fn moves_and_arithmetic() {
    let (mnemonics, widths) = ([Mov, Add, Sub, And, Or, Xor, Cmp, Test], [Char, Int, Pointer]);
    let anything: Vec<Arg> = registers_and_addresses();
    let bytes: [Arg; 6] = [0, 1, -1, 127, -128, 255].map(Arg::from);
    let groups = [
        forms(&mnemonics, &widths, &registers(), &anything),
        forms(&[Mov, Add, Sub, And, Or, Xor, Cmp], &widths, &some_addresses(), &registers()),
        forms(&mnemonics, &[Int, Pointer], &NUMBERS.map(Arg::from), &anything),
        forms(&[Add, Sub, And, Or, Xor, Cmp, Test], &[Char], &bytes, &anything),
        // A `char` in a register is always widened, so only memory is given a constant byte.
        forms(&[Mov], &[Char], &bytes, &some_addresses()),
    ];
    assert_same_bytes(&groups.concat());
}

#[test]
fn products_extensions_and_conditional_moves() {
    let mnemonics: Vec<Mnemonic> =
        [vec![Imul, SignExtendChar, ZeroExtendChar], NUMBERS.map(ImulBy).to_vec(), for_each_condition(Cmov)]
            .concat();
    let groups = [
        forms(&mnemonics, &[Int, Pointer], &registers_and_addresses(), &registers()),
        forms(&[SignExtendInt], &[Pointer], &registers_and_addresses(), &registers()),
    ];
    assert_same_bytes(&groups.concat());
}

#[test]
fn shifts_and_short_forms() {
    let anything: Vec<Arg> = registers_and_addresses();
    let groups = [
        forms(&[Shl, Shr, Sar], &[Int, Pointer], &[0, 1, 2, 31, 63].map(Arg::from), &anything),
        forms(&[Shl, Shr, Sar], &[Int, Pointer], &[Arg::Reg(Reg(1))], &anything),
        forms(&[Neg, Idiv], &[Int, Pointer], &[Arg::None], &anything),
        forms(&for_each_condition(Set), &[Int], &[Arg::None], &anything),
        forms(&[Push, Pop], &[Pointer], &[Arg::None], &registers()),
        [Call, Jmp].map(|mnemonic| mnemonic.on(SYMBOL)).to_vec(),
        [Cltd, Ret, Leave, Syscall, Cpuid, Xgetbv].map(Mnemonic::alone).to_vec(),
    ];
    assert_same_bytes(&groups.concat());
}

#[test]
fn vectors() {
    use Avx::*;
    let numbers = [0, 7, 8, 15].map(Ymm);
    let (ymms, xmms) = (numbers.map(Arg::Ymm), numbers.map(Arg::Xmm));
    let group = |ops: &[Avx], has_first: bool, immediate, sources: &[Arg], targets: &[Arg]| {
        let with_op = |&op| numbers.map(|first| Vector { op, first: has_first.then_some(first), immediate });
        forms(
            &ops.iter().flat_map(with_op).map(Mnemonic::Vector).collect::<Vec<_>>(),
            &[Int],
            sources,
            targets,
        )
    };
    let groups = [
        group(&[Avx::Add, Subtract, Multiply, Avx::And, Minimum, Maximum], true, None, &ymms, &ymms),
        group(&[Avx::Or, Avx::Xor, ShiftLeftEach, ShiftRightEach], true, None, &ymms, &ymms),
        group(&[Equal, Greater, MultiplyWide, PackInts, PackShorts], true, None, &ymms, &ymms),
        group(&[Blend, PermuteHalves], true, Some(0xaa), &ymms, &ymms),
        group(&[Shuffle, ShiftLeft, ShiftRight, ShiftRightWide], false, Some(24), &ymms, &ymms),
        group(&[Load, LoadChars, Broadcast], false, None, &some_addresses(), &ymms),
        group(&[LoadChars, Broadcast], false, None, &xmms, &ymms),
        group(&[Store], false, None, &ymms, &some_addresses()),
        group(&[StoreChars], false, None, &xmms, &some_addresses()),
        group(&[FromRegister], false, None, &registers(), &xmms),
        group(&[ToRegister], false, None, &xmms, &registers()),
    ];
    assert_same_bytes(&groups.concat());
}

#[test]
fn every_address() {
    let mut indices: Vec<Option<(Reg, u8)>> = vec![None];
    for index in (0..16).map(Reg).filter(|&index| index != SP) {
        indices.extend([1, 2, 4, 8].map(|scale| Some((index, scale))));
    }
    let mut addresses: Vec<Arg> = Vec::new();
    for index in indices {
        for base in (0..16).map(Reg) {
            addresses.extend(NUMBERS.map(|offset| Arg::from(Memory { base, index, offset, symbol: None })));
        }
        addresses.push(Memory { base: BX, index, ..Memory::of(SYMBOL) }.into());
    }
    assert_same_bytes(&forms(&[Lea], &[Int, Pointer], &addresses, &[AX.into(), Reg(15).into()]));
}

#[test]
fn jumps_at_the_edge_of_their_reach() {
    let mut instructions: Vec<Instruction> = Vec::new();
    for jump in [vec![Jmp], for_each_condition(JumpIf)].concat() {
        for distance in [0, 125, 126, 127, 128] {
            let filler: Vec<Instruction> = vec![Cltd.alone(); distance];
            let label = Label::new(instructions.len());
            let (jump, place) = (vec![jump.on(label)], vec![Place.on(label)]);
            instructions.extend([&jump, &filler, &place, &filler, &jump].into_iter().flatten());
        }
    }
    assert_same_bytes(&instructions);
}

#[test]
fn one_long_jump_pushes_another_out_of_reach() {
    let (near, far): (Label, Label) = (Label::new(0), Label::new(1));
    let groups = [
        vec![Jmp.on(near), Jmp.on(far)],
        vec![Cltd.alone(); 125],
        vec![Place.on(near)],
        vec![Cltd.alone(); 3],
        vec![Place.on(far), Call.on(SYMBOL)],
    ];
    assert_same_bytes(&groups.concat());
}
