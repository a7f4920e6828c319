//! Just enough Rust to find where an action ends, and to split it into words.

pub use super::c_code::{closing, nesting};
use super::c_code::{is_blank, tokens_by};
use crate::source::escapes::c_escape;

/// The token at the start of `text`: a comment, a string, a character, a lifetime, a word, or a sign.
/// A comment or a string that is not closed takes all the rest.
pub fn first_token(text: &str) -> &str {
    let word = |from: usize| text[from..].find(|c: char| !is_in_word(c)).map_or(text.len(), |at| from + at);
    let through =
        |from: usize, end: &str| text[from..].find(end).map_or(text.len(), |at| from + at + end.len());
    let length = match text.as_bytes() {
        [] => 0,
        [b'/', b'/', ..] => text.find('\n').unwrap_or(text.len()),
        [b'/', b'*', ..] => comment_length(text),
        [b'"', ..] => string_length(text),
        [b'\'', b'\\', 0..=127, ..] => through(3, "'"),
        [b'\'', ..] if text.chars().nth(2) == Some('\'') => text.ceil_char_boundary(2) + 1,
        [b'\'', ..] => word(1),
        [b':', b':', ..] | [b'-' | b'=', b'>', ..] | [b'=' | b'!' | b'<' | b'>', b'=', ..] => 2,
        _ => {
            let end = word(0);
            let hashes = &text[end..text.len() - text[end..].trim_start_matches('#').len()];
            let is_raw =
                matches!(&text[..end], "r" | "br" | "cr") && text[end + hashes.len()..].starts_with('"');
            if is_raw { through(end + hashes.len() + 1, &format!("\"{hashes}")) } else { end.max(1) }
        }
    };
    &text[..text.ceil_char_boundary(length)]
}

fn is_in_word(character: char) -> bool {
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
    while let Some(&byte) = text.as_bytes().get(at).filter(|&&byte| byte != b'"') {
        at += if byte == b'\\' { 2 } else { 1 };
    }
    text.len().min(at + 1)
}

/// Each token with its offset, blanks and comments included.
pub fn raw_tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    tokens_by(text, first_token)
}

/// The tokens that are not blanks or comments.
pub fn words(text: &str) -> Vec<&str> {
    raw_tokens(text).map(|(_, token)| token).filter(|token| !is_blank(token)).collect()
}

pub fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_alphabetic() || c == '_') && word.chars().all(is_in_word)
}

/// The character that a word like `'+'` or `'\n'` stands for.
pub fn character(word: &str) -> Option<char> {
    let inside = word.strip_prefix('\'')?.strip_suffix('\'')?;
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
    let close = raw_tokens(text).find(|&(_, token)| {
        depth += isize::from(token == "{") - isize::from(token == "}");
        depth == 0
    });
    close.map(|(at, _)| at + 1)
}

/// The length of the code up to the first line end that is outside all brackets. `None` if a
/// bracket is never closed.
pub fn line_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    let end = raw_tokens(text).find(|&(_, token)| {
        depth += nesting(token);
        depth <= 0 && token == "\n"
    });
    end.map(|(at, _)| at).or((depth <= 0).then_some(text.len()))
}

/// The words of an action, without braces around them all.
pub fn body(action: &str) -> Vec<&str> {
    let mut words: Vec<&str> = words(action);
    if words.first() == Some(&"{") && closing(&words) == Some(words.len() - 1) {
        words.pop();
        words.remove(0);
    }
    words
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
