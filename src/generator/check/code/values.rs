//! Whether the value that the scanner gives a token is the one that the grammar then uses.

use super::{FileCode, UserProgram};
use crate::generator::load::GrammarFile;
use crate::generator::model::bison::Reference;
use crate::generator::model::grammar::{Production, Symbol, TokenId};
use crate::generator::model::scanner::Pattern;
use crate::source::{Diagnostic, Span};

const COPY_ADVICE: &str = "keep a copy: `strdup(yytext)`, from <string.h>";

/// A `$n` that refers to a token, with the production whose action has it.
struct ValueUse<'a> {
    production: &'a Production,
    reference: &'a Reference,
}

fn uses(GrammarFile { grammar, bison, .. }: &GrammarFile, token: TokenId) -> Vec<ValueUse<'_>> {
    let mut found: Vec<ValueUse<'_>> = Vec::new();
    for (production, annotations) in
        grammar.productions.iter().zip(&bison.annotations).filter(|it| it.0.is_useful)
    {
        let means_token = |it: &&Reference| it.value_in(production) == Some(Symbol::Token(token));
        let references = annotations.action.iter().flat_map(|it| &it.references).filter(means_token);
        found.extend(references.map(|reference| ValueUse { production, reference }));
    }
    found
}

pub(super) fn in_scanner(program: &UserProgram<'_>) -> Vec<Diagnostic> {
    let patterns = || program.scanner.spec.patterns.iter();
    let mut kept = patterns().filter_map(|pattern| kept_text(program, pattern));
    let pointer: Option<Diagnostic> = kept.next().map(|first| {
        let warning = Diagnostic::warning(
            first,
            "this keeps a pointer into the scanner's buffer, and no text of its own",
        )
        .note("once the next token is read, the text runs on into that, or is gone")
        .help(COPY_ADVICE);
        kept.filter(|&it| it != first)
            .take(3)
            .fold(warning, |warning, span| warning.related(span, "so does this"))
    });
    let mut wrong: Vec<Diagnostic> = patterns().filter_map(|pattern| wrong_value(program, pattern)).collect();
    wrong.truncate(3);
    pointer.into_iter().chain(wrong).chain(patterns().find_map(|it| faulty_return(program, it))).collect()
}

/// `return "<";`, or a `BEGIN` that only follows the `return`.
fn faulty_return(program: &UserProgram<'_>, pattern: &Pattern) -> Option<Diagnostic> {
    let words: &[(Span, &str)] = program.in_scanner.within(pattern.effect.code?);
    (0..words.len()).filter(|&at| words[at].1 == "return").find_map(|at| {
        let is_always_reached = at == 0 || matches!(words[at - 1].1, ";" | "{");
        match words[at + 1..] {
            [(span, text), (_, ";"), ..] if text.starts_with('"') && !program.mentions("YY_DECL") => Some(
                Diagnostic::warning(span, "this returns the address of a string, and not a token")
                    .help("one character goes in single quotes; give a longer token a name, with `%token`"),
            ),
            [_, (_, ";"), (span, "BEGIN"), ..] if is_always_reached => {
                Some(Diagnostic::warning(span, "this `BEGIN` never runs").help("put it before the `return`"))
            }
            _ => None,
        }
    })
}

/// The `yytext` in `target… = yytext;`, also with a cast or an offset.
fn assigned_text(words: &[(Span, &str)], target: &[&str]) -> Option<Span> {
    words.split(|it| matches!(it.1, ";" | "{" | "}")).find_map(|statement| {
        let plain: Vec<&str> = statement.iter().map(|it| it.1).collect();
        let value: &[&str] = &plain[plain.iter().position(|&it| it == "=")? + 1..];
        let is_pointer = matches!(
            value,
            ["yytext"] | ["yytext", "+", _] | ["&", "yytext", "[", _, "]"] | ["(", .., "*", ")", "yytext"]
        );
        statement
            .iter()
            .find(|it| it.1 == "yytext")
            .filter(|_| is_pointer && plain.starts_with(target))
            .map(|it| it.0)
    })
}

