//! `--emit values`: runs the program, and shows each variable with the base that it ends up with.

use std::io::Write;

use serde_json::{Value, json};

use super::Bits;
use super::course_code::Variable;
use super::lower::{ValueWithBase, lower};
use super::notation::{show_character, show_integer};
use crate::frontend::driver::{Job, Printer};
use crate::render::console::Stop;
use crate::render::{columns, json};
use crate::tac::interpreter::Interpreter;
use crate::tac::{Operand, Type};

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
    let variables: Value =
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
