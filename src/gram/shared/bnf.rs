//! `gram show`: the grammar without its actions.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::console::{Format, json};
use crate::generator::model::grammar::{Grammar, ProductionId, RuleId, Symbol};

/// The bare grammar in BNF.
pub fn write_bnf(out: &mut dyn Write, format: Format, grammar: &Grammar) -> io::Result<()> {
    if format == Format::Json {
        let names =
            |symbols: &Vec<Symbol>| -> Value { symbols.iter().map(|&symbol| grammar.name(symbol)).collect() };
        let rules: Value = bare_rules(grammar)
            .map(|rule| {
                (
                    &grammar.rules[rule].name,
                    bare_alternatives(grammar, rule).iter().map(names).collect::<Value>(),
                )
            })
            .collect();
        return json::write(out, &json!({ "start": grammar.rules[grammar.start()].name, "rules": rules }));
    }
    for (position, rule) in bare_rules(grammar).enumerate() {
        let name: &str = &grammar.rules[rule].name;
        let lines: Vec<String> =
            bare_alternatives(grammar, rule).iter().map(|symbols| grammar.show_symbols(symbols)).collect();
        writeln!(
            out,
            "{}{name} ::= {}",
            if position == 0 { "" } else { "\n" },
            lines.join(&format!("\n{} | ", " ".repeat(name.chars().count() + 2)))
        )?;
    }
    Ok(())
}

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
