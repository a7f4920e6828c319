//! Puts the output of several stages together: under headings, or as the fields of one object.

use std::io::{self, Write};

use crate::render::Format;

pub struct Printer<'a> {
    out: &'a mut dyn Write,
    pub format: Format,
    is_combined: bool,
    has_headings: bool,
    /// What goes before the current stage. It is held back, as the stage may not be reached.
    pending: Option<String>,
    is_first: bool,
}

impl<'a> Printer<'a> {
    pub(super) fn new(
        out: &'a mut dyn Write,
        format: Format,
        is_combined: bool,
        has_headings: bool,
    ) -> Printer<'a> {
        Printer { out, format, is_combined, has_headings, pending: None, is_first: true }
    }

    pub fn is_json(&self) -> bool {
        self.format == Format::Json
    }

    /// Starts a stage. Its heading is written with its first output, or by `end`.
    pub(super) fn begin(&mut self, name: &str, heading: &str) {
        let gap = if self.is_first { "" } else { "\n" };
        self.pending = self.is_combined.then(|| match self.format {
            Format::Json => format!("{}\"{name}\": ", if self.is_first { "{" } else { "," }),
            _ if self.has_headings => format!("{gap}== {heading} ==\n"),
            _ => gap.to_owned(),
        });
    }

    /// A stage that was reached gets its heading even if it printed nothing.
    pub(super) fn end(&mut self) -> io::Result<()> {
        let Some(text) = self.pending.take() else { return Ok(()) };
        self.is_first = false;
        self.out.write_all(text.as_bytes())
    }

    pub(super) fn finish(self) -> io::Result<()> {
        if self.is_combined && self.is_json() {
            writeln!(self.out, "{}}}", if self.is_first { "{" } else { "" })
        } else {
            Ok(())
        }
    }
}

impl Write for Printer<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.end()?;
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
