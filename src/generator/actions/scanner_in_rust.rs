//! What a Rust action does, read from its text. It is never run.

use super::rust_code::{body, character, closing, is_name, raw_tokens, words};
use crate::generator::model::finding::not_followed;
use crate::generator::model::grammar::wide_token_name;
use crate::generator::model::scanner::{ConditionId, Effect, Keep, Output, ScannerSpec, Switch};
use crate::source::{Diagnostic, Span};

const BRANCHING: [&str; 5] = ["if", "match", "while", "for", "loop"];
const PRINTING: [&str; 4] = ["print", "println", "write", "writeln"];
const ENDING: [&str; 4] = ["Err", "panic", "unreachable", "exit"];
/// What flex has in C, and what stands for it in Rust.
const C_HABITS: [(&str, &str); 8] = [
    ("BEGIN", "`yy.begin(NAME);`"),
    ("yy_push_state", "`yy.push(NAME);`"),
    ("yy_pop_state", "`yy.pop();`"),
    ("yyless", "`yy.less(n);`"),
    ("yymore", "`yy.more();`"),
    ("yyleng", "`yytext.len()`"),
    ("yylval", "the value inside the token, as in `NUM(yytext.parse()?)`"),
    ("ECHO", "`print!(\"{yytext}\");`"),
];

/// The effect of an action, and what was assumed to tell it.
pub fn read(code: &str, spec: &ScannerSpec) -> (Effect, Vec<String>) {
    let words: Vec<&str> = body(code);
    let mut effect = Effect::default();
    let mut assumptions: Vec<String> = Vec::new();
    let (statements, value): (Vec<&[&str]>, &[&str]) = statements(&words);
    for statement in statements.into_iter().chain([value]) {
        let is_conditional = statement.iter().any(|word| BRANCHING.contains(word));
        for at in (0..statement.len()).filter(|&at| statement[at..].starts_with(&["yy", "."])) {
            let [method, call @ ..] = &statement[at + 2..] else { continue };
            let argument: &[&str] = call.get(1..closing(call).unwrap_or(0)).unwrap_or_default();
            if *method != "span" && (is_conditional || follow(&mut effect, method, argument, spec).is_none())
            {
                assumptions.push(not_followed(&format!("yy.{method}")));
            }
        }
        let ends = statement.iter().any(|word| ENDING.contains(word));
        effect.exits |= ends && !is_conditional;
        effect.may_exit |= ends;
    }
    effect.output = output(value).unwrap_or_else(|| {
        let likely: Option<Output> = value.iter().rev().find_map(|word| named(word));
        let assumed = if let Some(Output::Token(name)) = &likely { name } else { "no token" };
        assumptions.push(format!("its value depends on the code; assuming {assumed}"));
        effect.is_opaque = (value.contains(&"yytext") && likely.is_none()) || is_call(value);
        likely.unwrap_or_default()
    });
    if effect.output == Output::Nothing && words.iter().any(|word| PRINTING.contains(word)) {
        effect.output = Output::Printed;
    }
    assumptions.dedup();
    effect.is_guessed = !assumptions.is_empty();
    (effect, assumptions)
}

/// The statements of a block, and the expression that ends it.
fn statements<'w>(mut words: &'w [&'w str]) -> (Vec<&'w [&'w str]>, &'w [&'w str]) {
    let mut found: Vec<&[&str]> = Vec::new();
    let mut at = 0;
    while let Some(&word) = words.get(at) {
        at += closing(&words[at..]).unwrap_or(words.len() - at - 1) + 1;
        let is_block = word == "{" && (BRANCHING.contains(&words[0]) || matches!(words[0], "fn" | "{"));
        let goes_on = words.get(at).is_none_or(|next| matches!(*next, "else" | "." | "?"));
        if word == ";" || (is_block && !goes_on) {
            found.push(&words[..at]);
            (words, at) = (&words[at..], 0);
        }
    }
    (found, words)
}

/// Adds a call of one of `yy`'s methods to an effect. `None` if its argument cannot be read.
fn follow(effect: &mut Effect, method: &str, argument: &[&str], spec: &ScannerSpec) -> Option<()> {
    let condition =
        || -> Option<ConditionId> { spec.conditions.position(|it| [it.name.as_str()] == argument) };
    match (method, argument) {
        ("begin", _) => effect.switches.push(Switch::Begin(condition()?)),
        ("push", _) => effect.switches.push(Switch::Push(condition()?)),
        ("pop", _) => effect.switches.push(Switch::Pop),
        ("more", _) => effect.joins_next = true,
        ("less", [kept]) => effect.keep = Some(Keep::First(kept.parse().ok()?)),
        ("less", ["yytext", ".", "len", "(", ")", "-", rest]) => {
            effect.keep = Some(Keep::AllBut(rest.parse().ok()?));
        }
        ("emit", _) if let Output::Token(name) = output(argument)? => effect.emitted.push(name),
        ("condition", _) => {}
        _ => return None,
    }
    Some(())
}

/// What an expression gives, if that can be told from its form.
fn output(value: &[&str]) -> Option<Output> {
    match value {
        [] | ["(", ")"] | ["None"] => Some(Output::Nothing),
        [first, ..] if ENDING.contains(first) || matches!(*first, "return" | "while" | "for") => {
            Some(Output::Nothing)
        }
        ["yy", ".", _, call @ ..] | [_, "!", call @ ..] if is_bracketed(call) => Some(Output::Nothing),
        ["Some", call @ ..] if is_bracketed(call) => output(&call[1..call.len() - 1]),
        ["yytext", ".", "chars", "(", ")", ".", "next", "(", ")", rest @ ..] => {
            matches!(rest, [] | [".", "unwrap" | "expect", ..]).then_some(Output::FirstCharacter)
        }
        [kind, "::", rest @ ..] if is_name(kind) => output(rest),
        [only] if is_name(only) => Some(Output::Token((*only).to_owned())),
        [name, call @ ..] if call.is_empty() || is_bracketed(call) => named(name),
        ["if", ..] if !value.contains(&"else") => Some(Output::Nothing),
        _ => None,
    }
}

fn is_bracketed(words: &[&str]) -> bool {
    words.len() > 1 && closing(words) == Some(words.len() - 1)
}

fn is_call(value: &[&str]) -> bool {
    matches!(value, [name, "(" | ".", ..] if is_name(name) && !BRANCHING.contains(name))
}

/// The token that a character or a name with a capital letter stands for.
fn named(word: &str) -> Option<Output> {
    let is_token = word.starts_with(char::is_uppercase) && !matches!(word, "Some" | "None" | "Ok" | "Err");
    character(word).map(wide_token_name).or(is_token.then(|| word.to_owned())).map(Output::Token)
}

/// An error for the first thing in an action that is written as in C.
pub fn c_habit(text: &str, code: Span) -> Option<Diagnostic> {
    let action = code.of(text);
    let has_function = words(action).iter().any(|word| matches!(*word, "fn" | "|"));
    raw_tokens(action).find_map(|(at, word)| {
        let help = match C_HABITS.iter().find(|(habit, _)| *habit == word) {
            Some((_, instead)) => format!("write {instead}"),
            None if word == "return" && !has_function && words(&action[at..]).get(1) != Some(&"Err") => {
                "the token is the action's value: leave out `return` and the `;`".to_owned()
            }
            None => return None,
        };
        let place = Span::new(code.start() + at, code.start() + at + word.len());
        Some(Diagnostic::error(place, format!("a scanner's Rust action has no `{word}`")).help(help))
    })
}
