//! Writing files so that no failure and no interrupt leaves half of one.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::FileKind;
use super::signals::deferred;

/// Replaces several files, once all of them have been written. An error comes with its file.
pub fn replace_all<'p>(files: &[(&'p Path, &[u8])], kind: FileKind) -> Result<(), (&'p Path, io::Error)> {
    // A device, a pipe or an open descriptor cannot be replaced, only written.
    let is_stream = |path: &Path| {
        fs::metadata(path).is_ok_and(|file| !file.is_file())
            || path.starts_with("/dev/fd")
            || path == "/dev/stdout"
            || (cfg!(windows)
                && ["NUL", "CON"].iter().any(|name| path.as_os_str().eq_ignore_ascii_case(name)))
    };
    for &(path, contents) in files.iter().filter(|(path, _)| is_stream(path)) {
        OpenOptions::new()
            .append(true)
            .open(path)
            .and_then(|mut stream| stream.write_all(contents))
            .map_err(|error| (path, error))?;
    }
    deferred(|| {
        let mut drafts: Vec<(&Path, Draft)> = Vec::new();
        for &(path, contents) in files.iter().filter(|(path, _)| !is_stream(path)) {
            drafts.push((path, Draft::write(path, contents, kind).map_err(|error| (path, error))?));
        }
        drafts.into_iter().try_for_each(|(path, draft)| draft.publish(kind).map_err(|error| (path, error)))
    })
}

/// New contents in a file beside the old one. Dropping it deletes whatever is then at `temporary`.
struct Draft {
    temporary: PathBuf,
    target: PathBuf,
}

impl Draft {
    fn write(path: &Path, contents: &[u8], kind: FileKind) -> io::Result<Draft> {
        // Several threads may write into one folder.
        static DRAFTS: AtomicUsize = AtomicUsize::new(0);
        let number: usize = DRAFTS.fetch_add(1, Ordering::Relaxed);
        let existing: Option<fs::Metadata> = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|file| file.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        let target: PathBuf = behind_links(path)?;
        let temporary: PathBuf =
            target.with_file_name(format!(".gramkit-{}-{number}.tmp", std::process::id()));
        let mut file: File = create(&temporary, kind)?;
        let draft = Draft { temporary, target };
        file.write_all(contents)?;
        if let Some(old) = existing.filter(|_| kind == FileKind::Text) {
            file.set_permissions(old.permissions())?;
        }
        Ok(draft)
    }

    fn publish(self, kind: FileKind) -> io::Result<()> {
        if kind == FileKind::Executable && exchange(&self.temporary, &self.target) {
            Ok(())
        } else {
            fs::rename(&self.temporary, &self.target)
        }
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.temporary);
    }
}

/// Swaps two files in one step, if both exist and the system can. A rename over a file would do, but
/// makes ext4 start writing to the disk, which costs a tenth of a small compilation.
#[cfg(all(target_os = "linux", programs))]
fn exchange(one: &Path, other: &Path) -> bool {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    renameat_with(CWD, one, CWD, other, RenameFlags::EXCHANGE).is_ok()
}

#[cfg(not(all(target_os = "linux", programs)))]
fn exchange(_: &Path, _: &Path) -> bool {
    false
}

/// Where a path leads, even if no file is there yet.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    if !path.is_symlink() {
        return Ok(path.to_owned());
    }
    match path.canonicalize() {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            behind_links(&path.with_file_name("").join(fs::read_link(path)?))
        }
        result => result,
    }
}

fn create(path: &Path, kind: FileKind) -> io::Result<File> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, if kind == FileKind::Text { 0o666 } else { 0o777 });
    #[cfg(not(unix))]
    let _ = kind;
    options.write(true).create_new(true).open(path)
}
