//! The types of values: tags and members that the `%union` lacks, and values that are used as another type.

use super::actions::{Action, Actions, Alternative, WRITERS};
use super::c_types::Class;
use super::program::{Lexer, Program};
use super::unit::Unit;
use crate::generator::actions::c_code::mentions;
use crate::generator::actions::tokens::{CodeToken, Kind, TokenRun};
use crate::generator::model::bison::Reference;
use crate::source::{Diagnostic, Span, did_you_mean, list};

pub fn check(program: &Program<'_>, actions: &Actions<'_, '_>) {
    let has_sound_tags: bool = check_tags(actions);
    let code = actions.parser.code;
    code.warn_once(actions.all().filter_map(|(_, action)| mixed_types(actions, action)));
    code.warn_once(actions.all().filter_map(|(_, action)| wrong_format(actions, action)));
    code.warn_once(actions.all().filter_map(|(_, action)| compared_address(actions, action)));
    code.warn_once(
        actions.all().filter_map(|(alternative, action)| wrong_member(actions, alternative, action)),
    );
    let allocates = |unit: &Unit<'_>| {
        ["malloc", "calloc", "realloc", "new"].iter().any(|name| !unit.occurrences(name).is_empty())
    };
    if program.mentions("strdup") && !program.units().any(allocates) {
        code.warn_once(actions.all().filter_map(|(_, action)| appended_in_place(actions, action)));
    }
    if let Some(lexer) = program.lexer().filter(|lexer| {
        has_sound_tags && !lexer.code.mentions("YY_DECL") && lexer.code.macro_named("yylval").is_none()
    }) {
        let name: String = if lexer.is_bridged() { "yylval".to_owned() } else { code.linked("yylval") };
        if !lexer.code.has_local(&name) {
            lexer.code.warn_once(lexer.code.uses(&name).filter_map(|at| misused_value(actions, lexer, at)));
        }
    }
}

/// Whether all the members of the `%union` are known. A macro, or a `struct` with no name, may hide some.
fn knows_members(actions: &Actions<'_, '_>) -> bool {
    let (unions, text) = (&actions.parser.rules.bison.unions, actions.parser.code.text());
    !unions.is_empty() && !unions.iter().any(|members| members.of(text).contains('#'))
}

/// The warning for a name that is not in the `%union` at all.
fn no_member(actions: &Actions<'_, '_>, name: &str, span: Span) -> Option<Diagnostic> {
    let (unions, code) = (&actions.parser.rules.bison.unions, actions.parser.code);
    let names = || actions.members.iter().map(|member| member.name.as_str());
    let is_nested = unions.iter().any(|members| {
        let members: &str = members.of(code.text());
        members.contains(['{', ':', '(']) && mentions(members, name) && Class::of(name) == Class::Other
    });
    if !knows_members(actions)
        || names().any(|member| member == name)
        || is_nested
        || code.macro_named(name).is_some()
    {
        return None;
    }
    let of_that_type =
        actions.members.iter().find(|member| member.c_type.replace(' ', "") == name.replace(' ', ""));
    let help: String = match of_that_type {
        Some(member) => format!("a tag is the name of a member, and not its type: write `<{}>`", member.name),
        None => did_you_mean(name, names()).unwrap_or_else(|| {
            format!(
                "add it there, or write {}",
                list(&Vec::from_iter(names().map(|name| format!("`{name}`"))), "or")
            )
        }),
    };
    Some(Diagnostic::warning(span, format!("the `%union` has no member `{name}`")).help(help))
}

