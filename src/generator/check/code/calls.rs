//! The calls that join the generated code and the user's: of `yylex`, `yyerror`, `yyparse` and `yywrap`.
//!
//! The directives of a grammar decide which arguments the parser passes, and the options of a scanner which
//! parameters its `yylex` has. Both are worked out, and compared with each other and with what the user
//! declares.

use super::c_types::{Class, points_to_constant, signature};
use super::declarations::{Declaration, Entity, Origin};
use super::program::{Lexer, Parser, Program};
use super::unit::{Part, Side, Unit};
use crate::generator::actions::project::Included;
use crate::generator::actions::tokens::TokenRun;
use crate::source::{Diagnostic, Span, count, list};

/// What a build file has if it supplies `yywrap`, or does without.
const SIGNS_OF_YYWRAP: [&str; 6] = ["noyywrap", "-lfl", "-ll", "FL_LIBRAR", "FLEX_LIBRAR", "LEXLIB"];

/// Checks that the parser's call of `yylex` fits the scanner, and tells whether it does.
pub fn check_lexer(program: &Program<'_>) -> bool {
    let Some(parser) = program.parser().filter(calls_yylex) else { return true };
    let name: String = parser.code.linked("yylex");
    // Another finding names this cause.
    if parser.code.macro_named("YYLEX_PARAM").is_some() && parser.rules.bison.lex_parameters.is_empty() {
        return false;
    }
    let is_own = parser.code.routine("yylex").is_some();
    if let Some(lexer) = program.lexer().filter(|lexer| !is_own && program.sees_all_of(lexer.code)) {
        let fault: Option<Diagnostic> =
            match lexer.code.declared(&name).iter().find(|known| known.is_definition) {
                Some(known) if known.origin == Origin::Generated => wrong_parameters(lexer, parser, known),
                Some(_) => None,
                None => absent_lexer(program, lexer, parser),
            };
        if let Some(warning) = fault {
            lexer.code.warn(warning);
            return false;
        }
    }
    let wanted: Vec<String> = lexer_parameters(parser);
    let declared: Vec<&Declaration> = functions(parser.code, &name);
    if let [first, ..] = declared[..]
        && !declared.iter().any(|known| known.accepts(wanted.len()))
    {
        let message = format!("the parser calls `yylex` with {}", count(wanted.len(), "argument"));
        let help = format!("declare it as `{}`{}", lexer_signature(parser), where_to_declare(&wanted));
        parser.code.warn(Diagnostic::warning(first.span, message).help(help));
        return false;
    }
    true
}

/// A push parser is given its tokens, and a macro may send the call anywhere.
fn calls_yylex(parser: &Parser<'_, '_>) -> bool {
    !parser.code.run.settings.is("api.push-pull", "push") && parser.code.macro_named("yylex").is_none()
}

/// The user's declarations of a function that the compiler is sure to see.
fn functions<'u>(unit: &'u Unit<'_>, name: &str) -> Vec<&'u Declaration> {
    let is_sure = |known: &&Declaration| known.entity == Entity::Function && !known.is_conditional;
    unit.declared(name).iter().filter(|known| known.origin != Origin::Generated).filter(is_sure).collect()
}

/// The parameters that the parser's call of `yylex` needs.
fn lexer_parameters(parser: Parser<'_, '_>) -> Vec<String> {
    let mut parameters: Vec<String> = Vec::new();
    if parser.is_pure() && !parser.has("api.token.constructor") {
        let [value, location] = if parser.is_class() {
            ["value_type", "location_type"].map(|name| format!("{}::{name}", class_name(parser)))
        } else {
            ["YYSTYPE", "YYLTYPE"].map(|name| parser.type_name(name))
        };
        parameters.push(format!("{value} *"));
        parameters.extend(parser.has("locations").then(|| format!("{location} *")));
    }
    let own = parser.rules.bison.lex_parameters.iter();
    parameters.extend(own.map(|parameter| parameter.declaration.of(parser.code.text()).trim().to_owned()));
    parameters
}

fn class_name(parser: Parser<'_, '_>) -> String {
    let settings = &parser.code.run.settings;
    let namespace: &str = settings.get("api.namespace").unwrap_or(&parser.code.prefix);
    format!("{namespace}::{}", settings.get("api.parser.class").unwrap_or("parser"))
}

fn lexer_signature(parser: Parser<'_, '_>) -> String {
    let has_symbols: bool = parser.has("api.token.constructor");
    let result: String = if has_symbols { class_name(parser) + "::symbol_type" } else { "int".to_owned() };
    signature(&result, "yylex", &lexer_parameters(parser))
}

