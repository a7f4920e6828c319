//! From allocated bundles to the final instructions: real registers, and the frame.

use index_vec::IndexVec;
use regalloc2::{Allocation, Edit, InstOrEdit, Output};

use super::allocation::CALLEE_SAVED;
use super::bundles::{Bundle, BundleKind, FIRST_PLACEHOLDER, INCOMING, MachineFunction, physical};
use super::jumps::connect;
use crate::tac::Width::Pointer;
use crate::tac::graph::BlockId;
use crate::tac::loops::Loops;
use crate::x86::instruction::Mnemonic::*;
use crate::x86::instruction::{Arg, Instruction, Memory, Reg, SP};

/// From `%rsp` upwards: the fixed part, the spilled values, and the saved registers. A function
/// that needs none of these has no frame at all.
struct FrameLayout {
    spills_start: i32,
    size: i32,
    saved: Vec<Reg>,
    marks_origins: bool,
}

/// The function's instructions, with its prologue. `marks_origins` adds the `Origin`s that `-g` needs.
pub fn finish(
    function: &MachineFunction,
    allocation: &Output,
    loops: &Loops,
    marks_origins: bool,
) -> Vec<Instruction> {
    let moved = allocation.edits.iter().map(|(_, Edit::Move { to, .. })| to);
    let used: regalloc2::PRegSet = allocation
        .allocs
        .iter()
        .chain(moved)
        .filter_map(|place| place.as_reg())
        .fold(Default::default(), |set, reg| set.with(reg));
    let mut frame = FrameLayout {
        spills_start: function.fixed_frame,
        size: function.fixed_frame + 8 * allocation.num_spillslots as i32,
        saved: CALLEE_SAVED.into_iter().filter(|&reg| used.contains(physical(reg))).collect(),
        marks_origins,
    };
    // With the return address, the frame must take an even number of eight-byte words.
    if function.aligns_stack && (frame.size / 8 + frame.saved.len() as i32) % 2 == 0 {
        frame.size += 8;
    }
    let bodies: IndexVec<BlockId, Vec<Instruction>> =
        function.blocks.indices().map(|id| frame.block(function, allocation, id)).collect();
    let mut code: Vec<Instruction> = frame.saved.iter().map(|&reg| Push.on(reg)).collect();
    if frame.size > 0 {
        code.push(Sub.with(Pointer, frame.size, SP));
    }
    connect(&mut code, function, &bodies, loops);
    code
}

impl FrameLayout {
    fn block(&self, function: &MachineFunction, allocation: &Output, id: BlockId) -> Vec<Instruction> {
        let mut code: Vec<Instruction> = Vec::new();
        for item in allocation.block_insts_and_edits(function, regalloc2::Block::new(id.index())) {
            match item {
                InstOrEdit::Edit(&Edit::Move { from, to }) => {
                    code.push(Mov.with(Pointer, self.place(from), self.place(to)));
                }
                InstOrEdit::Inst(bundle) => {
                    let (start, at) = (code.len(), function.bundles[bundle.index()].at);
                    self.bundle(&mut code, &function.bundles[bundle.index()], allocation.inst_allocs(bundle));
                    if self.marks_origins && at > 0 && code.len() > start {
                        code.insert(start, Origin.on(at as i32));
                    }
                }
            }
        }
        drop_repeated_comparisons(&mut code);
        code
    }

    fn place(&self, allocation: Allocation) -> Arg {
        match allocation.as_stack() {
            Some(slot) => Memory::at(SP, self.spills_start + 8 * slot.index() as i32).into(),
            None => Reg(allocation.index() as u8).into(),
        }
    }

    fn bundle(&self, code: &mut Vec<Instruction>, bundle: &Bundle, allocations: &[Allocation]) {
        let real = |reg: Reg| {
            reg.0.checked_sub(FIRST_PLACEHOLDER).map_or(reg, |at| Reg(allocations[at as usize].index() as u8))
        };
        let fill = |arg: Arg| -> Arg {
            match arg {
                Arg::Reg(reg) => real(reg).into(),
                Arg::Memory(Memory { base: INCOMING, offset, .. }) => {
                    Memory::at(SP, self.size + 8 * (self.saved.len() as i32 + 1) + offset).into()
                }
                Arg::Memory(memory) => Memory {
                    base: real(memory.base),
                    index: memory.index.map(|(reg, scale)| (real(reg), scale)),
                    ..memory
                }
                .into(),
                other => other,
            }
        };
        code.extend(bundle.instructions.iter().filter_map(|instruction| {
            peephole(Instruction {
                source: fill(instruction.source),
                target: fill(instruction.target),
                ..*instruction
            })
        }));
        if bundle.kind == BundleKind::Return
            && let Some(last) = code.pop()
        {
            if self.size > 0 {
                code.push(Add.with(Pointer, self.size, SP));
            }
            code.extend(self.saved.iter().rev().map(|&reg| Pop.on(reg)).chain([last]));
        }
    }
}

/// Moves leave the flags alone, so several choices on one test can share its `cmp`.
fn drop_repeated_comparisons(code: &mut Vec<Instruction>) {
    let mut latest: Option<Instruction> = None;
    code.retain(|&instruction| {
        let Instruction { mnemonic, source, target, .. } = instruction;
        match (mnemonic, source, target) {
            (Cmp, Arg::Reg(_) | Arg::Immediate(_), Arg::Reg(_)) => {
                return latest.replace(instruction) != Some(instruction);
            }
            (Mov | Lea | Cmov(_) | Origin, ..) => {
                latest = latest.filter(|copy| copy.source != target && copy.target != target);
            }
            _ => latest = None,
        }
        true
    });
}

/// A shorter instruction that does the same, now that the registers are known, or none at all.
fn peephole(instruction: Instruction) -> Option<Instruction> {
    let Instruction { mnemonic, width, source, target } = instruction;
    Some(match (mnemonic, source, target) {
        (Mov, ..) if source == target && width == Pointer => return None,
        (Sar | Shl, Arg::Immediate(0), _) => return None,
        (Lea, Arg::Memory(Memory { base, index, offset, symbol: None }), Arg::Reg(target)) => {
            match (index, offset) {
                (None, _) if base == target => Add.with(width, offset, target),
                (Some((index, 1)), 0) if base == target => Add.with(width, index, target),
                (Some((index, 1)), 0) if index == target => Add.with(width, base, target),
                _ => instruction,
            }
        }
        _ => instruction,
    })
}
