//! The rules of a grammar without its actions.

use crate::generator::model::grammar::{Grammar, ProductionId, RuleId, Symbol};

/// The written rules, the start rule first.
pub fn bare_rules(grammar: &Grammar) -> impl Iterator<Item = RuleId> {
    std::iter::once(grammar.start()).chain(
        grammar.written_rules().filter(|&rule| rule != grammar.start() && !grammar.rules[rule].is_midrule),
    )
}

/// The alternatives of a rule, without mid-rule actions.
pub fn bare_alternatives(grammar: &Grammar, rule: RuleId) -> Vec<Vec<Symbol>> {
    let is_written = |symbol: &Symbol| symbol.rule().is_none_or(|rule| !grammar.rules[rule].is_midrule);
    let bare = |&production: &ProductionId| {
        grammar.productions[production].symbols.iter().copied().filter(is_written).collect()
    };
    grammar.rules[rule].productions.iter().map(bare).collect()
}
