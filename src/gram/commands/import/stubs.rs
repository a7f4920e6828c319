//! `gram import --rust`: the user's own two files, in which only the C is replaced.
//!
//! The result builds and accepts the same texts. Each piece of C stays beside its stub, as a comment.

use rustc_hash::FxHashMap;

use super::as_comment;
use crate::generator::actions::c_code::{mentions, tokenize, tokenize_in};
use crate::generator::actions::tokens::{CodeToken, TokenRun};
use crate::generator::load::{GrammarFile, Language, Scanner};
use crate::generator::model::grammar::{Grammar, Production, Symbol};
use crate::generator::model::scanner::{ConditionId, Effect, Keep, Output, Switch};
use crate::source::sorting::sort_by_key;
use crate::source::{Diagnostic, Span};

/// The Rust for the last name in a C type.
const TYPES: [(&str, &str); 9] = [
    ("int", "i32"),
    ("long", "i64"),
    ("short", "i16"),
    ("unsigned", "u32"),
    ("char", "char"),
    ("bool", "bool"),
    ("float", "f32"),
    ("double", "f64"),
    ("string", "String"),
];
/// The declarations that mean something with Rust actions too.
const KEPT_DIRECTIVES: [&str; 12] = [
    "%token",
    "%type",
    "%nterm",
    "%left",
    "%right",
    "%nonassoc",
    "%precedence",
    "%start",
    "%expect",
    "%expect-rr",
    "%default-prec",
    "%no-default-prec",
];

/// A place in the original, and the text for it.
type Replacement = (Span, String);

/// The texts of the scanner and of the grammar.
pub fn convert(language: &Language) -> [String; 2] {
    let (scanner, rules) = (&language.scanner, &language.rules);
    let types = Types::new(rules);
    [
        format!(
            "%option emit=\"rust\"\n{}",
            edited(&scanner.file.source.text, scanner_edits(language, &types))
        ),
        format!("%language \"Rust\"\n{}", edited(&rules.file.source.text, grammar_edits(rules, &types))),
    ]
}

/// Of edits that overlap, the one that begins first is made.
fn edited(text: &str, mut edits: Vec<Replacement>) -> String {
    sort_by_key(&mut edits, |(span, _)| (span.start, std::cmp::Reverse(span.end)));
    let (mut result, mut at): (String, usize) = Default::default();
    for (span, replacement) in edits {
        if span.start() >= at {
            result.extend([&text[at..span.start()], &replacement]);
            at = span.end();
        }
    }
    result + &text[at..]
}

/// Turns whole lines of code into comments. They are indented, since flex takes a line at the margin
/// for a rule.
fn commented(text: &str, code: Span) -> Option<Replacement> {
    let written = code.of(text);
    let (before, after) =
        (if written.starts_with('\n') { "\n" } else { "" }, if written.ends_with('\n') { "\n" } else { "" });
    let comment = as_comment(written, " ");
    (!tokenize(written).is_empty()).then(|| (code, format!("{before}{}{after}", comment.trim_end())))
}

/// C as a comment inside a Rust action. Rust's comments nest, so no `/*` or `*/` may stay in it.
fn quoted_code(code: &str) -> String {
    let inside = code.trim().strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(code);
    format!("/* {} */", inside.trim().replace("/*", "/ *").replace("*/", "* /"))
}

/// The Rust type for each `<tag>` of a grammar file.
struct Types<'a> {
    grammar: &'a Grammar,
    /// By each word in a declaration of the `%union`, but its first.
    members: FxHashMap<String, &'static str>,
}

impl<'a> Types<'a> {
    fn new(GrammarFile { file, grammar, bison, .. }: &'a GrammarFile) -> Types<'a> {
        let mut members: FxHashMap<String, &'static str> = FxHashMap::default();
        for declaration in tokenize_in(&bison.unions, &file.source.text).split(|token| token.text == ";") {
            let rust: &str = rust_type(declaration);
            for word in declaration.iter().skip(1) {
                members.entry(word.text.to_string()).or_insert(rust);
            }
        }
        Types { grammar, members }
    }

    /// A tag is a member of the `%union`, or else a type itself.
    fn of_tag(&self, tag: &str) -> &'static str {
        self.members.get(tag).copied().unwrap_or_else(|| rust_type(&tokenize(tag)))
    }

    fn of(&self, symbol: Symbol) -> &'static str {
        self.grammar.value_type(symbol).map_or("()", |tag| self.of_tag(tag))
    }
}

