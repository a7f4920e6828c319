//! A function for each action of a grammar, and the code around the rules.

use std::ops::Range;

use super::code::{Code, comment, copy, copy_items, place, without_braces};
use super::scanner::methods;
use super::syntax::{Syntax, can_fail, declared};
use crate::generator::actions::rust_code::first_token;
use crate::generator::model::bison::{Annotations, Block, Collecting, Inlined, Reference};
use crate::generator::model::grammar::{Production, ProductionId, Symbol};
use crate::source::{Diagnostic, Span, count};

/// The words of bison by which an action steers recovery. Each is a flag of `steering_`.
const STEERING: [&str; 2] = ["yyerrok", "yyclearin"];

/// The lints that the head of an action's function would set off. All others apply to the user's code.
pub const ALLOWED: &str = "#[allow(clippy::boxed_local, clippy::extra_unused_lifetimes, clippy::needless_lifetimes, \
    clippy::ptr_arg, clippy::too_many_arguments, clippy::type_complexity, clippy::unused_unit)]";
/// For a variable that an action need not use or change.
const OPTIONAL: &str = "#[allow(unused)]";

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

/// Whether an action gets the frames of its symbols, for `@1` and the like.
pub fn needs_places(syntax: &Syntax<'_>, id: ProductionId) -> bool {
    let Some(annotations) = syntax.annotations(id) else { return false };
    let mut own = annotations.action.iter().flat_map(|action| &action.references);
    let mut inlined = annotations.inlined_actions().into_iter().flat_map(|action| &action.references);
    own.any(|reference| reference.is_location && reference.depth.is_some())
        || inlined.any(|reference| reference.is_location)
}

/// Whether an action calls `yy.error`.
pub fn reports(syntax: &Syntax<'_>, id: ProductionId) -> bool {
    syntax.has_typed_tokens
        && syntax.action_texts(id).into_iter().flat_map(methods).any(|method| method == "error")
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
    let input =
        if reports(syntax, id) { "&runtime::Reporter<'_, 'input>" } else { "&runtime::Input<'input>" };
    for (name, kind) in [(input_name(syntax), input), ("span_", "runtime::Span")] {
        if is_wanted(name) {
            arguments += &format!(", {OPTIONAL} {name}: {kind}");
        }
    }
    arguments += &declared(&syntax.parameters);
    for (number, &symbol) in (1..).zip(syntax.visible_symbols(production)) {
        let name = format!("arg{number}");
        if syntax.stack_number(symbol).is_none() && !is_wanted(&name) {
            continue;
        }
        arguments += &if symbol.token().is_some() && !syntax.has_typed_tokens {
            format!(", {OPTIONAL} mut {name}: runtime::Matched")
        } else if syntax.is_midrule(production) {
            format!(", {OPTIONAL} {name}: &mut {}", syntax.value_type(symbol))
        } else {
            format!(", {OPTIONAL} mut {name}: {}", syntax.value_type(symbol))
        };
    }
    arguments += if needs_places(syntax, id) { ", places_: &[runtime::Frame]" } else { "" };
    arguments += if steers(syntax, id) { ", steering_: &mut [bool; 2]" } else { "" };
    let mut result: String =
        result_type(syntax.value_type(Symbol::Rule(production.rule)), syntax.can_fail(id));
    let declaration: Span = syntax.grammar.rules[production.rule].type_span;
    if !declaration.is_empty() {
        result += &format!(" /* {} */", place(syntax.source, declaration));
    }
    let (name, generics) = (syntax.action_name(id), syntax.generics());
    format!("fn {name}{generics}({}) -> {result}", arguments.trim_start_matches(", "))
}

fn result_type(value: &str, can_fail: bool) -> String {
    if can_fail { format!("::std::result::Result<{value}, runtime::Failure>") } else { value.to_owned() }
}