/// The types of the parser's header are not yet known between `%{` and `%}`.
fn where_to_declare(parameters: &[String]) -> &'static str {
    if parameters.is_empty() { "" } else { ", in a `%code { … }`" }
}

/// A `%lex-param` names a variable that the parser must have.
pub fn unknown_argument(program: &Program<'_>) -> Option<Diagnostic> {
    let Parser { rules, code } = program.parser()?;
    let unknown = rules.bison.lex_parameters.iter().find(|parameter| {
        let is_passed = rules.bison.parse_parameters.iter().any(|own| own.name == parameter.name);
        !is_passed && code.declared(&parameter.name).is_empty() && !parameter.name.starts_with("yy")
    })?;
    if !program.sees_all_of(code) {
        return None;
    }
    let message = format!("the parser passes `{}` to `yylex`, but has no such variable", unknown.name);
    let line = format!("%parse-param {{{}}}", unknown.declaration.of(code.text()).trim());
    let help = format!("add `{line}`, and give that argument to `yyparse`");
    Some(Diagnostic::warning(unknown.declaration, message).help(help))
}

/// The scanner defines no function of the name that the parser calls.
fn absent_lexer(program: &Program<'_>, lexer: Lexer<'_, '_>, parser: Parser<'_, '_>) -> Option<Diagnostic> {
    let (wanted, own) = (parser.code.linked("yylex"), lexer.code.linked("yylex"));
    if program.is_in_sources(&wanted) || !program.sees_all_of(parser.code) {
        return None;
    }
    if lexer.has("c++") {
        let message =
            format!("the parser calls the function `{wanted}`, but this scanner is the class `yyFlexLexer`");
        let help = "remove the option `c++`, as a plain scanner also compiles as C++; \
                    or define a `yylex` that calls an object of that class";
        return Some(Diagnostic::warning(lexer.option_span("c++"), message).help(help));
    }
    if let Some(head) = lexer.code.macro_named("YY_DECL").filter(|_| wanted == own) {
        let message = format!("the parser calls `{wanted}`, but YY_DECL gives the scanner another name");
        let warning = Diagnostic::warning(head.span, message)
            .help(format!("name it `{wanted}`, or call it from a function of that name"));
        return program.is_whole().then_some(warning);
    }
    // A build that is out of sight may give the other tool its prefix too.
    if lexer.scanner.flex.options.is_forced("prefix") || wanted.contains('$') || own.contains('$') {
        return None;
    }
    let help: String = match parser.code.prefix.as_str() {
        "yy" => format!("give the grammar the same prefix: `%define api.prefix {{{}}}`", lexer.code.prefix),
        prefix => format!("give the scanner the same prefix: `%option prefix=\"{prefix}\"`"),
    };
    let message = format!("the parser calls `{wanted}`, but this scanner is named `{own}`");
    let note = format!(
        "the token's value is then `{}lval`",
        if wanted == "yylex" { &lexer.code.prefix } else { &parser.code.prefix }
    );
    let warning = Diagnostic::warning(lexer.option_span("prefix"), message).help(help);
    Some(if parser.is_pure() { warning } else { warning.note(note) })
}

/// The scanner's `yylex` has other parameters than the parser passes.
fn wrong_parameters(lexer: Lexer<'_, '_>, parser: Parser<'_, '_>, own: &Declaration) -> Option<Diagnostic> {
    let (wanted, given): (Vec<String>, &[String]) =
        (lexer_parameters(parser), own.parameters.as_deref().unwrap_or_default());
    let head: Option<&Declaration> = lexer.code.macro_named("YY_DECL");
    let extra: usize = parser.rules.bison.lex_parameters.len();
    let fits = match head {
        Some(head) => {
            head.is_conditional
                || given.len() == wanted.len()
                || (!given.is_empty() && own.accepts(wanted.len()))
        }
        None => given.len() == wanted.len() && lexer.is_bridged() == parser.is_pure(),
    };
    if fits {
        return None;
    }
    let (option, help): (&str, String) = if head.is_some()
        || parser.is_class()
        || extra > usize::from(lexer.has("reentrant"))
    {
        let note: &str =
            if lexer.is_bridged() { ", and name the first parameter `yylval_param`" } else { "" };
        ("", format!("write `#define YY_DECL {}` in the scanner{note}", lexer_signature(parser)))
    } else if parser.is_pure() && !lexer.is_bridged() {
        let locations: &str = if parser.has("locations") { " bison-locations" } else { "" };
        ("", format!("add `%option bison-bridge{locations}`; `yylval` is then a pointer, as in `yylval->n`"))
    } else if !parser.is_pure() && lexer.is_bridged() {
        (
            "bison-bridge",
            "add `%define api.pure full` to the grammar, or remove the option `bison-bridge`".to_owned(),
        )
    } else if extra == 0 && lexer.has("reentrant") {
        let help = "give the grammar `%lex-param {void *scanner}` and `%parse-param {void *scanner}`";
        ("reentrant", help.to_owned())
    } else if lexer.has("bison-locations") {
        (
            "bison-locations",
            "add `%locations` to the grammar, or write `bison-bridge` for this option".to_owned(),
        )
    } else {
        ("bison-bridge", "add `%option bison-locations`, as the grammar has locations".to_owned())
    };
    let message = format!(
        "the parser calls `{}`, but this scanner is `{}`",
        lexer_signature(parser),
        signature(&own.c_type, "yylex", given)
    );
    Some(Diagnostic::warning(head.map_or(lexer.option_span(option), |head| head.span), message).help(help))
}

