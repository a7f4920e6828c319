//! Builds a project by its own Makefile, in a copy, as `gram with --record -- make -B` would.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::build_file::BuildFile;
use super::project::entries_under;
use crate::generator::emit;
use crate::gram::toolbox;
use crate::os::child::{self, Command, Terms};
use crate::os::{folders, system};

const TIME_LIMIT: Duration = Duration::from_secs(300);
/// What has one of these extensions is a part of a program at most.
const PARTS: [&str; 7] = ["o", "obj", "a", "lib", "so", "dylib", "gch"];

/// The program that has a recorder for the file of this fingerprint, by its path within `copy`. What make
/// says does not count, since its first goal may go on to run tests that fail.
pub(super) fn build(makefile: &BuildFile, copy: &Path, fingerprint: &str) -> Option<PathBuf> {
    folders::copy(&makefile.folder, copy, &[]).ok()?;
    // It may use a folder beside its own, as by `-I../include`.
    for folder in makefile.folders().iter().filter(|folder| !folder.starts_with(&makefile.folder)) {
        if let Ok(name) = folder.strip_prefix(makefile.folder.parent()?)
            && !makefile.folder.starts_with(folder)
        {
            _ = folders::copy(folder, &copy.parent()?.join(name), &[]);
        }
    }
    let has_recorder = |path: &PathBuf| {
        let is_part = PARTS.iter().any(|part| path.extension() == Some(part.as_ref()));
        let bytes: Vec<u8> = if is_part { Vec::new() } else { system().read_all(path).unwrap_or_default() };
        // A generated source has it too, but no NUL.
        bytes.contains(&0) && memchr::memmem::find(&bytes, fingerprint.as_bytes()).is_some()
    };
    let mut make = Command::new("make");
    make.args(["-B", "-k"]).current_dir(copy).env("PWD", copy).env(emit::RECORD, "1").env_remove("MAKEFLAGS");
    toolbox::put_first(&mut make, &toolbox::cached().ok()?).ok()?;
    let terms = Terms { time_limit: Some(TIME_LIMIT), prints_only_messages: true, ..Terms::default() };
    child::run(make, terms).ok()?;
    let program: PathBuf =
        entries_under(copy).into_iter().filter(|path| system().is_file(path)).find(has_recorder)?;
    Some(program.strip_prefix(copy).ok()?.to_owned())
}
