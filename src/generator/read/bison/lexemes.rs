//! The words and signs of a bison file.

use crate::generator::actions::c_code::{braced_length, first_token, is_blank, is_unclosed, raw_tokens};
use crate::generator::actions::rust_code;
use crate::generator::model::finding::{Category, Finding};
use crate::generator::read::Read;
use crate::source::escapes::{c_character, c_escape};
use crate::source::{Diagnostic, Span, characters};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Such as `%token`.
    Directive,
    Name,
    Character,
    String,
    /// `_("…")`. Its span is only the string.
    Translatable,
    Number,
    /// `<type>`
    Tag,
    /// `<*>` or `<>`
    DefaultTag,
    /// `[name]`
    Bracketed,
    /// `{ … }`
    Code,
    /// `%?{ … }`. Its span is only the braces.
    Predicate,
    /// `%{ … %}`
    Prologue,
    Colon,
    Bar,
    Semicolon,
    Equals,
    /// `?`, `*` or `+`. Only a file with Rust actions has this and the next.
    Repetition,
    /// The `%` of `X+ % ','`.
    SeparatedBy,
    /// The first `%%`.
    Separator,
    /// The end of the file, or the second `%%`.
    End,
}

/// The ways to write a symbol.
pub const SYMBOLS: [Kind; 3] = [Kind::Name, Kind::Character, Kind::String];

#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub kind: Kind,
    pub span: Span,
}

impl Lexeme {
    /// Without its brackets or quotes.
    pub fn inside(self) -> Span {
        let width = if self.kind == Kind::Prologue { 2 } else { 1 };
        Span { start: self.span.start + width, end: self.span.end - width }
    }
}

/// The lexemes up to the end of the rules, of which the last is `End`, and the place of the code after them.
pub fn split(text: &str, has_rust: bool, findings: &mut Vec<Finding>) -> Read<(Vec<Lexeme>, Span)> {
    let mut lexemes: Vec<Lexeme> = Vec::new();
    let mut at = 0;
    let mut in_rules = false;
    while at < text.len() && !(in_rules && text[at..].starts_with("%%")) {
        let (kind, length): (Option<Kind>, usize) =
            has_rust.then(|| next_with_rust(text, at)).flatten().unwrap_or_else(|| next(text, at))?;
        let whole = Span::new(at, at + length);
        let written = whole.of(text);
        let span = match kind {
            Some(Kind::Translatable) => Span::new(at + 2, whole.end() - 1),
            Some(Kind::Predicate) => Span::new(at + written.find('{').unwrap_or(0), whole.end()),
            _ => whole,
        };
        match kind {
            Some(Kind::Code | Kind::Predicate | Kind::Prologue) if !has_rust => {
                findings.extend(unclosed_literals(text, span));
            }
            None if written == "," => {
                let warning = Diagnostic::warning(span, "this `,` is read as a blank");
                findings.push(Category::Other.of(warning.help("delete it").replacement("")));
            }
            _ => {}
        }
        in_rules |= kind == Some(Kind::Separator);
        lexemes.extend(kind.map(|kind| Lexeme { kind, span }));
        at += length;
    }
    lexemes.push(Lexeme { kind: Kind::End, span: Span::new(at, at) });
    let epilogue = Span::new(text.len().min(at + 2), text.len());
    findings.extend(unclosed_literals(text, epilogue).filter(|_| !has_rust));
    Ok((lexemes, epilogue))
}

/// Bison follows the strings and comments of all code, even under `#if 0`.
fn unclosed_literals(text: &str, code: Span) -> impl Iterator<Item = Finding> {
    raw_tokens(code.of(text)).filter(|(_, token)| is_unclosed(token)).map(move |(at, token)| {
        let message = match token.as_bytes()[0] {
            b'"' => "this string is not closed on its line",
            b'\'' => "this `'` is not closed on its line",
            _ => "this comment is never closed",
        };
        Category::Refusal.of(Diagnostic::error(Span::new(code.start() + at, code.start() + at + 1), message))
    })
}