/// What stands between the braces of an action's function.
pub fn body(out: &mut Code, syntax: &Syntax<'_>, id: ProductionId) {
    let production: &Production = &syntax.grammar.productions[id];
    if syntax.records {
        super::values::before_action(out, syntax, id);
    }
    if syntax.has_typed_tokens {
        let symbols = syntax.visible_symbols(production).iter();
        let action = Action {
            syntax,
            annotations: syntax.annotations(id).expect("a production of the file has annotations"),
            types: &symbols.map(|&symbol| syntax.value_type(symbol)).collect::<Vec<&str>>(),
            value: syntax.value_type(Symbol::Rule(production.rule)),
            span: production.span,
            is_midrule: syntax.is_midrule(production),
            has_places: needs_places(syntax, id),
        };
        action.write(out);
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

/// The action of a production in a bison file, or of one that is inlined there.
#[derive(Clone, Copy)]
struct Action<'a> {
    syntax: &'a Syntax<'a>,
    annotations: &'a Annotations,
    /// Those of `arg1` and so on.
    types: &'a [&'a str],
    value: &'a str,
    span: Span,
    is_midrule: bool,
    /// Whether there is a `places_`.
    has_places: bool,
}

impl Action<'_> {
    fn can_fail(&self, action: &Block) -> bool {
        can_fail(action.span.of(&self.syntax.source.text))
    }

    /// Whether the code from `write` gives a `Result`.
    fn gives_result(&self) -> bool {
        let mut actions = self.annotations.inlined_actions().into_iter().chain(&self.annotations.action);
        actions.any(|action| self.can_fail(action))
    }

    /// The statements that give its value.
    ///
    /// The inlined actions run first, from left to right. Before each action, and before this one, `arg1` and
    /// so on are bound anew to the values of the symbols as that action has them written.
    fn write(&self, out: &mut Code) {
        if self.annotations.inlined.is_empty() {
            return self.write_own(out, self.types);
        }
        // Each symbol as it is written: its variable, its type, and what it has become.
        let mut written: Vec<(String, &str, Range<usize>)> = Vec::new();
        let plain = |at: usize| (format!("arg{}", at + 1), self.types[at], at..at + 1);
        let mut done: usize = 0;
        for inlined in &self.annotations.inlined {
            written.extend((done..inlined.symbols.start).map(plain));
            let variable = format!("part{}_", written.len() + 1);
            self.write_inlined(out, inlined, &variable);
            written.push((variable, inlined.value_type.as_deref().unwrap_or("()"), inlined.symbols.clone()));
            done = inlined.symbols.end;
        }
        written.extend((done..self.types.len()).map(plain));
        rebind(out, written.iter().map(|(variable, ..)| variable.clone()).collect());
        if self.has_places {
            let places = written
                .iter()
                .map(|(.., symbols)| format!("runtime::part_of(places_, span_, {symbols:?}), "));
            out.line(format!("{OPTIONAL} let places_ = &[{}];", places.collect::<String>()));
        }
        let types: Vec<&str> = written.iter().map(|&(_, kind, _)| kind).collect();
        if !self.gives_result() || self.annotations.action.as_ref().is_some_and(|own| self.can_fail(own)) {
            return self.write_own(out, &types);
        }
        out.open(format!("#[allow(unused_mut)] let mut own_ = || -> {} {{", self.value));
        self.write_own(out, &types);
        out.close("};");
        out.line("#[allow(clippy::unit_arg)] ::std::result::Result::Ok(own_())");
    }

    /// An inlined action is a closure, so that a `return` leaves only that.
    fn write_inlined(
        &self,
        out: &mut Code,
        Inlined { symbols, value_type, span, annotations }: &Inlined,
        variable: &str,
    ) {
        let value: &str = value_type.as_deref().unwrap_or("()");
        let inner = Action { annotations, types: &self.types[symbols.clone()], value, span: *span, ..*self };
        let (result, origin) = (result_type(value, inner.gives_result()), place(self.syntax.source, *span));
        out.line("#[allow(clippy::let_unit_value, clippy::redundant_closure_call)]");
        out.open(format!("let {variable} = (|| -> {result} {{ // {origin}"));
        rebind(out, symbols.clone().map(|at| format!("arg{}", at + 1)).collect());
        for parameter in self.syntax.parameters.iter().filter(|parameter| !parameter.kind.starts_with('&')) {
            out.line(format!("{OPTIONAL} let {0} = ::std::clone::Clone::clone(&{0});", parameter.name));
        }
        if self.has_places {
            let span = format!("runtime::part_of(places_, span_, {symbols:?}).span");
            out.line(format!("{OPTIONAL} let (span_, places_) = ({span}, &places_[{symbols:?}]);"));
        }
        inner.write(out);
        out.close(if inner.gives_result() { "})()?;" } else { "})();" });
    }

    /// Its own code, for symbols of these types.
    fn write_own(&self, out: &mut Code, types: &[&str]) {
        let Some(action) = &self.annotations.action else {
            return out.line(format!(
                "{} // {}",
                self.default_code(types),
                place(self.syntax.source, self.span)
            ));
        };
        let is_own_value = |reference: &Reference| !reference.is_location && reference.depth.is_none();
        let (assigns, can_fail) = (action.references.iter().any(is_own_value), self.can_fail(action));
        // Code that simply gives the value can be the whole body.
        if !assigns && !can_fail {
            return self.copy_code(out, action, types.len());
        }
        let (value, origin) = (self.value, place(self.syntax.source, action.span));
        if assigns {
            out.line(format!(
                "#[allow(unused_mut, clippy::needless_late_init)] let mut _value_: {value}; // {origin}"
            ));
            out.open("{");
        } else {
            out.line("#[allow(clippy::diverging_sub_expression, clippy::let_unit_value)]");
            out.open(format!("let _value_: {value} = {{ // {origin}"));
        }
        self.copy_code(out, action, types.len());
        out.close(if assigns { "}" } else { "};" });
        let result = if can_fail { "::std::result::Result::Ok(_value_)" } else { "_value_" };
        out.line(format!("#[allow(unreachable_code)] {result} // {origin}"));
    }

    /// The user's code, with a variable for each reference to one of the `visible` symbols.
    fn copy_code(&self, out: &mut Code, action: &Block, visible: usize) {
        let source = self.syntax.source;
        copy(out, source, without_braces(source, action.span), |at, rest| {
            if let Some(flag) = STEERING.iter().position(|&word| word == first_token(rest)) {
                return Some((format!("steering_[{flag}] = true"), STEERING[flag].len()));
            }
            let reference: &Reference =
                action.references.iter().find(|reference| reference.span.start() == at)?;
            let has_suffix: bool =
                rest[reference.span.len()..].trim_start().starts_with(['.', '[', '(', '?']);
            let text: String = match (reference.is_location, reference.depth.map(|depth| visible - depth)) {
                (true, None) => "span_".to_owned(),
                (true, Some(number)) => format!("places_[{}].span", number - 1),
                (false, None) => "_value_".to_owned(),
                // These values are still needed, so they are only lent.
                (false, Some(number)) if self.is_midrule && has_suffix => format!("(*arg{number})"),
                (false, Some(number)) if self.is_midrule => format!(" *arg{number}"),
                (false, Some(number)) => format!("arg{number}"),
            };
            Some((text, reference.span.len()))
        });
    }

    fn default_code(&self, types: &[&str]) -> String {
        match self.annotations.collecting {
            Some(Collecting::Absent) => "Option::None".to_owned(),
            Some(Collecting::Present) => "Option::Some(arg1)".to_owned(),
            Some(Collecting::Empty) => "Vec::new()".to_owned(),
            Some(Collecting::First) => "vec![arg1]".to_owned(),
            Some(Collecting::Further) => format!("arg1.push(arg{}); arg1", types.len()),
            None if self.value == "()" => String::new(),
            None if self.annotations.is_group => {
                let typed = (1..).zip(types).filter(|&(_, &kind)| kind != "()");
                let values: Vec<String> = typed.map(|(number, _)| format!("arg{number}")).collect();
                if values.len() == 1 { values.concat() } else { format!("({})", values.join(", ")) }
            }
            None => "arg1".to_owned(),
        }
    }
}

/// Makes these values `arg1` and so on.
fn rebind(out: &mut Code, values: Vec<String>) {
    let names: String = (1..=values.len()).map(|number| format!("mut arg{number}, ")).collect();
    if !values.is_empty() {
        out.line(format!("{OPTIONAL} let ({names}) = ({},);", values.join(", ")));
    }
}
