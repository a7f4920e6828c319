//! Copies the user's code with `#line` directives, so that a compiler's messages name its place.

use super::text::{CLines, WIDTH, string_literal};
use crate::source::{Source, Span};

/// A placeholder for the `#line` that leads back to the generated file. `number_lines` replaces it.
const BACK_TO_OUTPUT: &[u8] = b"#line __LINE__ __FILE__\n";

/// Copies pieces of one source file.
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
