//! The usual fix for each familiar shape of conflict.

use super::Verdict;
use crate::generator::grammar::{Dialect, Grammar, Production, ProductionId, RuleId, Symbol, TokenId};
use crate::generator::lr::{Conflict, Item};

const BEYOND_LOOKAHEAD: &str =
    ";\nif that only moves the conflict, the language itself may need a token to mark this place";

/// The rule `e`, if the conflict is between finishing `… op e` and starting `e op …`.
pub fn operator_rule(grammar: &Grammar, conflict: &Conflict) -> Option<RuleId> {
    let [only] = conflict.reductions[..] else { return None };
    let production: &Production = &grammar.productions[only];
    let operand: Symbol = Symbol::Rule(production.rule);
    let continues = |id: ProductionId| {
        grammar.productions[id].symbols.starts_with(&[operand, Symbol::Token(conflict.token)])
    };
    let ends_with_operand: bool =
        production.symbols.last() == Some(&operand) && production.precedence_token.is_some();
    (ends_with_operand && grammar.useful_productions(production.rule).any(continues))
        .then_some(production.rule)
}

pub fn suggest(grammar: &Grammar, group: &[&Conflict], shifts: &[Item], verdict: Verdict) -> String {
    let conflict: &Conflict = group[0];
    let competing: Vec<&Production> =
        conflict.reductions.iter().map(|&id| &grammar.productions[id]).collect();
    let name = |production: &Production| -> &str { &grammar.rules[production.rule].name };
    let (first, token): (&Production, &str) = (competing[0], &grammar.tokens[conflict.token].name);
    let extends_first =
        |item: &Item| grammar.productions[item.production].symbols[..item.dot as usize] == first.symbols[..];
    let is_infix = |id: ProductionId| {
        grammar.productions[id].symbols.first() == first.symbols.last()
            && grammar.productions[id].symbols.len() > 1
    };

    if competing.iter().any(|production| grammar.rules[production.rule].is_midrule) {
        "an action in the middle of a production is an empty rule, which must be reduced before the\nparser knows which production it is in: move the action later, or to the end".to_owned()
    } else if operator_rule(grammar, conflict).is_some() {
        declare_operators(grammar, group)
    } else if verdict == Verdict::Merged {
        let by_declaration: &str = if grammar.dialect == Dialect::FlexBison {
            ",\nor ask bison for stronger tables with `%define lr.type ielr`"
        } else {
            ""
        };
        format!(
            "use one rule for both `{}` and `{}`, or write out their bodies where they are used{by_declaration}",
            name(first),
            name(competing[1])
        )
    } else if verdict == Verdict::Ambiguous
        && first.symbols.len() > 1
        && is_infix(conflict.reductions[0])
        && first.symbols[0] == Symbol::Rule(first.rule)
    {
        format!(
            "`{0}` is recursive at both ends, and no single token gives it a precedence: recurse on one side\nonly (`{0}: {0} … item | item`), or write the operators here and declare them with `%left`",
            name(first)
        )
    } else if verdict == Verdict::Ambiguous && !first.symbols.is_empty() && shifts.iter().any(extends_first) {
        format!(
            "this is the shape of the dangling else. Shifting gives {token} to the nearest construct, which is\nusually right. To say so, declare `%nonassoc SHORT` and then `%nonassoc {}`, and end the\nshorter production with `%prec SHORT`; or accept the conflict with `%expect`",
            as_written(grammar, conflict.token)
        )
    } else if let Some(empty) = competing.iter().find(|production| production.symbols.is_empty()) {
        match verdict {
            Verdict::Ambiguous => format!(
                "`{}` can be empty in more than one way or place: allow the empty case once only",
                name(empty)
            ),
            _ => format!(
                "the parser must decide too early whether `{0}` is empty here: write the productions\nthat use `{0}` twice, with it and without it, so that the decision can wait{BEYOND_LOOKAHEAD}",
                name(empty)
            ),
        }
    } else if verdict == Verdict::Ambiguous && !conflict.can_shift {
        format!(
            "`{}` and `{}` both match this text: remove it from one of them, or use one rule\nand tell the cases apart after parsing",
            name(first),
            name(competing[1])
        )
    } else if verdict == Verdict::Ambiguous {
        format!(
            "decide which reading is meant, and rewrite `{}` so that the other is impossible;\na separator or a closing token often does it",
            name(first)
        )
    } else {
        format!(
            "let the decision wait: write out the body of `{}` where it is used, or factor out the\ncommon prefix, so that nothing is reduced before the token that tells the cases apart{BEYOND_LOOKAHEAD}",
            name(first)
        )
    }
}

fn declare_operators(grammar: &Grammar, group: &[&Conflict]) -> String {
    let mut undeclared: Vec<TokenId> = Vec::new();
    for conflict in group {
        let tokens =
            grammar.productions[conflict.reductions[0]].precedence_token.into_iter().chain([conflict.token]);
        undeclared.extend(tokens.filter(|&token| grammar.tokens[token].precedence.is_none()));
    }
    undeclared.sort_unstable();
    undeclared.dedup();
    if undeclared.is_empty() {
        return "`%precedence` does not say how equal operators group: use `%left` or `%right`".to_owned();
    }
    let lines: String = undeclared
        .iter()
        .take(12)
        .map(|&token| format!("\n  %left {}", as_written(grammar, token)))
        .collect();
    let order: &str =
        if undeclared.len() > 1 { "\nput the loosest first, and equal ones on one line;" } else { "" };
    let prefix: String =
        group.iter().find_map(|conflict| own_level(grammar, conflict.reductions[0])).unwrap_or_default();
    format!(
        "declare how the operators group, above the first `%%`:{lines}{order}\n`%left` reduces here, `%right` shifts, and `%nonassoc` makes it a syntax error{prefix}"
    )
}

/// Advice for a prefix operator that is also an infix one, and would get that one's precedence.
fn own_level(grammar: &Grammar, id: ProductionId) -> Option<String> {
    let production: &Production = &grammar.productions[id];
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

fn as_written(grammar: &Grammar, token: TokenId) -> String {
    let name: &str = &grammar.tokens[token].name;
    if grammar.dialect == Dialect::Grmtools && !name.starts_with('\'') {
        format!("'{name}'")
    } else {
        name.to_owned()
    }
}
