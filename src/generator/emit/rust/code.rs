//! Rust code, indented as it is written.

use crate::source::{Source, Span};

/// Without its folder, so that the output does not depend on where the files are.
pub fn file_name(source: &Source) -> &str {
    source.name.rsplit(['/', '\\']).next().unwrap_or(&source.name)
}

/// As in `calc.y:12`.
pub fn place(source: &Source, span: Span) -> String {
    format!("{}:{}", comment(file_name(source)), source.line(span.start))
}

/// Text that is safe inside a `//` comment.
pub fn comment(text: &str) -> String {
    text.chars().map(crate::source::characters::printable).collect()
}

#[derive(Default)]
pub struct Code {
    pub text: String,
    pub depth: usize,
}

impl Code {
    pub fn indented(depth: usize) -> Code {
        Code { text: String::new(), depth }
    }

    pub fn line(&mut self, lines: impl AsRef<str>) {
        for line in lines.as_ref().split('\n') {
            self.text.extend(std::iter::repeat_n("    ", if line.is_empty() { 0 } else { self.depth }));
            self.text += line;
            self.text.push('\n');
        }
    }

    /// Writes a line, and indents those after it until `close`.
    pub fn open(&mut self, line: impl AsRef<str>) {
        self.line(line);
        self.depth += 1;
    }

    pub fn close(&mut self, line: &str) {
        self.depth -= 1;
        self.line(line);
    }

    /// A static array, with `width` values on each line.
    pub fn array(&mut self, name: &str, element: &str, width: usize, values: &[impl ToString]) {
        self.open(format!("pub(super) static {name}: [{element}; {}] = [", values.len()));
        for row in values.chunks(width.max(1)) {
            self.line(row.iter().map(|value| value.to_string() + ",").collect::<String>());
        }
        self.close("];\n");
    }
}
