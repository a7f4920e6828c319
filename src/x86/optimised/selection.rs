//! From quads to bundles.
//!
//! A bundle may look through the quads that computed its operands, as an address does for `a[i + 1]`.
//! Those quads get bundles all the same, and a last sweep drops the ones that nothing reads.

use index_vec::IndexVec;
use regalloc2::{Operand as Constraint, OperandKind, VReg};
use rustc_hash::{FxHashMap, FxHashSet};

use super::allocation::CALLER_SAVED;
use super::bundles::{Bundle, BundleKind, INCOMING, MachineBlock, MachineFunction, physical, value};
use super::vectors::VectorLoops;
use crate::tac::Width::{self, Int, Pointer};
use crate::tac::graph::{Block, BlockId, ENTRY, Exit, Graph};
use crate::tac::ranges::Ranges;
use crate::tac::{self, FunctionId, LocalId, Op, Operand, Program};
use crate::x86::instruction::Mnemonic::*;
use crate::x86::instruction::{ARGUMENT_REGISTERS, AX, Arg, DI, Instruction, Memory, Reg, SP, Symbol, load};

/// The state of instruction selection for one function.
pub struct Selector<'a> {
    pub program: &'a Program,
    pub graph: &'a Graph,
    pub vector_loops: &'a VectorLoops,
    /// The quad that sets each local.
    pub ops: IndexVec<LocalId, Option<&'a Op>>,
    /// How often each local is read.
    pub uses: IndexVec<LocalId, u32>,
    pub ranges: Ranges,
    /// The locals that stand on the left of a subtraction.
    pub subtracted_from: FxHashSet<LocalId>,
    /// For a local that an edge passes on, a parameter that receives it.
    pub receivers: FxHashMap<LocalId, LocalId>,
    /// The values of this block that have been extended to 64 bits.
    pub widened: FxHashMap<Operand, VReg>,
    /// The loads of this block since memory last changed. An instruction may read their cells itself.
    pub fresh_loads: FxHashSet<LocalId>,
    /// For each local with an address, its distance from `%rsp`.
    pub slots: IndexVec<LocalId, i32>,
    pub is_main: bool,
    /// Whether a callee could be handed a pointer into the frame.
    pub has_slots: bool,
    pub block: BlockId,
    /// The bundle that is being put together.
    pub bundle: Bundle,
    /// The finished bundles of this block.
    bundles: Vec<Bundle>,
    /// How many virtual registers there are. The first are the locals.
    pub values: usize,
    /// The byte of the source that new bundles come from.
    at: u32,
}

/// `None` if the function has more values than the allocator can number.
pub fn select(
    program: &Program,
    id: FunctionId,
    graph: &Graph,
    vector_loops: &VectorLoops,
) -> Option<MachineFunction> {
    if most_values(graph) + vector_loops.most_values() >= VReg::MAX {
        return None;
    }
    let (slots, fixed_frame, has_slots) = lay_out_slots(graph);
    let mut selector = Selector {
        program,
        graph,
        vector_loops,
        ops: graph.defining_ops(),
        uses: graph.use_counts(),
        ranges: Ranges::new(graph),
        subtracted_from: graph.quads().filter_map(|quad| minuend(&quad.op)).collect(),
        receivers: receivers(graph),
        widened: FxHashMap::default(),
        fresh_loads: FxHashSet::default(),
        slots,
        is_main: program.main == Some(id),
        has_slots,
        block: ENTRY,
        bundle: Bundle::default(),
        bundles: Vec::new(),
        values: graph.locals.len(),
        at: 0,
    };
    selector.receive_parameters();
    let mut blocks: Vec<(Vec<Bundle>, Vec<VReg>)> =
        graph.blocks.indices().map(|id| selector.block(id)).collect();
    sweep(&mut blocks, selector.values);

    let aligns_stack = program.links_with_c && graph.quads().any(|quad| matches!(quad.op, Op::Call(_)));
    let mut function =
        MachineFunction { values: selector.values, fixed_frame, aligns_stack, ..MachineFunction::default() };
    let regalloc_block = |block: BlockId| regalloc2::Block::new(block.index());
    for (((id, block), (bundles, arguments)), predecessors) in
        graph.blocks.iter_enumerated().zip(blocks).zip(graph.predecessors())
    {
        function.blocks.push(MachineBlock {
            bundles: function.bundles.len()..function.bundles.len() + bundles.len(),
            parameters: block
                .parameters
                .iter()
                .filter(|_| id != ENTRY)
                .map(|parameter| value(parameter.index()))
                .collect(),
            arguments,
            successors: block.exit.edges().iter().map(|edge| regalloc_block(edge.to)).collect(),
            predecessors: predecessors.into_iter().map(regalloc_block).collect(),
        });
        function.bundles.extend(bundles);
    }
    Some(function)
}

fn receivers(graph: &Graph) -> FxHashMap<LocalId, LocalId> {
    let edges = graph.blocks.iter().flat_map(|block| block.exit.edges());
    let pairs = edges.flat_map(|edge| edge.arguments.iter().zip(&graph.blocks[edge.to].parameters));
    // In reverse, so that the header of a loop wins over the block after it.
    pairs.rev().filter_map(|(argument, &parameter)| Some((argument.local()?, parameter))).collect()
}

