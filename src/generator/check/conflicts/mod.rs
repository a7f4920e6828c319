//! Explains conflicts: an example, the two derivations, what they prove, and the usual fix.
//!
//! One mistake in a grammar often gives dozens of conflicts, so they are grouped by cause. For each group,
//! `search` finds a counterexample, `derivation` draws it, and `fixes` says what to do, with the help of `shapes`. A grammar that counts
//! its conflicts correctly with `%expect` and `%expect-rr` is not told about them.

mod adviser;
pub mod cycles;
pub mod derivation;
mod fixes;
pub(super) mod operators;
pub mod paths;
pub mod search;
mod shapes;

use std::cell::LazyCell;

use rustc_hash::FxHashMap;

use self::adviser::{Adviser, Facts};
use self::derivation::Derivation;
use self::operators::Operators;
use self::paths::ShortestPaths;
use self::search::{ConflictChoice, Counterexample, ExampleSearch};
use super::Policy;
use crate::generator::lr::{self, Conflict, Item, LrTables, Table};
use crate::generator::model::bison::BisonFile;
use crate::generator::model::finding::{Category, Finding};
use crate::generator::model::grammar::{END, Expectation, Grammar, ProductionId, RuleId, Symbol, TokenId};
use crate::source::sorting::sorted_set;
use crate::source::{Diagnostic, MAX_ERRORS, SourceEdit, Span, count, short_list, wrapped};

/// How many causes are explained if the policy does not ask for `Category::Counterexamples`.
const DEFAULT_EXPLANATIONS: usize = 3;
/// Canonical LR(1) is consulted only if it has at most this many states.
const CANONICAL_BUDGET: usize = 5000;
/// In the order of `%expect` and `%expect-rr`.
const KINDS: [&str; 2] = ["shift/reduce conflict", "reduce/reduce conflict"];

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

/// An error for each kind of conflict that the declarations before the first `%%` miscount.
pub fn wrong_totals(grammar: &Grammar, table: &Table) -> Vec<Diagnostic> {
    let written: [Option<Expectation>; 2] = [grammar.expect_shift_reduce, grammar.expect_reduce_reduce];
    let Some(either) = written[0].or(written[1]) else { return Vec::new() };
    let totals: [usize; 2] = table.conflict_counts().into();
    let mut errors: Vec<Diagnostic> = Vec::new();
    for ((kind, written), actual) in KINDS.into_iter().zip(written).zip(totals) {
        // As in bison, either declaration also says that there is no conflict of the other kind.
        let Expectation { count: expected, span } = written.unwrap_or(Expectation { count: 0, ..either });
        if expected != actual {
            let error =
                Diagnostic::error(span, format!("expected {}, found {actual}", count(expected, kind)));
            let digits = Span { start: span.end.saturating_sub(expected.to_string().len() as u32), ..span };
            let edits = vec![SourceEdit::Replace(digits, actual.to_string())];
            errors.push(if written.is_some() { error.fix(format!("Expect {actual}"), edits) } else { error });
        }
    }
    errors
}

