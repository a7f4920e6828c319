//! Ways of saving a file that we read, and flex and bison do not.

use crate::generator::model::finding::{Category, Finding};
use crate::source::{Diagnostic, Original, Saved, Source, Span};

/// A warning for each way in which the file is saved that `tool` cannot read. `is_kept` tells the offsets
/// at which a no-break space does no harm, as the tool would copy or match it.
pub fn findings(source: &Source, tool: &str, is_kept: impl Fn(u32) -> bool) -> Vec<Finding> {
    let Saved { has_mark, is_utf16, has_bare_returns, replaced } = &source.saved;
    let is_space = |original: Original| matches!(original, Original::NoBreakSpace | Original::Byte(0xa0));
    let mut findings: Vec<Finding> = Vec::new();
    let mut warn = |at: u32, cause: &str, help: &str| {
        let message = format!("this file {cause}, so {tool} itself would not read it");
        findings
            .push(Category::Saved.of(Diagnostic::warning(Span { start: at, end: at }, message).help(help)));
    };
    if *is_utf16 {
        warn(0, "is saved as UTF-16", "save it as UTF-8");
    } else if *has_mark {
        warn(0, "begins with a byte-order mark", "save it as UTF-8 without one");
    }
    if *has_bare_returns {
        warn(0, "has lines that end in a bare CR", "save it with LF line ends");
    }
    if let Some(&(at, _)) = replaced.iter().find(|&&(at, original)| is_space(original) && !is_kept(at)) {
        warn(at, "has a no-break space", "type a plain space instead");
    }
    findings
}
