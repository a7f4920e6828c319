//! A table in each format that can be handed in: text, Markdown, LaTeX and CSV.

use std::io::{self, Write};

use super::{Format, columns, latex};
use crate::source::characters::printable;

/// The formats beyond text.
pub const FORMATS: &[Format] = &[Format::Markdown, Format::Latex, Format::Csv];

#[derive(Default)]
pub struct Sheet {
    /// Lines above the table and below it. CSV has no place for them.
    pub legend: Vec<String>,
    pub notes: Vec<String>,
    /// The titles first. All rows are equally long.
    pub rows: Vec<Vec<String>>,
}

impl Sheet {
    pub fn of(rows: Vec<Vec<String>>) -> Sheet {
        Sheet { rows, ..Sheet::default() }
    }

    pub fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        match format {
            Format::Csv => write_csv(out, &self.rows),
            Format::Latex => {
                out.write_all(latex::BEGINNING.as_bytes())?;
                self.write_parts(out, latex::write_lines, latex::write_table)?;
                out.write_all(latex::END.as_bytes())
            }
            Format::Markdown => self.write_parts(out, write_markdown_lines, write_markdown_table),
            _ => self.write_parts(
                out,
                |out, lines| lines.iter().try_for_each(|line| writeln!(out, "{line}")),
                |out, rows| columns::write(out, rows, " | "),
            ),
        }
    }

    fn write_parts(
        &self,
        out: &mut dyn Write,
        lines: fn(&mut dyn Write, &[String]) -> io::Result<()>,
        table: fn(&mut dyn Write, &[Vec<String>]) -> io::Result<()>,
    ) -> io::Result<()> {
        if !self.legend.is_empty() {
            lines(out, &self.legend)?;
            writeln!(out)?;
        }
        table(out, &self.rows)?;
        if !self.notes.is_empty() {
            writeln!(out)?;
            lines(out, &self.notes)?;
        }
        Ok(())
    }
}

fn write_csv(out: &mut dyn Write, rows: &[Vec<String>]) -> io::Result<()> {
    // The rows go to memory first: the csv crate wraps I/O errors, so a closed pipe would not be recognised.
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in rows {
        writer.write_record(row)?;
    }
    writer.flush()?;
    out.write_all(writer.get_ref())
}

fn escape_markdown(text: &str) -> String {
    let spell =
        |character: char| "\\`*_[]<>|$&~".contains(character).then_some('\\').into_iter().chain([character]);
    text.trim().chars().map(printable).flat_map(spell).collect()
}

fn write_markdown_lines(out: &mut dyn Write, lines: &[String]) -> io::Result<()> {
    lines.iter().try_for_each(|line| writeln!(out, "- {}", escape_markdown(line)))
}

fn write_markdown_table(out: &mut dyn Write, rows: &[Vec<String>]) -> io::Result<()> {
    for (at, row) in rows.iter().enumerate() {
        let cells: Vec<String> = row.iter().map(|cell| escape_markdown(cell)).collect();
        writeln!(out, "| {} |", cells.join(" | "))?;
        if at == 0 {
            writeln!(out, "|{}", "---|".repeat(row.len()))?;
        }
    }
    Ok(())
}
