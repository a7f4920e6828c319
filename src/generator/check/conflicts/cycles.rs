//! A rule that derives itself, or that is left-recursive behind an empty rule, can make a parser
//! reduce for ever. Such a grammar always has conflicts, but a declaration can hide them.

use rustc_hash::FxHashSet;

use crate::generator::model::grammar::{Grammar, Production, RuleId};
use crate::generator::model::sets::leading;
use crate::source::Diagnostic;

/// A rule that can begin the one where the search started.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Beginning {
    rule: RuleId,
    /// Whether an empty rule comes before it.
    is_hidden: bool,
    /// Whether nothing must follow it.
    is_alone: bool,
}

pub fn endless_reduction(grammar: &Grammar) -> Option<Diagnostic> {
    grammar.written_rules().find_map(|rule| {
        let production: &Production = way_back(grammar, rule)?;
        let message =
            format!("`{}` can come back to itself without reading a token", grammar.rules[rule].name);
        Some(Diagnostic::error(production.span, message).label("so the parser could reduce for ever"))
    })
}

/// The production that closes such a cycle through `origin`.
fn way_back(grammar: &Grammar, origin: RuleId) -> Option<&Production> {
    let mut pending: Vec<Beginning> = vec![Beginning { rule: origin, is_hidden: false, is_alone: true }];
    let mut seen: FxHashSet<Beginning> = FxHashSet::default();
    while let Some(outer) = pending.pop() {
        for production in grammar.useful_productions(outer.rule).map(|id| &grammar.productions[id]) {
            for (at, symbol) in leading(grammar, &production.symbols).iter().enumerate() {
                let Some(rule) = symbol.rule() else { continue };
                let is_last: bool =
                    production.symbols[at + 1..].iter().all(|&later| grammar.is_nullable(later));
                let inner = Beginning {
                    rule,
                    is_hidden: outer.is_hidden || at > 0,
                    is_alone: outer.is_alone && is_last,
                };
                if rule == origin && (inner.is_hidden || inner.is_alone) {
                    return Some(production);
                }
                if seen.insert(inner) {
                    pending.push(inner);
                }
            }
        }
    }
    None
}
