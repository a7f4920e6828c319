//! The index of a grmtools scanner, whose rules are `<CONDITIONS>pattern <SWITCH>"name"`.

use super::model::{Colour, Index, OutlineEntry, Role, is_in_name, skip};
use crate::generator::model::grammar::Dialect;
use crate::source::Span;

pub fn index(text: &str) -> Index {
    let mut index = Index::new(Dialect::Grmtools);
    let mut at = 0;
    for whole in text.split_inclusive('\n') {
        let line = Span::new(at, at + whole.trim_end().len());
        if whole.starts_with("//") {
            index.colours.push((line, Colour::Comment));
        } else if whole.starts_with("%%") && index.separator.is_none() {
            index.separator = Some(at);
            index.colours.push((line, Colour::Directive));
        } else if index.separator.is_some() && !line.is_empty() {
            rule(text, line, &mut index);
        } else if let Some(directive) = whole.strip_prefix('%') {
            let name = Span::new(at, skip(text, at + 1, is_in_name));
            index.colours.push((name, Colour::Directive));
            if directive.starts_with(['s', 'S', 'x', 'X']) {
                index.conditions(text, Span::new(name.end(), line.end()), Role::Definition);
            }
        }
        at += whole.len();
    }
    index
}

fn rule(text: &str, line: Span, index: &mut Index) {
    let written = line.of(text);
    let (pattern, last) = written.rsplit_once([' ', '\t']).unwrap_or((written, ""));
    let listed = |part: &str| if part.starts_with('<') { part.find('>').map_or(0, |at| at + 1) } else { 0 };
    let name = Span::new(line.start() + listed(pattern.trim_end()), line.start() + pattern.trim_end().len());
    index.conditions(text, Span::new(line.start(), name.start()), Role::Use);
    index.colours.push((name, Colour::Pattern));

    let (start, token) = (line.end() - last.len(), &last[listed(last)..]);
    if token.len() < last.len() {
        let sign = usize::from(last[1..].starts_with(['+', '-']));
        index.conditions(text, Span::new(start + 1 + sign, line.end() - token.len()), Role::Use);
    }
    let detail: Option<Span> = token.strip_prefix(['"', '\'']).map(|rest| {
        let inside = rest.strip_suffix(&token[..1]).unwrap_or(rest);
        // Several rules give one token as "name", "name#2" and so on.
        let numbered = inside.rsplit_once('#').filter(|it| !it.0.is_empty() && it.1.parse::<u32>().is_ok());
        let from = line.end() - rest.len();
        Span::new(from, from + numbered.map_or(inside, |it| it.0).len())
    });
    if let Some(span) = detail.filter(|it| !it.is_empty()) {
        index.quoted_token(text, Role::Returned, span);
    }
    index.entries.push(OutlineEntry { space: None, name, whole: line, detail });
}
