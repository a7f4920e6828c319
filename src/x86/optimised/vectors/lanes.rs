//! The code of a vector loop, all in one bundle. Lanes are in the order of memory, so in a loop that walks
//! downwards the last lane has the first iteration.

use super::arithmetic::VectorEmitter;
use super::overlaps::Overlap;
use super::shape::{LoopShape, ParameterRole};
use crate::tac::Width::{self, Int, Pointer};
use crate::tac::graph::Graph;
use crate::tac::{Op, Operand};
use crate::x86::avx::{Avx, LANES, Ymm};
use crate::x86::instruction::Mnemonic::*;
use crate::x86::instruction::{Arg, Condition, Instruction, Label, Memory, Reg};
use crate::x86::optimised::bundles::FIRST_PLACEHOLDER;

/// The number of iterations so far, times the direction.
const INDEX: Reg = Reg(FIRST_PLACEHOLDER);
const SCRATCH: Reg = Reg(FIRST_PLACEHOLDER + 1);
/// The index at which the loop ends. The pointers come after it.
const END: Reg = Reg(FIRST_PLACEHOLDER + 2);

pub struct VectorCode {
    /// Before the code, each of these values must be put into every lane of its register.
    pub broadcasts: Vec<(Operand, Ymm)>,
    pub instructions: Vec<Instruction>,
    /// After it, the first lane of each has the result of a reduction. A sum lacks its initial value.
    pub accumulators: Vec<Ymm>,
}

struct LoopWriter<'a> {
    shape: &'a LoopShape<'a>,
    out: VectorEmitter<'a>,
    done: Label,
}

/// Writes the loop, with the labels `top` and `top + 1`. `None` if some quad has no vector form, or the
/// registers run out.
pub fn write(shape: &LoopShape<'_>, graph: &Graph, top: Label) -> Option<VectorCode> {
    let mut writer = LoopWriter { shape, out: VectorEmitter::new(graph), done: top + 1 };
    let needed: Vec<Vec<Operand>> = needed_values(shape);
    let parameters: Vec<Option<Ymm>> =
        (0..shape.roles.len()).map(|at| writer.begin(at, &needed[0])).collect();
    writer.out.emit(Xor.with(Int, INDEX, INDEX));
    writer.test_overlaps(|overlap| matches!(overlap, Overlap::Close { .. }));
    writer.out.emit(Align.alone());
    writer.out.emit(Place.on(top));
    writer.test_overlaps(|overlap| matches!(overlap, Overlap::Crossing { .. }));
    for (position, quad) in shape.scalar.body.quads.iter().enumerate() {
        writer.out.registers.release(|value| needed[position].contains(&value));
        if is_needed(&quad.op, &needed[position + 1]) {
            writer.quad(position, &quad.op)?;
        }
    }
    let accumulators: Vec<(Avx, Ymm)> = writer.advance(&parameters);
    writer.out.emit(Add.with(Pointer, LANES * shape.direction, INDEX));
    writer.out.emit(Cmp.with(Int, END, INDEX));
    writer.out.emit(JumpIf(crate::tac::Relation::NotEqual.into()).on(top));
    writer.out.emit(Place.on(writer.done));
    for &(op, ymm) in &accumulators {
        writer.out.combine_lanes(op, ymm);
    }
    let VectorEmitter { broadcasts, instructions, registers, .. } = writer.out;
    let accumulators: Vec<Ymm> = accumulators.into_iter().map(|(_, register)| register).collect();
    registers.sufficed().then_some(VectorCode { broadcasts, instructions, accumulators })
}

fn is_needed(op: &Op, needed_after: &[Operand]) -> bool {
    op.target().is_none_or(|to| needed_after.contains(&Operand::Local(to)))
}

/// Before each quad and at the end, the values that are still needed in lanes. Those in addresses are not.
fn needed_values(LoopShape { scalar, roles, .. }: &LoopShape<'_>) -> Vec<Vec<Operand>> {
    let reduced =
        roles.iter().zip(&scalar.next).filter(|(role, _)| matches!(role, ParameterRole::Reduction(_)));
    let mut needed: Vec<Operand> = reduced.map(|(_, &next)| next).collect();
    let mut by_quad: Vec<Vec<Operand>> = vec![needed.clone()];
    for op in scalar.body.quads.iter().rev().map(|quad| &quad.op) {
        match *op {
            Op::Store { value, .. } => needed.push(value),
            Op::Load { .. } => {}
            _ if is_needed(op, &needed) => op.each_operand(|&operand| needed.push(operand)),
            _ => {}
        }
        by_quad.push(needed.clone());
    }
    by_quad.reverse();
    by_quad
}

