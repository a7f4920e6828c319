//! The working of an exercise: sections of prose and tables, in each format that can be handed in.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::columns::Cells;
use super::{Format, latex, sheet};

#[derive(Default)]
pub struct Section {
    pub title: String,
    pub lines: Vec<String>,
    /// The titles first, and all rows equally long. It is empty if there is no table.
    pub table: Vec<Vec<String>>,
    /// What `--graph` calls its picture, if it has one.
    pub graph: Option<&'static str>,
}

impl Section {
    pub fn new(title: impl Into<String>, lines: Vec<String>) -> Section {
        Section { title: title.into(), lines, ..Section::default() }
    }

    pub fn with_table(self, titles: &[&str], rows: Vec<Vec<String>>) -> Section {
        let titles: Vec<String> = titles.iter().map(|&title| title.to_owned()).collect();
        Section { table: std::iter::once(titles).chain(rows).collect(), ..self }
    }

    fn write(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        match format {
            // A table cannot be broken, so one that comes soon must fit on the page of its heading.
            Format::Latex if self.lines.len() <= 2 => {
                latex::write_heading(out, &self.title, self.table.len())?;
            }
            Format::Latex => latex::write_heading(out, &self.title, 0)?,
            Format::Markdown => writeln!(out, "### {}", sheet::escape_markdown(&self.title))?,
            _ => writeln!(out, "{}\n{}", self.title, "-".repeat(self.title.chars().count()))?,
        }
        let is_underlined = !matches!(format, Format::Latex | Format::Markdown);
        if !self.lines.is_empty() {
            write!(out, "{}", if is_underlined { "" } else { "\n" })?;
            sheet::write_lines(out, format, &self.lines)?;
        }
        if !self.table.is_empty() {
            write!(out, "{}", if is_underlined && self.lines.is_empty() { "" } else { "\n" })?;
            self.write_table(out, format)?;
        }
        Ok(())
    }

    fn write_table(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        let text = |row: usize, column: usize| self.table[row][column].as_str().into();
        let cells = Cells { height: self.table.len(), width: self.table[0].len(), text: &text };
        sheet::write_table(out, format, cells)
    }
}

/// LaTeX is one document. CSV has only the tables, with an empty line between two.
pub fn write(out: &mut dyn Write, format: Format, sections: &[Section]) -> io::Result<()> {
    if format == Format::Latex {
        out.write_all(latex::BEGINNING.as_bytes())?;
    }
    let shown = sections.iter().filter(|section| format != Format::Csv || !section.table.is_empty());
    for (position, section) in shown.enumerate() {
        if position > 0 {
            writeln!(out)?;
        }
        if format == Format::Csv { section.write_table(out, format)? } else { section.write(out, format)? }
    }
    if format == Format::Latex {
        out.write_all(latex::END.as_bytes())?;
    }
    Ok(())
}

/// Writes an object of results, with the sections as its member `working`.
pub fn write_json(out: &mut dyn Write, mut results: Value, sections: &[Section]) -> io::Result<()> {
    results["working"] = json(sections);
    super::json::write(out, &results)
}

pub fn json(sections: &[Section]) -> Value {
    let object = |Section { title, lines, table, graph }: &Section| -> Value {
        json!({ "title": title, "lines": lines, "table": table, "graph": graph })
    };
    sections.iter().map(object).collect()
}
