//! The parser's tables.
//!
//! Reductions by productions like `a: b { $1 }` are never made one by one. After a rule, the parser takes a row
//! of `MOVES` whose cell for each look-ahead has the state where the whole chain of them ends, and its action.

use rustc_hash::FxHashMap;

use super::code::Code;
use super::syntax::{Syntax, sole_reduction};
use super::tokens::Tokens;
use crate::generator::emit::unit_chains::end_of_chain;
use crate::generator::lr::{Action, LrTables, START, StateId};
use crate::generator::model::grammar::{Grammar, ProductionId, Symbol, TokenId};
use crate::generator::runtime::Tables;
use crate::source::sorting::{sort, sorted_set};

/// A state, and what to do there: 0 is an error, `n` shifts to state n, and `-n` reduces by production n.
type MoveCell = (u32, i32);

/// Writes the plain tables, those for recovery, and `ROWS` and `MOVES`.
pub fn tables(out: &mut Code, syntax: &Syntax<'_>, tokens: &Tokens) {
    let plain: Tables<'_> = syntax.lr.table.tables();
    let (columns, rules, done): (usize, usize, i32) = (tokens.len(), plain.rules, done(syntax.grammar));
    let states = syntax.lr.automaton.states.len();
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
    let widened =
        |row: &[i32]| -> Vec<i32> { row.iter().copied().chain(std::iter::repeat(0)).take(columns).collect() };
    let productions: Vec<String> = plain.productions.iter().map(|pair| format!("{pair:?}")).collect();
    let (rows, moves): (Vec<usize>, Vec<MoveCell>) = moves(syntax, columns);
    let moves: Vec<String> =
        moves.iter().map(|(state, action)| format!("({state},{})", action - (done - 1))).collect();
    out.array(
        "ACTIONS",
        "i32",
        columns,
        &plain.actions.chunks(plain.tokens).flat_map(widened).collect::<Vec<i32>>(),
    );
    out.array("GOTOS", "u32", rules, plain.gotos);
    out.array("PRODUCTIONS", "(u32, u32)", 12, &productions);
    out.array("ROWS", narrowest(moves.len()), states, &rows);
    out.array(
        "MOVES",
        &format!("({0}, {0})", narrowest(states + productions.len() + 1)),
        columns + 1,
        &moves,
    );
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

/// The number of the action that accepts, which is below those of all reductions.
fn done(grammar: &Grammar) -> i32 {
    -(grammar.productions.len() as i32)
}

/// An action as a `MoveCell` has it. `None` stands for reading a token.
fn number(grammar: &Grammar, action: Option<Action>) -> i32 {
    match action {
        Some(Action::Error) => 0,
        Some(Action::Shift(target)) => target.raw() as i32,
        Some(Action::Reduce(production)) => -(production.raw() as i32),
        Some(Action::Accept) => done(grammar),
        None => done(grammar) - 1,
    }
}

fn recovery_tables(out: &mut Code, syntax: &Syntax<'_>, tokens: &Tokens) {
    let Syntax { grammar, lr, .. } = *syntax;
    let used = || {
        grammar
            .written_productions()
            .filter(|it| it.1.is_useful && !syntax.is_way_in(it.0))
            .flat_map(|it| it.1.tokens())
    };
    let error_token: Option<TokenId> =
        grammar.error_token.filter(|&error| used().any(|token| token == error));
    // An action of a grmtools file finds a token's value in its text.
    let has_no_value = |token: &TokenId| {
        syntax.stack_of(Symbol::Token(*token)).is_none()
            && (syntax.is_bison || grammar.tokens[*token].spelling.is_some())
    };
    let insertable: Vec<usize> =
        sorted_set(used().filter(has_no_value).map(TokenId::index).filter(|&it| it > 0));
    let reduces = |state: StateId| !(grammar.tuning.uses_lac && lr.needs_lookahead(grammar, state));
    let default = |state: StateId| {
        lr.default_reduction(grammar, state).filter(|_| reduces(state)).map_or(0, ProductionId::raw)
    };
    let defaults: Vec<u32> = lr.automaton.states.indices().filter(|_| syntax.is_bison).map(default).collect();
    let errors = lr.table.resolutions.iter().filter(|it| it.chosen == Action::Error);
    let mut forbidden: Vec<(u32, u32)> = errors.map(|it| (it.state.raw(), it.token.raw())).collect();
    sort(&mut forbidden);
    let passing: Vec<u32> = grammar
        .productions
        .indices()
        .filter(|&id| syntax.passes_through[id])
        .map(ProductionId::raw)
        .collect();
    out.open("pub(super) static SYNTAX: Syntax = Syntax {");
    out.line(format!(
        "tables: TABLES,\ntokens: &TOKENS,\nerror_token: {},\ninsertable: &{insertable:?},\n\
         defaults: &{defaults:?},\nforbidden: &{forbidden:?},\npassing: &{passing:?},",
        error_token
            .map_or("None".to_owned(), |it| format!("Some({})", tokens.constant(&grammar.tokens[it].name)))
    ));
    out.close("};\n");
}

/// For each rule and state, the offset of a row; and the rows. Equal ones are stored once, which is what keeps the table small.
fn moves(syntax: &Syntax<'_>, columns: usize) -> (Vec<usize>, Vec<MoveCell>) {
    let Syntax { grammar, lr: lr @ LrTables { table, automaton }, .. } = *syntax;
    let unread: Vec<Option<ProductionId>> =
        automaton.states.indices().map(|state| sole_reduction(grammar, lr, state)).collect();
    let action = |state: StateId, column: usize| -> Option<Action> {
        let token = TokenId::new(column).min(table.unknown_token());
        if column == columns {
            return unread[state.index()].map(Action::Reduce);
        }
        Some(match table.action(state, token) {
            // The arm of this reduction also makes the shift.
            Action::Shift(target)
                if let Some(id) = unread[target.index()]
                    && syntax.shifted_by[id].is_some() =>
            {
                Action::Reduce(id)
            }
            plain => plain,
        })
    };
    let cell = |state: StateId, column: usize| (state.raw(), number(grammar, action(state, column)));
    let landing = |below: StateId, first: StateId, column: usize| -> MoveCell {
        let reduces_to = |state: StateId| match action(state, column)? {
            Action::Reduce(id) if syntax.passes_through[id] => Some(grammar.productions[id].rule),
            _ => None,
        };
        cell(end_of_chain(grammar, table, below, first, reduces_to), column)
    };
    let mut moves: Vec<MoveCell> =
        automaton.states.indices().flat_map(|state| (0..=columns).map(move |it| cell(state, it))).collect();
    let mut offset_of: FxHashMap<Vec<MoveCell>, usize> =
        moves.chunks(columns + 1).enumerate().map(|(at, row)| (row.to_vec(), at * (columns + 1))).collect();
    let mut offsets: Vec<usize> = Vec::new();
    for (rule, below) in
        grammar.rules.indices().flat_map(|rule| automaton.states.indices().map(move |below| (rule, below)))
    {
        let first: StateId = table.goto(below, rule);
        if first == START {
            offsets.push(0);
            continue;
        }
        let row: Vec<MoveCell> = (0..=columns).map(|column| landing(below, first, column)).collect();
        offsets.push(*offset_of.entry(row).or_insert_with_key(|row| {
            moves.extend(row);
            moves.len() - row.len()
        }));
    }
    (offsets, moves)
}
