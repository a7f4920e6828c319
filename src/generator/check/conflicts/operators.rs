//! Conflicts between operators, and the declarations that settle them in the usual way.

use crate::generator::lr::Conflict;
use crate::generator::model::grammar::{Grammar, Production, ProductionId, RuleId, Symbol, Token, TokenId};
use crate::source::sorting::sort_distinct;

/// Familiar operators from the loosest to the tightest: how they group, and their spellings and names.
pub const USUAL: [(&str, &str); 15] = [
    ("%right", "= := += -= *= /= ASSIGN"),
    ("%left", "|| OR LOGICAL_OR"),
    ("%left", "&& AND LOGICAL_AND"),
    ("%right", "NOT"),
    ("%left", "| BIT_OR"),
    ("%left", "XOR BIT_XOR"),
    ("%left", "& BIT_AND"),
    ("%left", "== != <> EQ NE NEQ"),
    ("%left", "< <= > >= LT LE GT GE LEQ GEQ"),
    ("%left", "<< >>"),
    ("%left", "+ - PLUS MINUS ADD SUB"),
    ("%left", "* / % TIMES STAR MUL MULT DIV DIVIDE SLASH MOD"),
    ("%right", "! ~ UNARY"),
    ("%right", "^ ** POW POWER"),
    ("%left", "( [ ."),
];
/// Advice has at most this many lines of declarations.
const MAX_LINES: usize = 30;
/// Common prefixes of token names, as in `TK_PLUS`.
const PREFIXES: [&str; 5] = ["T", "TK", "TOK", "TOKEN", "OP"];

/// The rule `e`, if the conflict is between finishing `… op e` and starting `e op …`.
pub fn operator_rule(grammar: &Grammar, conflict: &Conflict) -> Option<RuleId> {
    let [only] = conflict.reductions[..] else { return None };
    let production = &grammar.productions[only];
    let operand = Symbol::Rule(production.rule);
    let continues = |id: ProductionId| {
        grammar.productions[id].symbols.starts_with(&[operand, Symbol::Token(conflict.token)])
    };
    let ends_with_operand =
        production.symbols.last() == Some(&operand) && production.precedence_token.is_some();
    (ends_with_operand && grammar.useful_productions(production.rule).any(continues))
        .then_some(production.rule)
}

/// The operators in a group of conflicts that have no precedence, from the loosest to the tightest.
pub fn undeclared(grammar: &Grammar, group: &[&Conflict]) -> Vec<TokenId> {
    let mut undeclared: Vec<TokenId> = Vec::new();
    for conflict in group {
        let tokens =
            grammar.productions[conflict.reductions[0]].precedence_token.into_iter().chain([conflict.token]);
        undeclared.extend(tokens.filter(|&token| grammar.tokens[token].precedence.is_none()));
    }
    sort_distinct(&mut undeclared);
    undeclared.sort_by_cached_key(|&token| usual_level(grammar, token));
    undeclared
}

/// How to settle a group of conflicts between the operators of one rule.
pub fn declare(grammar: &Grammar, group: &[&Conflict]) -> String {
    let undeclared: Vec<TokenId> = undeclared(grammar, group);
    let level = |token: TokenId| usual_level(grammar, token);
    if undeclared.is_empty() {
        return "`%precedence` does not say how equal operators group: use `%left` or `%right`".to_owned();
    }
    let lines: String = undeclared
        .chunk_by(|&a, &b| level(a).is_some() && level(a) == level(b))
        .take(MAX_LINES)
        .map(|equals| format!("\n  {}", declaration(grammar, equals)))
        .collect();
    let order = match undeclared[..] {
        [_] => "",
        [first, ..] if level(first).is_some() => "\nthis is the usual order, with the loosest first;",
        _ => "\nthe order is for you to choose: put the loosest first, and equal ones on one line;",
    };
    let prefix: String =
        group.iter().find_map(|conflict| prefix_advice(grammar, conflict.reductions[0])).unwrap_or_default();
    format!(
        "declare how the operators group, above the first `%%`:{lines}{order}\n\
         `%left` reduces here, `%right` shifts, and `%nonassoc` makes it a syntax error{prefix}"
    )
}

