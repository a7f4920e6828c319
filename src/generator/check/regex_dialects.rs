//! Patterns written as in another regex dialect. They are valid, but mean something else to flex.

use std::ops::Range;

use crate::generator::load::Scanner;
use crate::generator::model::grammar::is_identifier;
use crate::source::{Diagnostic, Span, characters};

/// The letter of a class such as `\d`, and how flex writes that class outside brackets and inside them.
const SHORTHANDS: [(char, &str, &str); 6] = [
    ('d', "[0-9]", "0-9"),
    ('w', "[A-Za-z0-9_]", "A-Za-z0-9_"),
    ('s', r"[ \t\r\n]", r" \t\r\n"),
    ('D', "[^0-9]", "[:^digit:]"),
    ('W', "[^A-Za-z0-9_]", "[:^alnum:]"),
    ('S', r"[^ \t\r\n]", "[:^space:]"),
];

/// A message and its help.
type Remark = (String, String);

/// How many further places one warning points to.
const MAX_RELATED: usize = 3;

/// A warning for the first such mistake in each pattern and each used definition. Equal ones are merged.
pub fn mistakes(scanner: &Scanner) -> Vec<Diagnostic> {
    let text = &scanner.file.source.text;
    let is_used = |name: &Span| text.contains(&format!("{{{}}}", name.of(text)));
    let bodies = scanner.flex.definitions.iter().filter(|it| is_used(&it.0)).map(|it| (it.1, it.0.of(text)));
    let mut found: Vec<Diagnostic> = Vec::new();
    for (span, own_name) in bodies.chain(scanner.spec.patterns.iter().map(|it| (it.span, ""))) {
        let names = scanner.flex.definitions.iter().map(|it| it.0.of(text));
        let definitions: Vec<&str> =
            names.filter(|&it| it != own_name && span.of(text).contains(it)).collect();
        let Some((piece, (message, help))) = first_mistake(span.of(text), &definitions, scanner) else {
            continue;
        };
        let place = Span::new(span.start() + piece.start, span.start() + piece.end);
        match found.iter_mut().find(|it| it.message == message) {
            Some(same) => {
                same.related
                    .extend((same.related.len() < MAX_RELATED).then(|| (place, "here too".to_owned())));
            }
            None => found.push(with_help(Diagnostic::warning(place, message), help)),
        }
    }
    found
}

/// Adds the help. One that is only "write `this`", for a whole string, name or class, also becomes a fix.
fn with_help(warning: Diagnostic, help: String) -> Diagnostic {
    let new = help.strip_prefix("write `").and_then(|it| it.strip_suffix('`'));
    match new.filter(|it| it.starts_with(['"', '{', '[']) && !it.contains(['`', '…'])) {
        Some(new) => warning.replacement(new).help(help),
        None => warning.help(help),
    }
}

/// The length of the piece that starts a pattern: a class, a string, a name in braces, an escape, a
/// word or a sign.
fn piece_length(rest: &str) -> usize {
    let until = |close: char, from: usize| {
        let mut at = from;
        while let Some(next) = rest[at..].chars().next().filter(|&it| it != close) {
            let named: Option<usize> = rest[at..].starts_with("[:").then(|| rest[at..].find(":]")).flatten();
            at = rest.ceil_char_boundary(at + named.map_or(1 + usize::from(next == '\\'), |it| it + 2));
        }
        rest.len().min(at + 1)
    };
    match rest.as_bytes() {
        [b'[', b'^', b']', ..] => until(']', 3),
        [b'[', b']', ..] => until(']', 2),
        [b'[', ..] => until(']', 1),
        [b'"', ..] => until('"', 1),
        [b'{', ..] => until('}', 1),
        [b'\\', ..] => rest.ceil_char_boundary(2),
        _ => rest.ceil_char_boundary(
            rest.bytes().take_while(|it| it.is_ascii_alphanumeric() || *it == b'_').count().max(1),
        ),
    }
}

