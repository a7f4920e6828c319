//! Beginners' syntax errors, for which the shortest repair would mislead.

use crate::frontend::driver::{hint, stray_else};
use crate::recovery::Nearby;
use crate::source::{Diagnostic, did_you_mean, quoted};

/// The first of these checks that recognises the mistake.
pub fn slip(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    [
        missing_type,
        faulty_head,
        misspelt_keyword,
        comma_in_for,
        unquoted_text,
        else_with_condition,
        stray_else,
    ]
    .iter()
    .find_map(|recognise| recognise(nearby))
}

pub fn is_type(nearby: &Nearby<'_>, offset: isize) -> bool {
    matches!(nearby.text(offset), "int" | "char" | "void")
}

fn follows_type(nearby: &Nearby<'_>, at: isize) -> bool {
    is_type(nearby, at - 1) || (nearby.text(at - 1) == "*" && is_type(nearby, at - 2))
}

/// Whether the name at an offset has followed a type before.
pub fn is_declared(nearby: &Nearby<'_>, at: isize) -> bool {
    let mut earlier = (isize::MIN..at).rev().take_while(|&offset| !nearby.text(offset).is_empty());
    earlier.any(|offset| nearby.text(offset) == nearby.text(at) && follows_type(nearby, offset))
}

/// The offset of the token before the `(` in `… (…) {`, if the error is at that `{`.
fn before_condition(nearby: &Nearby<'_>) -> Option<isize> {
    nearby.open_parenthesis(-1).filter(|_| nearby.text(-1) == ")" && nearby.text(0) == "{").map(|it| it - 1)
}

/// A name that begins a statement, is close to a keyword, and is not declared: `retrun 1;`.
fn misspelt_keyword(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    let line = |offset: isize| nearby.source.line(nearby.span(offset).start);
    let (at, keywords): (isize, &[&str]) = match before_condition(nearby) {
        Some(at) => (at, &["if"]),
        None if nearby.expects("int") && nearby.is(1, "IDENTIFIER") => (0, &["int", "char", "void"]),
        None if line(-1) != line(0) => return None,
        None if nearby.is(0, "IDENTIFIER") => (-1, &["int", "char", "void", "return", "else"]),
        None if nearby.text(0) == "{" => (-1, &["else"]),
        None => (-1, &["return"]),
    };
    let word: &str = nearby.text(at);
    let begins_statement = matches!(nearby.text(at - 1), "" | ";" | "{" | "}" | ")" | "else");
    let help: String = did_you_mean(word, keywords.iter().copied())?;
    (nearby.is(at, "IDENTIFIER") && begins_statement && !is_declared(nearby, at))
        .then(|| Diagnostic::error(nearby.span(at), format!("{} is not a keyword", quoted(word))).help(help))
}

/// The usual repair, a `;` before the `{`, would make that block run always.
fn else_with_condition(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    let keyword: isize = before_condition(nearby).filter(|&it| nearby.text(it) == "else")?;
    hint(
        nearby.span(keyword + 1).to(nearby.span(-1)),
        "`else` takes no condition",
        "write `else if`, or delete the condition",
    )
}

fn comma_in_for(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    if nearby.text(0) != "," || nearby.text(nearby.open_parenthesis(0)? - 1) != "for" {
        return None;
    }
    hint(
        nearby.span(0),
        "unexpected `,` inside `for (...)`",
        "its three parts are one expression each, with `;` between: `for (i = 0; i < n; i = i + 1)`",
    )
}

/// `printStr(Hello world)`.
fn unquoted_text(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    let are_words = nearby.is(-1, "IDENTIFIER") && nearby.is(0, "IDENTIFIER");
    if !are_words || [nearby.text(-3), nearby.text(-2)] != ["printStr", "("] || is_declared(nearby, -1) {
        return None;
    }
    hint(
        nearby.span(-1).to(nearby.span(0)),
        "these words are read as names",
        "a string goes in double quotes",
    )
}

/// Old C lets a function leave out `int`.
fn missing_type(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    let begins_item: bool = nearby.start_after(&[";", "{", "}"]) == 0 && nearby.expects("void");
    if !begins_item || !nearby.is(0, "IDENTIFIER") || nearby.text(1) != "(" {
        return None;
    }
    let closing: isize = (2..200).find(|&offset| nearby.text(offset) == ")")?;
    let message = format!("the function {} has no return type", quoted(nearby.text(0)));
    (nearby.text(closing + 1) == "{")
        .then(|| Diagnostic::error(nearby.span(0), message).help("write `int` before its name"))
}

/// A mistake in a function's head, for which the usual repair would change the meaning.
fn faulty_head(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    let here = nearby.span(0);
    let begins_declaration = nearby.expects("void") && !nearby.expects("IDENTIFIER");
    let follows_head = || {
        nearby.text(-2) == ")" && nearby.open_parenthesis(-2).is_some_and(|it| follows_type(nearby, it - 1))
    };
    match [nearby.text(-1), nearby.text(0)] {
        [",", name]
            if begins_declaration && nearby.is(0, "IDENTIFIER") && matches!(nearby.text(1), "," | ")") =>
        {
            let message = format!("the parameter {} has no type", quoted(name));
            hint(here, &message, "each has its own, as in `int a, int b`")
        }
        [";", "{"] if begins_declaration && follows_head() && !nearby.follows_misplaced_brace() => {
            hint(nearby.span(-1), "this `;` cuts the function off from its body", "delete it")
        }
        _ => None,
    }
}
