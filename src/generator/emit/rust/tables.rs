//! The plain LR tables of a parser, and those for recovery.

use super::code::{Code, LINE};
use super::syntax::{Syntax, sole_reduction};
use super::tokens::Tokens;
use crate::generator::lr::Action;
use crate::generator::model::grammar::{END, ProductionId, Symbol, TokenId};
use crate::generator::runtime::{SparseTables, Tables};
use crate::source::sorting::{sort, sort_distinct};

/// Writes `TABLES`, `RULES` and `SYNTAX`.
pub fn tables(out: &mut Code, syntax: &Syntax<'_>, tokens: &Tokens) {
    let plain: Tables<'_> = syntax.lr.table.tables();
    let (columns, rules) = (tokens.len(), plain.rules);
    let names: Vec<&str> = syntax.grammar.rules.iter().map(|rule| rule.name.as_str()).collect();
    let sparse: &str = if plain.sparse.is_some() { "Some(SPARSE)" } else { "None" };
    out.line(format!(
        "/// The plain LR tables, for following a parse step by step.
pub static TABLES: Tables<'static> = Tables {{ tokens: {columns}, rules: {rules}, actions: &ACTIONS, gotos: &GOTOS, productions: &PRODUCTIONS, sparse: {sparse} }};

/// The name of each rule, by its number in `TABLES`.
pub static RULES: [&str; {rules}] = {names:?};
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
    if let Some(sparse) = plain.sparse {
        sparse_tables(out, sparse);
    }
}

/// Writes `SPARSE`.
fn sparse_tables(out: &mut Code, sparse: SparseTables<'_>) {
    out.line(
        "static SPARSE: SparseTables<'static> = SparseTables { usual_shifts: &USUAL_SHIFTS, usual_gotos: &USUAL_GOTOS, \
        states: &STATES, bounds: &BOUNDS, keys: &KEYS, values: &VALUES, words: &WORDS };\n",
    );
    out.array("USUAL_SHIFTS", "i32", LINE, sparse.usual_shifts);
    out.array("USUAL_GOTOS", "u32", LINE, sparse.usual_gotos);
    out.array("STATES", "u32", 3 * LINE, sparse.states);
    out.array("BOUNDS", "u32", LINE, sparse.bounds);
    out.array("KEYS", "u32", LINE, sparse.keys);
    out.array("VALUES", "i32", LINE, sparse.values);
    out.array("WORDS", "u64", 8, sparse.words);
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
    // Of the repairs that get equally far, the first is taken.
    let (avoided, welcome): (Vec<TokenId>, Vec<TokenId>) =
        used.iter().partition(|&&token| grammar.tokens[token].is_avoided);
    for token in welcome.into_iter().chain(avoided) {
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
    out.line(format!("insertable: &{insertable:?},\ndefaults: &{defaults:?},").replace(", ", ","));
    out.line(format!("forbidden: &{forbidden:?},\npassing: &{passing:?},"));
    out.close("};\n");
}
