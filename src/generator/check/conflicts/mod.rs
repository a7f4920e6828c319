//! Explains conflicts: an example, the two derivations, what they prove, and the usual fix.

pub mod cycles;
pub mod derivation;
mod drawing;
mod edits;
mod explainer;
mod fixes;
mod operators;
pub mod paths;
mod replay;
pub mod search;
mod trials;

use rustc_hash::FxHashMap;

use self::explainer::Explainer;
use self::paths::Paths;
use self::search::Search;
use super::Policy;
use crate::generator::lr::{Conflict, Machine, Table};
use crate::generator::model::finding::{Category, Finding};
use crate::generator::model::grammar::{END, Expectation, Grammar, ProductionId, TokenId};
use crate::source::{Diagnostic, Edit, MAX_ERRORS, Span, count};

/// A build explains this many causes, unless it is asked for more.
const FEW: usize = 3;

/// What the examples for a conflict prove.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Ambiguous,
    /// LALR(1) merged two states that LR(1) keeps apart.
    Merged,
    NeedsLookahead,
}

/// An error for `%expect` and `%expect-rr`, where they do not count the conflicts of a table.
pub fn wrong_totals(grammar: &Grammar, table: &Table) -> Vec<Diagnostic> {
    let (shift_reduce, reduce_reduce): (usize, usize) = table.conflict_counts();
    let (expect, expect_rr) = (grammar.expect_shift_reduce, grammar.expect_reduce_reduce);
    // As in bison, either declaration also says that there is none of the other kind.
    let implied: Option<Expectation> = expect.or(expect_rr).map(|given| Expectation { count: 0, ..given });
    let kinds: [(&str, usize, Option<Expectation>); 2] = [
        ("shift/reduce conflict", shift_reduce, expect),
        ("reduce/reduce conflict", reduce_reduce, expect_rr),
    ];
    let describe = |(kind, actual, expected): (&str, usize, Option<Expectation>)| {
        let is_written: bool = expected.is_some();
        let expected: Expectation = expected.or(implied).filter(|expected| expected.count != actual)?;
        let error = Diagnostic::error(
            expected.span,
            format!("expected {}, found {actual}", count(expected.count, kind)),
        );
        let digits = Span {
            start: expected.span.end.saturating_sub(expected.count.to_string().len() as u32),
            ..expected.span
        };
        Some(if is_written {
            error.fix(format!("Expect {actual}"), vec![Edit::Replace(digits, actual.to_string())])
        } else {
            error
        })
    };
    kinds.into_iter().filter_map(describe).collect()
}

/// The explanations that `policy` shows, unless `%expect` and `%expect-rr` account for the conflicts.
pub fn undeclared(grammar: &Grammar, machine: &Machine, policy: Policy<'_>) -> Vec<Finding> {
    let is_declared: bool = grammar.expect_shift_reduce.or(grammar.expect_reduce_reduce).is_some();
    if is_declared && wrong_totals(grammar, &machine.table).is_empty() {
        Vec::new()
    } else {
        explain_all(grammar, machine, policy)
    }
}

/// One explanation for each cause of conflicts, declared or not.
pub fn explain_all(
    grammar: &Grammar,
    Machine { automaton, table }: &Machine,
    policy: Policy<'_>,
) -> Vec<Finding> {
    let category = |group: &[&Conflict]| {
        let kinds = [
            (group[0].reductions.len() > 1, Category::ConflictsRr),
            (group[0].can_shift, Category::ConflictsSr),
        ];
        kinds
            .into_iter()
            .filter(|&(applies, it)| applies && policy(it).is_some())
            .map(|(_, it)| it)
            .max_by_key(|&it| policy(it))
    };
    let groups: Vec<Vec<&Conflict>> = group_by_cause(grammar, table);
    let mut shown = groups.iter().filter_map(|group| Some((category(group)?, group))).peekable();
    if shown.peek().is_none() {
        return Vec::new();
    }
    let paths = Paths::new(grammar, automaton);
    let explainer = Explainer::new(table, &paths);
    let mut search = Search::new(&paths);
    // One more than is shown, so that the reader is told that there are more.
    let most: usize = if policy(Category::Counterexamples).is_some() { MAX_ERRORS + 1 } else { FEW };
    shown.take(most).map(|(category, group)| category.of(explainer.explain(group, &mut search))).collect()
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
