//! Rules that no sentence uses, and productions that the parser never reduces by.

use crate::generator::lr::LrTables;
use crate::generator::model::grammar::{Grammar, Rule, RuleId};
use crate::source::Diagnostic;

pub fn useless_rules(grammar: &Grammar, lr: &LrTables) -> Vec<Diagnostic> {
    let mut found: Vec<Diagnostic> =
        grammar.written_rules().filter_map(|rule| useless_rule(grammar, rule)).collect();
    for id in lr.never_reduced(grammar) {
        let warning = Diagnostic::warning(
            grammar.productions[id].span,
            format!("the parser never reduces by {}", grammar.show_production(id)),
        );
        found.push(warning.label("the way that conflicts are settled makes it useless"));
    }
    found
}

fn useless_rule(grammar: &Grammar, id: RuleId) -> Option<Diagnostic> {
    let Rule { name, span, shortest, is_midrule, may_be_unused, .. } = &grammar.rules[id];
    if *is_midrule || *may_be_unused || grammar.useful_productions(id).next().is_some() {
        return None;
    }
    Some(if shortest.is_none() {
        Diagnostic::warning(*span, format!("the rule `{name}` is unproductive: it derives no sentence"))
            .label("each alternative needs a rule that never ends")
            .help(
                "add an alternative that ends the recursion; \
                 until then, every production that uses it is left out",
            )
    } else {
        let start = &grammar.rules[grammar.start()].name;
        Diagnostic::warning(*span, format!("the rule `{name}` is unreachable from the start rule `{start}`"))
            .help("use it in another rule, or name the right start rule with `%start`")
    })
}
