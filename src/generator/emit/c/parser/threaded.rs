//! The tables of a threaded parser: the rows of `unit_chains`, in which each move names the label in
//! `yyparse` to jump to. `threaded_tables.c` shows how they are read.

use index_vec::IndexVec;

use super::Inputs;
use super::tables::{PackedGotos, production_number};
use crate::generator::actions::c_code::mentions;
use crate::generator::emit::c::text::{CLines, comment, integer_type};
use crate::generator::emit::interner::Interner;
use crate::generator::emit::numbers::Numbers;
use crate::generator::emit::template::Template;
use crate::generator::emit::unit_chains::{Actions, Move, Rows};
use crate::generator::lr::{Action, StateId};
use crate::generator::model::grammar::{Grammar, ProductionId, RuleId, Symbol, TokenId};

/// Past these sizes a threaded parser takes a C compiler too long, and the plain loop is used.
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

impl Label {
    fn of_reduction(grammar: &Grammar, id: ProductionId) -> Label {
        let production = &grammar.productions[id];
        match production.action {
            Some(_) => Label::Action(id),
            None => Label::Pass(production.rule, production.symbols.len()),
        }
    }

    fn name(self, numbers: &Numbers<'_>) -> String {
        match self {
            Label::Read => "yyread".to_owned(),
            Label::Shift => "yyshift".to_owned(),
            Label::ShiftAndRead => "yyshift_and_read".to_owned(),
            Label::Final => "yyfinal".to_owned(),
            Label::Error => "yyerrlab".to_owned(),
            Label::ScannerError => "yyscanner_error".to_owned(),
            Label::Action(id) => format!("yyrule_{}", production_number(numbers, id)),
            Label::Pass(rule, length) => format!("yypass_{}_{length}", numbers.symbol(Symbol::Rule(rule))),
        }
    }
}

/// Adds the tables and turns on the switch `threaded`, unless the parser is pushed, uses LAC or is too large.
pub(super) fn add(
    template: &mut Template,
    inputs: Inputs<'_>,
    gotos: &PackedGotos,
    is_idle: &IndexVec<ProductionId, bool>,
) {
    let Inputs { numbers, grammar, .. } = inputs;
    let unread = grammar.tokens.len();
    let is_large =
        numbers.useful_productions > MAX_PRODUCTIONS || numbers.states.len() * (unread + 1) > MAX_CELLS;
    // Only the plain loop keeps `yystate` up to date.
    if inputs.pushes() || grammar.tuning.uses_lac || is_large || mentions(&numbers.source.text, "yystate") {
        return;
    }

    // A row for each state, and one for each cell of `yygoto`.
    let actions: Actions = bison_actions(numbers);
    let mut rows = Rows::new(grammar, &numbers.lr.table, &actions, is_idle);
    let row_in: Vec<usize> = numbers.states.iter().map(|&state| rows.add_state(state)).collect();
    let mut row_after: Vec<usize> = Vec::new();
    for cell in &gotos.cells {
        row_after.push(cell.map_or(0, |(below, rule)| rows.add_goto(below, rule)));
    }
    let moves: Vec<Move> = rows.moves();
    if moves.len() > MAX_CELLS {
        return;
    }

    // A compiler warns of an unused label, so these are listed even if no move leads to them.
    let mut labels: Interner<Label> = Interner::new();
    for label in
        [Label::Read, Label::Shift, Label::ShiftAndRead, Label::Final, Label::Error, Label::ScannerError]
    {
        labels.number(label);
    }
    for &id in numbers.reducible() {
        if grammar.productions[id].action.is_some() {
            labels.number(Label::Action(id));
        }
    }

    // Many moves are equal, so a row has only their numbers. A move is the fields of `struct yymove`.
    let (mut distinct, mut cells): (Interner<[usize; 3]>, Vec<usize>) = (Interner::new(), Vec::new());
    let final_state: StateId = numbers.final_state();
    for Move { column, top, action } in moves {
        let (label, shifts_to): (Label, Option<StateId>) = if top == final_state {
            (Label::Final, None)
        } else {
            match action {
                None if grammar.error_token == Some(TokenId::new(column)) => (Label::ScannerError, None),
                None => (Label::Read, None),
                Some(Action::Error) => (Label::Error, None),
                Some(Action::Reduce(id)) => (Label::of_reduction(grammar, id), None),
                Some(Action::Accept) => (Label::Shift, Some(final_state)),
                Some(Action::Shift(to)) if actions[to][unread].is_none() => (Label::ShiftAndRead, Some(to)),
                Some(Action::Shift(to)) => (Label::Shift, Some(to)),
            }
        };
        let next_row: usize = shifts_to.map_or(0, |to| row_in[numbers.state(to)]);
        cells.push(distinct.number([numbers.state(top), labels.number(label), next_row]));
    }

    let (mut rows, mut moves, mut addresses, mut passes): (CLines, CLines, CLines, CLines) =
        Default::default();
    rows.array("yyrows", cells);
    rows.line("/* Where the row of a state begins, and, laid out as yygoto is, the row after a rule. */");
    rows.array("yyrow_in", row_in);
    rows.array("yyrow_after", row_after);
    let fields = distinct.items().iter().map(|[top, label, row]| format!("{{{top}, {label}, {row}}},"));
    moves.wrapped("    ", fields);
    addresses.wrapped("        ", labels.items().iter().map(|label| format!("&&{},", label.name(numbers))));
    for &label in labels.items() {
        if let Label::Pass(rule, length) = label {
            let (name, note) = (label.name(numbers), comment(&grammar.rules[rule].name));
            passes.line(format!("{name}: YYPASS({length}, {}); {note}", gotos.starts[rule]));
        }
    }
    template.switch("threaded", true);
    template.set("cell_type", integer_type(&[distinct.items().len() as i64 - 1]));
    template.set("rows", rows);
    template.set("moves", moves);
    template.set("labels", addresses);
    template.set("passes", passes);
}

/// What a bison parser does in each state. It reads a token only where its default action is not the only one.
fn bison_actions(&Numbers { grammar, lr, .. }: &Numbers<'_>) -> Actions {
    let unread = grammar.tokens.len();
    let mut actions = Actions::new();
    for state in lr.automaton.states.indices() {
        let default = lr.default_reduction(grammar, state).map_or(Action::Error, Action::Reduce);
        let mut row: Vec<Option<Action>> = vec![Some(default); unread + 1];
        for (token, action) in lr.explicit_actions(grammar, state) {
            (row[token.index()], row[unread]) = (Some(action), None);
        }
        // The token `error` from the scanner has no effect until a state needs a look-ahead.
        if let Some(error) = grammar.error_token {
            row[error.index()] = row[unread];
        }
        actions.push(row);
    }
    actions
}
