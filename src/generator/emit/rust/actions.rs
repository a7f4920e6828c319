//! A function for each action of a grammar, and the code around the rules.

use super::code::{Code, comment, copy, copy_items, place};
use super::syntax::{Syntax, declared};
use crate::generator::actions::rust_code::first_token;
use crate::generator::model::bison::{Collecting, Reference};
use crate::generator::model::grammar::{Production, ProductionId, Symbol};
use crate::source::{Diagnostic, Span, count};

/// The words of bison by which an action steers recovery. Each is a flag of `steering_`.
const STEERING: [&str; 2] = ["yyerrok", "yyclearin"];

/// The lints that generated code around an action would set off.
pub const ALLOWED: &str = "#[allow(unused_variables, unused_mut, unused_braces, unused_parens, unreachable_code, non_snake_case, clippy::all)]";

pub fn functions(out: &mut Code, syntax: &Syntax<'_>) {
    for (id, production) in syntax.acting_productions().filter(|(id, _)| !syntax.chooses_start(*id)) {
        out.line(format!("// {}", comment(&syntax.grammar.show_production(id))));
        out.line("#[inline(always)]");
        out.line(ALLOWED);
        let origin: String = place(syntax.source, production.span);
        out.open(format!("{} {{ // {origin}", signature(syntax, id, &|_| true)));
        body(out, syntax, id);
        out.close("}\n");
    }
}

pub fn outer_code(out: &mut Code, syntax: &Syntax<'_>) {
    for code in syntax.rules.bison.outer_code().chain([syntax.rules.rust.epilogue]) {
        copy_items(out, syntax.source, code);
    }
}

fn references<'a>(syntax: &Syntax<'a>, id: ProductionId) -> &'a [Reference] {
    let action = syntax.annotations(id).and_then(|annotations| annotations.action.as_ref());
    action.map_or(&[], |action| &action.references)
}

/// Whether an action gets the frames of its symbols, for `@1` and the like.
pub fn needs_places(syntax: &Syntax<'_>, id: ProductionId) -> bool {
    references(syntax, id).iter().any(|reference| reference.is_location && reference.depth.is_some())
}

/// Whether an action has one of the `STEERING` words.
pub fn steers(syntax: &Syntax<'_>, id: ProductionId) -> bool {
    STEERING.iter().any(|word| syntax.mentions(id, word))
}

