//! A rule that derives itself, or that is left-recursive behind an empty rule, can make a parser
//! reduce for ever. Such a grammar always has conflicts, but a declaration can hide them.

use rustc_hash::FxHashSet;

use crate::generator::model::grammar::{Grammar, Production, RuleId};
use crate::generator::model::sets::leading;
use crate::source::Diagnostic;

/// A rule that can come first in a derivation of the rule where the search started.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct LeftCorner {
    rule: RuleId,
    /// Whether an empty rule comes before it.
    is_hidden: bool,
    /// Whether all that follows it can be empty.
    is_alone: bool,
}

/// An error for the first rule that can derive itself without reading a token.
pub fn endless_reduction(grammar: &Grammar) -> Option<Diagnostic> {
    for rule in grammar.written_rules() {
        let Some(production) = closing_production(grammar, rule) else { continue };
        let message =
            format!("`{}` can come back to itself without reading a token", grammar.rules[rule].name);
        return Some(
            Diagnostic::error(production.span, message).label("so the parser could reduce for ever"),
        );
    }
    None
}

/// The production that closes such a cycle through `origin`.
fn closing_production(grammar: &Grammar, origin: RuleId) -> Option<&Production> {
    let mut pending = vec![LeftCorner { rule: origin, is_hidden: false, is_alone: true }];
    let mut seen: FxHashSet<LeftCorner> = FxHashSet::default();
    while let Some(outer) = pending.pop() {
        for production in grammar.useful_productions(outer.rule).map(|id| &grammar.productions[id]) {
            for (at, symbol) in leading(grammar, &production.symbols).iter().enumerate() {
                let Some(rule) = symbol.rule() else { continue };
                let is_last = production.symbols[at + 1..].iter().all(|&later| grammar.is_nullable(later));
                let (is_hidden, is_alone) = (outer.is_hidden || at > 0, outer.is_alone && is_last);
                if rule == origin && (is_hidden || is_alone) {
                    return Some(production);
                }
                let inner = LeftCorner { rule, is_hidden, is_alone };
                if seen.insert(inner) {
                    pending.push(inner);
                }
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use crate::generator::fixtures::grammar;

    #[test]
    fn only_recursion_that_reads_no_token_is_endless() {
        let is_endless =
            |rules: &str| super::endless_reduction(&grammar(&format!("%%\n{rules}\n"))).is_some();
        assert!(is_endless("s: a; a: b | 'x'; b: a;"));
        assert!(is_endless("s: e s 'x' | 'y'; e: %empty;"));
        assert!(!is_endless("s: s 'x' | 'y' s | %empty;"));
    }
}