fn minuend(op: &Op) -> Option<LocalId> {
    if let Op::Binary { op: tac::Arithmetic::Subtract, left, .. } = op { left.local() } else { None }
}

/// A bound on the virtual registers: the locals, and what is prepared for constants and addresses.
fn most_values(graph: &Graph) -> usize {
    let mut constants = 0;
    for block in &graph.blocks {
        block.each_operand(|operand| constants += usize::from(operand.local().is_none()));
    }
    let is_plain = |op: &Op| matches!(*op, Op::Binary { to, .. } if !graph.locals[to].ty.is_pointer());
    graph.locals.len() + constants + 2 * graph.quads().filter(|quad| !is_plain(&quad.op)).count()
}

/// The place of each local with an address, the bytes taken in all, and whether there is any.
fn lay_out_slots(graph: &Graph) -> (IndexVec<LocalId, i32>, i32, bool) {
    let arguments =
        graph.quads().map(|quad| if let Op::Call(call) = &quad.op { call.arguments.len() } else { 0 });
    let mut size = 8 * arguments.max().unwrap_or(0).saturating_sub(ARGUMENT_REGISTERS.len()) as u64;
    let mut places: IndexVec<LocalId, i32> = graph.per_local(0);
    let slots: Vec<LocalId> = graph.slots();
    for &slot in &slots {
        places[slot] = size as i32;
        size += graph.locals[slot].bytes().next_multiple_of(8);
    }
    (places, size as i32, !slots.is_empty())
}

/// Drops the pure bundles whose results nothing reads. A value is set before it is read in the order
/// of the blocks, so one pass from the end finds them all.
fn sweep(blocks: &mut [(Vec<Bundle>, Vec<VReg>)], values: usize) {
    let mut is_read = vec![false; values];
    for (bundles, arguments) in blocks.iter_mut().rev() {
        for argument in arguments.iter() {
            is_read[argument.vreg()] = true;
        }
        bundles.reverse();
        bundles.retain(|bundle| {
            let of_kind = |kind: OperandKind| {
                bundle.constraints.iter().filter(move |c| c.kind() == kind).map(|c| c.vreg().vreg())
            };
            let is_needed =
                bundle.kind != BundleKind::Pure || of_kind(OperandKind::Def).any(|value| is_read[value]);
            for value in of_kind(OperandKind::Use) {
                is_read[value] |= is_needed;
            }
            is_needed
        });
        bundles.reverse();
    }
}

impl Selector<'_> {
    pub fn emit(&mut self, instruction: Instruction) {
        self.bundle.instructions.push(instruction);
    }

    /// Finishes the current bundle, and begins an empty one.
    pub fn end_bundle(&mut self, kind: BundleKind) {
        self.bundles.push(Bundle { kind, at: self.at, ..std::mem::take(&mut self.bundle) });
    }

    /// The bundles of a block, and the arguments for its successor.
    fn block(&mut self, id: BlockId) -> (Vec<Bundle>, Vec<VReg>) {
        let block = &self.graph.blocks[id];
        self.block = id;
        let tail_call: Option<&tac::Call> = self.tail_call(block);
        (self.widened, self.fresh_loads) = Default::default();
        for quad in &block.quads[..block.quads.len() - usize::from(tail_call.is_some())] {
            self.at = quad.at;
            self.quad(&quad.op);
            match quad.op {
                Op::Load { to, .. } => _ = self.fresh_loads.insert(to),
                Op::Store { .. } => self.fresh_loads = FxHashSet::default(),
                Op::Call(_) => (self.widened, self.fresh_loads) = Default::default(),
                _ => {}
            }
            self.end_bundle(if quad.op.is_removable() { BundleKind::Pure } else { BundleKind::Effect });
        }
        self.at = block.at;
        let mut arguments: Vec<VReg> = Vec::new();
        let kind: BundleKind = match (&block.exit, tail_call) {
            (_, Some(call)) => {
                self.pass_arguments(call);
                self.emit(Jmp.on(Symbol::from(call.callee)));
                BundleKind::Return
            }
            (Exit::Goto(edge), _) => {
                arguments = self
                    .vector_loop(block)
                    .unwrap_or_else(|| edge.arguments.iter().map(|&argument| self.value(argument)).collect());
                BundleKind::Goto
            }
            (Exit::Branch(test, _), _) => {
                BundleKind::Branch(self.compare_iterations(*test).unwrap_or_else(|| self.compare(*test)))
            }
            (Exit::Return(result), _) => {
                if let Some(result) = result.or(self.is_main.then_some(Operand::ZERO)) {
                    self.read_in(result, AX);
                }
                self.emit(Ret.alone());
                BundleKind::Return
            }
            (Exit::Fault(message), _) => {
                self.read_in(Operand::Text(*message), DI);
                self.emit(Call.on(Symbol::Fault));
                BundleKind::Fault
            }
        };
        self.end_bundle(kind);
        (std::mem::take(&mut self.bundles), arguments)
    }

    /// Adds a quad's instructions to the current bundle.
    pub fn quad(&mut self, op: &Op) {
        let instruction = match *op {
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
                self.emit(Call.on(Symbol::from(call.callee)));
                return self.widen_from_c(call.to, AX);
            }
            _ => unreachable!("a block has no label or jump inside"),
        };
        self.emit(instruction);
    }
}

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
