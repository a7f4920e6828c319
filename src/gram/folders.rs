//! Listing the folders of test inputs, and making folders for output.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};

use crate::os::{FileKind, system};
use crate::render::console::write_file;

/// The usual extension of an expected output.
pub const EXPECTED: &str = "expected";

/// The files at any depth, in the order of their names. Links to folders are not followed, and
/// what has an unwanted name is left out with all that it holds.
pub fn files_in(folder: &Path, is_wanted: fn(&OsStr) -> bool) -> anyhow::Result<Vec<PathBuf>> {
    let mut files: Vec<PathBuf> = Vec::new();
    for path in
        system().list(folder).with_context(|| format!("cannot read the folder {}", folder.display()))?
    {
        if !path.file_name().is_some_and(is_wanted) {
            continue;
        }
        if !system().is_folder(&path) {
            files.push(path);
        } else if !system().is_link(&path) {
            files.extend(files_in(&path, is_wanted)?);
        }
    }
    Ok(files)
}

/// Makes a folder, and those above it, unless it is there.
pub fn make(folder: &Path) -> anyhow::Result<()> {
    system().make_folder(folder).with_context(|| format!("cannot make the folder {}", folder.display()))
}

/// Writes files, each a name and a text. Writes none if one of them exists and `force` is not given.
pub fn write_all(folder: &Path, files: &[(String, String)], force: bool) -> anyhow::Result<()> {
    let paths: Vec<PathBuf> = files.iter().map(|(name, _)| folder.join(name)).collect();
    if let Some(existing) = paths.iter().find(|path| !force && system().entry(path).is_some()) {
        bail!("{} exists already; choose another folder, or give --force to replace it", existing.display());
    }
    for (path, (_, text)) in paths.iter().zip(files) {
        make(path.parent().unwrap_or(folder))?;
        write_file(path, text.as_bytes(), FileKind::Text)?;
    }
    Ok(())
}
