//! JSON output that is written as it is made, so that a long list need not be held in memory.

use std::io::{self, Write};

use serde_json::Value;

/// One value, laid out over several lines.
pub fn write(out: &mut dyn Write, value: &Value) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}

/// The value of a member in `write_object`.
pub enum Member<'a> {
    Whole(Value),
    /// An array or an object whose parts are made one at a time.
    Array(&'a mut dyn Iterator<Item = Value>),
    Object(&'a mut dyn Iterator<Item = (String, Value)>),
}

/// An object with at least one member, laid out as by `write`.
pub fn write_object(out: &mut dyn Write, members: Vec<(&str, Member<'_>)>) -> io::Result<()> {
    let indented = |value: Value, line_start: &str| format!("{value:#}").replace('\n', line_start);
    for (position, (name, member)) in members.into_iter().enumerate() {
        write!(out, "{}\n  {}: ", if position == 0 { "{" } else { "," }, quote(name))?;
        match member {
            Member::Whole(value) => write!(out, "{}", indented(value, "\n  "))?,
            Member::Array(elements) => {
                write_parts(out, ['[', ']'], &mut elements.map(|value| indented(value, "\n    ")))?;
            }
            Member::Object(parts) => {
                let mut parts =
                    parts.map(|(key, value)| format!("{}: {}", quote(&key), indented(value, "\n    ")));
                write_parts(out, ['{', '}'], &mut parts)?;
            }
        }
    }
    writeln!(out, "\n}}")
}

fn write_parts(
    out: &mut dyn Write,
    [open, close]: [char; 2],
    parts: &mut dyn Iterator<Item = String>,
) -> io::Result<()> {
    let Some(first) = parts.next() else { return write!(out, "{open}{close}") };
    write!(out, "{open}\n    {first}")?;
    for part in parts {
        write!(out, ",\n    {part}")?;
    }
    write!(out, "\n  {close}")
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

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn an_object_in_parts_is_laid_out_as_a_whole_one() {
        let (mut whole, mut in_parts) = (Vec::new(), Vec::new());
        write(&mut whole, &json!({ "a": ["x\n"], "b": [[1], {}], "c": { "k": [2] }, "d": [] })).unwrap();
        let (mut b, mut c) =
            ([json!([1]), json!({})].into_iter(), [("k".to_owned(), json!([2]))].into_iter());
        let mut d = std::iter::empty();
        let members = vec![
            ("a", Member::Whole(json!(["x\n"]))),
            ("b", Member::Array(&mut b)),
            ("c", Member::Object(&mut c)),
            ("d", Member::Array(&mut d)),
        ];
        write_object(&mut in_parts, members).unwrap();
        assert_eq!(String::from_utf8(in_parts), String::from_utf8(whole));
    }
}