/// A token's position in `USUAL`, by its spelling or else by its name.
///
/// Three cases depend on the grammar. `e = e` is a comparison if there is no `==`; `^` is exclusive or if
/// there is a `&` or a `|`; and an unknown name after the `%prec` of `- e` is the level of prefix operators.
pub fn usual_level(grammar: &Grammar, token: TokenId) -> Option<usize> {
    let level = |word: &str| {
        USUAL.iter().position(|(_, known)| known.split(' ').any(|it| it.eq_ignore_ascii_case(word)))
    };
    let has = |word: &str| {
        grammar
            .tokens
            .iter_enumerated()
            .any(|(id, other)| id != token && words(other).find_map(level) == level(word))
    };
    let symbol = Symbol::Token(token);
    let is_infix = |production: &Production| {
        production.symbols == [Symbol::Rule(production.rule), symbol, Symbol::Rule(production.rule)]
    };
    let only_names_a_level = |production: &Production| {
        production.precedence_token == Some(token)
            && matches!(production.symbols[..], [sign @ Symbol::Token(_), _] if sign != symbol)
    };
    words(&grammar.tokens[token])
        .find_map(|word| match word {
            "=" if !has("==") && grammar.productions.iter().any(is_infix) => level("=="),
            "^" if has("&") || has("|") => level("XOR"),
            _ => level(word),
        })
        .or_else(|| level("UNARY").filter(|_| grammar.productions.iter().any(only_names_a_level)))
}

/// Whether a token's text or name is one of these, which are separated by spaces.
pub fn is_called(token: &Token, names: &str) -> bool {
    words(token).any(|word| names.split(' ').any(|name| name.eq_ignore_ascii_case(word)))
}

/// A token's text where that is known, and then its name.
fn words(token: &Token) -> impl Iterator<Item = &str> {
    let name = match token.name.split_once('_') {
        Some((prefix, rest)) if PREFIXES.contains(&prefix) => rest,
        _ => token.name.trim_matches(['\'', '"']),
    };
    [token.spelling.as_deref(), token.alias.as_deref(), Some(name)].into_iter().flatten()
}

/// Tokens as a declaration lists them.
pub fn written_names(grammar: &Grammar, tokens: &[TokenId]) -> String {
    tokens.iter().map(|&token| grammar.as_written(token)).collect::<Vec<String>>().join(" ")
}

/// The line for operators of one level, and where it goes among those that the grammar has.
fn declaration(grammar: &Grammar, equals: &[TokenId]) -> String {
    let names: String = written_names(grammar, equals);
    let Some(level) = usual_level(grammar, equals[0]) else { return format!("%left {names}") };
    let line = format!("{} {names}", USUAL[level].0);
    let declared = || {
        let tokens = grammar.tokens.iter_enumerated().filter(|(_, token)| token.precedence.is_some());
        tokens.filter_map(|(id, _)| Some((usual_level(grammar, id)?, grammar.as_written(id))))
    };
    match (declared().filter(|(other, _)| *other >= level).min(), declared().max()) {
        (Some((other, equal)), _) if other == level => format!("add {names} to the line with {equal}"),
        (Some((_, tighter)), _) => format!("{line}    (above the line with {tighter})"),
        (None, Some((_, looser))) => format!("{line}    (below the line with {looser})"),
        (None, None) => line,
    }
}

/// Advice for a prefix operator that is also an infix one, and would get that one's precedence.
fn prefix_advice(grammar: &Grammar, id: ProductionId) -> Option<String> {
    let production = &grammar.productions[id];
    let [sign @ Symbol::Token(token), operand] = production.symbols[..] else { return None };
    let is_infix = |other: ProductionId| grammar.productions[other].symbols.starts_with(&[operand, sign]);
    (production.precedence_token == Some(token) && grammar.useful_productions(production.rule).any(is_infix))
        .then(|| {
            let shown: String = grammar.show_production(id);
            format!(
                ";\nfor {shown} to bind tightest, declare `%right UNARY` last, and end it with `%prec UNARY`"
            )
        })
}
