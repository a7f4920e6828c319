//! The table that a small grammar's parser runs on: `MOVES`, which has the rows of `unit_chains`. With it, the
//! parser never reduces by a production like `a: b { $1 }`.

use index_vec::IndexVec;

use super::code::{Code, narrowest};
use super::syntax::{Syntax, sole_reduction};
use crate::generator::emit::unit_chains::{Actions, Move, Rows};
use crate::generator::lr::{Action, START, StateId};
use crate::generator::model::grammar::{ProductionId, TokenId};

/// Past either of these, rustc takes too long over the table, or over a loop with an arm for each production.
const MAX_CELLS: usize = 120_000;
const MAX_ARMS: usize = 700;

pub struct Moves {
    /// For each rule and state, where its row of `cells` begins.
    offsets: Vec<usize>,
    cells: Vec<Move>,
}

impl Moves {
    /// The moves on `columns` kinds of token. `None` for a large grammar.
    pub fn new(syntax: &Syntax<'_>, columns: usize) -> Option<Moves> {
        let Syntax { grammar, lr, .. } = *syntax;
        let states = &lr.automaton.states;
        if lr.table.tables().sparse.is_some()
            || states.len() * (columns + 1) > MAX_CELLS
            || syntax.acting_productions().count() > MAX_ARMS
        {
            return None;
        }
        let actions: Actions = actions(syntax, columns);
        let mut rows = Rows::new(grammar, &lr.table, &actions, &syntax.passes_through);
        // These come first, so that a state's row has its number.
        for state in states.indices() {
            rows.add_state(state);
        }
        let mut offsets: Vec<usize> = Vec::new();
        for rule in grammar.rules.indices() {
            for below in states.indices() {
                let offset = if lr.table.goto(below, rule) == START { 0 } else { rows.add_goto(below, rule) };
                if offset > MAX_CELLS {
                    return None;
                }
                offsets.push(offset);
            }
        }
        Some(Moves { offsets, cells: rows.moves() })
    }

    /// Writes `MOVES` and `ROWS`, and the functions that read them.
    pub fn write(&self, out: &mut Code, syntax: &Syntax<'_>, columns: usize) {
        let (states, productions) = (syntax.lr.automaton.states.len(), syntax.grammar.productions.len());
        // The number of the action that accepts is below those of all reductions.
        let done = -(productions as i32);
        let read: i32 = done - 1;
        out.line(format!(
            "/// The column of `MOVES` for a parser that has no look-ahead, and the number of columns.
pub(super) const UNREAD: usize = {columns};
pub(super) const WIDTH: usize = UNREAD + 1;
/// The actions that are no shift and no reduction.
pub(super) const DONE: i32 = {done};
pub(super) const READ: i32 = DONE - 1;

/// A state, and its action: `n` shifts to state n, `-n` reduces by production n, and 0 is an error.
#[inline(always)]
pub(super) fn move_at(row: usize, column: usize) -> (u32, i32) {{
    let (state, action) = MOVES[row + column];
    (state as u32, action as i32 + READ)
}}

/// The row of `MOVES` after a rule. That after a token has the number of its state.
#[inline(always)]
pub(super) fn row_after(rule: usize, below: u32) -> usize {{
    ROWS[rule * {states} + below as usize] as usize
}}
"
        ));
        let mut cells: Vec<String> = Vec::new();
        for Move { top, action, .. } in &self.cells {
            let number: i32 = match action {
                Some(Action::Error) => 0,
                Some(Action::Shift(target)) => target.raw() as i32,
                Some(Action::Reduce(production)) => -(production.raw() as i32),
                Some(Action::Accept) => done,
                None => read,
            };
            // Counted from the lowest, so that it fits an unsigned type.
            cells.push(format!("({},{})", top.raw(), number - read));
        }
        // Loading the next move bounds the speed of a parser, so its table should fit in the first-level cache.
        let field: &str = narrowest(states + productions + 1);
        out.array("ROWS", narrowest(cells.len()), states, &self.offsets);
        out.array("MOVES", &format!("({field}, {field})"), columns + 1, &cells);
    }
}

/// What the parser does in each state, on each of `columns` kinds of token and with no look-ahead.
fn actions(syntax: &Syntax<'_>, columns: usize) -> Actions {
    let Syntax { grammar, lr, .. } = *syntax;
    let sole: IndexVec<StateId, Option<ProductionId>> =
        lr.automaton.states.indices().map(|state| sole_reduction(grammar, lr, state)).collect();
    let mut actions = Actions::new();
    for state in lr.automaton.states.indices() {
        let mut row: Vec<Option<Action>> = Vec::with_capacity(columns + 1);
        for column in 0..columns {
            let mut action = lr.table.action(state, TokenId::new(column).min(lr.table.unknown_token()));
            // The arm of this reduction also makes the shift.
            if let Action::Shift(target) = action
                && let Some(id) = sole[target]
                && syntax.shifted_by[id].is_some()
            {
                action = Action::Reduce(id);
            }
            row.push(Some(action));
        }
        row.push(sole[state].map(Action::Reduce));
        actions.push(row);
    }
    actions
}
