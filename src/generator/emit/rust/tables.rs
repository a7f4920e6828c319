//! The parser's tables: the plain LR ones, those for recovery, and `MOVES`, which has the rows of
//! `unit_chains`. The parser runs on `MOVES`, and so never reduces by a production like `a: b { $1 }`.

use index_vec::IndexVec;

use super::code::Code;
use super::syntax::{Syntax, sole_reduction};
use super::tokens::Tokens;
use crate::generator::emit::unit_chains::{Actions, Move, Rows};
use crate::generator::lr::{Action, START, StateId};
use crate::generator::model::grammar::{END, ProductionId, Symbol, TokenId};
use crate::generator::runtime::Tables;
use crate::source::sorting::{sort, sort_distinct};

/// Writes the plain tables, those for recovery, and `ROWS` and `MOVES`.
pub fn tables(out: &mut Code, syntax: &Syntax<'_>, tokens: &Tokens) {
    let plain: Tables<'_> = syntax.lr.table.tables();
    let (columns, rules, states) = (tokens.len(), plain.rules, syntax.lr.automaton.states.len());
    // The number of the action that accepts is below those of all reductions.
    let done = -(syntax.grammar.productions.len() as i32);
    let names: Vec<&str> = syntax.grammar.rules.iter().map(|rule| rule.name.as_str()).collect();
    out.line(format!(
        "/// The plain LR tables, for following a parse step by step.
pub static TABLES: Tables<'static> = Tables {{ tokens: {columns}, rules: {rules}, actions: &ACTIONS, gotos: &GOTOS, productions: &PRODUCTIONS }};

/// The name of each rule, by its number in `TABLES`.
pub static RULES: [&str; {rules}] = {names:?};

/// The column of `MOVES` for a parser that has no look-ahead, and the number of columns.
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
    recovery_tables(out, syntax, tokens);
    // A token that only the scanner has is an error in every state.
    let mut actions: Vec<i32> = Vec::new();
    for row in plain.actions.chunks(plain.tokens) {
        actions.extend((0..columns).map(|column| row.get(column).copied().unwrap_or(0)));
    }
    let productions: Vec<String> = plain.productions.iter().map(|pair| format!("{pair:?}")).collect();
    out.array("ACTIONS", "i32", columns, &actions);
    out.array("GOTOS", "u32", rules, plain.gotos);
    out.array("PRODUCTIONS", "(u32, u32)", 12, &productions);
    moves(out, syntax, columns, done);
}

/// Writes `MOVES`, and `ROWS`, which has for each rule and state where its row of `MOVES` begins.
fn moves(out: &mut Code, syntax: &Syntax<'_>, columns: usize, done: i32) {
    let Syntax { grammar, lr, .. } = *syntax;
    let states = &lr.automaton.states;
    let actions: Actions = actions(syntax, columns);
    let mut rows = Rows::new(grammar, &lr.table, &actions, &syntax.passes_through);
    // These come first, so that a state's row has its number.
    for state in states.indices() {
        rows.add_state(state);
    }
    let mut offsets: Vec<usize> = Vec::new();
    for rule in grammar.rules.indices() {
        for below in states.indices() {
            offsets.push(if lr.table.goto(below, rule) == START { 0 } else { rows.add_goto(below, rule) });
        }
    }
    let read: i32 = done - 1;
    let mut cells: Vec<String> = Vec::new();
    for Move { top, action, .. } in rows.moves() {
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
    let field: &str = narrowest(states.len() + lr.table.tables().productions.len() + 1);
    out.array("ROWS", narrowest(cells.len()), states.len(), &offsets);
    out.array("MOVES", &format!("({field}, {field})"), columns + 1, &cells);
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

/// The smallest type for a table. Loading the next move bounds the speed of a parser, so its table should
/// fit in the first-level cache.
fn narrowest(highest: usize) -> &'static str {
    match highest {
        0..=0xff => "u8",
        0x100..=0xffff => "u16",
        _ => "u32",
    }
}

/// Writes `SYNTAX`.
fn recovery_tables(out: &mut Code, syntax: &Syntax<'_>, tokens: &Tokens) {
    let Syntax { grammar, lr, .. } = *syntax;
    let mut used: Vec<TokenId> = Vec::new();
    for (id, production) in grammar.written_productions() {
        if production.is_useful && !syntax.chooses_start(id) {
            used.extend(production.tokens());
        }
    }
    sort_distinct(&mut used);
    let error_token: String = match grammar.error_token {
        Some(id) if used.contains(&id) => format!("Some({})", tokens.constant(&grammar.tokens[id].name)),
        _ => "None".to_owned(),
    };
    // A repair cannot make up a value. An action of a grmtools file finds a token's value in its text.
    let mut insertable: Vec<usize> = Vec::new();
    for token in used {
        let needs_text = !syntax.has_typed_tokens && grammar.tokens[token].spelling.is_none();
        if token != END && !needs_text && syntax.stack_of(Symbol::Token(token)).is_none() {
            insertable.push(token.index());
        }
    }
    let mut defaults: Vec<u32> = Vec::new();
    if syntax.has_typed_tokens {
        for state in lr.automaton.states.indices() {
            let default: Option<ProductionId> = if grammar.tuning.uses_lac {
                sole_reduction(grammar, lr, state)
            } else {
                lr.default_reduction(grammar, state)
            };
            defaults.push(default.map_or(0, ProductionId::raw));
        }
    }
    let errors = lr.table.resolutions.iter().filter(|resolution| resolution.chosen == Action::Error);
    let mut forbidden: Vec<(u32, u32)> = errors.map(|error| (error.state.raw(), error.token.raw())).collect();
    sort(&mut forbidden);
    let passing = grammar.productions.indices().filter(|&id| syntax.passes_through[id]);
    let passing: Vec<u32> = passing.map(ProductionId::raw).collect();
    out.open("pub(super) static SYNTAX: Syntax = Syntax {");
    out.line(format!("tables: TABLES,\ntokens: &TOKENS,\nerror_token: {error_token},"));
    out.line(format!("insertable: &{insertable:?},\ndefaults: &{defaults:?},"));
    out.line(format!("forbidden: &{forbidden:?},\npassing: &{passing:?},"));
    out.close("};\n");
}
