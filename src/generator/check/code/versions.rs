//! Code that was written for another version of flex or bison, or for one of their relatives.

use super::declarations::{Declaration, Entity, Origin};
use super::program::{Lexer, Parser, Program};
use super::unit::{Part, Side, Unit};
use crate::generator::actions::tokens::{CodeToken, TokenRun};
use crate::source::{Diagnostic, Span};

/// Macros that bison once obeyed, each with the directive that replaces it, and how to use that.
const IGNORED_MACROS: [(&str, &str, &str); 4] = [
    ("YYLEX_PARAM", "%lex-param", "`%lex-param {TYPE NAME}`, with a `%parse-param` that brings the variable"),
    ("YYPARSE_PARAM", "%parse-param", "`%parse-param {void *NAME}`, and give `yyerror` that parameter first"),
    ("YYERROR_VERBOSE", "parse.error", "`%define parse.error verbose`"),
    ("YYPRINT", "%printer", "a `%printer { … } <TYPE>` for each type"),
];

const OLD_BISON: &str = "an older bison";
const OLD_FLEX: &str = "an older flex";
const LATER_FLEX: &str = "a later flex than 2.6.4";
const LEX: &str = "AT&T lex";
const JFLEX: &str = "JFlex";

/// Names that a parser of bison 3.8 lacks, each with where it is from, and what to write for it.
const NOT_IN_PARSER: [(&str, &str, &str); 9] = [
    ("YYFAIL", OLD_BISON, "`YYERROR`, after a call of `yyerror`"),
    ("YYLEX", OLD_BISON, "a call of `yylex`"),
    ("YYUSE", OLD_BISON, "a cast to `(void)`"),
    ("YYTERROR", OLD_BISON, "`YYSYMBOL_YYerror`"),
    ("yytoknum", OLD_BISON, "`yysymbol_name`, under `%define parse.error detailed`"),
    ("yyprhs", OLD_BISON, "`%define parse.trace` for a trace of the rules"),
    ("yyrhs", OLD_BISON, "`%define parse.trace` for a trace of the rules"),
    ("yyltype", OLD_BISON, "`YYLTYPE`"),
    ("yyerrflag", "Berkeley yacc", "`YYRECOVERING()`"),
];

/// The same for a scanner of flex 2.6.4.
const NOT_IN_SCANNER: [(&str, &str, &str); 26] = [
    ("yybegin", "a later flex than 2.6.4, or JFlex", "`BEGIN(NAME)`"),
    ("yyecho", LATER_FLEX, "`ECHO`"),
    ("yyreject", LATER_FLEX, "`REJECT`"),
    ("yystart", LATER_FLEX, "`YY_START`"),
    ("yyatbol", LATER_FLEX, "`YY_AT_BOL()`"),
    ("yysetbol", LATER_FLEX, "`yy_set_bol`"),
    ("yy_flush_current_buffer", LATER_FLEX, "`YY_FLUSH_BUFFER`"),
    ("yypanic", LATER_FLEX, "`YY_FATAL_ERROR`"),
    ("yy_current_buffer", "another version of flex", "`YY_CURRENT_BUFFER`"),
    ("yy_flex_alloc", OLD_FLEX, "`yyalloc`"),
    ("yy_flex_realloc", OLD_FLEX, "`yyrealloc`"),
    ("yy_flex_free", OLD_FLEX, "`yyfree`"),
    ("YYERRCODE", "Berkeley yacc", "`YYerror`, the token for an error that has been reported"),
    ("YY_PROTO", OLD_FLEX, "the list of parameters alone"),
    ("output", LEX, "`putc(c, yyout)`"),
    ("yysptr", LEX, "`YY_FLUSH_BUFFER` to forget the text"),
    ("yysbuf", LEX, "`YY_FLUSH_BUFFER` to forget the text"),
    ("yyprevious", LEX, "`YY_AT_BOL()`"),
    ("YYINITIAL", JFLEX, "`INITIAL`"),
    ("yystate", JFLEX, "`YY_START`"),
    ("yylength", JFLEX, "`yyleng`"),
    ("yycharat", JFLEX, "`yytext[n]`"),
    ("yypushback", JFLEX, "`yyless(yyleng - n)`"),
    ("yyline", JFLEX, "`yylineno`, with `%option yylineno`"),
    ("yycolumn", "JFlex, and of a reentrant scanner", "`int yycolumn = 1;` above the rules"),
    ("yyextra", "a reentrant scanner", "`%option reentrant`, or use a variable of your own"),
];

