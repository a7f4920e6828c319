//! Pairs each input with its expected output.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use clap::Args;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::gram::folders::{EXPECTED, files_in};
use crate::os::system;

/// Where the expected outputs are.
#[derive(Args)]
pub struct CaseLayout {
    /// The extension of the expected outputs: `out` pairs a.in with a.out
    #[arg(long, value_name = "EXT", default_value = EXPECTED)]
    extension: String,
    /// A folder of the expected outputs, named like their inputs but for the extension
    #[arg(long, value_name = "FOLDER", conflicts_with = "extension")]
    pub answers: Option<PathBuf>,
}

impl CaseLayout {
    /// Without the dot that a user may have typed.
    pub(super) fn extension(&self) -> &str {
        self.extension.trim_start_matches('.')
    }
}

pub(super) struct CaseFiles {
    pub(super) input: PathBuf,
    pub(super) expected: PathBuf,
}

/// The inputs for a reference: all files but the hidden ones and any expected outputs.
pub(super) fn inputs(folder: &Path, layout: &CaseLayout) -> anyhow::Result<Vec<PathBuf>> {
    let mut files: Vec<PathBuf> = files_in(folder, |name| !name.as_encoded_bytes().starts_with(b"."))?;
    files.retain(|file| file.extension() != Some(layout.extension().as_ref()));
    Ok(files)
}

/// The cases, and the files that look like their inputs but have no expected output.
pub(super) fn find(folder: &Path, layout: &CaseLayout) -> anyhow::Result<(Vec<CaseFiles>, Vec<PathBuf>)> {
    let mut files: Vec<PathBuf> = files_in(folder, |_| true)?;
    let cases: Vec<CaseFiles> = match &layout.answers {
        Some(answers) => {
            let outputs: Vec<PathBuf> = files_in(answers, |_| true)?;
            // One folder may be inside the other.
            let known: FxHashSet<PathBuf> =
                outputs.iter().filter_map(|file| system().real_path(file)).collect();
            files.retain(|file| system().real_path(file).is_some_and(|file| !known.contains(&file)));
            apart(&files, folder, outputs, answers)
        }
        None => {
            let extension: &OsStr = layout.extension().as_ref();
            let outputs: Vec<PathBuf> =
                files.extract_if(.., |file| file.extension() == Some(extension)).collect();
            side_by_side(&files, outputs, extension == EXPECTED)
        }
    };
    let unpaired = unpaired(&files, &cases);
    Ok((cases, unpaired))
}

/// Each file by its path without the extension. Of several with one stem, the first is taken, or
/// `NAME.in` if there is one and `takes_first` is false.
fn by_stem(files: &[PathBuf], takes_first: bool) -> FxHashMap<PathBuf, &PathBuf> {
    let preferred = files.iter().filter(|file| !takes_first && file.extension() == Some("in".as_ref()));
    files.iter().rev().chain(preferred).map(|file| (file.with_extension(""), file)).collect()
}

/// `a.txt.expected` goes with `a.txt`. Failing that, `a.expected` goes with `a.txt` too.
fn side_by_side(inputs: &[PathBuf], outputs: Vec<PathBuf>, takes_first: bool) -> Vec<CaseFiles> {
    let by_stem = by_stem(inputs, takes_first);
    let case = |expected: PathBuf| -> CaseFiles {
        let plain = expected.with_extension("");
        let input: PathBuf = match by_stem.get(&plain) {
            Some(&sibling) if !system().is_file(&plain) => sibling.clone(),
            _ => plain,
        };
        CaseFiles { input, expected }
    };
    outputs.into_iter().map(case).collect()
}

/// An output goes with the input whose name is the same, but for an extension on either or both.
fn apart(inputs: &[PathBuf], folder: &Path, outputs: Vec<PathBuf>, answers: &Path) -> Vec<CaseFiles> {
    let by_stem = by_stem(inputs, false);
    let by_name: FxHashSet<&PathBuf> = inputs.iter().collect();
    let case = |expected: PathBuf| -> Option<CaseFiles> {
        let name = folder.join(expected.strip_prefix(answers).ok()?);
        let input: &PathBuf = [name.clone(), name.with_extension("")]
            .iter()
            .find_map(|name| by_name.get(name).or(by_stem.get(name)))?;
        Some(CaseFiles { input: input.clone(), expected })
    };
    outputs.into_iter().filter_map(case).collect()
}

/// The files with no expected output. Only those with the extension of some input count, so a README
/// does not.
fn unpaired(files: &[PathBuf], cases: &[CaseFiles]) -> Vec<PathBuf> {
    let paired: FxHashSet<&PathBuf> = cases.iter().map(|case| &case.input).collect();
    let extensions: FxHashSet<&OsStr> = paired.iter().filter_map(|input| input.extension()).collect();
    let looks_like_input =
        |file: &Path| file.extension().is_some_and(|extension| extensions.contains(extension));
    files.iter().filter(|file| !paired.contains(file) && looks_like_input(file)).cloned().collect()
}