/// The parameters that the parser's call of `yyerror` needs.
fn error_parameters(parser: Parser<'_, '_>) -> Vec<String> {
    let mut parameters: Vec<String> = parser.parameters();
    let is_full = parser.code.run.settings.is("api.pure", "full") || parser.has("%glr-parser");
    if parser.is_pure() && parser.has("locations") && (is_full || !parameters.is_empty()) {
        parameters.insert(0, format!("{} *location", parser.type_name("YYLTYPE")));
    }
    parameters.push("const char *message".to_owned());
    parameters
}

/// Checks that `yyerror` is defined and fits the parser's call of it, and tells whether it does.
pub fn check_yyerror(program: &Program<'_>) -> bool {
    let Some(parser) = program.parser().filter(|parser| parser.code.macro_named("yyerror").is_none()) else {
        return true;
    };
    if parser.is_class() {
        check_error_member(program, parser);
        return true;
    }
    let (code, name) = (parser.code, parser.code.linked("yyerror"));
    let wanted: Vec<String> = error_parameters(parser);
    let head: String = signature("void", "yyerror", &wanted);
    // C++ lets only a literal stand for a `char *`, and a detailed message is none.
    let needs_constant = code.is_cpp == Some(true)
        && matches!(code.run.settings.get("parse.error"), Some("verbose" | "detailed"));
    let takes_message = |c_type: &String| match Class::of(c_type) {
        Class::Text => {
            points_to_constant(c_type) || !needs_constant || program.recipes.text.contains("-fpermissive")
        }
        class => class == Class::Other,
    };
    let fits = |known: &Declaration| {
        known.accepts(wanted.len())
            && known.parameters.iter().flatten().nth(wanted.len() - 1).is_none_or(takes_message)
    };

    // In C++ there may be several of the name, and one that fits is enough.
    let declared: Vec<(&Unit<'_>, &Declaration)> =
        functions(code, &name).into_iter().map(|known| (code, known)).collect();
    let mut defined: Vec<(&Unit<'_>, &Declaration)> = Vec::new();
    for unit in program.units() {
        let is_callable =
            |known: &&Declaration| known.is_definition && (unit.side == Side::Parser || !known.is_private);
        defined.extend(functions(unit, &name).into_iter().filter(is_callable).map(|known| (unit, known)));
    }
    let may_have_more = || !program.sees_all_of(code) || program.is_in_sources(&name);
    for group in [&declared, &defined] {
        if let [(unit, first), ..] = group[..]
            && !group.iter().any(|(_, known)| fits(known))
            && !(unit.is_cpp == Some(true) && may_have_more())
        {
            let warning = Diagnostic::warning(first.span, "the parser calls `yyerror` with other arguments")
                .note(
                    "it passes the location in a pure parser, then each `%parse-param`, and the message last",
                );
            unit.warn(warning.help(format!("declare and define it as `{head}`")));
            return false;
        }
    }

    let is_defined = program.units().any(|unit| unit.declared(&name).iter().any(|known| known.is_definition));
    let is_program = program.lexer().is_some() && has_code(parser) && program.is_whole();
    if is_program && !is_defined && !program.is_in_sources(&name) && !program.links_more("-ly") {
        let span: Span = declared.first().map_or(start_of_code(parser), |(_, known)| known.span);
        let warning =
            Diagnostic::warning(span, "nothing defines `yyerror`, which the parser calls at a syntax error");
        code.warn(warning.help(format!("add `{head} {{ fprintf(stderr, \"%s\\n\", message); }}`")));
    }
    true
}

/// A parser class declares a member `error`, and leaves its definition to the user.
fn check_error_member(program: &Program<'_>, parser: Parser<'_, '_>) {
    let is_defined =
        program.units().flat_map(Unit::all_declarations).any(|known| known.name.ends_with("::error"))
            || program.sources().iter().any(|(_, text)| text.contains("::error"));
    if is_defined || !program.is_whole() {
        return;
    }
    let name: String = class_name(parser) + "::error";
    let location: &str = if parser.has("locations") { "const location_type &location, " } else { "" };
    let warning = Diagnostic::warning(
        start_of_code(parser),
        format!("nothing defines `{name}`, which the parser calls at a syntax error"),
    );
    parser
        .code
        .warn(warning.help(format!(
            "add `void {name}({location}const std::string &message) {{ … }}` after the rules"
        )));
}

/// Whether a grammar is meant to be compiled. One with no code of its own may only be there to be studied.
fn has_code(Parser { code, .. }: Parser<'_, '_>) -> bool {
    code.tokens
        .iter()
        .any(|token| matches!(code.part(token.span()), Part::Prologue | Part::AfterHeader | Part::Epilogue))
}

/// The `%{` or `%code` that comes first, or else the first rule.
fn start_of_code(Parser { rules, code }: Parser<'_, '_>) -> Span {
    let prologue = rules
        .bison
        .prologues
        .iter()
        .flatten()
        .next()
        .map(|inside| Span::new(inside.start().saturating_sub(2), inside.start()));
    let first_token: Option<Span> = code.tokens.first().map(|token| token.span());
    prologue.or(first_token).unwrap_or_default()
}

/// Bison declares neither `yylex` nor `yyerror`, so the code above the rules must.
pub fn check_declared(program: &Program<'_>) {
    let Some(parser) = program.parser().filter(|&parser| has_code(parser)) else { return };
    let code: &Unit<'_> = parser.code;
    let includes_scanner: Option<Span> = code.include_of(&Included::ScannerSource);
    let is_included = includes_scanner.is_none() && program.is_one_unit();
    if is_included
        || !program.sees_all_of(code)
        || includes_scanner.is_some_and(|line| code.part(line) < Part::Actions)
    {
        return;
    }
    let is_early = |name: &str| {
        let is_before_actions = |known: &Declaration| code.part(known.span) < Part::Actions;
        code.declared(name).iter().chain(code.declared(&code.linked(name))).any(is_before_actions)
            // A macro, such as `YY_DECL;`, may declare it.
            || code.all_declarations().any(|known| known.entity == Entity::Macro && known.c_type.contains(&name[2..]))
    };
    let (mut names, mut lines): (Vec<String>, Vec<String>) = (Vec::new(), Vec::new());
    let mut parameters: Vec<String> = Vec::new();
    if calls_yylex(&parser) && !is_early("yylex") {
        names.push("`yylex`".to_owned());
        lines.push(format!("`{};`", lexer_signature(parser)));
        parameters = lexer_parameters(parser);
    }
    if !parser.is_class() && !is_early("yyerror") {
        let wanted: Vec<String> = error_parameters(parser);
        let own = program.routine(code, "yyerror").map(|(_, known)| match known.parameters {
            Some(_) => known.prototype(),
            None => format!("{} yyerror();", known.c_type),
        });
        names.push("`yyerror`".to_owned());
        lines.push(format!("`{}`", own.unwrap_or(signature("void", "yyerror", &wanted) + ";")));
        parameters.extend_from_slice(&wanted[1..]);
    }
    if names.is_empty() {
        return;
    }
    let (verb, them) = if names.len() == 1 { ("is", "it") } else { ("are", "them") };
    let message = format!("{} {verb} not declared where the parser calls {them}", list(&names, "and"));
    let place: &str = if parameters.is_empty() && !parser.is_class() {
        "between `%{` and `%}`"
    } else {
        "in a `%code { … }`"
    };
    let warning = Diagnostic::warning(start_of_code(parser), message)
        .note("that is an error in C++, and in C since gcc 14 and clang 16");
    code.warn(warning.help(format!("add {} {place}", list(&lines, "and"))));
}

/// The user's own calls of these functions and of the scanner's, with too few or too many arguments.
pub fn check_arguments(program: &Program<'_>) {
    const NAMES: [&str; 7] =
        ["yyparse", "yylex", "yyerror", "yyrestart", "yy_scan_string", "yy_delete_buffer", "yylex_destroy"];
    for unit in program.units() {
        for name in
            NAMES.into_iter().filter(|name| unit.macro_named(name).is_none() && program.sees_all_of(unit))
        {
            let linked: String = unit.linked(name);
            let known: Vec<&Declaration> = program.units().flat_map(|unit| unit.declared(&linked)).collect();
            let Some(definition) = known.iter().find(|known| known.is_definition) else { continue };
            let wanted: usize = definition.parameters.as_ref().map_or(0, Vec::len);
            let wrong = unit.uses(name).find(|&at| {
                let Some(call) = unit.tokens.arguments(at + 1) else { return false };
                let given: usize = if call.end == at + 3 { 0 } else { call.list.len() };
                unit.tokens.text(call.end) != "{" && !known.iter().any(|known| known.accepts(given))
            });
            if let Some(at) = wrong {
                let warning = Diagnostic::warning(
                    unit.tokens[at].span(),
                    format!("`{name}` takes {}", count(wanted, "argument")),
                );
                unit.warn(warning.help(format!("call it as it is declared: `{}`", definition.prototype())));
            }
        }
    }
}

/// A program whose `main` only runs the scanner. So does the one that `-lfl` supplies.
pub fn check_parser_is_called(program: &Program<'_>) {
    let Some(parser) = program.parser().filter(|parser| !parser.is_class() && calls_yylex(parser)) else {
        return;
    };
    let name: String = parser.code.linked("yyparse");
    if program.mentions("yyparse") || program.mentions(&name) || program.is_in_sources(&name) {
        return;
    }
    let message = "this program never calls `yyparse`, so the grammar is not used";
    for unit in program.units() {
        let body = unit.within(unit.routine("main").map_or(Span::default(), |main| main.body));
        if let Some(call) = body.find(&["yylex", "("]) {
            let help = "call `yyparse` here; it calls `yylex` for each token";
            unit.warn(Diagnostic::warning(body[call].span(), message).help(help));
        }
    }
    let has_library = program.recipes.text.split_whitespace().any(|word| word == "-lfl" || word == "-ll");
    let has_main = program.mentions("main") || program.is_in_sources("main") || program.links_more("-ly");
    if has_library && !has_main && program.lexer().is_some() && parser.code.run.is_known {
        let warning = Diagnostic::warning(start_of_code(parser), message)
            .note("its `main` comes from `-lfl`, and only calls `yylex`");
        parser.code.warn(warning.help("add `int main(void) { return yyparse(); }`"));
    }
}

/// The scanner calls `yywrap` unless it has the option `noyywrap`, which makes that name a macro.
pub fn check_yywrap(program: &Program<'_>) {
    let Some(lexer) = program.lexer() else { return };
    let name: String = lexer.code.linked("yywrap");
    if lexer.scanner.flex.options.is_off("yywrap") || lexer.has("main") {
        let is_own = |known: &&Declaration| {
            known.entity == Entity::Function && known.origin == Origin::Own && !known.is_conditional
        };
        if let Some(own) = lexer.code.declared(&name).iter().find(is_own)
            && !lexer.code.text().contains("undef yywrap")
        {
            let warning = Diagnostic::warning(
                own.span,
                "with `%option noyywrap`, `yywrap` is a macro, so this does not compile",
            );
            lexer.code.warn(warning.help("delete this, or that option"));
        }
        return;
    }
    let is_wrap =
        |known: &Declaration| known.is_definition && (known.name == name || known.name.ends_with("::yywrap"));
    let is_supplied = program.units().flat_map(Unit::all_declarations).any(is_wrap)
        || lexer.code.macro_named("yywrap").is_some()
        || program.is_in_sources(&name)
        || SIGNS_OF_YYWRAP.iter().any(|sign| program.recipes.text.contains(sign))
        // The grammar may have it, though that is not being checked.
        || (program.parser().is_none() && program.mentions("yyparse") && program.is_in_grammars(&name));
    if is_supplied || !program.is_whole() {
        return;
    }
    let span: Span = lexer.code.routine("main").map_or(lexer.option_span(""), |main| main.span);
    let warning = Diagnostic::warning(
        span,
        format!("nothing defines `{name}`, which the scanner calls at the end of its input"),
    )
    .note(format!("the link fails with \"undefined reference to {name}\", unless it has `-lfl`"))
    .help("add `%option noyywrap` above the first `%%`");
    lexer.code.warn(warning.declaration("%option noyywrap"));
}
