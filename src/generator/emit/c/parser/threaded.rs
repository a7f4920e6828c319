//! The tables of a threaded parser, in which one lookup passes over a whole chain of unit rules.
//!
//! Most reductions of an expression grammar are by rules like `sum: product`, which have no action and
//! change only the state on top. Where such a chain ends depends on the state below and the look-ahead,
//! so each state and rule gets a row that says so. `threaded_tables.c` shows how the rows are read.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::Inputs;
use super::tables::{Gotos, production_number};
use crate::generator::emit::c::text::{Lines, comment, integer_type};
use crate::generator::emit::numbers::Numbers;
use crate::generator::emit::template::Template;
use crate::generator::lr::{Action, StateId};
use crate::generator::model::grammar::{Production, ProductionId, RuleId, Symbol, TokenId};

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

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Move {
    top: StateId,
    label: Label,
    shifts_to: Option<StateId>,
}

/// Gives each distinct thing a number, in the order in which they come.
struct Interner<T> {
    items: Vec<T>,
    numbers: FxHashMap<T, usize>,
}

impl<T: Clone + Eq + std::hash::Hash> Interner<T> {
    fn new(first: impl IntoIterator<Item = T>) -> Interner<T> {
        let mut interner = Interner { items: Vec::new(), numbers: FxHashMap::default() };
        for item in first {
            interner.number(item);
        }
        interner
    }

    fn number(&mut self, item: T) -> usize {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() - 1
        })
    }
}

struct Builder<'a> {
    inputs: Inputs<'a>,
    /// For each state, what a bison parser does on each token, and last before it has read one.
    actions: IndexVec<StateId, Vec<Option<Action>>>,
    moves: Interner<Move>,
    rows: Interner<Vec<usize>>,
}

pub(super) fn add(template: &mut Template, inputs: Inputs<'_>, gotos: &Gotos) {
    let Inputs { numbers, grammar, settings, .. } = inputs;
    let width: usize = grammar.tokens.len() + 1;
    let is_pulled: bool = settings.get("api.push-pull").is_none_or(|style| style == "pull");
    if !is_pulled
        || grammar.tuning.uses_lac
        || numbers.useful_productions > MAX_PRODUCTIONS
        || numbers.states.len() * width > MAX_CELLS
    {
        return;
    }
    let actions =
        numbers.machine.automaton.states.indices().map(|state| actions_in(numbers, state)).collect();
    let mut builder = Builder { inputs, actions, moves: Interner::new([]), rows: Interner::new([]) };
    let row_in: Vec<usize> = numbers.states.iter().map(|&state| builder.row(None, state) * width).collect();
    let mut after = |&(below, rule): &(StateId, RuleId)| {
        builder.row(Some(below), numbers.machine.table.goto(below, rule)) * width
    };
    let row_after: Vec<usize> = gotos.cells.iter().map(|cell| cell.as_ref().map_or(0, &mut after)).collect();
    if builder.rows.items.len() * width > MAX_CELLS {
        return;
    }
    let mut rows = Lines::default();
    rows.array("yyrows", builder.rows.items.iter().flatten().copied());
    rows.line("/* Where the row of a state begins, and, laid out as yygoto is, the row after a rule. */");
    rows.array("yyrow_in", row_in.iter().copied());
    rows.array("yyrow_after", row_after);
    template.switch("threaded", true);
    template.set("rows", rows);
    template.set("cell_type", integer_type([builder.moves.items.len() as i64 - 1].into_iter()));
    builder.add_moves(template, &row_in, gotos);
}

fn actions_in(&Numbers { grammar, machine, .. }: &Numbers<'_>, state: StateId) -> Vec<Option<Action>> {
    let default: Action = machine.default_reduction(grammar, state).map_or(Action::Error, Action::Reduce);
    let mut actions: Vec<Option<Action>> = vec![Some(default); grammar.tokens.len() + 1];
    for (token, action) in machine.explicit_actions(grammar, state) {
        (actions[token.index()], actions[grammar.tokens.len()]) = (Some(action), None);
    }
    actions
}

impl Builder<'_> {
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
        // A scanner's own error is noticed where a token is first needed.
        let is_scanner_error: bool = grammar.error_token == Some(TokenId::new(column));
        let column: usize = if is_scanner_error { unread } else { column };
        // Unit rules may form a circle.
        for _ in 0..grammar.rules.len() {
            match (below, self.actions[top][column]) {
                (Some(below), Some(Action::Reduce(id))) if let Label::Pass(rule, 1) = self.reduction(id) => {
                    top = numbers.machine.table.goto(below, rule);
                }
                _ => break,
            }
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
        let production: &Production = &self.inputs.grammar.productions[id];
        if production.action.is_some() {
            Label::Action(id)
        } else {
            Label::Pass(production.rule, production.symbols.len())
        }
    }

    fn add_moves(&self, template: &mut Template, row_in: &[usize], gotos: &Gotos) {
        let Inputs { numbers, grammar, .. } = self.inputs;
        // A label that is written must be used, also if no move leads there.
        let fixed =
            [Label::Read, Label::Shift, Label::ShiftAndRead, Label::Final, Label::Error, Label::ScannerError];
        let mut labels = Interner::new(
            fixed.into_iter().chain(
                numbers
                    .reducible()
                    .iter()
                    .map(|&id| self.reduction(id))
                    .filter(|it| matches!(it, Label::Action(_))),
            ),
        );
        let describe = |it: &Move| {
            let next_row: usize = it.shifts_to.map_or(0, |to| row_in[numbers.state(to)]);
            format!("{{{}, {}, {next_row}}},", numbers.state(it.top), labels.number(it.label))
        };
        let (mut moves, mut addresses, mut passes): (Lines, Lines, Lines) = Default::default();
        moves.wrapped("    ", self.moves.items.iter().map(describe));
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
        addresses.wrapped("        ", labels.items.iter().map(|&label| format!("&&{},", name(label))));
        for &label in &labels.items {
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
