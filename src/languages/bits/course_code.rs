//! Three-address code in the course's notation.

use std::io::Write;
use std::num::NonZeroU32;

use index_vec::{IndexVec, define_index_type};

use super::Bits;
use super::tree::sign;
use crate::common::json;
use crate::languages::driver::{Halt, Job, Printer};
use crate::languages::shared::control::Jumps;
use crate::source::Span;
use crate::tac::{Arithmetic, Relation, Type};

define_index_type! { pub struct VariableId = u32; }
define_index_type! { pub struct TemporaryId = u32; }
define_index_type! { pub struct Label = u32; }

pub struct Variable<'t> {
    pub name: &'t str,
    pub span: Span,
    pub ty: Type,
    pub length: Option<NonZeroU32>,
}

#[derive(Clone, Copy)]
pub enum Value {
    Variable(VariableId),
    Temporary(TemporaryId),
    Integer { value: i32, base: i32 },
    Character(u8),
}

pub enum Line<'t> {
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
    Print(&'t str, Vec<Value>),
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
    pub lines: Vec<(Line<'t>, u32)>,
    pub labels: usize,
    /// The place that new lines come from.
    pub at: u32,
}

impl Variable<'_> {
    pub fn type_name(&self) -> String {
        self.ty.to_string() + &self.length.map_or(String::new(), |length| format!("[{length}]"))
    }
}

impl Jumps for CourseCode<'_> {
    type Label = Label;

    fn label(&mut self) -> Label {
        self.labels += 1;
        Label::new(self.labels - 1)
    }

    fn place(&mut self, label: Label) {
        self.emit(Line::Label(label));
    }

    fn goto(&mut self, label: Label) {
        self.emit(Line::Goto(label));
    }
}

/// As in `(14, 8)`.
pub fn show_integer(value: i32, base: i32) -> String {
    let (sign, size): (&str, u32) = (if value < 0 { "-" } else { "" }, value.unsigned_abs());
    match base {
        2 => format!("({sign}{size:b}, 2)"),
        8 => format!("({sign}{size:o}, 8)"),
        _ => format!("({value}, 10)"),
    }
}

pub fn show_character(byte: u8) -> String {
    if byte == 0 { "'\\0'".to_owned() } else { crate::generator::grammar::character_token_name(byte) }
}

impl<'t> CourseCode<'t> {
    pub fn emit(&mut self, line: Line<'t>) {
        self.lines.push((line, self.at));
    }

    /// Emits a line into a new temporary.
    pub fn compute(&mut self, ty: Type, line: impl FnOnce(TemporaryId) -> Line<'t>) -> Value {
        let temporary: TemporaryId = self.temporaries.push(ty);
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

    fn show(&self, line: &Line<'_>) -> String {
        let temporary = |id: &TemporaryId| format!("t{}", id.raw() + 1);
        let label = |id: &Label| format!("L{}", id.raw() + 1);
        let show = |value: &Value| match value {
            Value::Variable(id) => self.variables[*id].name.to_owned(),
            Value::Temporary(id) => temporary(id),
            Value::Integer { value, base } => show_integer(*value, *base),
            Value::Character(byte) => show_character(*byte),
        };
        match line {
            Line::Copy(to, from) => format!("{} := {}", show(to), show(from)),
            Line::Negate(to, from) => format!("{} := -{}", temporary(to), show(from)),
            Line::Binary(to, left, op, right) => {
                format!("{} := {} {} {}", temporary(to), show(left), op.sign(), show(right))
            }
            Line::Load(to, array, index) => {
                format!("{} := {}[{}]", temporary(to), self.variables[*array].name, show(index))
            }
            Line::Store(array, index, from) => {
                format!("{}[{}] := {}", self.variables[*array].name, show(index), show(from))
            }
            Line::UnlessRelated(to, left, relation, right, target) => {
                format!(
                    "{0} := {1} {2} {3}\nif {0} == 0 goto {4}",
                    temporary(to),
                    show(left),
                    sign((*relation).into()),
                    show(right),
                    label(target)
                )
            }
            Line::IfZero(value, target) => format!("if {} == 0 goto {}", show(value), label(target)),
            Line::Goto(target) => format!("goto {}", label(target)),
            Line::Label(here) => format!("{}:", label(here)),
            Line::Print(format, values) => {
                values.iter().fold(format!("print \"{format}\""), |text, value| text + ", " + &show(value))
            }
            Line::Scan { into, .. } => format!("scan {}", show(into)),
        }
    }
}

pub fn write(job: &Job<'_, Bits>, out: &mut Printer<'_>) -> Result<(), Halt> {
    let code: &CourseCode<'_> = &job.checked()?.code;
    let mut lines = code.lines.iter().map(|(line, _)| code.show(line));
    match out.is_json() {
        true => {
            json::write_array(out, lines.flat_map(|text| text.lines().map(Into::into).collect::<Vec<_>>()))?
        }
        false => lines.try_for_each(|text| writeln!(out, "{text}"))?,
    }
    Ok(())
}