impl LoopWriter<'_> {
    /// Gives a parameter its register and its first eight values, unless it only serves in addresses.
    fn begin(&mut self, position: usize, needed: &[Operand]) -> Option<Ymm> {
        let LoopShape { scalar, roles, direction, .. } = self.shape;
        let parameter = Operand::Local(scalar.body.parameters[position]);
        needed.contains(&parameter).then_some(())?;
        let is_sum = roles[position] == ParameterRole::Reduction(Avx::Add);
        let ymm = self.out.broadcast(if is_sum { Operand::ZERO } else { scalar.initial[position] });
        self.out.registers.bind(parameter, ymm);
        if let ParameterRole::Counter(step) = roles[position] {
            let iterations: Ymm = self.out.bytes(
                if *direction > 0 { [0, 1, 2, 3, 4, 5, 6, 7] } else { [7, 6, 5, 4, 3, 2, 1, 0] },
                SCRATCH,
            );
            let step: Ymm = self.out.constant(step);
            self.out.apply_into(Avx::Multiply, iterations, step, iterations);
            self.out.apply_into(Avx::Add, ymm, iterations, ymm);
        }
        Some(ymm)
    }

    /// Gives the parameters their values for the next eight iterations. Returns those of the reductions.
    fn advance(&mut self, parameters: &[Option<Ymm>]) -> Vec<(Avx, Ymm)> {
        let mut accumulators: Vec<(Avx, Ymm)> = Vec::new();
        for ((&role, &next), &ymm) in self.shape.roles.iter().zip(&self.shape.scalar.next).zip(parameters) {
            match (role, ymm, self.out.registers.find(next)) {
                (ParameterRole::Counter(step), Some(ymm), _) => {
                    let step: Ymm = self.out.constant(step.wrapping_mul(LANES));
                    self.out.apply_into(Avx::Add, ymm, step, ymm);
                }
                (ParameterRole::Reduction(op), Some(ymm), Some(next)) => {
                    // `x & x` is a copy.
                    self.out.apply_into(Avx::And, next, next, ymm);
                    accumulators.push((op, ymm));
                }
                _ => {}
            }
        }
        accumulators
    }

    /// Where the access of a quad is in the loop's first iteration.
    fn start(&self, position: usize) -> Memory {
        let (pointer, offset) = self.shape.starts[position].expect("the quad loads or stores");
        Memory::at(Reg(END.0 + 1 + pointer as u8), offset)
    }

    /// The lowest of the cells that it reaches in these eight iterations.
    fn cells(&self, position: usize, width: Width) -> Memory {
        let (start, size) = (self.start(position), width.bytes() as i32);
        let below: i32 = if self.shape.direction < 0 { (LANES - 1) * size } else { 0 };
        Memory { index: Some((INDEX, size as u8)), offset: start.offset - below, ..start }
    }

    /// Emits the checks that `is_due` picks. Each leaves the vector loop if its accesses overlap.
    fn test_overlaps(&mut self, is_due: impl Fn(&Overlap) -> bool) {
        for overlap in self.shape.overlaps.iter().filter(|overlap| is_due(overlap)) {
            // The loop is left if `high - low` is in a range, which one unsigned comparison tells.
            let (high, low, range): (Memory, Memory, std::ops::Range<i32>) = match *overlap {
                Overlap::Close { behind, ahead, bytes } => (self.start(ahead), self.start(behind), 1..bytes),
                Overlap::Crossing { store, cell } => {
                    (self.cells(store, Int), self.start(cell), 1 - 4 * LANES..4)
                }
            };
            self.out.emit(Lea.with(
                Pointer,
                Memory { offset: high.offset - low.offset - range.start, ..high },
                SCRATCH,
            ));
            self.out.emit(Sub.with(Pointer, low.base, SCRATCH));
            self.out.emit(Cmp.with(Pointer, range.len() as i32, SCRATCH));
            self.out.emit(JumpIf(Condition::BELOW).on(self.done));
        }
    }

    fn quad(&mut self, position: usize, op: &Op) -> Option<()> {
        match *op {
            Op::Load { to, width, .. } => {
                let (load, cells): (Avx, Memory) = match self.shape.scalar.accesses[position].as_ref()?.stride
                {
                    Some(0) => (Avx::Broadcast, self.start(position)),
                    _ => (if width == Int { Avx::Load } else { Avx::LoadChars }, self.cells(position, width)),
                };
                let ymm = self.out.registers.temporary();
                self.out.emit(load.unary(cells, ymm));
                self.out.registers.bind(Operand::Local(to), ymm);
            }
            Op::Store { value, width: Int, .. } => {
                let ymm = self.out.value(value)?;
                self.out.emit(Avx::Store.unary(ymm, self.cells(position, Int)));
            }
            Op::Store { value, width, .. } => {
                let ymm = self.out.packed_chars(value)?;
                self.out.emit(Avx::StoreChars.unary(Arg::Xmm(ymm), self.cells(position, width)));
            }
            _ => self.out.compute(op)?,
        }
        Some(())
    }
}
