//! Copies the user's Rust. Every line ends in a comment with its file and line, so that rustc's
//! message about it shows where to look.

use super::code::{Code, place};
use crate::generator::actions::rust_code::first_token;
use crate::source::{Source, Span};

/// Copies code outside the actions.
pub fn copy_items(out: &mut Code, source: &Source, span: Span) {
    if !span.of(&source.text).trim().is_empty() {
        // `#![…]` and `//!` may neither follow our code nor stand in a file for `include!`, so they become comments.
        let starts_line = |at: usize| at == span.start() || source.text[..at].ends_with('\n');
        let is_inner =
            |at: usize, rest: &str| (rest.starts_with("#![") || rest.starts_with("//!")) && starts_line(at);
        copy(out, source, span, |at, rest| is_inner(at, rest).then(|| (format!("// {}", &rest[..1]), 1)));
        out.line("");
    }
}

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
