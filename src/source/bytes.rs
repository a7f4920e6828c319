//! A set of bytes as a pattern would write it, or in words.

use super::list;

/// As in "digits, bytes above 127 and the signs # $ @". The bytes must be sorted.
pub fn describe_bytes(bytes: &[u8]) -> String {
    let others: Vec<u8> = (0..=255).filter(|byte| bytes.binary_search(byte).is_err()).collect();
    let (members, exceptions): (Vec<String>, Vec<String>) = (groups(bytes), groups(&others));
    if others.is_empty() {
        "every character".to_owned()
    } else if bytes.len() > others.len() && exceptions.concat().len() < members.concat().len() {
        format!("all but {}", list(&exceptions, "and"))
    } else {
        list(&members, "and")
    }
}

/// A few words for each kind of byte in a set.
fn groups(bytes: &[u8]) -> Vec<String> {
    let mut rest: Vec<u8> = bytes.to_vec();
    let mut groups: Vec<String> = Vec::new();
    // Takes the bytes of one kind out of the rest, if there are at least so many.
    let mut take = |is_of_kind: fn(&u8) -> bool, least: usize| -> Vec<u8> {
        let taken: Vec<u8> = rest.iter().copied().filter(is_of_kind).collect();
        if taken.len() < least {
            return Vec::new();
        }
        rest.retain(|byte| !is_of_kind(byte));
        taken
    };
    for (name, is_of_kind, size) in [
        ("letters", u8::is_ascii_alphabetic as fn(&u8) -> bool, 52),
        ("small letters", u8::is_ascii_lowercase, 26),
        ("capitals", u8::is_ascii_uppercase, 26),
        ("digits", u8::is_ascii_digit, 10),
        ("blanks", |byte| *byte == b' ', 1),
    ] {
        if !take(is_of_kind, size).is_empty() {
            groups.push(name.to_owned());
        }
    }
    let (letters, signs) = (take(u8::is_ascii_alphanumeric, 1), take(u8::is_ascii_punctuation, 1));
    groups.extend(letters.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("`{}` to `{}`", char::from(*first), char::from(*last)),
        _ => format!("`{}`", char::from(run[0])),
    }));
    let mut escapes: Vec<u8> = take(|byte| b"\t\n\r".contains(byte), 1);
    let (controls, wide) = (take(u8::is_ascii_control, 4), take(|byte| !byte.is_ascii(), 4));
    escapes.extend(rest);
    groups.extend(escapes.iter().map(|byte| format!("`{}`", byte.escape_ascii())));
    if !controls.is_empty() {
        groups.push(
            if controls.len() > 25 { "control characters" } else { "some control characters" }.to_owned(),
        );
    }
    if !wide.is_empty() {
        groups.push(if wide.len() == 128 { "bytes above 127" } else { "some bytes above 127" }.to_owned());
    }
    let spaced: Vec<String> = signs.iter().map(|&sign| char::from(sign).to_string()).collect();
    if signs.len() > 2 || signs.contains(&b'`') {
        groups.push(format!("the signs {}", spaced.join(" ")));
    } else {
        groups.extend(spaced.iter().map(|sign| format!("`{sign}`")));
    }
    groups
}

/// As in `[0-9]` or `[^\n]`. The bytes must be sorted.
pub fn show_bytes(bytes: &[u8]) -> String {
    let others: Vec<u8> = (0..=255).filter(|byte| bytes.binary_search(byte).is_err()).collect();
    let character = |byte: u8| match byte {
        b'"' | b'\'' => char::from(byte).to_string(),
        b'-' | b']' | b'^' if bytes.len() > 1 => format!("\\{}", char::from(byte)),
        _ => byte.escape_ascii().to_string(),
    };
    let ranges = |bytes: &[u8]| -> String {
        // A range of punctuation is hard to read, so a short one is written out.
        let part = |part: &[u8]| -> String {
            if part.len() > if part[0].is_ascii_alphanumeric() { 3 } else { 8 } {
                format!("{}-{}", character(part[0]), character(part[part.len() - 1]))
            } else {
                part.iter().map(|&byte| character(byte)).collect()
            }
        };
        let run = |run: &[u8]| -> String {
            let is_alike =
                |a: &u8, b: &u8| run.len() > 40 || a.is_ascii_alphanumeric() == b.is_ascii_alphanumeric();
            run.chunk_by(is_alike).map(part).collect()
        };
        bytes.chunk_by(|a, b| a + 1 == *b).map(run).collect()
    };
    match (bytes, others.len()) {
        ([only], _) if *only != b' ' => character(*only),
        (_, 0) => "any".to_owned(),
        _ if ranges(&others).len() < ranges(bytes).len() && others.len() < 128 => {
            format!("[^{}]", ranges(&others))
        }
        _ => format!("[{}]", ranges(bytes)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_set_is_described_in_words() {
        let all_but = |left_out: &[u8]| Vec::from_iter((0..=255).filter(|byte| !left_out.contains(byte)));
        assert_eq!(describe_bytes(&all_but(b"\n0123456789")), "all but digits and `\\n`");
        let odd: Vec<u8> = all_but(&Vec::from_iter((b' '..=b'~').filter(|byte| !b"$@?".contains(byte))));
        let words = "`\\t`, `\\n`, `\\r`, control characters, bytes above 127 and the signs $ ? @";
        assert_eq!(describe_bytes(&odd), words);
        assert_eq!(describe_bytes(b"\0_abcx"), "`a` to `c`, `x`, `\\x00` and `_`");
    }

    #[test]
    fn a_set_is_shown_in_its_shorter_form() {
        let all_but_newline: Vec<u8> = (0..=255).filter(|&byte| byte != b'\n').collect();
        assert_eq!(show_bytes(&all_but_newline), "[^\\n]");
        assert_eq!(show_bytes(b"0123456789_"), "[0-9_]");
        assert_eq!(show_bytes(b"*+,-"), "[*+,\\-]");
        assert_eq!(show_bytes(b"a"), "a");
    }
}
