//! Whether the value that the scanner gives a token is the one that the grammar then uses.

use rustc_hash::FxHashMap;

use super::{FileCode, UserProgram};
use crate::generator::actions::tokens::{ANY, CodeToken, Kind, TokenRun};
use crate::generator::load::GrammarFile;
use crate::generator::model::bison::Reference;
use crate::generator::model::grammar::{Production, Symbol};
use crate::generator::model::scanner::Pattern;
use crate::source::{Diagnostic, Span};

const COPY_ADVICE: &str = "keep a copy: `strdup(yytext)`, from <string.h>";

/// A `$n` that refers to a token, with the production whose action has it.
struct ValueUse<'a> {
    production: &'a Production,
    reference: &'a Reference,
}

/// What a grammar does with the value of a token.
#[derive(Default)]
struct TokenValue<'a> {
    uses: Vec<ValueUse<'a>>,
    /// Whether a production with no action makes it the value of its rule.
    is_passed_on: bool,
}

/// By the name of the token.
type TokenValues<'a> = FxHashMap<&'a str, TokenValue<'a>>;

fn token_values(GrammarFile { grammar, bison, .. }: &GrammarFile) -> TokenValues<'_> {
    let mut values = TokenValues::default();
    for (production, annotations) in grammar.productions.iter().zip(&bison.annotations) {
        for reference in annotations.action.iter().flat_map(|action| &action.references) {
            if production.is_useful
                && let Some(token @ Symbol::Token(_)) = reference.value_in(production)
            {
                values.entry(grammar.name(token)).or_default().uses.push(ValueUse { production, reference });
            }
        }
    }
    for production in grammar.productions.iter().filter(|production| production.action.is_none()) {
        if let Some(&token @ Symbol::Token(_)) = production.symbols.first()
            && grammar.rules[production.rule].value_type.is_some()
        {
            values.entry(grammar.name(token)).or_default().is_passed_on = true;
        }
    }
    values
}

pub(super) fn in_scanner(program: &UserProgram<'_>) -> Vec<Diagnostic> {
    let patterns = || program.scanner.spec.patterns.iter();
    let mut found: Vec<Diagnostic> = Vec::new();
    let values: TokenValues<'_> = program.rules.map(token_values).unwrap_or_default();
    let mut kept = patterns().filter_map(|pattern| kept_text(program, &values, pattern));
    if let Some(first) = kept.next() {
        let message = "this keeps a pointer into the scanner's buffer, and no text of its own";
        let mut warning = Diagnostic::warning(first, message)
            .note("once the next token is read, the text runs on into that, or is gone")
            .help(COPY_ADVICE);
        for span in kept.filter(|&span| span != first).take(3) {
            warning = warning.related(span, "so does this");
        }
        found.push(warning);
    }
    found.extend(patterns().filter_map(|pattern| wrong_value(program, &values, pattern)).take(3));
    found.extend(patterns().find_map(|pattern| faulty_return(program, pattern)));
    found
}

/// `return "<";`, or a `BEGIN` that only follows the `return`.
fn faulty_return(program: &UserProgram<'_>, pattern: &Pattern) -> Option<Diagnostic> {
    let tokens = program.in_scanner.within(pattern.effect.code?);
    for at in tokens.find_all(&["return", ANY, ";"]) {
        let value = &tokens[at + 1];
        if value.kind == Kind::String && !program.mentions("YY_DECL") {
            let help = "one character goes in single quotes; give a longer token a name, with `%token`";
            let message = "this returns the address of a string, and not a token";
            return Some(Diagnostic::warning(value.span(), message).help(help));
        }
        let is_always_reached = matches!(tokens.text_before(at), "" | ";" | "{");
        if is_always_reached && tokens.text(at + 3) == "BEGIN" {
            let warning = Diagnostic::warning(tokens[at + 3].span(), "this `BEGIN` never runs");
            return Some(warning.help("put it before the `return`"));
        }
    }
    None
}

