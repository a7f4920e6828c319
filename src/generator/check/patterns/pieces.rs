//! A pattern as it is written, cut into pieces, and what can be said of one.

use crate::generator::model::scanner::Pattern;
use crate::source::escapes::c_character;

/// A piece of a pattern, and its surroundings.
pub struct Piece<'a> {
    pub text: &'a str,
    pub before: &'a [&'a str],
    pub after: &'a [&'a str],
    /// The names of the definitions that the pattern may have meant.
    pub definitions: &'a [&'a str],
    /// `None` in a definition.
    pub rule: Option<&'a Pattern>,
}

impl Piece<'_> {
    /// Empty at the start of the pattern.
    pub fn previous(&self) -> &str {
        self.before.last().copied().unwrap_or("")
    }

    /// Empty at the end of the pattern.
    pub fn next(&self) -> &str {
        self.after.first().copied().unwrap_or("")
    }

    pub fn is_whole_pattern(&self) -> bool {
        self.before.is_empty() && self.after.is_empty()
    }

    pub fn is_repeated(&self) -> bool {
        matches!(self.next(), "*" | "+")
    }

    /// The token that its rule returns.
    pub fn token(&self) -> Option<&str> {
        self.rule?.token()
    }

    /// The first `{name}` in it that names a definition.
    pub fn braced_definition(&self) -> Option<&str> {
        let braced = self.text.split('{').skip(1).filter_map(|after| after.split_once('}'));
        braced.map(|(name, _)| name).find(|name| self.definitions.contains(name))
    }
}

/// What is wrong with a piece.
pub struct Remark {
    pub message: String,
    pub help: String,
    /// The text to put in its place, if that is sure to be right.
    pub better: Option<String>,
    /// How many of the pieces after it belong to the mistake.
    pub further: usize,
}

impl Remark {
    pub fn new(message: impl Into<String>, help: impl Into<String>) -> Remark {
        Remark { message: message.into(), help: help.into(), better: None, further: 0 }
    }

    pub fn writing(message: impl Into<String>, better: String) -> Remark {
        let help = format!("write `{better}`");
        Remark { better: Some(better), ..Remark::new(message, help) }
    }
}

/// Each class, string, name in braces, escape, word and sign.
pub fn pieces(pattern: &str) -> Vec<&str> {
    cut(pattern, piece_length)
}

/// Each character of a class or a string. An escape or a `[:name:]` counts as one.
pub fn characters(text: &str) -> Vec<&str> {
    cut(text, character_length)
}

fn cut(mut text: &str, length: fn(&str) -> usize) -> Vec<&str> {
    let mut parts: Vec<&str> = Vec::new();
    while !text.is_empty() {
        let (part, rest) = text.split_at(length(text));
        parts.push(part);
        text = rest;
    }
    parts
}

fn piece_length(rest: &str) -> usize {
    // A `]` that comes first in a class is one of its members.
    let (close, mut at): (char, usize) = match rest.as_bytes() {
        [b'[', b'^', b']', ..] => (']', 3),
        [b'[', b']', ..] => (']', 2),
        [b'[', ..] => (']', 1),
        [b'"', ..] => ('"', 1),
        [b'{', ..] => ('}', 1),
        [b'\\', ..] => return character_length(rest),
        bytes => {
            let word = bytes.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_');
            return rest.ceil_char_boundary(word.count().max(1));
        }
    };
    while at < rest.len() && !rest[at..].starts_with(close) {
        at += character_length(&rest[at..]);
    }
    rest.len().min(at + 1)
}

fn character_length(text: &str) -> usize {
    if let Some(rest) = text.strip_prefix("[:") {
        let name: usize = rest.bytes().take_while(|&byte| byte.is_ascii_alphabetic() || byte == b'^').count();
        if name > 0 && rest[name..].starts_with(":]") {
            return name + "[::]".len();
        }
    }
    let (_, length) = c_character(text.as_bytes());
    text.ceil_char_boundary(length)
}

/// Whether a text is only letters, digits and `_`.
pub fn is_word(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// The letter of a class such as `\d`, and how flex writes that class outside brackets and inside them.
const SHORTHANDS: [(&str, &str, &str); 6] = [
    ("d", "[0-9]", "0-9"),
    ("w", "[A-Za-z0-9_]", "A-Za-z0-9_"),
    ("s", r"[ \t\r\n]", r" \t\r\n"),
    ("D", "[^0-9]", "[:^digit:]"),
    ("W", "[^A-Za-z0-9_]", "[:^alnum:]"),
    ("S", r"[^ \t\r\n]", "[:^space:]"),
];

/// The remark for an escape that is a class in other dialects.
pub fn shorthand(escape: &str, is_in_class: bool) -> Option<Remark> {
    let letter: &str = escape.strip_prefix('\\')?;
    let &(_, alone, inside) = SHORTHANDS.iter().find(|&&(known, ..)| known == letter)?;
    let help = format!("write `{}` in its place", if is_in_class { inside } else { alone });
    Some(Remark::new(format!("to flex, `{escape}` is just the letter {letter}"), help))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_piece_ends_where_flex_ends_it() {
        for piece in ["[^]a]", "[[:alpha:]_]", r#""a\"b""#, "{DIGIT}", r"\é", r"\x41", "word_1", "+"] {
            assert_eq!(super::pieces(&format!("{piece}*]")), [piece, "*", "]"]);
        }
        assert_eq!(super::pieces("[ab"), ["[ab"]);
    }
}
