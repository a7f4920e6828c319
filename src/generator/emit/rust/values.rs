//! What a parser with a recorder adds to each action, for `gram parse --values`. The code that it calls is in
//! recorder.rs.in.

use super::code::Code;
use super::syntax::Syntax;
use crate::generator::actions::rust_code::texts;
use crate::generator::model::grammar::{Production, ProductionId, Symbol};

/// The statements before the body of an action's function. They open a closure, so that a `return` in the
/// action leaves only that.
pub fn before_action(out: &mut Code, syntax: &Syntax<'_>, id: ProductionId) {
    let production: &Production = &syntax.grammar.productions[id];
    let file: String = syntax.source.fingerprint();
    let symbols: &[Symbol] = syntax.visible_symbols(production);
    out.line(format!("yy_record_value(\"{file}\", \"action\", {}, &String::new);", id.raw()));
    for (number, &symbol) in (1..).zip(symbols) {
        let lent: &str = if syntax.is_midrule(production) { "*" } else { "" };
        out.line(match shown(syntax, symbol, &format!("({lent}arg{number})")) {
            Some(text) => format!("yy_record_value(\"{file}\", \"value\", 0, &|| {text});"),
            None => format!("yy_record_value(\"{file}\", \"blank\", 0, &String::new);"),
        });
    }
    let mut kind: String = syntax.value_type(Symbol::Rule(production.rule)).to_owned();
    if syntax.can_fail(id) {
        kind = format!("::std::result::Result<{kind}, runtime::Failure>");
    }
    out.line(format!("let outcome_ = yy_record_action::<{kind}, _>(\"{file}\", move || {{"));
}

/// The statements after that body.
pub fn after_action(out: &mut Code, syntax: &Syntax<'_>, id: ProductionId) {
    out.line("});");
    let rule = Symbol::Rule(syntax.grammar.productions[id].rule);
    if let Some(text) = shown(syntax, rule, "(*value_)") {
        let pattern: &str = if syntax.can_fail(id) { "::std::result::Result::Ok(value_)" } else { "value_" };
        let record =
            format!("yy_record_value(\"{}\", \"result\", 0, &|| {text})", syntax.source.fingerprint());
        out.line(format!(
            "match &outcome_ {{ {pattern} => {record}, #[allow(unreachable_patterns)] _ => {{}} }}"
        ));
    }
    out.line("outcome_");
}

/// An expression for the text of a value, if its symbol has one. A type with neither `Debug` nor `Display` is
/// shown by its fields if the grammar's file defines it, and otherwise by its name.
fn shown(syntax: &Syntax<'_>, symbol: Symbol, value: &str) -> Option<String> {
    let kind: &str = syntax.value_type(symbol);
    if kind == "()" {
        return None;
    }
    let by_trait = |value: &str, otherwise: &str| {
        format!("(&&&YyShown(&{value})).yy_text().unwrap_or_else(|| {otherwise})")
    };
    let field = |name: &String| {
        format!("\"{name}: \".to_owned() + &{}", by_trait(&format!("{value}.{name}"), "\"...\".into()"))
    };
    let fields: Vec<String> = field_names(&syntax.rules.outer_code(), kind).iter().map(field).collect();
    if fields.is_empty() {
        return Some(by_trait(value, &format!("{:?}.into()", format!("<{kind}>"))));
    }
    Some(by_trait(value, &format!("format!(\"{{{{{{}}}}}}\", [{}].join(\", \"))", fields.join(", "))))
}

/// The fields of `struct NAME { … }`, if it stands at the top level of this code.
fn field_names(code: &str, kind: &str) -> Vec<String> {
    let name: &str = kind.split('<').next().unwrap_or(kind).trim();
    let words: Vec<&str> = texts(code);
    let mut names: Vec<String> = Vec::new();
    let (mut depth, mut is_inside): (isize, bool) = (0, false);
    for (at, &word) in words.iter().enumerate().skip(1) {
        depth += isize::from(matches!(word, "{" | "(" | "[")) - isize::from(matches!(word, "}" | ")" | "]"));
        match word {
            _ if depth == 0 && word == name && words[at - 1] == "struct" => is_inside = true,
            "}" | ";" if depth == 0 && is_inside => break,
            // A field may be there only under `#[cfg]`.
            "cfg" if is_inside => return Vec::new(),
            ":" if is_inside && depth == 1 => names.push(words[at - 1].to_owned()),
            _ => {}
        }
    }
    names
}
