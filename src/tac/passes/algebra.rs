//! Identities of wrapping arithmetic, for the passes that simplify quads.

use index_vec::{IndexSlice, IndexVec, index_vec};

use crate::tac::Arithmetic::{
    Add, And, Divide, Multiply, Or, Remainder, ShiftLeft, ShiftRight, Subtract, Xor,
};
use crate::tac::Operand::Constant;
use crate::tac::{Address, Arithmetic, LocalId, Op, Operand, Relation, Test, Type, Variable};

type Locals = IndexSlice<LocalId, [Variable]>;

/// The value of a quad whose operands are constants. A pointer can only be the constant 0.
pub fn fold(op: &Op, locals: &Locals) -> Option<i32> {
    let ty = locals[op.target()?].ty;
    let value: i32 = match op {
        Op::Copy { from, .. } => from.constant()?,
        Op::Negate { from, .. } => from.constant()?.wrapping_neg(),
        Op::Binary { op, left, right, .. } => op.apply(left.constant()?, right.constant()?)?,
        Op::Scale { from, factor, shift, .. } => Op::scale(from.constant()?, *factor, *shift),
        Op::Select { choice, .. } => {
            if choice.test.outcome()? { choice.yes } else { choice.no }.constant()?
        }
        _ => return None,
    };
    if ty == Type::CHAR {
        Some((value as i8).into())
    } else {
        Some(value).filter(|&value| value == 0 || !ty.is_pointer())
    }
}

/// Simplifies quads, using the arithmetic that computed their operands.
pub struct Simplifier {
    /// For each value seen so far that is the result of arithmetic: its operator and operands.
    origins: IndexVec<LocalId, Option<(Arithmetic, Operand, Operand)>>,
}

impl Simplifier {
    pub fn new(locals: &Locals) -> Simplifier {
        Simplifier { origins: index_vec![None; locals.len()] }
    }

    fn origin(&self, operand: Operand) -> Option<(Arithmetic, Operand, Operand)> {
        *self.origins.get(operand.local()?)?
    }

    /// Rewrites a quad into its canonical form. If it equals a constant or an earlier value, returns that.
    pub fn simplify(&mut self, op: &mut Op, locals: &Locals) -> Option<Operand> {
        if let Some(value) = fold(op, locals) {
            return Some(Constant(value));
        }
        match op {
            Op::Copy { to, from } => {
                let narrows = locals[*to].ty == Type::CHAR
                    && from.local().is_none_or(|from| locals[from].ty != Type::CHAR);
                (!narrows).then_some(*from)
            }
            Op::Binary { to, op, left, right } => {
                (*op, *left, *right) = self.canonicalise(*op, *left, *right, locals[*to].ty.is_pointer());
                self.origins[*to] = Some((*op, *left, *right));
                match (*op, *right) {
                    (Add | Subtract | Or | Xor | ShiftRight, Operand::ZERO)
                    | (And, Constant(-1))
                    | (Multiply | Divide, Constant(1)) => Some(*left),
                    (Multiply | And, Operand::ZERO) | (Remainder, Constant(1)) => Some(Operand::ZERO),
                    (Or, Constant(-1)) => Some(*right),
                    (Subtract | Xor, _) if left == right => Some(Operand::ZERO),
                    (And | Or, _) if left == right => Some(*left),
                    _ => None,
                }
            }
            Op::Select { choice, .. } => {
                choice.test = canonical_test(choice.test);
                let decided: Option<bool> =
                    choice.test.outcome().or((choice.yes == choice.no).then_some(true));
                decided.map(|holds| if holds { choice.yes } else { choice.no })
            }
            Op::Load { address, .. } | Op::Store { address, .. } => {
                if let (Operand::ZERO, Some((Add, base, offset))) =
                    (address.offset, self.origin(address.base))
                {
                    *address = Address { base, offset };
                }
                None
            }
            _ => None,
        }
    }

    /// Puts a constant on the right, and gathers the constants of a sum.
    fn canonicalise(
        &self,
        op: Arithmetic,
        left: Operand,
        right: Operand,
        is_pointer: bool,
    ) -> (Arithmetic, Operand, Operand) {
        match (op, right, self.origin(left)) {
            _ if is_pointer => (op, left, right),
            _ if op.commutes() && left > right => self.canonicalise(op, right, left, false),
            (Subtract, Constant(value), _) if value != 0 => {
                self.canonicalise(Add, left, Constant(value.wrapping_neg()), false)
            }
            // As a product, `i << 2` is an index to the passes that know of strides.
            (ShiftLeft, Constant(count), _) => (Multiply, left, Constant(1 << (count & 31))),
            (ShiftRight, Constant(count), _) => (op, left, Constant(count & 31)),
            (Add, Constant(outer), Some((Add, value, Constant(inner)))) => {
                (Add, value, Constant(inner.wrapping_add(outer)))
            }
            _ => (op, left, right),
        }
    }

    /// For a test of `x % 2ⁿ` against 0: `x` and the mask of its low bits, which decide it too.
    pub fn low_bits(&self, test: Test) -> Option<(Operand, i32)> {
        let Some((Remainder, value, Constant(divisor @ 1..))) = self.origin(test.left) else { return None };
        let is_zero_test =
            matches!(test.relation, Relation::Equal | Relation::NotEqual) && test.right == Operand::ZERO;
        (is_zero_test && divisor.count_ones() == 1).then_some((value, divisor - 1))
    }
}

/// Orders the operands, with a constant on the right, so that equivalent tests compare equal.
pub fn canonical_test(test: Test) -> Test {
    if test.left > test.right { test.mirrored() } else { test }
}
