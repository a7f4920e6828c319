//! Writing files so that no failure and no interrupt leaves half of one.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

#[cfg(unix)]
use super::interrupts::deferred;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    Text,
    Executable,
}

/// Whether two paths lead to one existing regular file, by any spelling or link.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path: &Path| -> Option<(u64, u64)> {
        use std::os::unix::fs::MetadataExt;
        let path: &Path = if path == Path::new("-") { Path::new("/dev/stdin") } else { path };
        fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|file| (file.dev(), file.ino()))
    };
    #[cfg(not(unix))]
    let identity = |path: &Path| -> Option<PathBuf> { path.canonicalize().ok() };
    identity(a).is_some_and(|a| identity(b) == Some(a))
}

/// Replaces `path` by a file with these contents, or leaves it exactly as it was.
pub fn replace(path: &Path, contents: &[u8], kind: FileKind) -> io::Result<()> {
    let existing: Option<fs::Metadata> = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|file| !file.is_file())
        || path.starts_with("/dev/fd")
        || path == "/dev/stdout"
    {
        // A device, a pipe or an open descriptor cannot be replaced, only written.
        return OpenOptions::new().append(true).open(path)?.write_all(contents);
    }
    if existing.as_ref().is_some_and(|file| file.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let target: PathBuf = behind_links(path)?;
    let temporary: PathBuf = target.with_file_name(format!(".gramkit-{}.tmp", std::process::id()));
    deferred(|| {
        let mut file: File = create(&temporary, kind)?;
        let written: io::Result<()> = file.write_all(contents).and_then(|()| match existing {
            Some(old) if kind == FileKind::Text => file.set_permissions(old.permissions()),
            _ => Ok(()),
        });
        drop(file);
        written
            .and_then(|()| match kind {
                FileKind::Executable if exchange(&temporary, &target) => fs::remove_file(&temporary),
                _ => fs::rename(&temporary, &target),
            })
            .inspect_err(|_| drop(fs::remove_file(&temporary)))
    })
}

/// Swaps two files in one step, if both exist and the system can. A rename over a file would do, but
/// makes ext4 start writing to the disk, which costs a tenth of a small compilation.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn exchange(one: &Path, other: &Path) -> bool {
    use libc::{AT_FDCWD, RENAME_EXCHANGE};
    let name = |path: &Path| std::ffi::CString::new(path.as_os_str().as_encoded_bytes());
    let (Ok(one), Ok(other)) = (name(one), name(other)) else { return false };
    // SAFETY: both pointers are to C strings that outlive the call.
    unsafe { libc::renameat2(AT_FDCWD, one.as_ptr(), AT_FDCWD, other.as_ptr(), RENAME_EXCHANGE) == 0 }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn exchange(_: &Path, _: &Path) -> bool {
    false
}

/// Where a path leads, even if no file is there yet.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    match path.canonicalize() {
        _ if !path.is_symlink() => Ok(path.to_owned()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            behind_links(&path.with_file_name("").join(fs::read_link(path)?))
        }
        result => result,
    }
}

fn create(path: &Path, kind: FileKind) -> io::Result<File> {
    let mut options: OpenOptions = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, if kind == FileKind::Text { 0o666 } else { 0o777 });
    options.write(true).create_new(true).open(path)
}

#[cfg(not(unix))]
fn deferred<T>(work: impl FnOnce() -> T) -> T {
    work()
}
