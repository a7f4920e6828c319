//! Rust code, indented as it is written, and copies of the user's.

use crate::generator::actions::rust_code::{braced_length, first_token, texts};
use crate::source::{Source, Span};

/// For a comment. It is without its folder, so that the output does not depend on where the files are.
pub fn file_name(source: &Source) -> String {
    comment(source.name.rsplit(['/', '\\']).next().unwrap_or(&source.name))
}

/// As in `calc.y:12`.
pub fn place(source: &Source, span: Span) -> String {
    format!("{}:{}", file_name(source), source.line(span.start))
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

    /// A static array that has no rows, in the narrowest type.
    pub fn numbers(&mut self, name: &str, values: &[usize]) {
        self.array(name, narrowest(values.iter().copied().max().unwrap_or(0)), LINE, values);
    }
}

/// The values on a line of an array that has no rows.
pub const LINE: usize = 40;

/// The smallest type for numbers up to `highest`.
pub fn narrowest(highest: usize) -> &'static str {
    match highest {
        0..=0xff => "u8",
        0x100..=0xffff => "u16",
        _ => "u32",
    }
}

/// An action without the braces around it all, if it has them. Inside ours, rustc would warn of them.
pub fn without_braces(source: &Source, action: Span) -> Span {
    let code: &str = action.of(&source.text);
    let length: Option<usize> = if code.starts_with('{') { braced_length(code) } else { None };
    match length {
        Some(length) if texts(&code[length..]).is_empty() => {
            Span::new(action.start() + 1, action.start() + length - 1)
        }
        _ => action,
    }
}

/// Copies code outside the actions.
pub fn copy_items(out: &mut Code, source: &Source, span: Span) {
    if span.of(&source.text).trim().is_empty() {
        return;
    }
    // `#![…]` and `//!` may neither follow our code nor stand in a file for `include!`, so they become comments.
    copy(out, source, span, |at, rest| {
        let starts_line = at == span.start() || source.text[..at].ends_with('\n');
        let is_inner = rest.starts_with("#![") || rest.starts_with("//!");
        if starts_line && is_inner { Some((format!("// {}", &rest[..1]), 1)) } else { None }
    });
    out.line("");
}

/// Copies the user's Rust. Every line ends in a comment with its file and line, so that rustc's message
/// about it shows where to look.
///
/// For the offset of each token and the code from there, `rewrite` may give a text and the length that it replaces.
pub fn copy(
    out: &mut Code,
    source: &Source,
    span: Span,
    mut rewrite: impl FnMut(usize, &str) -> Option<(String, usize)>,
) {
    let end = span.start() + span.of(&source.text).trim_end().len();
    let mut at: usize = span.start();
    let end_line = |out: &mut Code, at: usize| {
        if !out.text.ends_with('\n') {
            out.text += &format!(" // {}", place(source, Span::new(at, at)));
        }
        out.text.push('\n');
    };
    out.text += &"    ".repeat(out.depth);
    while at < end {
        let token: &str = first_token(&source.text[at..end]);
        let (text, length): (String, usize) =
            rewrite(at, &source.text[at..end]).unwrap_or((token.to_owned(), token.len()));
        if text == "\n" {
            end_line(out, at);
        } else {
            out.text += &text;
        }
        at += length;
    }
    end_line(out, at);
}
