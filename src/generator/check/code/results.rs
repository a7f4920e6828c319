//! Actions that compute the wrong value: they leave `$$` unset, or read the wrong `$n`.
//!
//! Before each action a parser in C copies `$1` to `$$`. So a result is lost only where `$1` is not of its
//! type, or is a token with no value, like the bracket in `'(' sum ')'`.

use super::actions::{Action, Actions, Alternative};
use super::c_types::{Class, is_same_type};
use super::program::{EXITS, Program};
use crate::generator::actions::c_code::under_condition;
use crate::generator::actions::tokens::{CodeToken, TokenRun};
use crate::generator::model::grammar::Symbol;
use crate::source::{Diagnostic, Span, quoted};

pub fn check<'a>(program: &Program<'a>, actions: &Actions<'_, 'a>) {
    let code = actions.parser.code;
    let alternatives = || actions.alternatives.iter();
    code.warn_once(alternatives().filter_map(|alternative| unset_result(program, actions, alternative)));
    code.warn_once(alternatives().filter_map(|alternative| wild_result(actions, alternative)));
    code.warn_once(actions.all().filter_map(|(_, action)| local_result(actions, action)));
    code.warn_once(alternatives().filter_map(|alternative| returned_result(actions, alternative)));
    for (alternative, action) in actions.all() {
        let miscount =
            late_text(actions, alternative, action).or_else(|| absent_value(actions, alternative, action));
        code.warn_of(miscount.or_else(|| repeated_value(actions, alternative, action)));
    }
}

/// Whether the `$$` that an action starts with is of use.
fn starts_with_value(actions: &Actions<'_, '_>, alternative: &Alternative<'_>) -> bool {
    let (grammar, production) = (actions.grammar, alternative.production);
    let Some(&first) = production.symbols.first() else { return false };
    match (grammar.rules[production.rule].value_type.as_deref(), grammar.value_type(first)) {
        (None, _) => !actions.lacks_value(first),
        (Some(_), None) => false,
        (wanted, given) => match (actions.c_type(wanted), actions.c_type(given)) {
            (Some(wanted), Some(given)) => {
                is_same_type(wanted, given)
                    || (Class::of(wanted) == Class::Pointer && Class::of(given) == Class::Pointer)
            }
            _ => true,
        },
    }
}

fn unset_result<'a>(
    program: &Program<'a>,
    actions: &Actions<'_, 'a>,
    alternative: &Alternative<'_>,
) -> Option<Diagnostic> {
    let (grammar, production) = (actions.grammar, alternative.production);
    let (rule, symbols) = (&grammar.rules[production.rule], &production.symbols);
    let is_recovery = grammar.error_token.is_some_and(|error| symbols.contains(&Symbol::Token(error)));
    // Bison itself warns where there is a `%destructor`, or a type and no action.
    let has_warning = actions.parser.rules.bison.destructors.contains_key(&Symbol::Rule(production.rule))
        || (rule.value_type.is_some() && alternative.last.is_none());
    if !actions.is_read[production.rule] || is_recovery || has_warning {
        return None;
    }
    let is_alike = |&number: &usize| {
        let symbol: Symbol = alternative.symbol(number);
        grammar.value_type(symbol) == rule.value_type.as_deref() && actions.has_value(symbol)
    };
    let alike: Vec<usize> = (1..=symbols.len()).filter(is_alike).collect();
    let is_lost = match (actions.has_variants(), &rule.value_type) {
        // An empty object is often just what is meant.
        (true, _) => !alike.is_empty(),
        (false, Some(_)) => !starts_with_value(actions, alternative),
        (false, None) => {
            !starts_with_value(actions, alternative)
                && actions.is_set[production.rule]
                && (symbols.is_empty() || !alike.is_empty())
        }
    };
    if !is_lost {
        return None;
    }
    let name: String = quoted(&rule.name);
    let Some(action) = &alternative.last else {
        let (message, value): (String, String) = match (symbols.first(), &alike[..]) {
            (None, _) => (
                format!("this empty alternative leaves `$$` unset, though the value of {name} is used"),
                "…".to_owned(),
            ),
            (Some(&first), [number]) => (
                format!("with no action, {name} gets the value of {}, which has none", grammar.name(first)),
                format!("${number}"),
            ),
            _ => return None,
        };
        return Some(
            Diagnostic::warning(production.span, message).help(format!("add `{{ $$ = {value}; }}`")),
        );
    };
    let is_conditional: Vec<bool> = under_condition(&action.tokens);
    let results = action
        .values
        .iter()
        .filter(|&&(at, reference)| reference.depth.is_none() && action.tokens.text(at + 1) != "==");
    let results: Vec<usize> = results.map(|&(at, _)| at).collect();
    let has_one_branch = action.tokens.find_all(&["if"]).len() == 1
        && !action.tokens.has_any(&["else", "switch", "for", "while"]);
    let when: &str = match results[..] {
        [] => "never sets `$$`",
        _ if has_one_branch && results.iter().all(|&at| is_conditional[at]) && !actions.has_variants() => {
            "sets `$$` only under a condition"
        }
        _ => return None,
    };
    if may_give_up(program, actions, action) {
        return None;
    }
    let mut warning =
        Diagnostic::warning(action.span, format!("this action {when}, though the value of {name} is used"));
    if let Some(middle) = alternative.middle.iter().find(|middle| middle.mentions_result()) {
        warning = warning.related(middle.span, "the `$$` of an action in the middle is only its own");
    }
    Some(warning.help(if results.is_empty() {
        "assign the result to `$$`"
    } else {
        "set it in an `else` too"
    }))
}

