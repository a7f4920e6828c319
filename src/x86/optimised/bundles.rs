//! Machine code before register allocation.

use index_vec::IndexVec;
use regalloc2::{Operand as Constraint, PReg, RegClass, VReg};

use crate::tac::graph::BlockId;
use crate::x86::instruction::{Instruction, Reg};

/// In a bundle's instructions, this register number and those above stand for its constraints.
pub const FIRST_PLACEHOLDER: u8 = 32;
/// Stands for the address of the arguments that the caller left on the stack.
pub const INCOMING: Reg = Reg(31);

/// A few instructions that the allocator treats as one, so nothing comes between them.
#[derive(Clone, Debug, Default)]
pub struct Bundle {
    pub instructions: Vec<Instruction>,
    /// The values that it reads and writes, and where each must be.
    pub constraints: Vec<Constraint>,
    pub clobbers: regalloc2::PRegSet,
    pub kind: BundleKind,
    /// The byte of the source that it came from, or 0 if that is not known.
    pub at: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BundleKind {
    /// It can be dropped if nothing uses what it writes.
    #[default]
    Pure,
    /// It must run even if nothing uses what it writes.
    Effect,
    /// Ends a block with one successor.
    Goto,
    /// Ends a block: the first successor is next if this condition holds.
    Branch(crate::x86::instruction::Condition),
    /// Leaves the function. The frame is taken down before its last instruction.
    Return,
    /// Never comes back.
    Fault,
}

#[derive(Debug, Default)]
pub struct MachineBlock {
    /// Its part of the function's bundles. It is never empty.
    pub bundles: std::ops::Range<usize>,
    pub parameters: Vec<VReg>,
    /// For its successor's parameters, if it has only one.
    pub arguments: Vec<VReg>,
    pub successors: Vec<regalloc2::Block>,
    pub predecessors: Vec<regalloc2::Block>,
}

#[derive(Debug, Default)]
pub struct MachineFunction {
    pub blocks: IndexVec<BlockId, MachineBlock>,
    pub bundles: Vec<Bundle>,
    /// How many virtual registers there are.
    pub values: usize,
    /// The bytes at the bottom of the frame: arguments for calls, then locals with an address.
    pub fixed_frame: i32,
    /// Whether it may call C, which needs the stack aligned to 16 bytes.
    pub aligns_stack: bool,
}

impl MachineFunction {
    pub fn successor(&self, block: BlockId, side: usize) -> BlockId {
        BlockId::new(self.blocks[block].successors[side].index())
    }

    /// The kind of a block's last bundle.
    pub fn exit_kind(&self, block: BlockId) -> BundleKind {
        self.bundles[self.blocks[block].bundles.end - 1].kind
    }
}

/// A machine register, as regalloc2 names it.
pub const fn physical(reg: Reg) -> PReg {
    PReg::new(reg.0 as usize, RegClass::Int)
}

/// A virtual register. A local's has the local's number.
pub fn value(number: usize) -> VReg {
    VReg::new(number, RegClass::Int)
}
