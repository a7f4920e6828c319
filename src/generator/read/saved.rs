//! Ways of saving a file that we read, and flex and bison do not.

use crate::generator::model::finding::{Category, Finding};
use crate::source::{Diagnostic, Original, Saved, Source, Span};

/// A warning for each way in which the file is saved that `tool` cannot read. `is_kept` tells the offsets
/// at which a no-break space does no harm, as the tool would copy or match it.
pub fn findings(source: &Source, tool: &str, is_kept: impl Fn(u32) -> bool) -> Vec<Finding> {
    let Saved { has_mark, is_utf16, has_bare_returns, replaced } = &source.saved;
    let is_space = |original: Original| matches!(original, Original::NoBreakSpace | Original::Byte(0xa0));
    let space: Option<u32> =
        replaced.iter().find(|&&(at, it)| is_space(it) && !is_kept(at)).map(|&(at, _)| at);
    let causes: [(Option<u32>, &str, &str); 4] = [
        (is_utf16.then_some(0), "is saved as UTF-16", "save it as UTF-8"),
        (
            (*has_mark && !is_utf16).then_some(0),
            "begins with a byte-order mark",
            "save it as UTF-8 without one",
        ),
        (has_bare_returns.then_some(0), "has lines that end in a bare CR", "save it with LF line ends"),
        (space, "has a no-break space", "type a plain space instead"),
    ];
    let describe = |(at, cause, help): (Option<u32>, &str, &str)| {
        let message = format!("this file {cause}, so {tool} itself would not read it");
        Some(Diagnostic::warning(Span { start: at?, end: at? }, message).help(help))
    };
    Category::Saved.all(causes.into_iter().filter_map(describe)).collect()
}
