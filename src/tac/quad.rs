//! The instructions.

use super::{FunctionId, GlobalId, Label, LocalId, TextId, Type, Width};

#[derive(Clone, Debug)]
pub struct Quad {
    pub op: Op,
    /// The byte of the source that it came from.
    pub at: u32,
}

/// A `char` always holds a value from -128 to 127. Copying into one is what cuts a value down.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Copy {
        to: LocalId,
        from: Operand,
    },
    Negate {
        to: LocalId,
        from: Operand,
    },
    /// On 32 bits, wrapping. A pointer on the left of `+` or `-` moves by that many bytes.
    Binary {
        to: LocalId,
        op: Arithmetic,
        left: Operand,
        right: Operand,
    },
    /// `from * factor >> shift`, on 64 bits. It stands in for a division.
    Scale {
        to: LocalId,
        from: Operand,
        factor: u32,
        shift: u8,
    },
    Select {
        to: LocalId,
        choice: Box<Choice>,
    },
    Load {
        to: LocalId,
        address: Address,
        width: Width,
    },
    Store {
        address: Address,
        value: Operand,
        width: Width,
    },
    Call(Box<Call>),
    Label(Label),
    Goto(Label),
    If {
        test: Test,
        then: Label,
    },
    Return(Option<Operand>),
    /// Stops the program with this message.
    Fault(TextId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Operand {
    Local(LocalId),
    Global(GlobalId),
    LocalAddress(LocalId),
    GlobalAddress(GlobalId),
    /// The address of a string constant.
    Text(TextId),
    Constant(i32),
}

/// A pointer and a number of bytes from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Address {
    pub base: Operand,
    pub offset: Operand,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    And,
    /// Keeps the sign. The count is a constant.
    ShiftRight,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Test {
    pub relation: Relation,
    pub left: Operand,
    pub right: Operand,
}

/// `test ? yes : no`, without a jump.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Choice {
    pub test: Test,
    pub yes: Operand,
    pub no: Operand,
}

/// In the text, each argument is a `param` quad before the `call`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub to: Option<LocalId>,
    pub callee: Callee,
    pub arguments: Vec<Operand>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    Function(FunctionId),
    Builtin(Builtin),
}

/// The run-time library. Each function returns an `int`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    PrintInt,
    PrintStr,
    PrintChar,
    ReadInt,
    ReadChar,
    PeekChar,
}

impl Builtin {
    pub const ALL: [Builtin; 6] = [
        Builtin::PrintInt,
        Builtin::PrintStr,
        Builtin::PrintChar,
        Builtin::ReadInt,
        Builtin::ReadChar,
        Builtin::PeekChar,
    ];

    pub fn name(self) -> &'static str {
        ["printInt", "printStr", "printChar", "readInt", "readChar", "peekChar"][self as usize]
    }

    pub fn parameter(self) -> Option<Type> {
        match self {
            Builtin::PrintInt | Builtin::PrintChar => Some(Type::INT),
            Builtin::PrintStr => Some(Type::CHAR.pointer_to()),
            Builtin::ReadInt => Some(Type::INT.pointer_to()),
            Builtin::ReadChar | Builtin::PeekChar => None,
        }
    }
}

impl Operand {
    pub const ZERO: Operand = Operand::Constant(0);

    #[inline]
    pub fn local(self) -> Option<LocalId> {
        if let Operand::Local(local) = self { Some(local) } else { None }
    }

    pub fn rename_local(&mut self, rename: impl FnOnce(LocalId) -> LocalId) {
        if let Operand::Local(local) | Operand::LocalAddress(local) = self {
            *local = rename(*local);
        }
    }

    /// The address of a variable.
    #[inline]
    pub fn address(self) -> Operand {
        match self {
            Operand::Local(local) => Operand::LocalAddress(local),
            Operand::Global(global) => Operand::GlobalAddress(global),
            other => other,
        }
    }

    #[inline]
    pub fn constant(self) -> Option<i32> {
        if let Operand::Constant(value) = self { Some(value) } else { None }
    }
}

