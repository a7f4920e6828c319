//! Tasks 3 and 4: variables that are used before they are set, or set and never used.

use super::analysis::Analysis;
use super::tree::{Expr, Stmt, Tree};
use crate::frontend::tree::StmtId;
use crate::source::{Diagnostic, Diagnostics, MAX_ERRORS, Span, quoted};

/// Carries out those of the two tasks that are listed, unless the program has errors.
pub fn add_warnings(tree: &Tree<'_>, analysis: &mut Analysis<'_>, diagnostics: &mut Diagnostics) {
    if analysis.errors.iter().any(|places| !places.is_empty()) {
        return;
    }
    analysis.warnings = [
        if analysis.has_task[3] { uninitialised_arguments(tree, analysis) } else { Vec::new() },
        if analysis.has_task[4] { useless_assignments(tree, analysis) } else { Vec::new() },
    ];
    let messages =
        ["is used before it is given a value, so it is 0", "is assigned a value that is never used"];
    for (code, (places, message)) in (1..).zip(analysis.warnings.iter().zip(messages)) {
        for &span in places.iter().take(MAX_ERRORS + 1) {
            let warning = Diagnostic::warning(span, format!("{} {message}", quoted(span.of(tree.text))));
            diagnostics.push(warning.note(format!("this is warning code {code}")));
        }
    }
}

/// Task 3. The language has no branches, so one pass from the start knows what is set.
fn uninitialised_arguments(tree: &Tree<'_>, analysis: &Analysis<'_>) -> Vec<Span> {
    let mut is_set = vec![false; analysis.variables.len()];
    let mut places: Vec<Span> = Vec::new();
    for (id, statement) in tree.stmts.iter_enumerated() {
        if let Stmt::Input | Stmt::Assign(_) = statement.kind {
            for (span, location) in arguments(tree, analysis, id) {
                if !is_set[location] {
                    places.push(span);
                }
            }
            is_set[analysis.locations[id] as usize] = true;
        }
    }
    places
}

/// Task 4, in one pass from the end. A variable is live if a later statement uses it before any sets it.
/// A use counts even if it is in a useless assignment.
fn useless_assignments(tree: &Tree<'_>, analysis: &Analysis<'_>) -> Vec<Span> {
    let mut is_live = vec![false; analysis.variables.len()];
    let mut places: Vec<Span> = Vec::new();
    for (id, statement) in tree.stmts.iter_enumerated().rev() {
        if let Stmt::Polynomial(..) = statement.kind {
            break;
        }
        let location = analysis.locations[id] as usize;
        if matches!(statement.kind, Stmt::Assign(_)) && !is_live[location] {
            places.push(statement.span);
        }
        is_live[location] = matches!(statement.kind, Stmt::Output);
        for (_, location) in arguments(tree, analysis, id) {
            is_live[location] = true;
        }
    }
    places.reverse();
    places
}

/// The variables among the arguments of a statement: their places and locations.
fn arguments(tree: &Tree<'_>, analysis: &Analysis<'_>, id: StmtId) -> impl Iterator<Item = (Span, usize)> {
    analysis
        .nodes(id)
        .filter(|&node| matches!(tree.exprs[node].kind, Expr::Name))
        .map(|node| (tree.exprs[node].span, analysis.meanings[node] as usize))
}
