//! From quads to steps.
//!
//! A step may look through the quads that computed its operands, as an address does for `a[i + 1]`.
//! Those quads get steps all the same, and a last sweep drops the ones that nothing reads.

use index_vec::IndexVec;
use regalloc2::{Operand as Constraint, OperandKind, VReg};

use super::allocation::{CALLER_SAVED, register_set};
use super::steps;
use super::steps::{FIRST_PLACEHOLDER, Function, INCOMING, Kind, Step, physical, value};
use crate::tac;
use crate::tac::Width::{Int, Pointer};
use crate::tac::graph::{Block, ENTRY, Exit, Graph};
use crate::tac::{FunctionId, LocalId, Op, Operand, Program, Width};
use crate::x86::instruction::Mnemonic::*;
use crate::x86::instruction::{ARGUMENT_REGISTERS, AX, Arg, DI, Instruction, Memory, Reg, SP, Symbol, load};

pub struct Selector<'a> {
    pub program: &'a Program,
    pub graph: &'a Graph,
    pub ops: IndexVec<LocalId, Option<&'a Op>>,
    pub uses: IndexVec<LocalId, u32>,
    /// For each local with an address, its distance from `%rsp`.
    pub slots: IndexVec<LocalId, i32>,
    is_main: bool,
    /// Whether a callee could be handed a pointer into the frame.
    has_slots: bool,
    /// The step that is being put together, and the finished steps of this block.
    step: Step,
    steps: Vec<Step>,
    values: usize,
}

/// `None` if the function has more values than the allocator can number.
pub fn select(program: &Program, id: FunctionId, graph: &Graph) -> Option<Function> {
    let mut operands: usize = 0;
    graph
        .blocks
        .iter()
        .for_each(|block| block.each_operand(|operand| operands += usize::from(operand.local().is_none())));
    let addresses: usize = graph
        .quads()
        .filter(|quad| !matches!(quad.op, Op::Binary { to, .. } if !graph.locals[to].ty.is_pointer()))
        .count();
    if graph.locals.len() + operands + 2 * addresses >= VReg::MAX {
        return None;
    }
    let (slots, fixed_frame, has_slots) = lay_out_slots(graph);
    let (ops, uses, is_main, values) =
        (graph.defining_ops(), graph.use_counts(), program.main == Some(id), graph.locals.len());
    let mut selector = Selector {
        program,
        graph,
        ops,
        uses,
        slots,
        is_main,
        has_slots,
        step: Step::default(),
        steps: Vec::new(),
        values,
    };
    selector.receive_parameters();
    let mut blocks: Vec<(Vec<Step>, Vec<VReg>)> =
        graph.blocks.iter().map(|block| selector.block(block)).collect();
    sweep(&mut blocks, selector.values);

    let mut function: Function = Function { values: selector.values, fixed_frame, ..Function::default() };
    let theirs = |block: tac::graph::BlockId| regalloc2::Block::new(block.index());
    for (((id, block), (steps, arguments)), predecessors) in
        graph.blocks.iter_enumerated().zip(blocks).zip(graph.predecessors())
    {
        function.blocks.push(steps::Block {
            steps: function.steps.len()..function.steps.len() + steps.len(),
            parameters: block
                .parameters
                .iter()
                .filter(|_| id != ENTRY)
                .map(|parameter| value(parameter.index()))
                .collect(),
            arguments,
            successors: block.exit.edges().iter().map(|edge| theirs(edge.to)).collect(),
            predecessors: predecessors.into_iter().map(theirs).collect(),
        });
        function.steps.extend(steps);
    }
    Some(function)
}

/// The place of each local with an address, the bytes taken in all, and whether there is any.
fn lay_out_slots(graph: &Graph) -> (IndexVec<LocalId, i32>, i32, bool) {
    let arguments =
        graph.quads().map(|quad| if let Op::Call(call) = &quad.op { call.arguments.len() } else { 0 });
    let mut size: u64 = 8 * arguments.max().unwrap_or(0).saturating_sub(ARGUMENT_REGISTERS.len()) as u64;
    let (mut places, slots): (IndexVec<LocalId, i32>, Vec<LocalId>) = (graph.per_local(0), graph.slots());
    for &slot in &slots {
        places[slot] = size as i32;
        size += graph.locals[slot].bytes().next_multiple_of(8);
    }
    (places, size as i32, !slots.is_empty())
}

