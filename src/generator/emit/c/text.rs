//! Pieces of C: lines, arrays, literals, comments, and copies of the user's code.

use std::fmt::Write;

use crate::generator::model::grammar::character_token_name;
use crate::source::characters::one_line;
use crate::source::{Source, Span};

/// Generated lines are wrapped at this column.
const WIDTH: usize = 100;

/// Lines of C. They are bytes, because the user's code keeps its encoding.
#[derive(Clone, Default)]
pub struct CLines(pub Vec<u8>);

impl From<CLines> for Vec<u8> {
    fn from(lines: CLines) -> Vec<u8> {
        lines.0
    }
}

impl CLines {
    pub fn line(&mut self, line: impl AsRef<[u8]>) {
        self.0.extend(line.as_ref());
        self.0.push(b'\n');
    }

    /// Words with blanks between them, on as many lines as they need.
    pub fn wrapped(&mut self, indent: &str, words: impl IntoIterator<Item = String>) {
        let mut line = indent.to_owned();
        for word in words {
            if line.len() + word.len() >= WIDTH && line.len() > indent.len() {
                self.line(std::mem::replace(&mut line, indent.to_owned()).trim_end());
            }
            line.extend([&word, " "]);
        }
        self.line(line.trim_end());
    }

    /// A constant array of the smallest type that holds these values. C has no empty arrays, so one gets a 0.
    pub fn array<T: TryInto<i64>>(&mut self, name: &str, values: impl IntoIterator<Item = T>) {
        let mut values: Vec<i64> = values.into_iter().filter_map(|value| value.try_into().ok()).collect();
        values.resize(values.len().max(1), 0);
        let element: &str = integer_type(&values);
        self.line(format!("static const {element} {name}[{}] = {{", values.len()));
        self.wrapped("    ", values.iter().map(|value| format!("{value},")));
        self.line("};");
    }
}

/// The smallest C type that holds all these values.
pub fn integer_type(values: &[i64]) -> &'static str {
    match values.iter().fold((0, 0), |(low, high), &value| (value.min(low), value.max(high))) {
        (0, ..=255) => "unsigned char",
        (-127.., ..=127) => "signed char",
        (0, ..=65_535) => "unsigned short",
        (-32_767.., ..=32_767) => "short",
        _ => "int",
    }
}

/// Any bytes as a C string, in ASCII.
pub fn string_literal(bytes: &[u8]) -> String {
    let mut literal = String::from('"');
    for (at, &byte) in bytes.iter().enumerate() {
        match byte {
            b'"' | b'\\' => literal.extend(['\\', byte.into()]),
            // Two of these could begin a trigraph.
            b'?' if bytes[..at].ends_with(b"?") => literal += "\\?",
            b' '..=b'~' => literal.push(byte.into()),
            _ => _ = write!(literal, "\\{byte:03o}"),
        }
    }
    literal + "\""
}

/// A constant to compare an `unsigned char` with.
pub fn byte_literal(byte: u8) -> String {
    match byte {
        b' '..=b'~' | b'\n' | b'\t' | b'\r' => character_token_name(byte),
        _ => byte.to_string(),
    }
}

/// Any text, made safe for a comment of one line.
pub fn comment_text(text: &str) -> String {
    one_line(text, WIDTH).replace("*/", "* /").replace("/*", "/ *").replace("??", "? ?")
}

pub fn comment(text: &str) -> String {
    format!("/* {} */", comment_text(text))
}

/// A placeholder for the `#line` that leads back to the generated file. `number_lines` replaces it.
const BACK_TO_OUTPUT: &[u8] = b"#line __LINE__ __FILE__\n";

/// Copies the user's code with `#line` directives, so that a compiler's messages name its place.
#[derive(Clone, Copy)]
pub struct Copier<'a> {
    pub source: &'a Source,
    /// The file's name for `#line`. `None` leaves those lines out.
    pub name: Option<&'a str>,
}

impl Copier<'_> {
    pub fn copy(&self, out: &mut CLines, span: Span) {
        self.place(out, span, &self.source.saved_bytes(span));
    }

    /// Writes `code` as if it stood at `span`.
    pub fn place(&self, out: &mut CLines, span: Span, code: &[u8]) {
        if code.trim_ascii().is_empty() {
            return;
        }
        let (line, column) = self.source.position(span.start);
        if let Some(name) = self.name {
            out.line(format!("#line {line} {}", string_literal(name.as_bytes())));
        }
        // The code keeps its column too.
        let indent = if code.starts_with(b"\n") { 0 } else { (column - 1).min(WIDTH) };
        out.0.extend(std::iter::repeat_n(b' ', indent));
        out.line(code.trim_ascii_end());
        // A final backslash would join the next line to the code.
        if code.trim_ascii_end().ends_with(b"\\") {
            out.line("");
        }
        if self.name.is_some() {
            out.0.extend(BACK_TO_OUTPUT);
        }
    }

    /// Copies several pieces. Those with only blanks between them are copied as one, as a comment or a macro
    /// may continue from one into the next.
    pub fn all(&self, spans: impl IntoIterator<Item = Span>) -> CLines {
        let touches = |last: Span, next: Span| {
            last.end <= next.start && self.source.text[last.end()..next.start()].trim().is_empty()
        };
        let mut joined: Vec<Span> = Vec::new();
        for span in spans {
            match joined.last_mut() {
                Some(last) if touches(*last, span) => last.end = span.end,
                _ => joined.push(span),
            }
        }
        let mut out = CLines::default();
        for span in joined {
            self.copy(&mut out, span);
        }
        out
    }
}

/// Completes each `#line` that leads back to the generated file, which is at `path`.
pub fn number_lines(text: &[u8], path: &str) -> Vec<u8> {
    let mut out: Vec<u8> = Vec::with_capacity(text.len());
    for (at, line) in text.split_inclusive(|&byte| byte == b'\n').enumerate() {
        if line == BACK_TO_OUTPUT {
            out.extend(format!("#line {} {}\n", at + 2, string_literal(path.as_bytes())).bytes());
        } else {
            out.extend(line);
        }
    }
    out
}

#[cfg(test)]
mod tests {
    use super::{comment, integer_type, string_literal};

    #[test]
    fn any_text_is_safe_in_a_string_and_in_a_comment() {
        assert_eq!(string_literal(b"\"??/\n\xff"), r#""\"?\?/\012\377""#);
        assert_eq!(comment("/*a*/"), "/* / *a* / */");
    }

    #[test]
    fn an_array_gets_the_smallest_type() {
        let types =
            [[0, 255], [-1, 127], [0, 256], [-1, 128], [0, 65_536]].map(|values| integer_type(&values));
        assert_eq!(types, ["unsigned char", "signed char", "unsigned short", "short", "int"]);
    }
}
