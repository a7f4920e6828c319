//! The rules of a grammar without its actions.

use serde_json::{Value, json};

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

/// Rules in textbook notation.
pub struct Listing<'a> {
    pub names: &'a Grammar,
    /// Each with its alternatives, the start rule first.
    pub rules: Vec<(RuleId, Vec<Vec<Symbol>>)>,
}

pub fn bare_listing(grammar: &Grammar) -> Listing<'_> {
    Listing {
        names: grammar,
        rules: bare_rules(grammar).map(|rule| (rule, bare_alternatives(grammar, rule))).collect(),
    }
}

impl Listing<'_> {
    fn name(&self, rule: RuleId) -> &str {
        &self.names.rules[rule].name
    }

    fn shown(&self, alternatives: &[Vec<Symbol>]) -> Vec<String> {
        alternatives.iter().map(|symbols| self.names.show_symbols(symbols)).collect()
    }

    /// A line for each alternative, and an empty one between two rules.
    pub fn text(&self) -> String {
        let mut paragraphs: Vec<String> = Vec::new();
        for (rule, alternatives) in &self.rules {
            let bar = format!("\n{} | ", " ".repeat(self.name(*rule).chars().count() + 2));
            paragraphs.push(format!("{} ::= {}\n", self.name(*rule), self.shown(alternatives).join(&bar)));
        }
        paragraphs.join("\n")
    }

    /// For a table: the name and the alternatives of each rule.
    pub fn rows(&self) -> Vec<Vec<String>> {
        self.rules
            .iter()
            .map(|(rule, bodies)| vec![self.name(*rule).to_owned(), self.shown(bodies).join(" | ")])
            .collect()
    }

    pub fn json(&self) -> Value {
        let names = |symbols: &Vec<Symbol>| -> Value {
            symbols.iter().map(|&symbol| self.names.name(symbol)).collect()
        };
        let rules = self
            .rules
            .iter()
            .map(|(rule, bodies)| (self.name(*rule), Value::from_iter(bodies.iter().map(names))));
        json!({ "start": self.name(self.rules[0].0), "rules": Value::from_iter(rules) })
    }
}
