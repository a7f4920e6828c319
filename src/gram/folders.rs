//! Listing the folders of test inputs, and making folders for output.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, bail};
use tempfile::TempDir;
use walkdir::WalkDir;

use crate::os::replace::FileKind;
use crate::render::console::write_file;

/// The usual extension of an expected output.
pub const EXPECTED: &str = "expected";

/// The files at any depth, in the order of their names. Links to folders are not followed, and
/// what has an unwanted name is left out with all that it holds.
pub fn files_in(folder: &Path, is_wanted: impl Fn(&OsStr) -> bool) -> anyhow::Result<Vec<PathBuf>> {
    // A plain file would be walked as a folder with nothing in it.
    folder.read_dir().with_context(|| format!("cannot read the folder {}", folder.display()))?;
    let mut files: Vec<PathBuf> = Vec::new();
    let walk = WalkDir::new(folder).min_depth(1).sort_by_file_name();
    for entry in walk.into_iter().filter_entry(|entry| is_wanted(entry.file_name())) {
        let entry = entry.map_err(|error| {
            let path = error.path().unwrap_or(folder).display().to_string();
            let cause = error.io_error().map_or(String::new(), ToString::to_string);
            anyhow!("cannot read the folder {path}: {cause}")
        })?;
        if !entry.path().is_dir() {
            files.push(entry.into_path());
        }
    }
    Ok(files)
}

/// Makes a folder, and those above it, unless it is there.
pub fn make(folder: &Path) -> anyhow::Result<()> {
    std::fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))
}

/// A new folder that is removed when the result is dropped.
pub fn temporary() -> anyhow::Result<TempDir> {
    tempfile::Builder::new().prefix("gram-").tempdir().context("cannot make a temporary folder")
}

/// Writes files, each a name and a text. Writes none if one of them exists and `force` is not given.
pub fn write_all(folder: &Path, files: &[(String, String)], force: bool) -> anyhow::Result<()> {
    let paths: Vec<PathBuf> = files.iter().map(|(name, _)| folder.join(name)).collect();
    if let Some(existing) = paths.iter().find(|path| !force && path.symlink_metadata().is_ok()) {
        bail!("{} exists already; choose another folder, or give --force to replace it", existing.display());
    }
    for (path, (_, text)) in paths.iter().zip(files) {
        make(path.parent().unwrap_or(folder))?;
        write_file(path, text.as_bytes(), FileKind::Text)?;
    }
    Ok(())
}
