//! Writes a flex pattern, which is over bytes, as a pattern that lrlex reads, which is over characters.

use regex_syntax::hir::{Class, Hir, HirKind, Repetition};

/// The ASCII characters of a class, and how many of the 128 other bytes it has.
fn members(class: &Class) -> (Vec<u8>, usize) {
    let bytes: Vec<u8> = match class {
        Class::Bytes(bytes) => bytes.iter().flat_map(|range| range.start()..=range.end()).collect(),
        Class::Unicode(characters) => characters
            .iter()
            .flat_map(|range| range.start().min('\u{ff}') as u8..=range.end().min('\u{ff}') as u8)
            .collect(),
    };
    (
        bytes.iter().copied().filter(u8::is_ascii).collect(),
        bytes.iter().filter(|byte| !byte.is_ascii()).count(),
    )
}

/// Whether a pattern picks single bytes out of characters beyond ASCII, which cannot be written.
pub fn splits_characters(regex: &Hir) -> bool {
    match regex.kind() {
        HirKind::Class(class) => (1..128).contains(&members(class).1),
        HirKind::Literal(literal) => str::from_utf8(&literal.0).is_err(),
        kind => kind.subs().iter().any(splits_characters),
    }
}

/// The pattern for one character.
pub fn character(character: char) -> String {
    match character {
        '\n' | '\t' | '\r' => character.escape_default().to_string(),
        // A blank would end the pattern, and a leading `<` or `//` would mean something else.
        '<' | '/' => format!("[{character}]"),
        // lrlex reads only the escapes without braces.
        '\0'..=' ' | '\x7f' => format!("\\x{:02X}", character as u32),
        _ if character.is_control() || character.is_whitespace() => format!("\\u{:04X}", character as u32),
        _ => regex_syntax::escape(&character.to_string()),
    }
}

/// The class of these ASCII characters, in ascending order, and with `has_others` of all beyond ASCII.
pub fn class(ascii: &[u8], has_others: bool) -> String {
    let listed: Vec<u8> =
        if has_others { (0..128).filter(|byte| !ascii.contains(byte)).collect() } else { ascii.to_vec() };
    let one = |&byte: &u8| {
        if b"</".contains(&byte) { char::from(byte).to_string() } else { character(byte.into()) }
    };
    let run = |run: &[u8]| {
        if run.len() > 2 {
            format!("{}-{}", one(&run[0]), one(&run[run.len() - 1]))
        } else {
            run.iter().map(one).collect()
        }
    };
    match listed.chunk_by(|a, b| a + 1 == *b).map(run).collect::<String>() {
        ranges if ranges.is_empty() => if has_others { "." } else { "[^\\x00-\\U0010FFFF]" }.to_owned(),
        ranges => format!("[{}{ranges}]", if has_others { "^" } else { "" }),
    }
}

pub fn write(regex: &Hir) -> String {
    let grouped =
        |inner: &Hir, is_needed: bool| if is_needed { format!("({})", write(inner)) } else { write(inner) };
    match regex.kind() {
        HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0).chars().map(character).collect(),
        HirKind::Class(set) => class(&members(set).0, members(set).1 > 0),
        HirKind::Concat(parts) => {
            parts.iter().map(|part| grouped(part, matches!(part.kind(), HirKind::Alternation(_)))).collect()
        }
        HirKind::Alternation(parts) => parts.iter().map(write).collect::<Vec<String>>().join("|"),
        HirKind::Repetition(repetition) => {
            let is_atom = matches!(repetition.sub.kind(), HirKind::Class(_))
                || matches!(repetition.sub.kind(), HirKind::Literal(literal) if literal.0.len() == 1);
            let count = match (repetition.min, repetition.max) {
                (0, None) => "*".to_owned(),
                (1, None) => "+".to_owned(),
                (0, Some(1)) => "?".to_owned(),
                (min, max) => format!("{{{min},{}}}", max.map_or(String::new(), |max| max.to_string())),
            };
            grouped(&repetition.sub, !is_atom) + &count
        }
        HirKind::Empty | HirKind::Look(_) | HirKind::Capture(_) => "()".to_owned(),
    }
}

/// Brzozowski's derivative: the pattern for what can follow a first `byte`. `None` if no match begins
/// with it. In a class, only ASCII counts.
pub fn after(regex: &Hir, byte: u8) -> Option<Hir> {
    let any = |parts: Vec<Hir>| (!parts.is_empty()).then(|| Hir::alternation(parts));
    match regex.kind() {
        HirKind::Literal(literal) => literal.0.strip_prefix(&[byte]).map(Hir::literal),
        HirKind::Class(set) => members(set).0.contains(&byte).then(Hir::empty),
        HirKind::Alternation(parts) => any(parts.iter().filter_map(|part| after(part, byte)).collect()),
        HirKind::Concat(parts) => {
            let leading = parts.iter().take_while(|part| part.properties().minimum_len() == Some(0)).count();
            let from = |(at, part): (usize, &Hir)| {
                Some(Hir::concat(
                    std::iter::once(after(part, byte)?).chain(parts[at + 1..].iter().cloned()).collect(),
                ))
            };
            any(parts.iter().enumerate().take(leading + 1).filter_map(from).collect())
        }
        HirKind::Repetition(it) => {
            let rest =
                Repetition { min: it.min.saturating_sub(1), max: it.max.map(|max| max - 1), ..it.clone() };
            Some(Hir::concat(vec![after(&it.sub, byte)?, Hir::repetition(rest)]))
        }
        HirKind::Empty | HirKind::Look(_) | HirKind::Capture(_) => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_derivative_is_what_can_follow_the_first_byte() {
        let regex = regex_syntax::parse("a*bc|[x-z]{2,3}").unwrap();
        let rests = [b'a', b'b', b'y', b'c'].map(|byte| after(&regex, byte).as_ref().map(write));
        assert_eq!(
            rests.each_ref().map(Option::as_deref),
            [Some("a*bc"), Some("c"), Some("[x-z]{1,2}"), None]
        );
    }
}
