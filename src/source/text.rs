//! A decoded file, and the way from a byte offset to a line and column.

use std::borrow::Cow;
use std::io;
use std::ops::Deref;
use std::sync::OnceLock;

use super::Span;
use super::decode::{Decoding, Original, Saved, decode, if_already_clean};

pub const MAX_SOURCE_BYTES: u64 = 256 << 20;

/// Characters are counted ahead in blocks of this many bytes, so that a column on a very long
/// line is found at once.
const BLOCK: usize = 256;

/// A text with the name that messages call it by. The indices are built on first use, because a
/// run without messages never needs them.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub text: Text,
    pub saved: Saved,
    line_starts: OnceLock<Vec<u32>>,
    characters_before_block: OnceLock<Vec<u32>>,
}

#[derive(Clone, Debug)]
pub enum Text {
    Owned(String),
    /// The file itself, which stays mapped into memory until the process ends.
    Mapped(&'static str),
}

impl Deref for Text {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match self {
            Text::Owned(text) => text,
            Text::Mapped(text) => text,
        }
    }
}

impl std::fmt::Display for Text {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(self)
    }
}

/// Why a file gave no text. Each variant holds the file's name.
#[derive(Debug)]
pub enum ReadError {
    Io(String, io::Error),
    TooLarge(String),
    Binary(String),
}

impl std::fmt::Display for ReadError {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            ReadError::Io(name, error) => write!(out, "cannot read {name}: {error}"),
            ReadError::TooLarge(name) => write!(out, "{name} is larger than the limit of 256 MiB"),
            ReadError::Binary(name) => write!(out, "{name} is a binary file, not text"),
        }
    }
}

impl std::error::Error for ReadError {}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        let (saved, line_starts, characters_before_block) = Default::default();
        Source {
            name: name.into(),
            text: Text::Owned(text.into()),
            saved,
            line_starts,
            characters_before_block,
        }
    }

    /// Uses the bytes where they lie, if they need no decoding.
    pub fn from_mapped(name: String, bytes: &'static [u8]) -> Result<Source, ReadError> {
        match if_already_clean(bytes) {
            Some(text) => Ok(Source { text: Text::Mapped(text), ..Source::new(name, "") }),
            None => Source::from_bytes(name, bytes.to_vec(), Decoding::Clean),
        }
    }

    pub fn from_bytes(name: String, bytes: Vec<u8>, decoding: Decoding) -> Result<Source, ReadError> {
        match decode(bytes, decoding) {
            Some((text, saved)) => Ok(Source { saved, ..Source::new(name, text) }),
            None => Err(ReadError::Binary(name)),
        }
    }

    /// `NAME:LINE`.
    pub fn place(&self, span: Span) -> String {
        format!("{}:{}", self.name, self.line(span.start))
    }

    /// A short text by which a program that was built from this one can be recognised.
    pub fn fingerprint(&self) -> String {
        format!("{:08x}", std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, &*self.text) as u32)
    }

    /// What the file has for the character at an offset, if that is something else.
    pub fn original(&self, offset: usize) -> Option<Original> {
        let replaced: &[(u32, Original)] = &self.saved.replaced;
        replaced.binary_search_by_key(&offset, |&(at, _)| at as usize).ok().map(|found| replaced[found].1)
    }

    fn replaced_in(&self, span: Span) -> impl Iterator<Item = &(u32, Original)> {
        let first: usize = self.saved.replaced.partition_point(|&(at, _)| at < span.start);
        self.saved.replaced[first..].iter().take_while(move |&&(at, _)| at < span.end)
    }

    /// A part of the text in the file's own bytes, except that line ends and UTF-16 stay decoded.
    pub fn saved_bytes(&self, span: Span) -> Vec<u8> {
        let mut bytes: Vec<u8> = Vec::with_capacity(span.len());
        let mut from: usize = span.start();
        for &(at, original) in self.replaced_in(span) {
            bytes.extend(&self.text.as_bytes()[from..at as usize]);
            match original {
                Original::Byte(byte) => bytes.push(byte),
                Original::NoBreakSpace => bytes.extend("\u{a0}".bytes()),
            }
            from = self.text.ceil_char_boundary(at as usize + 1);
        }
        bytes.extend(&self.text.as_bytes()[from.min(span.end())..span.end()]);
        bytes
    }

    /// A string or a character constant, in which a no-break space stays what it is.
    pub fn literal(&self, span: Span) -> Cow<'_, str> {
        if self.replaced_in(span).next().is_none() {
            return span.of(&self.text).into();
        }
        let restore = |(at, character): (usize, char)| {
            if character == ' ' && self.original(span.start() + at).is_some() { '\u{a0}' } else { character }
        };
        span.of(&self.text).char_indices().map(restore).collect()
    }

    /// The line of a byte offset, from 1.
    pub fn line(&self, offset: u32) -> usize {
        self.line_starts().partition_point(|&start| start <= offset)
    }

    /// The line and column of a byte offset, both from 1. Columns count characters.
    pub fn position(&self, offset: u32) -> (usize, usize) {
        let line: usize = self.line(offset);
        let start = self.line_starts()[line - 1] as usize;
        let before: usize = match offset as usize - start {
            0..BLOCK => characters(&self.text.as_bytes()[start..offset as usize]),
            _ => self.characters_before(offset as usize) - self.characters_before(start),
        };
        (line, before + 1)
    }

    /// A line's text, without its line end.
    pub fn line_span(&self, line: usize) -> Span {
        let starts: &[u32] = self.line_starts();
        let end: u32 = starts.get(line).map_or(self.text.len() as u32, |next| next - 1);
        Span { start: starts[line - 1], end }
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let after_newlines = memchr::memchr_iter(b'\n', self.text.as_bytes()).map(|at| at as u32 + 1);
            std::iter::once(0).chain(after_newlines).collect()
        })
    }

    fn characters_before(&self, offset: usize) -> usize {
        let bytes: &[u8] = self.text.as_bytes();
        let totals: &[u32] = self.characters_before_block.get_or_init(|| {
            let running = bytes.chunks(BLOCK).scan(0, |total: &mut u32, block| {
                *total += characters(block) as u32;
                Some(*total)
            });
            std::iter::once(0).chain(running).collect()
        });
        totals[offset / BLOCK] as usize + characters(&bytes[offset / BLOCK * BLOCK..offset])
    }
}

/// Counts the bytes that begin a UTF-8 character.
fn characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xc0 != 0x80).count()
}

#[cfg(test)]
mod tests {
    use super::Source;

    #[test]
    fn columns_count_characters_on_short_and_long_lines() {
        let source = Source::new("f", format!("éa\n{}x", "é".repeat(1000)));
        assert_eq!(source.position(2), (1, 2));
        assert_eq!(source.position(4), (2, 1));
        assert_eq!(source.position(2004), (2, 1001));
    }
}
