//! The plain LR tables of a parser, and those for recovery.

use std::fmt::Debug;

use super::code::{Code, LINE};
use super::syntax::{Syntax, sole_reduction};
use super::tokens::Tokens;
use crate::generator::lr::{self, Action};
use crate::generator::model::grammar::{END, ProductionId, Symbol, Token, TokenId};
use crate::generator::model::sets::TokenSet;
use crate::generator::runtime::{Guide, SparseTables, Tables};
use crate::source::sorting::{sort, sort_by_key, sort_distinct};

/// Writes `TABLES` and `RULES`.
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

/// How a parser recovers.
pub struct Recovery {
    pub guide: Guide,
    /// The tokens that it can make up. Of the repairs that get equally far, the first is taken.
    insertable: Vec<TokenId>,
    /// `error`, if a rule has it.
    error_token: Option<TokenId>,
    builds_tree: bool,
    /// The tokens that are checked against the stack before anything is reduced on them.
    pub doubted: Vec<TokenId>,
}

impl Recovery {
    pub fn new(syntax: &Syntax<'_>, builds_tree: bool) -> Recovery {
        let Syntax { grammar, lr, .. } = *syntax;
        let mut insertable: Vec<TokenId> = Vec::new();
        for (id, production) in grammar.written_productions() {
            if production.is_useful && !syntax.chooses_start(id) {
                insertable.extend(production.tokens());
            }
        }
        sort_distinct(&mut insertable);
        let error_token: Option<TokenId> = grammar.error_token.filter(|error| insertable.contains(error));
        insertable.retain(|&id| {
            // An action of a grmtools file finds a token's value in its text.
            let Token { spelling, missing, .. } = &grammar.tokens[id];
            let needs_text: bool = !syntax.has_typed_tokens && spelling.is_none();
            let needs_value: bool = syntax.stack_of(Symbol::Token(id)).is_some() && missing.is_none();
            id != END && if builds_tree { Some(id) != error_token } else { !needs_text && !needs_value }
        });
        let guide: Guide = lr::guide(grammar, &lr.automaton, &|id| insertable.binary_search(&id).is_ok());

        // In a tree, a bracket that is opened by mistake would hold all the rest.
        let mut opens: Vec<bool> = vec![false; grammar.tokens.len()];
        for state in lr.automaton.states.indices().filter(|state| guide.brackets[state.index()] > 0) {
            if let Symbol::Token(token) = lr.automaton.symbol_before(grammar, state) {
                opens[token.index()] = builds_tree;
            }
        }
        sort_by_key(&mut insertable, |&id| (grammar.tokens[id].is_avoided, opens[id.index()], id));

        let mut doubted: Vec<TokenId> = Vec::new();
        if grammar.tuning.uses_lac {
            doubted.extend(grammar.tokens.indices());
        } else if error_token.is_none() {
            let mut decisive = TokenSet::default();
            for state in lr.automaton.states.indices().filter(|&id| sole_reduction(grammar, lr, id).is_none())
            {
                for (_, lookaheads) in lr.table.reductions_in(state) {
                    decisive.absorb(lookaheads);
                }
            }
            doubted.extend(guide.closers.iter().map(|&closer| TokenId::from_raw(closer)));
            doubted.retain(|&closer| decisive.contains(closer));
        }
        Recovery { guide, insertable, error_token, builds_tree, doubted }
    }

    /// Writes `GUIDE`, `SYNTAX` and `DOUBTED`.
    pub fn write(&self, out: &mut Code, syntax: &Syntax<'_>, tokens: &Tokens) {
        write_guide(out, &self.guide);
        let grammar = syntax.grammar;
        let error_token: String = match self.error_token {
            Some(id) => format!("Some({})", tokens.constant(&grammar.tokens[id].name)),
            None => "None".to_owned(),
        };
        let rules: Vec<&String> =
            grammar.rules.iter().map(|rule| rule.description.as_ref().unwrap_or(&rule.name)).collect();
        let is_described: bool = grammar.rules.iter().any(|rule| rule.description.is_some());
        let insertable: Vec<u32> = self.insertable.iter().map(|token| token.raw()).collect();
        out.open("pub(super) static SYNTAX: Syntax = Syntax {");
        out.line(format!("tables: TABLES,\nguide: &GUIDE,\ntokens: &TOKENS,\nerror_token: {error_token},"));
        out.line(if is_described { format!("rules: &{rules:?},") } else { "rules: &RULES,".to_owned() });
        out.line(format!("insertable: &{insertable:?},").replace(", ", ","));
        out.line(format!("may_drop: {},\nis_exact: {},", !self.builds_tree, grammar.tuning.uses_lac));
        if self.builds_tree {
            out.line("defaults: &[],\nforbidden: &[],\npassing: &[],");
            return out.close("};\n");
        }
        default_reductions(out, syntax);
        out.close("};\n");
        if !self.doubted.is_empty() {
            let is_doubted = |token: usize| self.doubted.binary_search(&TokenId::new(token)).is_ok();
            out.array("DOUBTED", "bool", LINE, &(0..tokens.len()).map(is_doubted).collect::<Vec<bool>>());
        }
    }
}

fn write_guide(out: &mut Code, guide: &Guide) {
    let fields: [(&str, &dyn Debug); 8] = [
        ("item_bounds", &guide.item_bounds),
        ("items", &guide.items),
        ("symbol_bounds", &guide.symbol_bounds),
        ("symbols", &guide.symbols),
        ("brackets", &guide.brackets),
        ("closers", &guide.closers),
        ("described", &guide.described),
        ("first_tokens", &guide.first_tokens),
    ];
    out.line("/// What recovery knows of the grammar beyond `TABLES`.");
    out.open("pub static GUIDE: Guide = Guide {");
    for (name, values) in fields {
        out.line(format!(
            "{name}: ::std::borrow::Cow::Borrowed(&{}),",
            format!("{values:?}").replace(' ', "")
        ));
    }
    out.close("};\n");
}

/// The fields of `SYNTAX` for the reductions that bison makes before it notices an error.
fn default_reductions(out: &mut Code, syntax: &Syntax<'_>) {
    let Syntax { grammar, lr, .. } = *syntax;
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
    out.line(format!("defaults: &{defaults:?},").replace(", ", ","));
    out.line(format!("forbidden: &{forbidden:?},\npassing: &{passing:?},"));
}
