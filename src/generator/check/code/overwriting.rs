//! The trap in keeping a hand-written `X.c` beside `X.l` or `X.y`: make has a built-in rule that overwrites
//! it.

use std::path::{Path, PathBuf};

use crate::generator::actions::project;
use crate::source::{Diagnostic, Source, Span};

pub fn endangered_file(Source { name, .. }: &Source) -> Option<Diagnostic> {
    let extension: &str =
        Path::new(name).extension()?.to_str().filter(|found| matches!(*found, "l" | "y"))?;
    let endangered: PathBuf = Path::new(name).with_extension("c");
    if !project::is_written(&endangered) {
        return None;
    }
    // A makefile can cancel that one rule, or all of them.
    let cancellation = format!("%.c:%.{extension}");
    let is_cancelled = |line: &str| {
        let squeezed: String = line.split('#').next().unwrap_or("").split_whitespace().collect();
        let has_flag =
            line.split_whitespace().any(|word| matches!(word, "-r" | "-rR" | "-Rr" | "--no-builtin-rules"));
        squeezed == ".SUFFIXES:"
            || squeezed == cancellation
            || (squeezed.starts_with("MAKEFLAGS") && has_flag)
    };
    let build_files: String = project::build_files(project::folder_of(name));
    let lines: Vec<&str> = build_files.lines().chain([""]).collect();
    // With a recipe under it, the same line is a rule that overwrites the file too.
    if lines.windows(2).any(|pair| is_cancelled(pair[0]) && !pair[1].starts_with('\t')) {
        return None;
    }
    let file = endangered.file_name()?.display();
    let warning = Diagnostic::warning(
        Span::default(),
        format!("make may overwrite {file}, which is written by hand"),
    )
    .note(format!(
        "its built-in rule makes {file} from this file whenever this one is newer, and under `make -B`"
    ));
    Some(warning.help(format!(
        "rename {file}, or cancel the rule with the line `%.c: %.{extension}` in the Makefile"
    )))
}
