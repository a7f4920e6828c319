//! Arithmetic, and comparisons.

use super::Operand;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    And,
    Or,
    Xor,
    /// The count of a shift is taken modulo 32.
    ShiftLeft,
    /// Keeps the sign.
    ShiftRight,
}

impl Arithmetic {
    /// The result, or `None` for a division that faults.
    #[inline]
    pub fn apply(self, left: i32, right: i32) -> Option<i32> {
        match self {
            Arithmetic::Add => Some(left.wrapping_add(right)),
            Arithmetic::Subtract => Some(left.wrapping_sub(right)),
            Arithmetic::Multiply => Some(left.wrapping_mul(right)),
            Arithmetic::Divide => left.checked_div(right),
            Arithmetic::Remainder => left.checked_rem(right),
            Arithmetic::And => Some(left & right),
            Arithmetic::Or => Some(left | right),
            Arithmetic::Xor => Some(left ^ right),
            Arithmetic::ShiftLeft => Some(left.wrapping_shl(right as u32)),
            Arithmetic::ShiftRight => Some(left.wrapping_shr(right as u32)),
        }
    }

    /// Whether it is `/` or `%`, which may fault.
    #[inline]
    pub fn divides(self) -> bool {
        matches!(self, Arithmetic::Divide | Arithmetic::Remainder)
    }

    pub fn commutes(self) -> bool {
        matches!(
            self,
            Arithmetic::Add | Arithmetic::Multiply | Arithmetic::And | Arithmetic::Or | Arithmetic::Xor
        )
    }

    pub fn sign(self) -> &'static str {
        match self {
            Arithmetic::Add => "+",
            Arithmetic::Subtract => "-",
            Arithmetic::Multiply => "*",
            Arithmetic::Divide => "/",
            Arithmetic::Remainder => "%",
            Arithmetic::And => "&",
            Arithmetic::Or => "|",
            Arithmetic::Xor => "^",
            Arithmetic::ShiftLeft => "<<",
            Arithmetic::ShiftRight => ">>",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
}

impl Relation {
    #[inline]
    pub fn holds<T: Ord>(self, left: T, right: T) -> bool {
        match self {
            Relation::Less => left < right,
            Relation::LessOrEqual => left <= right,
            Relation::Greater => left > right,
            Relation::GreaterOrEqual => left >= right,
            Relation::Equal => left == right,
            Relation::NotEqual => left != right,
        }
    }

    #[inline]
    pub fn negated(self) -> Relation {
        match self {
            Relation::Less => Relation::GreaterOrEqual,
            Relation::LessOrEqual => Relation::Greater,
            Relation::Greater => Relation::LessOrEqual,
            Relation::GreaterOrEqual => Relation::Less,
            Relation::Equal => Relation::NotEqual,
            Relation::NotEqual => Relation::Equal,
        }
    }

    pub fn sign(self) -> &'static str {
        match self {
            Relation::Less => "<",
            Relation::LessOrEqual => "<=",
            Relation::Greater => ">",
            Relation::GreaterOrEqual => ">=",
            Relation::Equal => "==",
            Relation::NotEqual => "!=",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Test {
    pub relation: Relation,
    pub left: Operand,
    pub right: Operand,
}

impl Test {
    #[inline]
    pub fn new(left: Operand, relation: Relation, right: Operand) -> Test {
        Test { relation, left, right }
    }

    /// `value != 0`
    #[inline]
    pub fn is_true(value: Operand) -> Test {
        Test { relation: Relation::NotEqual, left: value, right: Operand::ZERO }
    }

    #[inline]
    pub fn negated(self) -> Test {
        Test { relation: self.relation.negated(), ..self }
    }

    /// The same test with its operands exchanged.
    pub fn mirrored(self) -> Test {
        let relation = match self.relation {
            Relation::Less => Relation::Greater,
            Relation::LessOrEqual => Relation::GreaterOrEqual,
            Relation::Greater => Relation::Less,
            Relation::GreaterOrEqual => Relation::LessOrEqual,
            symmetric => symmetric,
        };
        Test { relation, left: self.right, right: self.left }
    }

    /// The outcome, where the operands alone decide it.
    #[inline]
    pub fn outcome(self) -> Option<bool> {
        match (self.left, self.right) {
            (Operand::Constant(left), Operand::Constant(right)) => Some(self.relation.holds(left, right)),
            (left, right) => (left == right).then(|| self.relation.holds(0, 0)),
        }
    }
}
