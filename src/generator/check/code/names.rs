//! Token names in the scanner's C: undeclared, numbered differently from the parser, or already taken.

use super::UserProgram;
use crate::generator::actions::constants::constants;
use crate::generator::actions::project::{self, Included};
use crate::generator::load::GrammarFile;
use crate::generator::model::bison::Target;
use crate::generator::model::grammar::{Token, is_identifier};
use crate::generator::model::scanner::Pattern;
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

/// The first token that the scanner numbers differently from the parser, or else the first undeclared one.
pub(super) fn in_scanner(program: &UserProgram<'_>) -> Vec<Diagnostic> {
    let Some(rules) = program.rules else { return Vec::new() };
    let UserProgram { scanner, in_scanner, .. } = program;
    let outer: String = scanner.outer_code();
    let own: Vec<(String, i64)> =
        project::written(&in_scanner.includes).chain([&*outer]).flat_map(constants).collect();
    let token_of =
        |pattern: &Pattern| rules.grammar.tokens.iter().find(|it| pattern.token() == Some(&it.name));
    let named = || {
        let returned = scanner.spec.patterns.iter().filter_map(|it| Some((it.effect.code?, token_of(it)?)));
        returned.filter(|(_, token)| is_identifier(&token.name) && in_scanner.mentions(&token.name))
    };
    let own_number = |token: &Token| own.iter().find(|it| it.0 == token.name).map(|it| it.1);
    let misnumbered = named().find_map(|(action, token)| {
        let number = own_number(token).filter(|&it| it != i64::from(token.number))?;
        let span: Span = in_scanner.find(&[&token.name]).unwrap_or(action);
        let message =
            format!("the scanner numbers {} as {number}, and the parser as {}", token.name, token.number);
        Some(
            Diagnostic::warning(span, message)
                .help(format!("delete the scanner's own numbers, and {}", header_advice(rules))),
        )
    });
    let may_see_header = in_scanner.includes(&Included::ParserHeader)
        || in_scanner.includes(&Included::Missing)
        || program.is_one_unit();
    let undeclared =
        named().find(|(_, token)| !may_see_header && own_number(token).is_none()).map(|(action, token)| {
            let message = format!(
                "{} is undeclared here, as the scanner does not include the parser's header",
                token.name
            );
            Diagnostic::warning(action, message).help(header_advice(rules))
        });
    misnumbered.or(undeclared).into_iter().collect()
}

fn header_advice(rules: &GrammarFile) -> String {
    format!(
        "put `#include \"{}.tab.h\"` between `%{{` and `%}}` at the top, and run `bison -d`\n(`yacc -d` calls it y.tab.h)",
        rules.stem()
    )
}

/// The tokens whose names already mean something in the scanner.
pub(super) fn in_grammar(program: &UserProgram<'_>, rules: &GrammarFile) -> Vec<Diagnostic> {
    let UserProgram { scanner, in_scanner, .. } = program;
    if rules.bison.settings.has("api.token.prefix") || rules.bison.settings.is_on("api.token.constructor") {
        return Vec::new();
    }
    // In C++ the tokens are members of the parser's class, so only a macro can clash.
    let is_scoped = rules.bison.target == Target::Cpp;
    let clash = |token: &Token| -> Option<Diagnostic> {
        let name = token.name.as_str();
        let is_returned = scanner.spec.patterns.iter().any(|it| it.token() == Some(name));
        let is_condition = is_returned && scanner.spec.conditions.iter().any(|it| it.name == name);
        let taken = TAKEN
            .iter()
            .find(|(_, is_macro, names)| (*is_macro || !is_scoped) && names.split(' ').any(|it| it == name));
        let what: &str = taken
            .map(|it| it.0)
            .or(is_condition.then_some("a start condition, and so a macro in the scanner"))?;
        in_scanner.find(&["#", "undef", name]).is_none().then(|| {
            Diagnostic::warning(token.span, format!("the name of the token {name} is already {what}"))
                .label("so the scanner does not build, or returns the wrong number")
                .help(format!("rename the token in both files, as to T_{}", name.to_ascii_uppercase()))
        })
    };
    rules.grammar.tokens.iter().filter_map(clash).collect()
}
