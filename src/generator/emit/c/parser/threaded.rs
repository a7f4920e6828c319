//! The tables of a threaded parser, in which one lookup passes over a whole chain of unit rules.
//!
//! Most reductions of an expression grammar are by rules like `sum: product`, which have no action and
//! change only the state on top. Where such a chain ends depends on the state below and the look-ahead,
//! so each state and rule gets a row that says so. `threaded_tables.c` shows how the rows are read.

use index_vec::IndexVec;

use super::Inputs;
use super::tables::{PackedGotos, production_number};
use crate::generator::emit::c::text::{CLines, comment, integer_type};
use crate::generator::emit::interner::Interner;
use crate::generator::emit::numbers::Numbers;
use crate::generator::emit::template::Template;
use crate::generator::emit::unit_chains::end_of_chain;
use crate::generator::lr::{Action, StateId};
use crate::generator::model::grammar::{ProductionId, RuleId, Symbol, TokenId};

/// Past these sizes the tables and the jumps take a C compiler too long, and the plain loop is used.
const MAX_CELLS: usize = 120_000;
const MAX_PRODUCTIONS: usize = 700;

/// A place in `yyparse`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Label {
    Read,
    Shift,
    ShiftAndRead,
    Final,
    Error,
    ScannerError,
    Action(ProductionId),
    /// A reduction with no action, by its rule and its length.
    Pass(RuleId, usize),
}

/// One cell of a row, as `struct yymove` has it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Move {
    /// The state on top, after any unit rules.
    top: StateId,
    label: Label,
    shifts_to: Option<StateId>,
}

struct RowBuilder<'a> {
    inputs: Inputs<'a>,
    /// For each state, the result of `actions_in`.
    actions: IndexVec<StateId, Vec<Option<Action>>>,
    moves: Interner<Move>,
    rows: Interner<Vec<usize>>,
}

/// Adds the tables and turns on the switch `threaded`, unless the parser is pushed, uses LAC or is too large.
pub(super) fn add(template: &mut Template, inputs: Inputs<'_>, gotos: &PackedGotos) {
    let Inputs { numbers, grammar, .. } = inputs;
    let width = grammar.tokens.len() + 1;
    if inputs.pushes()
        || grammar.tuning.uses_lac
        || numbers.useful_productions > MAX_PRODUCTIONS
        || numbers.states.len() * width > MAX_CELLS
    {
        return;
    }
    let actions = numbers.lr.automaton.states.indices().map(|state| actions_in(numbers, state)).collect();
    let mut builder = RowBuilder { inputs, actions, moves: Interner::new(), rows: Interner::new() };
    let row_in: Vec<usize> = numbers.states.iter().map(|&state| builder.row(None, state) * width).collect();
    let mut after = |&(below, rule): &(StateId, RuleId)| {
        builder.row(Some(below), numbers.lr.table.goto(below, rule)) * width
    };
    let row_after: Vec<usize> = gotos.cells.iter().map(|cell| cell.as_ref().map_or(0, &mut after)).collect();
    if builder.rows.items().len() * width > MAX_CELLS {
        return;
    }
    let mut rows = CLines::default();
    rows.array("yyrows", builder.rows.items().iter().flatten().copied());
    rows.line("/* Where the row of a state begins, and, laid out as yygoto is, the row after a rule. */");
    rows.array("yyrow_in", row_in.iter().copied());
    rows.array("yyrow_after", row_after);
    template.switch("threaded", true);
    template.set("rows", rows);
    template.set("cell_type", integer_type([builder.moves.items().len() as i64 - 1].into_iter()));
    builder.add_moves(template, &row_in, gotos);
}

/// What a bison parser does in a state on each token. The extra last column is for when it has no
/// look-ahead, and there `None` means that it reads one.
fn actions_in(&Numbers { grammar, lr, .. }: &Numbers<'_>, state: StateId) -> Vec<Option<Action>> {
    let default = lr.default_reduction(grammar, state).map_or(Action::Error, Action::Reduce);
    let mut actions: Vec<Option<Action>> = vec![Some(default); grammar.tokens.len() + 1];
    for (token, action) in lr.explicit_actions(grammar, state) {
        (actions[token.index()], actions[grammar.tokens.len()]) = (Some(action), None);
    }
    actions
}

