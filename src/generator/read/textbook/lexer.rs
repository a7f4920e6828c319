//! The lexer of textbook grammars, for the reader and for the editor. It accepts any line.

use crate::source::Span;

/// The longest first, where one begins with another.
const ARROWS: [&str; 5] = ["::=", "-->", "->", "→", "⟶"];
pub(super) const PRIMES: [char; 4] = ['\'', '′', '’', '″'];
/// These never join the signs beside them, as `<` joins `=`.
const SINGLE_SIGNS: &str = "()[]{},;";
/// A quote that is not closed within this many characters is a sign.
const MAX_QUOTED: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `E'`, `stmt-list` or `<expr>`.
    Name,
    Quoted,
    Sign,
    Arrow,
    Bar,
}

#[derive(Clone, Copy, Debug)]
pub struct Lexeme<'t> {
    pub kind: Kind,
    pub text: &'t str,
    pub span: Span,
}

/// The lexemes of a line, up to any comment. `offset` is where the line begins in its file.
pub fn lexemes(line: &str, offset: usize) -> Vec<Lexeme<'_>> {
    let mut found: Vec<Lexeme<'_>> = Vec::new();
    let mut at = 0;
    loop {
        at = line.len() - line[at..].trim_start().len();
        let (before, rest) = line.split_at(at);
        // A `#` can be a token too, so it begins a comment only first on a line, or after a tab or two
        // spaces.
        let is_apart = found.is_empty() || (before.ends_with("  ") || before.ends_with('\t'));
        if rest.is_empty() || rest.starts_with("//") || (rest.starts_with('#') && is_apart) {
            return found;
        }
        let (kind, length) = first(rest, found.is_empty());
        found.push(Lexeme {
            kind,
            text: &rest[..length],
            span: Span::new(offset + at, offset + at + length),
        });
        at += length;
    }
}

/// The kind and the length of the lexeme that starts `text`. The functions below give lengths too.
pub(super) fn first(text: &str, begins_line: bool) -> (Kind, usize) {
    if let Some(arrow) = ARROWS.iter().find(|arrow| text.starts_with(**arrow)) {
        (Kind::Arrow, arrow.len())
    } else if text.starts_with("||") && !begins_line {
        (Kind::Sign, 2)
    } else if let Some(bar) = text.chars().next().filter(|first| matches!(first, '|' | '∣')) {
        (Kind::Bar, bar.len_utf8())
    } else if let Some(length) = quoted(text) {
        (Kind::Quoted, length)
    } else if let Some(length) = bracketed(text).or_else(|| word(text)) {
        (Kind::Name, text.len() - text[length..].trim_start_matches(PRIMES).len())
    } else {
        (Kind::Sign, signs(text))
    }
}

pub(super) fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn quoted(text: &str) -> Option<usize> {
    let close = match text.chars().next()? {
        quote @ ('\'' | '"') => quote,
        '‘' => '’',
        '“' => '”',
        _ => return None,
    };
    // A quote or a backslash alone in quotes needs no escape.
    if let Some(bare) = ["'''", "'\\' "].into_iter().find(|bare| format!("{text:.4} ").starts_with(bare)) {
        return Some(bare.trim_end().len());
    }
    let mut characters = text.char_indices().skip(1).take(MAX_QUOTED);
    while let Some((at, character)) = characters.next() {
        if character == close {
            return Some(at + close.len_utf8());
        } else if character == '\\' {
            characters.next();
        }
    }
    None
}

/// `<if statement>` is a name, and `< b >` is three symbols.
fn bracketed(text: &str) -> Option<usize> {
    let inside = text.strip_prefix(['<', '⟨'])?;
    let rest = inside.trim_start_matches(|c: char| is_letter(c) || " -.'".contains(c));
    let name = &inside[..inside.len() - rest.len()];
    let after = rest.strip_prefix(['>', '⟩'])?;
    (name.starts_with(is_letter) && !name.ends_with(' ')).then_some(text.len() - after.len())
}

/// A hyphen or a dot between letters is a part of the word. `%empty` and `$end` are words too.
fn word(text: &str) -> Option<usize> {
    if let Some(special) = ["%empty", "$end"].into_iter().find(|special| text.starts_with(special)) {
        return Some(special.len());
    }
    let mut rest = text.strip_prefix(is_letter)?.trim_start_matches(is_letter);
    while let Some(more) = rest.strip_prefix(['-', '.']).filter(|more| more.starts_with(is_letter)) {
        rest = more.trim_start_matches(is_letter);
    }
    Some(text.len() - rest.len())
}

fn signs(text: &str) -> usize {
    let ends = |&(at, character): &(usize, char)| {
        text.starts_with(|first: char| SINGLE_SIGNS.contains(first))
            || SINGLE_SIGNS.contains(character)
            || character.is_whitespace()
            || is_letter(character)
            || "|'\"".contains(character)
            || bracketed(&text[at..]).is_some()
    };
    text.char_indices().skip(1).find(ends).map_or(text.len(), |(at, _)| at)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blanks_are_needed_only_between_words() {
        let texts: Vec<&str> =
            lexemes("A'->(A')<=<b c>|'|'*x-y||z // no", 0).into_iter().map(|lexeme| lexeme.text).collect();
        assert_eq!(texts, ["A'", "->", "(", "A'", ")", "<=", "<b c>", "|", "'|'", "*", "x-y", "||", "z"]);
    }
}