impl Address {
    #[inline]
    pub fn of(base: Operand) -> Address {
        Address { base, offset: Operand::ZERO }
    }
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
            Arithmetic::ShiftRight => Some(left.wrapping_shr(right as u32)),
        }
    }

    #[inline]
    pub fn divides(self) -> bool {
        matches!(self, Arithmetic::Divide | Arithmetic::Remainder)
    }

    pub fn commutes(self) -> bool {
        matches!(self, Arithmetic::Add | Arithmetic::Multiply | Arithmetic::And)
    }

    pub fn sign(self) -> &'static str {
        ["+", "-", "*", "/", "%", "&", ">>"][self as usize]
    }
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
        use Relation::*;
        [GreaterOrEqual, Greater, LessOrEqual, Less, NotEqual, Equal][self as usize]
    }

    pub fn sign(self) -> &'static str {
        ["<", "<=", ">", ">=", "==", "!="][self as usize]
    }
}

impl Test {
    #[inline]
    pub fn new(left: Operand, relation: Relation, right: Operand) -> Test {
        Test { relation, left, right }
    }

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
        use Relation::*;
        let relation: Relation =
            [Greater, GreaterOrEqual, Less, LessOrEqual, Equal, NotEqual][self.relation as usize];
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

/// One body for the shared and the mutable way of reaching the parts of a quad.
macro_rules! parts {
    ($target:ident, $operands:ident $(, $mutable:tt)?) => {
        fn $target(& $($mutable)? self) -> Option<& $($mutable)? LocalId> {
            match self {
                Op::Copy { to, .. } | Op::Negate { to, .. } | Op::Binary { to, .. } => Some(to),
                Op::Scale { to, .. } | Op::Select { to, .. } | Op::Load { to, .. } => Some(to),
                Op::Call(call) => (& $($mutable)? call.to).into(),
                _ => None,
            }
        }

        /// Visits everything that the quad reads.
        #[inline]
        pub fn $operands(& $($mutable)? self, mut visit: impl FnMut(& $($mutable)? Operand)) {
            match self {
                Op::Copy { from, .. } | Op::Negate { from, .. } | Op::Scale { from, .. } => visit(from),
                Op::Return(Some(value)) => visit(value),
                Op::Binary { left, right, .. } | Op::If { test: Test { left, right, .. }, .. } => {
                    [left, right].into_iter().for_each(visit)
                }
                Op::Load { address: Address { base, offset }, .. } => [base, offset].into_iter().for_each(visit),
                Op::Store { address: Address { base, offset }, value, .. } => {
                    [base, offset, value].into_iter().for_each(visit)
                }
                Op::Select { choice, .. } => {
                    let Choice { test: Test { left, right, .. }, yes, no } = & $($mutable)? **choice;
                    [left, right, yes, no].into_iter().for_each(visit)
                }
                Op::Call(call) => (& $($mutable)? call.arguments).into_iter().for_each(visit),
                Op::Label(_) | Op::Goto(_) | Op::Return(None) | Op::Fault(_) => {}
            }
        }
    };
}

impl Op {
    parts!(target_ref, each_operand);
    parts!(target_mut, each_operand_mut, mut);

    /// The local that the quad sets.
    #[inline]
    pub fn target(&self) -> Option<LocalId> {
        self.target_ref().copied()
    }

    /// Makes a quad that sets a local set another.
    pub fn retarget(&mut self, to: LocalId) {
        self.target_mut().into_iter().for_each(|target| *target = to);
    }

    /// Replaces every local that the quad names.
    pub fn rename_locals(&mut self, mut rename: impl FnMut(LocalId) -> LocalId) {
        self.each_operand_mut(|operand| operand.rename_local(&mut rename));
        self.target_mut().into_iter().for_each(|target| *target = rename(*target));
    }

    /// Whether it only computes, so that it may run when the program would not have run it.
    pub fn is_pure(&self) -> bool {
        match self {
            Op::Binary { op, right, .. } if op.divides() => !matches!(right.constant(), None | Some(0 | -1)),
            Op::Copy { .. }
            | Op::Negate { .. }
            | Op::Binary { .. }
            | Op::Scale { .. }
            | Op::Select { .. } => true,
            _ => false,
        }
    }

    /// Whether it can be dropped when nothing uses its result.
    pub fn is_removable(&self) -> bool {
        self.is_pure() || matches!(self, Op::Load { .. })
    }

    /// Whether control never goes on to the next quad.
    #[inline]
    pub fn leaves(&self) -> bool {
        matches!(self, Op::Goto(_) | Op::Return(_) | Op::Fault(_))
    }

    /// The value of `Op::Scale`.
    pub fn scale(value: i32, factor: u32, shift: u8) -> i32 {
        (i64::from(value) * i64::from(factor)).wrapping_shr(shift.into()) as i32
    }
}
