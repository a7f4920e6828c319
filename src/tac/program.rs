//! Programs, functions and variables.

use std::num::NonZeroU32;
use std::ops::Range;

use index_vec::{IndexSlice, IndexVec, define_index_type, index_vec};

use super::{Callee, Op, Operand, Quad, Type};
use crate::source::Span;

define_index_type! { pub struct FunctionId = u32; }
define_index_type! { pub struct GlobalId = u32; }
define_index_type! { pub struct LocalId = u32; }
define_index_type! { pub struct TextId = u32; }
define_index_type! { pub struct Label = u32; }

/// The most bytes that the globals may take, and the locals of one function.
pub const MAX_DATA: u64 = 1 << 30;

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub globals: IndexVec<GlobalId, Global>,
    pub functions: IndexVec<FunctionId, Function>,
    /// String constants, without their final NUL. They are read-only, and no two are equal.
    pub texts: IndexVec<TextId, Vec<u8>>,
    pub main: Option<FunctionId>,
    /// Whether it is one file among others, which may call its functions, define those that it only
    /// declares, and change its globals.
    pub links_with_c: bool,
    /// Whether a local that is called `t1` is a temporary of TAC text, and so keeps that name in listings.
    pub has_named_temporaries: bool,
    /// Every name, end to end. Names need not be distinct: printers make them so.
    pub(super) names: String,
}

#[derive(Clone, Copy, Debug)]
pub struct Variable {
    /// A part of `Program::names`. It is empty for a temporary.
    pub name: Span,
    /// For an array, the type of an element.
    pub ty: Type,
    /// The number of elements, if it is an array.
    pub length: Option<NonZeroU32>,
}

#[derive(Clone, Debug)]
pub struct Global {
    pub variable: Variable,
    pub initial: Initial,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Initial {
    Zero,
    Number(i32),
    /// The first elements of an array of `char`.
    Bytes(Vec<u8>),
    /// The address of a global or of a text, plus a number of bytes.
    Address(Operand, i32),
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: Span,
    /// The byte of the source at which its definition begins.
    pub at: u32,
    /// Whether the language supplies it, so that it has no place in the source.
    pub is_predefined: bool,
    pub returns: Type,
    /// The first this many locals are the parameters.
    pub parameters: usize,
    pub locals: IndexVec<LocalId, Variable>,
    /// Control never runs past the last quad. It is empty for a function that is only declared.
    pub body: Vec<Quad>,
    /// How many labels the body has.
    pub labels: usize,
    /// For a debugger, the source's inner blocks that declare something. Each comes after those inside it.
    pub scopes: Vec<Scope>,
}

/// The positions of the quads and of the locals that a block of the source has made.
#[derive(Clone, Debug)]
pub struct Scope {
    pub quads: Range<usize>,
    pub locals: Range<usize>,
}

impl Variable {
    #[inline]
    pub fn temporary(ty: Type) -> Variable {
        Variable { name: Span::default(), ty, length: None }
    }

    #[inline]
    pub fn is_array(&self) -> bool {
        self.length.is_some()
    }

    #[inline]
    pub fn bytes(&self) -> u64 {
        u64::from(self.ty.width().bytes()) * u64::from(self.length.map_or(1, NonZeroU32::get))
    }
}

impl Function {
    /// Where each label stands in the body.
    pub fn label_positions(&self) -> IndexVec<Label, usize> {
        label_positions(&self.body, self.labels)
    }
}

/// Where each of `count` labels stands in a body.
pub(super) fn label_positions(body: &[Quad], count: usize) -> IndexVec<Label, usize> {
    let mut positions: IndexVec<Label, usize> = index_vec![0; count];
    for (at, quad) in body.iter().enumerate() {
        if let Op::Label(label) = quad.op {
            positions[label] = at;
        }
    }
    positions
}

impl Program {
    /// The text of the name of a variable or a function.
    pub fn name(&self, name: Span) -> &str {
        name.of(&self.names)
    }

    /// `locals` are those of the function that the operand is in.
    #[inline]
    pub fn type_of(&self, locals: &IndexSlice<LocalId, [Variable]>, operand: Operand) -> Type {
        match operand {
            Operand::Constant(_) => Type::INT,
            Operand::Local(local) => locals[local].ty,
            Operand::Global(global) => self.globals[global].variable.ty,
            Operand::LocalAddress(local) => locals[local].ty.pointer_to(),
            Operand::GlobalAddress(global) => self.globals[global].variable.ty.pointer_to(),
            Operand::Text(_) => Type::CHAR.pointer_to(),
        }
    }

    pub fn return_type(&self, callee: Callee) -> Type {
        match callee {
            Callee::Function(id) => self.functions[id].returns,
            Callee::Builtin(_) => Type::INT,
        }
    }

    pub fn parameter_types(&self, callee: Callee) -> Vec<Type> {
        match callee {
            Callee::Function(id) => self.functions[id]
                .locals
                .iter()
                .take(self.functions[id].parameters)
                .map(|local| local.ty)
                .collect(),
            Callee::Builtin(builtin) => builtin.parameter().into_iter().collect(),
        }
    }

    /// Whether the linker may supply this function's code, so that nothing can be assumed from its body.
    pub fn is_replaceable(&self, function: &Function) -> bool {
        function.body.is_empty() || (self.links_with_c && function.is_predefined)
    }

    /// The functions that have a body.
    pub fn defined_functions(&self) -> impl Iterator<Item = (FunctionId, &Function)> {
        self.functions.iter_enumerated().filter(|(_, function)| !function.body.is_empty())
    }
}