/// Checks each tag that reaches the C code, and tells whether all are members.
fn check_tags(actions: &Actions<'_, '_>) -> bool {
    let (bison, code) = (&actions.parser.rules.bison, actions.parser.code);
    let in_actions =
        actions.all().flat_map(|(_, action)| action.values.iter().map(|&(_, reference)| reference));
    let handlers =
        bison.destructors.values().chain(bison.printers.values()).flat_map(|block| &block.references);
    let mut seen: Vec<&str> = Vec::new();
    let mut is_sound = true;
    for Reference { span, value_type, .. } in
        in_actions.chain(handlers).filter(|reference| !reference.is_location)
    {
        let Some(tag) = value_type.as_deref().filter(|tag| !seen.contains(tag)) else { continue };
        seen.push(tag);
        let declared: Option<Span> =
            bison.tags.iter().copied().find(|written| written.of(code.text()) == tag);
        let span: Span = declared.unwrap_or(*span);
        if actions.value_type == "int" && !bison.settings.has("api.value.type") {
            let warning = Diagnostic::warning(
                span,
                format!("this grammar has no `%union`, so its values have no member `{tag}`"),
            );
            code.warn(warning.help(format!(
                "add `%union {{ TYPE {tag}; }}`; or, if the tags are types, `%define api.value.type union`"
            )));
            return false;
        }
        // A tag may be a path, as in `<pair.first>`.
        let member: &str = tag.split(['.', '-', '[']).next().unwrap_or(tag).trim();
        if let Some(warning) = no_member(actions, member, span) {
            code.warn(warning);
            is_sound = false;
        }
    }
    // A tag that no action uses does no harm yet, so it is named only if it is nearly a member.
    for &span in &bison.tags {
        let tag: &str = span.of(code.text());
        let members = actions.members.iter().map(|member| member.name.as_str());
        if !seen.contains(&tag) && did_you_mean(tag, members).is_some() {
            seen.push(tag);
            code.warn_of(no_member(actions, tag, span));
        }
    }
    is_sound
}

