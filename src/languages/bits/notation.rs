//! The course's three-address code as text.

use std::io::Write;

use super::Bits;
use super::course_code::{CourseCode, CourseOp, Label, TemporaryId, Value};
use super::tree::sign;
use crate::frontend::driver::{Job, Printer};
use crate::generator::model::grammar::character_token_name;
use crate::render::console::Stop;
use crate::render::json;

pub fn tac(job: &Job<'_, Bits>, out: &mut Printer<'_>) -> Result<(), Stop> {
    let code = &job.checked()?.code;
    let lines = code.lines.iter().map(|(line, _)| code.show(line));
    if out.is_json() {
        json::write_array(out, lines.flat_map(|text| text.lines().map(Into::into).collect::<Vec<_>>()))?;
    } else {
        for text in lines {
            writeln!(out, "{text}")?;
        }
    }
    Ok(())
}

impl CourseCode<'_> {
    fn show(&self, line: &CourseOp<'_>) -> String {
        let temporary = |id: &TemporaryId| format!("t{}", id.raw() + 1);
        let label = |id: &Label| format!("L{}", id.raw() + 1);
        let show = |value: &Value| match value {
            Value::Variable(id) => self.variables[*id].name.to_owned(),
            Value::Temporary(id) => temporary(id),
            Value::Integer { value, base } => show_integer(*value, *base),
            Value::Character(byte) => show_character(*byte),
        };
        match line {
            CourseOp::Copy(to, from) => format!("{} := {}", show(to), show(from)),
            CourseOp::Negate(to, from) => format!("{} := -{}", temporary(to), show(from)),
            CourseOp::Binary(to, left, op, right) => {
                format!("{} := {} {} {}", temporary(to), show(left), op.sign(), show(right))
            }
            CourseOp::Load(to, array, index) => {
                format!("{} := {}[{}]", temporary(to), self.variables[*array].name, show(index))
            }
            CourseOp::Store(array, index, from) => {
                format!("{}[{}] := {}", self.variables[*array].name, show(index), show(from))
            }
            CourseOp::UnlessRelated(to, left, relation, right, target) => {
                let test = format!("{} {} {}", show(left), sign((*relation).into()), show(right));
                format!("{0} := {test}\nif {0} == 0 goto {1}", temporary(to), label(target))
            }
            CourseOp::IfZero(value, target) => format!("if {} == 0 goto {}", show(value), label(target)),
            CourseOp::Goto(target) => format!("goto {}", label(target)),
            CourseOp::Label(here) => format!("{}:", label(here)),
            CourseOp::Print(format, values) => {
                values.iter().fold(format!("print \"{format}\""), |text, value| text + ", " + &show(value))
            }
            CourseOp::Scan { into, .. } => format!("scan {}", show(into)),
        }
    }
}

/// As in `(14, 8)`.
pub fn show_integer(value: i32, base: i32) -> String {
    let sign = if value < 0 { "-" } else { "" };
    let size = value.unsigned_abs();
    match base {
        2 => format!("({sign}{size:b}, 2)"),
        8 => format!("({sign}{size:o}, 8)"),
        _ => format!("({value}, 10)"),
    }
}

pub fn show_character(byte: u8) -> String {
    if byte == 0 { "'\\0'".to_owned() } else { character_token_name(byte) }
}
