//! The tables of a parser. `tables.c` shows how they are read.

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};

use super::Inputs;
use crate::generator::emit::c::packing::{Packed, SparseRow, pack};
use crate::generator::emit::c::text::{CLines, integer_type};
use crate::generator::emit::numbers::Numbers;
use crate::generator::emit::template::Template;
use crate::generator::lr::{Action, StateId};
use crate::generator::model::grammar::{
    Grammar, Production, ProductionId, RuleId, Symbol, TokenId, UNDEFINED,
};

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
            for rule in numbers.lr.automaton.states[state].transitions.iter().filter_map(|it| it.0.rule()) {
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
    let productions = || numbers.useful().iter().map(|&id| &grammar.productions[id]);
    let by_rule = |value: &dyn Fn(&Production) -> usize| {
        std::iter::once(0).chain(productions().map(value)).collect::<Vec<usize>>()
    };
    out.line(
        "/* For each rule: the symbol that it makes, its length, and where its part of yygoto begins. */",
    );
    out.array("yyr1", by_rule(&|it| numbers.symbol(Symbol::Rule(it.rule))));
    out.array("yyr2", by_rule(&|it| it.symbols.len()));
    out.array("yygoto_of", by_rule(&|it| gotos.starts[it.rule]));
    out.line("/* The state after a rule, by the state below it. */");
    out.array(
        "yygoto",
        gotos
            .cells
            .iter()
            .map(|cell| cell.map_or(0, |(state, rule)| numbers.state(lr.table.goto(state, rule)))),
    );
    out.line("/* The symbol that leads to each state. */");
    let symbols =
        numbers.states[1..].iter().map(|&state| numbers.symbol(lr.automaton.symbol_before(grammar, state)));
    out.array("yystos", std::iter::once(0).chain(symbols));
    // Not every kind of parser reads every table, and a compiler would warn of the unused ones.
    template.set("tables", String::from_utf8_lossy(&out.0).replace("] = {", "] YYUNUSED = {"));

    template.set("lines", rule_lines(numbers));
    template.set(
        "state_type",
        integer_type([numbers.states.len() as i64].into_iter()).replace("unsigned char", "unsigned short"),
    );
    for (name, value) in [
        ("empty_row", empty_row),
        ("token_count", grammar.tokens.len()),
        ("rule_count", numbers.symbols.len() - grammar.tokens.len()),
        ("production_count", numbers.useful_productions),
        ("state_count", numbers.states.len()),
        ("final_state", numbers.state(numbers.final_state())),
    ] {
        template.set(name, value.to_string());
    }
    add_translation(template, grammar);
    gotos
}

/// The line of each rule, for a trace. That of `$accept` is the first one's.
fn rule_lines(numbers: &Numbers<'_>) -> CLines {
    let ids = std::iter::once(ProductionId::new(1)).chain(numbers.reducible().iter().copied());
    let mut lines = CLines::default();
    lines.array("yyrline", ids.map(|id| numbers.source.line(numbers.grammar.productions[id].span.start)));
    lines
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
    let rows: Vec<SparseRow> = numbers
        .states
        .iter()
        .map(|&state| lr.explicit_actions(grammar, state).map(encode).collect())
        .collect();
    let Packed { starts, columns, values } = pack(&rows, grammar.tokens.len());
    let empty_row: usize = starts[numbers.state(numbers.final_state())];
    out.line("/* Where each state's actions begin in yytable. An entry counts if yycheck has its token. */");
    out.array("yyrow_of", starts);
    out.array("yytable", values.iter().map(|&value| if value == 0 { 0 } else { value as i64 - zero as i64 }));
    out.array("yycheck", columns);
    out.line("/* The rule to reduce by on any other token, or 0. */");
    let defaults = numbers.states.iter().map(|&state| lr.default_reduction(grammar, state));
    out.array("yydefault", defaults.map(|default| default.map_or(0, |it| production_number(numbers, it))));
    empty_row
}

/// The table from the numbers that `yylex` returns to those of the symbols.
fn add_translation(template: &mut Template, grammar: &Grammar) {
    let symbols: BTreeMap<u32, usize> =
        grammar.tokens.iter().enumerate().map(|(at, token)| (token.number, at)).collect();
    let tabulated: u32 = symbols.range(..=MAX_TABULATED_TOKEN).next_back().map_or(0, |(&number, _)| number);
    let mut table = CLines::default();
    table.array(
        "yytranslate",
        (0..=tabulated).map(|number| symbols.get(&number).copied().unwrap_or(UNDEFINED.index())),
    );
    let tests: String = symbols
        .range(tabulated + 1..)
        .map(|(number, symbol)| format!("(yycode) == {number} ? {symbol} : "))
        .collect();
    let translated = if tests.is_empty() {
        "yytranslate[yycode]".to_owned()
    } else {
        format!("((yycode) <= {tabulated} ? yytranslate[yycode] : {tests}{})", UNDEFINED.index())
    };
    template.set("translation", table);
    template.set("translated", translated);
    template.set("highest_token", symbols.keys().next_back().unwrap_or(&0).to_string());
}
