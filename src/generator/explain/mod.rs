//! Explains conflicts: an example, the two derivations, what they prove, and the usual fix.

pub mod derivation;
mod fixes;
pub mod paths;
pub mod search;

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use self::derivation::Derivation;
use self::paths::Paths;
use self::search::{Choice, Found, Search};
use super::grammar::{END, Expectation, Grammar, ProductionId, Symbol, TokenId};
use super::lr::{
    Automaton, Conflict, Item, Table, {self},
};
use crate::source::{Diagnostic, MAX_ERRORS, Severity, count, list};

/// Canonical LR(1) is consulted only if it has at most this many states.
const CANONICAL_PATIENCE: usize = 5000;

/// What is wrong with the conflicts of a table, as `%expect` and `%expect-rr` judge them.
/// Conflicts that no declaration mentions get the severity `undeclared`.
pub fn conflicts(
    grammar: &Grammar,
    automaton: &Automaton,
    table: &Table,
    undeclared: Severity,
) -> Vec<Diagnostic> {
    let (shift_reduce, reduce_reduce) = table.conflict_counts();
    let (expect, expect_rr) = (grammar.expect_shift_reduce, grammar.expect_reduce_reduce);
    // As in bison, either declaration also says that there is none of the other kind.
    let implied: Option<Expectation> = expect.or(expect_rr).map(|given| Expectation { count: 0, ..given });
    let kinds = [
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
    let explainer: Explainer<'_> = Explainer { grammar, table, paths: &paths, canonical: OnceCell::new() };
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
        let cause: Vec<ProductionId> = match fixes::operator_rule(grammar, conflict) {
            Some(rule) => [grammar.rules[rule].productions[0]; 2].to_vec(),
            None => conflict.reductions.clone(),
        };
        let group: usize = *group_of.entry((conflict.can_shift, cause)).or_insert(groups.len());
        groups.resize(group_of.len(), Vec::new());
        groups[group].push(conflict);
    }
    groups
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Ambiguous,
    /// LALR(1) merged two states that LR(1) keeps apart.
    Merged,
    NeedsLookahead,
}

struct Explainer<'a> {
    grammar: &'a Grammar,
    table: &'a Table,
    paths: &'a Paths<'a>,
    canonical: OnceCell<Option<Table>>,
}

