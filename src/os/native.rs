//! The real files and streams.

use std::borrow::Cow;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufRead, IsTerminal, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::{Entry, FileKind, STDIN, Stream, System, replace};
use crate::source::sorting::sort;

/// A smaller file is read faster than it is mapped.
const LEAST_MAPPED_BYTES: u64 = 1 << 20;

pub struct Native;

impl System for Native {
    fn is_native(&self) -> bool {
        true
    }

    fn read(&self, path: &Path, most_bytes: u64, may_map: bool) -> io::Result<Cow<'static, [u8]>> {
        let file: File = if path == STDIN { stdin_as_file()? } else { File::open(path)? };
        let size: u64 = file.metadata().map_or(0, |metadata| metadata.len());
        if size > most_bytes {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        if may_map
            && size >= LEAST_MAPPED_BYTES
            && let Ok(bytes) = map(&file)
        {
            return Ok(Cow::Borrowed(bytes));
        }
        // A pipe tells no size, so only reading it shows whether it is too large.
        let mut bytes: Vec<u8> = Vec::with_capacity(size as usize + 1);
        file.take(most_bytes.saturating_add(1)).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > most_bytes {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        Ok(Cow::Owned(bytes))
    }

    fn write<'p>(&self, files: &[(&'p Path, &[u8])], kind: FileKind) -> Result<(), (&'p Path, io::Error)> {
        replace::replace_all(files, kind)
    }

    fn entry(&self, path: &Path) -> Option<Entry> {
        let metadata: fs::Metadata = fs::metadata(path).or_else(|_| fs::symlink_metadata(path)).ok()?;
        if metadata.is_file() {
            return Some(Entry::File { bytes: metadata.len(), modified: metadata.modified().ok() });
        }
        Some(if metadata.is_dir() { Entry::Folder } else { Entry::Other })
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let mut paths: Vec<PathBuf> = Vec::new();
        for entry in fs::read_dir(folder)? {
            paths.push(entry?.path());
        }
        sort(&mut paths);
        Ok(paths)
    }

    fn make_folder(&self, folder: &Path) -> io::Result<()> {
        fs::create_dir_all(folder)
    }

    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        let real: PathBuf = path.canonicalize().ok()?;
        // Windows gives a form that begins with `\\?\`, which compilers and cmd do not take.
        match real.to_str().and_then(|text| text.strip_prefix(r"\\?\")) {
            Some(rest) => {
                Some(rest.strip_prefix("UNC").map_or(rest.to_owned(), |shared| format!(r"\{shared}")).into())
            }
            None => Some(real),
        }
    }

    fn is_link(&self, path: &Path) -> bool {
        path.is_symlink()
    }

    fn is_same_file(&self, input: &Path, output: &Path) -> bool {
        // To open a named pipe would wait for its other end.
        if !output.is_file() || (input != STDIN && !input.is_file()) {
            return false;
        }
        let input: io::Result<Handle> =
            if input == STDIN { Handle::stdin() } else { Handle::from_path(input) };
        matches!((input, Handle::from_path(output)), (Ok(input), Ok(output)) if input == output)
    }

    fn variable(&self, name: &str) -> Option<OsString> {
        std::env::var_os(name)
    }

    fn stdin(&self) -> Box<dyn BufRead> {
        Box::new(io::stdin().lock())
    }

    fn stream(&self, stream: Stream) -> Box<dyn Write> {
        match stream {
            Stream::Stdout => Box::new(io::stdout()),
            Stream::Stderr => Box::new(io::stderr()),
        }
    }

    fn is_terminal(&self, stream: Stream) -> bool {
        match stream {
            Stream::Stdout => io::stdout().is_terminal(),
            Stream::Stderr => io::stderr().is_terminal(),
        }
    }
}

/// Maps what is left of a file, and moves to its end as reading it would.
fn map(mut file: &File) -> io::Result<&'static [u8]> {
    let start: u64 = file.stream_position()?;
    // SAFETY: the mapping is read-only. As for any compiler that maps its input, no other program may
    // rewrite the file in place meanwhile.
    let mapping = unsafe { memmap2::MmapOptions::new().offset(start).populate().map_copy_read_only(file)? };
    file.seek(SeekFrom::End(0))?;
    Ok(Box::leak(Box::new(mapping)))
}

/// As a `File`, redirected input tells its size, which saves copying and refuses a huge one at once.
fn stdin_as_file() -> io::Result<File> {
    cfg_select! {
        unix => Ok(std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned()?.into()),
        windows => Ok(std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned()?.into()),
        _ => Err(io::ErrorKind::Unsupported.into()),
    }
}
