//! The names of tokens in C: undeclared in the scanner, numbered differently there, or already taken.

use super::declarations::{Declaration, Entity};
use super::program::{Lexer, Parser, Program};
use super::unit::{Side, Unit};
use crate::generator::actions::constants::constants;
use crate::generator::actions::project::Included;
use crate::generator::actions::tokens::TokenRun;
use crate::generator::model::grammar::{Token, is_identifier};
use crate::source::{Diagnostic, Span};

/// Names that a scanner already has: a description, whether they are macros, and the names.
const TAKEN: [(&str, bool, &str); 4] = [
    ("a macro of flex's", true, "BEGIN ECHO REJECT INITIAL unput yymore yyless yyterminate"),
    (
        "a macro of the C library",
        true,
        "EOF NULL BUFSIZ EDOM ERANGE EINVAL EXIT_FAILURE EXIT_SUCCESS errno stdin stdout stderr",
    ),
    (
        "declared by the C library or by flex",
        false,
        "FILE abs div exit free getchar index input link malloc printf putchar puts rand read remove scanf system write",
    ),
    (
        "a keyword of C",
        false,
        "auto break case char const continue default do double else enum extern float for goto if int long register \
         return short signed sizeof static struct switch typedef union unsigned void volatile while",
    ),
];

/// Names the first token that the scanner numbers differently from the parser, or else the first undeclared
/// one. Tells whether there is one.
pub fn check_token_numbers(program: &Program<'_>) -> bool {
    let (Some(Lexer { scanner, code }), Some(parser)) = (program.lexer(), program.parser()) else {
        return false;
    };
    // Where the tokens are members of a class or have a prefix, a plain name is something else.
    if parser.is_class() || parser.has("api.token.prefix") {
        return false;
    }
    let may_see_header = code.include_of(&Included::ParserHeader).is_some()
        || !program.sees_all_of(code)
        || program.is_one_unit();
    let stem: &str = parser.rules.stem();
    let advice = format!(
        "put `#include \"{stem}.tab.h\"` between `%{{` and `%}}` at the top, and run `bison -d`\n\
         (`yacc -d` calls it y.tab.h)"
    );
    let mut numbers: Option<Vec<(String, i64)>> = None;
    let mut undeclared: Option<Diagnostic> = None;
    for pattern in &scanner.spec.patterns {
        let (Some(action), Some(name)) = (pattern.effect.code, pattern.token()) else { continue };
        let own: Option<&Declaration> = code.declared(name).iter().find(|own| !own.is_conditional);
        if (own.is_none() && may_see_header) || !is_identifier(name) || !code.mentions(name) {
            continue;
        }
        let Some(token) = parser.rules.grammar.tokens.iter().find(|token| token.name == name) else {
            continue;
        };
        if let Some(own) = own {
            let numbers = numbers.get_or_insert_with(|| own_numbers(code, &scanner.outer_code()));
            if let Some((_, number)) = numbers.iter().find(|(constant, _)| constant == name)
                && *number != i64::from(token.number)
            {
                let message =
                    format!("the scanner numbers {name} as {number}, and the parser as {}", token.number);
                code.warn(
                    Diagnostic::warning(own.span, message)
                        .help(format!("delete the scanner's own numbers, and {advice}")),
                );
                return true;
            }
        } else if code.declared(name).is_empty() && undeclared.is_none() {
            let message =
                format!("{name} is undeclared here, as the scanner does not include the parser's header");
            undeclared = Some(Diagnostic::warning(action, message).help(advice.clone()));
        }
    }
    let is_found: bool = undeclared.is_some();
    code.warn_of(undeclared);
    is_found
}

/// The constants of a scanner and of the user's headers that it includes.
fn own_numbers(code: &Unit<'_>, outer: &str) -> Vec<(String, i64)> {
    let mut numbers: Vec<(String, i64)> = constants(outer);
    for (_, include) in &code.includes {
        if let Included::Written(_, text) = &include.file {
            numbers.extend(constants(text));
        }
    }
    numbers
}