pub fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_.-".contains(&byte)
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| !c.is_ascii_digit() && c != '-') && text.bytes().all(is_name_byte)
}

/// A decimal or hexadecimal number that fits in an `int`.
pub fn number(digits: &str) -> Option<u32> {
    let value: Result<i32, _> = match digits.strip_prefix("0x").or(digits.strip_prefix("0X")) {
        Some(hexadecimal) => i32::from_str_radix(hexadecimal, 16),
        None => digits.parse(),
    };
    u32::try_from(value.ok()?).ok()
}

/// The kind and the length of what comes at an offset. Blanks and comments have no kind.
fn next(text: &str, at: usize) -> Read<(Option<Kind>, usize)> {
    let rest = &text[at..];
    let word = |from: usize| from + rest[from..].bytes().take_while(|&byte| is_name_byte(byte)).count();
    let closed = |kind: Option<Kind>, length: Option<usize>, what: &str| match length {
        Some(length) => Ok((kind, length)),
        None => Err(Diagnostic::error(Span::new(at, at + 1), format!("this {what} is never closed"))),
    };
    let token = |from: usize| {
        Some(first_token(&rest[from..])).filter(|it| !is_unclosed(it)).map(|it| from + it.len())
    };
    let line = if rest.starts_with(['/', '#']) { rest.find('\n').unwrap_or(rest.len()) } else { 0 };
    match rest.as_bytes() {
        [b'%', b'%', ..] => Ok((Some(Kind::Separator), 2)),
        [b'%', b'{', ..] => closed(Some(Kind::Prologue), prologue_length(rest), "`%{`"),
        [b'%', b'?', ..]
            if let brace = rest[2..].trim_start()
                && brace.starts_with('{') =>
        {
            closed(
                Some(Kind::Predicate),
                braced_length(brace).map(|it| rest.len() - brace.len() + it),
                "predicate",
            )
        }
        [b'%', letter, ..] if letter.is_ascii_alphabetic() => Ok((Some(Kind::Directive), word(1))),
        [b'{', ..] => closed(Some(Kind::Code), braced_length(rest), "`{`"),
        [b'/', b'*', ..] => closed(None, token(0), "comment"),
        [b'/', b'/', ..] => Ok((None, line)),
        [b'#', ..] if is_line_directive(&rest[..line]) && (at == 0 || text[..at].ends_with('\n')) => {
            Ok((None, line))
        }
        [b'\'', ..] => closed(Some(Kind::Character), token(0), "character"),
        [b'"', ..] => closed(Some(Kind::String), token(0), "string"),
        [b'_', b'(', b'"', ..] => closed(
            Some(Kind::Translatable),
            token(2).filter(|&end| rest[end..].starts_with(')')).map(|end| end + 1),
            "`_(`",
        ),
        [b'<', b'>', ..] | [b'<', b'*', b'>', ..] => closed(Some(Kind::DefaultTag), tag_length(rest), "`<`"),
        [b'<', ..] => closed(Some(Kind::Tag), tag_length(rest), "`<`"),
        [b'[', ..] => closed(Some(Kind::Bracketed), rest.find(']').map(|end| end + 1), "`[`"),
        [b':', ..] => Ok((Some(Kind::Colon), 1)),
        [b'|', ..] => Ok((Some(Kind::Bar), 1)),
        [b';', ..] => Ok((Some(Kind::Semicolon), 1)),
        [b'=', ..] => Ok((Some(Kind::Equals), 1)),
        [b',' | b' ' | b'\t'..=b'\r', ..] => Ok((None, 1)),
        [b'0'..=b'9', ..] => Ok((Some(Kind::Number), word(0))),
        [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'.', ..] => Ok((Some(Kind::Name), word(0))),
        _ => Err(stray_character(text, at)),
    }
}