/// A type of C that has no plain counterpart becomes `()`, for the user to replace.
fn rust_type(written: &[CodeToken<'_>]) -> &'static str {
    if written.has_any(&["<"]) {
        return "()";
    }
    let is_indirect = written.has_any(&["*", "["]);
    match TYPES.iter().rev().find(|(name, _)| written.has_any(&[name])) {
        Some(("char" | "string", _)) if is_indirect => "String",
        Some((_, rust)) if !is_indirect => rust,
        _ => "()",
    }
}

fn scanner_edits(language: &Language, types: &Types<'_>) -> Vec<Replacement> {
    let Scanner { file, spec, flex, .. } = &language.scanner;
    let text = &file.source.text;
    let mut edits: Vec<Replacement> = flex.code().filter_map(|code| commented(text, code)).collect();
    for effect in spec.effects() {
        // An action of one token, such as `;`, stays as it is.
        let Some(code) = effect.code.filter(|code| tokenize(code.of(text)).len() > 1) else { continue };
        let stub = format!("{{ {} {} }}", quoted_code(code.of(text)), scanner_stub(language, types, effect));
        edits.push((code, stub.replace("  }", " }")));
        let is_partial =
            effect.output == Output::Stop || effect.skips.is_some() || mentions(code.of(text), "REJECT");
        if is_partial && !spec.at_end.iter().any(|rule| rule.effect.code == Some(code)) {
            let advice = match effect.skips {
                Some(_) => "match the rest of the comment with a pattern",
                None => "a Rust scanner has no `REJECT`, and ends with its input",
            };
            let warning = Diagnostic::warning(code, "the stub for this action does not do all that it does");
            file.diagnostics().push(warning.help(advice));
        }
    }
    // `extra-type="…"` names a type of C, so it goes, up to its second quote.
    if flex.options.has("extra-type") {
        let start: usize = flex.options.span("extra-type").start();
        if let Some((quote, _)) = text[start..].match_indices('"').nth(1) {
            edits.push((Span::new(start, start + quote + 1), String::new()));
        }
    }
    edits
}

/// What reading has found an action to do, in Rust.
fn scanner_stub(language: &Language, types: &Types<'_>, effect: &Effect) -> String {
    let name = |id: ConditionId| &language.scanner.spec.conditions[id].name;
    let mut parts: Vec<String> = Vec::new();
    for &switch in &effect.switches {
        parts.push(match switch {
            Switch::Begin(to) | Switch::Reset(to) => format!("yy.begin({});", name(to)),
            Switch::Push(to) => format!("yy.push({});", name(to)),
            Switch::Pop => "yy.pop();".to_owned(),
        });
    }
    match effect.keep {
        Some(Keep::First(length)) => parts.push(format!("yy.less({length});")),
        Some(Keep::AllBut(length)) => parts.push(format!("yy.less(yytext.len() - {length});")),
        None => {}
    }
    if effect.joins_next {
        parts.push("yy.more();".to_owned());
    }
    match &effect.output {
        Output::Token(name) => parts.push(token_stub(language, types, name)),
        Output::FirstCharacter => parts.push("yytext.chars().next()".to_owned()),
        _ => {}
    }
    parts.join(" ")
}

fn token_stub(language: &Language, types: &Types<'_>, name: &str) -> String {
    let token = language.grammar().tokens.get(language.token(name));
    let Some(token) = token.filter(|token| token.name != "YYUNDEF") else {
        return "Err::<char, _>(format!(\"unexpected {yytext:?}\"))?".to_owned();
    };
    match &token.value_type {
        Some(tag) if !token.name.starts_with('\'') => match types.of_tag(tag) {
            "String" => format!("{}(yytext.to_owned())", token.name),
            "()" => format!("{}(())", token.name),
            _ => format!("{}(yytext.parse().unwrap_or_default())", token.name),
        },
        _ => token.name.clone(),
    }
}

fn grammar_edits(rules: &GrammarFile, types: &Types<'_>) -> Vec<Replacement> {
    let GrammarFile { file, grammar, bison, .. } = rules;
    let text = &file.source.text;
    let mut edits: Vec<Replacement> = bison.outer_code().filter_map(|code| commented(text, code)).collect();
    for &declaration in &bison.declarations {
        let written = declaration.of(text);
        let is_kept =
            KEPT_DIRECTIVES.iter().any(|kept| written.starts_with(kept) && !written.starts_with("%token-"))
                || written.split_whitespace().nth(1).is_some_and(|variable| variable.starts_with("lr."));
        if !is_kept {
            edits.push((declaration, as_comment(written, "")));
        }
    }
    edits.extend(bison.tags.iter().map(|&tag| (tag, types.of_tag(tag.of(text)).to_owned())));
    for (_, production) in grammar.written_productions() {
        let wanted = types.of(Symbol::Rule(production.rule));
        let first = production.symbols.first().map_or("()", |&first| types.of(first));
        if let Some(code) = production.action {
            edits.push((code, grammar_stub(types, production, code.of(text))));
        } else if wanted != "()" && first != wanted {
            edits.push((production.span.after(), " { Default::default() }".to_owned()));
        }
    }
    edits
}

/// An action that only passes on a value of the right type is translated. Any other gives a default value.
fn grammar_stub(types: &Types<'_>, production: &Production, code: &str) -> String {
    let wanted = types.of(Symbol::Rule(production.rule));
    let joined: String = tokenize(code).joined();
    if let Some(number) = joined.strip_prefix("{$$=$").and_then(|rest| rest.strip_suffix(";}"))
        && let Ok(position @ 1..) = number.parse::<usize>()
        && production.symbols.get(position - 1).is_some_and(|&symbol| types.of(symbol) == wanted)
    {
        return format!("{{ ${number} }}");
    }
    let steering = ["yyerrok", "yyclearin"].into_iter().filter(|name| mentions(code, name));
    let steering: String = steering.map(|name| format!("{name}; ")).collect();
    let value = if wanted == "()" { "" } else { "Default::default() " };
    format!("{{ {} {steering}{value}}}", quoted_code(code))
}
