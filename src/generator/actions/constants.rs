//! The integer constants that C code defines, by `#define` and by `enum`.

use super::c_code::{closing, split, tokens};
use crate::source::escapes::c_character;

/// Each name with its value, in the order of the text. One that needs arithmetic is left out.
pub fn constants(code: &str) -> Vec<(String, i64)> {
    let mut found: Vec<(String, i64)> = Vec::new();
    for line in code.lines().filter(|line| line.trim_start().starts_with('#')) {
        if let [_, define, name, rest @ ..] = tokens(line).as_slice()
            && define == "define"
        {
            found.extend(value(rest, &found).map(|value| (name.clone(), value)));
        }
    }
    let words: Vec<String> = tokens(code);
    for at in (0..words.len()).filter(|&at| words[at] == "enum") {
        let Some(open) = (at..words.len()).take(4).find(|&it| words[it] == "{") else { continue };
        let length = closing(&words[open..]).unwrap_or(1).max(1);
        let mut next: Option<i64> = Some(0);
        for member in split(&words[open + 1..open + length], ",") {
            if let [_, _, given @ ..] = member {
                next = value(given, &found);
            }
            found.extend(member.first().cloned().zip(next));
            next = next.and_then(|it| it.checked_add(1));
        }
    }
    found
}

fn value(words: &[String], known: &[(String, i64)]) -> Option<i64> {
    let text = words.concat();
    let text = text.strip_prefix('(').and_then(|it| it.strip_suffix(')')).unwrap_or(&text);
    match text.as_bytes() {
        [b'\'', inside @ .., b'\''] if !inside.is_empty() => Some(c_character(inside).0.into()),
        [b'0', b'x' | b'X', ..] => i64::from_str_radix(&text[2..], 16).ok(),
        [b'0', _, ..] => i64::from_str_radix(text, 8).ok(),
        _ => text.parse().ok().or_else(|| Some(known.iter().find(|(name, _)| name == text)?.1)),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn members_count_on_from_the_last_value() {
        let found = super::constants(
            "#define A (0x10)\n#define F(x) 1\nenum e { B = A, C, D = 1 + x, E, G = '+', };",
        );
        assert_eq!(found, [("A", 16), ("B", 16), ("C", 17), ("G", 43)].map(|(name, n)| (name.to_owned(), n)));
    }
}