/// Whether an action reports an error or ends the parse, or may set its result by bison's own name for that.
fn may_give_up<'a>(program: &Program<'a>, actions: &Actions<'_, 'a>, action: &Action<'_>) -> bool {
    let reach = program.reach(actions.parser.code, action.span);
    let reports_error = |token: &CodeToken<'_>| {
        token.is_name()
            && ["error", "fatal", "fail", "panic"].iter().any(|word| token.text.to_lowercase().contains(word))
    };
    reach.has_any(&EXITS)
        || reach.has_any(&["YYERROR", "YYABORT", "YYACCEPT", "YYNOMEM", "yyval", "yylhs"])
        || action.tokens.has_any(&["return", "assert"])
        || action.tokens.iter().any(reports_error)
}

/// `return $1 + $3;`, which returns from `yyparse`.
fn returned_result(actions: &Actions<'_, '_>, alternative: &Alternative<'_>) -> Option<Diagnostic> {
    let action: &Action<'_> =
        alternative.last.as_ref().filter(|_| actions.is_read[alternative.production.rule])?;
    let at: usize = action.tokens.find(&["return"])?;
    let end: usize = action.tokens.statement_end(at);
    if action.tokens.has_any(&["[", "if"])
        || !action.values.iter().any(|&(value, _)| at < value && value < end)
    {
        return None;
    }
    let warning = Diagnostic::warning(action.tokens[at].span(), "this `return` ends the whole parse");
    Some(warning.help("to give the rule its value, assign that to `$$`"))
}

/// `yytext` in an action, for a token that is no longer the latest match.
fn late_text(
    actions: &Actions<'_, '_>,
    alternative: &Alternative<'_>,
    action: &Action<'_>,
) -> Option<Diagnostic> {
    let at: usize = action.tokens.iter().position(|token| token.is_any(&["yytext", "yylval"]))?;
    let name: &str = action.tokens.text(at);
    let is_open_token = |number: usize| {
        alternative.symbol(number).token().is_some() && actions.has_value(alternative.symbol(number))
    };
    let wanted: usize =
        (1..action.seen).find(|&number| is_open_token(number) && !alternative.uses(number))?;
    // Only a token with a value changes `yylval`. An action may well want the text of its last token.
    let is_past = match name {
        "yytext" => !is_open_token(action.seen) && alternative.symbol(action.seen).token().is_some(),
        _ => (wanted + 1..=action.seen).any(|later| is_open_token(later) && alternative.uses(later)),
    };
    if !is_past || action.tokens.iter().any(|token| token.text.contains("error")) {
        return None;
    }
    let token: &str = actions.grammar.name(alternative.symbol(wanted));
    let warning = Diagnostic::warning(
        action.tokens[at].span(),
        format!("by now `{name}` is of a later token than {token}"),
    );
    Some(warning.help(format!("use `${wanted}`, the value that the scanner gave it")))
}

/// `$$->left = $1`, `strcpy($$, …)` or `$$ += $2`, before `$$` has been given a value.
fn wild_result(actions: &Actions<'_, '_>, alternative: &Alternative<'_>) -> Option<Diagnostic> {
    let action: &Action<'_> = alternative.last.as_ref().filter(|_| !actions.has_variants())?;
    let &(at, first) = action.values.iter().find(|(_, reference)| reference.depth.is_none())?;
    let class: Class = actions.class(first.value_type.as_deref());
    let is_followed = matches!(action.tokens.text(at + 1), "->" | "[") || action.is_written_through(at);
    let is_changed = matches!(action.tokens.text(at + 1), "+" | "-" | "*" | "/" | "|")
        && action.tokens.text(at + 2) == "=";
    let (message, help): (&str, &str) = match class {
        _ if starts_with_value(actions, alternative) => return None,
        Class::Text | Class::Pointer if is_followed => {
            ("`$$` points nowhere yet, so this may crash", "first assign it some memory, as from `malloc`")
        }
        Class::Integer | Class::Real if is_changed => {
            ("`$$` has no value yet", "compute it from `$1`, `$2` and so on")
        }
        _ => return None,
    };
    Some(Diagnostic::warning(first.span, message).help(help))
}

