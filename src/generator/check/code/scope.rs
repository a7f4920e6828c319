//! Names that are used where the compiler does not know them: in the other file with no declaration, above
//! their declaration, or under options that leave them out.

use super::declarations::{Declaration, Entity, Origin};
use super::generated::{PARSER_NAMES, is_scanner_name};
use super::program::{Lexer, Parser, Program};
use super::unit::{Part, Side, Unit};
use crate::generator::actions::project::Included;
use crate::generator::actions::tokens::TokenRun;
use crate::source::sorting::sort_by_key;
use crate::source::{Diagnostic, Span, list};

/// The variables of a plain scanner, each with what stands for it in a reentrant one, and in a class.
const SCANNER_STATE: [(&str, &str, &str); 5] = [
    ("yyin", "yyset_in(file, scanner)", "lexer.switch_streams(&in)"),
    ("yyout", "yyset_out(file, scanner)", "lexer.switch_streams(&in, &out)"),
    ("yytext", "yyget_text(scanner)", "lexer.YYText()"),
    ("yyleng", "yyget_leng(scanner)", "lexer.YYLeng()"),
    ("yylineno", "yyget_lineno(scanner)", "lexer.lineno()"),
];
/// What only the scanner's own file has.
const PRIVATE_TO_SCANNER: [&str; 8] = [
    "BEGIN",
    "yy_push_state",
    "yy_pop_state",
    "YY_START",
    "yyless",
    "unput",
    "yyterminate",
    "YY_FLUSH_BUFFER",
];

/// The scanner's types that a grammar may need, each with a definition.
const SCANNER_TYPES: [(&str, &str); 2] = [
    ("YY_BUFFER_STATE", "typedef struct yy_buffer_state *YY_BUFFER_STATE;"),
    ("yyscan_t", "typedef void *yyscan_t;"),
];

/// The names that one file defines, and the other uses with no declaration.
pub fn check_undeclared(program: &Program<'_>, lacks_header: bool) {
    let (Some(lexer), Some(parser)) = (program.lexer(), program.parser()) else { return };
    for (user, owner) in [(lexer.code, parser.code), (parser.code, lexer.code)] {
        if !program.sees_all_of(user) || program.is_one_unit() {
            continue;
        }
        // The generated code's own calls, and a missing header, have other findings.
        let is_called = |name: &str| {
            ["yylex", "yyerror", "yywrap", "main"].iter().any(|own| parser.code.linked(own) == name)
        };
        let is_offered = |known: &&Declaration| match known.origin {
            _ if !known.is_linked() || !known.is_definition || known.is_private || known.is_conditional => {
                false
            }
            _ if user.side == Side::Parser && is_called(&known.name) => false,
            Origin::Generated => !lacks_header || owner.side == Side::Scanner,
            Origin::Own => known.name != "yywrap",
            Origin::Elsewhere(_) => false,
        };
        let offered = owner.all_declarations().filter(is_offered);
        let mut found: Vec<(Span, &Declaration)> =
            offered.filter_map(|known| Some((undeclared_use(user, known)?, known))).collect();
        sort_by_key(&mut found, |&(span, _)| span);
        let [(span, first), ..] = found[..] else { continue };
        let mut warning = Diagnostic::warning(span, format!("`{}` is not declared in this file", first.name))
            .note(format!("it is defined {}, and the two are compiled apart", owner.place(first)));
        for &(span, _) in found.iter().skip(1).take(3) {
            warning = warning.related(span, "nor is this");
        }
        let line = |&(_, known): &(Span, &Declaration)| match (&known.origin, owner.side) {
            (Origin::Generated, Side::Parser) => format!("`#include \"{}.tab.h\"`", program.stem()),
            _ => format!("`{}`", known.prototype()),
        };
        let mut lines: Vec<String> = found.iter().map(line).collect();
        lines.dedup();
        user.warn(warning.help(format!("add {} between `%{{` and `%}}`", list(&lines, "and"))));
    }
}

