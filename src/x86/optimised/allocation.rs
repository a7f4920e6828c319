//! What regalloc2 needs to know about a function and about the machine.

use regalloc2::{
    Block, Inst, InstRange, MachineEnv, Operand, Output, PRegSet, RegAllocError, RegClass, RegallocOptions,
    VReg,
};

use super::bundles::{BundleKind, MachineFunction, physical};
use crate::x86::instruction::{AX, BP, CX, DI, DX, Reg, SI};

/// A call may change these.
pub const CALLER_SAVED: [Reg; 9] = [AX, CX, DX, SI, DI, Reg(8), Reg(9), Reg(10), Reg(11)];
/// A function that uses one of these must restore it.
pub const CALLEE_SAVED: [Reg; 5] = [BP, Reg(12), Reg(13), Reg(14), Reg(15)];

pub fn register_set(registers: impl IntoIterator<Item = Reg>) -> PRegSet {
    registers.into_iter().fold(PRegSet::empty(), |set, reg| set.with(physical(reg)))
}

/// regalloc2 takes time for each block that each value lives across. A function may have this many
/// such pairs, and `CROSSINGS_PER_BUNDLE` more for each of its bundles, so that the time stays linear.
const FREE_CROSSINGS: usize = 500_000;
const CROSSINGS_PER_BUNDLE: usize = 16;

/// An estimate: each value is taken to live from the first block that names it to the last.
fn crossings(function: &MachineFunction) -> usize {
    let mut last_block: Vec<Option<usize>> = vec![None; function.values];
    let mut total = 0;
    for (number, block) in function.blocks.iter().enumerate() {
        let operands =
            function.bundles[block.bundles.clone()].iter().flat_map(|bundle| bundle.constraints.iter());
        let passed = block.parameters.iter().chain(&block.arguments).copied();
        for value in operands.map(|operand| operand.vreg()).chain(passed) {
            let last: Option<&mut Option<usize>> = last_block.get_mut(value.vreg());
            total += last.and_then(|last| last.replace(number)).map_or(0, |last| number - last);
        }
    }
    total
}

/// `None` if the function is beyond the budget, and so is to be compiled quad by quad.
pub fn allocate(function: &MachineFunction) -> Option<Output> {
    if crossings(function) > FREE_CROSSINGS + CROSSINGS_PER_BUNDLE * function.bundles.len() {
        return None;
    }
    let machine = MachineEnv {
        preferred_regs_by_class: [register_set(CALLER_SAVED), PRegSet::empty(), PRegSet::empty()],
        non_preferred_regs_by_class: [register_set(CALLEE_SAVED), PRegSet::empty(), PRegSet::empty()],
        scratch_by_class: [None; 3],
        fixed_stack_slots: Vec::new(),
    };
    let options = RegallocOptions { validate_ssa: cfg!(debug_assertions), ..RegallocOptions::default() };
    let allocation: Result<Output, RegAllocError> = regalloc2::run(function, &machine, &options);
    debug_assert!(allocation.is_ok(), "{allocation:?}");
    allocation.ok()
}

impl regalloc2::Function for MachineFunction {
    fn num_insts(&self) -> usize {
        self.bundles.len()
    }

    fn num_blocks(&self) -> usize {
        self.blocks.len()
    }

    fn entry_block(&self) -> Block {
        Block::new(0)
    }

    fn block_insns(&self, block: Block) -> InstRange {
        let bundles: &std::ops::Range<usize> = &self.blocks[block.index()].bundles;
        InstRange::new(Inst::new(bundles.start), Inst::new(bundles.end))
    }

    fn block_succs(&self, block: Block) -> &[Block] {
        &self.blocks[block.index()].successors
    }

    fn block_preds(&self, block: Block) -> &[Block] {
        &self.blocks[block.index()].predecessors
    }

    fn block_params(&self, block: Block) -> &[VReg] {
        &self.blocks[block.index()].parameters
    }

    fn is_ret(&self, bundle: Inst) -> bool {
        matches!(self.bundles[bundle.index()].kind, BundleKind::Return | BundleKind::Fault)
    }

    fn is_branch(&self, bundle: Inst) -> bool {
        matches!(self.bundles[bundle.index()].kind, BundleKind::Goto | BundleKind::Branch(_))
    }

    fn branch_blockparams(&self, block: Block, _: Inst, _: usize) -> &[VReg] {
        &self.blocks[block.index()].arguments
    }

    fn inst_operands(&self, bundle: Inst) -> &[Operand] {
        &self.bundles[bundle.index()].constraints
    }

    fn inst_clobbers(&self, bundle: Inst) -> PRegSet {
        self.bundles[bundle.index()].clobbers
    }

    fn num_vregs(&self) -> usize {
        self.values
    }

    fn spillslot_size(&self, _: RegClass) -> usize {
        1
    }
}
