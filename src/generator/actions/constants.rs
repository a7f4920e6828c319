//! The integer constants that C code defines, by `#define` and by `enum`.

use super::c_code::tokenize;
use super::tokens::{ANY, CodeToken, TokenRun};
use crate::source::escapes::c_character;

/// Each name with its value, in the order of the text. One that needs arithmetic is left out.
pub fn constants(code: &str) -> Vec<(String, i64)> {
    let mut found: Vec<(String, i64)> = Vec::new();
    for line in code.lines().filter(|line| line.trim_start().starts_with('#')) {
        let tokens = tokenize(line);
        if tokens.matches_at(1, &["define", ANY])
            && let Some(value) = value(&tokens[3..], &found)
        {
            found.push((tokens.text(2).to_owned(), value));
        }
    }
    let tokens = tokenize(code);
    for at in tokens.find_all(&["enum"]) {
        // The brace may come as late as in `enum class Name {`.
        let Some(open) = (at..at + 4).find(|&open| tokens.text(open) == "{") else { continue };
        let Some(close) = tokens.closing(open) else { continue };
        let mut next: Option<i64> = Some(0);
        for member in tokens[open + 1..close].parts(",") {
            if let [_name, _equals, given @ ..] = member {
                next = value(given, &found);
            }
            if let (Some(name), Some(number)) = (member.first(), next) {
                found.push((name.text.to_string(), number));
            }
            next = next.and_then(|number| number.checked_add(1));
        }
    }
    found
}

fn value(tokens: &[CodeToken<'_>], known: &[(String, i64)]) -> Option<i64> {
    let text = tokens.joined();
    let text = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(&text);
    match text.as_bytes() {
        [b'\'', inside @ .., b'\''] if !inside.is_empty() => {
            let (byte, _) = c_character(inside);
            Some(byte.into())
        }
        [b'0', b'x' | b'X', ..] => i64::from_str_radix(&text[2..], 16).ok(),
        [b'0', _, ..] => i64::from_str_radix(text, 8).ok(),
        _ => {
            text.parse().ok().or_else(|| known.iter().find(|(name, _)| name == text).map(|&(_, value)| value))
        }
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