/// The first use of a variable or a function in a unit that has no declaration of it.
fn undeclared_use(user: &Unit<'_>, known: &Declaration) -> Option<Span> {
    // A type of the same name may come from a standard header.
    let is_value = |&at: &usize| {
        let next: &str = user.tokens.text(at + 1);
        let is_type = user.tokens.get(at + 1).is_some_and(|next| next.is_name())
            || matches!(next, "<" | "::" | "*" | "&" | ">");
        (next == "(") == (known.entity == Entity::Function) && !is_type
    };
    let at: usize = user.uses(&known.name).find(is_value)?;
    if user.declared(&known.name).is_empty() && !user.has_own(&known.name) {
        Some(user.tokens[at].span())
    } else {
        None
    }
}

/// The names of the generated code that the user's code needs too early, or in the wrong file.
pub fn check_order(program: &Program<'_>) {
    if let Some(lexer) = program.lexer() {
        lexer.code.warn_of(misplaced_condition(program, lexer));
    }
    let Some(parser) = program.parser().filter(|parser| program.sees_all_of(parser.code)) else { return };
    let code: &Unit<'_> = parser.code;
    let early_use = |name: &str| {
        let spans = code.uses(name).map(|at| code.tokens[at].span());
        spans
            .filter(|&span| code.part(span) <= Part::Requires && !code.is_directive(span))
            .find(|_| !code.has_own(name))
    };
    let names = ["YYSTYPE", "YYLTYPE", "yylval", "yylloc", "yychar", "yynerrs"];
    if let Some(span) = names.into_iter().find_map(early_use)
        && code.include_of(&Included::ParserHeader).is_none()
        && !program.is_one_unit()
    {
        let message = format!("bison declares `{}` only after this code", span.of(code.text()));
        code.warn(
            Diagnostic::warning(span, message)
                .help("move the code that needs it into a `%code { … }`, or below the rules"),
        );
    }
    for (name, definition) in SCANNER_TYPES {
        if let Some(span) = code.first_use(name)
            && !code.has_own(name)
            && !program.is_one_unit()
            // The types of the header have a finding of their own.
            && parser.parameters().iter().all(|parameter| !parameter.contains(name))
        {
            let warning =
                Diagnostic::warning(span, format!("only the scanner's own file has the type `{name}`"));
            code.warn(warning.help(format!("add `{definition}` above this")));
        }
    }
}

/// A `BEGIN` of a name that is no start condition, or that flex defines only below the first section.
fn misplaced_condition(program: &Program<'_>, Lexer { scanner, code }: Lexer<'_, '_>) -> Option<Diagnostic> {
    let conditions = || scanner.spec.conditions.iter().map(|condition| condition.name.as_str());
    code.uses("BEGIN").chain(code.uses("yy_push_state")).find_map(|at| {
        let at: usize = at + 1 + usize::from(code.tokens.text(at + 1) == "(");
        let (name, span) =
            (code.tokens.text(at), code.tokens.get(at).filter(|token| token.is_name())?.span());
        if code.is_directive(span)
            || !matches!(code.tokens.text(at + 1), ")" | ";" | ",")
            || name.starts_with("YY")
        {
            return None;
        }
        if conditions().any(|known| known == name) {
            let warning = Diagnostic::warning(span, format!("flex defines {name} only after this code"));
            return (code.part(span) == Part::Prologue)
                .then(|| warning.help("declare the function here, and define it below the rules"));
        }
        let warning =
            Diagnostic::warning(span, format!("{name} is no start condition, so the scanner does not build"));
        let mut warning: Diagnostic = warning.suggest(name, conditions());
        if warning.helps.is_empty() {
            warning = warning.help(format!("declare it with `%x {name}`"));
        }
        (program.sees_all_of(code) && !code.has_own(name) && !program.mentions_elsewhere(code, name))
            .then_some(warning)
    })
}

/// The names of flex's and bison's that are used, though these options leave them out or rename them.
pub fn check_absent(program: &Program<'_>) {
    let is_defined =
        |name: &str| program.units().any(|unit| unit.declared(name).iter().any(|known| known.is_definition));
    for unit in program.units().filter(|unit| program.sees_all_of(unit)) {
        let names = SCANNER_STATE
            .iter()
            .map(|&(name, ..)| name)
            .chain(["yyrestart", "yy_scan_string"])
            .chain(PARSER_NAMES)
            .chain(PRIVATE_TO_SCANNER);
        for name in names {
            let Some(span) = unit.first_use(name) else { continue };
            if unit.has_local(name) || is_defined(&unit.linked(name)) || unit.macro_named(name).is_some() {
                continue;
            }
            let fault = if is_scanner_name(name) || PRIVATE_TO_SCANNER.contains(&name) {
                program.lexer().and_then(|lexer| absent_from_scanner(program, lexer, unit, name, span))
            } else {
                program.parser().and_then(|parser| absent_from_parser(program, parser, unit, name, span))
            };
            if let Some(warning) = fault {
                unit.warn(warning);
                break;
            }
        }
    }
}