/// Whether a grammar gives its parameters in the way of bison 2, so that its calls cannot fit.
pub fn has_old_parameters(program: &Program<'_>) -> bool {
    program.parser().is_some_and(|parser| parser.code.macro_named("YYPARSE_PARAM").is_some())
}

pub fn check(program: &Program<'_>) {
    if let Some(parser) = program.parser() {
        let (code, bison) = (parser.code, &parser.rules.bison);
        for (name, directive, instead) in IGNORED_MACROS {
            let is_replaced = match directive {
                "%lex-param" => !bison.lex_parameters.is_empty(),
                "%parse-param" => !bison.parse_parameters.is_empty(),
                "%printer" => !bison.printers.is_empty(),
                variable => parser.has(variable),
            };
            if !is_replaced && let Some(warning) = ignored_macro(program, code, name) {
                code.warn(warning.help(format!("delete it, and write {instead}")));
            }
        }
        check_names(program, code, &NOT_IN_PARSER);
        code.warn_of(absent_token_names(program, parser));
        let actions = parser.rules.grammar.productions.iter().filter_map(|production| production.action);
        check_semicolons(program, code, actions.collect());
    }
    if let Some(lexer) = program.lexer() {
        let is_own = |name: &str| lexer.has("reentrant") && matches!(name, "yycolumn" | "yyextra");
        let foreign: Vec<_> = NOT_IN_SCANNER.into_iter().filter(|(name, ..)| !is_own(name)).collect();
        check_names(program, lexer.code, &foreign);
        lexer.code.warn_of(other_usage(lexer));
        check_semicolons(
            program,
            lexer.code,
            lexer.scanner.spec.effects().filter_map(|effect| effect.code).collect(),
        );
    }
}

fn ignored_macro(program: &Program<'_>, code: &Unit<'_>, name: &str) -> Option<Diagnostic> {
    let message = format!(
        "{name} has no effect since bison {}",
        match name {
            "YYERROR_VERBOSE" => "3.6",
            "YYPRINT" => "3.8",
            _ => "3.0",
        }
    );
    let Some(known) = code.macro_named(name) else {
        let is_flag = program.recipes.text.contains(&format!("-D{name}"));
        return is_flag.then(|| Diagnostic::warning(Span::default(), message).note("the build defines it"));
    };
    if known.is_conditional || known.c_type == "0" || code.first_use(name).is_some() {
        return None;
    }
    let warning = Diagnostic::warning(known.span, message);
    Some(if known.origin == Origin::Own {
        warning
    } else {
        warning.note(format!("it is defined {}", code.place(known)))
    })
}

fn check_names(program: &Program<'_>, code: &Unit<'_>, foreign: &[(&str, &str, &str)]) {
    for &(name, source, instead) in foreign {
        let Some(at) = code.uses(name).next() else { continue };
        // `output` is a likely name for something of the user's.
        let may_be_users = !name.to_lowercase().starts_with("yy")
            && (code.tokens.arguments(at + 1).is_none_or(|call| call.list.len() != 1)
                || program.mentions_elsewhere(code, name)
                || program.is_in_sources(name));
        let is_declared = code.has_own(name) || program.units().any(|unit| !unit.declared(name).is_empty());
        if !is_declared && !may_be_users && (program.sees_all_of(code) || name == "yybegin") {
            let message = format!("this {} has no `{name}`, which is a name of {source}", code.side);
            code.warn(Diagnostic::warning(code.tokens[at].span(), message).help(format!("write {instead}")));
        }
    }
}

/// Old parsers always had `yytname`.
fn absent_token_names(program: &Program<'_>, parser: Parser<'_, '_>) -> Option<Diagnostic> {
    let span: Span = parser.code.first_use("yytname")?;
    let has_table = parser.has("%token-table")
        || parser.has("parse.error")
        || !parser.code.declared(&parser.code.linked("yydebug")).is_empty();
    if has_table
        || parser.is_class()
        || parser.code.mentions("YYERROR_VERBOSE")
        || !program.sees_all_of(parser.code)
    {
        return None;
    }
    Some(Diagnostic::warning(span, "this parser has no `yytname`").help("add `%token-table`"))
}