/// The first piece of a pattern that is a mistake. `definitions` are the names that it may have meant.
fn first_mistake(pattern: &str, definitions: &[&str], scanner: &Scanner) -> Option<(Range<usize>, Remark)> {
    let file = &scanner.file.source.text;
    let start = pattern.strip_prefix('<').and_then(|it| it.find('>')).map_or(0, |it| it + 2);
    let whole = pattern[start..].trim_end();
    if let Some(inside) = whole.strip_prefix('\'').and_then(|it| it.strip_suffix('\''))
        && ((inside.len() > 1 && is_identifier(inside)) || (inside.len() == 1 && "+-*;=,<>".contains(inside)))
    {
        let message = "single quotes are no quotes to flex, but characters to match".to_owned();
        return Some((start..pattern.len(), (message, format!("write `\"{inside}\"`"))));
    }
    let mut at = start;
    while at < pattern.len() {
        let (piece, rest) = pattern[at..].split_at(piece_length(&pattern[at..]));
        // A keyword may be spelt like a definition that is used elsewhere.
        let is_keyword = piece == whole && file.contains(&format!("{{{piece}}}"));
        let remark: Option<Remark> = match piece.strip_prefix('[') {
            Some(class) => in_class(class.strip_suffix(']').unwrap_or(class), definitions),
            None => outside_class(piece, rest, definitions, is_keyword),
        };
        let is_unicode = !piece.is_ascii() || [r"\p", r"\u"].iter().any(|it| piece.contains(it));
        if let Some(remark) = remark.filter(|_| !(is_unicode && scanner.spec.has_rust)) {
            return Some((at..at + piece.len(), remark));
        }
        at += piece.len();
    }
    None
}

fn shorthand(escape: &str, is_in_class: bool) -> Option<Remark> {
    let letter = escape.strip_prefix('\\')?.chars().next()?;
    let &(_, alone, inside) = SHORTHANDS.iter().find(|it| it.0 == letter)?;
    Some((
        format!("to flex, `\\{letter}` is just the letter {letter}"),
        format!("write `{}` in its place", if is_in_class { inside } else { alone }),
    ))
}

/// The first `{name}` in `text` that names a definition.
fn braced_definition<'t>(text: &'t str, definitions: &[&str]) -> Option<&'t str> {
    text.split('{')
        .skip(1)
        .filter_map(|it| Some(it.split_once('}')?.0))
        .find(|name| definitions.contains(name))
}

fn outside_class(piece: &str, rest: &str, definitions: &[&str], is_keyword: bool) -> Option<Remark> {
    let say = |message: &str, help: &str| Some((message.to_owned(), help.to_owned()));
    match piece {
        "*" | "+" if rest.starts_with('?') => say(
            "flex has no lazy repetition: this still takes the longest match",
            r#"say what the text may not contain, as in `\"[^"]*\"` or `"/*"([^*]|\*+[^*/])*\*+"/"`"#,
        ),
        r"\b" if rest.starts_with(char::is_alphabetic) => say(
            r"to flex, `\b` is a backspace",
            "leave it out: the longest match already keeps a keyword apart from a longer name",
        ),
        r"\p" | r"\u" if rest.starts_with(|c: char| c == '{' || c.is_ascii_digit()) => say(
            "flex knows nothing of Unicode, and matches bytes",
            r#"write each character in quotes, or `[\x80-\xff]` for any byte beyond ASCII"#,
        ),
        _ if !piece.is_ascii() && !piece.starts_with('"') && rest.starts_with(['*', '+', '?']) => Some((
            format!("only the last byte of `{piece}` is repeated, as flex matches bytes"),
            format!("write `\"{piece}\"`"),
        )),
        _ if definitions.contains(&piece)
            && !is_keyword
            && (piece.len() > 1 || rest.starts_with(['*', '+'])) =>
        {
            Some((
                format!("without braces, `{piece}` is just these letters, and not the definition"),
                format!("write `{{{piece}}}`"),
            ))
        }
        _ if piece.starts_with('"') => braced_definition(piece, definitions).map(|name| {
            (
                format!("in quotes, `{{{name}}}` is just these characters"),
                "move it out of the quotes".to_owned(),
            )
        }),
        _ => shorthand(piece, false),
    }
}

