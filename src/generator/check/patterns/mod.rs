//! Patterns that are valid, but match something other than was meant.
//!
//! Some are written as in another regex dialect, like `\d+` or `[a|b]`. `notation` and `classes` find those by
//! reading a pattern piece by piece. Others match too much or too little, like `\".*\"`. `ends` and `samples`
//! find those by scanning texts, so how the rules are spelt or divided does not matter.

mod classes;
mod ends;
mod notation;
mod pieces;
mod samples;
mod scanning;

use crate::generator::load::Scanner;
use crate::generator::model::grammar::Grammar;
use crate::source::{Diagnostic, Span};

pub fn mistakes(scanner: &Scanner, grammar: Option<&Grammar>) -> Vec<Diagnostic> {
    let is_flex = scanner.spec.conventions.actions.is_some();
    let mut found: Vec<Diagnostic> = if is_flex { notation::mistakes(scanner) } else { Vec::new() };

    // A fault in the notation is the likely cause of whatever else its pattern does wrong. In a grmtools file,
    // the reader has warned of lazy repetitions and repeated dots.
    let mut explained: Vec<Span> = found.iter().map(|warning| warning.span).collect();
    for warning in ends::mistakes(scanner).into_iter().chain(samples::mistakes(scanner, grammar)) {
        let span @ Span { start, end } = warning.span;
        let is_known = !is_flex
            && ["*?", "+?", ".*", ".+"].iter().any(|sign| span.of(&scanner.file.source.text).contains(sign));
        let is_repeated = warning.is_brief && found.iter().any(|earlier| earlier.message == warning.message);
        if !is_known && !is_repeated && !explained.iter().any(|cause| (start..end).contains(&cause.start)) {
            explained.push(span);
            found.push(warning);
        }
    }
    found
}
