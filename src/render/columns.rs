//! Tables of text with aligned columns.

use std::borrow::Cow;
use std::io::{self, Write};

/// A cell wider than this does not widen its column.
const MAX_WIDTH: usize = 72;

/// A table whose cells are made when they are asked for, so that a large one need not be held in memory.
#[derive(Clone, Copy)]
pub struct Cells<'a> {
    pub height: usize,
    pub width: usize,
    /// The text in a row and a column.
    pub text: &'a dyn Fn(usize, usize) -> Cow<'a, str>,
}

impl<'a> Cells<'a> {
    pub fn row(self, row: usize) -> impl Iterator<Item = Cow<'a, str>> {
        (0..self.width).map(move |column| (self.text)(row, column))
    }
}

/// Writes rows with `gap` between the cells.
pub fn write(out: &mut dyn Write, rows: &[Vec<String>], gap: &str) -> io::Result<()> {
    let width: usize = rows.iter().map(Vec::len).max().unwrap_or(0);
    write_rows(out, rows.len(), width, &|row| rows[row].iter().map(Cow::from).collect(), gap)
}

/// Like `write`, for rows that `row` makes. None has more than `width` cells.
pub fn write_rows<'a>(
    out: &mut dyn Write,
    height: usize,
    width: usize,
    row: &dyn Fn(usize) -> Vec<Cow<'a, str>>,
    gap: &str,
) -> io::Result<()> {
    let mut widths: Vec<usize> = vec![0; width];
    for cells in (0..height).map(row) {
        for (widest, cell) in widths.iter_mut().zip(cells) {
            let width = cell.chars().count();
            *widest = (*widest).max(if width > MAX_WIDTH { 0 } else { width });
        }
    }
    for cells in (0..height).map(row) {
        let mut line = String::new();
        for (column, cell) in cells.iter().enumerate() {
            line += if column == 0 { "" } else { gap };
            line += cell;
            line.extend(std::iter::repeat_n(' ', widths[column].saturating_sub(cell.chars().count())));
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}

/// Like `write`, under a row of titles.
pub fn write_titled<const N: usize>(
    out: &mut dyn Write,
    titles: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
    gap: &str,
) -> io::Result<()> {
    let all: Vec<Vec<String>> =
        std::iter::once(titles.map(str::to_owned)).chain(rows).map(Vec::from).collect();
    write(out, &all, gap)
}
