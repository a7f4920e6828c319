//! What `-g` tells a debugger, in the sections of DWARF 4: lines, frames, functions and variables.

mod contents;
mod entries;
mod tables;

pub use self::contents::{Contents, Fixup, SectionKind};
pub use self::entries::{abbreviations, entries};
use super::unit::Unit;
use crate::tac::Program;
use crate::tac::passes::Graphs;
use crate::x86::notes::Debugging;

pub struct Section {
    pub kind: SectionKind,
    pub contents: Contents,
}

/// Every section, in the order of `SectionKind`. There are none for a file without a function.
pub fn sections(program: &Program, graphs: &Graphs, debugging: &Debugging<'_>, unit: &Unit) -> Vec<Section> {
    let Some(entries) = entries(program, graphs, debugging) else { return Vec::new() };
    let sections = [
        (SectionKind::Entries, entries),
        (SectionKind::Abbreviations, abbreviations()),
        (SectionKind::Lines, tables::lines(debugging, unit)),
        (SectionKind::Frames, tables::frames(unit)),
    ];
    sections.into_iter().map(|(kind, contents)| Section { kind, contents }).collect()
}
