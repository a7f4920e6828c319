//! The instructions that the back end uses, as data.

use index_vec::{IndexSlice, define_index_type};

use super::avx::{Avx, Vector, Ymm};
use crate::tac::text::Origin;
use crate::tac::{Builtin, Callee, FunctionId, GlobalId, LocalId, Relation, TextId, Width};

define_index_type! {
    /// A place in one function, or in the run-time library.
    pub struct Label = u32;
}

/// A register, by its number in the encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reg(pub u8);

pub const AX: Reg = Reg(0);
pub const CX: Reg = Reg(1);
pub const DX: Reg = Reg(2);
/// Holds the address of the globals that start at zero, so that one operand can index any. Code that
/// links with C leaves it alone.
pub const BX: Reg = Reg(3);
pub const SP: Reg = Reg(4);
pub const BP: Reg = Reg(5);
pub const SI: Reg = Reg(6);
pub const DI: Reg = Reg(7);
/// Only as the base of an address.
pub const IP: Reg = Reg(16);

pub const ARGUMENT_REGISTERS: [Reg; 6] = [DI, SI, DX, CX, Reg(8), Reg(9)];

/// Something whose address is not known until the program is linked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Function(FunctionId),
    Global(GlobalId),
    Text(TextId),
    Builtin(Builtin),
    /// The routine that stops a program with a message.
    Fault,
    /// The number of iterations above which a loop runs in vectors. Without AVX2, no loop has that many.
    VectorThreshold,
    /// A name inside the run-time library.
    Runtime(Label),
}

impl From<Callee> for Symbol {
    fn from(callee: Callee) -> Symbol {
        match callee {
            Callee::Function(id) => Symbol::Function(id),
            Callee::Builtin(builtin) => Symbol::Builtin(builtin),
        }
    }
}

/// `symbol + offset + base + index * scale`. With a symbol, the base is `IP` or `BX`, and the
/// symbol stands for its distance from there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Memory {
    pub base: Reg,
    pub index: Option<(Reg, u8)>,
    pub offset: i32,
    pub symbol: Option<Symbol>,
}

impl Memory {
    /// `offset(base)`
    #[inline]
    pub const fn at(base: Reg, offset: i32) -> Memory {
        Memory { base, index: None, offset, symbol: None }
    }

    /// `symbol(%rip)`
    #[inline]
    pub const fn of(symbol: Symbol) -> Memory {
        Memory { base: IP, index: None, offset: 0, symbol: Some(symbol) }
    }

    /// Moved by a constant, unless that is so large that the sum could overflow the encoding.
    #[inline]
    pub fn plus(self, offset: i32) -> Option<Memory> {
        (offset.unsigned_abs() < 1 << 29).then(|| Memory { offset: self.offset + offset, ..self })
    }
}

/// An operand of an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arg {
    None,
    Reg(Reg),
    Ymm(Ymm),
    /// The lower half of a vector register.
    Xmm(Ymm),
    Immediate(i32),
    Memory(Memory),
    Label(Label),
    Symbol(Symbol),
}

macro_rules! arg_from {
    ($($variant:ident($from:ty)),*) => {$(
        impl From<$from> for Arg {
            #[inline]
            fn from(value: $from) -> Arg {
                Arg::$variant(value)
            }
        }
    )*};
}
arg_from!(Reg(Reg), Ymm(Ymm), Immediate(i32), Memory(Memory), Label(Label), Symbol(Symbol));

/// A condition, by its number in the encoding. Flipping the lowest bit negates it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Condition(pub u8);

impl Condition {
    /// Less, for unsigned numbers.
    pub const BELOW: Condition = Condition(2);

    pub fn negated(self) -> Condition {
        Condition(self.0 ^ 1)
    }
}

