//! Values that are freed twice, or used after they are freed.
//!
//! The parser frees values too. It runs the `%destructor` of each symbol that it drops at a syntax error, and
//! that of the start symbol when it accepts. It runs none for the symbols of a production that it has
//! reduced.

use super::actions::{Action, Actions, Alternative};
use super::program::Program;
use crate::generator::actions::c_code::under_condition;
use crate::generator::actions::tokens::{ANY, CodeToken, TokenRun};
use crate::generator::model::grammar::Symbol;
use crate::source::{Diagnostic, Span, quoted};

/// A statement that frees a whole value: `free($1);`, `delete $1;` or a call of a function that does so.
#[derive(Clone, Copy)]
pub struct Release {
    /// The position of the value among the action's tokens.
    at: usize,
    /// The `n` of its `$n`.
    pub number: usize,
}

pub fn check<'a>(program: &Program<'a>, actions: &Actions<'_, 'a>) {
    let code = actions.parser.code;
    code.warn_of(freed_number(actions));
    for alternative in &actions.alternatives {
        let fault = alternative.actions().find_map(|action| {
            releases(program, actions, action)
                .iter()
                .find_map(|release| misuse(actions, alternative, action, release))
        });
        code.warn_of(fault.or_else(|| kept_result(program, actions, alternative)));
    }
}