fn absent_from_scanner(
    program: &Program<'_>,
    lexer: Lexer<'_, '_>,
    user: &Unit<'_>,
    name: &str,
    span: Span,
) -> Option<Diagnostic> {
    let state = SCANNER_STATE.iter().find(|(known, ..)| *known == name);
    let is_shared: bool = user.side == Side::Scanner || program.is_one_unit();
    // In the actions, and in the members of a class, these names stand for parts of the scanner's object.
    let outside_actions = |at: usize| {
        let span: Span = user.tokens[at].span();
        let function = user.function_around(span)?;
        let has_object = function.name.contains("::")
            || function.name == "YY_DECL"
            || program.reach(user, function.body).has_any(&["yyg"]);
        if has_object { None } else { Some(span) }
    };
    let span: Span = if is_shared { user.uses(name).find_map(outside_actions)? } else { span };
    let (message, help): (String, String) = match state {
        Some((_, instead, _)) if lexer.has("reentrant") => {
            (format!("a reentrant scanner has `{name}` only in its actions"), format!("write `{instead}`"))
        }
        Some((.., instead)) if lexer.has("c++") => (
            format!("a scanner class has `{name}` only as a member"),
            format!("use its object, as in `{instead}`"),
        ),
        _ if is_shared || name == "yylex" => return None,
        _ if PRIVATE_TO_SCANNER.contains(&name) => {
            if program.parser()?.rules.grammar.tokens.iter().any(|token| token.name == name) {
                return None;
            }
            (
                format!("only the scanner's own file has `{name}`"),
                "put this into a function after the scanner's rules, and call that".to_owned(),
            )
        }
        _ if lexer.code.prefix != "yy" && !lexer.code.prefix.contains('$') => {
            let renamed: String = lexer.code.linked(name);
            (
                format!("the scanner's prefix makes this `{renamed}`"),
                format!("write `{renamed}` in this file"),
            )
        }
        _ => return None,
    };
    Some(Diagnostic::warning(span, message).help(help))
}

fn absent_from_parser(
    program: &Program<'_>,
    parser: Parser<'_, '_>,
    user: &Unit<'_>,
    name: &str,
    span: Span,
) -> Option<Diagnostic> {
    let is_in_parser: bool = user.side == Side::Parser;
    let is_value = matches!(name, "yylval" | "yylloc");
    let is_argument = !is_in_parser
        && is_value
        && program
            .lexer()
            .is_some_and(|lexer| lexer.is_bridged() || lexer.code.mentions("YY_DECL") || lexer.has("c++"));
    let renamed: String = parser.code.linked(name);
    let (message, help): (String, String) = match name {
        _ if parser.is_class() || parser.has("api.push-pull") || is_argument => return None,
        "yylloc" if !parser.has("locations") => {
            ("this parser has no `yylloc`".to_owned(), "add `%locations` to the grammar".to_owned())
        }
        "yydebug" if parser.code.declared(&renamed).is_empty() => (
            "this parser has no `yydebug`, unless bison is run with `-t`".to_owned(),
            "add `%define parse.trace` to the grammar".to_owned(),
        ),
        "yylval" | "yylloc" | "yychar" | "yynerrs" if parser.is_pure() => {
            if is_in_parser && user.part(span) != Part::Epilogue {
                return None;
            }
            (format!("a pure parser has `{name}` only in its actions"), "pass it as an argument".to_owned())
        }
        _ if !is_in_parser
            && renamed != name
            && !renamed.contains('$')
            && !program.is_one_unit()
            && !program.is_in_sources(name) =>
        {
            (format!("the parser's prefix makes this `{renamed}`"), format!("write `{renamed}` in this file"))
        }
        _ => return None,
    };
    Some(Diagnostic::warning(span, message).help(help))
}
