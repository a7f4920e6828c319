//! Every finding about a scanner and a grammar.

pub mod conflicts;
mod grammar;
pub mod link;
mod precedence;
mod scanner;

use std::cell::RefMut;

use super::load::{GrammarFile, Scanner};
use super::lr::{Machine, Table};
use super::model::grammar::Grammar;
use crate::source::{Diagnostics, Severity, count};

/// The sizes of the files, under their names in JSON, and in a line for each file.
#[derive(Default)]
pub struct Summary {
    pub counts: Vec<(&'static str, usize)>,
    pub lines: Vec<String>,
}

/// Records every finding with its file.
pub fn examine(scanner: Option<&Scanner>, rules: Option<(&GrammarFile, &Machine)>) -> Summary {
    let mut summary: Summary = Summary::default();
    if let Some(scanner) = scanner {
        scanner.file.diagnostics().extend(scanner::findings(scanner, rules.map(|(rules, _)| &rules.grammar)));
        summary.add_scanner(scanner);
    }
    if let Some((GrammarFile { file, grammar, settings, .. }, machine)) = rules {
        let mut diagnostics: RefMut<'_, Diagnostics> = file.diagnostics();
        diagnostics.extend(conflicts::conflicts(
            grammar,
            &machine.automaton,
            &machine.table,
            Severity::Warning,
        ));
        diagnostics.extend(grammar::useless_rules(grammar, machine));
        diagnostics.extend(precedence::findings(grammar, machine));
        diagnostics.extend(settings.value_mistakes.iter().cloned());
        if let Some(Scanner { spec, dfa, file, .. }) = scanner {
            diagnostics.extend(link::missing_tokens(grammar, spec, dfa, &file.source));
        }
        summary.add_grammar(&file.source.name, grammar, &machine.table);
    }
    summary
}

impl Summary {
    fn add_scanner(&mut self, Scanner { file, spec, dfa, .. }: &Scanner) {
        let rules: usize = spec.patterns.len();
        let states: usize = dfa.winners.len() - 1;
        self.counts.extend([("scanner_rules", rules), ("dfa_states", states)]);
        let name: &str = &file.source.name;
        self.lines.push(format!("{name}: {}, {}", count(rules, "rule"), count(states, "DFA state")));
    }

    fn add_grammar(&mut self, name: &str, grammar: &Grammar, table: &Table) {
        let rules: usize =
            grammar.written_productions().filter(|(_, production)| production.is_useful).count();
        let states: usize = table.is_reachable.iter().filter(|&&is_reachable| is_reachable).count();
        let (shift_reduce, reduce_reduce): (usize, usize) = table.conflict_counts();
        self.counts.extend([("rules", rules), ("states", states)]);
        self.counts.extend([("shift_reduce", shift_reduce), ("reduce_reduce", reduce_reduce)]);
        let conflicts: String = match shift_reduce + reduce_reduce {
            0 => "no conflicts".to_owned(),
            _ => format!("{shift_reduce} shift/reduce and {reduce_reduce} reduce/reduce conflicts"),
        };
        self.lines.push(format!("{name}: {}, {}, {conflicts}", count(rules, "rule"), count(states, "state")));
    }
}
