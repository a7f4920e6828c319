//! Places in a text. Generated code gets a copy of this file, so it uses nothing else.

/// A range of bytes in a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    /// The offset of the first byte.
    pub start: u32,
    /// The offset just after the last byte.
    pub end: u32,
}

impl Span {
    /// The bytes from `start` up to `end`.
    #[inline]
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    /// The offset of the first byte, ready for indexing.
    #[inline]
    pub fn start(self) -> usize {
        self.start as usize
    }

    /// The offset just after the last byte, ready for indexing.
    #[inline]
    pub fn end(self) -> usize {
        self.end as usize
    }

    /// The number of bytes. In a stream, offsets wrap around at 4 GiB.
    #[inline]
    pub fn len(self) -> usize {
        self.end.wrapping_sub(self.start) as usize
    }

    /// Whether this is a place between two bytes.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// From the start of this span to the end of `last`.
    #[inline]
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    /// The place just after this span.
    #[inline]
    pub fn after(self) -> Span {
        Span { start: self.end, end: self.end }
    }

    /// The part of `text` that this span covers.
    #[inline]
    pub fn of(self, text: &str) -> &str {
        &text[self.start()..self.end()]
    }
}
