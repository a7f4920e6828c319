//! What a Rust action does, read from its text. It is never run.
//!
//! In `yy.begin(CODE); END`, the calls on `yy` steer the scanner, and the last expression is the token.

use super::rust_code::{character, tokenize, tokenize_body};
use super::tokens::{ANY, CodeToken, TokenRun};
use crate::generator::model::finding::not_followed;
use crate::generator::model::grammar::wide_token_name;
use crate::generator::model::scanner::{ConditionId, Effect, Keep, Output, ScannerSpec, Switch};
use crate::source::{Diagnostic, Span};

const BRANCHING: [&str; 5] = ["if", "match", "while", "for", "loop"];
const PRINTING: [&str; 4] = ["print", "println", "write", "writeln"];
const ENDING: [&str; 4] = ["Err", "panic", "unreachable", "exit"];
/// The usual ways to give the first byte of a match, without their blanks.
pub const FIRST_BYTE: [&str; 4] =
    ["yytext[0]", "yytext[0]aschar", "char::from(yytext[0])", "yytext.first().copied()"];
/// What flex has in C, and what stands for it in Rust.
const C_NAMES: [(&str, &str); 8] = [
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
    let tokens = tokenize_body(code);
    let mut effect = Effect::default();
    let mut assumptions: Vec<String> = Vec::new();
    let statements = statements(&tokens);
    for statement in &statements {
        let is_conditional = statement.has_any(&BRANCHING);
        for at in statement.find_all(&["yy", ".", ANY]) {
            let (method, open) = (statement.text(at + 2), at + 3);
            let argument =
                statement.get(open + 1..statement.closing(open).unwrap_or(open)).unwrap_or_default();
            if !matches!(method, "span" | "error")
                && (is_conditional || follow(&mut effect, method, argument, spec).is_none())
            {
                assumptions.push(not_followed(&format!("yy.{method}")));
            }
        }
        let ends = statement.has_any(&ENDING);
        effect.exits |= ends && !is_conditional;
        effect.may_exit |= ends;
    }
    let value = statements[statements.len() - 1];
    effect.output = output(value).unwrap_or_else(|| {
        let likely: Option<Output> = value.iter().rev().find_map(|token| named(&token.text));
        let assumed = if let Some(Output::Token(name)) = &likely { name } else { "no token" };
        assumptions.push(format!("its value depends on the code; assuming {assumed}"));
        let is_call =
            matches!(value.text(1), "(" | ".") && value[0].is_name() && !value[0].is_any(&BRANCHING);
        effect.is_opaque = (value.has_any(&["yytext"]) && likely.is_none()) || is_call;
        likely.unwrap_or_default()
    });
    if effect.output == Output::Nothing && tokens.has_any(&PRINTING) {
        effect.output = Output::Printed;
    }
    assumptions.dedup();
    effect.is_guessed = !assumptions.is_empty();
    (effect, assumptions)
}

/// The statements of a block. The last is the expression that gives its value, and may be empty.
fn statements<'t, 'a>(tokens: &'t [CodeToken<'a>]) -> Vec<&'t [CodeToken<'a>]> {
    let mut found: Vec<&[CodeToken<'_>]> = Vec::new();
    let (mut start, mut end) = (0, 0);
    while let Some(at) = tokens.find_outside(end, &[";", "{"]) {
        end = tokens.skip(at);
        // `if a { b }` needs no `;`, but the braces of `Point { x }` end nothing.
        let ends_with_block = tokens[start].is_any(&BRANCHING) || tokens[start].is_any(&["fn", "{"]);
        let goes_on = matches!(tokens.text(end), "" | "else" | "." | "?");
        if tokens[at].text == ";" || (ends_with_block && !goes_on) {
            found.push(&tokens[start..end]);
            start = end;
        }
    }
    found.push(&tokens[start..]);
    found
}

/// Adds a call of one of `yy`'s methods to an effect. `None` if its argument cannot be read.
fn follow(effect: &mut Effect, method: &str, argument: &[CodeToken<'_>], spec: &ScannerSpec) -> Option<()> {
    let texts = argument.texts();
    let condition = || -> Option<ConditionId> { spec.conditions.position(|known| texts == [&known.name]) };
    match (method, &texts[..]) {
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
fn output(value: &[CodeToken<'_>]) -> Option<Output> {
    let is_bracketed_from =
        |open: usize| value.len() > open + 1 && value.closing(open) == Some(value.len() - 1);
    match value.texts()[..] {
        [] | ["(", ")"] | ["None"] | ["return" | "while" | "for", ..] => Some(Output::Nothing),
        [first, ..] if ENDING.contains(&first) => Some(Output::Nothing),
        ["yy", ".", ..] if is_bracketed_from(3) => Some(Output::Nothing),
        [_, "!", ..] if is_bracketed_from(2) => Some(Output::Nothing),
        ["Some", ..] if is_bracketed_from(1) => output(&value[2..value.len() - 1]),
        _ if FIRST_BYTE.contains(&value.texts().concat().as_str()) => Some(Output::FirstCharacter),
        ["b", literal] => named(literal),
        ["yytext", ".", "chars", "(", ")", ".", "next", "(", ")", ref rest @ ..] => {
            matches!(rest, [] | [".", "unwrap" | "expect", ..]).then_some(Output::FirstCharacter)
        }
        [_, "::", ..] if value[0].is_name() => output(&value[2..]),
        [only] if value[0].is_name() => Some(Output::Token(only.to_owned())),
        [name, ..] if value.len() == 1 || is_bracketed_from(1) => named(name),
        ["if", ..] if !value.has_any(&["else"]) => Some(Output::Nothing),
        _ => None,
    }
}

/// The token that a character or a name with a capital letter stands for.
fn named(text: &str) -> Option<Output> {
    let is_token = text.starts_with(char::is_uppercase) && !matches!(text, "Some" | "None" | "Ok" | "Err");
    character(text).map(wide_token_name).or(is_token.then(|| text.to_owned())).map(Output::Token)
}

/// An error for the first thing in an action that is written as in C.
pub fn written_as_c(text: &str, code: Span) -> Option<Diagnostic> {
    let tokens = tokenize(code.of(text));
    let has_function = tokens.has_any(&["fn", "|"]);
    for (at, CodeToken { text: name, offset, .. }) in tokens.iter().enumerate() {
        let help = if let Some((_, instead)) = C_NAMES.iter().find(|(in_c, _)| in_c == name) {
            format!("write {instead}")
        } else if name == "return" && !has_function && tokens.text(at + 1) != "Err" {
            "the token is the action's value: leave out `return` and the `;`".to_owned()
        } else {
            continue;
        };
        let place = Span::new(code.start() + offset, code.start() + offset + name.len());
        return Some(Diagnostic::error(place, format!("a scanner's Rust action has no `{name}`")).help(help));
    }
    None
}