/// A use of `yylval` in the scanner that does not fit its type.
fn misused_value(actions: &Actions<'_, '_>, lexer: Lexer<'_, '_>, at: usize) -> Option<Diagnostic> {
    let tokens: &[CodeToken<'_>] = &lexer.code.tokens;
    let (span, name, sign) = (tokens[at].span(), tokens.text(at), tokens.text(at + 1));
    let has_union = !actions.parser.rules.bison.unions.is_empty();
    let has_member = matches!(sign, "." | "->");
    let right_sign: &str = if lexer.is_bridged() { "->" } else { "." };
    let warning = |message: String, help: String| Some(Diagnostic::warning(span, message).help(help));
    if has_member && sign != right_sign && (has_union || lexer.is_bridged()) && !lexer.has("c++") {
        let what: &str = if lexer.is_bridged() {
            "with `bison-bridge`, `yylval` is a pointer"
        } else {
            "`yylval` is a pointer only with `bison-bridge`"
        };
        return warning(what.to_owned(), format!("write `{name}{right_sign}{}`", tokens.text(at + 2)));
    }
    if has_member && actions.value_type == "int" {
        let help = format!("give the grammar a `%union` with the member `{}`", tokens.text(at + 2));
        return warning(format!("`{name}` is an `int`, as the grammar has no `%union`"), help);
    }
    if has_member && let Some(warning) = no_member(actions, tokens.text(at + 2), tokens.get(at + 2)?.span()) {
        return Some(warning);
    }
    let (end, member): (usize, Option<&str>) =
        if has_member { (at + 3, Some(tokens.text(at + 2))) } else { (at + 1, None) };
    let (c_type, target) = (actions.c_type(member)?, tokens[at..end].joined());
    let is_written = at >= 2 && tokens[at - 2].is_any(&WRITERS) && tokens.text(end) == ",";
    if is_written && Class::of(c_type) == Class::Text {
        let assignment: Vec<&str> = [tokens[at..end].texts(), vec!["="]].concat();
        let start: usize = tokens[..at].iter().rposition(|token| token.text == "return").unwrap_or(0);
        if tokens[start..at].find(&assignment).is_none() && !actions.parser.code.mentions(name) {
            return warning(
                format!("`{target}` points nowhere, so this may crash"),
                format!("write `{target} = strdup(…)`"),
            );
        }
    }
    if tokens.text(end) != "=" || (lexer.is_bridged() && !has_member && tokens.text_before(at) != "*") {
        return None;
    }
    let given: Class = class_of_expression(&tokens[end + 1..tokens.statement_end(end)]);
    if has_union && !has_member && given != Class::Other {
        let fitting = actions.members.iter().find(|member| Class::of(&member.c_type) == given);
        let help = format!(
            "name the member, as in `{name}{right_sign}{}`",
            fitting.map_or("member", |member| &member.name)
        );
        return warning(format!("`{name}` is the whole `%union`, so this does not build"), help);
    }
    let (what, wanted): (&str, &str) = match (Class::of(c_type), given) {
        (Class::Integer, Class::Real) => ("a fraction, which is cut off", "double"),
        (Class::Integer | Class::Real, Class::Text) => ("an address", "char *"),
        (Class::Text, Class::Integer | Class::Real) => ("a number", "int"),
        _ => return None,
    };
    let help: String = match member {
        None => {
            format!("give the grammar `%define api.value.type {{{wanted}}}`, or a `%union` for several types")
        }
        Some(_) => format!("set a member of the type `{wanted}`"),
    };
    warning(format!("`{target}` has the type `{c_type}`, and this gives it {what}"), help)
}

/// The class of `yytext`, of a string, and of a call of the library. The `;` after it is included.
fn class_of_expression(tokens: &[CodeToken<'_>]) -> Class {
    let is_whole_call = tokens.arguments(1).is_some_and(|call| tokens.text(call.end) == ";");
    match tokens.text(0) {
        "atoi" | "atol" | "strtol" | "strlen" if is_whole_call => Class::Integer,
        "atof" | "strtod" if is_whole_call => Class::Real,
        "strdup" | "strndup" if is_whole_call => Class::Text,
        "yytext" if tokens.len() == 2 => Class::Text,
        "yytext" if tokens.len() == 5 && tokens.text(1) == "[" => Class::Integer,
        "*" if tokens.len() == 3 && tokens.text(1) == "yytext" => Class::Integer,
        _ if tokens.len() == 2 && tokens[0].kind == Kind::String => Class::Text,
        _ => Class::Other,
    }
}

/// The type of the reference at a position.
fn type_at<'s>(actions: &'s Actions<'_, '_>, action: &'s Action<'_>, at: usize) -> Option<&'s str> {
    actions.c_type(action.reference_at(at)?.value_type.as_deref())
}

/// `$$ = $2;` from a pointer to a number, or back.
fn mixed_types(actions: &Actions<'_, '_>, action: &Action<'_>) -> Option<Diagnostic> {
    action.tokens.find_all(&["$$", "=", "", ";"]).into_iter().find_map(|at| {
        let (wanted, given) = (type_at(actions, action, at)?, type_at(actions, action, at + 2)?);
        if wanted == "bool" || !cannot_convert(Class::of(wanted), Class::of(given)) {
            return None;
        }
        let message = format!("this value has the type `{given}`, and `$$` the type `{wanted}`");
        Some(
            Diagnostic::warning(action.span_at(at + 2), message)
                .help("convert it, or give the two symbols one type"),
        )
    })
}

/// `$<number>1` for a symbol that has a pointer, or the reverse.
fn wrong_member(
    actions: &Actions<'_, '_>,
    alternative: &Alternative<'_>,
    action: &Action<'_>,
) -> Option<Diagnostic> {
    action.values.iter().find_map(|&(at, reference)| {
        let symbol = alternative.symbol(action.number(reference)?);
        let (declared, written) = (actions.grammar.value_type(symbol)?, reference.value_type.as_deref()?);
        if declared == written
            || action.tokens.text(at + 1) == "="
            || !cannot_convert(actions.class(Some(declared)), actions.class(Some(written)))
        {
            return None;
        }
        let message = format!(
            "the value of {} is in the member `{declared}`, and not in `{written}`",
            actions.grammar.name(symbol)
        );
        Some(
            Diagnostic::warning(reference.span, message)
                .help(format!("write `{}`, and convert that", action.tokens.text(at))),
        )
    })
}

