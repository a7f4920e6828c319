//! `gram import --rust`: the user's own two files, in which only the C is replaced.
//!
//! The result builds and accepts the same texts. Each piece of C stays beside its stub, as a comment.

use super::as_comment;
use crate::generator::actions::c_code::{mentions, tokens};
use crate::generator::load::{GrammarFile, Language, Scanner};
use crate::generator::model::grammar::{Production, Symbol};
use crate::generator::model::scanner::{ConditionId, Effect, Keep, Output, Switch};
use crate::source::sorting::sort_by_key;
use crate::source::{Diagnostic, Span};

/// The Rust for the last word of a C type.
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
    [
        format!("%option emit=\"rust\"\n{}", edited(&scanner.file.source.text, scanner_edits(language))),
        format!("%language \"Rust\"\n{}", edited(&rules.file.source.text, grammar_edits(rules))),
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
    (!tokens(written).is_empty()).then(|| (code, format!("{before}{}{after}", comment.trim_end())))
}

/// C as a comment inside a Rust action. Rust's comments nest, so no `/*` or `*/` may stay in it.
fn quoted_code(code: &str) -> String {
    let inside = code.trim().strip_prefix('{').and_then(|it| it.strip_suffix('}')).unwrap_or(code);
    format!("/* {} */", inside.trim().replace("/*", "/ *").replace("*/", "* /"))
}

/// The Rust type for a `<tag>`: a member of the `%union`, or else a type itself. One that has no plain
/// counterpart becomes `()`, for the user to replace.
fn rust_type(GrammarFile { file, bison, .. }: &GrammarFile, tag: &str) -> &'static str {
    let members: Vec<String> = bison.unions.iter().flat_map(|it| tokens(it.of(&file.source.text))).collect();
    let declaration = members.split(|word| word == ";").find(|it| it.iter().skip(1).any(|word| word == tag));
    let written: Vec<String> = declaration.map_or(tokens(tag), <[String]>::to_vec);
    let is_indirect = written.iter().any(|word| matches!(word.as_str(), "*" | "["));
    match TYPES.iter().rev().find(|(name, _)| written.iter().any(|word| word == name)) {
        _ if written.iter().any(|word| word == "<") => "()",
        Some(("char" | "string", _)) if is_indirect => "String",
        Some((_, rust)) if !is_indirect => rust,
        _ => "()",
    }
}

fn scanner_edits(language: &Language) -> Vec<Replacement> {
    let Scanner { file, spec, flex, .. } = &language.scanner;
    let text = &file.source.text;
    let mut edits: Vec<Replacement> = flex.code().filter_map(|code| commented(text, code)).collect();
    for effect in spec.effects() {
        let Some(code) = effect.code.filter(|it| !matches!(&tokens(it.of(text))[..], [] | [_])) else {
            continue;
        };
        edits.push((
            code,
            format!("{{ {} {} }}", quoted_code(code.of(text)), scanner_stub(language, effect))
                .replace("  }", " }"),
        ));
        if effect.output == Output::Stop || effect.skips.is_some() || mentions(code.of(text), "REJECT") {
            let advice = match effect.skips {
                Some(_) => "match the rest of the comment with a pattern",
                None => "a Rust scanner has no `REJECT`, and ends with its input",
            };
            let is_at_end = spec.at_end.iter().any(|rule| rule.effect.code == Some(code));
            let warning = Diagnostic::warning(code, "the stub for this action does not do all that it does")
                .help(advice);
            file.diagnostics().extend((!is_at_end).then_some(warning));
        }
    }
    let extra: Option<usize> =
        flex.options.has("extra-type").then(|| flex.options.span("extra-type").start());
    edits.extend(extra.and_then(|start| {
        Some((Span::new(start, start + text[start..].match_indices('"').nth(1)?.0 + 1), String::new()))
    }));
    edits
}

