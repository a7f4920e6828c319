//! Every finding about a scanner and a grammar, and the policies that say which to show.

pub mod conflicts;
pub mod link;
pub mod mismatches;
mod patterns;
pub mod scanner;

#[cfg(programs)]
pub mod built;
#[cfg(programs)]
mod code;
#[cfg(programs)]
mod examine;
#[cfg(programs)]
mod grammar;
#[cfg(programs)]
mod layout;

#[cfg(programs)]
pub use self::code::{is_built_as_class, record_faults};
#[cfg(programs)]
pub use self::examine::{Summary, examine, examine_grammar, examine_scanner, scanner_faults};
use super::load::Scanner;
use super::model::finding::{Category, Finding};
use super::model::grammar::Grammar;
use crate::source::{Diagnostic, File, Severity};

/// The severity with which a command shows the findings of a category, or `None` to hide them.
/// Most hidden findings are not even looked for.
pub type Policy<'a> = &'a dyn Fn(Category) -> Option<Severity>;

/// The policy of `gram check`. It hides bison's style warnings, and guesses, on which no finding depends.
pub fn while_checking(category: Category) -> Option<Severity> {
    use Category::{DanglingAlias, Deprecated, EmptyRule, Guess, MidruleValues, Yacc};
    if matches!(category, DanglingAlias | Deprecated | EmptyRule | Guess | MidruleValues | Yacc) {
        return None;
    }
    Some(if category.is_refusal() { Severity::Error } else { Severity::Warning })
}

/// The policy of a command that scans or parses with the rules: only what could make its result differ
/// from that of the compiled program.
pub fn while_working(category: Category) -> Option<Severity> {
    use Category::{Fault, Guess, Invalid, Omission, Pasted};
    if matches!(category, Omission | Invalid | Fault | Guess | Pasted) {
        Some(Severity::Warning)
    } else {
        None
    }
}

/// As `while_working`, when the actions are compiled and run, so that nothing is guessed.
pub fn while_running(category: Category) -> Option<Severity> {
    if category == Category::Guess { None } else { while_working(category) }
}

/// Adds the findings that `policy` shows to the diagnostics of `file`. `tool` is "flex" or "bison".
pub fn record(file: &File, tool: &str, findings: impl IntoIterator<Item = Finding>, policy: Policy<'_>) {
    for Finding { category, mut diagnostic } in findings {
        let Some(severity) = policy(category) else { continue };
        if category.is_refusal() && category != Category::Invalid {
            diagnostic.notes.push(format!("{tool} refuses this file"));
        }
        diagnostic.is_brief |= category == Category::Minor;
        diagnostic.rank = if diagnostic.is_brief { Category::Minor.rank() } else { category.rank() };
        file.diagnostics().push(diagnostic.severity(severity));
    }
}

/// The patterns and start conditions that match something other than was probably meant.
pub fn pattern_mistakes(scanner: &Scanner, grammar: Option<&Grammar>) -> Vec<Diagnostic> {
    [patterns::mistakes(scanner, grammar), scanner::condition_mistakes(scanner)].concat()
}
