//! `#line 12 "prog.pl0"`: the place in another language's source that the quads after it come from.
//!
//! To the grammar such a line is a comment, and a quad keeps its place in the TAC file. This table leads from
//! that place to the other one.

use rustc_hash::FxHashMap;

use crate::source::characters::printable;
use crate::source::{Diagnostic, Source, Span};

/// A line of one of `Origins::files`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Origin {
    pub file: u32,
    pub line: u32,
}

pub struct Origins<'a> {
    source: &'a Source,
    /// The source's own name, and then those that its directives give.
    pub files: Vec<String>,
    /// Each directive, with the byte at which it begins.
    directives: Vec<(u32, Origin)>,
    /// The warnings for what looks like a directive, and is none.
    pub malformed: Vec<Diagnostic>,
}

impl<'a> Origins<'a> {
    /// For a source that is not TAC, and so has no directives.
    pub fn none(source: &'a Source) -> Origins<'a> {
        Origins { source, files: vec![source.name.clone()], directives: Vec::new(), malformed: Vec::new() }
    }

    pub fn read(source: &'a Source) -> Origins<'a> {
        let mut origins = Origins::none(source);
        let mut numbers: FxHashMap<String, u32> = FxHashMap::default();
        let (mut end, mut file): (usize, u32) = (0, 0);
        for text in source.text.split_inclusive('\n') {
            let span = Span::new(end, end + text.trim_end().len());
            end += text.len();
            let Some(rest) = text.trim_start().strip_prefix("#line").map(str::trim) else { continue };
            if !rest.starts_with(|first: char| first.is_ascii_digit()) {
                continue;
            }
            let Some((line, name)) = line_and_name(rest) else {
                let warning = Diagnostic::warning(span, "this `#line` is taken for a comment");
                origins
                    .malformed
                    .push(warning.help("write a line number from 1, as in `#line 12 \"prog.pl0\"`"));
                continue;
            };
            if let Some(name) = name {
                file = *numbers.entry(name.clone()).or_insert_with(|| {
                    origins.files.push(name);
                    origins.files.len() as u32 - 1
                });
            }
            origins.directives.push((span.start, Origin { file, line }));
        }
        origins
    }

    fn directed(&self, at: u32) -> Option<Origin> {
        let before: usize = self.directives.partition_point(|&(start, _)| start < at);
        Some(self.directives[before.checked_sub(1)?].1)
    }

    /// Where a byte comes from: from the latest directive before it, or else from its own line.
    pub fn of(&self, at: u32) -> Origin {
        self.directed(at).unwrap_or_else(|| Origin { file: 0, line: self.source.line(at) as u32 })
    }

    /// `FILE:LINE`, if a directive gives one.
    pub fn place(&self, at: u32) -> Option<String> {
        self.directed(at).map(|Origin { file, line }| format!("{}:{line}", self.files[file as usize]))
    }

    /// Adds the place that a directive gives to a finding in the TAC.
    pub fn explain(&self, diagnostic: Diagnostic) -> Diagnostic {
        match self.place(diagnostic.span.start) {
            Some(place) => diagnostic.note(format!("this comes from {place}")),
            None => diagnostic,
        }
    }
}

/// Reads `12` or `12 "prog.pl0"`. Only `\\` and `\"` are escapes, so that a Windows path needs none.
fn line_and_name(text: &str) -> Option<(u32, Option<String>)> {
    let (digits, rest): (&str, &str) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let line: i32 = digits.parse().ok().filter(|&line| line > 0)?;
    if rest.is_empty() {
        return Some((line as u32, None));
    }
    let name: &str = rest.trim_start().strip_prefix('"')?.strip_suffix('"')?;
    let name: String = name.replace("\\\"", "\"").replace("\\\\", "\\").chars().map(printable).collect();
    if name.is_empty() { None } else { Some((line as u32, Some(name))) }
}
