//! Prints one parse tree, or all those of an input.

use std::io::{self, Write};

use serde_json::json;

use crate::render::console::complain;
use crate::render::outline::{self, Row};
use crate::render::working::{self, Section};
use crate::render::{Format, json};
use crate::source::Source;

pub fn write_tree(out: &mut dyn Write, format: Format, rows: &[Row<'_>], source: &Source) -> io::Result<()> {
    let is_error = |row: &Row<'_>, has_children: bool| row.kind == "error" && !has_children;
    match format {
        Format::Sexp => outline::write_sexp(out, rows, |row, has_children| {
            row.text
                .as_ref()
                .map_or((row.kind.to_owned(), is_error(row, has_children)), |text| (json::quote(text), true))
        }),
        Format::Json => outline::write_json(out, rows, source),
        Format::Dot => outline::write_dot(out, rows),
        Format::Svg => outline::write_svg(out, rows),
        _ => outline::write_indented(out, rows, 2, |row| {
            row.text
                .as_ref()
                .map_or(row.kind.to_owned(), |text| format!("{} {}", row.kind, json::quote(text)))
        }),
    }
}

/// The first trees of an input.
pub struct Trees<'a> {
    pub listed: Vec<Vec<Row<'a>>>,
    /// How many it has, as `Forest` counts them.
    pub count: Option<u128>,
}

/// As in "2 trees".
pub fn number_of_trees(count: Option<u128>) -> String {
    match count {
        None => "infinitely many trees".to_owned(),
        Some(u128::MAX) => "more than 10^38 trees".to_owned(),
        Some(1) => "1 tree".to_owned(),
        Some(count) => format!("{count} trees"),
    }
}

impl Trees<'_> {
    /// It is exact in JSON only up to this size.
    pub fn count_for_json(&self) -> Option<u64> {
        self.count?.try_into().ok()
    }

    pub fn summary(&self) -> String {
        let (trees, listed) = (number_of_trees(self.count), self.listed.len());
        if self.count == Some(listed as u128) {
            trees
        } else {
            format!("{trees}, of which the limit of {listed} are shown")
        }
    }

    pub fn write(&self, out: &mut dyn Write, format: Format, source: &Source) -> io::Result<()> {
        match format {
            Format::Json => self.write_json(out, source),
            Format::Sexp => {
                self.listed.iter().try_for_each(|rows| write_tree(out, format, rows, source))?;
                // Standard output has only trees.
                out.flush()?;
                complain(&format!("{}\n", self.summary()));
                Ok(())
            }
            Format::Dot | Format::Svg => {
                let summary: String = self.summary();
                let mut rows: Vec<Row<'_>> = vec![Row { depth: 0, kind: &summary, text: None, at: None }];
                rows.extend(
                    self.listed.iter().flatten().map(|row| Row { depth: row.depth + 1, ..row.clone() }),
                );
                write_tree(out, format, &rows, source)
            }
            _ => {
                working::write(out, format, &self.sections(source)?)?;
                writeln!(out, "\n{}", self.summary())
            }
        }
    }

    fn sections(&self, source: &Source) -> io::Result<Vec<Section>> {
        let mut sections: Vec<Section> = Vec::new();
        for (at, rows) in self.listed.iter().enumerate() {
            let mut text: Vec<u8> = Vec::new();
            write_tree(&mut text, Format::Text, rows, source)?;
            let lines: Vec<String> = String::from_utf8_lossy(&text).lines().map(str::to_owned).collect();
            sections.push(Section::new(format!("Tree {}", at + 1), lines));
        }
        Ok(sections)
    }

    /// A tree can be too deep for a `Value`, so the object is written by hand.
    fn write_json(&self, out: &mut dyn Write, source: &Source) -> io::Result<()> {
        writeln!(
            out,
            "{{\"count\":{},\"summary\":{},",
            json!(self.count_for_json()),
            json::quote(&self.summary())
        )?;
        for (at, rows) in self.listed.iter().enumerate() {
            writeln!(out, "{}", if at == 0 { "\"trees\":[" } else { "," })?;
            outline::write_json(out, rows, source)?;
        }
        writeln!(out, "],\n\"working\":{}}}", working::json(&self.sections(source)?))
    }
}
