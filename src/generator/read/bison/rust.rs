//! What a grammar with Rust actions cannot have: what only C has, what has no effect, and values with no type.

use rustc_hash::FxHashSet;

use super::Reader;
use super::symbols::{Class, SymbolEntry};
use super::variables::faulty_variable;
use crate::generator::actions::rust_code::texts;
use crate::generator::model::bison::{BisonFile, Block, Target};
use crate::generator::model::finding::Category;
use crate::generator::model::grammar::{Form, Grammar, Production, Symbol};
use crate::source::{Diagnostic, Span, quoted, shortened};

/// The settings that change a parser in Rust, or ask for what it does anyway.
const FOR_RUST: &str = "%default-prec %language %require %token-table locations lr.default-reduction \
    lr.keep-unreachable-state lr.type parse.error parse.lac";
/// What bison has in C, and what stands for it in Rust.
const C_NAMES: [(&str, &str); 4] = [
    ("YYABORT", "end the parse with `?`, as in `Err(\"why\")?`"),
    ("YYERROR", "end the parse with `?`, or collect your own errors in a `%param`"),
    ("YYACCEPT", "a parse ends with its input"),
    ("yylval", "a token's value is `$1`, `$2` and so on"),
];

impl Reader<'_> {
    /// Refuses what only C has, and warns of each value that is used but has no type.
    pub(super) fn check_rust(&mut self) {
        let mut errors: Vec<Diagnostic> = declarations_for_c(&self.file);
        for parameter in self.file.parse_parameters.iter().chain(&self.file.lex_parameters) {
            if texts(parameter.declaration.of(self.text)).get(1) != Some(&":") {
                errors
                    .push(Diagnostic::error(parameter.declaration, "a parameter is written `{name: Type}`"));
            }
        }
        for SymbolEntry { name, class, tag, missing, .. } in &self.symbols.entries {
            if let Some((_, place)) = missing.filter(|_| *class != Class::Token || tag.is_none()) {
                let error = Diagnostic::error(place, format!("{} is no token with a type", quoted(name)));
                errors.push(error.help("`%missing` gives the value of a token that a recovery supplies"));
            }
        }
        let mut untyped: Vec<(Symbol, Span)> = Vec::new();
        for (production, annotations) in self.grammar.productions.iter().zip(&self.file.annotations).skip(1) {
            match &annotations.action {
                Some(action) => {
                    errors.extend(c_name(action.span, self.text));
                    untyped.extend(self.untyped_values(production, action));
                }
                None if annotations.collecting.is_none() && !annotations.is_group => {
                    errors.extend(self.lacks_action(production));
                }
                None => {}
            }
        }
        self.findings.extend(Category::Invalid.all(errors));
        let mut reported: FxHashSet<Symbol> = FxHashSet::default();
        for (symbol, used) in untyped {
            if reported.insert(symbol) {
                self.findings.push(Category::Mistake.of(lacks_type(&self.grammar, symbol, used)));
            }
        }
    }

    /// Each `$n` of an action whose symbol has no type. A rule with none may still pass such a value on.
    fn untyped_values(&self, production: &Production, action: &Block) -> Vec<(Symbol, Span)> {
        let is_typed = |symbol: Symbol| self.grammar.value_type(symbol).is_some();
        let passes_on = texts(action.span.of(self.text))
            .iter()
            .all(|word| word.chars().all(|c| c.is_ascii_digit() || "{}$=;".contains(c)));
        if passes_on && !is_typed(Symbol::Rule(production.rule)) {
            return Vec::new();
        }
        let values = action
            .references
            .iter()
            .filter_map(|reference| Some((reference.value_in(production)?, reference.span)));
        values.filter(|&(symbol, _)| !is_typed(symbol)).collect()
    }

    /// With no action a production passes on `$1`, which must then have a value.
    fn lacks_action(&self, production: &Production) -> Option<Diagnostic> {
        let wanted: &str =
            self.grammar.value_type(Symbol::Rule(production.rule)).filter(|name| *name != "()")?;
        let message = format!("this production needs an action that gives a {}", quoted(wanted));
        let given: Option<&str> =
            production.symbols.first().and_then(|&first| self.grammar.value_type(first));
        given.is_none().then(|| Diagnostic::error(production.span, message).help("add one in braces"))
    }
}

fn lacks_type(grammar: &Grammar, symbol: Symbol, used: Span) -> Diagnostic {
    if symbol.rule().is_some_and(|rule| grammar.rules[rule].is_midrule) {
        return Diagnostic::warning(used, "this is an action with no type, so its value is `()`")
            .help("if it is the symbol that you mean, write it as `<TYPE>{ … }`");
    }
    let name: &str = grammar.name(symbol);
    let help: Option<&str> = match symbol.rule().map(|rule| grammar.rules[rule].form) {
        Some(Form::Group) => {
            Some("a group has a value if each of its alternatives has symbols of the same types")
        }
        Some(Form::Instance) => Some("write the type before the rule's `:`, as in `%rule pair(X) <(X, X)>:`"),
        _ => None,
    };
    let directive = if symbol.token().is_some() { "%token" } else { "%type" };
    let declare =
        format!("if it is the symbol that you mean, declare `{directive} <TYPE> {}`", shortened(name));
    Diagnostic::warning(used, format!("{} has no type, so its value is `()`", quoted(name)))
        .help(help.unwrap_or(&declare))
}

fn declarations_for_c(file: &BisonFile) -> Vec<Diagnostic> {
    let mut errors: Vec<Diagnostic> = Vec::new();
    let mut refuse = |span: Span, what: &str, help: &str| {
        errors.push(Diagnostic::error(span, format!("a grammar with Rust actions has no {what}")).help(help));
    };
    for &union in &file.unions {
        refuse(union, "`%union`", "give each symbol its own type, as in `%type <i64> sum`");
    }
    for handler in file.destructors.values().chain(file.printers.values()) {
        refuse(handler.span, "`%destructor` or `%printer`", "delete it: values are dropped");
    }
    for action in &file.initial_actions {
        refuse(action.span, "`%initial-action`", "run this code before you call `parse`");
    }
    for annotations in &file.annotations {
        let ([dprec, merge], [_, expect_rr]) = (annotations.glr_choices, annotations.expectations);
        let for_glr = [
            (dprec, "`%dprec`"),
            (merge, "`%merge`"),
            (expect_rr.map(|own| own.span), "`%expect-rr` in a rule"),
        ];
        for (place, what) in for_glr {
            if let Some(place) = place {
                refuse(place, what, "delete it: only a GLR parser heeds it");
            }
        }
    }
    let mut faults: Vec<Diagnostic> = Vec::new();
    for (name, setting) in &file.settings.0 {
        if FOR_RUST.split_whitespace().all(|known| known != name) {
            refuse(setting.span, &quoted(name), "delete it");
        } else if name == "parse.error" && matches!(setting.value.as_str(), "simple" | "custom") {
            let help = "delete it: an error always has a message, and its parts as values";
            refuse(setting.span, &format!("`parse.error {}`", setting.value), help);
        } else if !name.starts_with('%') {
            faults.extend(faulty_variable(name, setting, Target::C));
        }
    }
    errors.extend(faults);
    errors
}

fn c_name(action: Span, text: &str) -> Option<Diagnostic> {
    let words: Vec<&str> = texts(action.of(text));
    let (word, help) = C_NAMES.iter().find(|(word, _)| words.contains(word))?;
    Some(Diagnostic::error(action, format!("a Rust action has no `{word}`")).help(*help))
}
