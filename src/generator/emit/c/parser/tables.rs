//! The tables of a parser. Every parser has the packed ones, and `tables.c` shows how they are read.
//!
//! Most also get the rows of `unit_chains`, in which each move names the label in `yyparse` to jump to.
//! Such a parser is called threaded, and `threaded_tables.c` shows how it reads them.

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};

use super::Inputs;
use crate::generator::emit::c::packing::{Packed, SparseRow, pack};
use crate::generator::emit::c::text::{CLines, comment, integer_type};
use crate::generator::emit::interner::Interner;
use crate::generator::emit::numbers::Numbers;
use crate::generator::emit::template::Template;
use crate::generator::emit::unit_chains::{Actions, Move, Rows};
use crate::generator::lr::{Action, StateId};
use crate::generator::model::grammar::{Grammar, ProductionId, RuleId, Symbol, TokenId, UNDEFINED};

/// Tokens with higher numbers than this would make a table too long, so they are compared one by one.
const MAX_TABULATED_TOKEN: u32 = 20_000;
/// Past these sizes a threaded parser takes a C compiler too long, and the plain loop is used.
const MAX_CELLS: usize = 120_000;
const MAX_PRODUCTIONS: usize = 700;

/// The transitions on all rules, in one array.
pub(super) struct PackedGotos {
    /// For each rule, what to add to a state's number to get a position in `cells`.
    pub starts: IndexVec<RuleId, usize>,
    /// A state and a rule, or `None` where no transition has been put.
    pub cells: Vec<Option<(StateId, RuleId)>>,
}

impl PackedGotos {
    /// Only transitions that exist are ever looked up, so the rows need no check.
    fn new(numbers: &Numbers<'_>) -> PackedGotos {
        let mut rows: IndexVec<RuleId, SparseRow> = index_vec![SparseRow::new(); numbers.grammar.rules.len()];
        for (number, &state) in numbers.states.iter().enumerate() {
            let transitions = &numbers.lr.automaton.states[state].transitions;
            for rule in transitions.iter().filter_map(|(symbol, _)| symbol.rule()) {
                rows[rule].push((number, rule.index()));
            }
        }
        let Packed { starts, columns, values } = pack(&rows.raw, numbers.states.len());
        let cell =
            |(&column, &rule): (&usize, &usize)| Some((*numbers.states.get(column)?, RuleId::new(rule)));
        let mut cells: Vec<Option<(StateId, RuleId)>> = columns.iter().zip(&values).map(cell).collect();
        cells.truncate(cells.iter().rposition(Option::is_some).map_or(0, |last| last + 1));
        PackedGotos { starts: starts.into(), cells }
    }
}

/// The number of a production in C. It is one more than in a report, as 0 means an error.
pub(super) fn production_number(numbers: &Numbers<'_>, production: ProductionId) -> usize {
    numbers.production(production) + 1
}

pub(super) fn add(template: &mut Template, inputs: Inputs<'_>) -> PackedGotos {
    let Inputs { numbers, grammar, .. } = inputs;
    let lr = numbers.lr;
    let mut out = CLines::default();
    let empty_row: usize = add_actions(&mut out, numbers);
    let gotos = PackedGotos::new(numbers);
    let (mut rules, mut lengths, mut goto_starts) = (vec![0], vec![0], vec![0]);
    for &id in numbers.useful() {
        let production = &grammar.productions[id];
        rules.push(numbers.symbol(Symbol::Rule(production.rule)));
        lengths.push(production.symbols.len());
        goto_starts.push(gotos.starts[production.rule]);
    }
    out.line(
        "/* For each rule: the symbol that it makes, its length, and where its part of yygoto begins. */",
    );
    out.array("yyr1", rules);
    out.array("yyr2", lengths);
    out.array("yygoto_of", goto_starts);
    out.line("/* The state after a rule, by the state below it. */");
    let target = |(state, rule): (StateId, RuleId)| numbers.state(lr.table.goto(state, rule));
    out.array("yygoto", gotos.cells.iter().map(|cell| cell.map_or(0, target)));
    out.line("/* The symbol that leads to each state. */");
    let symbols =
        numbers.states[1..].iter().map(|&state| numbers.symbol(lr.automaton.symbol_before(grammar, state)));
    out.array("yystos", std::iter::once(0).chain(symbols));
    // Not every kind of parser reads every table, and a compiler would warn of the unused ones.
    template.set("tables", String::from_utf8_lossy(&out.0).replace("] = {", "] YYUNUSED = {"));

    // The line of each rule, for a trace. That of `$accept` is the first one's.
    let ids = std::iter::once(ProductionId::new(1)).chain(numbers.reducible().iter().copied());
    let mut lines = CLines::default();
    lines.array("yyrline", ids.map(|id| numbers.source.line(grammar.productions[id].span.start)));
    template.set("lines", lines);

    let state_type: &str = integer_type(&[numbers.states.len() as i64]);
    template.set("state_type", state_type.replace("unsigned char", "unsigned short"));
    template.set("empty_row", empty_row.to_string());
    template.set("token_count", grammar.tokens.len().to_string());
    template.set("rule_count", (numbers.symbols.len() - grammar.tokens.len()).to_string());
    template.set("production_count", numbers.useful_productions.to_string());
    template.set("state_count", numbers.states.len().to_string());
    template.set("final_state", numbers.state(numbers.final_state()).to_string());
    add_translation(template, grammar);
    gotos
}

