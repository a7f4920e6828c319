//! `gram show`: the grammar without its actions.

use std::io::{self, Write};

use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use crate::generator::model::grammar::{Grammar, Symbol};
use crate::gram::listings::bnf::{bare_alternatives, bare_rules};
use crate::render::{Format, json};

/// The bare grammar in BNF.
pub fn run(out: &mut dyn Write, format: Format, grammar: &Grammar) -> io::Result<()> {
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
