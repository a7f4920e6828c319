//! A parser's table that skips chains of unit reductions. Both the C and the Rust parser run on it.
//!
//! Most reductions in an expression grammar are by productions of one symbol that run no code:
//!
//! ```text
//! sum: sum '+' product | product      product: product '*' factor | factor      factor: '(' sum ')'
//! ```
//!
//! Such a reduction only replaces the state on top of the stack. The state below it and the look-ahead stay
//! the same, so those two decide beforehand where a whole chain of them ends. Each goto therefore gets a
//! row, which has for each look-ahead the state at the end of the chain and the action there. This is
//! the row for a `factor` above the start state:
//!
//! ```text
//! look-ahead    reductions skipped               state on top              action
//! '*'           product: factor                  product • '*' factor      shift
//! '+'           product: factor, sum: product    sum • '+' product         shift
//! ```
//!
//! Each state also has a row that skips nothing, for use after a shift. Equal rows are stored once, which
//! is what keeps the table small.

use index_vec::IndexVec;

use super::interner::Interner;
use crate::generator::lr::{Action, StateId, Table};
use crate::generator::model::grammar::{Grammar, ProductionId, RuleId};

/// What a parser does in each state. There is a column for each token, and a last one for when it has no
/// look-ahead. `None` means that it reads one.
pub type Actions = IndexVec<StateId, Vec<Option<Action>>>;

/// One cell of a row.
pub struct Move {
    pub column: usize,
    /// The state on top at the end of the chain.
    pub top: StateId,
    pub action: Option<Action>,
}

pub struct Rows<'a> {
    grammar: &'a Grammar,
    table: &'a Table,
    actions: &'a Actions,
    /// Whether a production has one symbol and runs no code.
    is_unit: &'a IndexVec<ProductionId, bool>,
    /// Each row, as the state on top for each column. The action follows from those two.
    tops: Interner<Vec<StateId>>,
}

impl<'a> Rows<'a> {
    pub fn new(
        grammar: &'a Grammar,
        table: &'a Table,
        actions: &'a Actions,
        is_unit: &'a IndexVec<ProductionId, bool>,
    ) -> Rows<'a> {
        Rows { grammar, table, actions, is_unit, tops: Interner::new() }
    }

    /// Adds the row that skips nothing, and returns where it begins in `moves`.
    pub fn add_state(&mut self, state: StateId) -> usize {
        let width = self.actions[state].len();
        self.tops.number(vec![state; width]) * width
    }

    /// Adds the row for `rule` above the state `below`, and returns where it begins in `moves`.
    pub fn add_goto(&mut self, below: StateId, rule: RuleId) -> usize {
        let mut tops: Vec<StateId> = vec![self.table.goto(below, rule); self.actions[below].len()];
        for (column, top) in tops.iter_mut().enumerate() {
            // The productions may form a cycle. Any other chain has each rule once at most.
            for _ in 0..self.grammar.rules.len() {
                match self.actions[*top][column] {
                    Some(Action::Reduce(id)) if self.is_unit[id] => {
                        *top = self.table.goto(below, self.grammar.productions[id].rule);
                    }
                    _ => break,
                }
            }
        }
        self.tops.number(tops) * self.actions[below].len()
    }

    /// The cells of all rows, one row after another.
    pub fn moves(&self) -> Vec<Move> {
        let mut moves: Vec<Move> = Vec::new();
        for tops in self.tops.items() {
            for (column, &top) in tops.iter().enumerate() {
                moves.push(Move { column, top, action: self.actions[top][column] });
            }
        }
        moves
    }
}
