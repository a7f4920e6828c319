//! Just enough Rust to cut an action into tokens, and to find where it ends.

use super::tokens::{CodeToken, Kind, TokenRun, lex_with};
use crate::source::escapes::c_escape;

/// The token at the start of `text`: a comment, a string, a character, a lifetime, a name, a number or a sign.
/// A comment or a string that is not closed takes all the rest.
pub fn first_token(text: &str) -> &str {
    let name_end =
        |from: usize| text[from..].find(|c: char| !is_in_name(c)).map_or(text.len(), |at| from + at);
    let through =
        |from: usize, end: &str| text[from..].find(end).map_or(text.len(), |at| from + at + end.len());
    let length = match text.as_bytes() {
        [] => 0,
        [b'/', b'/', ..] => text.find('\n').unwrap_or(text.len()),
        [b'/', b'*', ..] => comment_length(text),
        [b'"', ..] => string_length(text),
        [b'\'', b'\\', 0..=127, ..] => through(3, "'"),
        [b'\'', ..] if text.chars().nth(2) == Some('\'') => text.ceil_char_boundary(2) + 1,
        [b'\'', ..] => name_end(1),
        [b':', b':', ..] | [b'-' | b'=', b'>', ..] | [b'=' | b'!' | b'<' | b'>', b'=', ..] => 2,
        _ => {
            let end = name_end(0);
            let hashes = &text[end..text.len() - text[end..].trim_start_matches('#').len()];
            let is_raw =
                matches!(&text[..end], "r" | "br" | "cr") && text[end + hashes.len()..].starts_with('"');
            if is_raw { through(end + hashes.len() + 1, &format!("\"{hashes}")) } else { end.max(1) }
        }
    };
    &text[..text.ceil_char_boundary(length)]
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Comments nest.
fn comment_length(text: &str) -> usize {
    let (mut depth, mut at) = (1, 2);
    while depth > 0 && at < text.len() {
        (depth, at) = match text.as_bytes()[at..] {
            [b'/', b'*', ..] => (depth + 1, at + 2),
            [b'*', b'/', ..] => (depth - 1, at + 2),
            _ => (depth, at + 1),
        };
    }
    at
}

fn string_length(text: &str) -> usize {
    let mut at = 1;
    while let Some(&byte) = text.as_bytes().get(at)
        && byte != b'"'
    {
        at += if byte == b'\\' { 2 } else { 1 };
    }
    text.len().min(at + 1)
}

/// Each token, blanks and comments included. `start` is the offset of the code in its file.
pub fn lex(code: &str, start: usize) -> impl Iterator<Item = CodeToken<'_>> {
    lex_with(code, start, first_token, is_name)
}

/// The tokens that are not blanks or comments.
pub fn tokenize(code: &str) -> Vec<CodeToken<'_>> {
    lex(code, 0).filter(|token| token.kind != Kind::Blank).collect()
}

/// The same for an action, without braces around them all.
pub fn tokenize_body(action: &str) -> Vec<CodeToken<'_>> {
    let mut tokens = tokenize(action);
    if tokens.text(0) == "{" && tokens.closing(0) == Some(tokens.len() - 1) {
        tokens.pop();
        tokens.remove(0);
    }
    tokens
}

/// The texts of `tokenize`.
pub fn texts(code: &str) -> Vec<&str> {
    tokenize(code).iter().map(|token| token.span().of(code)).collect()
}

/// The texts of `tokenize_body`.
pub fn body_texts(action: &str) -> Vec<&str> {
    tokenize_body(action).iter().map(|token| token.span().of(action)).collect()
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_') && text.chars().all(is_in_name)
}

/// The character that a literal like `'+'` or `'\n'` stands for.
pub fn character(literal: &str) -> Option<char> {
    let inside = literal.strip_prefix('\'')?.strip_suffix('\'')?;
    let numbered =
        |digits: &str| char::from_u32(u32::from_str_radix(digits.trim_matches(['{', '}']), 16).ok()?);
    match inside.as_bytes() {
        [b'\\', b'x' | b'u', ..] => numbered(&inside[2..]),
        [b'\\', b'0'] => Some('\0'),
        [b'\\', letter] => c_escape(*letter).map(char::from),
        _ => inside.parse().ok(),
    }
}

/// The length of the `{ … }` that starts `text`, if it is closed.
pub fn braced_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    for token in lex(text, 0) {
        depth += isize::from(token.text == "{") - isize::from(token.text == "}");
        if depth == 0 {
            return Some(token.offset + 1);
        }
    }
    None
}

/// The length of the code up to the first line end that is outside all brackets. `None` if a
/// bracket is never closed.
pub fn line_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    for token in lex(text, 0) {
        depth += token.nesting();
        if depth <= 0 && token.text == "\n" {
            return Some(token.offset);
        }
    }
    (depth <= 0).then_some(text.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn braces_in_literals_and_comments_do_not_count() {
        for code in
            [r##"{ r#"}""# }"##, "{ /* /* } */ } */ }", "{ f::<'a>('}', '\\'', 'é') }", "{ \"\n}\\\"\" }"]
        {
            assert_eq!(braced_length(&format!("{code} }}")), Some(code.len()), "{code}");
        }
        assert_eq!(braced_length("{ \"}"), None);
    }
}
