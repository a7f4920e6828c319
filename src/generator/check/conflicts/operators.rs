//! Conflicts between operators, and the declarations that settle them in the usual way.

use crate::generator::lr::Conflict;
use crate::generator::model::grammar::{Grammar, Production, ProductionId, RuleId, Symbol, Token, TokenId};
use crate::source::sorting::sort_distinct;
use crate::source::{Fix, SourceEdit, Span};

/// Familiar operators from the loosest to the tightest: how they group, and their spellings and names.
const USUAL: [(&str, &str); 15] = [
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
    if production.symbols.last() != Some(&operand) || production.precedence_token.is_none() {
        return None;
    }
    if grammar.useful_productions(production.rule).any(continues) { Some(production.rule) } else { None }
}

/// The operators in a group of conflicts that have no precedence, from the loosest to the tightest.
fn undeclared(grammar: &Grammar, group: &[&Conflict]) -> Vec<TokenId> {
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
    let mut lines = String::new();
    for equals in undeclared.chunk_by(|&a, &b| level(a).is_some() && level(a) == level(b)).take(MAX_LINES) {
        lines += &format!("\n  {}", declaration(grammar, equals));
    }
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
fn usual_level(grammar: &Grammar, token: TokenId) -> Option<usize> {
    let level = |name: &str| USUAL.iter().position(|(_, known)| is_among(name, known));
    let has = |name: &str| {
        let mut others = grammar.tokens.iter_enumerated().filter(|&(id, _)| id != token);
        others.any(|(_, other)| names_of(other).find_map(level) == level(name))
    };
    let symbol = Symbol::Token(token);
    let is_infix = |production: &Production| {
        production.symbols == [Symbol::Rule(production.rule), symbol, Symbol::Rule(production.rule)]
    };
    let only_names_a_level = |production: &Production| {
        production.precedence_token == Some(token)
            && matches!(production.symbols[..], [sign @ Symbol::Token(_), _] if sign != symbol)
    };
    let known = names_of(&grammar.tokens[token]).find_map(|name| match name {
        "=" if !has("==") && grammar.productions.iter().any(is_infix) => level("=="),
        "^" if has("&") || has("|") => level("XOR"),
        _ => level(name),
    });
    if known.is_none() && grammar.productions.iter().any(only_names_a_level) { level("UNARY") } else { known }
}

/// Whether a token's text or name is one of these, which are separated by spaces.
pub fn is_called(token: &Token, names: &str) -> bool {
    names_of(token).any(|name| is_among(name, names))
}

fn is_among(name: &str, names: &str) -> bool {
    names.split(' ').any(|other| other.eq_ignore_ascii_case(name))
}

/// A token's text where that is known, and then its name.
fn names_of(token: &Token) -> impl Iterator<Item = &str> {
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
    let (directive, _) = USUAL[level];
    let line = format!("{directive} {names}");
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
    if production.precedence_token != Some(token)
        || !grammar.useful_productions(production.rule).any(is_infix)
    {
        return None;
    }
    let shown: String = grammar.show_production(id);
    Some(format!(
        ";\nfor {shown} to bind tightest, declare `%right UNARY` last, and end it with `%prec UNARY`"
    ))
}

/// The advice of `declare` as edits. Each declaration goes where its usual level puts it among those that
/// the grammar has. `None` if the order is for the author to choose.
pub fn usual_precedence(grammar: &Grammar, group: &[&Conflict]) -> Option<Fix> {
    let tokens: Vec<TokenId> = undeclared(grammar, group);
    let mut declared: Vec<(Option<usize>, Span)> = Vec::new();
    for (id, token) in grammar.tokens.iter_enumerated() {
        let Some(precedence) = token.precedence else { continue };
        declared.push((usual_level(grammar, id), precedence.span));
    }
    let mut edits: Vec<SourceEdit> = Vec::new();
    for equals in tokens.chunk_by(|&a, &b| usual_level(grammar, a) == usual_level(grammar, b)) {
        let (level, names) = (usual_level(grammar, equals[0]), written_names(grammar, equals));
        if level.is_none() && (tokens.len() > 1 || !declared.is_empty()) {
            return None;
        }
        let (directive, _) = level.map_or(("%left", ""), |level| USUAL[level]);
        edits.push(match declared.iter().filter(|&&(other, _)| other >= level).min() {
            None => SourceEdit::Declare(format!("{directive} {names}")),
            Some(&(other, span)) if other > level => {
                SourceEdit::DeclareBefore(span, format!("{directive} {names}"))
            }
            // In a grmtools file a token's span leaves out its quotes, so nothing can be put right after it.
            Some(_) if grammar.conventions.quotes_every_token => return None,
            Some(&(_, span)) => SourceEdit::Replace(span.after(), format!(" {names}")),
        });
    }
    let title = format!("Declare the usual precedence for {}", written_names(grammar, &tokens));
    if edits.is_empty() { None } else { Some(Fix { title, edits }) }
}