/// A `%destructor` that frees, for a symbol whose value is a number. That comes of `<*>`.
fn freed_number(actions: &Actions<'_, '_>) -> Option<Diagnostic> {
    actions.parser.rules.bison.destructors.iter().find_map(|(&symbol, block)| {
        let tokens: &[CodeToken<'_>] = actions.parser.code.within(block.span);
        tokens.find(&["free", "(", "$", "$", ")"]).or(tokens.find(&["delete", "$", "$", ";"]))?;
        let tag: &str =
            actions.grammar.value_type(symbol).filter(|tag| actions.class(Some(tag)).is_number())?;
        let message = format!(
            "this %destructor also frees the value of {}, a number of the type <{tag}>",
            actions.grammar.name(symbol)
        );
        Some(Diagnostic::warning(block.span, message).help("name only the types of pointers after it"))
    })
}

/// Whether a call of this name frees its one argument.
fn frees<'a>(program: &Program<'a>, actions: &Actions<'_, 'a>, name: &str) -> bool {
    if name == "free" {
        return true;
    }
    let Some((unit, function)) = program.routine(actions.parser.code, name) else {
        let mut destructors = actions.parser.rules.bison.destructors.values();
        let is_called = |body: &[CodeToken<'_>]| body.matches_at(0, &["{", name, "(", "$", "$", ")"]);
        return name.to_lowercase().contains("free")
            && destructors.any(|block| is_called(actions.parser.code.within(block.span)));
    };
    let body: &[CodeToken<'_>] = unit.within(function.body);
    let release: Option<usize> = body.find(&["free", "(", ANY, ")"]).or(body.find(&["delete", ANY, ";"]));
    // What is assigned in the function is not its argument.
    release.is_some() && !body.has_any(&["=", "-", "return"])
}

pub fn releases<'a>(program: &Program<'a>, actions: &Actions<'_, 'a>, action: &Action<'_>) -> Vec<Release> {
    let tokens = &action.tokens;
    let mut found: Vec<Release> = Vec::new();
    for &(at, reference) in &action.values {
        let Some(number) = action.number(reference).filter(|_| at >= 2) else { continue };
        let is_deleted = tokens.text(at + 1) == ";"
            && (tokens.text(at - 1) == "delete"
                || (at >= 3 && tokens.matches_at(at - 3, &["delete", "[", "]"])));
        if is_deleted
            || (tokens.matches_at(at - 1, &["(", ANY, ")", ";"])
                && frees(program, actions, tokens.text(at - 2)))
        {
            found.push(Release { at, number });
        }
    }
    found
}

/// What is sure to run after the statement at a position: the rest of its block, up to any jump.
fn sequel(tokens: &[CodeToken<'_>], at: usize) -> std::ops::Range<usize> {
    let start: usize =
        tokens[..at].iter().rposition(|token| token.is_any(&[";", "{", "}"])).map_or(0, |end| end + 1);
    if tokens[start].is_any(&["if", "else", "case", "default"]) {
        return at..at;
    }
    let end: usize = at + tokens[at..].find(&[";"]).unwrap_or(0);
    let stops = ["}", "break", "return", "YYERROR", "YYABORT", "case", "#"];
    end..tokens.find_outside(end, &stops).unwrap_or(tokens.len())
}

fn misuse(
    actions: &Actions<'_, '_>,
    alternative: &Alternative<'_>,
    action: &Action<'_>,
    release: &Release,
) -> Option<Diagnostic> {
    let (tokens, Release { at, number }) = (&action.tokens, *release);
    let (name, freed): (&str, Span) = (tokens.text(at), action.span_at(at));
    let rest = sequel(tokens, at);
    let used_again = |later: &Action<'_>, position: usize| {
        let is_freed_again = position >= 2
            && (later.tokens.text(position - 2) == tokens.text(at - 2)
                || later.tokens.text(position - 1) == "delete");
        let message = if is_freed_again {
            format!("`{name}` is freed twice")
        } else {
            format!("`{name}` is used after it is freed")
        };
        let warning =
            Diagnostic::warning(later.span_at(position), message).related(freed, "it is freed here");
        warning.help("free it once, after its last use")
    };
    if let Some(offset) = tokens[rest.clone()].find(&[name]) {
        let is_reset: bool = tokens.text(rest.start + offset + 1) == "=";
        return if is_reset { None } else { Some(used_again(action, rest.start + offset)) };
    }
    if rest.end + 1 < tokens.len() || under_condition(tokens)[at] {
        return None;
    }

    // From here on, the value is known to be freed when the action ends.
    let symbol: Symbol = alternative.symbol(number);
    if action.seen < alternative.production.symbols.len() {
        let mut later = alternative.actions().filter(|later| later.seen > action.seen);
        if let Some((later, position)) = later.find_map(|later| Some((later, later.tokens.find(&[name])?))) {
            return if later.tokens.text(position + 1) == "=" {
                None
            } else {
                Some(used_again(later, position))
            };
        }
        actions.parser.rules.bison.destructors.get(&symbol)?;
        let warning = Diagnostic::warning(
            freed,
            format!("`{name}` is freed twice if a syntax error follows: here, and by its %destructor"),
        );
        return Some(warning.help(format!("free it in the last action, or add `{name} = NULL;` after this")));
    }
    let rule = alternative.production.rule;
    let is_result = match tokens.find_all(&["$$", "="]).last() {
        Some(&assignment) => {
            tokens.matches_at(assignment + 2, &[name, ";"]) && !under_condition(tokens)[assignment]
        }
        None => {
            number == 1
                && !action.mentions_result()
                && !actions.has_variants()
                && actions
                    .grammar
                    .value_type(symbol)
                    .is_some_and(|tag| actions.grammar.value_type(Symbol::Rule(rule)) == Some(tag))
        }
    };
    if !is_result || !actions.is_read[rule] {
        return None;
    }
    let message = format!(
        "this is also `$$`, so the value of {} is freed before it is used",
        quoted(&actions.grammar.rules[rule].name)
    );
    Some(Diagnostic::warning(freed, message).help("do not free it here, or give `$$` a copy"))
}

/// The start symbol's value is stored for later, though its `%destructor` runs at the end of the parse.
fn kept_result<'a>(
    program: &Program<'a>,
    actions: &Actions<'_, 'a>,
    alternative: &Alternative<'_>,
) -> Option<Diagnostic> {
    let (grammar, start) = (actions.grammar, alternative.production.rule);
    let action: &Action<'_> =
        alternative.last.as_ref().filter(|_| start == grammar.start() && !actions.has_variants())?;
    let destructor: Span = actions.parser.rules.bison.destructors.get(&Symbol::Rule(start))?.span;
    let tokens = &action.tokens;
    let may_free = |token: &CodeToken<'_>| {
        ["free", "delete", "destroy", "release"].iter().any(|word| token.text.to_lowercase().contains(word))
    };
    if !program.reach(actions.parser.code, destructor).bodies.iter().copied().flatten().any(may_free) {
        return None;
    }
    let source: &str = match tokens.find_all(&["$$", "="]).last() {
        Some(&at) if tokens.get(at + 2)?.is_any(&["NULL", "0", "nullptr"]) => return None,
        Some(&at) if action.reference_at(at + 2).is_some() => tokens.text(at + 2),
        Some(_) => "$$",
        None => "$1",
    };
    let is_stored = |&at: &usize| {
        let is_whole =
            matches!(tokens.text(at + 3), ";" | "=") && ["$$", source].contains(&tokens.text(at + 2));
        let is_member_of_result = at >= 2 && tokens.text(at - 2) == "$$" && tokens.text(at - 1) != "=";
        tokens[at].is_name()
            && tokens.text(at + 1) == "="
            && is_whole
            && !is_member_of_result
            && !actions.parser.code.has_local(tokens.text(at))
    };
    let at: usize = (0..tokens.len()).find(is_stored)?;
    let warning = Diagnostic::warning(
        tokens[at].span(),
        "this keeps the value of the start symbol, which its %destructor frees when the parse ends",
    );
    Some(warning.help("end the action with `$$ = NULL;`"))
}
