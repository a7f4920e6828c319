//! Between byte offsets and the protocol's positions, whose columns count UTF-16 units.

use lsp_types::{Position, Range};

use crate::source::{Source, Span};

/// A decoded text, with positions as the editor counts them. Decoding changes line ends and no-break
/// spaces, which moves nothing to another line or column.
pub struct LineIndex {
    pub source: Source,
    /// For each character outside ASCII: its end, and how many more bytes than units there are up to there.
    surplus: Vec<(u32, u32)>,
    /// 1 if the editor's text begins with a byte-order mark, which decoding has removed, and else 0.
    mark: u32,
}

impl LineIndex {
    pub fn new(source: Source, has_mark: bool) -> LineIndex {
        let (mut surplus, mut total): (Vec<(u32, u32)>, usize) = (Vec::new(), 0);
        for (at, character) in source.text.char_indices().filter(|(_, character)| !character.is_ascii()) {
            total += character.len_utf8() - character.len_utf16();
            surplus.push(((at + character.len_utf8()) as u32, total as u32));
        }
        LineIndex { surplus, source, mark: has_mark.into() }
    }

    fn units_before(&self, offset: u32) -> u32 {
        let passed = self.surplus.partition_point(|&(end, _)| end <= offset);
        offset - self.surplus[..passed].last().map_or(0, |&(_, total)| total)
    }

    fn position(&self, offset: usize) -> Position {
        let offset = self.source.text.floor_char_boundary(offset) as u32;
        let line = self.source.line(offset);
        let column = self.units_before(offset) - self.units_before(self.source.line_span(line).start);
        Position::new(line as u32 - 1, column + if line == 1 { self.mark } else { 0 })
    }

    pub fn range(&self, span: Span) -> Range {
        let end = self.source.text.ceil_char_boundary(span.end().max(span.start()));
        Range::new(self.position(span.start()), self.position(end))
    }

    pub fn offset(&self, Position { line, character }: Position) -> usize {
        let character = character.saturating_sub(if line == 0 { self.mark } else { 0 });
        offset_in(&self.source.text, Position { line, character })
    }

    /// The start of the line that has an offset.
    pub fn line_start(&self, offset: usize) -> usize {
        self.source.line_span(self.source.line(offset as u32)).start()
    }
}

/// The offset of a position in a text with any line ends. A column past the end of its line gives that end.
pub fn offset_in(text: &str, position: Position) -> usize {
    let ends =
        memchr::memchr2_iter(b'\n', b'\r', text.as_bytes()).filter(|&at| !text[at..].starts_with("\r\n"));
    let mut starts = std::iter::once(0).chain(ends.map(|at| at + 1));
    let Some(start) = starts.nth(position.line as usize) else { return text.len() };
    let mut units = 0;
    for (at, character) in text[start..].char_indices() {
        units += character.len_utf16();
        if units > position.character as usize || matches!(character, '\n' | '\r') {
            return start + at;
        }
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_position_is_found_after_any_line_end() {
        let found = [(1, 0), (1, 2), (1, 9), (2, 0), (7, 0)]
            .map(|(line, column)| offset_in("a\r\n𝑥b\rc", Position::new(line, column)));
        assert_eq!(found, [3, 7, 8, 9, 10]);
    }
}