/// `char buffer[20]; … $$ = buffer;`
fn local_result(actions: &Actions<'_, '_>, action: &Action<'_>) -> Option<Diagnostic> {
    let tokens = &action.tokens;
    for at in tokens.find_all(&["$$", "="]) {
        let takes_address: bool = tokens.text(at + 2) == "&";
        let name: usize = at + 2 + usize::from(takes_address);
        let is_pointer: bool = actions.class(action.reference_at(at)?.value_type.as_deref()).is_pointer();
        if !is_pointer || tokens.text(name + 1) != ";" || !tokens[name].is_name() {
            continue;
        }
        let Some(declared) = tokens[..at].find(&[tokens.text(name)]).filter(|&first| first > 1) else {
            continue;
        };
        let is_local = tokens[declared - 1].is_name()
            && matches!(tokens.text(declared - 2), "{" | ";" | "struct")
            && !tokens.has_any(&["static", "extern", "else", "return", "delete"]);
        if is_local && (takes_address || tokens.text(declared + 1) == "[") {
            let message = format!(
                "`{}` is gone when this action ends, and `$$` then points nowhere",
                tokens.text(name)
            );
            return Some(
                Diagnostic::warning(tokens[name].span(), message)
                    .help("keep a copy, from `strdup` or `malloc`"),
            );
        }
    }
    None
}

/// A `$n` of a sign or of an action in the middle, which is what a wrong count of the symbols gives.
fn absent_value(
    actions: &Actions<'_, '_>,
    alternative: &Alternative<'_>,
    action: &Action<'_>,
) -> Option<Diagnostic> {
    for &(at, reference) in &action.values {
        let Some(number) = action.number(reference) else { continue };
        let (symbol, written) = (alternative.symbol(number), format!("${number}"));
        let is_assigned = || {
            alternative.actions().any(|action| action.tokens.find(&[&written, "="]).is_some())
                || action.tokens.text_before(at) == "&"
        };
        if !actions.lacks_value(symbol) || is_assigned() {
            continue;
        }
        let Some(meant) = actions.likely_meant(alternative, action, number) else { continue };
        let what: String = match symbol {
            Symbol::Token(_) => format!("the token {}", actions.grammar.name(symbol)),
            Symbol::Rule(_) => "an action in the middle".to_owned(),
        };
        let warning =
            Diagnostic::warning(reference.span, format!("`{written}` is {what}, which has no value"));
        return Some(warning.help(format!("every token and every action counts; did you mean `${meant}`?")));
    }
    None
}

/// `$$ = $1 - $1`: one value is read twice in the same way, and another of its type not at all.
fn repeated_value(
    actions: &Actions<'_, '_>,
    alternative: &Alternative<'_>,
    action: &Action<'_>,
) -> Option<Diagnostic> {
    let (grammar, tokens) = (actions.grammar, &action.tokens);
    // A value with the members that are taken from it, as in `$1->type`.
    let path = |at: usize| {
        let mut end: usize = at + 1;
        while matches!(tokens.text(end), "." | "->") {
            end += 2;
        }
        &tokens[at..end.min(tokens.len())]
    };
    let is_release = |at: usize| {
        tokens.text_before(at) == "delete" || (at >= 2 && tokens.text(at - 2).to_lowercase().contains("free"))
    };
    for (index, &(second, reference)) in action.values.iter().enumerate() {
        let Some(number) = action.number(reference).filter(|_| !is_release(second)) else { continue };
        let Some(&(first, earlier)) = action.values[..index]
            .iter()
            .rev()
            .take(MAX_DISTANCE)
            .find(|&&(first, _)| path(first) == path(second))
        else {
            continue;
        };
        let symbol: Symbol = alternative.symbol(number);
        let is_one_statement = !tokens[first..second].has_any(&[";", "{", "}"]);
        // Where values have no types, a token is taken for an operand only if it is a word or a number.
        let has_type: bool = grammar.value_type(symbol).is_some();
        let is_operand = |candidate: Symbol| {
            candidate.token().is_none_or(|token| {
                grammar.tokens[token]
                    .example
                    .as_ref()
                    .is_some_and(|text| text.starts_with(char::is_alphanumeric))
            })
        };
        let is_left_out = |&other: &usize| {
            let candidate: Symbol = alternative.symbol(other);
            let is_alike = candidate == symbol
                || (is_one_statement
                    && (has_type || is_operand(candidate))
                    && grammar.value_type(candidate) == grammar.value_type(symbol));
            let is_passed_on =
                other == 1 && alternative.passes_on() && actions.is_read[alternative.production.rule];
            is_alike && actions.has_value(candidate) && !is_passed_on && !alternative.uses(other)
        };
        if let Some(other) = (1..=action.seen).find(is_left_out) {
            let [twice, never]: [Span; 2] =
                if other < number { [earlier.span, reference.span] } else { [reference.span, earlier.span] };
            let message =
                format!("this action uses `${number}` twice, and `${other}` of the same type not at all");
            let warning = Diagnostic::warning(twice, message).related(never, "also here");
            return Some(warning.help(format!(
                "did you mean `${other}`, which is {}?",
                quoted(grammar.name(alternative.symbol(other)))
            )));
        }
    }
    None
}

/// Two uses of a value are compared if fewer than this many references lie between them.
const MAX_DISTANCE: usize = 20;
