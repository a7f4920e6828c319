//! Lines and columns.

use super::{Span, Text, bytes_of, remember_lines, starts_character, stream_of, with_lines};

/// The line and column are noted once for this many bytes.
const STRIDE: usize = 64;

/// A line and a column, both from 1. Columns count characters.
pub type Position = (usize, usize);

/// Finds the position of any offset in a text in constant time, after one pass up to there.
#[derive(Clone, Debug, Default)]
pub struct Lines {
    marks: Vec<Position>,
}

impl Lines {
    /// The text must be the same in every call.
    pub fn position(&mut self, text: &Text, offset: usize) -> Position {
        if let Some(stream) = stream_of(text) {
            return stream.position(offset);
        }
        let before: &[u8] = &bytes_of(text)[..offset.min(text.len())];
        let last: usize = before.len() / STRIDE;
        for next in self.marks.len()..=last {
            let passed = |&from: &Position| advanced(from, &before[(next - 1) * STRIDE..][..STRIDE]);
            self.marks.push(self.marks.last().map_or((1, 1), passed));
        }
        advanced(self.marks[last], &before[last * STRIDE..])
    }
}

/// The position after at most `STRIDE` more bytes. So few can be counted in a byte, sixteen at a time.
#[inline(always)]
fn advanced((line, column): Position, bytes: &[u8]) -> Position {
    let characters =
        |bytes: &[u8]| usize::from(bytes.iter().map(|&byte| u8::from(starts_character(byte))).sum::<u8>());
    let line_ends: u8 = bytes.iter().map(|&byte| u8::from(byte == b'\n')).sum();
    if line_ends == 0 {
        return (line, column + characters(bytes));
    }
    let last_line = bytes.iter().rev().take_while(|&&byte| byte != b'\n');
    (line + usize::from(line_ends), 1 + last_line.filter(|&&byte| starts_character(byte)).count())
}

/// `$lexer` in an action of a grmtools file, and `yy` in one of a bison file.
#[derive(Clone, Copy, Debug)]
pub struct Input<'input>(pub &'input Text);

impl<'input> Input<'input> {
    /// The text of a span.
    #[inline]
    pub fn span_str(&self, span: Span) -> &'input Text {
        span.of(self.0)
    }

    /// The position of each end of a span. During a parse, this takes constant time.
    pub fn line_col(&self, span: Span) -> (Position, Position) {
        with_lines(self.0, |lines| (lines.position(self.0, span.start()), lines.position(self.0, span.end())))
    }

    /// Keeps what `line_col` finds out, until the result is dropped. The text cannot change meanwhile.
    pub fn remember_lines(self) -> impl Drop + 'input {
        remember_lines(self.0)
    }
}
