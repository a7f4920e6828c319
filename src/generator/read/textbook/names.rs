//! Names that mean something in textbook notation, and how to write a grammar so that it is read back.

use rustc_hash::FxHashSet;

use super::lexer::{Kind, Lexeme};
use super::words;
use crate::generator::model::grammar::{Form, Grammar, RuleId};
use crate::source::Span;

/// The ways to write the empty string.
pub const EMPTY: [&str; 8] = ["ε", "ϵ", "𝜀", "𝜖", "epsilon", "%empty", "''", "\"\""];
/// Beside other symbols these are tokens, as in `λ x . e` and `x ∈ s`.
pub(super) const EMPTY_IF_ALONE: [&str; 7] = ["λ", "∈", "∊", "Є", "є", "ɛ", "eps"];

/// The name of a new rule that is made from another: `E'`, `E''` and `E'''`, and then `E4'`.
pub fn primed_name(stem: &str, number: usize) -> String {
    if number <= 3 {
        return stem.to_owned() + &"'".repeat(number);
    }
    let inside: &str = stem.trim_end_matches(['>', '⟩', '′', '’', '″']);
    let closing: &str = stem[inside.len()..].trim_matches(['′', '’', '″']);
    // An underscore keeps the fourth rule from `A1` apart from the fourteenth from `A`.
    let gap: &str = if inside.ends_with(|last: char| last.is_numeric() || last == '_') { "_" } else { "" };
    format!("{inside}{gap}{number}{closing}'")
}

/// Names each rule whose name is notation, such as `item*`, after the start rule.
pub fn with_plain_rule_names(grammar: &Grammar) -> Grammar {
    let mut clear: Grammar = grammar.clone();
    let taken: FxHashSet<&str> = grammar.rules.iter().map(|rule| rule.name.as_str()).collect();
    let stem: &str = &grammar.rules[grammar.start()].name;
    let unused = (1..).map(|number| primed_name(stem, number)).filter(|name| !taken.contains(name.as_str()));
    let is_notation = |&rule: &RuleId| grammar.rules[rule].form != Form::Plain;
    for (rule, name) in grammar.written_rules().filter(is_notation).zip(unused) {
        clear.rules[rule].name = name;
    }
    clear
}

/// Puts quotes around each token that would be read back as something else.
pub fn with_clear_names(grammar: &Grammar) -> Grammar {
    let mut clear: Grammar = grammar.clone();
    let rules: FxHashSet<&str> = grammar.rules.iter().map(|rule| rule.name.as_str()).collect();
    let has_rule = |name: &str| rules.contains(name);
    for (id, token) in clear.tokens.iter_mut_enumerated() {
        let name: &str = &token.name;
        let word = Lexeme { kind: Kind::Name, text: name, span: Span::default() };
        let is_empty = EMPTY.contains(&name) || EMPTY_IF_ALONE.contains(&name);
        let is_error = name == "error" && Some(id) != grammar.error_token;
        if has_rule(name) || is_empty || is_error || words::split(word, &has_rule).len() > 1 {
            token.name = format!("'{name}'");
        }
    }
    clear
}
