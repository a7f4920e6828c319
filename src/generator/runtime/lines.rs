//! Lines and columns.

use std::cell::RefCell;

use super::Span;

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
    pub fn position(&mut self, text: &str, offset: usize) -> Position {
        let before: &[u8] = &text.as_bytes()[..offset.min(text.len())];
        let last: usize = before.len() / STRIDE;
        for next in self.marks.len()..=last {
            let passed = |&from: &Position| advanced(from, &before[(next - 1) * STRIDE..][..STRIDE]);
            self.marks.push(self.marks.last().map_or((1, 1), passed));
        }
        advanced(self.marks[last], &before[last * STRIDE..])
    }
}

fn advanced((line, column): Position, bytes: &[u8]) -> Position {
    let characters = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte & 0xc0 != 0x80).count();
    match bytes.iter().rposition(|&byte| byte == b'\n') {
        Some(end) => {
            (line + bytes.iter().filter(|&&byte| byte == b'\n').count(), 1 + characters(&bytes[end + 1..]))
        }
        None => (line, column + characters(bytes)),
    }
}

thread_local! {
    /// For each parse under way, the address and the length of its text, and its lines.
    static PARSES: RefCell<Vec<((usize, usize), Lines)>> = const { RefCell::new(Vec::new()) };
}

/// `$lexer` in an action of a grmtools file, and `yy` in one of a bison file.
#[derive(Clone, Copy, Debug)]
pub struct Input<'input>(pub &'input str);

impl<'input> Input<'input> {
    /// The text of a span.
    #[inline]
    pub fn span_str(&self, span: Span) -> &'input str {
        span.of(self.0)
    }

    /// The position of each end of a span. During a parse, this takes constant time.
    pub fn line_col(&self, span: Span) -> (Position, Position) {
        let ends =
            |lines: &mut Lines| (lines.position(self.0, span.start()), lines.position(self.0, span.end()));
        PARSES.with_borrow_mut(|parses| match parses.iter_mut().rfind(|(text, _)| *text == self.identity()) {
            Some((_, lines)) => ends(lines),
            None => ends(&mut Lines::default()),
        })
    }

    /// Keeps what `line_col` finds out, until the result is dropped. The text cannot change meanwhile.
    pub fn remember_lines(self) -> impl Drop + 'input {
        struct Remembered<'input>(Input<'input>);
        impl Drop for Remembered<'_> {
            fn drop(&mut self) {
                PARSES.with_borrow_mut(Vec::pop);
            }
        }
        PARSES.with_borrow_mut(|parses| parses.push((self.identity(), Lines::default())));
        Remembered(self)
    }

    fn identity(&self) -> (usize, usize) {
        (self.0.as_ptr() as usize, self.0.len())
    }
}
