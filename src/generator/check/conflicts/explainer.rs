//! The explanation of one cause of conflicts.

use std::cell::OnceCell;

use super::derivation::Derivation;
use super::edits::exact_fix;
use super::paths::ShortestPaths;
use super::search::{ConflictChoice, Counterexample, ExampleSearch};
use super::{Diagnosis, fixes};
use crate::generator::lr::{self, Conflict, Item, Table};
use crate::generator::model::grammar::{END, Grammar, ProductionId, Symbol, TokenId};
use crate::source::sorting::sorted_set;
use crate::source::{Diagnostic, list};

/// Canonical LR(1) is consulted only if it has at most this many states.
const CANONICAL_BUDGET: usize = 5000;

pub(super) struct Explainer<'a> {
    grammar: &'a Grammar,
    table: &'a Table,
    paths: &'a ShortestPaths<'a>,
    /// Built when a diagnosis first needs it. `None` if it is too large.
    canonical: OnceCell<Option<Table>>,
}

impl<'a> Explainer<'a> {
    pub(super) fn new(table: &'a Table, paths: &'a ShortestPaths<'a>) -> Explainer<'a> {
        Explainer { grammar: paths.grammar, table, paths, canonical: OnceCell::new() }
    }

    /// One warning for a `group` of conflicts with one cause. The examples are for its first conflict.
    pub(super) fn explain(&self, group: &[&Conflict], search: &mut ExampleSearch<'_>) -> Diagnostic {
        let grammar = self.grammar;
        let conflict = group[0];
        let first: ProductionId = conflict.reductions[0];
        let choices = if conflict.can_shift {
            [ConflictChoice::Shift, ConflictChoice::Reduce(first)]
        } else {
            [ConflictChoice::Reduce(first), ConflictChoice::Reduce(conflict.reductions[1])]
        };
        let shifts: Vec<Item> = self.shifting_items(conflict);
        let found: Option<Counterexample> = search.compare(conflict.state, conflict.token, choices);
        let diagnosis = match &found {
            Some(found) if found.is_ambiguity => Diagnosis::Ambiguous,
            _ if self.vanishes_in_canonical(conflict) => Diagnosis::Merged,
            _ => Diagnosis::NeedsLookahead,
        };
        let mut diagnostic: Diagnostic = self.heading(group, &shifts).note(self.items(conflict, &shifts));
        if let Some(found) = &found {
            diagnostic.notes.extend(self.examples(found, choices));
        }
        diagnostic.fix = exact_fix(grammar, group, &shifts, diagnosis == Diagnosis::Ambiguous).map(Box::new);
        diagnostic.note(self.conclusion(diagnosis)).help(fixes::suggest(grammar, group, &shifts, diagnosis))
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
        let grammar = self.grammar;
        let conflict = group[0];
        let tokens: Vec<TokenId> = sorted_set(group.iter().map(|conflict| conflict.token));
        let names: Vec<String> = tokens.iter().map(|&token| self.name(token).to_owned()).collect();
        let kind = if conflict.can_shift { "shift/reduce" } else { "reduce/reduce" };
        let message = match group.len() {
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

    /// The note that lists the competing items.
    fn items(&self, conflict: &Conflict, shifts: &[Item]) -> String {
        let grammar = self.grammar;
        let state = self.table.state_number(conflict.state);
        let mut text = format!("in state {state}, with {} next, it can", self.name(conflict.token));
        for item in shifts.iter().take(4) {
            text += &format!("\n  shift   {}", item.show(grammar));
        }
        for &production in conflict.reductions.iter().take(4) {
            let dot = grammar.productions[production].symbols.len() as u32;
            text += &format!("\n  reduce  {}", Item { production, dot }.show(grammar));
        }
        text + if conflict.can_shift {
            "\nleft as it is, it shifts"
        } else {
            "\nleft as it is, it takes the first"
        }
    }

    fn examples(&self, found: &Counterexample, choices: [ConflictChoice; 2]) -> Vec<String> {
        let grammar = self.grammar;
        let titles = choices.map(|choice| match choice {
            ConflictChoice::Shift => "shifting".to_owned(),
            ConflictChoice::Reduce(production) => {
                format!("reducing by {}", grammar.show_production(production))
            }
        });
        let [one, other] = &found.derivations;
        let mut notes: Vec<String> = Vec::new();
        if found.is_ambiguity {
            notes.push(format!("example, with the choice at the dot:  {}", one.example(grammar)));
            for (part, title) in Derivation::smallest_difference(one, other).iter().zip(titles) {
                notes.push(format!("{title} reads it as\n{}", part.draw(grammar)));
            }
        } else {
            for (derivation, title) in found.derivations.iter().zip(titles) {
                let drawing: String = derivation.around_dot().draw(grammar);
                notes.push(format!("{title} is right for  {}\n{drawing}", derivation.example(grammar)));
            }
        }
        notes
    }

    fn canonical(&self) -> Option<&Table> {
        let build =
            || Some(Table::new(self.grammar, &lr::canonical(self.grammar, CANONICAL_BUDGET).ok()??, true));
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

    fn conclusion(&self, diagnosis: Diagnosis) -> &'static str {
        let is_lr1 = || {
            self.canonical().is_some_and(|table| table.conflicts.is_empty() && table.resolutions.is_empty())
        };
        match diagnosis {
            Diagnosis::Ambiguous => "one input has two parse trees, so the grammar is ambiguous",
            Diagnosis::Merged if is_lr1() => {
                "the grammar is LR(1), so every input has one tree; it is only not LALR(1),\n\
                 which merges the states for the two examples and forgets which one it is in"
            }
            Diagnosis::Merged => {
                "this conflict is only beyond LALR(1), which merges the states for the two examples\n\
                 and forgets which one it is in; canonical LR(1) does not have it"
            }
            Diagnosis::NeedsLookahead => {
                "one token of look-ahead cannot decide this, so the grammar is not LALR(1);\n\
                 a bounded search found no input with two trees, which does not prove that there is none"
            }
        }
    }
}