/// An error for each wrong count inside a production. `%expect-rr` applies there only in a GLR parser.
pub fn wrong_counts_in_productions(bison: &BisonFile, table: &Table) -> Vec<Diagnostic> {
    // For each production, its conflicts of both kinds.
    let mut counts: FxHashMap<ProductionId, [usize; 2]> = FxHashMap::default();
    for conflict in &table.conflicts {
        for &id in &conflict.reductions {
            let [shift_reduce, reduce_reduce] = counts.entry(id).or_default();
            *shift_reduce += usize::from(conflict.can_shift);
            *reduce_reduce += conflict.reductions.len() - 1;
        }
    }
    let mut errors: Vec<Diagnostic> = Vec::new();
    let mut check = |expected: Expectation, kind: &str, actual: usize| {
        if expected.count != actual {
            let message = format!("expected {} here, found {actual}", count(expected.count, kind));
            errors.push(Diagnostic::error(expected.span, message));
        }
    };
    for (id, annotations) in bison.annotations.iter_enumerated() {
        let [shift_reduce, reduce_reduce] = counts.get(&id).copied().unwrap_or_default();
        if let [Some(expected), _] = annotations.expectations {
            check(expected, KINDS[0], shift_reduce);
        }
        if let [_, Some(expected)] = annotations.expectations
            && bison.settings.has("%glr-parser")
        {
            check(expected, KINDS[1], reduce_reduce);
        }
    }
    errors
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
pub fn explain_all(grammar: &Grammar, lr: &LrTables, policy: Policy<'_>) -> Vec<Finding> {
    if lr.table.conflicts.is_empty() {
        return Vec::new();
    }
    let operators = Operators::new(grammar);
    // One more than is shown, so that the reader is told that there are more.
    let most =
        if policy(Category::Counterexamples).is_some() { MAX_ERRORS + 1 } else { DEFAULT_EXPLANATIONS };
    let mut shown: Vec<(Category, Vec<&Conflict>)> = Vec::new();
    for group in group_by_cause(&operators, &lr.table) {
        // A conflict of both kinds takes the category that is shown more severely.
        let prefers_rr =
            group[0].reductions.len() > 1 && policy(Category::ConflictsRr) > policy(Category::ConflictsSr);
        let category =
            if group[0].can_shift && !prefers_rr { Category::ConflictsSr } else { Category::ConflictsRr };
        if policy(category).is_some() && shown.len() < most {
            shown.push((category, group));
        }
    }
    if shown.is_empty() {
        return Vec::new();
    }
    let paths = ShortestPaths::new(grammar, &lr.automaton);
    let mut search = ExampleSearch::new(&paths);
    let canonical =
        LazyCell::new(|| Some(Table::new(grammar, &lr::canonical(grammar, CANONICAL_BUDGET).ok()??, true)));
    let facts = Facts::new(grammar, lr, &operators);
    let mut explained: Vec<(Finding, Vec<&Conflict>)> = Vec::new();
    for (category, group) in shown {
        let warning: Diagnostic = explain(&facts, &group, &mut search, &|| canonical.as_ref());
        // Groups that one change removes have one cause.
        let is_same =
            |earlier: &Finding| earlier.category == category && earlier.diagnostic.helps == warning.helps;
        match explained.iter_mut().find(|(earlier, _)| is_same(earlier)) {
            Some((earlier, all)) => {
                all.extend(group);
                earlier.diagnostic.message = headline(grammar, all);
            }
            None => explained.push((category.of(warning), group)),
        }
    }
    explained.into_iter().map(|(finding, _)| finding).collect()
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
fn group_by_cause<'a>(operators: &Operators<'_>, table: &'a Table) -> Vec<Vec<&'a Conflict>> {
    let mut groups: Vec<Vec<&Conflict>> = Vec::new();
    let mut group_of: FxHashMap<Cause<'_>, usize> = FxHashMap::default();
    for conflict in &table.conflicts {
        let cause = match operators.rule_of(conflict) {
            Some(rule) => Cause::Operators(rule),
            None => Cause::Actions { can_shift: conflict.can_shift, reductions: &conflict.reductions },
        };
        let group = *group_of.entry(cause).or_insert(groups.len());
        groups.resize(group_of.len(), Vec::new());
        groups[group].push(conflict);
    }
    groups
}

/// One warning for a `group` of conflicts with one cause. The examples are for its first conflict.
/// `canonical` gives the canonical LR(1) table, unless that is too large.
fn explain<'a>(
    facts: &Facts<'_>,
    group: &[&Conflict],
    search: &mut ExampleSearch<'_>,
    canonical: &dyn Fn() -> Option<&'a Table>,
) -> Diagnostic {
    let Facts { grammar, lr, .. } = *facts;
    let &Conflict { state, token, can_shift, ref reductions } = group[0];
    let mut shifts: Vec<Item> = lr::closure(grammar, &lr.automaton.states[state].kernel);
    shifts.retain(|item| can_shift && item.next(grammar) == Some(Symbol::Token(token)));

    // The items that compete.
    let number: usize = lr.table.state_number(state);
    let mut items = format!("in state {number}, with {} next, it can", token_name(grammar, token));
    for item in shifts.iter().take(4) {
        items += &format!("\n  shift   {}", item.show(grammar));
    }
    for &production in reductions.iter().take(4) {
        items += &format!("\n  reduce  {}", Item::complete(grammar, production).show(grammar));
    }
    items += if can_shift { "\nleft as it is, it shifts" } else { "\nleft as it is, it takes the first" };
    let mut warning: Diagnostic = heading(grammar, group, &shifts).note(wrapped(&items));

    // A counterexample for the first two of them.
    let reduce = |at: usize| ConflictChoice::Reduce(reductions[at]);
    let choices = if can_shift { [ConflictChoice::Shift, reduce(0)] } else { [reduce(0), reduce(1)] };
    let titles: [String; 2] = choices.map(|choice| match choice {
        ConflictChoice::Shift => "shifting".to_owned(),
        ConflictChoice::Reduce(production) => format!("reducing by {}", grammar.show_production(production)),
    });
    let found: Option<Counterexample> = search.compare(state, token, choices);
    warning.notes.extend(found.iter().flat_map(|found| example_notes(grammar, found, &titles)));

    // What that proves. Merging states can add a reduce/reduce conflict, but never a shift/reduce one.
    let is_same = |other: &Conflict| {
        other.token == token
            && other.reductions.iter().filter(|id| reductions.binary_search(id).is_ok()).count() > 1
    };
    let diagnosis = if found.is_some_and(|found| found.is_ambiguity) {
        Diagnosis::Ambiguous
    } else if !can_shift && canonical().is_some_and(|table| !table.conflicts.iter().any(is_same)) {
        Diagnosis::Merged
    } else {
        Diagnosis::NeedsLookahead
    };
    let is_lr1 = |table: &Table| table.conflicts.is_empty() && table.resolutions.is_empty();
    let conclusion = match diagnosis {
        Diagnosis::Ambiguous => "one input has two parse trees, so the grammar is ambiguous",
        Diagnosis::Merged if canonical().is_some_and(is_lr1) => {
            "the grammar is LR(1), so every input has one tree; it is only not LALR(1),\n\
             which merges the states for the two examples and forgets which one it is in"
        }
        Diagnosis::Merged => {
            "this conflict is only beyond LALR(1), which merges the states for the two examples\n\
             and forgets which one it is in; canonical LR(1) does not have it"
        }
        Diagnosis::NeedsLookahead => {
            "one token of look-ahead cannot decide this, so the grammar is not LALR(1);\n\
             a bounded search found no input that both choices parse, which does not prove\n\
             that there is none"
        }
    };
    let adviser = Adviser { grammar, facts, group, shifts: &shifts, diagnosis };
    warning.fix = adviser.exact_fix().map(Box::new);
    warning.note(conclusion).help(wrapped(&adviser.advice()))
}

/// The inputs of a counterexample, and their trees. `titles` say what the two choices are.
fn example_notes(grammar: &Grammar, found: &Counterexample, titles: &[String; 2]) -> Vec<String> {
    let [one, other] = &found.derivations;
    let mut notes: Vec<String> = Vec::new();
    let mut parts: [&Derivation; 2] = [one.around_dot(), other.around_dot()];
    if found.is_ambiguity {
        notes.push(wrapped(&format!("example, with the choice at the dot:  {}", one.example(grammar))));
        parts = Derivation::smallest_difference(one, other).unwrap_or([one, other]);
    }
    for (side, drawing) in Derivation::draw_both(parts, grammar).iter().enumerate() {
        let title: String = if found.is_ambiguity {
            format!("{} reads it as", titles[side])
        } else {
            format!("{} is right for  {}", titles[side], found.derivations[side].example(grammar))
        };
        notes.push(format!("{}\n{drawing}", wrapped(&title)));
    }
    notes
}

fn token_name(grammar: &Grammar, token: TokenId) -> &str {
    if token == END { "the end of input" } else { &grammar.tokens[token].name }
}

fn headline(grammar: &Grammar, group: &[&Conflict]) -> String {
    let tokens: Vec<TokenId> = sorted_set(group.iter().map(|conflict| conflict.token));
    let names: Vec<String> = tokens.iter().map(|&token| token_name(grammar, token).to_owned()).collect();
    let kind = if group[0].can_shift { "shift/reduce" } else { "reduce/reduce" };
    match group.len() {
        1 => format!("{kind} conflict on {}", names[0]),
        many => format!("{many} {kind} conflicts with one cause, on {}", short_list(&names)),
    }
}

/// The message for a group of conflicts, which points to the productions that compete.
fn heading(grammar: &Grammar, group: &[&Conflict], shifts: &[Item]) -> Diagnostic {
    let (conflict, message) = (group[0], headline(grammar, group));
    let span = |production: ProductionId| grammar.productions[production].span;
    let heading =
        Diagnostic::warning(span(conflict.reductions[0]), message).label("the parser could finish this");
    match (shifts.first(), conflict.reductions.get(1)) {
        (Some(item), _) if item.production == conflict.reductions[0] => {
            heading.label("the parser could finish this, or go on with another")
        }
        (Some(_), _) if conflict.token == END => heading.label("the parser could finish this, or accept"),
        (Some(item), _) => heading.related(span(item.production), "or go on with this"),
        (None, Some(&second)) => heading.related(span(second), "or finish this"),
        (None, None) => heading,
    }
}

#[cfg(test)]
mod tests {
    use crate::generator::load::{GrammarFile, Reading};
    use crate::generator::lr::LrTables;
    use crate::generator::model::grammar::Grammar;
    use crate::source::{File, Source};

    /// The grammar and the tables of a bison file that has only these rules.
    pub fn build(rules: &str) -> (Grammar, LrTables) {
        let file = File::new(Source::new("test.y", format!("%%\n{rules}\n")), false);
        let loaded = GrammarFile::load(file, &Reading::as_flex_or_bison(Default::default())).ok().unwrap();
        let lr = loaded.lr_tables().ok().unwrap();
        (loaded.grammar, lr)
    }

    #[test]
    fn the_operators_of_one_rule_are_one_cause() {
        let (grammar, lr) = build("s: e | a | b; e: e '+' e | e '*' e | 'n'; a: 'x'; b: 'x';");
        let operators = super::Operators::new(&grammar);
        let sizes: Vec<usize> = super::group_by_cause(&operators, &lr.table).iter().map(Vec::len).collect();
        assert_eq!(sizes, [1, 4]);
    }
}
