//! Conflicts in a build's log: bison's counts, and a line for each cause with its fix.

use super::flags::Warnings;
use crate::generator::check::conflicts;
use crate::generator::load::GrammarFile;
use crate::generator::lr::LrTables;
use crate::generator::model::finding::{Category, Finding};
use crate::render::console::complain;
use crate::source::characters::one_line;
use crate::source::sorting::sort_by_key;
use crate::source::{Diagnostic, Fix, MAX_ERRORS, Severity, SourceEdit, count};

/// Prints the log, and tells whether the flags let these conflicts pass.
pub fn print(rules: &GrammarFile, lr: &LrTables, warnings: &Warnings) -> bool {
    let name: String = one_line(&rules.file.source.name, usize::MAX);
    let (shifts, reductions) = lr.table.conflict_counts();
    let mut passes = true;
    for (number, kind, category, flag) in [
        (shifts, "shift/reduce conflict", Category::ConflictsSr, "conflicts-sr"),
        (reductions, "reduce/reduce conflict", Category::ConflictsRr, "conflicts-rr"),
    ] {
        // With `%expect`, a wrong count is an error of its own.
        if number == 0 || rules.grammar.expect_shift_reduce.is_some() {
            continue;
        }
        let total: String = count(number, kind);
        match warnings.severity(category) {
            Some(Severity::Warning) => complain(&format!("{name}: warning: {total} [-W{flag}]\n")),
            Some(Severity::Error) => {
                complain(&format!("{name}: error: {total} [-Werror={flag}]\n"));
                passes = false;
            }
            None => {}
        }
    }
    if warnings.severity(Category::Counterexamples).is_none() {
        print_causes(&name, rules, lr, warnings);
    }
    passes
}

fn print_causes(name: &str, rules: &GrammarFile, lr: &LrTables, warnings: &Warnings) {
    let for_every_cause = |category: Category| match category {
        Category::Counterexamples => Some(Severity::Warning),
        _ => warnings.severity(category),
    };
    let mut causes: Vec<Finding> = conflicts::undeclared(&rules.grammar, lr, &for_every_cause);
    sort_by_key(&mut causes, |cause| cause.diagnostic.span.start);
    for Finding { diagnostic, .. } in causes.iter().take(MAX_ERRORS) {
        let (line, column) = rules.file.source.position(diagnostic.span.start);
        let text: String = one_line(&format!("{}: {}", diagnostic.message, remedy(diagnostic)), usize::MAX);
        complain(&format!("{name}:{line}:{column}: note: {text}\n"));
    }
    if causes.len() > MAX_ERRORS {
        complain(&format!("{name}: note: there are more causes; only {MAX_ERRORS} are shown\n"));
    }
}

/// What to do about a conflict: the edits if they are known, and else the advice.
fn remedy(conflict: &Diagnostic) -> String {
    let Some(Fix { edits, .. }) = conflict.fix.as_deref() else {
        return conflict
            .helps
            .iter()
            .flat_map(|help| help.lines())
            .map(str::trim)
            .collect::<Vec<_>>()
            .join(" ");
    };
    let quoted = |lines: &str| format!("`{}`", lines.trim().replace('\n', "`, `"));
    let describe = |edit: &SourceEdit| match edit {
        SourceEdit::Declare(lines) => format!("declare {}", quoted(lines)),
        SourceEdit::DeclareBefore(_, lines) => format!("declare {} above the tighter levels", quoted(lines)),
        SourceEdit::Replace(place, text) if *place == conflict.span.after() => {
            format!("end this with {}", quoted(text))
        }
        SourceEdit::Replace(_, text) => format!("add {} to the line of its level", quoted(text)),
    };
    edits.iter().map(describe).collect::<Vec<String>>().join(", and ")
}
