//! The lexer of bison files, for the reader and for the editor.
//!
//! It accepts any text. An error is a lexeme too: one that is `Stray`, or that is not closed. The reader
//! takes its lexemes through `split`, which stops at the first error, while the editor goes on.
//! The editor also lexes grmtools grammars with it, since they differ only in how they write types.

use crate::generator::actions::c_code::{braced_length, first_token, is_blank, is_unclosed, lex};
use crate::generator::actions::rust_code;
use crate::generator::actions::tokens::CodeToken;
use crate::generator::model::finding::{Category, Finding};
use crate::generator::read::Read;
use crate::generator::read::ends::{
    End, EndFinder, Measure, Purpose, is_in_name, line_end, nested_length, skip,
};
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
    /// `<type>`, or in grmtools the rest of a line such as `%actiontype u64`.
    Tag,
    /// `<*>` or `<>`
    DefaultTag,
    /// grmtools' `-> Type`.
    Arrow,
    /// `[name]`
    Bracketed,
    /// `{ … }`
    Code,
    /// `%?{ … }`. Its span is only the braces.
    Predicate,
    /// `%{ … %}`
    Prologue,
    /// All that follows the second `%%`.
    Epilogue,
    Colon,
    Bar,
    Semicolon,
    Equals,
    Comma,
    /// `?`, `*` or `+`. Only a file with Rust actions has this and the next three.
    Repetition,
    /// The `%` of `X+ % ','`.
    SeparatedBy,
    /// `(` and `)`.
    Open,
    Close,
    /// `%%`
    Separator,
    Comment,
    /// White space, or a `#line`. The lexer leaves these out.
    Blank,
    /// A character that begins no lexeme.
    Stray,
    /// What `split` puts after the rules.
    End,
}

/// The ways to write a symbol.
pub const SYMBOLS: [Kind; 3] = [Kind::Name, Kind::Character, Kind::String];

#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub kind: Kind,
    pub span: Span,
    /// False if it lacks its closing sign, so that its end is a guess.
    pub is_closed: bool,
}

impl Lexeme {
    /// Without its brackets or quotes.
    pub fn inside(self) -> Span {
        let width = if self.kind == Kind::Prologue { 2 } else { 1 };
        Span { start: self.span.start + width, end: self.span.end - width }
    }
}

pub struct Lexer<'t> {
    text: &'t str,
    has_rust: bool,
    at: usize,
    ends: EndFinder<'t>,
    /// The place of the last lexeme.
    previous: Span,
    /// How many `%%` have come.
    separators: usize,
}