impl RowBuilder<'_> {
    /// The number of the row for a state on top. Unit rules are passed over if the one below it is known.
    fn row(&mut self, below: Option<StateId>, top: StateId) -> usize {
        let row: Vec<usize> = (0..self.actions[top].len())
            .map(|column| self.moves.number(self.next_move(below, top, column)))
            .collect();
        self.rows.number(row)
    }

    fn next_move(&self, below: Option<StateId>, mut top: StateId, column: usize) -> Move {
        let Inputs { numbers, grammar, .. } = self.inputs;
        let unread = grammar.tokens.len();
        // The token `error` from the scanner has no effect until a state needs a look-ahead.
        let is_scanner_error = grammar.error_token == Some(TokenId::new(column));
        let column = if is_scanner_error { unread } else { column };
        let reduces_to = |state: StateId| match self.actions[state][column]? {
            Action::Reduce(id) if let Label::Pass(rule, 1) = self.reduction(id) => Some(rule),
            _ => None,
        };
        if let Some(below) = below {
            top = end_of_chain(grammar, &numbers.lr.table, below, top, reduces_to);
        }
        let (label, shifts_to): (Label, Option<StateId>) = match self.actions[top][column] {
            _ if top == numbers.final_state() => (Label::Final, None),
            None => (if is_scanner_error { Label::ScannerError } else { Label::Read }, None),
            Some(Action::Error) => (Label::Error, None),
            Some(Action::Reduce(id)) => (self.reduction(id), None),
            Some(Action::Accept) => (Label::Shift, Some(numbers.final_state())),
            Some(Action::Shift(to)) => (
                if self.actions[to][unread].is_none() { Label::ShiftAndRead } else { Label::Shift },
                Some(to),
            ),
        };
        Move { top, label, shifts_to }
    }

    fn reduction(&self, id: ProductionId) -> Label {
        let production = &self.inputs.grammar.productions[id];
        if production.action.is_some() {
            Label::Action(id)
        } else {
            Label::Pass(production.rule, production.symbols.len())
        }
    }

    fn add_moves(&self, template: &mut Template, row_in: &[usize], gotos: &PackedGotos) {
        let Inputs { numbers, grammar, .. } = self.inputs;
        // A compiler warns of an unused label, so these are listed even if no move leads to them.
        let fixed =
            [Label::Read, Label::Shift, Label::ShiftAndRead, Label::Final, Label::Error, Label::ScannerError];
        let reductions = numbers.reducible().iter().map(|&id| self.reduction(id));
        let mut labels: Interner<Label> = Interner::new();
        for label in fixed.into_iter().chain(reductions.filter(|it| matches!(it, Label::Action(_)))) {
            labels.number(label);
        }
        let describe = |it: &Move| {
            let next_row: usize = it.shifts_to.map_or(0, |to| row_in[numbers.state(to)]);
            format!("{{{}, {}, {next_row}}},", numbers.state(it.top), labels.number(it.label))
        };
        let (mut moves, mut addresses, mut passes): (CLines, CLines, CLines) = Default::default();
        moves.wrapped("    ", self.moves.items().iter().map(describe));
        let name = |label: Label| match label {
            Label::Read => "yyread".to_owned(),
            Label::Shift => "yyshift".to_owned(),
            Label::ShiftAndRead => "yyshift_and_read".to_owned(),
            Label::Final => "yyfinal".to_owned(),
            Label::Error => "yyerrlab".to_owned(),
            Label::ScannerError => "yyscanner_error".to_owned(),
            Label::Action(id) => format!("yyrule_{}", production_number(numbers, id)),
            Label::Pass(rule, length) => format!("yypass_{}_{length}", numbers.symbol(Symbol::Rule(rule))),
        };
        addresses.wrapped("        ", labels.items().iter().map(|&label| format!("&&{},", name(label))));
        for &label in labels.items() {
            if let Label::Pass(rule, length) = label {
                passes.line(format!(
                    "{}: YYPASS({length}, {}); {}",
                    name(label),
                    gotos.starts[rule],
                    comment(&grammar.rules[rule].name)
                ));
            }
        }
        template.set("moves", moves);
        template.set("labels", addresses);
        template.set("passes", passes);
    }
}