/// The `yytext` in `target… = yytext;`, also with a cast or an offset.
fn assigned_text(tokens: &[CodeToken<'_>], target: &[&str]) -> Option<Span> {
    for statement in tokens.split(|token| token.is_any(&[";", "{", "}"])) {
        if statement.matches_at(0, target)
            && let Some(equals) = statement.find(&["="])
            && let ["yytext"]
            | ["yytext", "+", _]
            | ["&", "yytext", "[", _, "]"]
            | ["(", .., "*", ")", "yytext"] = statement[equals + 1..].texts()[..]
        {
            return Some(statement[statement.find(&["yytext"])?].span());
        }
    }
    None
}

/// The `yytext` that an action stores in `yylval`, if the grammar uses it after the buffer may have changed.
fn kept_text(
    UserProgram { rules, in_scanner, .. }: &UserProgram<'_>,
    values: &TokenValues<'_>,
    pattern: &Pattern,
) -> Option<Span> {
    let span: Span = assigned_text(in_scanner.within(pattern.effect.code?), &["yylval"])?;
    // A value of a class, such as `std::string`, makes its own copy.
    let Some(rules) = rules else { return (!in_scanner.mentions("std")).then_some(span) };
    let text = &rules.file.source.text;
    let declares_class = |line: &str| {
        (line.contains("YYSTYPE") || line.contains("api.value.type"))
            && line.contains("string")
            && !line.contains("char")
    };
    if rules.bison.unions.is_empty() && text.lines().any(declares_class) {
        return None;
    }
    let value: &TokenValue<'_> = values.get(pattern.token()?)?;
    // After a production's last symbol the parser has seldom read further, so the action can still copy
    // the text.
    let is_late = |ValueUse { reference, .. }: &ValueUse<'_>| {
        reference.depth != Some(0) || text[..reference.span.start()].trim_end().ends_with('=')
    };
    if value.is_passed_on || value.uses.iter().any(is_late) { Some(span) } else { None }
}

/// An action that sets no value for a token whose value the grammar uses, or sets the wrong member.
fn wrong_value(program: &UserProgram<'_>, values: &TokenValues<'_>, pattern: &Pattern) -> Option<Diagnostic> {
    const LIBRARY: [&str; 7] = ["printf", "fprintf", "puts", "strlen", "atoi", "atof", "strdup"];
    let (GrammarFile { file, bison, .. }, code) = (program.rules?, &program.in_scanner);
    let (action, name) = (pattern.effect.code?, pattern.token()?);
    let ValueUse { production, reference } = values.get(name)?.uses.first()?;

    // The value may be set by code that is out of sight.
    if pattern.effect.is_guessed
        || !pattern.conditions.is_empty()
        || bison.settings.get("api.value.type") == Some("variant")
        || (code.mentions("YY_USER_ACTION") && code.helpers.place("YY_USER_ACTION").is_none())
        || !pattern.effect.foreign_calls.iter().all(|call| LIBRARY.contains(&call.as_str()))
    {
        return None;
    }

    // Is any value set?
    let (source, tokens) = (&file.source, code.within(action));
    let used = format!("{} uses it as `{}`", source.place(production.span), reference.span.of(&source.text));
    let reached = code.helpers.reach([tokens.texts(), vec!["YY_USER_ACTION"]].concat());
    if !reached.iter().any(|text| text.contains("lval")) && !code.mentions("YY_DECL") {
        let member = reference.value_type.as_ref().map_or(String::new(), |member| format!(".{member}"));
        let warning = Diagnostic::warning(action, format!("this action gives {name} no value"));
        return Some(warning.note(used).help(format!("set `yylval{member}` before the `return`")));
    }

    // Is it a member of the `%union` that has the right type?
    let wanted: &str = reference.value_type.as_deref()?;
    let assignments = tokens.find_all(&["yylval", ANY, ANY, "="]);
    let at = assignments.into_iter().find(|&at| tokens[at + 1].is_any(&[".", "->"]))? + 2;
    let member: &str = tokens.text(at);
    let type_of =
        |name: &str| bison.unions.iter().find_map(|union| member_type(union.of(&source.text), name));
    if reached.contains(wanted) || type_of(wanted)? == type_of(member)? {
        return None;
    }
    let message = format!("this sets `yylval.{member}`, but {name} has the type <{wanted}>");
    let help = format!("set `yylval.{wanted}`, or declare the token with <{member}>");
    Some(Diagnostic::warning(tokens[at].span(), message).note(used).help(help))
}

/// The type of a union's member, without blanks.
fn member_type(members: &str, name: &str) -> Option<String> {
    let mut types = members.split(';').filter_map(|member| member.trim_end().strip_suffix(name));
    Some(types.find(|written| written.ends_with([' ', '\t', '*']))?.split_whitespace().collect())
}

/// `$$ = yytext` in one of the grammar's actions.
pub(super) fn text_as_value(code: &FileCode<'_>) -> Option<Diagnostic> {
    let span: Span = assigned_text(&code.tokens, &["$", "$"])?;
    let message = "`yytext` is the latest match, which may be past this rule, and does not last";
    let help = format!("in the scanner, give the token its text as a value, and {COPY_ADVICE}");
    Some(Diagnostic::warning(span, message).help(help))
}
