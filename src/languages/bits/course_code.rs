//! The course's own three-address code, whose constants keep their bases.

use std::borrow::Cow;
use std::num::NonZeroU32;

use index_vec::{IndexVec, define_index_type};

use crate::source::Span;
use crate::tac::{Arithmetic, Relation, Type};

define_index_type! { pub struct VariableId = u32; }
define_index_type! { pub struct TemporaryId = u32; }
define_index_type! { pub struct Label = u32; }

pub struct Variable<'t> {
    pub name: &'t str,
    pub span: Span,
    pub ty: Type,
    /// The number of elements, if it is an array.
    pub length: Option<NonZeroU32>,
}

#[derive(Clone, Copy)]
pub enum Value {
    Variable(VariableId),
    Temporary(TemporaryId),
    Integer { value: i32, base: i32 },
    Character(u8),
}

pub enum CourseOp<'t> {
    /// Into a variable.
    Copy(Value, Value),
    Negate(TemporaryId, Value),
    Binary(TemporaryId, Value, Arithmetic, Value),
    Load(TemporaryId, VariableId, Value),
    Store(VariableId, Value, Value),
    /// A comparison into a temporary, and a jump if that is 0.
    UnlessRelated(TemporaryId, Value, Relation, Value, Label),
    IfZero(Value, Label),
    Goto(Label),
    Label(Label),
    /// With the format, without its quotes.
    Print(Cow<'t, str>, Vec<Value>),
    /// Into a variable or a temporary. All but the first of a statement may follow a comma.
    Scan {
        into: Value,
        is_first: bool,
    },
}

#[derive(Default)]
pub struct CourseCode<'t> {
    pub variables: IndexVec<VariableId, Variable<'t>>,
    pub temporaries: IndexVec<TemporaryId, Type>,
    /// Each with its place in the source.
    pub lines: Vec<(CourseOp<'t>, u32)>,
    /// How many labels there are.
    pub labels: usize,
    /// The place that new lines come from.
    pub at: u32,
}

impl Variable<'_> {
    pub fn type_name(&self) -> String {
        self.ty.to_string() + &self.length.map_or(String::new(), |length| format!("[{length}]"))
    }
}

impl<'t> CourseCode<'t> {
    pub fn emit(&mut self, line: CourseOp<'t>) {
        self.lines.push((line, self.at));
    }

    /// A new label, which `CourseOp::Label` must put among the lines.
    pub fn label(&mut self) -> Label {
        self.labels += 1;
        Label::new(self.labels - 1)
    }

    /// Emits a line into a new temporary.
    pub fn compute(&mut self, ty: Type, line: impl FnOnce(TemporaryId) -> CourseOp<'t>) -> Value {
        let temporary = self.temporaries.push(ty);
        self.emit(line(temporary));
        Value::Temporary(temporary)
    }

    pub fn type_of(&self, value: Value) -> Type {
        match value {
            Value::Variable(id) => self.variables[id].ty,
            Value::Temporary(id) => self.temporaries[id],
            Value::Integer { .. } => Type::INT,
            Value::Character(_) => Type::CHAR,
        }
    }
}
