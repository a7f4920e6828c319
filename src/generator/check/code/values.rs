//! Whether the value that the scanner gives a token is the one that the grammar then uses.

use rustc_hash::FxHashMap;

use super::actions::{Actions, may_give_value};
use super::c_types::is_same_type;
use super::freeing::releases;
use super::program::{Lexer, Program};
use crate::generator::actions::tokens::{ANY, CodeToken, Kind, TokenRun};
use crate::generator::model::bison::Reference;
use crate::generator::model::grammar::{Production, Symbol};
use crate::generator::model::scanner::Pattern;
use crate::source::{Diagnostic, Span};

const COPY_ADVICE: &str = "keep a copy: `strdup(yytext)`, from <string.h>";

/// What a grammar does with the value of a token.
#[derive(Default)]
struct TokenValue<'a> {
    /// The first `$n` that refers to it, and is not likely to be meant for another symbol.
    first_use: Option<(&'a Production, &'a Reference)>,
    /// Whether it is still needed when the scanner may have read on.
    is_kept: bool,
    /// The production whose action frees it.
    freed_in: Option<&'a Production>,
}

/// By the name of the token.
type TokenValues<'a> = FxHashMap<&'a str, TokenValue<'a>>;

fn token_values<'a>(program: &Program<'a>, actions: &Actions<'_, 'a>) -> TokenValues<'a> {
    let (grammar, mut values) = (actions.grammar, TokenValues::default());
    for alternative in &actions.alternatives {
        let production: &Production = alternative.production;
        for action in alternative.actions() {
            for &(at, reference) in &action.values {
                let Some(number) = action.number(reference) else { continue };
                let token @ Symbol::Token(_) = alternative.symbol(number) else { continue };
                let value: &mut TokenValue<'_> = values.entry(grammar.name(token)).or_default();
                // After its last symbol the parser has seldom read further, so an action can still copy the
                // text.
                value.is_kept |= number != action.seen || action.tokens.text_before(at) == "=";
                if value.first_use.is_none() && actions.likely_meant(alternative, action, number).is_none() {
                    value.first_use = Some((production, reference));
                }
            }
            for release in releases(program, actions, action) {
                values.entry(grammar.name(alternative.symbol(release.number))).or_default().freed_in =
                    Some(production);
            }
        }
        if let (None, Some(&token @ Symbol::Token(_))) = (&alternative.last, production.symbols.first()) {
            let is_typed: bool = grammar.rules[production.rule].value_type.is_some();
            values.entry(grammar.name(token)).or_default().is_kept |=
                is_typed || actions.is_read[production.rule];
        }
    }
    values
}

pub fn check<'a>(program: &Program<'a>, actions: Option<&Actions<'_, 'a>>) {
    if let Some(actions) = actions {
        actions.parser.code.warn_once(actions.all().filter_map(|(_, action)| text_as_value(&action.tokens)));
    }
    let Some(lexer) = program.lexer() else { return };
    let patterns = || lexer.scanner.spec.patterns.iter();
    let values: TokenValues<'_> = actions.map(|actions| token_values(program, actions)).unwrap_or_default();
    lexer.code.warn_once(patterns().filter_map(|pattern| kept_text(lexer, actions, &values, pattern)));
    lexer.code.warn_once(patterns().filter_map(|pattern| faulty_return(lexer, pattern)));
    lexer.code.warn_once(lexer.code.uses("malloc").filter_map(|at| short_copy(&lexer.code.tokens[at..])));
    let Some(actions) = actions else { return };
    for warning in
        patterns().filter_map(|pattern| wrong_value(program, lexer, actions, &values, pattern)).take(3)
    {
        lexer.code.warn(warning);
    }
}

/// `malloc(yyleng)`, and then `strcpy`. The tokens begin at the `malloc`.
fn short_copy(tokens: &[CodeToken<'_>]) -> Option<Diagnostic> {
    let call = tokens.arguments(1)?;
    let size: String = call.list[0].joined().replace("sizeof(char)", "").replace('*', "");
    let next: &[CodeToken<'_>] = &tokens[tokens.statement_end(0)..];
    let copies = next.text(0) == "strcpy" && next.arguments(1)?.list.last()?.texts() == ["yytext"];
    if !copies || !["yyleng", "strlen(yytext)", "sizeof(yytext)"].contains(&&*size) {
        return None;
    }
    let warning = Diagnostic::warning(
        tokens[0].span().to(tokens[call.end - 1].span()),
        "this has no room for all of `yytext` and its final 0",
    );
    Some(warning.help(COPY_ADVICE))
}

/// `return "<";`, or a statement that only follows the `return`.
fn faulty_return(Lexer { code, .. }: Lexer<'_, '_>, pattern: &Pattern) -> Option<Diagnostic> {
    let tokens = code.within(pattern.effect.code?);
    let at: usize = tokens.find(&["return"])?;
    if tokens.get(at + 1)?.kind == Kind::String && !code.mentions("YY_DECL") {
        let help = "one character goes in single quotes; give a longer token a name, with `%token`";
        let message = "this returns the address of a string, and not a token";
        return Some(Diagnostic::warning(tokens[at + 1].span(), message).help(help));
    }
    let next: &CodeToken<'_> = tokens.get(tokens.statement_end(at))?;
    let is_always_reached = matches!(tokens.text_before(at), "" | ";" | "{") && !tokens.has_any(&["#"]);
    if !is_always_reached || !next.is_any(&["BEGIN", "yylval", "yy_push_state", "yy_pop_state", "yyless"]) {
        return None;
    }
    Some(
        Diagnostic::warning(next.span(), format!("this `{}` never runs", next.text))
            .help("put it before the `return`"),
    )
}

/// What is assigned to `target…`, in the first statement that does so.
fn assigned<'t, 'a>(tokens: &'t [CodeToken<'a>], target: &str) -> Option<&'t [CodeToken<'a>]> {
    tokens.split(|token| token.is_any(&[";", "{", "}"])).find_map(|statement| {
        let equals: usize = statement.find(&["="])?;
        let is_target = statement[..equals].iter().take(3).any(|token| token.text.ends_with(target));
        if is_target { Some(&statement[equals + 1..]) } else { None }
    })
}

