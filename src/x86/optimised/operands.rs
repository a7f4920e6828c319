//! What a bundle reads and writes, as constraints for the register allocator.

use regalloc2::{Operand as Constraint, VReg};

use super::allocation::register_set;
use super::bundles::{BundleKind, FIRST_PLACEHOLDER, physical, value};
use super::selection::Selector;
use crate::tac::Width::{Int, Pointer};
use crate::tac::{Address, LocalId, Op, Operand, Width};
use crate::x86::instruction::Mnemonic::*;
use crate::x86::instruction::{Arg, Instruction, Reg};

impl Selector<'_> {
    /// Adds a constraint to the bundle, and returns the placeholder for the register that will be chosen.
    pub fn constrain(&mut self, constraint: Constraint) -> Reg {
        self.bundle.constraints.push(constraint);
        Reg(FIRST_PLACEHOLDER + self.bundle.constraints.len() as u8 - 1)
    }

    /// A new value, computed by a bundle that goes before the current one.
    fn prepare(&mut self, instruction: impl FnOnce(&mut Self, Reg) -> Instruction) -> VReg {
        let current = std::mem::take(&mut self.bundle);
        let fresh: VReg = value(self.values);
        self.values += 1;
        let target: Reg = self.constrain(Constraint::reg_def(fresh));
        let instruction = instruction(self, target);
        self.emit(instruction);
        self.end_bundle(BundleKind::Pure);
        self.bundle = current;
        fresh
    }

    /// Puts a constant or an address into a register.
    fn materialise(&self, operand: Operand, target: Reg) -> Instruction {
        match (operand, self.variable(operand)) {
            (_, Some(memory)) => Lea.with(Pointer, memory, target),
            (Operand::ZERO, _) => Xor.with(Int, target, target),
            _ => Mov.with(Int, operand.constant().expect("a global is read only by a load"), target),
        }
    }

    /// The virtual register for an operand. A constant or an address is first put into a new one.
    pub fn value(&mut self, operand: Operand) -> VReg {
        operand.local().map_or_else(
            || self.prepare(|selector, target| selector.materialise(operand, target)),
            |local| value(local.index()),
        )
    }

    /// The placeholder for a register that holds an operand.
    pub fn read(&mut self, operand: Operand) -> Reg {
        let value: VReg = self.value(operand);
        self.constrain(Constraint::reg_use(value))
    }

    /// Reads an integer, extended to 64 bits.
    pub fn read_wide(&mut self, operand: Operand) -> Reg {
        // The upper half of an `int`'s register is always zero.
        if self.ranges.at(operand, self.block).low >= 0 {
            return self.read(operand);
        }
        let extend =
            |selector: &mut Self, target: Reg| SignExtendInt.with(Pointer, selector.read(operand), target);
        let wide: VReg = self.widened.get(&operand).copied().unwrap_or_else(|| self.prepare(extend));
        self.widened.insert(operand, wide);
        self.constrain(Constraint::reg_use(wide))
    }

    /// Like `read_or_immediate`, but a foldable load becomes a memory operand.
    pub fn read_anywhere(&mut self, operand: Operand) -> Arg {
        match self.foldable_load(operand) {
            Some(address) => self.address(address, Int).into(),
            None => self.read_or_immediate(operand),
        }
    }

    /// The address that an `int` was loaded from, if it has one use and memory has not changed since.
    pub fn foldable_load(&self, operand: Operand) -> Option<Address> {
        let Op::Load { to, address, width: Int } = *self.single_use_op(operand)? else { return None };
        self.fresh_loads.contains(&to).then_some(address)
    }

    pub fn read_or_immediate(&mut self, operand: Operand) -> Arg {
        operand.constant().map_or_else(|| self.read(operand).into(), Arg::Immediate)
    }

    /// Reads from a fixed register. A constant or an address is put there by the bundle itself.
    pub fn read_in(&mut self, operand: Operand, reg: Reg) {
        match operand.local() {
            Some(local) => _ = self.constrain(Constraint::reg_fixed_use(value(local.index()), physical(reg))),
            None => self.emit(self.materialise(operand, reg)),
        }
    }

    /// The placeholder for the register that receives `to`.
    pub fn write(&mut self, to: LocalId) -> Reg {
        self.constrain(Constraint::reg_def(value(to.index())))
    }

    /// The register of an instruction that changes `from` into `to`.
    pub fn modify(&mut self, from: Operand, to: LocalId) -> Reg {
        let input: usize = (self.read(from).0 - FIRST_PLACEHOLDER).into();
        self.constrain(Constraint::reg_reuse_def(value(to.index()), input))
    }

    /// The width of an operand in a register, where a `char` is an `int`.
    pub fn width(&self, operand: Operand) -> Width {
        if self.program.type_of(&self.graph.locals, operand).is_pointer() { Pointer } else { Int }
    }

    /// The bundle changes these registers, and may leave a result in one of them.
    pub fn clobber(&mut self, registers: &[Reg], result: Option<(LocalId, Reg)>) {
        self.bundle.clobbers =
            register_set(registers.iter().copied().filter(|&reg| Some(reg) != result.map(|(_, reg)| reg)));
        self.bundle
            .constraints
            .extend(result.map(|(to, reg)| Constraint::reg_fixed_def(value(to.index()), physical(reg))));
    }
}