fn cannot_convert(one: Class, other: Class) -> bool {
    (one.is_number() && other.is_pointer()) || (one.is_pointer() && other.is_number())
}

/// `printf("%d", $1)` for a value that is no integer, and the like.
fn wrong_format(actions: &Actions<'_, '_>, action: &Action<'_>) -> Option<Diagnostic> {
    let tokens = &action.tokens;
    for at in (0..tokens.len()).filter(|&at| tokens[at].is_any(&["printf", "fprintf", "sprintf"])) {
        let Some(call) = tokens.arguments(at + 1) else { continue };
        let first = usize::from(tokens.text(at) != "printf");
        let Some([format]) = call
            .list
            .get(first)
            .filter(|format| format.text(0).starts_with('"') && !format.text(0).contains(['*', '$']))
        else {
            continue;
        };
        let plain: String = format.text.replace("%%", "");
        let letters = plain
            .split('%')
            .skip(1)
            .map(|rest| rest.chars().find(|c| c.is_alphabetic() && !"lhLzjt".contains(*c)));
        for (letter, argument) in letters.zip(&call.list[first + 1..]) {
            let [value] = argument else { continue };
            let position: usize = tokens.partition_point(|token| token.offset < value.offset);
            let (Some(letter), Some(c_type)) = (letter, type_at(actions, action, position)) else { continue };
            let right: &str = match Class::of(c_type) {
                Class::Integer if "sfge".contains(letter) => "%d",
                Class::Real if "sdiucx".contains(letter) => "%g",
                Class::Text if "dicfge".contains(letter) => "%s",
                _ => continue,
            };
            let message = format!("this value has the type `{c_type}`, but is printed with `%{letter}`");
            return Some(
                Diagnostic::warning(action.span_at(position), message)
                    .help(format!("write `{right}`, or give the symbol another type")),
            );
        }
    }
    None
}

/// `$1 == "if"`.
fn compared_address(actions: &Actions<'_, '_>, action: &Action<'_>) -> Option<Diagnostic> {
    let tokens = &action.tokens;
    let &(at, reference) = action.values.iter().find(|&&(at, reference)| {
        matches!(tokens.text(at + 1), "==" | "!=")
            && tokens.text(at + 2).starts_with('"')
            && tokens.text_before(at) != "*"
            && actions.class(reference.value_type.as_deref()) == Class::Text
    })?;
    let help =
        format!("write `strcmp({}, {}) {} 0`", tokens.text(at), tokens.text(at + 2), tokens.text(at + 1));
    Some(Diagnostic::warning(reference.span, "this compares two addresses, and not the texts").help(help))
}

/// `strcat($1, $2)`, in a program whose texts all come from `strdup`.
fn appended_in_place(actions: &Actions<'_, '_>, action: &Action<'_>) -> Option<Diagnostic> {
    let &(_, reference) = action.values.iter().find(|&&(at, reference)| {
        let is_assigned = || {
            action.tokens[..at].find(&[action.tokens.text(at), "="]).is_some_and(|start| {
                action.reference_at(start + 2).is_none() && action.tokens.text(start + 2) != "strdup"
            })
        };
        action.is_written_through(at)
            && action.tokens.text(at - 2) == "strcat"
            && actions.class(reference.value_type.as_deref()) == Class::Text
            && !is_assigned()
    })?;
    let warning = Diagnostic::warning(reference.span, "a text from `strdup` has no room for more");
    Some(warning.help("get room for both texts from `malloc`, and copy them there"))
}
