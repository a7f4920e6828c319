//! Reports a failed build of the actions, by the C compiler or by rustc.

use anyhow::anyhow;

use crate::render::console::Stop;
use crate::source::{Diagnostic, File};

const MAX_SHOWN_LINES: usize = 12;

/// Records each error with the file that it is in. If none has a place, the compiler's own words are shown.
pub(super) fn report<'f>(
    files: impl Iterator<Item = &'f File>,
    errors_in: impl Fn(&File) -> Vec<Diagnostic>,
    messages: &str,
    advice: &str,
) -> Stop {
    let mut is_placed = false;
    for file in files {
        let errors = errors_in(file);
        is_placed |= !errors.is_empty();
        file.diagnostics().extend(errors);
    }
    if is_placed {
        return Stop::Errors;
    }
    let lines: Vec<&str> = messages.lines().take(MAX_SHOWN_LINES).collect();
    Stop::Failure(anyhow!("the actions do not build on their own:\n{}\n{advice}", lines.join("\n")))
}
