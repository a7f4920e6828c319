//! Copies the grammar's Rust. Every line ends in a comment with its file and line, so that rustc's
//! message about it shows where to look.

use super::{Code, file_name};
use crate::source::{Diagnostic, Diagnostics, Source, Span, count};

/// Copies Rust code. In the action of a production with `symbols` symbols, `$` names are replaced.
pub(super) fn copy(
    out: &mut Code,
    source: &Source,
    span: Span,
    symbols: Option<usize>,
    diagnostics: &mut Diagnostics,
) {
    let code: &str = span.of(&source.text).trim_end();
    let mut at: usize = 0;
    let mark = |out: &mut Code, at: usize| {
        let is_blank: bool = out.text.ends_with('\n');
        let place: String = format!(" // {}:{}", file_name(source), source.line((span.start() + at) as u32));
        out.text += if is_blank { "" } else { &place };
        out.text.push('\n');
    };
    while let Some(character) = code[at..].chars().next() {
        let rest: &str = &code[at..];
        let mut length: usize = opaque_length(rest).unwrap_or(character.len_utf8());
        match (character, symbols) {
            // An inner attribute cannot follow our code, nor stand in a file for `include!`.
            ('#', None) if rest.starts_with("#![") && out.text.ends_with('\n') => out.text += "// #",
            ('\n', _) => mark(out, at),
            ('$', Some(symbols)) => {
                // Bison's `$$` is one mistake, not two.
                let name: &str =
                    rest[1..].split(|c: char| !c.is_ascii_alphanumeric() && c != '$').next().unwrap_or("");
                length += name.len();
                let place: Span = Span::new(span.start() + at, span.start() + at + length);
                out.text.extend(diagnostics.unless_error(variable(name, symbols, place)));
            }
            _ => out.text += &rest[..length],
        }
        at += length;
    }
    mark(out, at);
}

/// The variable that `$name` stands for, in the action of a production with `symbols` symbols.
fn variable(name: &str, symbols: usize, place: Span) -> Result<String, Diagnostic> {
    match (name, name.parse::<usize>()) {
        ("span" | "lexer", _) => Ok(format!("{name}_")),
        (_, Ok(number)) if (1..=symbols).contains(&number) => Ok(format!("arg{number}")),
        _ => Err(Diagnostic::error(place, format!("`${name}` means nothing here"))
            .label(format!("this production has {}", count(symbols, "symbol")))
            .help(
                "an action can use `$1`, `$2` and so on, `$span` and `$lexer`; \
                 its value is its last expression",
            )),
    }
}

/// The length of the string, character or comment that starts `code`, if one does.
fn opaque_length(code: &str) -> Option<usize> {
    let through = |from: usize, end: &str| -> usize {
        code[from..].find(end).map_or(code.len(), |at| from + at + end.len())
    };
    let hashes: usize = code.bytes().skip(1).take_while(|&byte| byte == b'#').count();
    match code.as_bytes() {
        [b'/', b'/', ..] => Some(code.find('\n').unwrap_or(code.len())),
        [b'/', b'*', ..] => Some(through(2, "*/")),
        [b'r', ..] if code[1 + hashes..].starts_with('"') => {
            Some(through(hashes + 2, &format!("\"{}", "#".repeat(hashes))))
        }
        [b'\'', b'\\', 0..=127, ..] => Some(through(3, "'")),
        [b'\'', _, b'\'', ..] => Some(3),
        [b'"', ..] => {
            let mut at: usize = 1;
            while let Some(byte) = code.as_bytes().get(at).filter(|&&byte| byte != b'"') {
                at += if *byte == b'\\' { 2 } else { 1 };
            }
            Some(code.len().min(at + 1))
        }
        _ => None,
    }
}
