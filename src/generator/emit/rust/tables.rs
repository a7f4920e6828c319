//! The parser's tables.
//!
//! Reductions by productions like `a: b { $1 }` are never made one by one: for each state, rule and
//! look-ahead, a table of landings says where the whole chain of them ends.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::tokens::Tokens;
use super::{Code, Inputs};
use crate::generator::lr::{Action, START, StateId};
use crate::generator::model::grammar::{ProductionId, RuleId, TokenId};
use crate::generator::runtime::Tables;

pub fn tables(out: &mut Code, inputs: &Inputs<'_>, tokens: &Tokens) {
    let plain: Tables<'_> = inputs.table.tables();
    let columns: usize = tokens.len();
    let rules: usize = plain.rules;
    let widened =
        |row: &[i32]| -> Vec<i32> { row.iter().copied().chain(std::iter::repeat(0)).take(columns).collect() };
    let actions: Vec<i32> = plain.actions.chunks(plain.tokens).flat_map(widened).collect();
    let productions: Vec<String> = plain.productions.iter().map(|pair| format!("{pair:?}")).collect();
    let names: Vec<String> = inputs.grammar.rules.iter().map(|rule| format!("{:?}", rule.name)).collect();
    let (rows, landings) = landings(inputs, columns);
    out.line(format!(
        "/// The plain LR tables, for following a parse step by step.
pub static TABLES: Tables<'static> = Tables {{ tokens: {columns}, rules: {rules}, actions: &ACTIONS, gotos: &GOTOS, productions: &PRODUCTIONS }};

/// The name of each rule, by its number in `TABLES`.
pub static RULES: [&str; {rules}] = [{}];

#[cold]
pub(super) fn syntax_error(text: &str) -> SyntaxError {{
    let mut scanner = Scanner::new(text);
    SyntaxError::find(text, TABLES, &TOKENS, || scanner.next_lexeme())
}}

/// The state after `rule`, and after every reduction without an action that follows from it.
#[inline(always)]
pub(super) fn landing(below: u32, rule: usize, column: usize) -> u32 {{
    LANDINGS[LANDING_ROWS[below as usize * {rules} + rule] as usize + column] as u32
}}
",
        names.join(", ")
    ));
    let narrowest = |values: &[u32]| -> &str {
        if values.iter().all(|&value| value <= u16::MAX.into()) { "u16" } else { "u32" }
    };
    out.array("ACTIONS", "i32", columns, &actions);
    out.array("GOTOS", "u32", rules, plain.gotos);
    out.array("PRODUCTIONS", "(u32, u32)", 12, &productions);
    out.array("LANDING_ROWS", narrowest(&rows), rules, &rows);
    out.array("LANDINGS", narrowest(&landings), columns, &landings);
}

/// For each state and rule, the offset of a row; and the rows, each of which has the landing state
/// for every look-ahead. Equal rows are stored once, which is what keeps the table small.
fn landings(inputs: &Inputs<'_>, columns: usize) -> (Vec<u32>, Vec<u32>) {
    let Inputs { grammar, table, .. } = inputs;
    let passes: IndexVec<ProductionId, bool> =
        grammar.productions.indices().map(|id| inputs.passes_through(id)).collect();
    let land = |below: StateId, rule: RuleId, column: usize| -> u32 {
        let token: TokenId = TokenId::new(column).min(table.unknown_token());
        let step = |&state: &StateId| match table.action(state, token) {
            Action::Reduce(id) if passes[id] => Some(table.goto(below, grammar.productions[id].rule)),
            _ => None,
        };
        let chain = std::iter::successors(Some(table.goto(below, rule)), step);
        chain.take(grammar.rules.len()).last().map_or(0, StateId::raw)
    };
    let mut offset_of: FxHashMap<Vec<u32>, u32> = FxHashMap::default();
    let mut offsets: Vec<u32> = Vec::new();
    let mut rows: Vec<u32> = Vec::new();
    for below in table.is_reachable.indices() {
        for rule in grammar.rules.indices() {
            if table.goto(below, rule) == START {
                offsets.push(0);
                continue;
            }
            let row: Vec<u32> = (0..columns).map(|column| land(below, rule, column)).collect();
            offsets.push(*offset_of.entry(row).or_insert_with_key(|row| {
                rows.extend(row);
                (rows.len() - columns) as u32
            }));
        }
    }
    (offsets, rows)
}
