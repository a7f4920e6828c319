//! Tables of text with aligned columns.

use std::io::{self, Write};

/// A cell wider than this does not widen its column.
const MAX_WIDTH: usize = 72;

/// Writes rows with `gap` between the cells.
pub fn write(out: &mut dyn Write, rows: &[Vec<String>], gap: &str) -> io::Result<()> {
    let mut widths: Vec<usize> = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for (column, cell) in rows.iter().flat_map(|row| row.iter().enumerate()) {
        let width = cell.chars().count();
        widths[column] = widths[column].max(if width > MAX_WIDTH { 0 } else { width });
    }
    for row in rows {
        let mut line = String::new();
        for (column, cell) in row.iter().enumerate() {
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
