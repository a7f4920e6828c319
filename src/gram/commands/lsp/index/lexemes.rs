//! Splits a bison or grmtools grammar into lexemes. It accepts any text.

use super::code::EmbeddedCode;
use super::model::{is_in_name, line_end, skip};
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Name,
    Quoted,
    Number,
    Directive,
    Separator,
    Code,
    Comment,
    /// `<type>`, or the rest of a grmtools line that is a type.
    Type,
    /// grmtools' `-> Type`.
    Arrow,
    /// `[name]`.
    Label,
    Sign,
}

pub fn split(text: &str, code: &mut EmbeddedCode<'_>) -> Vec<(Kind, Span)> {
    let mut lexemes: Vec<(Kind, Span)> = Vec::new();
    let (mut at, mut separators) = (skip(text, 0, char::is_whitespace), 0);
    while at < text.len() {
        let previous = lexemes.last().map_or("", |it| it.1.of(text));
        let (kind, end) = match previous {
            _ if separators == 2 => (Kind::Code, text.len()),
            "%parse-param" | "%parse-generics" | "%actiontype" if !text[at..].starts_with(['{', '%']) => {
                (Kind::Type, line_end(text, at))
            }
            _ => lexeme(text, at, code),
        };
        separators += usize::from(kind == Kind::Separator);
        lexemes.push((kind, Span::new(at, end)));
        at = skip(text, end, char::is_whitespace);
    }
    lexemes
}

fn lexeme(text: &str, at: usize, code: &mut EmbeddedCode<'_>) -> (Kind, usize) {
    let sign = (Kind::Sign, text.ceil_char_boundary(at + 1));
    match text.as_bytes()[at..] {
        [b'/', b'*' | b'/', ..] => (Kind::Comment, code.comment_end(at)),
        [b'%', b'%', ..] => (Kind::Separator, at + 2),
        [b'%', b'{', ..] => (Kind::Code, code.block_end(at)),
        [b'%', letter, ..] if letter.is_ascii_alphabetic() => {
            (Kind::Directive, skip(text, at + 1, is_in_name))
        }
        [b'{', ..] => (Kind::Code, code.action_end(at, "}", resumes)),
        [b'-', b'>', ..] => (Kind::Arrow, type_end(text, at)),
        [quote @ (b'\'' | b'"'), ..] => closed(text, at, quote).map_or(sign, |end| (Kind::Quoted, end)),
        [b'<', ..] => closed(text, at, b'>').map_or(sign, |end| (Kind::Type, end)),
        [b'[', ..] => closed(text, at, b']').map_or(sign, |end| (Kind::Label, end)),
        [b'0'..=b'9', ..] => (Kind::Number, skip(text, at, |it| it.is_ascii_alphanumeric())),
        [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'.', ..] => {
            let end = skip(text, at, |it| is_in_name(it) || it == '.');
            (Kind::Name, end - usize::from(text[end - 1..].starts_with("->")))
        }
        _ => sign,
    }
}

/// The end of something in quotes or brackets, if it is closed on its line and within `LONGEST` bytes.
fn closed(text: &str, at: usize, close: u8) -> Option<usize> {
    const LONGEST: usize = 400;
    let bytes = text.as_bytes();
    let (mut next, mut depth) = (at + 1, 1);
    while depth > 0 {
        match *bytes.get(next).filter(|&&byte| byte != b'\n' && next < at + LONGEST)? {
            b'\\' => next += 1,
            byte if byte == close => depth -= 1,
            byte => depth += usize::from(byte == bytes[at]),
        }
        next += 1;
    }
    Some(next)
}

/// A rule's type ends at a colon that is no part of `::`, or with its line.
fn type_end(text: &str, at: usize) -> usize {
    let is_end = |&(found, sign): &(usize, &str)| {
        sign == "\n" || !(text[at + found..].starts_with("::") || text[..at + found].ends_with(':'))
    };
    text[at..].match_indices([':', '\n']).find(is_end).map_or(text.len(), |(found, _)| at + found)
}

/// Whether a line looks like a part of a rule or a directive, and not like more of an action.
fn resumes(line: &str) -> bool {
    let after_name = line.trim_start_matches(is_in_name);
    let is_head = after_name.len() < line.len() && {
        let sign = after_name.trim_start();
        sign.starts_with("->") || (sign.starts_with(':') && !sign.starts_with("::"))
    };
    is_head || line.starts_with('%') || line.trim_start_matches([' ', '\t']).starts_with(['|', ';'])
}