impl Iterator for Lexer<'_> {
    type Item = Lexeme;

    fn next(&mut self) -> Option<Lexeme> {
        while self.at < self.text.len() {
            let start = self.at;
            let (kind, End { offset: end, is_closed }) = self.scan();
            self.at = end;
            let span = match kind {
                Kind::Blank => continue,
                Kind::Translatable if is_closed => Span::new(start + 2, end - 1),
                Kind::Predicate if is_closed => {
                    Span::new(skip(self.text, start + 2, char::is_whitespace), end)
                }
                _ => Span::new(start, end),
            };
            self.separators += usize::from(kind == Kind::Separator);
            self.previous = span;
            return Some(Lexeme { kind, span, is_closed });
        }
        None
    }
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str, has_rust: bool, purpose: Purpose) -> Lexer<'t> {
        let ends = EndFinder::new(text, purpose, resumes);
        Lexer { text, has_rust, at: 0, ends, previous: Span::default(), separators: 0 }
    }

    /// The kind and the end of what comes next.
    fn scan(&mut self) -> (Kind, End) {
        let (text, at) = (self.text, self.at);
        if self.separators == 2 {
            return (Kind::Epilogue, End::closed(text.len()));
        }
        if self.ends.is_editing
            && let Some((kind, end)) = self.grmtools_type()
        {
            return (kind, End::closed(end));
        }
        let rest = &text[at..];
        let word = |from: usize| from + text[from..].bytes().take_while(|&byte| is_name_byte(byte)).count();
        let sign = |kind: Kind| (kind, End::closed(at + 1));
        // Tags nest, as in `<vector<int>>`.
        let tag_length: Measure = |tag| nested_length(tag, b'<', b'>');
        let ends = &mut self.ends;
        match rest.as_bytes() {
            [b' ' | b'\t'..=b'\r', ..] => sign(Kind::Blank),
            [b'#', ..] if (at == 0 || text[..at].ends_with('\n')) && is_line_directive(rest) => {
                (Kind::Blank, End::closed(line_end(text, at)))
            }
            [b'/', b'*', ..] => (Kind::Comment, ends.comment(at)),
            [b'/', b'/', ..] => (Kind::Comment, End::closed(line_end(text, at))),

            [b'{', ..] if self.has_rust => (Kind::Code, ends.code(at, rust_code::braced_length)),
            [b'%', b'{', ..] if self.has_rust => (Kind::Prologue, ends.block(at, rust_prologue_length)),
            [b'?' | b'*' | b'+', ..] if self.has_rust => sign(Kind::Repetition),
            [b'%', b' ' | b'\t' | b'\'' | b'"' | b'(', ..] if self.has_rust => sign(Kind::SeparatedBy),
            [b'(', ..] if self.has_rust => sign(Kind::Open),
            [b')', ..] if self.has_rust => sign(Kind::Close),

            [b'{', ..] => (Kind::Code, ends.code(at, braced_length)),
            [b'%', b'{', ..] => (Kind::Prologue, ends.block(at, prologue_length)),
            [b'%', b'?', ..] if rest[2..].trim_start().starts_with('{') => {
                (Kind::Predicate, ends.code(skip(text, at + 2, char::is_whitespace), braced_length))
            }
            [b'%', b'%', ..] => (Kind::Separator, End::closed(at + 2)),
            [b'%', b'a'..=b'z' | b'A'..=b'Z', ..] => (Kind::Directive, End::closed(word(at + 1))),
            [b'\'', ..] => (Kind::Character, ends.bracketed(at, quoted_length)),
            [b'"', ..] => (Kind::String, ends.bracketed(at, quoted_length)),
            [b'_', b'(', b'"', ..] => (Kind::Translatable, ends.bracketed(at, translatable_length)),
            [b'<', b'>', ..] | [b'<', b'*', b'>', ..] => (Kind::DefaultTag, ends.bracketed(at, tag_length)),
            [b'<', ..] => (Kind::Tag, ends.bracketed(at, tag_length)),
            [b'[', ..] if ends.is_editing => {
                (Kind::Bracketed, ends.bracketed(at, |label| nested_length(label, b'[', b']')))
            }
            [b'[', ..] => (Kind::Bracketed, ends.bracketed(at, |label| Some(label.find(']')? + 1))),
            [b':', ..] => sign(Kind::Colon),
            [b'|', ..] => sign(Kind::Bar),
            [b';', ..] => sign(Kind::Semicolon),
            [b'=', ..] => sign(Kind::Equals),
            [b',', ..] => sign(Kind::Comma),
            [b'0'..=b'9', ..] => (Kind::Number, End::closed(word(at))),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'.', ..] => {
                // A name may end in `-`, but not in grmtools' `sum-> i64`.
                let end = word(at);
                let has_arrow = ends.is_editing && text[end - 1..].starts_with("->");
                (Kind::Name, End::closed(end - usize::from(has_arrow)))
            }
            _ => (Kind::Stray, End::closed(text.ceil_char_boundary(at + 1))),
        }
    }

    /// The kind and the end of a type of grmtools', if one comes next.
    fn grmtools_type(&self) -> Option<(Kind, usize)> {
        let rest = &self.text[self.at..];
        if matches!(self.previous.of(self.text), "%parse-param" | "%parse-generics" | "%actiontype")
            && !rest.starts_with(['{', '%'])
            && !rest.starts_with(char::is_whitespace)
        {
            return Some((Kind::Tag, line_end(self.text, self.at)));
        }
        if !rest.starts_with("->") {
            return None;
        }
        // A rule's type ends at a colon that is no part of `::`, or with its line.
        for (length, sign) in rest.match_indices([':', '\n']) {
            if sign == "\n" || !(rest[length..].starts_with("::") || rest[..length].ends_with(':')) {
                return Some((Kind::Arrow, self.at + length));
            }
        }
        Some((Kind::Arrow, self.text.len()))
    }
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

fn quoted_length(text: &str) -> Option<usize> {
    let literal: &str = first_token(text);
    if is_unclosed(literal) { None } else { Some(literal.len()) }
}

fn translatable_length(text: &str) -> Option<usize> {
    let end = 2 + quoted_length(&text[2..])?;
    text[end..].starts_with(')').then_some(end + 1)
}

fn prologue_length(text: &str) -> Option<usize> {
    let is_end =
        |token: &CodeToken<'_>| !is_blank(&token.text) && text[token.span().end() - 1..].starts_with("%}");
    lex(text, 0).filter(|token| token.text.ends_with('%')).find(is_end).map(|token| token.span().end() + 1)
}

fn rust_prologue_length(text: &str) -> Option<usize> {
    rust_code::lex(text, 0).find(|token| text[token.offset..].starts_with("%}")).map(|token| token.offset + 2)
}

/// Whether a text begins with the line `#line 12` or `#line 12 "file"`.
fn is_line_directive(text: &str) -> bool {
    let Some(rest) = text[..line_end(text, 0)].strip_prefix("#line ") else { return false };
    let file = rest.trim_start_matches(|c: char| c.is_ascii_digit());
    file.len() < rest.len()
        && (file.is_empty() || (file.len() > 2 && file.starts_with(" \"") && file.ends_with('"')))
}

