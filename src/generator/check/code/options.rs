//! Code that needs an option which the scanner does not have, and lines and locations that nothing counts.

use super::program::{Lexer, Program};
use super::unit::{Side, Unit};
use crate::generator::actions::tokens::{ANY, TokenRun};
use crate::generator::load::Scanner;
use crate::generator::model::scanner::INITIAL;
use crate::source::{Diagnostic, Span};

pub fn check(program: &Program<'_>) {
    let Some(lexer) = program.lexer() else { return };
    if let Some((unit, warning)) =
        program.units().find_map(|unit| Some((unit, uncounted_lines(program, lexer, unit)?)))
    {
        unit.warn(warning);
    }
    lexer.code.warn_of(miscounted_lines(lexer));
    check_locations(program, lexer);
    check_absent_functions(lexer);
}

/// A use of `yylineno` that is always 1.
fn uncounted_lines(program: &Program<'_>, lexer: Lexer<'_, '_>, code: &Unit<'_>) -> Option<Diagnostic> {
    let span: Span = code.first_use("yylineno")?;
    let is_counted = lexer.has("yylineno")
        || lexer.has("lex-compat")
        || program.units().any(|unit| counts_lines(unit.text()))
        || program.sources().iter().any(|(_, text)| counts_lines(text));
    if is_counted {
        return None;
    }
    let warning = Diagnostic::warning(span, "`yylineno` is always 1, as nothing counts the lines")
        .help("add `%option yylineno` to the scanner");
    Some(if code.side == Side::Scanner { warning.declaration("%option yylineno") } else { warning })
}

/// Whether some text adds to `yylineno`, or assigns a variable to it. The text need not be C.
fn counts_lines(text: &str) -> bool {
    text.match_indices("yylineno").any(|(at, name)| {
        let (before, after) = (text[..at].trim_end(), text[at + name.len()..].trim_start());
        let adds = after.starts_with("++") || after.starts_with("+=") || before.ends_with("++");
        adds || after
            .strip_prefix('=')
            .is_some_and(|value| value.trim_start().starts_with(char::is_alphabetic))
    })
}

fn miscounted_lines(Lexer { scanner, code }: Lexer<'_, '_>) -> Option<Diagnostic> {
    let Scanner { spec, dfa, flex, .. } = scanner;
    if !flex.options.is_on("yylineno") {
        return None;
    }
    let Some(newline) = dfa.winner(INITIAL, b"\n") else {
        let span: Span = flex.options.span("yylineno");
        let warning = Diagnostic::warning(span, "`yylineno` misses the newlines that no rule matches");
        return Some(warning.help(r"add a rule for `\n`; `.` does not match it"));
    };
    let action: Span = spec.patterns[newline].effect.code?;
    let tokens = &code.tokens;
    for at in tokens.find_all(&[ANY, ANY, "yylineno", ANY, ANY]) {
        let adds = match tokens[at..at + 5].texts()[..] {
            [_, _, _, "=", _] => false,
            ["+", "+", _, _, _] | [_, _, _, "+", "+" | "="] => true,
            _ => false,
        };
        let span: Span = tokens[at + 2].span();
        if adds && action.start <= span.start && span.end <= action.end {
            let message = "each line is counted twice: here, and by `%option yylineno`";
            return Some(Diagnostic::warning(span, message).help("delete this count"));
        }
    }
    None
}

/// A grammar that uses `@n`, with a scanner that never says where a token is.
fn check_locations(program: &Program<'_>, lexer: Lexer<'_, '_>) -> Option<()> {
    let parser = program.parser().filter(|parser| parser.has("locations") && !parser.is_class())?;
    let actions = parser.rules.bison.annotations.iter().flat_map(|annotations| &annotations.action);
    let span: Span =
        actions.flat_map(|action| &action.references).find(|reference| reference.is_location)?.span;
    let may_be_set =
        ["yylloc", "yylloc_param", "yyget_lloc", "YY_DECL", "YYLLOC_DEFAULT", &parser.code.linked("yylloc")]
            .iter()
            .any(|name| program.mentions(name) || program.is_in_sources(name));
    if may_be_set || !program.sees_all_of(lexer.code) || parser.code.routine("yylex").is_some() {
        return None;
    }
    let member: String =
        if lexer.is_bridged() { "yylloc->".to_owned() } else { parser.code.linked("yylloc") + "." };
    let help = format!(
        "give the scanner `%option yylineno` and\n\
         `#define YY_USER_ACTION {member}first_line = {member}last_line = yylineno;`"
    );
    let warning = Diagnostic::warning(span, "this is always line 1, as the scanner never sets `yylloc`");
    parser.code.warn(warning.help(help));
    Some(())
}

/// Calls of the functions that flex leaves out for want of an option, or because of one.
fn check_absent_functions(lexer: Lexer<'_, '_>) {
    let (code, options) = (lexer.code, &lexer.scanner.flex.options);
    let needs: [(&[&str], bool, &str); 4] = [
        (
            &["yy_push_state", "yy_pop_state", "yy_top_state"],
            !lexer.has("stack") && !lexer.has("c++"),
            "add `%option stack`",
        ),
        (&["unput"], options.is_off("unput"), "remove the option `nounput`"),
        (&["input", "yyinput"], options.is_off("input"), "remove the option `noinput`"),
        (
            &["yylex_init", "yylex_init_extra", "yyget_extra"],
            !lexer.has("reentrant"),
            "add `%option reentrant`",
        ),
    ];
    for (names, _, help) in needs.into_iter().filter(|&(_, is_absent, _)| is_absent) {
        let call = |name: &str| code.uses(name).find(|&at| code.tokens.text(at + 1) == "(");
        if let Some(at) = names.iter().filter(|name| !code.has_own(name)).find_map(|name| call(name)) {
            let message = format!("this scanner has no `{}`, so it does not build", code.tokens.text(at));
            code.warn(Diagnostic::warning(code.tokens[at].span(), message).help(help));
        }
    }
}