/// What reading has found an action to do, in Rust.
fn scanner_stub(language: &Language, effect: &Effect) -> String {
    let name = |id: ConditionId| &language.scanner.spec.conditions[id].name;
    let switches = effect.switches.iter().map(|switch| match *switch {
        Switch::Begin(to) | Switch::Reset(to) => format!("yy.begin({});", name(to)),
        Switch::Push(to) => format!("yy.push({});", name(to)),
        Switch::Pop => "yy.pop();".to_owned(),
    });
    let kept = effect.keep.map(|keep| match keep {
        Keep::First(length) => format!("yy.less({length});"),
        Keep::AllBut(length) => format!("yy.less(yytext.len() - {length});"),
    });
    let value: Option<String> = match &effect.output {
        Output::Token(name) => Some(token_stub(language, name)),
        Output::FirstCharacter => Some("yytext.chars().next()".to_owned()),
        _ => None,
    };
    switches
        .chain(kept)
        .chain(effect.joins_next.then(|| "yy.more();".to_owned()))
        .chain(value)
        .collect::<Vec<String>>()
        .join(" ")
}

fn token_stub(language: &Language, name: &str) -> String {
    let Some(token) = language.grammar().tokens.get(language.token(name)).filter(|it| it.name != "YYUNDEF")
    else {
        return "Err::<char, _>(format!(\"unexpected {yytext:?}\"))?".to_owned();
    };
    match token
        .value_type
        .as_deref()
        .filter(|_| !token.name.starts_with('\''))
        .map(|tag| rust_type(&language.rules, tag))
    {
        None => token.name.clone(),
        Some("String") => format!("{}(yytext.to_owned())", token.name),
        Some("()") => format!("{}(())", token.name),
        Some(_) => format!("{}(yytext.parse().unwrap_or_default())", token.name),
    }
}

fn grammar_edits(rules: &GrammarFile) -> Vec<Replacement> {
    let GrammarFile { file, grammar, bison, .. } = rules;
    let text = &file.source.text;
    let mut edits: Vec<Replacement> = bison.outer_code().filter_map(|code| commented(text, code)).collect();
    for &declaration in &bison.declarations {
        let written = declaration.of(text);
        let is_kept =
            KEPT_DIRECTIVES.iter().any(|it| written.starts_with(it) && !written.starts_with("%token-"))
                || written.split_whitespace().nth(1).is_some_and(|it| it.starts_with("lr."));
        edits.extend((!is_kept).then(|| (declaration, as_comment(written, ""))));
    }
    edits.extend(bison.tags.iter().map(|&tag| (tag, rust_type(rules, tag.of(text)).to_owned())));
    for (_, production) in grammar.written_productions() {
        let wanted = type_of(rules, Symbol::Rule(production.rule));
        match production.action {
            Some(code) => edits.push((code, grammar_stub(rules, production, code.of(text)))),
            None if wanted != "()" && first_type(rules, production) != wanted => {
                edits.push((production.span.after(), " { Default::default() }".to_owned()));
            }
            None => {}
        }
    }
    edits
}

fn type_of(rules: &GrammarFile, symbol: Symbol) -> &'static str {
    rules.grammar.value_type(symbol).map_or("()", |tag| rust_type(rules, tag))
}

fn first_type(rules: &GrammarFile, production: &Production) -> &'static str {
    production.symbols.first().map_or("()", |&first| type_of(rules, first))
}

/// An action that only passes on a value of the right type is translated. Any other gives a default value.
fn grammar_stub(rules: &GrammarFile, production: &Production, code: &str) -> String {
    let wanted = type_of(rules, Symbol::Rule(production.rule));
    let has_type = |number: &&str| {
        let symbol: Option<&Symbol> =
            number.parse::<usize>().ok().and_then(|it| production.symbols.get(it.checked_sub(1)?));
        symbol.is_some_and(|&it| type_of(rules, it) == wanted)
    };
    if let Some(number) =
        tokens(code).concat().strip_prefix("{$$=$").and_then(|it| it.strip_suffix(";}")).filter(has_type)
    {
        return format!("{{ ${number} }}");
    }
    let steering = ["yyerrok", "yyclearin"].into_iter().filter(|word| mentions(code, word));
    let steering: String = steering.map(|word| format!("{word}; ")).collect();
    format!(
        "{{ {} {steering}{}}}",
        quoted_code(code),
        if wanted == "()" { "" } else { "Default::default() " }
    )
}
