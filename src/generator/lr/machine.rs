//! An automaton with its tables.

use super::automaton::Automaton;
use super::table::Table;
use crate::generator::model::grammar::Grammar;

pub struct Machine {
    pub automaton: Automaton,
    pub table: Table,
}

impl Machine {
    pub fn new(grammar: &Grammar, automaton: Automaton, use_precedence: bool) -> Machine {
        Machine { table: Table::new(grammar, &automaton, use_precedence), automaton }
    }
}
