//! The methods of building a table, and how their states are numbered.

use clap::ValueEnum;
use index_vec::IndexVec;

use crate::generator::grammar::{Grammar, Symbol, TokenId};
use crate::generator::lr::{Action, Automaton, Conflict, Numbering, START, StateId};
use crate::generator::sets::First;
use crate::generator::{MAX_STATES, lr};
use crate::source::Diagnostic;
use crate::workbench::files::{GrammarFile, Machine, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Method {
    Ll1,
    Lr0,
    Slr,
    Lalr,
    /// Canonical LR(1)
    Lr1,
    /// The generated parser's own tables, with precedence, numbered as `gram check` and bison do
    Parser,
}

impl Method {
    pub fn title(self) -> &'static str {
        ["LL(1)", "LR(0)", "SLR(1)", "LALR(1)", "LR(1)", "The parser's own"][self as usize]
    }

    /// For a textbook's LR method. `None` if canonical LR(1) needs more states than `patience`.
    pub fn automaton(self, grammar: &Grammar, patience: usize) -> Result<Option<Automaton>, Diagnostic> {
        if self == Method::Lalr {
            return lr::lalr(grammar, Numbering::Textbook).map(Some);
        }
        let mut automaton: Automaton = Automaton::lr0(grammar, Numbering::Textbook)?;
        if self == Method::Lr1 {
            return lr::canonical(grammar, patience);
        }
        let (follow, all): (_, Vec<TokenId>) = (First::new(grammar).follow(grammar), super::columns(grammar));
        for (production, lookaheads) in automaton.states.iter_mut().flat_map(|state| &mut state.reductions) {
            match self {
                Method::Lr0 => all.iter().for_each(|&token| lookaheads.insert(token)),
                _ => _ = lookaheads.absorb(&follow[grammar.productions[*production].rule]),
            }
        }
        Ok(Some(automaton))
    }

    pub fn machine(self, rules: &GrammarFile, use_precedence: bool) -> Result<Machine, Stop> {
        if self == Method::Parser {
            return rules.machine();
        }
        let automaton: Option<Automaton> =
            self.automaton(&rules.grammar, MAX_STATES).map_err(|error| rules.file.fail(error))?;
        Ok(Machine::new(&rules.grammar, automaton.ok_or(Stop::Errors)?, use_precedence))
    }
}

/// An LR table as it is shown. A textbook has no state after `$`, and bison none that is unreachable.
pub struct View<'a> {
    pub grammar: &'a Grammar,
    pub machine: &'a Machine,
    pub method: Method,
    /// The states that are shown, by number.
    pub states: Vec<StateId>,
    numbers: IndexVec<StateId, usize>,
}

impl<'a> View<'a> {
    pub fn new(grammar: &'a Grammar, machine: &'a Machine, method: Method) -> View<'a> {
        let last: StateId = machine.automaton.final_state(grammar);
        let is_shown = |&state: &StateId| {
            if method == Method::Parser { machine.table.is_reachable[state] } else { state != last }
        };
        let states: Vec<StateId> = machine.automaton.states.indices().filter(is_shown).collect();
        let mut numbers: IndexVec<StateId, usize> =
            machine.automaton.states.iter().map(|_| usize::MAX).collect();
        states.iter().enumerate().for_each(|(number, &state)| numbers[state] = number);
        View { grammar, machine, method, states, numbers }
    }

    pub fn number(&self, state: StateId) -> usize {
        self.numbers[state]
    }

    pub fn conflicts_in(&self, state: StateId) -> &'a [Conflict] {
        let all: &[Conflict] = &self.machine.table.conflicts;
        &all[all.partition_point(|conflict| conflict.state < state)
            ..all.partition_point(|conflict| conflict.state <= state)]
    }

    /// The entries of a cell, as in `s5`, `r2` or `acc`. After a rule there is just a state's number.
    pub fn cell(&self, state: StateId, symbol: Symbol) -> Vec<String> {
        let token: TokenId = match symbol {
            Symbol::Token(token) => token,
            Symbol::Rule(rule) => {
                return Some(self.machine.table.goto(state, rule))
                    .filter(|&to| to != START)
                    .map(|to| self.number(to).to_string())
                    .into_iter()
                    .collect();
            }
        };
        let conflict: Option<&Conflict> =
            self.conflicts_in(state).iter().find(|conflict| conflict.token == token);
        let first: Option<String> = match self.machine.table.action(state, token) {
            Action::Shift(to) => Some(format!("s{}", self.number(to))),
            Action::Accept => Some("acc".to_owned()),
            Action::Reduce(production) if conflict.is_none() => Some(format!("r{}", production.raw())),
            Action::Reduce(_) | Action::Error => None,
        };
        first
            .into_iter()
            .chain(
                conflict
                    .iter()
                    .flat_map(|conflict| &conflict.reductions)
                    .map(|production| format!("r{}", production.raw())),
            )
            .collect()
    }

    /// The transitions between states that are shown.
    pub fn transitions(&self, state: StateId) -> impl Iterator<Item = (Symbol, usize)> {
        self.machine.automaton.states[state]
            .transitions
            .iter()
            .map(|&(symbol, to)| (symbol, self.number(to)))
            .filter(|&(_, to)| to != usize::MAX)
    }
}