/// For the reader: the lexemes up to the end of the rules, of which the last is `End`, and the place of
/// the code after them.
pub fn split(text: &str, has_rust: bool, findings: &mut Vec<Finding>) -> Read<(Vec<Lexeme>, Span)> {
    let mut lexemes: Vec<Lexeme> = Vec::new();
    let mut end = text.len();
    let mut open_brackets: isize = 0;
    let mut lexer = Lexer::new(text, has_rust, Purpose::Reading);
    while let Some(lexeme @ Lexeme { kind, span, is_closed }) = lexer.next() {
        if !is_closed {
            return Err(never_closed(lexeme, has_rust));
        }
        open_brackets += isize::from(kind == Kind::Open) - isize::from(kind == Kind::Close);
        match kind {
            Kind::Stray => return Err(stray_character(text, span.start())),
            Kind::Separator if lexer.separators == 2 => {
                end = span.start();
                break;
            }
            Kind::Comment => {}
            Kind::Comma if open_brackets <= 0 => {
                let warning = Diagnostic::warning(span, "this `,` is read as a blank");
                findings.push(Category::Other.of(warning.help("delete it").replacement("")));
            }
            _ => lexemes.push(lexeme),
        }
        if matches!(kind, Kind::Code | Kind::Predicate | Kind::Prologue) && !has_rust {
            refuse_unclosed_literals(text, span, findings);
        }
    }
    lexemes.push(Lexeme { kind: Kind::End, span: Span::new(end, end), is_closed: true });
    let epilogue = Span::new(text.len().min(end + 2), text.len());
    if !has_rust {
        refuse_unclosed_literals(text, epilogue, findings);
    }
    Ok((lexemes, epilogue))
}

fn never_closed(Lexeme { kind, span, .. }: Lexeme, has_rust: bool) -> Diagnostic {
    let what = match kind {
        Kind::Code | Kind::Prologue if has_rust => "code",
        Kind::Code => "`{`",
        Kind::Prologue => "`%{`",
        Kind::Predicate => "predicate",
        Kind::Comment => "comment",
        Kind::Character => "character",
        Kind::String => "string",
        Kind::Translatable => "`_(`",
        Kind::Bracketed => "`[`",
        _ => "`<`",
    };
    Diagnostic::error(Span::new(span.start(), span.start() + 1), format!("this {what} is never closed"))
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

/// Bison follows the strings and comments of all code, even under `#if 0`.
fn refuse_unclosed_literals(text: &str, code: Span, findings: &mut Vec<Finding>) {
    for CodeToken { text: token, offset: at, .. } in
        lex(code.of(text), 0).filter(|token| is_unclosed(&token.text))
    {
        let message = match token.as_bytes()[0] {
            b'"' => "this string is not closed on its line",
            b'\'' => "this `'` is not closed on its line",
            _ => "this comment is never closed",
        };
        let start = code.start() + at;
        findings.push(Category::Refusal.of(Diagnostic::error(Span::new(start, start + 1), message)));
    }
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

/// The bytes that the inside of a character or a string stands for, and its first faulty escape.
pub fn unescape(mut rest: &[u8]) -> (Vec<u8>, Option<String>) {
    let mut bytes: Vec<u8> = Vec::new();
    let mut fault: Option<String> = None;
    while let Some(&first) = rest.first() {
        // The value of at most `most` digits from `from` on, and the offset after them.
        let digits = |from: usize, most: usize, radix: u32| {
            let (mut value, mut end): (u32, usize) = (0, from);
            for digit in rest[from..].iter().take(most).map_while(|&byte| char::from(byte).to_digit(radix)) {
                (value, end) = (value.saturating_mul(radix).saturating_add(digit), end + 1);
            }
            (value, end)
        };
        let (value, length): (u32, usize) = match rest {
            [b'\\', b'0'..=b'7', ..] => digits(1, 3, 8),
            [b'\\', b'x', ..] => digits(2, usize::MAX, 16),
            [b'\\', b'u', ..] if let (value, 6) = digits(2, 4, 16) => (value, 6),
            [b'\\', b'U', ..] if let (value, 10) = digits(2, 8, 16) => (value, 10),
            [b'\\', letter, ..] => (c_escape(*letter).unwrap_or(0).into(), 2),
            _ => (first.into(), 1),
        };
        if (1..=255).contains(&value) {
            bytes.push(value as u8);
        } else {
            fault.get_or_insert_with(|| String::from_utf8_lossy(&rest[..length]).into_owned());
            let (byte, _) = c_character(rest);
            bytes.push(byte);
        }
        rest = &rest[length..];
    }
    (bytes, fault)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn actions(text: &str) -> Vec<&str> {
        let code = Lexer::new(text, false, Purpose::Editing).filter(|lexeme| lexeme.kind == Kind::Code);
        code.map(|lexeme| lexeme.span.of(text)).collect()
    }

    #[test]
    fn a_long_action_after_an_unclosed_one_is_whole() {
        let long = format!("{{ {}\n| 1; }}", "f(); ".repeat(1000));
        assert_eq!(actions(&format!("{{ a\n| {long}")), ["{ a", &long]);
    }

    #[test]
    fn after_many_unclosed_braces_no_search_passes_the_next_rule() {
        let text = "| {\n".repeat(15_000) + "| { a } { b\n| c }";
        assert_eq!(actions(&text), [vec!["{"; 15_000], vec!["{ a }", "{ b"]].concat());
    }
}