/// The `yytext` in a value that is no more than that, with a cast or an offset.
fn bare_text(value: &[CodeToken<'_>]) -> Option<Span> {
    match value.texts()[..] {
        ["yytext"] | ["yytext", "+", _] | ["&", "yytext", "[", _, "]"] | ["(", .., "*", ")", "yytext"] => {
            Some(value[value.find(&["yytext"])?].span())
        }
        _ => None,
    }
}

/// A text that an action stores in `yylval` with no copy, if the grammar frees it, or uses it after the
/// buffer may have changed.
fn kept_text(
    lexer: Lexer<'_, '_>,
    actions: Option<&Actions<'_, '_>>,
    values: &TokenValues<'_>,
    pattern: &Pattern,
) -> Option<Diagnostic> {
    let given: &[CodeToken<'_>] = assigned(lexer.code.within(pattern.effect.code?), "lval")?;
    let value: Option<&TokenValue<'_>> = pattern.token().and_then(|name| values.get(name));
    if let (Some(actions), Some(production), [text]) =
        (actions, value.and_then(|value| value.freed_in), given)
        && (text.kind == Kind::String || text.text == "yytext")
    {
        let place: String = actions.parser.rules.file.source.place(production.span);
        let warning =
            Diagnostic::warning(text.span(), format!("{place} frees this text, which is not from `malloc`"));
        return Some(warning.help(format!("write `strdup({})`", text.text)));
    }
    if let [array] = given
        && lexer.code.declared(&array.text).iter().any(|known| known.c_type == "char []")
        && actions.is_some_and(|actions| value.is_some_and(|value| value.is_kept) && actions.holds_pointers())
    {
        let warning = Diagnostic::warning(
            array.span(),
            format!("every such token points to `{}`, and so gets the text of the latest", array.text),
        );
        return Some(warning.help(format!("keep a copy: `strdup({})`", array.text)));
    }
    let span: Span = bare_text(given)?;
    let is_at_risk = match actions {
        None => !lexer.code.mentions("std"),
        Some(actions) => value?.is_kept && actions.holds_pointers(),
    };
    let warning =
        Diagnostic::warning(span, "this keeps a pointer into the scanner's buffer, and no text of its own")
            .note("once the next token is read, the text runs on into that, or is gone");
    if is_at_risk { Some(warning.help(COPY_ADVICE)) } else { None }
}

/// An action that sets no value for a token whose value the grammar uses, or sets the wrong member.
fn wrong_value<'a>(
    program: &Program<'a>,
    lexer: Lexer<'_, 'a>,
    actions: &Actions<'_, 'a>,
    values: &TokenValues<'_>,
    pattern: &Pattern,
) -> Option<Diagnostic> {
    let (action, name) = (pattern.effect.code?, pattern.token()?);
    let (production, reference) = values.get(name)?.first_use?;
    let (source, tokens) = (&actions.parser.rules.file.source, lexer.code.within(action));
    let used = format!("{} uses it as `{}`", source.place(production.span), reference.span.of(&source.text));
    if actions.has_variants() || actions.parser.code.routine("yylex").is_some() {
        return None;
    }
    if !may_give_value(program, lexer, pattern) {
        let sign: &str = if lexer.is_bridged() { "->" } else { "." };
        let member = reference.value_type.as_ref().map_or(String::new(), |member| format!("{sign}{member}"));
        let warning = Diagnostic::warning(action, format!("this action gives {name} no value"));
        return Some(warning.note(used).help(format!("set `yylval{member}` before the `return`")));
    }

    // Is it a member of the `%union` that has the right type?
    let wanted: &str = reference.value_type.as_deref().filter(|_| !pattern.effect.is_guessed)?;
    let at: usize = tokens
        .find_all(&["yylval", ANY, ANY, "="])
        .into_iter()
        .find(|&at| tokens[at + 1].is_any(&[".", "->"]))?
        + 2;
    let member: &str = tokens.text(at);
    let reach = program.reach(lexer.code, action);
    if reach.calls_unknown
        || reach.has_any(&[wanted])
        || is_same_type(actions.c_type(Some(wanted))?, actions.c_type(Some(member))?)
    {
        return None;
    }
    let message = format!("this sets `yylval.{member}`, but {name} has the type <{wanted}>");
    let help = format!("set `yylval.{wanted}`, or declare the token with <{member}>");
    Some(Diagnostic::warning(tokens[at].span(), message).note(used).help(help))
}

/// `$$ = yytext` in one of the grammar's actions.
fn text_as_value(action: &[CodeToken<'_>]) -> Option<Diagnostic> {
    let span: Span = bare_text(assigned(action, "$$")?)?;
    let message = "`yytext` is the latest match, which may be past this rule, and does not last";
    let help = format!("in the scanner, give the token its text as a value, and {COPY_ADVICE}");
    Some(Diagnostic::warning(span, message).help(help))
}
