//! The course's listings: the verdict, the tree and the variables.

use std::io::Write;

use serde_json::json;

use super::Bits;
use super::course_code::{CourseCode, CourseOp, Label, TemporaryId, Value, Variable};
use super::lower::{ValueWithBase, lower};
use super::tree::{self, sign};
use crate::frontend::driver::{Job, Printer, stages};
use crate::frontend::outline::rows;
use crate::generator::model::grammar::character_token_name;
use crate::render::console::Stop;
use crate::render::{Format, columns, json, outline};
use crate::tac::interpreter::Interpreter;
use crate::tac::{Operand, Type};

pub fn verdict(job: &Job<'_, Bits>, out: &mut Printer<'_>) -> Result<(), Stop> {
    let parses = job.tree().is_ok();
    let text = if parses { "Successfully parsed !!!" } else { "Syntax error !!!" };
    Ok(if out.is_json() {
        json::write(out, &json!({ "parses": parses, "verdict": text }))
    } else {
        writeln!(out, "{text}")
    }?)
}

/// As text, the course's parenthesised list.
pub fn ast(job: &Job<'_, Bits>, out: &mut Printer<'_>) -> Result<(), Stop> {
    if out.format != Format::Text {
        return stages::ast(job, out);
    }
    let spell = |row: &outline::Row<'_>, has_children: bool| match (row.kind, row.text.as_deref()) {
        ("program", _) => ("program".to_owned(), false),
        ("integer", Some(text)) => {
            let (digits, base) = tree::integer_parts(text);
            (format!("({digits} {base})"), true)
        }
        (_, text) => (text.unwrap_or("").to_owned(), text.is_some() && !has_children),
    };
    Ok(outline::write_sexp(out, &rows(job.tree()?), spell)?)
}

pub fn symbols(job: &Job<'_, Bits>, out: &mut Printer<'_>) -> Result<(), Stop> {
    let variables = job.checked()?.code.variables.iter();
    let line = |variable: &Variable<'_>| job.source.line(variable.span.start);
    if out.is_json() {
        let rows = variables.map(
            |variable| json!({ "name": variable.name, "type": variable.type_name(), "line": line(variable) }),
        );
        return Ok(json::write_array(out, rows)?);
    }
    let rows = variables
        .map(|variable| [variable.name.to_owned(), variable.type_name(), line(variable).to_string()]);
    Ok(columns::write_titled(out, ["Name", "Type", "Line"], rows, "  ")?)
}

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

pub fn values(job: &Job<'_, Bits>, out: &mut Printer<'_>) -> Result<(), Stop> {
    let code = &job.checked()?.code;
    let (program, globals) = lower(code, true);
    let inspect = |machine: &Interpreter<'_>| -> Vec<Vec<String>> {
        let row = |(variable, &with_base): (&Variable<'_>, &ValueWithBase)| {
            vec![variable.name.to_owned(), variable.type_name(), show(machine, variable, with_base)]
        };
        code.variables.iter().zip(&globals).map(row).collect()
    };
    if !out.is_json() {
        let (_, rows) = job.interpret(&program, out, inspect)?;
        return Ok(columns::write(out, &rows, "  ")?);
    }
    let mut printed: Vec<u8> = Vec::new();
    let (_, rows) = job.interpret(&program, &mut printed, inspect)?;
    let variables: serde_json::Value =
        rows.iter().map(|row| json!({ "name": row[0], "type": row[1], "value": row[2] })).collect();
    json::write(out, &json!({ "output": String::from_utf8_lossy(&printed), "variables": variables }))?;
    Ok(out.flush()?)
}

/// A variable's value, or those of an array's elements.
fn show(machine: &Interpreter<'_>, variable: &Variable<'_>, with_base: ValueWithBase) -> String {
    let read = |operand: Operand, index: u32| {
        if let Operand::Global(global) = operand { machine.global(global, index) } else { None }
    };
    let element = |index: u32| match (read(with_base.value, index), read(with_base.base, index)) {
        (Some(value), Some(1..)) if variable.ty == Type::CHAR => show_character(value as u8),
        (Some(value), Some(base @ 1..)) => show_integer(value, base),
        _ => "unset".to_owned(),
    };
    variable.length.map_or_else(
        || element(0),
        |length| format!("[{}]", (0..length.get()).map(element).collect::<Vec<String>>().join(", ")),
    )
}
