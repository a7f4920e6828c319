//! Explains conflicts: an example, the two derivations, what they prove, and the usual fix.

pub mod cycles;
pub mod derivation;
mod drawing;
mod explainer;
mod fixes;
mod operators;
pub mod paths;
mod replay;
pub mod search;

use rustc_hash::FxHashMap;

use self::explainer::Explainer;
use self::paths::Paths;
use self::search::Search;
use crate::generator::lr::{Automaton, Conflict, Table};
use crate::generator::model::grammar::{END, Expectation, Grammar, ProductionId, TokenId};
use crate::source::{Diagnostic, MAX_ERRORS, Severity, count};

/// What is wrong with the conflicts of a table, as `%expect` and `%expect-rr` judge them.
/// Conflicts that no declaration mentions get the severity `undeclared`.
pub fn conflicts(
    grammar: &Grammar,
    automaton: &Automaton,
    table: &Table,
    undeclared: Severity,
) -> Vec<Diagnostic> {
    let (shift_reduce, reduce_reduce) = table.conflict_counts();
    let expect: Option<Expectation> = grammar.expect_shift_reduce;
    let expect_rr: Option<Expectation> = grammar.expect_reduce_reduce;
    // As in bison, either declaration also says that there is none of the other kind.
    let implied: Option<Expectation> = expect.or(expect_rr).map(|given| Expectation { count: 0, ..given });
    let kinds: [(&str, usize, Option<Expectation>); 2] = [
        ("shift/reduce", shift_reduce, expect.or(implied)),
        ("reduce/reduce", reduce_reduce, expect_rr.or(implied)),
    ];
    let mut found: Vec<Diagnostic> = Vec::new();
    for (kind, actual, expected) in kinds {
        if let Some(expected) = expected.filter(|expected| expected.count != actual) {
            let message: String =
                format!("expected {}, found {actual}", count(expected.count, &format!("{kind} conflict")));
            found.push(Diagnostic::error(expected.span, message));
        }
    }
    if implied.is_none() || !found.is_empty() {
        let severity: Severity = if implied.is_some() { Severity::Warning } else { undeclared };
        found.extend(
            explain_all(grammar, automaton, table)
                .into_iter()
                .map(|explanation| explanation.severity(severity)),
        );
    }
    found
}

/// One explanation for each cause of conflicts, declared or not.
pub fn explain_all(grammar: &Grammar, automaton: &Automaton, table: &Table) -> Vec<Diagnostic> {
    if table.conflicts.is_empty() {
        return Vec::new();
    }
    let paths: Paths<'_> = Paths::new(grammar, automaton);
    let explainer: Explainer<'_> = Explainer::new(table, &paths);
    let mut search: Search<'_> = Search::new(&paths);
    // One more than is shown, so that the reader is told that there are more.
    group_by_cause(grammar, table)
        .iter()
        .take(MAX_ERRORS + 1)
        .map(|group| explainer.explain(group, &mut search))
        .collect()
}

/// Conflicts have one cause if the same productions compete, or if all are between the operators
/// of one rule.
fn group_by_cause<'a>(grammar: &Grammar, table: &'a Table) -> Vec<Vec<&'a Conflict>> {
    let mut groups: Vec<Vec<&Conflict>> = Vec::new();
    let mut group_of: FxHashMap<(bool, Vec<ProductionId>), usize> = FxHashMap::default();
    for conflict in &table.conflicts {
        let cause: Vec<ProductionId> = match operators::operator_rule(grammar, conflict) {
            Some(rule) => [grammar.rules[rule].productions[0]; 2].to_vec(),
            None => conflict.reductions.clone(),
        };
        let group: usize = *group_of.entry((conflict.can_shift, cause)).or_insert(groups.len());
        groups.resize(group_of.len(), Vec::new());
        groups[group].push(conflict);
    }
    groups
}

/// Tokens as a user would type them, where the scanner is known.
pub fn spell(grammar: &Grammar, tokens: &[TokenId]) -> Vec<String> {
    let text = |&token: &TokenId| -> String {
        let known: Option<&String> = grammar.tokens[token]
            .example
            .as_ref()
            .filter(|text| !text.trim().is_empty() && !text.contains('\n'));
        known.unwrap_or(&grammar.tokens[token].name).clone()
    };
    tokens.iter().filter(|&&token| token != END).map(text).collect()
}
