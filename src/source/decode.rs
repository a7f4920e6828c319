//! The one decoder: from the bytes of a saved file to UTF-8, with a record of what that changed.

use std::borrow::Cow;

/// How much of a file is looked at to tell what it is.
const SAMPLE: usize = 8192;
const NO_BREAK_SPACE_LEAD: u8 = 0xc2;
/// What the bytes from 0x80 to 0x9f mean in Windows-1252. Each later one is the character of its own number.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// For UTF-16, how two bytes make a unit. `None` for UTF-8.
type ByteOrder = Option<fn([u8; 2]) -> u16>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Decoding {
    /// Line ends become `\n`, a no-break space a space, and a final Ctrl-Z goes.
    Clean,
    /// They all stay, as text for a user's own scanner must.
    AsSaved,
}

/// How a file was saved. flex and bison read those bytes, and not the decoded text.
#[derive(Clone, Debug, Default)]
pub struct Saved {
    /// Whether it begins with a byte-order mark.
    pub has_mark: bool,
    pub is_utf16: bool,
    /// Whether a `\r` with no `\n` after it was taken for a line end.
    pub has_bare_returns: bool,
    /// The characters of the text that stand for other bytes, by offset.
    pub replaced: Vec<(u32, Original)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Original {
    /// One that is not UTF-8, and was read as Windows-1252.
    Byte(u8),
    NoBreakSpace,
}

/// The text, or `None` for a binary file.
pub fn decode(mut bytes: Vec<u8>, decoding: Decoding) -> Option<(String, Saved)> {
    let (order, mark): (ByteOrder, usize) = encoding(&bytes);
    let mut saved = Saved { has_mark: mark > 0, is_utf16: order.is_some(), ..Saved::default() };
    bytes.drain(..mark);
    if let Some(order) = order {
        let (pairs, odd_byte): (&[[u8; 2]], &[u8]) = bytes.as_chunks();
        let mut text = String::from_utf16_lossy(&Vec::from_iter(pairs.iter().copied().map(order)));
        // An editor that appends Ctrl-Z may append it as a single byte.
        if !matches!(odd_byte, [] | [0x1a]) {
            text.push(char::REPLACEMENT_CHARACTER);
        }
        bytes = text.into_bytes();
    }
    if is_binary(&bytes[..bytes.len().min(SAMPLE)]) {
        return None;
    }
    let cleans = decoding == Decoding::Clean;
    let mut text: String = if cleans && memchr::memchr2(b'\r', NO_BREAK_SPACE_LEAD, &bytes).is_some() {
        saved.transcribe(&bytes, cleans)
    } else {
        String::from_utf8(bytes).unwrap_or_else(|error| saved.transcribe(error.as_bytes(), cleans))
    };
    let content: &str = text.trim_end_matches('\n');
    if cleans && content.ends_with('\x1a') {
        text.truncate(content.trim_end_matches('\x1a').len());
    }
    Some((text, saved))
}

/// One of gramkit's own texts, from `include_str!`. It has CRLF line ends if the checkout had.
pub fn with_lf(text: &str) -> Cow<'_, str> {
    if text.contains('\r') { text.replace('\r', "").into() } else { text.into() }
}

/// The bytes as a text, if cleaning would change nothing.
pub fn if_already_clean(bytes: &[u8]) -> Option<&str> {
    let is_plain = matches!(encoding(bytes), (None, 0))
        && !is_binary(&bytes[..bytes.len().min(SAMPLE)])
        && memchr::memchr3(b'\r', 0x1a, NO_BREAK_SPACE_LEAD, bytes).is_none();
    is_plain.then(|| str::from_utf8(bytes).ok()).flatten()
}

