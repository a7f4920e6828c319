//! Pairs each input with its expected output.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use clap::Args;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::workbench::folders::files_in;

/// Where the expected outputs are.
#[derive(Args)]
pub struct Layout {
    /// The extension of the expected outputs: `out` pairs a.in with a.out
    #[arg(long, value_name = "EXT", default_value = "expected")]
    pub extension: String,
    /// A folder of the expected outputs, named like their inputs but for the extension
    #[arg(long, value_name = "FOLDER", conflicts_with = "extension")]
    pub answers: Option<PathBuf>,
}

pub(super) struct Case {
    pub(super) input: PathBuf,
    pub(super) expected: PathBuf,
}

/// The cases, and the files that look like their inputs but have no expected output.
pub(super) fn find(folder: &Path, layout: &Layout) -> anyhow::Result<(Vec<Case>, Vec<PathBuf>)> {
    let files: Vec<PathBuf> = files_in(folder, |_| true)?;
    let (outputs, inputs): (Vec<PathBuf>, Vec<PathBuf>) = match &layout.answers {
        Some(answers) => {
            let is_visible = |name: &OsStr| !name.as_encoded_bytes().starts_with(b".");
            let inputs =
                files.into_iter().filter(|file| !file.starts_with(answers) || folder.starts_with(answers));
            (files_in(answers, is_visible)?, inputs.collect())
        }
        None => {
            let extension: &OsStr = layout.extension.trim_start_matches('.').as_ref();
            files.into_iter().partition(|file| file.extension() == Some(extension))
        }
    };
    // Backwards, so that of several files with one stem the first is kept.
    let by_stem: FxHashMap<PathBuf, &PathBuf> =
        inputs.iter().rev().map(|file| (file.with_extension(""), file)).collect();
    // `a.txt.expected` goes with `a.txt`. Failing that, `a.expected` goes with `a.txt` too.
    let case = |expected: PathBuf| -> Case {
        let beside: PathBuf =
            match layout.answers.as_ref().and_then(|answers| expected.strip_prefix(answers).ok()) {
                Some(name) => folder.join(name),
                None => expected.clone(),
            };
        let plain: PathBuf = beside.with_extension("");
        let input: PathBuf = match by_stem.get(&plain) {
            _ if beside != expected && beside.is_file() => beside,
            Some(&sibling) if !plain.is_file() => sibling.clone(),
            _ => plain,
        };
        Case { input, expected }
    };
    let cases: Vec<Case> = outputs.into_iter().map(case).collect();
    let unpaired: Vec<PathBuf> = unpaired(&inputs, &cases);
    Ok((cases, unpaired))
}

/// A README beside the cases is not worth a mention, so only the extensions of inputs count.
fn unpaired(files: &[PathBuf], cases: &[Case]) -> Vec<PathBuf> {
    let paired: FxHashSet<&PathBuf> = cases.iter().map(|case| &case.input).collect();
    let extensions: FxHashSet<&OsStr> = paired.iter().filter_map(|input| input.extension()).collect();
    let looks_like_input = |file: &Path| file.extension().is_some_and(|it| extensions.contains(it));
    files.iter().filter(|file| !paired.contains(file) && looks_like_input(file)).cloned().collect()
}
