//! The index of a grammar in a textbook's notation, as in `E -> E + T | T`. It reuses the lexer of that
//! notation's reader, which accepts any line.

use super::model::{Colour, Index, Namespace, Role, skip};
use crate::generator::model::grammar::Dialect;
use crate::generator::read::textbook::{EMPTY, Kind, Lexeme, lexemes, without_number};
use crate::source::Span;

pub fn index(text: &str) -> Index {
    let mut index = Index::new(Dialect::Textbook);
    let mut at = 0;
    for line in text.split_inclusive('\n') {
        let words: Vec<Lexeme<'_>> = lexemes(line, at);
        let (rest, end) = (words.last().map_or(at, |it| it.span.end()), at + line.trim_end().len());
        if rest < end {
            index.colours.push((Span::new(skip(text, rest, char::is_whitespace), end), Colour::Comment));
        }
        note(without_number(&words), &mut index);
        at += line.len();
    }
    index
}

fn note(words: &[Lexeme<'_>], index: &mut Index) {
    for (place, word) in words.iter().enumerate() {
        let is_head = place == 0 && words.get(1).is_some_and(|next| next.kind == Kind::Arrow);
        let is_bracketed = word.text.starts_with('<') && word.text.ends_with('>');
        let name =
            || if is_bracketed { Span::new(word.span.start() + 1, word.span.end() - 1) } else { word.span };
        match word.kind {
            Kind::Name if is_head => index.define(word.text, Namespace::Rule, name()),
            Kind::Arrow | Kind::Bar => index.colours.push((word.span, Colour::Directive)),
            _ if EMPTY.contains(&word.text) => index.colours.push((word.span, Colour::Directive)),
            Kind::Name => index.mention(word.text, Namespace::Rule, Role::Use, name()),
            Kind::Quoted => index.mention(word.text, Namespace::Token, Role::Use, word.span),
            // A scanner returns `+` as `'+'`.
            Kind::Sign => index.mention(&format!("'{}'", word.text), Namespace::Token, Role::Use, word.span),
        }
    }
    if let (Some(entry), Some(last)) = (index.entries.last_mut(), words.last()) {
        entry.whole = entry.name.to(last.span);
    }
}