/// What an action calls the text that is being parsed.
pub fn input_name(syntax: &Syntax<'_>) -> &'static str {
    if syntax.has_typed_tokens { "yy" } else { "lexer_" }
}

/// The head of an action's function. It always takes the grammar's parameters and the values from the stacks.
/// `is_wanted` decides about any other variable.
pub fn signature(syntax: &Syntax<'_>, id: ProductionId, is_wanted: &dyn Fn(&str) -> bool) -> String {
    let production: &Production = &syntax.grammar.productions[id];
    let mut arguments = String::new();
    for (name, kind) in [(input_name(syntax), "&runtime::Input<'input>"), ("span_", "runtime::Span")] {
        if is_wanted(name) {
            arguments += &format!(", {name}: {kind}");
        }
    }
    arguments += &declared(&syntax.parameters);
    for (number, &symbol) in (1..).zip(syntax.visible_symbols(production)) {
        let name = format!("arg{number}");
        if syntax.stack_number(symbol).is_none() && !is_wanted(&name) {
            continue;
        }
        arguments += &if symbol.token().is_some() && !syntax.has_typed_tokens {
            format!(", mut {name}: runtime::Matched")
        } else if syntax.is_midrule(production) {
            format!(", {name}: &mut {}", syntax.value_type(symbol))
        } else {
            format!(", mut {name}: {}", syntax.value_type(symbol))
        };
    }
    arguments += if needs_places(syntax, id) { ", places_: &[runtime::Frame]" } else { "" };
    arguments += if steers(syntax, id) { ", steering_: &mut [bool; 2]" } else { "" };
    let value: &str = syntax.value_type(Symbol::Rule(production.rule));
    let result = if syntax.can_fail(id) {
        &format!("::std::result::Result<{value}, runtime::Failure>")
    } else {
        value
    };
    let (name, generics) = (syntax.action_name(id), syntax.generics());
    format!("fn {name}{generics}({}) -> {result}", arguments.trim_start_matches(", "))
}

/// What stands between the braces of an action's function.
pub fn body(out: &mut Code, syntax: &Syntax<'_>, id: ProductionId) {
    let production: &Production = &syntax.grammar.productions[id];
    if syntax.records {
        super::values::before_action(out, syntax, id);
    }
    if syntax.has_typed_tokens {
        bison_body(out, syntax, id, production);
    } else {
        grmtools_body(out, syntax, production);
    }
    if syntax.records {
        super::values::after_action(out, syntax, id);
    }
}

fn grmtools_body(out: &mut Code, syntax: &Syntax<'_>, production: &Production) {
    let Some(action) = production.action.filter(|action| !action.is_empty()) else {
        let result: &str = syntax.value_type(Symbol::Rule(production.rule));
        if result != "()" {
            let message = format!("this production needs an action that gives a `{result}`");
            let help = "add one in braces, such as `{ $1 }`";
            syntax.rules.file.diagnostics().push(Diagnostic::error(production.span, message).help(help));
        }
        return;
    };
    copy(out, syntax.source, action, |at, rest| {
        // Bison's `$$` is one mistake, not two.
        let name: &str =
            rest.strip_prefix('$')?.split(|c: char| !c.is_ascii_alphanumeric() && c != '$').next()?;
        let variable = variable(name, production.symbols.len(), Span::new(at, at + 1 + name.len()));
        Some((syntax.rules.file.diagnostics().unless_error(variable).unwrap_or_default(), 1 + name.len()))
    });
}

/// The variable that `$name` stands for, in the action of a production with `symbols` symbols.
fn variable(name: &str, symbols: usize, place: Span) -> Result<String, Diagnostic> {
    match (name, name.parse::<usize>()) {
        ("span" | "lexer", _) => Ok(format!("{name}_")),
        (_, Ok(number)) if (1..=symbols).contains(&number) => Ok(format!("arg{number}")),
        _ => Err(Diagnostic::error(place, format!("`${name}` means nothing here"))
            .label(format!("this production has {}", count(symbols, "symbol")))
            .help(
                "an action can use `$1`, `$2` and so on, `$span` and `$lexer`; \
                 its value is its last expression",
            )),
    }
}

fn bison_body(out: &mut Code, syntax: &Syntax<'_>, id: ProductionId, production: &Production) {
    let Some(action) = production.action else {
        let code: String = default_action(syntax, id, production);
        return out.line(format!("{code} // {}", place(syntax.source, production.span)));
    };
    let references: &[Reference] = references(syntax, id);
    let visible: usize = syntax.visible_symbols(production).len();
    let is_midrule = syntax.is_midrule(production);
    let assigns = references.iter().any(|reference| !reference.is_location && reference.depth.is_none());
    let value: &str = syntax.value_type(Symbol::Rule(production.rule));
    // A block that simply gives the value can be the whole body.
    let is_bare: bool = !assigns && !syntax.can_fail(id);
    if !is_bare {
        out.line(if assigns {
            format!("let mut value_: {value};")
        } else {
            format!("let value_: {value} =")
        });
    }
    copy(out, syntax.source, action, |at, rest| {
        if let Some(flag) = STEERING.iter().position(|&word| word == first_token(rest)) {
            return Some((format!("steering_[{flag}] = true"), STEERING[flag].len()));
        }
        let reference: &Reference = references.iter().find(|reference| reference.span.start() == at)?;
        let text: String = match (reference.is_location, reference.depth.map(|depth| visible - depth)) {
            (true, None) => "span_".to_owned(),
            (true, Some(number)) => format!("places_[{}].span", number - 1),
            (false, None) => "value_".to_owned(),
            // These values are still needed, so they are only lent.
            (false, Some(number)) if is_midrule => format!("(*arg{number})"),
            (false, Some(number)) => format!("arg{number}"),
        };
        Some((text, reference.span.len()))
    });
    if is_bare {
        return;
    }
    let result = if syntax.can_fail(id) { "::std::result::Result::Ok(value_)" } else { "value_" };
    out.line(format!("{}{result} // {}", if assigns { "" } else { "; " }, place(syntax.source, action)));
}

fn default_action(syntax: &Syntax<'_>, id: ProductionId, production: &Production) -> String {
    match syntax.annotations(id).and_then(|annotations| annotations.collecting) {
        Some(Collecting::Absent) => "Option::None".to_owned(),
        Some(Collecting::Present) => "Option::Some(arg1)".to_owned(),
        Some(Collecting::Empty) => "Vec::new()".to_owned(),
        Some(Collecting::First) => "vec![arg1]".to_owned(),
        Some(Collecting::Further) => format!("arg1.push(arg{}); arg1", production.symbols.len()),
        None if syntax.value_type(Symbol::Rule(production.rule)) == "()" => "()".to_owned(),
        None => "arg1".to_owned(),
    }
}
