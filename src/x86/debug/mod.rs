//! What `-g` tells a debugger, in the sections of DWARF 4: lines, frames, functions and variables.

mod contents;
mod entries;
mod tables;

pub use self::contents::{Contents, Hole, Part};
pub use self::entries::{abbreviations, entries};
use super::unit::Unit;
use crate::tac::Program;
use crate::tac::passes::Graphs;
use crate::x86::notes::Debugging;

pub struct Section {
    pub part: Part,
    pub contents: Contents,
}

/// Every section, in the order of `Part`. There are none for a file without a function.
pub fn sections(program: &Program, graphs: &Graphs, debugging: &Debugging<'_>, unit: &Unit) -> Vec<Section> {
    let Some(entries) = entries(program, graphs, debugging) else { return Vec::new() };
    let parts = [
        (Part::Entries, entries),
        (Part::Abbreviations, abbreviations()),
        (Part::Lines, tables::lines(debugging, unit)),
        (Part::Frames, tables::frames(unit)),
    ];
    parts.into_iter().map(|(part, contents)| Section { part, contents }).collect()
}
