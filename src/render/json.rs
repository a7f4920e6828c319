//! JSON output that is written as it is made, so that a long list need not be held in memory.

use std::io::{self, Write};

use serde_json::Value;

/// One value, laid out over several lines.
pub fn write(out: &mut dyn Write, value: &Value) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}

/// An array, with an element on each line.
pub fn write_array(out: &mut dyn Write, elements: impl IntoIterator<Item = Value>) -> io::Result<()> {
    write!(out, "[")?;
    for (position, element) in elements.into_iter().enumerate() {
        write!(out, "{}\n  {element}", if position == 0 { "" } else { "," })?;
    }
    writeln!(out, "\n]")
}

/// A text in double quotes, escaped as in JSON.
pub fn quote(text: &str) -> String {
    Value::from(text).to_string()
}
