//! The stacks of a generated parser, and what it leaves.

use super::Span;

/// A state on the parser's stack, with the text of the symbol that led to it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Frame {
    /// The state.
    pub state: u32,
    /// The symbol's text.
    pub span: Span,
}

/// Makes room on the parser's stack.
#[cold]
pub fn grown(mut frames: Vec<Frame>) -> Vec<Frame> {
    frames.resize(frames.len() * 2, Frame::default());
    frames
}

/// Marks a path as rare. Unlike `std::hint::cold_path`, it works with an older Rust too.
#[cold]
#[inline(always)]
pub fn unlikely() {}

/// Takes the value that an earlier reduction left.
#[inline(always)]
pub fn pop<T>(values: &mut Vec<T>) -> T {
    values.pop().expect("every rule on the stack has a value")
}

/// The text of some symbols. Empty ones at the start do not count, as they lie before the blanks.
#[inline(always)]
pub fn covering(symbols: &[Frame]) -> Span {
    let last: Span = symbols[symbols.len() - 1].span;
    symbols.iter().map(|frame| frame.span).find(|span| !span.is_empty()).unwrap_or(last).to(last)
}

/// The place of some of a production's symbols, as one. `whole` is the production's.
#[inline]
pub fn part_of(symbols: &[Frame], whole: Span, part: std::ops::Range<usize>) -> Frame {
    let span: Span = match part.start.checked_sub(1) {
        _ if !part.is_empty() => covering(&symbols[part]),
        Some(before) => symbols[before].span.after(),
        None => Span { end: whole.start, ..whole },
    };
    Frame { state: 0, span }
}

/// The result of a parse, with its measurements.
#[derive(Clone, Debug)]
pub struct Parsed<T> {
    /// The value of the start rule.
    pub value: T,
    /// How many tokens the text has.
    pub tokens: usize,
    /// The parser's stack was never higher than this, so nothing in the text is nested deeper.
    pub depth: usize,
}

impl<T> Parsed<T> {
    /// The same measurements, for a parse whose real result was built through its parameter.
    pub fn with<U>(self, value: U) -> Parsed<U> {
        Parsed { value, tokens: self.tokens, depth: self.depth }
    }
}