/// The same, for what is read differently in a file with Rust actions.
fn next_with_rust(text: &str, at: usize) -> Option<Read<(Option<Kind>, usize)>> {
    let rest = &text[at..];
    let error = |message: &str| Diagnostic::error(Span::new(at, at + 1), message);
    let (kind, length): (Kind, Option<usize>) = match rest.as_bytes() {
        [b'{', ..] => (Kind::Code, rust_code::braced_length(rest)),
        [b'%', b'{', ..] => (
            Kind::Prologue,
            rust_code::raw_tokens(rest).find(|it| rest[it.0..].starts_with("%}")).map(|it| it.0 + 2),
        ),
        [b'?' | b'*' | b'+', ..] => (Kind::Repetition, Some(1)),
        [b'%', b' ' | b'\t' | b'\'' | b'"', ..] => (Kind::SeparatedBy, Some(1)),
        [b'(', ..] => {
            return Some(Err(error("a grammar has no groups").help("give the group a rule of its own")));
        }
        _ => return None,
    };
    Some(length.map(|length| (Some(kind), length)).ok_or_else(|| error("this code is never closed")))
}

fn prologue_length(text: &str) -> Option<usize> {
    let closes = |&(at, it): &(usize, &str)| {
        !is_blank(it) && it.ends_with('%') && text[at + it.len()..].starts_with('}')
    };
    raw_tokens(text).find(closes).map(|(at, it)| at + it.len() + 1)
}

fn stray_character(text: &str, at: usize) -> Diagnostic {
    let error = characters::unexpected(text, at);
    match text.as_bytes()[at..] {
        [b'-', b'>', ..] => error.help("a rule is written `name: symbols;`"),
        [b'*' | b'+' | b'?' | b'(' | b')', ..] => {
            error.help("bison has no repetition or grouping; a character token goes in single quotes")
        }
        [b'#', ..] => error.help("C goes between `%{` and `%}`"),
        _ => error,
    }
}

fn is_line_directive(line: &str) -> bool {
    let Some(rest) = line.strip_prefix("#line ") else { return false };
    let file = rest.trim_start_matches(|c: char| c.is_ascii_digit());
    file.len() < rest.len()
        && (file.is_empty() || (file.len() > 2 && file.starts_with(" \"") && file.ends_with('"')))
}

/// Tags nest, as in `<vector<int>>`, and may contain `->`.
fn tag_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    let close = text.bytes().enumerate().position(|(at, byte)| {
        depth += isize::from(byte == b'<') - isize::from(byte == b'>' && !text[..at].ends_with('-'));
        depth == 0
    });
    close.map(|at| at + 1)
}

/// The bytes that the inside of a character or a string stands for, and its first faulty escape.
pub fn unescape(mut rest: &[u8]) -> (Vec<u8>, Option<String>) {
    let mut bytes: Vec<u8> = Vec::new();
    let mut fault: Option<String> = None;
    while let Some(&first) = rest.first() {
        let digits = |from: usize, most: usize, radix: u32| {
            let values = rest[from..].iter().take(most).map_while(|&byte| char::from(byte).to_digit(radix));
            values.fold((0, from), |(value, length): (u32, usize), digit| {
                (value.saturating_mul(radix).saturating_add(digit), length + 1)
            })
        };
        let (value, length): (u32, usize) = match rest {
            [b'\\', b'0'..=b'7', ..] => digits(1, 3, 8),
            [b'\\', b'x', ..] => digits(2, usize::MAX, 16),
            [b'\\', b'u', ..] if digits(2, 4, 16).1 == 6 => digits(2, 4, 16),
            [b'\\', b'U', ..] if digits(2, 8, 16).1 == 10 => digits(2, 8, 16),
            [b'\\', letter, ..] => (c_escape(*letter).unwrap_or(0).into(), 2),
            _ => (first.into(), 1),
        };
        if !(1..=255).contains(&value) {
            fault.get_or_insert_with(|| String::from_utf8_lossy(&rest[..length]).into_owned());
        }
        bytes.push(if (1..=255).contains(&value) { value as u8 } else { c_character(rest).0 });
        rest = &rest[length..];
    }
    (bytes, fault)
}
