//! The usual fix for each familiar shape of conflict.

use super::rewrites::Rewriter;
use super::{Diagnosis, operators};
use crate::generator::lr::{Conflict, Item};
use crate::generator::model::grammar::{Dialect, Grammar, Production, Symbol, TokenId};

/// The advice for a `group` of conflicts with one cause. `shifts` are the items that could shift in its
/// first.
pub(super) fn suggest(
    grammar: &Grammar,
    group: &[&Conflict],
    shifts: &[Item],
    diagnosis: Diagnosis,
) -> String {
    let conflict = group[0];
    let competing: Vec<&Production> =
        conflict.reductions.iter().map(|&id| &grammar.productions[id]).collect();
    if competing.iter().any(|production| grammar.rules[production.rule].is_midrule) {
        return "an action in the middle of a production is an empty rule, which must be reduced before the\n\
                parser knows which production it is in: move the action later, or to the end".to_owned();
    }
    if operators::operator_rule(grammar, conflict).is_some() {
        // Textbook notation has no declarations.
        if grammar.dialect == Dialect::Textbook {
            return "give each level of precedence a rule of its own, which recurses on the side to which its\n\
                    operators group: `E -> E + T | T` and `T -> T * F | F`".to_owned();
        }
        return operators::declare(grammar, group);
    }
    let rewriter = Rewriter { grammar, group, shifts };
    match diagnosis {
        Diagnosis::Ambiguous | Diagnosis::NeedsLookahead
            if let Some(fix) = rewriter.working_fix(diagnosis) =>
        {
            fix
        }
        Diagnosis::Ambiguous => for_ambiguity(grammar, conflict, &competing, shifts),
        Diagnosis::Merged => for_merged_states(grammar, &competing),
        Diagnosis::NeedsLookahead => for_early_reduction(grammar, competing[0]),
    }
}

fn name<'a>(grammar: &'a Grammar, production: &Production) -> &'a str {
    &grammar.rules[production.rule].name
}

fn empty_rule<'a>(grammar: &'a Grammar, competing: &[&Production]) -> Option<&'a str> {
    competing.iter().find(|production| production.symbols.is_empty()).map(|empty| name(grammar, empty))
}

/// Whether an item has read exactly the symbols of `short`, as `if e s • else s` has read `if e s`.
pub(super) fn extends(grammar: &Grammar, items: &[Item], short: &Production) -> bool {
    items
        .iter()
        .any(|item| grammar.productions[item.production].symbols[..item.dot as usize] == short.symbols)
}

fn for_ambiguity(
    grammar: &Grammar,
    conflict: &Conflict,
    competing: &[&Production],
    shifts: &[Item],
) -> String {
    let first: &Production = competing[0];
    let rule: &str = name(grammar, first);
    let is_infix =
        matches!(first.symbols[..], [left, .., right] if left == right && left == Symbol::Rule(first.rule));
    if is_infix {
        format!(
            "`{rule}` is recursive at both ends, and no single token gives it a precedence: \
             recurse on one side\n\
             only (`{rule}: {rule} … item | item`), or write the operators here and declare them with `%left`"
        )
    } else if !first.symbols.is_empty() && extends(grammar, shifts, first) {
        dangling_else(grammar, conflict.token)
    } else if let Some(empty) = empty_rule(grammar, competing) {
        format!("`{empty}` can be empty in more than one way or place: allow the empty case once only")
    } else if !conflict.can_shift {
        format!(
            "`{rule}` and `{}` both match this text: remove it from one of them, or use one rule\n\
             and tell the cases apart after parsing",
            name(grammar, competing[1])
        )
    } else {
        format!(
            "decide which reading is meant, and rewrite `{rule}` so that the other is impossible;\n\
             a separator or a closing token often does it"
        )
    }
}

fn dangling_else(grammar: &Grammar, token: TokenId) -> String {
    if grammar.dialect == Dialect::Textbook {
        return format!(
            "this is the shape of the dangling else. Shifting gives {0} to the nearest construct, which is\n\
             usually right. To say so, add a rule for constructs that all have their {0},\n\
             and allow only it before {0}",
            grammar.tokens[token].name
        );
    }
    format!(
        "this is the shape of the dangling else. Shifting gives {} to the nearest construct, which is\n\
         usually right. To say so, declare `%nonassoc SHORT` and then `%nonassoc {}`, and end the\n\
         shorter production with `%prec SHORT`; or accept the conflict with `%expect`",
        grammar.tokens[token].name,
        grammar.as_written(token)
    )
}

fn for_merged_states(grammar: &Grammar, competing: &[&Production]) -> String {
    let [one, other]: [&str; 2] = [0, 1].map(|at| name(grammar, competing[at]));
    let mut advice =
        format!("use one rule for both `{one}` and `{other}`, or write out their bodies where they are used");
    if grammar.dialect == Dialect::FlexBison {
        advice += ",\nor ask bison for stronger tables with `%define lr.type ielr`";
    }
    advice
}

/// For a conflict that no simple rewrite removes.
fn for_early_reduction(grammar: &Grammar, early: &Production) -> String {
    format!(
        "the parser must finish `{}` before the token that tells the cases apart: give both cases one\n\
         rule for their common start, and tell them apart later; or mark this place with a token",
        name(grammar, early)
    )
}
