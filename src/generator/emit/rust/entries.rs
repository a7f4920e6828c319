//! The functions that users call: `parse` and its variants.

use super::code::Code;
use super::filled;
use super::lexicon::Lexicon;
use super::parser::result_stacks;
use super::syntax::{Syntax, identifier, renamed};
use crate::generator::actions::rust_code::words;
use crate::generator::emit::template::Template;
use crate::generator::lr::{Action, START};
use crate::generator::model::grammar::{RuleId, Symbol, TokenId};
use crate::source::Diagnostic;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Plain,
    Measured,
    Recovering,
}

/// A function that is written once for each `Mode`.
struct EntryPoint {
    /// Without the suffix of the mode.
    name: String,
    /// An index into `Syntax::starts`.
    start: usize,
    takes_tokens: bool,
}

/// Writes the entry points for each start symbol.
pub fn functions(
    out: &mut Code,
    template: &mut Template,
    syntax: &Syntax<'_>,
    lexicon: Option<&Lexicon<'_>>,
) {
    let unused =
        syntax.parameters.iter().filter(|it| it.is_for_scanner).map(|it| format!(", _: {}", it.kind));
    template.set("unused_parameters", unused.collect::<String>());
    template.set("arguments", renamed(&syntax.parameters, |_| true).1);
    template.set("error", error_type(syntax));
    let clears = syntax.grammar.productions.indices().any(|id| syntax.mentions(id, "yyclearin"));
    for entry in entries(syntax, lexicon.is_some()) {
        // Reading ahead is faster, and does no harm where no code can tell.
        let is_lazy = syntax.is_bison
            && (clears || entry.takes_tokens || lexicon.is_some_and(|it| it.has_side_effects));
        template.set("is_lazy", is_lazy.to_string());
        let modes = [(Mode::Plain, ""), (Mode::Measured, "_measured"), (Mode::Recovering, "_recovering")];
        for (mode, ending) in modes.into_iter().filter(|it| it.0 != Mode::Measured || entry.name == "parse") {
            let name: String = entry.name.clone() + ending;
            if !is_defined(syntax, &name) {
                template.set("name", name);
                describe(template, syntax, &entry, mode);
                out.text += &filled(template, "entries.rs.in");
            }
        }
    }
    if lexicon.is_some() && !syntax.is_bison {
        out.line(PLAIN_SCANNER);
    }
}

/// With no actions, the scanner of a grmtools file needs only this around it.
const PLAIN_SCANNER: &str = "\
#[allow(dead_code)]
fn yy_scanner(text: &str) -> impl FnMut(&mut runtime::Payload<()>) -> runtime::Lexeme + '_ {
    let mut scanner = machine::Scanner::new(text);
    #[inline(always)]
    move |_| scanner.next_lexeme()
}
";

fn error_type(syntax: &Syntax<'_>) -> &'static str {
    if syntax.is_bison { "ParseError" } else { "SyntaxError" }
}

fn entries(syntax: &Syntax<'_>, has_scanner: bool) -> Vec<EntryPoint> {
    let mut entries: Vec<EntryPoint> = Vec::new();
    let starts: Vec<RuleId> = syntax.starts();
    let named = starts.iter().enumerate().filter(|_| starts.len() > 1);
    let endings = named.map(|(at, &rule)| (at, format!("_{}", identifier(&syntax.grammar.rules[rule].name))));
    for (start, ending) in [(0, String::new())].into_iter().chain(endings) {
        if ["_tokens", "_measured", "_recovering"].contains(&ending.as_str()) {
            let message = format!("the module has a `parse{ending}` of its own");
            let error = Diagnostic::error(syntax.grammar.rules[starts[start]].span, message);
            syntax.rules.file.diagnostics().push(error.help("give this start symbol another name"));
        }
        entries.extend(has_scanner.then(|| EntryPoint {
            name: format!("parse{ending}"),
            start,
            takes_tokens: false,
        }));
        entries.push(EntryPoint { name: format!("parse{ending}_tokens"), start, takes_tokens: true });
    }
    entries
}

/// Whether the user's code defines or imports this name, as a file written for grmtools may.
fn is_defined(syntax: &Syntax<'_>, name: &str) -> bool {
    let code: Vec<&str> = words(syntax.rules.rust.epilogue.of(&syntax.source.text));
    let is_imported = |item: &[&str]| item.contains(&"use") && item.contains(&name);
    !matches!(name, "parse" | "parse_measured")
        && (code.windows(2).any(|pair| pair == ["fn", name])
            || code.split(|&word| word == ";").any(is_imported))
}

/// Sets the holes of entries.rs.in for one function.
fn describe(template: &mut Template, syntax: &Syntax<'_>, entry: &EntryPoint, mode: Mode) {
    let rule: RuleId = syntax.starts()[entry.start];
    let (value, error): (&str, &str) = (syntax.value_type(Symbol::Rule(rule)), error_type(syntax));
    template.switch("recovers", mode == Mode::Recovering);
    template.switch("measures", mode == Mode::Measured);
    template.switch("takes_tokens", entry.takes_tokens);
    template.set("goes_on", (mode == Mode::Recovering).to_string());
    template.set("plain_name", entry.name.as_str());
    template.set("start_name", format!("`{}`", syntax.grammar.rules[rule].name));
    template.set(
        "result",
        match mode {
            Mode::Plain => format!("::std::result::Result<{value}, runtime::{error}>"),
            Mode::Measured => format!("::std::result::Result<runtime::Parsed<{value}>, runtime::{error}>"),
            Mode::Recovering => {
                format!("(::std::option::Option<{value}>, ::std::vec::Vec<runtime::{error}>)")
            }
        },
    );
    let stack: Option<usize> = result_stacks(syntax).iter().position(|&at| syntax.stacks[at] == value);
    template.set("take", stack.map_or("()".to_owned(), |at| format!("runtime::pop(&mut stacks.{at})")));
    // With several start symbols, the parse begins as if a token had chosen one.
    let marker =
        TokenId::new(syntax.rules.grammar.tokens.len() + entry.start).min(syntax.lr.table.unknown_token());
    let state = if let Action::Shift(state) = syntax.lr.table.action(START, marker) { state } else { START };
    template.set("start", state.raw().to_string());
}
