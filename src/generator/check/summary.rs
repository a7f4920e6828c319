//! The sizes of a scanner and a grammar.

use crate::generator::load::{GrammarFile, Scanner};
use crate::generator::lr::Table;
use crate::generator::model::grammar::Grammar;
use crate::source::count;

#[derive(Default)]
pub struct Summary {
    /// Each size under its name in JSON.
    pub counts: Vec<(&'static str, usize)>,
    /// The same sizes as text, a line for each file.
    pub lines: Vec<String>,
    /// Whether flex or bison refuses a file, so that they have no counts for it.
    pub is_refused: bool,
}

impl Summary {
    pub(super) fn of_scanner(Scanner { file, spec, dfa, findings, .. }: &Scanner) -> Summary {
        let (rules, states) = (spec.patterns.len(), dfa.winners.len() - 1);
        let line = format!("{}: {}, {}", file.source.name, count(rules, "rule"), count(states, "DFA state"));
        Summary {
            counts: vec![("scanner_rules", rules), ("dfa_states", states)],
            lines: vec![line],
            is_refused: findings.iter().any(|it| it.category.is_refusal()),
        }
    }

    pub(super) fn of_grammar(
        GrammarFile { file, findings, .. }: &GrammarFile,
        grammar: &Grammar,
        table: &Table,
    ) -> Summary {
        // With several start symbols, `Grammar::with_all_starts` adds a production and two states that
        // bison lacks.
        let surplus = usize::from(!grammar.other_starts.is_empty());
        let rules = grammar.written_productions().filter(|(_, it)| it.is_useful).count() - surplus;
        let states = table.is_reachable.iter().filter(|&&is_reachable| is_reachable).count() - 2 * surplus;
        let (shift_reduce, reduce_reduce) = table.conflict_counts();
        let conflicts = match shift_reduce + reduce_reduce {
            0 => "no conflicts".to_owned(),
            _ => format!("{shift_reduce} shift/reduce and {reduce_reduce} reduce/reduce conflicts"),
        };
        Summary {
            counts: vec![
                ("rules", rules),
                ("states", states),
                ("shift_reduce", shift_reduce),
                ("reduce_reduce", reduce_reduce),
            ],
            lines: vec![format!(
                "{}: {}, {}, {conflicts}",
                file.source.name,
                count(rules, "rule"),
                count(states, "state")
            )],
            is_refused: findings.iter().any(|it| it.category.is_refusal()),
        }
    }

    pub(super) fn and(mut self, other: Summary) -> Summary {
        self.counts.extend(other.counts);
        self.lines.extend(other.lines);
        self.is_refused |= other.is_refused;
        self
    }
}
