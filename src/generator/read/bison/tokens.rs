//! The tokens of a bison file.

use crate::generator::read::Read;
use crate::generator::read::c_code::{braced_length, first_token, raw_tokens};
use crate::source::{Diagnostic, Span, characters};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Such as `%token`.
    Directive,
    Name,
    Character,
    /// With its quotes, but without any `_( )` around them.
    String,
    Number,
    /// `<type>`
    Tag,
    /// `{ … }` or `%?{ … }`
    Code,
    /// `%{ … %}`
    Prologue,
    Colon,
    Bar,
    Semicolon,
    /// The first `%%`.
    Separator,
    /// The end of the file, or the second `%%`.
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub kind: Kind,
    pub span: Span,
}

/// Named references, and the `=` and `,` that old grammars have, carry no meaning and are left out.
pub fn tokenise(text: &str) -> Read<Vec<Word>> {
    let mut words: Vec<Word> = Vec::new();
    let mut at: usize = 0;
    let mut in_rules: bool = false;
    while at < text.len() && !(in_rules && text[at..].starts_with("%%")) {
        let (kind, length): (Option<Kind>, usize) = next(text, at)?;
        in_rules |= kind == Some(Kind::Separator);
        words.extend(kind.map(|kind| Word { kind, span: Span::new(at, at + length) }));
        at += length;
    }
    words.push(Word { kind: Kind::End, span: Span::new(at, at) });
    Ok(words)
}

fn next(text: &str, at: usize) -> Read<(Option<Kind>, usize)> {
    let rest: &str = &text[at..];
    let word = |from: usize| {
        from + rest[from..]
            .bytes()
            .take_while(|byte| byte.is_ascii_alphanumeric() || b"_.-".contains(byte))
            .count()
    };
    let closed = |kind: Option<Kind>, length: Option<usize>, what: &str| match length {
        Some(length) => Ok((kind, length)),
        None => Err(Diagnostic::error(Span::new(at, at + 1), format!("this {what} is never closed"))),
    };
    let literal = |quote: char| {
        Some(first_token(rest)).filter(|token| token.len() > 1 && token.ends_with(quote)).map(str::len)
    };
    match rest.as_bytes() {
        [b'%', b'%', ..] => Ok((Some(Kind::Separator), 2)),
        [b'%', b'{', ..] => closed(
            Some(Kind::Prologue),
            raw_tokens(rest).find(|&(at, _)| rest[at..].starts_with("%}")).map(|(at, _)| at + 2),
            "`%{`",
        ),
        [b'%', b'?', ..] => closed(
            Some(Kind::Code),
            rest.find('{').and_then(|brace| Some(brace + braced_length(&rest[brace..])?)),
            "predicate",
        ),
        [b'%', letter, ..] if letter.is_ascii_alphabetic() => Ok((Some(Kind::Directive), word(1))),
        [b'{', ..] => closed(Some(Kind::Code), braced_length(rest), "`{`"),
        [b'/', b'*', ..] => closed(None, rest[2..].find("*/").map(|end| end + 4), "comment"),
        [b'/', b'/', ..] | [b'#', b'l', b'i', b'n', b'e', ..] => {
            Ok((None, rest.find('\n').unwrap_or(rest.len())))
        }
        [b'\'', ..] => closed(Some(Kind::Character), literal('\''), "character"),
        [b'"', ..] => closed(Some(Kind::String), literal('"'), "string"),
        [b'_', b'(', b'"', ..] => Ok((None, 2)),
        [b')', ..] if text[..at].ends_with('"') => Ok((None, 1)),
        [b'<', ..] => closed(Some(Kind::Tag), tag_length(rest), "`<`"),
        [b'[', ..] => closed(None, rest.find(']').map(|end| end + 1), "`[`"),
        [b':', ..] => Ok((Some(Kind::Colon), 1)),
        [b'|', ..] => Ok((Some(Kind::Bar), 1)),
        [b';', ..] => Ok((Some(Kind::Semicolon), 1)),
        [b'=' | b',' | b' ' | b'\t'..=b'\r', ..] => Ok((None, 1)),
        [b'0'..=b'9', ..] => Ok((Some(Kind::Number), word(0))),
        [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'.', ..] => Ok((Some(Kind::Name), word(0))),
        [b'*' | b'+' | b'?' | b'(' | b')', ..] => Err(characters::unexpected(text, at)
            .help("bison has no repetition or grouping; a character token goes in single quotes")),
        _ => Err(characters::unexpected(text, at)),
    }
}

/// Tags nest, as in `<vector<int>>`, and may contain `->`.
fn tag_length(text: &str) -> Option<usize> {
    let mut depth: isize = 0;
    let close = text.bytes().enumerate().position(|(at, byte)| {
        depth += isize::from(byte == b'<') - isize::from(byte == b'>' && !text[..at].ends_with('-'));
        depth == 0
    });
    close.map(|at| at + 1)
}