/// The tokens whose names already mean something where the parser's header is read.
pub fn check_token_names(program: &Program<'_>) {
    let Some(parser) = program.parser() else { return };
    parser.code.warn_of(prefix_that_clashes(parser));
    if parser.has("api.token.prefix") || parser.has("api.token.constructor") {
        return;
    }
    for token in parser
        .rules
        .grammar
        .tokens
        .iter()
        .filter(|token| is_identifier(&token.name) && !token.span.is_empty())
    {
        let name: &str = &token.name;
        let taken: Option<String> = program.lexer().and_then(|lexer| taken_in_scanner(lexer, parser, name));
        if let Some(what) = taken.or_else(|| taken_by_user(program, parser, token)) {
            let message = format!("the name of the token {name} is already {what}");
            let warning = Diagnostic::warning(token.span, message)
                .label("so the program does not build, or has the wrong number for it")
                .help(format!("rename the token in both files, as to T_{}", name.to_ascii_uppercase()));
            parser.code.warn(warning);
        }
    }
}

fn taken_in_scanner(
    Lexer { scanner, code }: Lexer<'_, '_>,
    parser: Parser<'_, '_>,
    name: &str,
) -> Option<String> {
    let is_condition = scanner.spec.conditions.iter().any(|condition| condition.name == name)
        && scanner.spec.patterns.iter().any(|pattern| pattern.token() == Some(name));
    // In C++ the tokens are members of the parser's class, so only a macro can clash.
    let taken = TAKEN.iter().find(|(_, is_macro, names)| {
        (*is_macro || !parser.is_class())
            && names.contains(name)
            && names.split(' ').any(|taken| taken == name)
    });
    let what: &str = match taken {
        Some((what, ..)) => what,
        None if is_condition => "a start condition, and so a macro in the scanner",
        None => return None,
    };
    if code.tokens.find(&["#", "undef", name]).is_some() { None } else { Some(what.to_owned()) }
}

/// A name of the user's own, in the parser or in a scanner that includes its header.
fn taken_by_user(program: &Program<'_>, parser: Parser<'_, '_>, token: &Token) -> Option<String> {
    if parser.is_class() || token.name == "error" || program.mentions("YYTOKENTYPE") {
        return None;
    }
    let sees_tokens =
        |unit: &&Unit<'_>| unit.side == Side::Parser || unit.include_of(&Included::ParserHeader).is_some();
    program.units().filter(sees_tokens).find_map(|unit| {
        let clashes = |known: &&Declaration| {
            let is_apart = matches!(known.entity, Entity::Tag | Entity::Macro) || known.is_scoped;
            !is_apart && !known.is_conditional
        };
        // A scanner's own numbers for the tokens have another finding.
        let known: &Declaration = unit.declared(&token.name).iter().find(clashes)?;
        let is_number = unit.side == Side::Scanner && known.entity == Entity::Constant;
        if is_number { None } else { Some(format!("declared {}", unit.place(known))) }
    })
}

/// The error token is `YYerror`, with the prefix in capitals for `YY`. So a prefix that is in capitals
/// already gives it the name of the function `yyerror`.
fn prefix_that_clashes(parser: Parser<'_, '_>) -> Option<Diagnostic> {
    let settings = &parser.rules.bison.settings;
    let (prefix, span): (&str, Span) = (settings.get("api.prefix")?, settings.span("api.prefix"));
    if parser.is_class() || prefix.contains(char::is_lowercase) || settings.has("api.token.prefix") {
        return None;
    }
    let message = format!("with this prefix, `{prefix}error` names both `yyerror` and the error token");
    let help = format!("use small letters, as in `{}`, here and in the scanner", prefix.to_lowercase());
    Some(Diagnostic::warning(span, message).label("so the parser does not build").help(help))
}
