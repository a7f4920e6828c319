//! Tasks 3 and 4: variables that are used before they are set, or set and never used.

use super::analysis::Analysis;
use super::tree::{Expr, Stmt, Tree};
use crate::frontend::tree::StmtId;
use crate::source::{Diagnostic, Diagnostics, MAX_ERRORS, Span, quoted};

/// Carries out those of the two tasks that are listed, unless the program has errors.
pub fn add_warnings(tree: &Tree<'_>, analysis: &mut Analysis<'_>, diagnostics: &mut Diagnostics) {
    if analysis.errors.iter().all(Vec::is_empty) {
        analysis.warnings = [
            if analysis.has_task[3] { uninitialised_arguments(tree, analysis) } else { Vec::new() },
            if analysis.has_task[4] { useless_assignments(tree, analysis) } else { Vec::new() },
        ];
        explain_warnings(tree, &analysis.warnings, diagnostics);
    }
}

/// Task 3.
fn uninitialised_arguments(tree: &Tree<'_>, analysis: &Analysis<'_>) -> Vec<Span> {
    let mut is_set = vec![false; analysis.variables.len()];
    let mut places: Vec<Span> = Vec::new();
    for (id, _) in
        tree.stmts.iter_enumerated().filter(|(_, it)| matches!(it.kind, Stmt::Input | Stmt::Assign(_)))
    {
        places.extend(
            arguments(tree, analysis, id).filter(|&(_, location)| !is_set[location]).map(|(span, _)| span),
        );
        is_set[analysis.locations[id] as usize] = true;
    }
    places
}

/// Task 4, in one pass from the end. A use counts even if it is in a useless assignment.
fn useless_assignments(tree: &Tree<'_>, analysis: &Analysis<'_>) -> Vec<Span> {
    let mut is_live = vec![false; analysis.variables.len()];
    let mut places: Vec<Span> = Vec::new();
    for (id, statement) in
        tree.stmts.iter_enumerated().rev().take_while(|(_, it)| !matches!(it.kind, Stmt::Polynomial(..)))
    {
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

fn explain_warnings(
    tree: &Tree<'_>,
    [uninitialised, useless]: &[Vec<Span>; 2],
    diagnostics: &mut Diagnostics,
) {
    let kinds = [
        (1, uninitialised, "is used before it is given a value, so it is 0"),
        (2, useless, "is assigned a value that is never used"),
    ];
    for (code, places, message) in kinds {
        let explain = |&span: &Span| {
            Diagnostic::warning(span, format!("{} {message}", quoted(span.of(tree.text))))
                .note(format!("this is warning code {code}"))
        };
        diagnostics.extend(places.iter().take(MAX_ERRORS + 1).map(explain));
    }
}

/// The variables among the arguments of a statement: their places and locations.
fn arguments(tree: &Tree<'_>, analysis: &Analysis<'_>, id: StmtId) -> impl Iterator<Item = (Span, usize)> {
    analysis
        .nodes(id)
        .filter(|&node| matches!(tree.exprs[node].kind, Expr::Name))
        .map(|node| (tree.exprs[node].span, analysis.meanings[node] as usize))
}
