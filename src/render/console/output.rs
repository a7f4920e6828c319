//! Where results go: standard output, or a file that is replaced whole.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;

use crate::os::{FileKind, system};

/// Standard output, or a file that is replaced only when all has gone well.
pub enum Output {
    Standard(BufWriter<Box<dyn Write>>),
    File(PathBuf, Vec<u8>),
}

impl Output {
    /// Flushes standard output, or writes the file if the run has succeeded.
    pub fn finish(self, has_succeeded: bool) -> anyhow::Result<()> {
        match self {
            Output::Standard(mut out) => Ok(out.flush()?),
            Output::File(path, contents) if has_succeeded => write_file(&path, &contents, FileKind::Text),
            Output::File(..) => Ok(()),
        }
    }
}

impl Write for Output {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Output::Standard(out) => out.write(bytes),
            Output::File(_, contents) => contents.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        if let Output::Standard(out) = self { out.flush() } else { Ok(()) }
    }
}

/// Replaces a file whole, or leaves it as it was.
pub fn write_file(path: &Path, contents: &[u8], kind: FileKind) -> anyhow::Result<()> {
    system().write_file(path, contents, kind).with_context(|| format!("cannot write {}", path.display()))
}