/// Names that flex 2.6.4 has, used in the way of another version or language.
fn other_usage(lexer: Lexer<'_, '_>) -> Option<Diagnostic> {
    let code: &Unit<'_> = lexer.code;
    let call = |name: &str, arguments: usize| {
        let has_so_many =
            |&at: &usize| code.tokens.arguments(at + 1).is_some_and(|call| call.list.len() == arguments);
        code.uses(name).find(has_so_many).filter(|_| !code.has_own(name)).map(|at| code.tokens[at].span())
    };
    let warning = |span: Span, message: &str, help: &str| Some(Diagnostic::warning(span, message).help(help));
    if let Some(span) = call("yytext", 1) {
        return warning(
            span,
            "`yytext` is a variable in flex, and a function only in JFlex",
            "leave out the `()`",
        );
    }
    if let Some(span) = call("yyunput", 1).filter(|_| !lexer.has("c++")) {
        return warning(
            span,
            "only a later flex than 2.6.4 has `yyunput` with one argument",
            "write `unput`",
        );
    }
    if let Some(span) = call("input", 1).filter(|_| code.is_cpp == Some(true)) {
        return warning(span, "compiled as C++, a scanner has no `input`", "write `yyinput`");
    }
    if let Some(span) = call("yyinput", 1).filter(|_| code.is_cpp == Some(false)) {
        return warning(span, "compiled as C, a scanner has no `yyinput`", "write `input`");
    }
    let is_own_input = |known: &&Declaration| {
        known.origin == Origin::Own
            && known.is_definition
            && !known.is_conditional
            && matches!(known.entity, Entity::Macro | Entity::Function)
    };
    if let Some(own) = code.declared("input").iter().find(is_own_input)
        && !lexer.scanner.flex.options.is_off("input")
        && code.is_cpp != Some(true)
        && !code.mentions("YY_INPUT")
        && !code.mentions("YY_NO_INPUT")
    {
        let help = "define `YY_INPUT(buffer, count, most)`, or call `yy_scan_string`";
        return warning(own.span, "AT&T lex reads through the user's `input`, but flex has its own", help);
    }
    let is_pointer = |&at: &usize| {
        let is_in_action: bool = code.part(code.tokens[at].span()) == Part::Actions;
        is_in_action && (code.tokens.text_before(at) == "*" || code.tokens.text(at + 1) == "->")
    };
    let at: usize =
        code.uses("yyout").chain(code.uses("yyin")).find(is_pointer).filter(|_| lexer.has("c++"))?;
    let message = format!(
        "since flex 2.6, the `{}` of a scanner class is a reference, and no pointer",
        code.tokens.text(at)
    );
    warning(code.tokens[at].span(), &message, "leave out the `*`, or write `.` for `->`")
}

/// Bison once added a `;` to the end of each action.
fn check_semicolons(program: &Program<'_>, code: &Unit<'_>, actions: Vec<Span>) {
    let ends =
        actions.into_iter().filter_map(|action| unfinished_statement(program, code, code.within(action)));
    code.warn_once(ends.map(|span| {
        let message = format!("this statement lacks its `;`, so the {} does not build", code.side);
        let warning = Diagnostic::warning(span, message).help("add `;`").replacement(";");
        if code.side == Side::Parser { warning.note("only a bison before 3.0 adds one") } else { warning }
    }));
}

/// The end of an action's last statement, if that is sure to need a `;`. A macro may bring its own.
fn unfinished_statement(program: &Program<'_>, code: &Unit<'_>, action: &[CodeToken<'_>]) -> Option<Span> {
    let inside: &[CodeToken<'_>] = match action {
        [open, inside @ .., close] if open.text == "{" && close.text == "}" => inside,
        _ => action,
    };
    let statement =
        &inside[inside.iter().rposition(|token| token.is_any(&[";", "{", "}"])).map_or(0, |end| end + 1)..];
    let last: &CodeToken<'_> = statement.last()?;
    let is_macro = |token: &CodeToken<'_>| {
        token.is_name() && (code.macro_named(&token.text).is_some() || token.text == "YY_BREAK")
    };
    let is_call = last.text == ")"
        && statement[0].is_name()
        && statement.text(1) == "("
        && statement.text(0).contains(char::is_lowercase)
        && program.sees_all_of(code);
    let is_assignment = statement.has_any(&["="]) && (statement[0].is_name() || statement.text(0) == "$");
    let is_sure = statement.text(0) == "return" || is_assignment || is_call;
    if !is_sure
        || statement.iter().any(is_macro)
        || statement.has_any(&["#", "%", "\\"])
        || code.is_directive(last.span())
    {
        return None;
    }
    Some(last.span().after())
}
