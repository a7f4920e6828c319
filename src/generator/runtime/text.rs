//! The text that is scanned. A scanner with `%option bytes` has another form of this file.

use super::{Span, stream_of};

/// What `parse` takes, and what `yytext` is a part of.
pub type Text = str;

/// The bytes of a text.
#[inline(always)]
pub fn bytes_of(text: &Text) -> &[u8] {
    text.as_bytes()
}

/// The text for some bytes, if they are one.
pub fn text_of(bytes: &[u8]) -> Option<&Text> {
    std::str::from_utf8(bytes).ok()
}

/// Whether a byte is the first of a character, and so takes a column.
#[inline(always)]
pub fn starts_character(byte: u8) -> bool {
    byte & 0xc0 != 0x80
}

/// How many of the first `bytes` of a span are whole characters.
pub fn whole_characters(text: &Text, span: Span, bytes: usize) -> usize {
    let among =
        |part: &str| (0..=bytes.min(part.len())).rfind(|&end| part.is_char_boundary(end)).unwrap_or(0);
    stream_of(text).map_or_else(|| among(span.of(text)), |stream| among(&stream.excerpt(span)))
}

/// A part of a text, for a message. It is empty if the text has no such part.
pub fn excerpt(text: &Text, span: Span) -> String {
    match stream_of(text) {
        Some(stream) => stream.excerpt(span),
        None => text.get(span.start()..span.end()).unwrap_or("").to_owned(),
    }
}

/// Whether a text ends at this offset.
pub fn is_end(text: &Text, offset: usize) -> bool {
    stream_of(text).map_or(offset == text.len(), |stream| stream.is_end(offset))
}
