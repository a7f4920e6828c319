//! Real folders that other programs work in: temporary ones, copies, and those with links in them.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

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

/// The user's own folder for what gramkit can make again.
pub fn cache() -> anyhow::Result<PathBuf> {
    let variable = |name: &str| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let bases = [
        variable("XDG_CACHE_HOME"),
        if cfg!(windows) {
            variable("LOCALAPPDATA")
        } else {
            variable("HOME").map(|home| home.join(".cache"))
        },
        variable("XDG_RUNTIME_DIR"),
    ];
    for folder in bases.into_iter().flatten().map(|base| base.join("gramkit")) {
        if fs::create_dir_all(&folder).is_ok() && tempfile::tempdir_in(&folder).is_ok() {
            return Ok(folder);
        }
    }
    // With no home it is among the temporary folders. Programs will be run from it, so it must not be one that
    // another user has prepared.
    cfg_select! {
        unix => {
            use std::os::unix::fs::{DirBuilderExt, MetadataExt};
            let user: u32 = rustix::process::geteuid().as_raw();
            let folder: PathBuf = std::path::absolute(std::env::temp_dir().join(format!("gramkit-{user}")))?;
            _ = fs::DirBuilder::new().mode(0o700).create(&folder);
            if !folder.symlink_metadata().is_ok_and(|found| found.is_dir() && found.uid() == user && found.mode() & 0o77 == 0) {
                bail!("{} is not a folder of your own; set XDG_CACHE_HOME to one", folder.display());
            }
            Ok(folder)
        }
        _ => Ok(std::env::temp_dir().join("gramkit")),
    }
}

/// What a link from `link` would not follow when the program is replaced. A symbolic link follows all.
pub fn version_of(program: &Path) -> Option<(u64, std::time::SystemTime)> {
    if cfg!(unix) {
        return None;
    }
    program.metadata().and_then(|file| Ok((file.len(), file.modified()?))).ok()
}

/// Gives a program those of these names that it lacks: by a symbolic link, or where there are none by a hard
/// link, or else by a copy.
pub fn link(program: &Path, names: &[PathBuf]) -> io::Result<()> {
    let mut original: &Path = program;
    for name in names.iter().filter(|name| !name.is_file()) {
        #[cfg(unix)]
        if std::os::unix::fs::symlink(program, name).is_ok() {
            continue;
        }
        // A parallel build may have made it meanwhile.
        if fs::hard_link(original, name).is_err() && !name.is_file() {
            super::system().write_file(name, &fs::read(program)?, super::FileKind::Executable)?;
            original = name;
        }
    }
    Ok(())
}

/// Copies a folder, so that nothing done to the copy can reach the original. A link is replaced by what it
/// leads to. Links that lead nowhere or in a circle, pipes and the like are left out.
/// `copy` lies two levels inside a temporary folder. A link to anything `hidden`, outside the original, is left out too.
pub fn copy(original: &Path, copy: &Path, hidden: &[PathBuf]) -> anyhow::Result<()> {
    if !original.is_dir() {
        bail!("it is not a folder");
    }
    fs::create_dir_all(copy).context("cannot make a temporary folder")?;
    let copies: &Path = copy.ancestors().nth(2).unwrap_or(copy);
    let walk = WalkDir::new(original).min_depth(1).follow_links(true).into_iter();
    let own: PathBuf = super::system().real_path(original).unwrap_or_default();
    let is_hidden = |path: &Path| {
        let real: PathBuf = super::system().real_path(path).unwrap_or_default();
        !real.starts_with(&own) && hidden.iter().any(|hidden| real.starts_with(hidden))
    };
    // The temporary folder may itself be inside the submission.
    let entries = walk
        .filter_entry(|entry| Some(entry.file_name()) != copies.file_name() && !is_hidden(entry.path()))
        .flatten();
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
