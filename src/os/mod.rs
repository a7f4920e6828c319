//! All that knows the operating system: files, streams, processes, signals, stacks and clocks.
//!
//! Commands and compilers reach files and streams only through `system()`. That is the real system, except
//! while `Memory::run` puts files in memory in its place, as tests and a browser do.

mod native;
mod replace;

#[cfg(programs)]
pub mod child;
#[cfg(programs)]
pub mod folders;
#[cfg(programs)]
pub mod host;
#[cfg(programs)]
pub mod memory;
#[cfg(programs)]
pub mod pages;
pub mod signals;

use std::borrow::Cow;
use std::cell::RefCell;
use std::ffi::OsString;
use std::io::{self, BufRead, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

use crate::source::{Decoding, MAX_SOURCE_BYTES, ReadError, Source};

/// The path that stands for standard input.
pub const STDIN: &str = "-";

/// What is at a path, behind any links.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entry {
    File {
        bytes: u64,
        modified: Option<SystemTime>,
    },
    Folder,
    /// A pipe, a device, or a link that leads nowhere.
    Other,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    Text,
    Executable,
}

#[derive(Clone, Copy)]
pub enum Stream {
    Stdout,
    Stderr,
}

/// Files, the standard streams and the environment.
pub trait System {
    /// Whether this is the real system. Only that has other programs and threads, and files that change
    /// by themselves.
    fn is_native(&self) -> bool;

    /// The bytes of a file, or of `STDIN`. Fails with `FileTooLarge` past `most_bytes`. With `may_map`, a
    /// large file is lent in place of being copied, and stays in memory until the process ends.
    fn read(&self, path: &Path, most_bytes: u64, may_map: bool) -> io::Result<Cow<'static, [u8]>>;

    /// Replaces all of these files whole, once each has been written. An error comes with its file.
    fn write<'p>(&self, files: &[(&'p Path, &[u8])], kind: FileKind) -> Result<(), (&'p Path, io::Error)>;

    fn entry(&self, path: &Path) -> Option<Entry>;

    /// The paths of all that is in a folder, in the order of their names.
    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>>;

    /// Makes a folder, and those above it, unless it is there.
    fn make_folder(&self, folder: &Path) -> io::Result<()>;

    /// The one absolute spelling of a path that exists, with no link and no `..` in it.
    fn real_path(&self, path: &Path) -> Option<PathBuf>;

    fn is_link(&self, path: &Path) -> bool;

    /// Whether `output` is a plain file that `input` leads to as well, by any spelling or link.
    fn is_same_file(&self, input: &Path, output: &Path) -> bool;

    /// A variable of the environment.
    fn variable(&self, name: &str) -> Option<OsString>;

    fn stdin(&self) -> Box<dyn BufRead>;

    fn stream(&self, stream: Stream) -> Box<dyn Write>;

    fn is_terminal(&self, stream: Stream) -> bool;
}

thread_local! {
    static CURRENT: RefCell<Rc<dyn System>> = RefCell::new(Rc::new(native::Native));
}

/// The system that this thread works on.
pub fn system() -> Rc<dyn System> {
    CURRENT.with_borrow(Rc::clone)
}

impl dyn System {
    pub fn is_file(&self, path: &Path) -> bool {
        matches!(self.entry(path), Some(Entry::File { .. }))
    }

    pub fn is_folder(&self, path: &Path) -> bool {
        self.entry(path) == Some(Entry::Folder)
    }

    /// The bytes of a file of any size.
    pub fn read_all(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.read(path, u64::MAX, false).map(Cow::into_owned)
    }

    /// Replaces a file whole, or leaves it as it was.
    pub fn write_file(&self, path: &Path, contents: &[u8], kind: FileKind) -> io::Result<()> {
        self.write(&[(path, contents)], kind).map_err(|(_, error)| error)
    }

    /// Reads and decodes a text.
    pub fn read_source(&self, path: &Path, decoding: Decoding) -> Result<Source, ReadError> {
        self.open_source(path, decoding, false)
    }

    /// The same, for the one input of a short process. Copying a large file into fresh pages can take as
    /// long as scanning it, so one that needs no decoding is used where it lies.
    pub fn map_source(&self, path: &Path) -> Result<Source, ReadError> {
        self.open_source(path, Decoding::Clean, self.is_native())
    }

    fn open_source(&self, path: &Path, decoding: Decoding, may_map: bool) -> Result<Source, ReadError> {
        let name: String = if path == STDIN { "<stdin>".to_owned() } else { path.display().to_string() };
        match self.read(path, MAX_SOURCE_BYTES, may_map) {
            Ok(Cow::Borrowed(bytes)) => Source::from_mapped(name, bytes),
            Ok(Cow::Owned(bytes)) => Source::from_bytes(name, bytes, decoding),
            Err(error) if error.kind() == io::ErrorKind::FileTooLarge => Err(ReadError::TooLarge(name)),
            Err(error) => Err(ReadError::Io(name, error)),
        }
    }
}
