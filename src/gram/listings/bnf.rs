//! `gram show`: the grammar without its actions.

use std::io::{self, Write};

use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use crate::generator::model::grammar::{Grammar, ProductionId, RuleId, Symbol};
use crate::render::{Format, json};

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
    let grammar = &with_clear_names(grammar);
    for (position, rule) in bare_rules(grammar).enumerate() {
        let name = &grammar.rules[rule].name;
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

/// Puts quotes around each token that would be read back as something else.
fn with_clear_names(grammar: &Grammar) -> Grammar {
    let mut clear = grammar.clone();
    let rules: FxHashSet<&str> = grammar.rules.iter().map(|rule| rule.name.as_str()).collect();
    for (id, token) in clear.tokens.iter_mut_enumerated() {
        let name = token.name.as_str();
        if rules.contains(name) || name == "epsilon" || (name == "error" && Some(id) != grammar.error_token) {
            token.name = format!("'{name}'");
        }
    }
    clear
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
