//! The quads that only compute, for eight values at once.

use super::registers::Registers;
use super::shape::extremum;
use crate::tac::graph::Graph;
use crate::tac::{Arithmetic, Choice, Op, Operand, Relation, Type, Width};
use crate::x86::avx::{Avx, Vector, Ymm};
use crate::x86::instruction::{Arg, Instruction, Mnemonic, Reg};

/// Immediates that exchange the halves of a register, pairs of lanes, and neighbouring lanes.
const SWAP_HALVES: u8 = 0x01;
const SWAP_PAIRS: u8 = 0b01_00_11_10;
const SWAP_NEIGHBOURS: u8 = 0b10_11_00_01;
const ODD_LANES: u8 = 0b1010_1010;

/// Collects a vector loop's instructions, and tracks which register holds each value.
pub struct VectorEmitter<'a> {
    graph: &'a Graph,
    pub registers: Registers,
    /// The values to put into every lane of a register before the loop.
    pub broadcasts: Vec<(Operand, Ymm)>,
    pub instructions: Vec<Instruction>,
}

impl<'a> VectorEmitter<'a> {
    pub fn new(graph: &'a Graph) -> VectorEmitter<'a> {
        VectorEmitter {
            graph,
            registers: Registers::default(),
            broadcasts: Vec::new(),
            instructions: Vec::new(),
        }
    }

    pub fn emit(&mut self, instruction: Instruction) {
        self.instructions.push(instruction);
    }

    /// A new register that has a value in every lane when the loop begins.
    pub fn broadcast(&mut self, value: Operand) -> Ymm {
        let ymm = self.registers.permanent();
        self.broadcasts.push((value, ymm));
        ymm
    }

    /// The register of a value. One that the loop does not compute is broadcast before it.
    fn shared(&mut self, value: Operand) -> Ymm {
        self.registers.find(value).unwrap_or_else(|| {
            let ymm = self.broadcast(value);
            self.registers.bind(value, ymm);
            ymm
        })
    }

    pub fn constant(&mut self, value: i32) -> Ymm {
        self.shared(Operand::Constant(value))
    }

    /// The register of a value, or `None` for a pointer, which does not fit a lane.
    pub fn value(&mut self, value: Operand) -> Option<Ymm> {
        let is_integer = value
            .local()
            .map_or(value.constant().is_some(), |local| self.graph.locals[local].ty.is_integer());
        is_integer.then(|| self.shared(value))
    }

    /// A temporary with a small constant of its own in each lane.
    pub fn bytes(&mut self, lanes: [u8; 8], scratch: Reg) -> Ymm {
        self.registers.release(|_| false);
        let [low, high] = [0, 1].map(|half| {
            let ymm = self.registers.temporary();
            self.emit(Mnemonic::Mov.with(Width::Int, i32::from_le_bytes(lanes.as_chunks().0[half]), scratch));
            self.emit(Avx::FromRegister.unary(scratch, Arg::Xmm(ymm)));
            self.emit(Avx::Broadcast.unary(Arg::Xmm(ymm), ymm));
            ymm
        });
        let both = self.with_immediate(Avx::Blend, Some(low), high, ODD_LANES);
        self.emit(Avx::LoadChars.unary(Arg::Xmm(both), both));
        both
    }

    /// Emits `target = first op second`.
    pub fn apply_into(&mut self, op: Avx, first: Ymm, second: Ymm, target: Ymm) {
        self.emit(Mnemonic::Vector(Vector { op, first: Some(first), immediate: None }).with(
            Width::Int,
            second,
            target,
        ));
    }

    fn apply(&mut self, op: Avx, first: Ymm, second: Ymm) -> Ymm {
        let target = self.registers.temporary();
        self.apply_into(op, first, second, target);
        target
    }

    fn with_immediate(&mut self, op: Avx, first: Option<Ymm>, source: Ymm, immediate: u8) -> Ymm {
        let target = self.registers.temporary();
        self.emit(Mnemonic::Vector(Vector { op, first, immediate: Some(immediate) }).with(
            Width::Int,
            source,
            target,
        ));
        target
    }

    fn shift(&mut self, op: Avx, source: Ymm, count: u8) -> Ymm {
        self.with_immediate(op, None, source, count)
    }

    /// Emits the vector form of a quad, or returns `None` if it has none.
    pub fn compute(&mut self, op: &Op) -> Option<()> {
        let result: Ymm = match *op {
            Op::Copy { to, from } if self.graph.locals[to].ty == Type::CHAR => self.chars(from)?,
            Op::Negate { from, .. } => self.binary(Arithmetic::Subtract, Operand::ZERO, from)?,
            Op::Binary { op, left, right, .. } => self.binary(op, left, right)?,
            Op::Scale { from, factor, shift: shift @ 32..64, .. } => self.scale(from, factor, shift)?,
            Op::Select { ref choice, .. } => self.choose(choice)?,
            _ => return None,
        };
        self.registers.bind(Operand::Local(op.target()?), result);
        Some(())
    }

    fn binary(&mut self, op: Arithmetic, left: Operand, right: Operand) -> Option<Ymm> {
        let first: Ymm = self.value(left)?;
        let op: Avx = match (op, right.constant()) {
            (Arithmetic::Add, _) => Avx::Add,
            (Arithmetic::Subtract, _) => Avx::Subtract,
            (Arithmetic::And, _) => Avx::And,
            (Arithmetic::Or, _) => Avx::Or,
            (Arithmetic::Xor, _) => Avx::Xor,
            (Arithmetic::Multiply, _) => Avx::Multiply,
            (Arithmetic::ShiftRight, Some(count)) => {
                return Some(self.shift(Avx::ShiftRight, first, count as u8 & 31));
            }
            // In a lane, a count of 32 or more would shift out every bit.
            (Arithmetic::ShiftLeft | Arithmetic::ShiftRight, _) => {
                let counts: Ymm = self.binary(Arithmetic::And, right, Operand::Constant(31))?;
                let op = if op == Arithmetic::ShiftLeft { Avx::ShiftLeftEach } else { Avx::ShiftRightEach };
                self.apply_into(op, first, counts, counts);
                return Some(counts);
            }
            _ => return None,
        };
        let second: Ymm = self.value(right)?;
        Some(self.apply(op, first, second))
    }

    /// The even and the odd lanes are multiplied in turn, and the upper halves of the products put together.
    fn scale(&mut self, from: Operand, factor: u32, shift: u8) -> Option<Ymm> {
        let (value, by) = (self.value(from)?, self.constant(factor as i32));
        let even = self.apply(Avx::MultiplyWide, value, by);
        let even = self.shift(Avx::ShiftRightWide, even, 32);
        let odd = self.shift(Avx::ShiftRightWide, value, 32);
        self.apply_into(Avx::MultiplyWide, odd, by, odd);
        let upper = self.with_immediate(Avx::Blend, Some(even), odd, ODD_LANES);
        // The multiplication is signed, so a factor of 2³¹ or more counted as `factor - 2³²`.
        if i32::try_from(factor).is_err() {
            self.apply_into(Avx::Add, upper, value, upper);
        }
        Some(self.shift(Avx::ShiftRight, upper, shift - 32))
    }

    /// `no + ((yes - no) & mask)`, where the mask has all ones if the test holds.
    fn choose(&mut self, choice @ &Choice { test, yes, no }: &Choice) -> Option<Ymm> {
        let compare: Avx = match test.relation {
            _ if let Some(op) = extremum(choice) => {
                let (yes, no) = (self.value(yes)?, self.value(no)?);
                return Some(self.apply(op, yes, no));
            }
            Relation::Equal => Avx::Equal,
            Relation::Greater => Avx::Greater,
            Relation::Less => return self.choose(&Choice { test: test.mirrored(), yes, no }),
            _ => return self.choose(&Choice { test: test.negated(), yes: no, no: yes }),
        };
        let (left, right) = (self.value(test.left)?, self.value(test.right)?);
        let mask = self.apply(compare, left, right);
        let (difference, no) = (self.binary(Arithmetic::Subtract, yes, no)?, self.value(no)?);
        self.apply_into(Avx::And, difference, mask, difference);
        self.apply_into(Avx::Add, difference, no, difference);
        Some(difference)
    }

    /// Truncates each lane to a `char`.
    fn chars(&mut self, value: Operand) -> Option<Ymm> {
        let whole: Ymm = self.value(value)?;
        let raised = self.shift(Avx::ShiftLeft, whole, 24);
        Some(self.shift(Avx::ShiftRight, raised, 24))
    }

    /// A register whose first eight bytes are the lowest bytes of a value's lanes.
    pub fn packed_chars(&mut self, value: Operand) -> Option<Ymm> {
        if let Operand::Constant(byte) = value {
            return Some(self.constant(i32::from_le_bytes([byte as u8; 4])));
        }
        let low: Ymm = self.chars(value)?;
        let high = self.with_immediate(Avx::PermuteHalves, Some(low), low, SWAP_HALVES);
        self.apply_into(Avx::PackInts, low, high, low);
        self.apply_into(Avx::PackShorts, low, low, low);
        Some(low)
    }

    /// Leaves in every lane the sum, the minimum or the maximum of all.
    pub fn combine_lanes(&mut self, op: Avx, ymm: Ymm) {
        let swaps = [
            (Avx::PermuteHalves, Some(ymm), SWAP_HALVES),
            (Avx::Shuffle, None, SWAP_PAIRS),
            (Avx::Shuffle, None, SWAP_NEIGHBOURS),
        ];
        for (swap, first, pattern) in swaps {
            self.registers.release(|_| false);
            let swapped = self.with_immediate(swap, first, ymm, pattern);
            self.apply_into(op, ymm, swapped, ymm);
        }
    }
}