/// `class` is the text between the brackets.
fn in_class(class: &str, definitions: &[&str]) -> Option<Remark> {
    let members = class.strip_prefix('^').unwrap_or(class);
    let pieces: Vec<&str> = characters_of(members);
    let is_letter = |piece: &str| piece.chars().all(char::is_alphanumeric);
    let separates_ranges = |it: &[&str]| {
        matches!(it[2], "|" | ",") && it[0] == "-" && is_letter(it[1]) && is_letter(it[3]) && it[4] == "-"
    };
    let bars = pieces.iter().filter(|it| **it == "|").count();
    let separator: Option<&str> = pieces
        .windows(5)
        .find(|it| separates_ranges(it))
        .map(|it| it[2])
        .or((bars > 1 || matches!(pieces[..], ["+" | "-" | "e" | "E", "|", _])).then_some("|"));
    let is_sign = |piece: &str| piece.len() == 1 && "+*/=<>%&|^_".contains(piece);
    let range: Option<String> = pieces
        .windows(3)
        .find(|it| it[1] == "-" && ((is_sign(it[0]) && is_sign(it[2])) || [it[0], it[2]] == ["A", "z"]))
        .map(<[&str]>::concat);
    if let Some(name) = braced_definition(members, definitions) {
        Some((
            format!("in brackets, `{{{name}}}` is just these characters"),
            format!("write `({{{name}}}|[…])`"),
        ))
    } else if members.len() > 5
        && members.strip_prefix(':').and_then(|it| it.strip_suffix(':')).is_some_and(is_identifier)
    {
        Some((format!("`[{members}]` is a class of just these characters"), format!("write `[[{members}]]`")))
    } else if let Some(wide) =
        pieces.iter().find(|it| !it.is_ascii() && !it.chars().any(characters::is_look_alike))
    {
        let message = "a class matches one byte, and a letter beyond ASCII has several".to_owned();
        Some((message, format!("write such letters as alternatives: `(\"{wide}\"|[…])`")))
    } else if matches!(class, r".\n" | r"\n." | r".|\n") {
        Some(("in brackets, `.` is just a dot".to_owned(), r"for any character, write `(.|\n)`".to_owned()))
    } else if let Some(sign) = separator {
        Some((
            format!("in brackets, `{sign}` separates nothing, but is one more character to match"),
            "leave it out".to_owned(),
        ))
    } else if let Some(range) = range {
        let help =
            if range == "A-z" { "write `A-Za-z`" } else { "put the `-` first or last in the brackets" };
        Some((format!("`{range}` is a range, with every character between the two"), help.to_owned()))
    } else {
        pieces.iter().find_map(|piece| shorthand(piece, true))
    }
}

/// The characters in a class, each with its backslash.
fn characters_of(mut rest: &str) -> Vec<&str> {
    let mut pieces: Vec<&str> = Vec::new();
    while !rest.is_empty() {
        let piece: &str;
        (piece, rest) = rest.split_at(rest.ceil_char_boundary(1 + usize::from(rest.starts_with('\\'))));
        pieces.push(piece);
    }
    pieces
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_piece_ends_where_flex_ends_it() {
        for piece in ["[^]a]", "[[:alpha:]_]", r#""a\"b""#, "{DIGIT}", r"\é", "word_1", "+"] {
            assert_eq!(super::piece_length(&format!("{piece}*]")), piece.len(), "{piece}");
        }
        assert_eq!(super::piece_length("[ab"), 3);
    }
}
