//! The index of a grammar in a textbook's notation, as in `E -> E + T | T`.

use super::model::{Colour, Index, Notation, Role, Space, skip};
use crate::source::Span;

const ARROWS: [&str; 5] = ["::=", "-->", "->", "→", "⟶"];
const EMPTY: [&str; 4] = ["ε", "ϵ", "epsilon", "%empty"];

/// Whether a text has no `%%`, and a line with an arrow.
pub fn is_textbook(text: &str) -> bool {
    let has_head = |line: &str| {
        !symbols(line, Span::new(0, line.len())).is_empty() && ARROWS.iter().any(|it| line.contains(it))
    };
    !text.lines().any(|line| line.starts_with("%%") || line.starts_with("%grmtools"))
        && text.lines().any(has_head)
}

pub fn index(text: &str) -> Index {
    let mut index = Index { notation: Notation::Textbook, ..Index::default() };
    let mut at: usize = 0;
    for whole in text.split_inclusive('\n') {
        let line = Span::new(at, at + whole.trim_end().len());
        at += whole.len();
        let words: Vec<Span> = symbols(text, line);
        let rest: usize =
            skip(text, words.last().map_or(line.start(), |it| it.end()), |it| it == ' ' || it == '\t');
        index.colours.extend((rest < line.end()).then(|| (Span::new(rest, line.end()), Colour::Comment)));
        let has_head: bool = words.get(1).is_some_and(|it| ARROWS.contains(&it.of(text)));
        for (place, &word) in words.iter().enumerate() {
            let written: &str = word.of(text);
            let is_bracketed: bool =
                written.starts_with('<') && written.ends_with('>') && written.contains(is_letter);
            let name: Span = if is_bracketed { Span::new(word.start() + 1, word.end() - 1) } else { word };
            match place {
                0 if has_head => index.define(written, Space::Rule, name),
                _ if ARROWS.contains(&written) || written == "|" || EMPTY.contains(&written) => {
                    index.colours.push((word, Colour::Directive));
                }
                _ => index.mention(written, Space::Rule, Role::Use, name),
            }
        }
        if let Some(entry) = index.entries.last_mut().filter(|_| !words.is_empty()) {
            entry.whole = entry.name.to(words[words.len() - 1]);
        }
    }
    index
}

/// The symbols, bars and arrows of a line, without its comment and the number that a book may give it.
fn symbols(text: &str, line: Span) -> Vec<Span> {
    let (text, mut at, mut found): (&str, usize, Vec<Span>) = (&text[..line.end()], line.start(), Vec::new());
    loop {
        let start: usize = skip(text, at, char::is_whitespace);
        let (rest, is_apart): (&str, bool) = (&text[start..], found.is_empty() || start > at + 1);
        if rest.is_empty() || rest.starts_with("//") || (rest.starts_with('#') && is_apart) {
            break;
        }
        at = start + symbol_length(rest);
        found.push(Span::new(start, at));
    }
    let is_numeral =
        |word: &&Span| word.of(text).chars().all(|it| it.is_ascii_digit() || "().:".contains(it));
    let numerals: usize = found.iter().take_while(is_numeral).count();
    let is_numbered: bool = found.get(numerals + 1).is_some_and(|it| ARROWS.contains(&it.of(text)));
    found.split_off(if is_numbered { numerals } else { 0 })
}

fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn symbol_length(rest: &str) -> usize {
    const LONGEST: usize = 200;
    let near: &str = &rest[..rest.ceil_char_boundary(LONGEST)];
    let enclosed: Option<usize> = match near.as_bytes() {
        [quote @ (b'\'' | b'"'), ..] => near[1..].find(char::from(*quote)).map(|at| at + 2),
        [b'<', ..] if near[1..].starts_with(is_letter) => {
            let end: usize = skip(near, 1, |it| is_letter(it) || " -.'".contains(it));
            (near[end..].starts_with('>') && !near[..end].ends_with(' ')).then_some(end + 1)
        }
        _ => ARROWS.iter().chain(&["%empty"]).find(|it| near.starts_with(**it)).map(|it| it.len()),
    };
    let mut end: usize = skip(rest, 0, is_letter);
    while end > 0 && rest[end..].starts_with(['-', '.']) && rest[end + 1..].starts_with(is_letter) {
        end = skip(rest, end + 1, is_letter);
    }
    let word = (end > 0).then(|| skip(rest, end, |it| "'′’″".contains(it)));
    let is_sign = |it: char| !is_letter(it) && !it.is_whitespace() && !"()[]{},;|'\"<".contains(it);
    let signs = || match rest.ceil_char_boundary(1) {
        second if rest.starts_with(|it| is_sign(it) || it == '<') => skip(rest, second, is_sign),
        second => second,
    };
    enclosed.or(word).unwrap_or_else(signs)
}
