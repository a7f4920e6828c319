//! A function for each action of a grammar, and the code around the rules.

use super::code::{Code, comment, place};
use super::copy::{copy, copy_items};
use super::syntax::{Syntax, declared};
use crate::generator::actions::rust_code::first_token;
use crate::generator::model::bison::{Collecting, Reference};
use crate::generator::model::grammar::{Production, ProductionId, Symbol};
use crate::source::{Diagnostic, Span, count};

/// The words of bison by which an action steers recovery. Each is a flag of `steering_`.
pub const STEERING: [&str; 2] = ["yyerrok", "yyclearin"];

pub fn functions(out: &mut Code, syntax: &Syntax<'_>) {
    for (id, production) in syntax.acting_productions().filter(|(id, _)| !syntax.is_way_in(*id)) {
        out.line(format!("// {}", comment(&syntax.grammar.show_production(id))));
        out.line("#[inline(always)]");
        out.line("#[allow(unused_variables, unused_mut, unused_braces, unused_parens, unreachable_code, non_snake_case, clippy::all)]");
        out.open(format!(
            "{} {{ // {}",
            signature(syntax, id, production),
            place(syntax.source, production.span)
        ));
        if syntax.is_bison {
            bison_body(out, syntax, id, production);
        } else {
            grmtools_body(out, syntax, production);
        }
        out.close("}\n");
    }
    for code in syntax.rules.bison.outer_code().chain([syntax.rules.rust.epilogue]) {
        copy_items(out, syntax.source, code);
    }
}

fn references<'a>(syntax: &Syntax<'a>, id: ProductionId) -> &'a [Reference] {
    syntax.annotations(id).and_then(|it| it.action.as_ref()).map_or(&[], |it| &it.references)
}

/// Whether an action gets the frames of its symbols, for `@1` and the like.
pub fn needs_places(syntax: &Syntax<'_>, id: ProductionId) -> bool {
    references(syntax, id).iter().any(|it| it.is_location && it.depth.is_some())
}

/// Whether an action has one of the `STEERING` words.
pub fn steers(syntax: &Syntax<'_>, id: ProductionId) -> bool {
    STEERING.iter().any(|word| syntax.mentions(id, word))
}

fn signature(syntax: &Syntax<'_>, id: ProductionId, production: &Production) -> String {
    let is_midrule = syntax.is_midrule(production);
    let argument = |(number, &symbol): (usize, &Symbol)| match symbol {
        Symbol::Token(_) if !syntax.is_bison => format!(", mut arg{number}: runtime::Matched"),
        _ if is_midrule => format!(", arg{number}: &mut {}", syntax.value_type(symbol)),
        _ => format!(", mut arg{number}: {}", syntax.value_type(symbol)),
    };
    let mut arguments: String = (1..).zip(syntax.visible_symbols(production)).map(argument).collect();
    arguments += if needs_places(syntax, id) { ", places_: &[runtime::Frame]" } else { "" };
    arguments += if steers(syntax, id) { ", steering_: &mut [bool; 2]" } else { "" };
    let value: &str = syntax.value_type(Symbol::Rule(production.rule));
    format!(
        "fn {}{}({}: &runtime::Input<'input>, span_: runtime::Span{}{arguments}) -> {}",
        syntax.action_name(id),
        syntax.generics(),
        if syntax.is_bison { "yy" } else { "lexer_" },
        declared(&syntax.parameters),
        if syntax.can_fail(id) {
            format!("::std::result::Result<{value}, runtime::Failure>")
        } else {
            value.to_owned()
        },
    )
}

fn grmtools_body(out: &mut Code, syntax: &Syntax<'_>, production: &Production) {
    let (result, symbols): (&str, usize) =
        (syntax.value_type(Symbol::Rule(production.rule)), production.symbols.len());
    let Some(action) = production.action.filter(|action| !action.is_empty()) else {
        let error = Diagnostic::error(
            production.span,
            format!("this production needs an action that gives a `{result}`"),
        );
        let error = error.help("add one in braces, such as `{ $1 }`");
        return syntax.rules.file.diagnostics().extend((result != "()").then_some(error));
    };
    copy(out, syntax.source, action, |at, rest| {
        // Bison's `$$` is one mistake, not two.
        let name: &str =
            rest.strip_prefix('$')?.split(|c: char| !c.is_ascii_alphanumeric() && c != '$').next()?;
        let variable = variable(name, symbols, Span::new(at, at + 1 + name.len()));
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
    let (references, visible): (&[Reference], usize) =
        (references(syntax, id), syntax.visible_symbols(production).len());
    let is_midrule = syntax.is_midrule(production);
    let assigns = references.iter().any(|it| !it.is_location && it.depth.is_none());
    let value: &str = syntax.value_type(Symbol::Rule(production.rule));
    out.line(if assigns { format!("let mut value_: {value};") } else { format!("let value_: {value} =") });
    copy(out, syntax.source, action, |at, rest| {
        if let Some(flag) = STEERING.iter().position(|&word| word == first_token(rest)) {
            return Some((format!("steering_[{flag}] = true"), STEERING[flag].len()));
        }
        let reference: &Reference = references.iter().find(|it| it.span.start() == at)?;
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
    let result = if syntax.can_fail(id) { "::std::result::Result::Ok(value_)" } else { "value_" };
    out.line(format!("{}{result} // {}", if assigns { "" } else { "; " }, place(syntax.source, action)));
}

fn default_action(syntax: &Syntax<'_>, id: ProductionId, production: &Production) -> String {
    match syntax.annotations(id).and_then(|it| it.collecting) {
        Some(Collecting::Absent) => "Option::None".to_owned(),
        Some(Collecting::Present) => "Option::Some(arg1)".to_owned(),
        Some(Collecting::Empty) => "Vec::new()".to_owned(),
        Some(Collecting::First) => "vec![arg1]".to_owned(),
        Some(Collecting::Further) => format!("arg1.push(arg{}); arg1", production.symbols.len()),
        None if syntax.value_type(Symbol::Rule(production.rule)) == "()" => "()".to_owned(),
        None => "arg1".to_owned(),
    }
}