/// Writes the action tables, and returns the start of the empty row, which the states that need no
/// look-ahead share.
fn add_actions(out: &mut CLines, numbers: &Numbers<'_>) -> usize {
    let Numbers { grammar, lr, .. } = *numbers;
    // `pack` takes no negative values, so this is added to each, and subtracted afterwards.
    let zero = numbers.useful_productions + 1;
    let encode = |(token, action): (TokenId, Action)| match action {
        Action::Error => (token.index(), zero),
        Action::Shift(state) => (token.index(), zero + numbers.state(state)),
        Action::Accept => (token.index(), zero + numbers.state(numbers.final_state())),
        Action::Reduce(production) => (token.index(), zero - production_number(numbers, production)),
    };
    let mut rows: Vec<SparseRow> = Vec::new();
    for &state in &numbers.states {
        rows.push(lr.explicit_actions(grammar, state).map(encode).collect());
    }
    let Packed { starts, columns, values } = pack(&rows, grammar.tokens.len());
    let empty_row: usize = starts[numbers.state(numbers.final_state())];
    out.line("/* Where each state's actions begin in yytable. An entry counts if yycheck has its token. */");
    out.array("yyrow_of", starts);
    out.array("yytable", values.iter().map(|&value| if value == 0 { 0 } else { value as i64 - zero as i64 }));
    out.array("yycheck", columns);
    out.line("/* The rule to reduce by on any other token, or 0. */");
    let defaults = numbers.states.iter().map(|&state| lr.default_reduction(grammar, state));
    out.array("yydefault", defaults.map(|default| default.map_or(0, |id| production_number(numbers, id))));
    empty_row
}

/// The table from the numbers that `yylex` returns to those of the symbols.
fn add_translation(template: &mut Template, grammar: &Grammar) {
    let symbols: BTreeMap<u32, usize> =
        grammar.tokens.iter().enumerate().map(|(at, token)| (token.number, at)).collect();
    let tabulated: u32 = symbols.range(..=MAX_TABULATED_TOKEN).next_back().map_or(0, |(&number, _)| number);
    let mut table = CLines::default();
    let symbol_of = |number: u32| symbols.get(&number).copied().unwrap_or(UNDEFINED.index());
    table.array("yytranslate", (0..=tabulated).map(symbol_of));
    let mut tests = String::new();
    for (number, symbol) in symbols.range(tabulated + 1..) {
        tests += &format!("(yycode) == {number} ? {symbol} : ");
    }
    let translated = if tests.is_empty() {
        "yytranslate[yycode]".to_owned()
    } else {
        format!("((yycode) <= {tabulated} ? yytranslate[yycode] : {tests}{})", UNDEFINED.index())
    };
    template.set("translation", table);
    template.set("translated", translated);
    template.set("highest_token", symbols.keys().next_back().unwrap_or(&0).to_string());
}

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
pub(super) fn add_threaded(template: &mut Template, inputs: Inputs<'_>, gotos: &PackedGotos) {
    let Inputs { numbers, grammar, .. } = inputs;
    let unread = grammar.tokens.len();
    let is_large =
        numbers.useful_productions > MAX_PRODUCTIONS || numbers.states.len() * (unread + 1) > MAX_CELLS;
    if inputs.pushes() || grammar.tuning.uses_lac || is_large {
        return;
    }

    // A row for each state, and one for each cell of `yygoto`.
    let actions: Actions = bison_actions(numbers);
    let is_unit = |id: ProductionId| matches!(Label::of_reduction(grammar, id), Label::Pass(_, 1));
    let is_unit: IndexVec<ProductionId, bool> = grammar.productions.indices().map(is_unit).collect();
    let mut rows = Rows::new(grammar, &numbers.lr.table, &actions, &is_unit);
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
