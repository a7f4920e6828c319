//! C's escapes, which several languages and file formats use.

/// The byte that a letter stands for after a backslash, in C.
pub fn c_escape(letter: u8) -> Option<u8> {
    let at: usize = b"abfnrtv0\\'\"?".iter().position(|&known| known == letter)?;
    Some(b"\x07\x08\x0c\n\r\t\x0b\0\\'\"?"[at])
}

/// The first byte of a text in C's notation, and how many bytes spell it. After a backslash come
/// octal digits, `x` and hexadecimal digits, a letter, or a character that stands for itself.
pub fn c_character(text: &[u8]) -> (u8, usize) {
    let number = |from: usize, most: usize, radix: u32| -> (u8, usize) {
        let digits = text[from..].iter().take(most).map_while(|&byte| char::from(byte).to_digit(radix));
        digits.fold((0, from), |(value, length), digit| {
            (value.wrapping_mul(radix as u8).wrapping_add(digit as u8), length + 1)
        })
    };
    match text {
        [b'\\', b'0'..=b'7', ..] => number(1, 3, 8),
        [b'\\', b'x', digit, ..] if digit.is_ascii_hexdigit() => number(2, 2, 16),
        [b'\\', letter, ..] => (c_escape(*letter).unwrap_or(*letter), 2),
        _ => (text.first().copied().unwrap_or(0), 1),
    }
}

/// The bytes of a string or a character in C's notation, given with its quotes.
pub fn c_literal(literal: &str) -> Vec<u8> {
    let mut rest: &[u8] = &literal.as_bytes()[1..literal.len() - 1];
    let mut bytes: Vec<u8> = Vec::new();
    while !rest.is_empty() {
        let (byte, length) = c_character(rest);
        bytes.push(byte);
        rest = &rest[length..];
    }
    bytes
}
