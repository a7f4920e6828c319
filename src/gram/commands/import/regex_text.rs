//! Writes a flex pattern, which is over bytes, as a pattern that lrlex reads, which is over characters.

use regex_syntax::hir::{Class, Hir, HirKind, Repetition};

/// What a class has.
struct Members {
    /// In ascending order.
    ascii: Vec<u8>,
    /// How many of the 128 other bytes.
    others: usize,
}

fn members(class: &Class) -> Members {
    let byte = |character: char| character.min('\u{ff}') as u8;
    let bytes: Vec<u8> = match class {
        Class::Bytes(bytes) => bytes.iter().flat_map(|range| range.start()..=range.end()).collect(),
        Class::Unicode(set) => set.iter().flat_map(|range| byte(range.start())..=byte(range.end())).collect(),
    };
    let ascii: Vec<u8> = bytes.iter().copied().filter(u8::is_ascii).collect();
    Members { others: bytes.len() - ascii.len(), ascii }
}

/// Whether a pattern picks single bytes out of characters beyond ASCII, which cannot be written.
pub fn splits_characters(regex: &Hir) -> bool {
    match regex.kind() {
        HirKind::Class(class) => (1..128).contains(&members(class).others),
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
        unseen if unseen.is_control() || unseen.is_whitespace() => format!("\\u{:04X}", unseen as u32),
        _ => regex_syntax::escape(&character.to_string()),
    }
}

/// A class with any byte beyond ASCII gets all such characters, so it is written by what it lacks.
fn class(Members { ascii, others }: Members) -> String {
    let is_negated = others > 0;
    let listed: Vec<u8> = (0..128).filter(|byte| ascii.contains(byte) != is_negated).collect();
    let one = |&byte: &u8| {
        if b"</".contains(&byte) { char::from(byte).to_string() } else { character(byte.into()) }
    };
    let range = |range: &[u8]| match range {
        [first, _, .., last] => format!("{}-{}", one(first), one(last)),
        _ => range.iter().map(one).collect(),
    };
    let ranges: String = listed.chunk_by(|a, b| a + 1 == *b).map(range).collect();
    if ranges.is_empty() {
        return if is_negated { "." } else { "[^\\x00-\\U0010FFFF]" }.to_owned();
    }
    format!("[{}{ranges}]", if is_negated { "^" } else { "" })
}

pub fn write(regex: &Hir) -> String {
    let grouped =
        |inner: &Hir, is_needed: bool| if is_needed { format!("({})", write(inner)) } else { write(inner) };
    match regex.kind() {
        HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0).chars().map(character).collect(),
        HirKind::Class(set) => class(members(set)),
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
/// with it. In a class, only ASCII counts. After `a`, `a*bc` leaves `a*bc`; after `b`, it leaves `c`.
pub fn after(regex: &Hir, byte: u8) -> Option<Hir> {
    let any = |parts: Vec<Hir>| (!parts.is_empty()).then(|| Hir::alternation(parts));
    match regex.kind() {
        HirKind::Literal(literal) => literal.0.strip_prefix(&[byte]).map(Hir::literal),
        HirKind::Class(set) => members(set).ascii.contains(&byte).then(Hir::empty),
        HirKind::Alternation(parts) => any(parts.iter().filter_map(|part| after(part, byte)).collect()),
        HirKind::Concat(parts) => {
            // The byte may begin any part before which all can be empty.
            let mut ways: Vec<Hir> = Vec::new();
            for (at, part) in parts.iter().enumerate() {
                if let Some(rest) = after(part, byte) {
                    ways.push(Hir::concat([&[rest], &parts[at + 1..]].concat()));
                }
                if part.properties().minimum_len() != Some(0) {
                    break;
                }
            }
            any(ways)
        }
        HirKind::Repetition(whole) => {
            let (min, max) = (whole.min.saturating_sub(1), whole.max.map(|max| max - 1));
            let rest = Repetition { min, max, ..whole.clone() };
            Some(Hir::concat(vec![after(&whole.sub, byte)?, Hir::repetition(rest)]))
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
