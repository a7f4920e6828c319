//! The instructions.

use super::{Arithmetic, Builtin, FunctionId, GlobalId, Label, LocalId, Test, TextId, Width};

#[derive(Clone, Debug)]
pub struct Quad {
    pub op: Op,
    /// The byte of the source that it came from.
    pub at: u32,
}

/// A `char` always holds a value from -128 to 127. Copying into one is what truncates a value.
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

    /// The address of a variable. Any other operand stays as it is.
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

/// Defines the accessors for a quad's target and operands, once for `&` and once for `&mut`.
macro_rules! parts {
    ($target:ident, $operands:ident $(, $mutable:tt)?) => {
        #[inline]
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
                Op::Load { address: Address { base, offset }, .. } => {
                    [base, offset].into_iter().for_each(visit)
                }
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
        if let Some(target) = self.target_mut() {
            *target = to;
        }
    }

    /// Replaces every local that the quad names.
    pub fn rename_locals(&mut self, mut rename: impl FnMut(LocalId) -> LocalId) {
        self.each_operand_mut(|operand| operand.rename_local(&mut rename));
        if let Some(target) = self.target_mut() {
            *target = rename(*target);
        }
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
