//! Any tree as a flat list of rows in preorder, and the ways to print one. Nothing here recurses,
//! so a tree may be a million levels deep.

use std::borrow::Cow;
use std::io::{self, Write};

use super::json::quote;
use super::pictures::{Diagram, Direction, Shape, tree_svg};
use crate::source::Source;

/// A tree up to this deep is indented in full.
const MAX_INDENTED: u32 = 1000;
/// A deeper one is indented only this far, and its deeper rows show their depth as a number.
/// Otherwise a long sum would print a quadratic amount of space.
const CAPPED_INDENT: u32 = 12;

/// A node of a tree. Its children are the rows after it that are one level deeper.
#[derive(Clone, Debug)]
pub struct Row<'a> {
    pub depth: u32,
    pub kind: &'a str,
    pub text: Option<Cow<'a, str>>,
    /// Its byte offset in the source, if it has one of its own.
    pub at: Option<u32>,
}

impl Row<'_> {
    fn caption(&self) -> Vec<String> {
        std::iter::once(self.kind)
            .chain(self.text.as_deref().filter(|&text| text != self.kind))
            .map(str::to_owned)
            .collect()
    }
}

/// For each row: the row, whether it has children, and how many of its ancestors end with it.
fn with_structure<'r, 'a>(rows: &'r [Row<'a>]) -> impl Iterator<Item = (&'r Row<'a>, bool, usize)> {
    rows.iter().enumerate().map(|(at, row)| {
        let next = rows.get(at + 1).map_or(0, |next| next.depth);
        (row, next > row.depth, row.depth.saturating_sub(next) as usize)
    })
}

/// The position of each row's parent. The root is its own.
pub fn parents(rows: &[Row<'_>]) -> Vec<usize> {
    let mut path: Vec<usize> = Vec::new();
    let parent = |(at, row): (usize, &Row<'_>)| -> usize {
        path.truncate(row.depth as usize);
        path.push(at);
        path[path.len().saturating_sub(2)]
    };
    rows.iter().enumerate().map(parent).collect()
}

/// A line for each row, indented by `width` spaces a level.
pub fn write_indented(
    out: &mut dyn Write,
    rows: &[Row<'_>],
    width: usize,
    line: impl Fn(&Row<'_>) -> String,
) -> io::Result<()> {
    let deepest = rows.iter().map(|row| row.depth).max().unwrap_or(0);
    let cap = if deepest <= MAX_INDENTED { deepest } else { CAPPED_INDENT };
    let spaces = " ".repeat(cap as usize * width);
    for row in rows {
        if row.depth > cap {
            writeln!(out, "{spaces}<{}> {}", row.depth, line(row))?;
        } else {
            writeln!(out, "{}{}", &spaces[..row.depth as usize * width], line(row))?;
        }
    }
    Ok(())
}

/// The tree as an S-expression. `spell` gets a row and whether it has children. It returns the row's text,
/// which may be empty, and whether that is an atom, with no parentheses.
pub fn write_sexp(
    out: &mut dyn Write,
    rows: &[Row<'_>],
    spell: impl Fn(&Row<'_>, bool) -> (String, bool),
) -> io::Result<()> {
    let mut gap = "";
    for (row, has_children, ends) in with_structure(rows) {
        let (text, is_atom) = spell(row, has_children);
        let closing = ends + usize::from(!is_atom && !has_children);
        write!(out, "{gap}{}{text}{}", if is_atom { "" } else { "(" }, ")".repeat(closing))?;
        gap = if has_children && text.is_empty() { "" } else { " " };
    }
    writeln!(out)
}

/// Nested objects with `kind`, and where they apply `text`, `line`, `column` and `children`.
pub fn write_json(out: &mut dyn Write, rows: &[Row<'_>], source: &Source) -> io::Result<()> {
    let mut gap = "";
    for (row, has_children, ends) in with_structure(rows) {
        write!(out, "{gap}{{\"kind\":{}", quote(row.kind))?;
        if let Some(text) = &row.text {
            write!(out, ",\"text\":{}", quote(text))?;
        }
        if let Some((line, column)) = row.at.map(|at| source.position(at)) {
            write!(out, ",\"line\":{line},\"column\":{column}")?;
        }
        write!(out, "{}{}", if has_children { ",\"children\":[" } else { "}" }, "]}".repeat(ends))?;
        gap = if has_children { "\n" } else { ",\n" };
    }
    writeln!(out)
}

fn diagram(rows: &[Row<'_>]) -> Diagram {
    let mut diagram = Diagram::new(Direction::Down);
    for ((row, has_children, _), parent) in with_structure(rows).zip(parents(rows)) {
        let node = diagram.add_node(
            row.caption(),
            if has_children || row.text.is_none() { Shape::Round } else { Shape::Leaf },
        );
        if node != parent {
            diagram.add_edge(parent, node, "");
        }
    }
    diagram
}

pub fn write_dot(out: &mut dyn Write, rows: &[Row<'_>]) -> io::Result<()> {
    diagram(rows).write_dot(out)
}

pub fn write_svg(out: &mut dyn Write, rows: &[Row<'_>]) -> io::Result<()> {
    out.write_all(svg(rows).as_bytes())
}

pub fn svg(rows: &[Row<'_>]) -> String {
    tree_svg(&diagram(rows))
}