impl Explainer<'_> {
    fn explain(&self, group: &[&Conflict], search: &mut Search<'_>) -> Diagnostic {
        let (grammar, conflict) = (self.grammar, group[0]);
        let first: ProductionId = conflict.reductions[0];
        let choices: [Choice; 2] = match conflict.can_shift {
            true => [Choice::Shift, Choice::Reduce(first)],
            false => [Choice::Reduce(first), Choice::Reduce(conflict.reductions[1])],
        };
        let shifts: Vec<Item> = self.shifting_items(conflict);
        let found: Option<Found> = search.compare(conflict.state, conflict.token, choices);
        let verdict: Verdict = match &found {
            Some(found) if found.is_ambiguity => Verdict::Ambiguous,
            _ if self.vanishes_in_canonical(conflict) => Verdict::Merged,
            _ => Verdict::NeedsLookahead,
        };
        let mut diagnostic: Diagnostic = self.heading(group, &shifts).note(self.items(conflict, &shifts));
        if let Some(found) = &found {
            diagnostic.notes.extend(self.examples(found, choices));
        }
        diagnostic.note(self.verdict(verdict)).help(fixes::suggest(grammar, group, &shifts, verdict))
    }

    fn shifting_items(&self, conflict: &Conflict) -> Vec<Item> {
        let mut items: Vec<Item> =
            lr::closure(self.grammar, &self.paths.automaton.states[conflict.state].kernel);
        items.retain(|item| {
            conflict.can_shift && item.next(self.grammar) == Some(Symbol::Token(conflict.token))
        });
        items
    }

    fn name(&self, token: TokenId) -> &str {
        if token == END { "the end of input" } else { &self.grammar.tokens[token].name }
    }

    fn heading(&self, group: &[&Conflict], shifts: &[Item]) -> Diagnostic {
        let (grammar, conflict) = (self.grammar, group[0]);
        let mut tokens: Vec<TokenId> = group.iter().map(|conflict| conflict.token).collect();
        tokens.sort_unstable();
        tokens.dedup();
        let names: Vec<String> = tokens.iter().map(|&token| self.name(token).to_owned()).collect();
        let kind: &str = if conflict.can_shift { "shift/reduce" } else { "reduce/reduce" };
        let message: String = match group.len() {
            1 => format!("{kind} conflict on {}", names[0]),
            many => format!("{many} {kind} conflicts with one cause, on {}", list(&names, "and")),
        };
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

    fn items(&self, conflict: &Conflict, shifts: &[Item]) -> String {
        let grammar: &Grammar = self.grammar;
        let state: usize = self.table.state_number(conflict.state);
        let mut text: String = format!("in state {state}, with {} next, it can", self.name(conflict.token));
        for item in shifts.iter().take(4) {
            text += &format!("\n  shift   {}", item.show(grammar));
        }
        for &production in conflict.reductions.iter().take(4) {
            let dot: u32 = grammar.productions[production].symbols.len() as u32;
            text += &format!("\n  reduce  {}", Item { production, dot }.show(grammar));
        }
        text + if conflict.can_shift {
            "\nleft as it is, it shifts"
        } else {
            "\nleft as it is, it takes the first"
        }
    }

    fn examples(&self, found: &Found, choices: [Choice; 2]) -> Vec<String> {
        let grammar: &Grammar = self.grammar;
        let title = |choice: Choice| -> String {
            match choice {
                Choice::Shift => "shifting".to_owned(),
                Choice::Reduce(production) => format!("reducing by {}", grammar.show_production(production)),
            }
        };
        let [one, other] = &found.derivations;
        if found.is_ambiguity {
            let parts: [&Derivation; 2] = Derivation::smallest_difference(one, other);
            let readings = parts
                .iter()
                .zip(choices)
                .map(|(part, choice)| format!("{} reads it as\n{}", title(choice), part.draw(grammar)));
            return std::iter::once(format!(
                "example, with the choice at the dot:  {}",
                one.example(grammar)
            ))
            .chain(readings)
            .collect();
        }
        let describe = |(derivation, choice): (&Derivation, Choice)| -> String {
            format!(
                "{} is right for  {}\n{}",
                title(choice),
                derivation.example(grammar),
                derivation.around_dot().draw(grammar)
            )
        };
        found.derivations.iter().zip(choices).map(describe).collect()
    }

    fn canonical(&self) -> Option<&Table> {
        let build =
            || Some(Table::new(self.grammar, &lr::canonical(self.grammar, CANONICAL_PATIENCE).ok()??, true));
        self.canonical.get_or_init(build).as_ref()
    }

    /// Merging states can add a reduce/reduce conflict, but never a shift/reduce one.
    fn vanishes_in_canonical(&self, conflict: &Conflict) -> bool {
        let is_same = |other: &Conflict| {
            other.token == conflict.token
                && other.reductions.iter().filter(|r| conflict.reductions.contains(r)).count() > 1
        };
        !conflict.can_shift && self.canonical().is_some_and(|table| !table.conflicts.iter().any(is_same))
    }

    fn verdict(&self, verdict: Verdict) -> &'static str {
        let is_lr1 = || {
            self.canonical().is_some_and(|table| table.conflicts.is_empty() && table.resolutions.is_empty())
        };
        match verdict {
            Verdict::Ambiguous => "one input has two parse trees, so the grammar is ambiguous",
            Verdict::Merged if is_lr1() => {
                "the grammar is LR(1), so every input has one tree; it is only not LALR(1),\nwhich merges the states for the two examples and forgets which one it is in"
            }
            Verdict::Merged => {
                "this conflict is only beyond LALR(1), which merges the states for the two examples\nand forgets which one it is in; canonical LR(1) does not have it"
            }
            Verdict::NeedsLookahead => {
                "one token of look-ahead cannot decide this, so the grammar is not LALR(1);\na bounded search found no input with two trees, which does not prove that there is none"
            }
        }
    }
}

/// Tokens as a user would type them, where the scanner is known.
pub fn spell(grammar: &Grammar, tokens: &[TokenId]) -> Vec<String> {
    let text = |&token: &TokenId| -> String {
        let known = grammar.tokens[token]
            .example
            .as_ref()
            .filter(|text| !text.trim().is_empty() && !text.contains('\n'));
        known.unwrap_or(&grammar.tokens[token].name).clone()
    };
    tokens.iter().filter(|&&token| token != END).map(text).collect()
}
