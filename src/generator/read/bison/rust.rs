//! What a grammar with Rust actions cannot have.

use rustc_hash::FxHashSet;

use super::Reader;
use crate::generator::actions::rust_code::words;
use crate::generator::model::bison::{BisonFile, Block};
use crate::generator::model::finding::Category;
use crate::generator::model::grammar::{Grammar, Production, Symbol};
use crate::source::{Diagnostic, Span, quoted, shortened};

/// The beginnings of the `%define` variables that mean something in Rust, or do no harm.
const VARIABLES: [&str; 4] = ["lr.", "parse.lac", "parse.error", "locations"];
/// What bison has in C, and what stands for it in Rust.
const C_HABITS: [(&str, &str); 4] = [
    ("YYABORT", "end the parse with `?`, as in `Err(\"why\")?`"),
    ("YYERROR", "end the parse with `?`, or collect your own errors in a `%param`"),
    ("YYACCEPT", "a parse ends with its input"),
    ("yylval", "a token's value is `$1`, `$2` and so on"),
];

impl Reader<'_> {
    pub(super) fn check_rust(&mut self) {
        let mut errors: Vec<Diagnostic> = declarations_for_c(&self.file);
        for parameter in self.file.parse_parameters.iter().chain(&self.file.lex_parameters) {
            if words(parameter.declaration.of(self.text)).get(1) != Some(&":") {
                errors
                    .push(Diagnostic::error(parameter.declaration, "a parameter is written `{name: Type}`"));
            }
        }
        let mut untyped: Vec<(Symbol, Span)> = Vec::new();
        for (production, annotations) in self.grammar.productions.iter().zip(&self.file.annotations).skip(1) {
            match &annotations.action {
                Some(action) => {
                    errors.extend(c_habit(action.span, self.text));
                    untyped.extend(self.untyped_values(production, action));
                }
                None if annotations.collecting.is_none() => errors.extend(self.lacks_action(production)),
                None => {}
            }
        }
        self.findings.extend(Category::Invalid.all(errors));
        let mut reported: FxHashSet<Symbol> = FxHashSet::default();
        untyped.retain(|&(symbol, _)| reported.insert(symbol));
        self.findings.extend(Category::Mistake.all(untyped.iter().map(|&it| lacks_type(&self.grammar, it))));
    }

    /// Each `$n` of an action whose symbol has no type. A rule with none may still pass such a value on.
    fn untyped_values(&self, production: &Production, action: &Block) -> Vec<(Symbol, Span)> {
        let is_typed = |symbol: Symbol| self.grammar.value_type(symbol).is_some();
        let passes_on = words(action.span.of(self.text))
            .iter()
            .all(|word| word.chars().all(|it| it.is_ascii_digit() || "{}$=;".contains(it)));
        if passes_on && !is_typed(Symbol::Rule(production.rule)) {
            return Vec::new();
        }
        let values = action.references.iter().filter_map(|it| Some((it.value_in(production)?, it.span)));
        values.filter(|&(symbol, _)| !is_typed(symbol)).collect()
    }

    /// With no action a production passes on `$1`, which must then have a value.
    fn lacks_action(&self, production: &Production) -> Option<Diagnostic> {
        let wanted: &str = self.grammar.value_type(Symbol::Rule(production.rule)).filter(|it| *it != "()")?;
        let message = format!("this production needs an action that gives a {}", quoted(wanted));
        let given: Option<&str> =
            production.symbols.first().and_then(|&first| self.grammar.value_type(first));
        given.is_none().then(|| Diagnostic::error(production.span, message).help("add one in braces"))
    }
}

fn lacks_type(grammar: &Grammar, (symbol, used): (Symbol, Span)) -> Diagnostic {
    if symbol.rule().is_some_and(|rule| grammar.rules[rule].is_midrule) {
        return Diagnostic::warning(used, "this is an action with no type, so its value is `()`")
            .help("if it is the symbol that you mean, write it as `<TYPE>{ … }`");
    }
    let name: &str = grammar.name(symbol);
    let directive = if symbol.token().is_some() { "%token" } else { "%type" };
    Diagnostic::warning(used, format!("{} has no type, so its value is `()`", quoted(name)))
        .help(format!("if it is the symbol that you mean, declare `{directive} <TYPE> {}`", shortened(name)))
}

fn declarations_for_c(file: &BisonFile) -> Vec<Diagnostic> {
    let error = |span: Span, what: &str, help: &str| {
        Diagnostic::error(span, format!("a grammar with Rust actions has no {what}")).help(help)
    };
    let unions = file
        .unions
        .iter()
        .map(|&it| error(it, "`%union`", "give each symbol its own type, as in `%type <i64> sum`"));
    let handlers = file.destructors.values().chain(file.printers.values());
    let handlers =
        handlers.map(|it| error(it.span, "`%destructor` or `%printer`", "delete it: values are dropped"));
    let is_foreign = |name: &str| {
        matches!(name, "%glr-parser" | "%skeleton")
            || (!name.starts_with('%') && !VARIABLES.iter().any(|it| name.starts_with(it)))
    };
    let settings = file.settings.0.iter().filter(|(name, _)| is_foreign(name));
    unions
        .chain(handlers)
        .chain(settings.map(|(name, it)| error(it.span, &quoted(name), "delete it")))
        .collect()
}

fn c_habit(action: Span, text: &str) -> Option<Diagnostic> {
    let words: Vec<&str> = words(action.of(text));
    let (word, help) = C_HABITS.iter().find(|(word, _)| words.contains(word))?;
    Some(Diagnostic::error(action, format!("a Rust action has no `{word}`")).help(*help))
}
