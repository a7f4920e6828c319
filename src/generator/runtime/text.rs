//! The text that is scanned. A scanner with `%option bytes` has another form of this file.

use super::{Span, stream_of};

/// What `parse` takes, and what `yytext` is a part of.
pub type Text = str;

/// The bytes of a text.
#[inline(always)]
pub fn bytes_of(text: &Text) -> &[u8] {
    text.as_bytes()
}

/// Whether a byte is the first of a character, and so takes a column.
#[inline(always)]
pub fn starts_character(byte: u8) -> bool {
    byte & 0xc0 != 0x80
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