/// The `yytext` that an action stores in `yylval`, if the grammar uses it after the buffer may have changed.
fn kept_text(UserProgram { rules, in_scanner, .. }: &UserProgram<'_>, pattern: &Pattern) -> Option<Span> {
    let span: Span = assigned_text(in_scanner.within(pattern.effect.code?), &["yylval"])?;
    // A value of a class, such as `std::string`, makes its own copy.
    let is_pointer = |text: &str| !text.contains("string") || text.contains("char");
    let Some(rules) = rules else { return Some(span).filter(|_| !in_scanner.mentions("std")) };
    let text = &rules.file.source.text;
    let token: TokenId = rules.grammar.tokens.position(|it| pattern.token() == Some(&it.name))?;
    // After a production's last symbol the parser has seldom read further, so the action can still copy
    // the text.
    let is_used_late = |it: &ValueUse<'_>| {
        it.reference.depth != Some(0) || text[..it.reference.span.start()].trim_end().ends_with('=')
    };
    let is_passed_on = |it: &Production| {
        it.action.is_none()
            && it.symbols.first() == Some(&Symbol::Token(token))
            && rules.grammar.rules[it.rule].value_type.is_some()
    };
    let may_be_class = rules.bison.unions.is_empty()
        && !text.lines().filter(|it| it.contains("YYSTYPE") || it.contains("api.value.type")).all(is_pointer);
    (!may_be_class
        && (uses(rules, token).iter().any(is_used_late)
            || rules.grammar.productions.iter().any(is_passed_on)))
    .then_some(span)
}

/// An action that sets no value for a token whose value the grammar uses, or sets the wrong member.
fn wrong_value(program: &UserProgram<'_>, pattern: &Pattern) -> Option<Diagnostic> {
    let (rules, code) = (program.rules?, &program.in_scanner);
    let (action, name) = (pattern.effect.code?, pattern.token()?);
    let token: TokenId = rules.grammar.tokens.position(|it| it.name == name)?;
    let ValueUse { production, reference } = uses(rules, token).into_iter().next()?;
    let words: &[(Span, &str)] = code.within(action);
    let reached = code.helpers.reach(words.iter().map(|it| it.1).chain(["YY_USER_ACTION"]));
    let is_plain = !pattern.effect.is_guessed
        && pattern.conditions.is_empty()
        && rules.bison.settings.get("api.value.type").is_none_or(|it| it != "variant");
    let used = format!(
        "{} uses it as `{}`",
        rules.file.source.place(production.span),
        reference.span.of(&rules.file.source.text)
    );
    let is_library = |call: &String| {
        ["printf", "fprintf", "puts", "strlen", "atoi", "atof", "strdup"].contains(&call.as_str())
    };
    let has_hook = code.mentions("YY_USER_ACTION") && code.helpers.place("YY_USER_ACTION").is_none();
    if !is_plain || has_hook || !pattern.effect.foreign_calls.iter().all(is_library) {
        return None;
    } else if !reached.iter().any(|word| word.contains("lval")) && !code.mentions("YY_DECL") {
        let member = reference.value_type.as_ref().map_or(String::new(), |it| format!(".{it}"));
        let warning = Diagnostic::warning(action, format!("this action gives {name} no value"));
        return Some(warning.note(used).help(format!("set `yylval{member}` before the `return`")));
    }
    let wanted: &str = reference.value_type.as_deref().filter(|_| !rules.bison.unions.is_empty())?;
    let member =
        words.windows(4).find(|it| matches!([it[0].1, it[1].1, it[3].1], ["yylval", "." | "->", "="]))?[2];
    let type_of = |name: &str| {
        rules.bison.unions.iter().find_map(|it| member_type(it.of(&rules.file.source.text), name))
    };
    (!reached.contains(wanted) && type_of(wanted)? != type_of(member.1)?).then(|| {
        Diagnostic::warning(
            member.0,
            format!("this sets `yylval.{}`, but {name} has the type <{wanted}>", member.1),
        )
        .note(used)
        .help(format!("set `yylval.{wanted}`, or declare the token with <{}>", member.1))
    })
}

/// The type of a union's member, without blanks.
fn member_type(members: &str, name: &str) -> Option<String> {
    let declared = |it: &str| {
        Some(
            it.trim_end()
                .strip_suffix(name)
                .filter(|it| it.ends_with([' ', '\t', '*']))?
                .split_whitespace()
                .collect(),
        )
    };
    members.split(';').find_map(declared)
}

/// `$$ = yytext` in an action.
pub(super) fn in_grammar(code: &FileCode<'_>) -> Vec<Diagnostic> {
    let describe = |span: Span| {
        Diagnostic::warning(
            span,
            "`yytext` is the latest match, which may be past this rule, and does not last",
        )
        .help(format!("in the scanner, give the token its text as a value, and {COPY_ADVICE}"))
    };
    assigned_text(&code.words, &["$", "$"]).map(describe).into_iter().collect()
}
