//! Division by a constant through multiplication: Granlund and Montgomery, "Division by Invariant
//! Integers using Multiplication" (1994). A 64-bit product holds the whole result, so their extra
//! addition for large factors is not needed. Dividing by 0 or -1 may fault, and is left alone.
//! A value that is known not to be negative needs no correction.

use super::{Context, TooLarge};
use crate::tac::Arithmetic::{Add, And, Divide, Multiply, ShiftRight, Subtract};
use crate::tac::Operand::Constant;
use crate::tac::graph::Graph;
use crate::tac::ranges::Ranges;
use crate::tac::{Arithmetic, Choice, LocalId, Op, Operand, Quad, Relation, Test, Type};

pub fn run(graph: &mut Graph, _: &Context<'_>) -> Result<(), TooLarge> {
    if !graph.quads().any(|quad| matches!(quad.op, Op::Binary { op, right: Constant(_), .. } if op.divides()))
    {
        return Ok(());
    }
    graph.sort();
    let ranges = Ranges::new(graph);
    for block in graph.blocks.indices() {
        let quads: Vec<Quad> = std::mem::take(&mut graph.blocks[block].quads);
        let mut expander = Expander { graph, quads: Vec::with_capacity(quads.len()), at: 0 };
        for quad in quads {
            expander.at = quad.at;
            let op: Op = match quad.op {
                Op::Binary { to, op, left, right: Constant(divisor) }
                    if op.divides() && divisor.checked_abs() > Some(1) =>
                {
                    expander.expand(to, op, left, divisor, ranges.at(left, block).low < 0)
                }
                op => op,
            };
            expander.quads.push(Quad { op, at: quad.at });
        }
        graph.blocks[block].quads = expander.quads;
    }
    Ok(())
}

/// The smallest factor and shift for which `x * factor >> shift` is `x / divisor` for every `int`
/// `x >= 0`, and `x / divisor - 1` for every negative one. The divisor is not a power of two.
fn magic(divisor: u32) -> (u32, u8) {
    let divisor: u64 = divisor.into();
    let is_exact = |shift: &u8| divisor - (1 << shift) % divisor <= 1 << (shift - 31);
    let shift: u8 = (32..62).find(is_exact).unwrap_or(62);
    (((1 << shift) / divisor + 1) as u32, shift)
}

struct Expander<'a> {
    graph: &'a mut Graph,
    quads: Vec<Quad>,
    at: u32,
}

impl Expander<'_> {
    fn compute(&mut self, op: impl FnOnce(LocalId) -> Op) -> Operand {
        let to = self.graph.temporary(Type::INT);
        self.quads.push(Quad { op: op(to), at: self.at });
        Operand::Local(to)
    }

    fn binary(&mut self, op: Arithmetic, left: Operand, right: Operand) -> Operand {
        self.compute(|to| Op::Binary { to, op, left, right })
    }

    /// Emits the quads for `to = value op divisor`, except the last, which it returns.
    fn expand(
        &mut self,
        to: LocalId,
        op: Arithmetic,
        value: Operand,
        divisor: i32,
        may_be_negative: bool,
    ) -> Op {
        let size: i32 = divisor.abs();
        let quotient: Operand = match size.count_ones() {
            _ if may_be_negative => self.quotient(value, size),
            1 if op != Divide => return Op::Binary { to, op: And, left: value, right: Constant(size - 1) },
            _ => self.rounded_down(value, size),
        };
        match op {
            Divide if divisor > 0 => Op::Copy { to, from: quotient },
            Divide => Op::Negate { to, from: quotient },
            _ => Op::Binary {
                to,
                op: Subtract,
                left: value,
                right: self.binary(Multiply, quotient, Constant(size)),
            },
        }
    }

    /// A shift rounds down, but division rounds toward zero, so a negative value is corrected.
    fn quotient(&mut self, value: Operand, divisor: i32) -> Operand {
        if divisor > 2 && divisor.count_ones() == 1 {
            let yes = self.binary(Add, value, Constant(divisor - 1));
            let choice =
                Box::new(Choice { test: Test::new(value, Relation::Less, Operand::ZERO), yes, no: value });
            let biased: Operand = self.compute(|to| Op::Select { to, choice });
            return self.rounded_down(biased, divisor);
        }
        let sign = self.binary(ShiftRight, value, Constant(31));
        if divisor == 2 {
            let biased = self.binary(Subtract, value, sign);
            return self.rounded_down(biased, divisor);
        }
        let rounded_down: Operand = self.rounded_down(value, divisor);
        self.binary(Subtract, rounded_down, sign)
    }

    fn rounded_down(&mut self, value: Operand, divisor: i32) -> Operand {
        if divisor.count_ones() == 1 {
            return self.binary(ShiftRight, value, Constant(divisor.trailing_zeros() as i32));
        }
        let (factor, shift) = magic(divisor as u32);
        self.compute(|to| Op::Scale { to, from: value, factor, shift })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_product_is_the_quotient_at_every_edge() {
        let large = [1_000_003, 715_827_883, 1 << 30 | 1, i32::MAX - 1, i32::MAX];
        for divisor in (3..3000).chain(large).filter(|divisor: &i32| divisor.count_ones() > 1) {
            let (factor, shift) = magic(divisor as u32);
            let top = i32::MAX / divisor * divisor;
            for near in [0, divisor, -divisor, top, -top, i32::MIN, i32::MAX] {
                for x in [near.wrapping_sub(1), near, near.wrapping_add(1)] {
                    assert_eq!(Op::scale(x, factor, shift) - (x >> 31), x / divisor, "{x} / {divisor}");
                }
            }
        }
    }
}
