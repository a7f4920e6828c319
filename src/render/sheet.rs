//! A table in each format that can be handed in: text, Markdown, LaTeX and CSV.

use std::io::{self, Write};

use super::columns::{self, Cells};
use super::{Format, latex};
use crate::source::characters::printable;

/// The formats beyond text.
pub const FORMATS: &[Format] = &[Format::Markdown, Format::Latex, Format::Csv];

/// A table that is held in memory.
pub struct Sheet {
    /// The titles first. All rows are equally long.
    pub rows: Vec<Vec<String>>,
    pub notes: Vec<String>,
}

impl Sheet {
    pub fn of(rows: Vec<Vec<String>>) -> Sheet {
        Sheet { rows, notes: Vec::new() }
    }

    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        let text = |row: usize, column: usize| self.rows[row][column].as_str().into();
        write(
            out,
            format,
            &[],
            Cells { height: self.rows.len(), width: self.rows[0].len(), text: &text },
            &self.notes,
        )
    }
}

/// The first row has the titles. `legend` goes above the table and `notes` below it; CSV has no place for them.
pub fn write(
    out: &mut dyn Write,
    format: Format,
    legend: &[String],
    cells: Cells<'_>,
    notes: &[String],
) -> io::Result<()> {
    if format == Format::Csv {
        return write_csv(out, cells);
    }
    let (beginning, end) = if format == Format::Latex { (latex::BEGINNING, latex::END) } else { ("", "") };
    out.write_all(beginning.as_bytes())?;
    if !legend.is_empty() {
        write_lines(out, format, legend)?;
        writeln!(out)?;
    }
    write_table(out, format, cells)?;
    if !notes.is_empty() {
        writeln!(out)?;
        write_lines(out, format, notes)?;
    }
    out.write_all(end.as_bytes())
}

pub(super) fn write_lines(out: &mut dyn Write, format: Format, lines: &[String]) -> io::Result<()> {
    match format {
        Format::Latex => latex::write_lines(out, lines),
        Format::Markdown => lines.iter().try_for_each(|line| writeln!(out, "- {}", escape_markdown(line))),
        _ => lines.iter().try_for_each(|line| writeln!(out, "{line}")),
    }
}

pub(super) fn write_table(out: &mut dyn Write, format: Format, cells: Cells<'_>) -> io::Result<()> {
    match format {
        Format::Csv => write_csv(out, cells),
        Format::Latex => latex::write_table(out, cells),
        Format::Markdown => write_markdown_table(out, cells),
        _ => columns::write_rows(out, cells.height, cells.width, &|row| cells.row(row).collect(), " | "),
    }
}

fn write_csv(out: &mut dyn Write, cells: Cells<'_>) -> io::Result<()> {
    // A row goes to memory first: the csv crate wraps I/O errors, so a closed pipe would not be recognised.
    for row in 0..cells.height {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(cells.row(row).map(|cell| cell.into_owned()))?;
        writer.flush()?;
        out.write_all(writer.get_ref())?;
    }
    Ok(())
}

pub(super) fn escape_markdown(text: &str) -> String {
    let spell =
        |character: char| "\\`*_[]<>|$&~".contains(character).then_some('\\').into_iter().chain([character]);
    text.trim().chars().map(printable).flat_map(spell).collect()
}

fn write_markdown_table(out: &mut dyn Write, cells: Cells<'_>) -> io::Result<()> {
    for row in 0..cells.height {
        let texts: Vec<String> = cells.row(row).map(|cell| escape_markdown(&cell)).collect();
        writeln!(out, "| {} |", texts.join(" | "))?;
        if row == 0 {
            writeln!(out, "|{}", "---|".repeat(cells.width))?;
        }
    }
    Ok(())
}