/// Also gives the length of the byte-order mark. UTF-16 without one shows itself by a zero in every other byte.
fn encoding(bytes: &[u8]) -> (ByteOrder, usize) {
    let pairs: &[[u8; 2]] = bytes[..bytes.len().min(SAMPLE)].as_chunks().0;
    let mostly_zero_at = |side: usize| -> bool {
        let matching = pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count();
        pairs.len() >= 2 && matching * 10 >= pairs.len() * 9
    };
    match (bytes, mostly_zero_at(0), mostly_zero_at(1)) {
        ([0xef, 0xbb, 0xbf, ..], ..) => (None, 3),
        ([0xfe, 0xff, ..], ..) => (Some(u16::from_be_bytes), 2),
        ([0xff, 0xfe, ..], ..) => (Some(u16::from_le_bytes), 2),
        (_, true, _) => (Some(u16::from_be_bytes), 0),
        (_, _, true) => (Some(u16::from_le_bytes), 0),
        _ => (None, 0),
    }
}

/// A stray control character is a mistake in a text. Many of them make a file binary.
fn is_binary(sample: &[u8]) -> bool {
    let controls = sample.iter().filter(|byte| matches!(byte, 0..=8 | 14..=25 | 28..=31)).count();
    let malformed = std::str::from_utf8(sample).is_err_and(|error| error.error_len().is_some());
    sample.starts_with(b"%PDF-")
        || (controls >= 8 && controls * 20 > sample.len())
        || (malformed && controls >= 2 && sample.contains(&0))
}

impl Saved {
    /// Keeps what is valid UTF-8 and reads each other byte as Windows-1252.
    fn transcribe(&mut self, bytes: &[u8], cleans: bool) -> String {
        let mut text = String::with_capacity(bytes.len());
        for chunk in bytes.utf8_chunks() {
            if cleans {
                self.append_cleaned(&mut text, chunk.valid());
            } else {
                text.push_str(chunk.valid());
            }
            for &byte in chunk.invalid() {
                self.replaced.push((text.len() as u32, Original::Byte(byte)));
                let plain: u8 = if cleans && byte == 0xa0 { b' ' } else { byte };
                text.push(
                    WINDOWS_1252.chars().nth(usize::from(plain.wrapping_sub(0x80))).unwrap_or(plain.into()),
                );
            }
        }
        text
    }

    fn append_cleaned(&mut self, text: &mut String, valid: &str) {
        let lines: String = valid.replace("\r\n", "\n");
        self.has_bare_returns |= lines.contains('\r');
        for (at, piece) in lines.replace('\r', "\n").split('\u{a0}').enumerate() {
            if at > 0 {
                self.replaced.push((text.len() as u32, Original::NoBreakSpace));
                text.push(' ');
            }
            text.push_str(piece);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Decoding;

    fn decode(bytes: Vec<u8>) -> Option<String> {
        super::decode(bytes, Decoding::Clean).map(|(text, _)| text)
    }

    #[test]
    fn saved_forms_give_the_clean_text() {
        let clean = "a é\nbcdefghijklmnopqrstuvwxyz\n";
        let utf16 =
            |to: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(to).collect::<Vec<u8>>();
        for saved in [
            format!("\u{feff}{clean}").into_bytes(),
            clean.replace('\n', "\r\n").into_bytes(),
            clean.replace('\n', "\r").into_bytes(),
            clean.replace(' ', "\u{a0}").into_bytes(),
            format!("{clean}\x1a").into_bytes(),
            b"a\xa0\xe9\nbcdefghijklmnopqrstuvwxyz\n".to_vec(),
            utf16(u16::to_le_bytes, &format!("\u{feff}{clean}")),
            utf16(u16::to_be_bytes, &format!("\u{feff}{clean}")),
            utf16(u16::to_le_bytes, clean),
        ] {
            assert_eq!(decode(saved).as_deref(), Some(clean));
        }
    }

    #[test]
    fn one_nul_is_text_and_many_are_not() {
        assert_eq!(decode(b"/* \0 */".to_vec()).as_deref(), Some("/* \0 */"));
        assert_eq!(decode(vec![0; 100]), None);
        assert_eq!(decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR".to_vec()), None);
    }
}
