//! Symbols that are written with no blanks between them, as in `E -> TE'`, `S -> aSb` and `E -> E-T`.

use rustc_hash::FxHashSet;

use super::lexer::{Kind, Lexeme, PRIMES, is_letter, lexemes};
use crate::generator::model::grammar::{Grammar, Token};
use crate::source::{Diagnostic, Span, quoted};

/// Tells whether a name has a rule.
pub(super) type HasRule<'a> = &'a dyn Fn(&str) -> bool;

/// The symbols of a word. It is one, unless it has no rule and is made of rules' names with hyphens or dots
/// between them, or has capitals that all name rules.
pub(super) fn split<'t>(word: Lexeme<'t>, has_rule: HasRule<'_>) -> Vec<Lexeme<'t>> {
    if word.kind != Kind::Name || has_rule(word.text) || !word.text.starts_with(is_letter) {
        return vec![word];
    }
    let is_joined: bool = word.text.split(['-', '.']).all(has_rule);
    let begins_name: fn(char) -> bool = if is_joined { is_letter } else { char::is_uppercase };
    let mut parts: Vec<Lexeme<'t>> = Vec::new();
    let mut at: usize = 0;
    while let Some(gap) = word.text[at..].find(begins_name) {
        let rest: &str = &word.text[at + gap..];
        let name: Option<&str> =
            if is_joined { rest.split(['-', '.']).next() } else { rule_at(rest, has_rule) };
        let Some(name) = name else { return vec![word] };
        let start: usize = word.span.start() + at + gap;
        parts.extend(lexemes(&word.text[at..at + gap], word.span.start() + at));
        parts.push(Lexeme { kind: Kind::Name, text: name, span: Span::new(start, start + name.len()) });
        at += gap + name.len();
    }
    parts.extend(lexemes(&word.text[at..], word.span.start() + at));
    parts
}

/// The name of a rule that begins a text: a capital with the most digits that give one, and with all its primes.
fn rule_at<'t>(text: &'t str, has_rule: HasRule<'_>) -> Option<&'t str> {
    const MOST_DIGITS: usize = 9;
    let capital: usize = text.chars().next()?.len_utf8();
    let subscript = text[capital..].char_indices().take_while(|&(_, c)| c.is_numeric() || c == '_');
    let mut ends: Vec<usize> = vec![capital];
    ends.extend(subscript.take(MOST_DIGITS).map(|(at, digit)| capital + at + digit.len_utf8()));
    let with_primes = |&end: &usize| &text[..text.len() - text[end..].trim_start_matches(PRIMES).len()];
    // An underscore belongs to a longer name, as in `T_INT`.
    ends.iter().rev().map(with_primes).find(|name| has_rule(name) && !text[name.len()..].starts_with('_'))
}

/// A warning if a word may be meant otherwise than as these `parts`.
pub(super) fn doubt(word: Lexeme<'_>, parts: &[Lexeme<'_>], has_rule: HasRule<'_>) -> Option<Diagnostic> {
    let is_rule = |letter: &str| has_rule(letter) || has_rule(&format!("{letter}'"));
    let mut capitals = word.text.matches(char::is_uppercase).peekable();
    let (message, help): (String, String) = match parts {
        // `False` in a grammar that has an `F`.
        [first, rest] if has_rule(first.text) && rest.text.matches(char::is_lowercase).count() > 2 => (
            format!("{} has no rule, so it is read as `{} {}`", quoted(word.text), first.text, rest.text),
            format!("if it is one token, write `'{}'`", word.text),
        ),
        // `TE` in a grammar that has an `E'` but no `E`.
        [_] if word.kind == Kind::Name
            && !has_rule(word.text)
            && word.text.matches(char::is_alphanumeric).count() > 1
            && capitals.peek().is_some()
            && capitals.all(is_rule) =>
        {
            let message = format!("{} has no rule, so it is read as one token", quoted(word.text));
            (message, "if it is several symbols, put blanks between them".to_owned())
        }
        _ => return None,
    };
    Some(Diagnostic::warning(word.span, message).help(help))
}

/// In `S -> aSb | ab`, the `ab` stays whole, as `id` would. It gets a warning, since `a` and `b` are tokens too.
pub(super) fn joined_letters(grammar: &Grammar) -> Vec<Diagnostic> {
    if !grammar.conventions.joins_letters {
        return Vec::new();
    }
    let names: FxHashSet<&str> = grammar.tokens.iter().map(|token| token.name.as_str()).collect();
    let mut warnings: Vec<Diagnostic> = Vec::new();
    for Token { name, span, .. } in &grammar.tokens {
        let letters: Vec<&str> = name.matches(char::is_alphanumeric).collect();
        let is_word: bool = letters.len() > 1 && letters.len() == name.chars().count();
        let is_repeated = || letters.iter().all(|&letter| letter == letters[0]);
        if is_word && (letters.iter().all(|letter| names.contains(letter)) || is_repeated()) {
            let warning = Diagnostic::warning(*span, format!("{} is read as one token", quoted(name)));
            warnings.push(warning.help(format!("if it is several, write {}", quoted(&letters.join(" ")))));
        }
    }
    warnings
}
