//! Files and streams in memory, on which any command runs that needs no other program.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::io::{self, BufRead, Cursor, Write};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use super::{CURRENT, Entry, FileKind, STDIN, Stream, System};

/// All that a command finds, and all that it leaves. There are no links and no variables.
#[derive(Clone, Debug, Default)]
pub struct Memory {
    /// By their paths from the root, which is also the current folder: `src/calc.y`, with no `.` or `..`.
    pub files: BTreeMap<PathBuf, Vec<u8>>,
    /// Those that have no file in them. The others need not be listed.
    pub folders: BTreeSet<PathBuf>,
    /// What has not been read yet.
    pub stdin: Vec<u8>,
    /// What has been printed.
    pub stdout: Vec<u8>,
    /// The messages.
    pub stderr: Vec<u8>,
}

impl Memory {
    /// Runs `work` with this as the system of the thread.
    pub fn run<T>(&mut self, work: impl FnOnce() -> T) -> T {
        /// Puts the outer system back, also after a panic.
        struct Outer(Rc<dyn System>);
        impl Drop for Outer {
            fn drop(&mut self) {
                CURRENT.set(self.0.clone());
            }
        }
        let shared = SharedMemory(Rc::new(RefCell::new(std::mem::take(self))));
        let _outer = Outer(CURRENT.replace(Rc::new(shared.clone())));
        let result: T = work();
        *self = shared.0.take();
        result
    }

    fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.keys().chain(&self.folders)
    }

    fn entry(&self, key: &Path) -> Option<Entry> {
        if let Some(contents) = self.files.get(key) {
            return Some(Entry::File { bytes: contents.len() as u64, modified: None });
        }
        (key == "" || self.paths().any(|path| path.starts_with(key))).then_some(Entry::Folder)
    }

    fn require_folder(&self, key: &Path) -> io::Result<()> {
        match self.entry(key) {
            Some(Entry::Folder) => Ok(()),
            Some(_) => Err(io::Error::new(io::ErrorKind::NotADirectory, "Not a directory")),
            None => Err(io::Error::new(io::ErrorKind::NotFound, "No such file or directory")),
        }
    }

    /// Fails unless a file is at this path, or could be.
    fn require_place_for_file(&self, key: &Path) -> io::Result<()> {
        if self.entry(key) == Some(Entry::Folder) {
            return Err(io::Error::new(io::ErrorKind::IsADirectory, "Is a directory"));
        }
        self.require_folder(key.parent().unwrap_or(key))
    }
}

/// The one spelling of a path by which `Memory` knows it.
fn key(path: &Path) -> PathBuf {
    let mut key = PathBuf::new();
    for component in path.components() {
        match component {
            Component::Normal(name) => key.push(name),
            Component::ParentDir => _ = key.pop(),
            Component::CurDir | Component::RootDir | Component::Prefix(_) => {}
        }
    }
    key
}

#[derive(Clone)]
struct SharedMemory(Rc<RefCell<Memory>>);

impl System for SharedMemory {
    fn is_native(&self) -> bool {
        false
    }

    fn read(&self, path: &Path, most_bytes: u64, _: bool) -> io::Result<Cow<'static, [u8]>> {
        let mut memory = self.0.borrow_mut();
        let bytes: Vec<u8> = if path == STDIN {
            std::mem::take(&mut memory.stdin)
        } else {
            memory.require_place_for_file(&key(path))?;
            let missing = || io::Error::new(io::ErrorKind::NotFound, "No such file or directory");
            memory.files.get(&key(path)).ok_or_else(missing)?.clone()
        };
        if bytes.len() as u64 > most_bytes {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        Ok(Cow::Owned(bytes))
    }

    fn write<'p>(&self, files: &[(&'p Path, &[u8])], _: FileKind) -> Result<(), (&'p Path, io::Error)> {
        let mut memory = self.0.borrow_mut();
        for &(path, _) in files {
            memory.require_place_for_file(&key(path)).map_err(|error| (path, error))?;
        }
        for &(path, contents) in files {
            memory.files.insert(key(path), contents.to_vec());
        }
        Ok(())
    }

    fn entry(&self, path: &Path) -> Option<Entry> {
        self.0.borrow().entry(&key(path))
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let (memory, key) = (self.0.borrow(), key(folder));
        memory.require_folder(&key)?;
        let names: BTreeSet<_> =
            memory.paths().filter_map(|path| path.strip_prefix(&key).ok()?.components().next()).collect();
        Ok(names.into_iter().map(|name| folder.join(name)).collect())
    }

    fn make_folder(&self, folder: &Path) -> io::Result<()> {
        let (mut memory, key) = (self.0.borrow_mut(), key(folder));
        if key.ancestors().any(|path| memory.files.contains_key(path)) {
            return Err(io::Error::new(io::ErrorKind::AlreadyExists, "File exists"));
        }
        memory.folders.insert(key);
        Ok(())
    }

    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        self.entry(path).map(|_| Path::new("/").join(key(path)))
    }

    fn is_link(&self, _: &Path) -> bool {
        false
    }

    fn is_same_file(&self, input: &Path, output: &Path) -> bool {
        key(input) == key(output) && self.0.borrow().files.contains_key(&key(output))
    }

    fn variable(&self, _: &str) -> Option<OsString> {
        None
    }

    fn stdin(&self) -> Box<dyn BufRead> {
        Box::new(Cursor::new(std::mem::take(&mut self.0.borrow_mut().stdin)))
    }

    fn stream(&self, stream: Stream) -> Box<dyn Write> {
        Box::new(StreamInMemory { memory: self.0.clone(), stream })
    }

    fn is_terminal(&self, _: Stream) -> bool {
        false
    }
}

struct StreamInMemory {
    memory: Rc<RefCell<Memory>>,
    stream: Stream,
}

impl Write for StreamInMemory {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.stream {
            Stream::Stdout => self.memory.borrow_mut().stdout.write(bytes),
            Stream::Stderr => self.memory.borrow_mut().stderr.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
