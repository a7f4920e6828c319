//! The packed tables, which every parser has. `tables.c` shows how they are read.

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};

use super::chains::Chains;
use super::{Inputs, perhaps_unused};
use crate::generator::emit::c::packing::{Packed, SparseRow, pack};
use crate::generator::emit::c::text::{CLines, integer_type};
use crate::generator::emit::numbers::Numbers;
use crate::generator::emit::template::Template;
use crate::generator::lr::{Action, StateId};
use crate::generator::model::grammar::{Grammar, ProductionId, RuleId, Symbol, TokenId, UNDEFINED};

/// Tokens with higher numbers than this would make a table too long, so they are compared one by one.
const MAX_TABULATED_TOKEN: u32 = 20_000;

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

pub(super) fn add(
    template: &mut Template,
    inputs: Inputs<'_>,
    is_idle: &IndexVec<ProductionId, bool>,
) -> PackedGotos {
    let Inputs { numbers, grammar, .. } = inputs;
    let lr = numbers.lr;
    let mut out = CLines::default();
    let (empty_row, rows): (usize, Vec<SparseRow>) = add_actions(&mut out, numbers);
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
    out.line("/* The state or the chain after a rule, by the state below it. */");
    let mut chains = Chains::new(numbers, &rows, is_idle);
    out.array(
        "yygoto",
        gotos.cells.iter().map(|cell| cell.map_or(0, |(below, rule)| chains.target(below, rule))),
    );
    chains.add_to(template);
    out.line("/* The symbol that leads to each state. */");
    let symbols =
        numbers.states[1..].iter().map(|&state| numbers.symbol(lr.automaton.symbol_before(grammar, state)));
    out.array("yystos", std::iter::once(0).chain(symbols));
    template.set("tables", perhaps_unused(&out));

    // The line of each rule, for a trace. That of `$accept` is the first one's.
    let ids = std::iter::once(ProductionId::new(1)).chain(numbers.reducible().iter().copied());
    let mut lines = CLines::default();
    let line = |id: ProductionId| numbers.source.line(grammar.productions[id].span.start);
    lines.array("yyrline", std::iter::once(0).chain(ids.map(line)));
    template.set("lines", lines);

    let state_type: &str = integer_type(&[numbers.states.len() as i64]);
    template.set("state_type", state_type.replace("unsigned char", "unsigned short"));
    // Of two types that are as small, bison takes the signed one.
    let last_state = numbers.states.len() as i64 - 1;
    let is_signed: bool = !matches!(last_state, 128..=255 | 32_768..=65_535);
    template.set("least_state_type", integer_type(&[-i64::from(is_signed), last_state]));
    template.set("empty_row", empty_row.to_string());
    template.set("token_count", grammar.tokens.len().to_string());
    template.set("rule_count", (numbers.symbols.len() - grammar.tokens.len()).to_string());
    template.set("production_count", numbers.useful_productions.to_string());
    template.set("state_count", numbers.states.len().to_string());
    template.set("final_state", numbers.state(numbers.final_state()).to_string());
    add_translation(template, grammar);
    gotos
}

/// Writes the action tables. Returns the start of the empty row, which the states that need no look-ahead
/// share, and the row of each state.
fn add_actions(out: &mut CLines, numbers: &Numbers<'_>) -> (usize, Vec<SparseRow>) {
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
    (empty_row, rows)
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
