//! Real folders that other programs work in: temporary ones, copies, and those with links in them.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::Path;

use anyhow::{Context, bail};
pub use tempfile::TempDir;
use walkdir::WalkDir;

use super::{child, host};

const MAX_BYTES: u64 = 1 << 30;
const MAX_ENTRIES: usize = 100_000;

/// A new folder that is removed when the result is dropped. By default it is among the system's temporary ones.
pub fn temporary(parent: Option<&Path>) -> anyhow::Result<TempDir> {
    host::require_native()?;
    match parent {
        Some(parent) => {
            tempfile::tempdir_in(parent).with_context(|| format!("cannot write in {}", parent.display()))
        }
        None => tempfile::Builder::new().prefix("gram-").tempdir().context("cannot make a temporary folder"),
    }
}

/// Moves a folder in one step.
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)
}

/// Gives a program a second name.
pub fn link(program: &Path, name: &Path) -> io::Result<()> {
    cfg_select! {
        unix => std::os::unix::fs::symlink(program, name),
        _ => fs::hard_link(program, name),
    }
}

/// Copies a folder, so that nothing done to the copy can reach the original. A link is replaced by what it
/// leads to. Links that lead nowhere or in a circle, pipes and the like are left out.
pub fn copy(original: &Path, copy: &Path) -> anyhow::Result<()> {
    if !original.is_dir() {
        bail!("it is not a folder");
    }
    fs::create_dir_all(copy).context("cannot make a temporary folder")?;
    let copies = copy.parent().unwrap_or(copy);
    let walk = WalkDir::new(original).min_depth(1).follow_links(true).into_iter();
    // The temporary folder may itself be inside the submission.
    let entries = walk.filter_entry(|entry| Some(entry.file_name()) != copies.file_name()).flatten();
    let mut bytes: u64 = 0;
    for (count, entry) in entries.enumerate() {
        let (metadata, name) = (entry.metadata()?, entry.path().strip_prefix(original)?);
        bytes += metadata.len();
        if bytes > MAX_BYTES || count >= MAX_ENTRIES {
            bail!("it is larger than the limit of 1 GiB or 100,000 files");
        }
        let outcome: io::Result<()> = match metadata.file_type() {
            kind if kind.is_dir() => fs::create_dir(copy.join(name)),
            kind if kind.is_file() => copy_file(entry.path(), &copy.join(name), &metadata),
            _ => Ok(()),
        };
        outcome.with_context(|| format!("cannot copy {}", name.display()))?;
    }
    Ok(())
}

/// Keeps the time of modification, which `make` depends on.
fn copy_file(original: &Path, copy: &Path, metadata: &Metadata) -> io::Result<()> {
    let mut source = File::open(original)?;
    child::while_nothing_starts(|| {
        let mut file = File::create(copy)?;
        io::copy(&mut source, &mut file)?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::PermissionsExt;
            file.set_permissions(fs::Permissions::from_mode(metadata.permissions().mode() & 0o777 | 0o600))?;
        }
        file.set_modified(metadata.modified()?)
    })
}