/// Drops the pure steps whose results nothing reads. A value is set before it is read in the order
/// of the blocks, so one pass from the end finds them all.
fn sweep(blocks: &mut [(Vec<Step>, Vec<VReg>)], values: usize) {
    let mut is_read: Vec<bool> = vec![false; values];
    for (steps, arguments) in blocks.iter_mut().rev() {
        arguments.iter().for_each(|argument| is_read[argument.vreg()] = true);
        steps.reverse();
        steps.retain(|step| {
            let of_kind = |kind: OperandKind| {
                step.constraints.iter().filter(move |c| c.kind() == kind).map(|c| c.vreg().vreg())
            };
            let is_needed: bool =
                step.kind != Kind::Pure || of_kind(OperandKind::Def).any(|value| is_read[value]);
            of_kind(OperandKind::Use).for_each(|value| is_read[value] |= is_needed);
            is_needed
        });
        steps.reverse();
    }
}

impl Selector<'_> {
    pub fn constrain(&mut self, constraint: Constraint) -> Reg {
        self.step.constraints.push(constraint);
        Reg(FIRST_PLACEHOLDER + self.step.constraints.len() as u8 - 1)
    }

    pub fn emit(&mut self, instruction: Instruction) {
        self.step.instructions.push(instruction);
    }

    fn end_step(&mut self, kind: Kind) {
        self.steps.push(Step { kind, ..std::mem::take(&mut self.step) });
    }

    /// A new value, computed by a step that goes before the current one.
    fn prepare(&mut self, instruction: impl FnOnce(&mut Self, Reg) -> Instruction) -> VReg {
        let (current, fresh): (Step, VReg) = (std::mem::take(&mut self.step), value(self.values));
        self.values += 1;
        let target: Reg = self.constrain(Constraint::reg_def(fresh));
        let instruction: Instruction = instruction(self, target);
        self.emit(instruction);
        self.end_step(Kind::Pure);
        self.step = current;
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

    pub fn value(&mut self, operand: Operand) -> VReg {
        operand.local().map_or_else(
            || self.prepare(|selector, target| selector.materialise(operand, target)),
            |local| value(local.index()),
        )
    }

    pub fn read(&mut self, operand: Operand) -> Reg {
        let value: VReg = self.value(operand);
        self.constrain(Constraint::reg_use(value))
    }

    /// Reads an integer, extended to 64 bits.
    pub fn read_wide(&mut self, operand: Operand) -> Reg {
        let wide: VReg =
            self.prepare(|selector, target| SignExtendInt.with(Pointer, selector.read(operand), target));
        self.constrain(Constraint::reg_use(wide))
    }

    pub fn read_or_immediate(&mut self, operand: Operand) -> Arg {
        operand.constant().map_or_else(|| self.read(operand).into(), Arg::Immediate)
    }

    /// Reads from a fixed register. A constant or an address is put there by the step itself.
    fn read_in(&mut self, operand: Operand, reg: Reg) {
        match operand.local() {
            Some(local) => _ = self.constrain(Constraint::reg_fixed_use(value(local.index()), physical(reg))),
            None => self.emit(self.materialise(operand, reg)),
        }
    }

    pub fn write(&mut self, to: LocalId) -> Reg {
        self.constrain(Constraint::reg_def(value(to.index())))
    }

    /// The register of an instruction that changes `from` into `to`.
    pub fn modify(&mut self, from: Operand, to: LocalId) -> Reg {
        let input: usize = (self.read(from).0 - FIRST_PLACEHOLDER).into();
        self.constrain(Constraint::reg_reuse_def(value(to.index()), input))
    }

    pub fn width(&self, operand: Operand) -> Width {
        if self.program.type_of(&self.graph.locals, operand).is_pointer() { Pointer } else { Int }
    }

    fn receive_parameters(&mut self) {
        let parameters: &[LocalId] = &self.graph.blocks[ENTRY].parameters;
        for (parameter, reg) in parameters.iter().zip(ARGUMENT_REGISTERS) {
            self.constrain(Constraint::reg_fixed_def(value(parameter.index()), physical(reg)));
        }
        self.end_step(Kind::Pure);
        for (position, &parameter) in parameters.iter().skip(ARGUMENT_REGISTERS.len()).enumerate() {
            let target: Reg = self.write(parameter);
            self.emit(Mov.with(
                self.width(Operand::Local(parameter)),
                Memory::at(INCOMING, 8 * position as i32),
                target,
            ));
            self.end_step(Kind::Pure);
        }
    }

    /// The steps of a block, and the arguments for its successor.
    fn block(&mut self, block: &Block) -> (Vec<Step>, Vec<VReg>) {
        let tail_call: Option<&tac::Call> = self.tail_call(block);
        for quad in &block.quads[..block.quads.len() - usize::from(tail_call.is_some())] {
            self.quad(&quad.op);
            self.end_step(if quad.op.is_removable() { Kind::Pure } else { Kind::Effect });
        }
        let mut arguments: Vec<VReg> = Vec::new();
        let kind: Kind = match (&block.exit, tail_call) {
            (_, Some(call)) => {
                self.pass_arguments(call);
                self.emit(Jmp.on(Symbol::from(call.callee)));
                Kind::Return
            }
            (Exit::Goto(edge), _) => {
                arguments.extend(edge.arguments.iter().map(|&argument| self.value(argument)));
                Kind::Goto
            }
            (Exit::Branch(test, _), _) => Kind::Branch(self.compare(*test)),
            (Exit::Return(result), _) => {
                result
                    .or(self.is_main.then_some(Operand::ZERO))
                    .into_iter()
                    .for_each(|result| self.read_in(result, AX));
                self.emit(Ret.alone());
                Kind::Return
            }
            (Exit::Fault(message), _) => {
                self.read_in(Operand::Text(*message), DI);
                self.emit(Call.on(Symbol::Fault));
                Kind::Fault
            }
        };
        self.end_step(kind);
        (std::mem::take(&mut self.steps), arguments)
    }

    /// A last call that can be a jump, because it needs nothing from this frame.
    fn tail_call<'b>(&self, block: &'b Block) -> Option<&'b tac::Call> {
        let (Op::Call(call), Exit::Return(result)) = (&block.quads.last()?.op, &block.exit) else {
            return None;
        };
        let returns_its_result: bool =
            result.map_or(!self.is_main, |result| Some(result) == call.to.map(Operand::Local));
        (returns_its_result && !self.has_slots && call.arguments.len() <= ARGUMENT_REGISTERS.len())
            .then_some(call)
    }

    fn quad(&mut self, op: &Op) {
        let instruction: Instruction = match *op {
            Op::Copy { to, from } if self.graph.locals[to].ty == tac::Type::CHAR => {
                SignExtendChar.with(Int, self.read(from), self.write(to))
            }
            Op::Copy { to, from } => Mov.with(Pointer, self.read(from), self.modify(from, to)),
            Op::Negate { to, from } => Neg.on(self.modify(from, to)),
            Op::Binary { to, op, left, right } => self.binary(to, op, left, right),
            Op::Scale { to, from, factor, shift } => self.scale(to, from, factor, shift),
            Op::Select { to, ref choice } => self.choose(to, choice),
            Op::Load { to, address, width } => load(width, self.address(address, width), self.write(to)),
            Op::Store { address, value: Operand::Constant(byte), width: Width::Char } => {
                Mov.with(Width::Char, i32::from(byte as i8), self.address(address, Width::Char))
            }
            Op::Store { address, value, width } => {
                Mov.with(width, self.read_or_immediate(value), self.address(address, width))
            }
            Op::Call(ref call) => {
                self.pass_arguments(call);
                self.clobber(&CALLER_SAVED, call.to.map(|to| (to, AX)));
                Call.on(Symbol::from(call.callee))
            }
            _ => unreachable!("a block has no label or jump inside"),
        };
        self.emit(instruction);
    }

    fn pass_arguments(&mut self, call: &tac::Call) {
        for (position, &argument) in call.arguments.iter().skip(ARGUMENT_REGISTERS.len()).enumerate() {
            let source: Arg = self.read_or_immediate(argument);
            self.emit(Mov.with(Pointer, source, Memory::at(SP, 8 * position as i32)));
            self.end_step(Kind::Effect);
        }
        call.arguments
            .iter()
            .zip(ARGUMENT_REGISTERS)
            .for_each(|(&argument, reg)| self.read_in(argument, reg));
    }

    /// The step changes these registers, and may leave a result in one of them.
    pub fn clobber(&mut self, registers: &[Reg], result: Option<(LocalId, Reg)>) {
        self.step.clobbers =
            register_set(registers.iter().copied().filter(|&reg| Some(reg) != result.map(|(_, reg)| reg)));
        self.step
            .constraints
            .extend(result.map(|(to, reg)| Constraint::reg_fixed_def(value(to.index()), physical(reg))));
    }
}
