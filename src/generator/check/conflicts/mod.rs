//! Explains conflicts: an example, the two derivations, what they prove, and the usual fix.

pub mod cycles;
pub mod derivation;
mod drawing;
mod edits;
mod expectations;
mod explainer;
mod fixes;
pub(super) mod operators;
pub mod paths;
mod replay;
mod rewrites;
pub mod search;

use rustc_hash::FxHashMap;

pub use self::expectations::{wrong_counts_in_productions, wrong_totals};
use self::explainer::Explainer;
use self::paths::ShortestPaths;
use self::search::ExampleSearch;
use super::Policy;
use crate::generator::lr::{Conflict, LrTables, Table};
use crate::generator::model::finding::{Category, Finding};
use crate::generator::model::grammar::{END, Grammar, ProductionId, RuleId, TokenId};
use crate::source::MAX_ERRORS;

/// How many causes are explained if the policy does not ask for `Category::Counterexamples`.
const DEFAULT_EXPLANATIONS: usize = 3;

/// What the examples for a conflict prove.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Diagnosis {
    /// One input has two parse trees.
    Ambiguous,
    /// LALR(1) merged two states that LR(1) keeps apart.
    Merged,
    /// One token of look-ahead cannot decide it, and no ambiguity was found.
    NeedsLookahead,
}

/// The explanations that `policy` shows, unless `%expect` and `%expect-rr` account for the conflicts.
pub fn undeclared(grammar: &Grammar, lr: &LrTables, policy: Policy<'_>) -> Vec<Finding> {
    let is_declared = grammar.expect_shift_reduce.or(grammar.expect_reduce_reduce).is_some();
    if is_declared && wrong_totals(grammar, &lr.table).is_empty() {
        Vec::new()
    } else {
        explain_all(grammar, lr, policy)
    }
}

/// One explanation for each cause of conflicts, declared or not.
pub fn explain_all(
    grammar: &Grammar,
    LrTables { automaton, table }: &LrTables,
    policy: Policy<'_>,
) -> Vec<Finding> {
    let category = |group: &[&Conflict]| {
        // A conflict of both kinds takes the category that is shown more severely.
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
    let paths = ShortestPaths::new(grammar, automaton);
    let explainer = Explainer::new(table, &paths);
    let mut search = ExampleSearch::new(&paths);
    // One more than is shown, so that the reader is told that there are more.
    let most =
        if policy(Category::Counterexamples).is_some() { MAX_ERRORS + 1 } else { DEFAULT_EXPLANATIONS };
    shown.take(most).map(|(category, group)| category.of(explainer.explain(group, &mut search))).collect()
}

/// What the conflicts that are explained together have in common.
#[derive(PartialEq, Eq, Hash)]
enum Cause<'a> {
    /// They are between the operators of this rule.
    Operators(RuleId),
    /// The same actions compete.
    Actions { can_shift: bool, reductions: &'a [ProductionId] },
}

/// The groups are in the order of their first conflicts, and none is empty.
fn group_by_cause<'a>(grammar: &Grammar, table: &'a Table) -> Vec<Vec<&'a Conflict>> {
    let mut groups: Vec<Vec<&Conflict>> = Vec::new();
    let mut group_of: FxHashMap<Cause<'_>, usize> = FxHashMap::default();
    for conflict in &table.conflicts {
        let cause = match operators::operator_rule(grammar, conflict) {
            Some(rule) => Cause::Operators(rule),
            None => Cause::Actions { can_shift: conflict.can_shift, reductions: &conflict.reductions },
        };
        let group = *group_of.entry(cause).or_insert(groups.len());
        groups.resize(group_of.len(), Vec::new());
        groups[group].push(conflict);
    }
    groups
}

/// Each token as a user would type it, or its name if no such text is known. `$end` is left out.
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

#[cfg(test)]
mod tests {
    use crate::generator::load::{GrammarFile, Reading};
    use crate::generator::lr::LrTables;
    use crate::generator::model::grammar::{Dialect, Grammar};
    use crate::source::{File, Source};

    /// The grammar and the tables of a bison file that has only these rules.
    pub fn build(rules: &str) -> (Grammar, LrTables) {
        let file = File::new(Source::new("test.y", format!("%%\n{rules}\n")), false);
        let loaded = GrammarFile::load(file, &Reading::of(Dialect::FlexBison)).ok().unwrap();
        let lr = loaded.lr_tables().ok().unwrap();
        (loaded.grammar, lr)
    }

    #[test]
    fn the_operators_of_one_rule_are_one_cause() {
        let (grammar, lr) = build("s: e | a | b; e: e '+' e | e '*' e | 'n'; a: 'x'; b: 'x';");
        let sizes: Vec<usize> = super::group_by_cause(&grammar, &lr.table).iter().map(Vec::len).collect();
        assert_eq!(sizes, [1, 4]);
    }
}
