//! The calling convention: parameters, arguments and tail calls.

use regalloc2::Operand as Constraint;

use super::bundles::{BundleKind, INCOMING, physical, value};
use super::selection::Selector;
use crate::tac::Width::Pointer;
use crate::tac::graph::{Block, ENTRY, Exit};
use crate::tac::{self, LocalId, Op, Operand, Width};
use crate::x86::instruction::Mnemonic::*;
use crate::x86::instruction::{ARGUMENT_REGISTERS, Arg, Memory, Reg, SP, load};

impl Selector<'_> {
    /// Defines each parameter, from its register or from the stack.
    pub fn receive_parameters(&mut self) {
        let parameters: &[LocalId] = &self.graph.blocks[ENTRY].parameters;
        for (parameter, reg) in parameters.iter().zip(ARGUMENT_REGISTERS) {
            self.constrain(Constraint::reg_fixed_def(value(parameter.index()), physical(reg)));
            self.widen_from_c(Some(*parameter), reg);
        }
        self.end_bundle(BundleKind::Pure);
        for (position, &parameter) in parameters.iter().skip(ARGUMENT_REGISTERS.len()).enumerate() {
            let target: Reg = self.write(parameter);
            let width = self.graph.locals[parameter].ty.width();
            self.emit(load(width, Memory::at(INCOMING, 8 * position as i32), target));
            self.end_bundle(BundleKind::Pure);
        }
    }

    /// Extends a value that may come from C, which can leave anything in the upper bits of its register.
    pub fn widen_from_c(&mut self, value: Option<LocalId>, reg: Reg) {
        match value.filter(|_| self.program.links_with_c).map(|local| self.graph.locals[local].ty.width()) {
            Some(Width::Char) => self.emit(SignExtendChar.with(Width::Int, reg, reg)),
            Some(Width::Int) => self.emit(Mov.with(Width::Int, reg, reg)),
            Some(Pointer) | None => {}
        }
    }

    /// A last call that can be a jump, because it needs nothing from this frame.
    pub fn tail_call<'b>(&self, block: &'b Block) -> Option<&'b tac::Call> {
        let (Op::Call(call), Exit::Return(result)) = (&block.quads.last()?.op, &block.exit) else {
            return None;
        };
        let returns_its_result =
            result.map_or(!self.is_main, |result| Some(result) == call.to.map(Operand::Local));
        // A `char` from C must be widened first.
        let is_narrow = self.program.links_with_c && self.program.return_type(call.callee) == tac::Type::CHAR;
        (returns_its_result
            && !is_narrow
            && !self.has_slots
            && call.arguments.len() <= ARGUMENT_REGISTERS.len())
        .then_some(call)
    }

    /// Stores the arguments after the sixth on the stack, and ties the others to their registers.
    pub fn pass_arguments(&mut self, call: &tac::Call) {
        for (position, &argument) in call.arguments.iter().skip(ARGUMENT_REGISTERS.len()).enumerate() {
            let source: Arg = self.read_or_immediate(argument);
            self.emit(Mov.with(Pointer, source, Memory::at(SP, 8 * position as i32)));
            self.end_bundle(BundleKind::Effect);
        }
        for (&argument, reg) in call.arguments.iter().zip(ARGUMENT_REGISTERS) {
            self.read_in(argument, reg);
        }
    }
}