impl From<Relation> for Condition {
    fn from(relation: Relation) -> Condition {
        Condition(match relation {
            Relation::Equal => 4,
            Relation::NotEqual => 5,
            Relation::Less => 12,
            Relation::GreaterOrEqual => 13,
            Relation::LessOrEqual => 14,
            Relation::Greater => 15,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mnemonic {
    Mov,
    /// `movsbl`
    SignExtendChar,
    /// `movzbl`
    ZeroExtendChar,
    /// `movslq`
    SignExtendInt,
    Lea,
    Add,
    Sub,
    And,
    Or,
    Xor,
    Cmp,
    Test,
    Imul,
    /// `imul` with three operands.
    ImulBy(i32),
    Neg,
    Idiv,
    Cltd,
    /// A shift is by a constant, or by `%cl`.
    Shl,
    Shr,
    Sar,
    Set(Condition),
    Cmov(Condition),
    JumpIf(Condition),
    Jmp,
    Call,
    Ret,
    Leave,
    Push,
    Pop,
    Syscall,
    Cpuid,
    Xgetbv,
    Vector(Vector),
    /// Not an instruction: places a label.
    Place,
    /// Not an instruction: pads to a multiple of `ALIGNMENT` bytes.
    Align,
    /// Not an instruction, and only under `-g`: what follows comes from this byte of the source.
    Origin,
}

/// Optimised functions and their innermost loops start at a multiple of this many bytes.
pub const ALIGNMENT: usize = 32;

/// In AT&T order. An instruction with one operand has only a target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub mnemonic: Mnemonic,
    pub width: Width,
    pub source: Arg,
    pub target: Arg,
}

impl Mnemonic {
    /// An instruction with two operands.
    #[inline(always)]
    pub fn with(self, width: Width, source: impl Into<Arg>, target: impl Into<Arg>) -> Instruction {
        Instruction { mnemonic: self, width, source: source.into(), target: target.into() }
    }

    /// An instruction with one operand: 64 bits wide for `push` and `pop`, and 32 for the rest.
    #[inline(always)]
    pub fn on(self, target: impl Into<Arg>) -> Instruction {
        self.with(
            if matches!(self, Mnemonic::Push | Mnemonic::Pop) { Width::Pointer } else { Width::Int },
            Arg::None,
            target,
        )
    }

    /// An instruction with no operand.
    #[inline(always)]
    pub fn alone(self) -> Instruction {
        self.on(Arg::None)
    }
}

impl Avx {
    pub fn unary(self, source: impl Into<Arg>, target: impl Into<Arg>) -> Instruction {
        Mnemonic::Vector(Vector { op: self, first: None, immediate: None }).with(Width::Int, source, target)
    }
}

/// Reads a value from memory into a register, widening a `char` to an `int`.
#[inline(always)]
pub fn load(width: Width, from: Memory, to: Reg) -> Instruction {
    match width {
        Width::Char => Mnemonic::SignExtendChar.with(Width::Int, from, to),
        _ => Mnemonic::Mov.with(width, from, to),
    }
}

/// What a debugger or an unwinder must know from some instruction on.
#[derive(Clone, Copy)]
pub enum Note {
    Line(Origin),
    /// A scope begins or ends before the quad with this position.
    Boundary(u32),
    /// Before the call, `%rsp` was this register plus this many bytes.
    Frame(Reg, i32),
    /// The caller's value of a register is this many bytes below that.
    Saved(Reg, i32),
}

/// Each with its distance from the start of the function.
pub type Notes = Vec<(u32, Note)>;

/// Where instructions go: to the encoder, or to a listing that also wants to know their origin.
pub trait Sink {
    fn emit(&mut self, instruction: Instruction);

    /// A function begins. If it is compiled quad by quad, `frame` has each local's distance from `%rbp`.
    fn begin(&mut self, _function: FunctionId, _frame: Option<&IndexSlice<LocalId, [i32]>>) {}

    /// In such a function, the code for the next quad begins. It comes from this byte of the source.
    fn next_quad(&mut self, _at: u32) {}

    /// Something for a debugger holds from the next instruction on.
    fn note(&mut self, _note: Note) {}
}
