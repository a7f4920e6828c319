//! Blanks and line breaks that make flex read a pattern as C, or C as a pattern.

use super::code::spanned_tokens;
use crate::generator::actions::c_code::tokens;
use crate::generator::load::Scanner;
use crate::generator::model::grammar::is_identifier;
use crate::generator::model::scanner::Pattern;
use crate::source::{Diagnostic, Span};

pub fn mistakes(scanner: &Scanner) -> Vec<Diagnostic> {
    let function: Option<Diagnostic> = function_among_rules(scanner);
    // The "rules" after such a function are C too, so they get no warnings of their own.
    let rules = scanner
        .spec
        .patterns
        .iter()
        .take_while(|it| function.as_ref().is_none_or(|first| it.span.start < first.span.start));
    let mut found: Vec<Diagnostic> =
        rules.filter_map(|it| blank_in_pattern(scanner, it).or_else(|| extra_brace(scanner, it))).collect();
    found.extend(function.into_iter().chain(indented_rule(scanner)));
    found
}

/// C code that is read as rules because the second `%%` is missing.
fn function_among_rules(Scanner { file, spec, flex, .. }: &Scanner) -> Option<Diagnostic> {
    let text = &file.source.text;
    let begins_function = |pattern: &&Pattern| {
        let action: Vec<String> = tokens(pattern.effect.text(&file.source));
        let action: Vec<&str> = action.iter().map(String::as_str).skip_while(|it| *it == "*").collect();
        let has_body = || action.iter().find(|it| matches!(**it, "{" | ";")).is_none_or(|it| *it == "{");
        match (pattern.span.of(text), action.as_slice()) {
            ("int" | "void" | "char" | "static", [name, "(", ..]) => {
                is_identifier(name)
                    && !["if", "while", "for"].contains(name)
                    && !name.contains(char::is_uppercase)
                    && has_body()
            }
            ("main(void)", _) | ("#include", ["<", ..]) => true,
            _ => false,
        }
    };
    let first: &Pattern =
        spec.patterns.iter().find(begins_function).filter(|_| flex.epilogue.of(text).trim().is_empty())?;
    Some(
        Diagnostic::warning(first.span, "flex takes this C for a rule")
            .label("this is its pattern, and the rest is its action")
            .help("end the rules with a line `%%` above it"),
    )
}

/// Whether `code` begins like a pattern, in a way that no C statement can.
fn is_pattern(scanner: &Scanner, code: &str) -> bool {
    let text = &scanner.file.source.text;
    let words: Vec<String> = tokens(code.lines().next().unwrap_or(""));
    let is_definition = |name: &str| scanner.flex.definitions.iter().any(|it| it.0.of(text) == name);
    match words.iter().map(String::as_str).collect::<Vec<&str>>().as_slice() {
        ["{", name, "}", ..] => is_definition(name),
        ["[" | "\\" | "." | "^" | "<" | "|", ..] => true,
        [string, ..] if string.starts_with('"') => true,
        [word, "{" | "return", ..] => {
            word.bytes().all(|it| it.is_ascii_lowercase())
                && !["do", "else", "try", "return", "struct", "union", "enum"].contains(word)
                && !text.contains(&format!("define {word}"))
        }
        _ => false,
    }
}

fn blank_in_pattern(scanner: &Scanner, pattern: &Pattern) -> Option<Diagnostic> {
    let text = &scanner.file.source.text;
    let line = text[pattern.span.end()..].lines().next()?;
    let rest = line.trim_start();
    let blank = Span::new(pattern.span.end(), pattern.span.end() + line.len() - rest.len());
    let warning = || Diagnostic::warning(blank, "this blank ends the pattern");
    match rest.strip_prefix('|') {
        Some(ignored) => (!tokens(ignored).is_empty()).then(|| {
            warning()
                .note("the `|` then means \"do what the next rule does\", and flex ignores the rest of the line")
                .help("delete the blanks around the `|`")
        }),
        None => is_pattern(scanner, rest).then(|| {
            warning().note("the rest of the line is taken for C").help("delete it; or, to match a blank, write `\" \"`")
        }),
    }
}

fn extra_brace(scanner: &Scanner, pattern: &Pattern) -> Option<Diagnostic> {
    let code: Span = pattern.effect.code?;
    let mut depth = 0;
    let (brace, _) = spanned_tokens(code, &scanner.file.source.text).find(|&(_, word)| {
        depth += isize::from(word == "{") - isize::from(word == "}");
        depth < 0
    })?;
    Some(
        Diagnostic::warning(brace, "this `}` closes nothing in its action, so the scanner does not build")
            .help("delete it")
            .replacement(""),
    )
}

/// A rule that is indented, and so read as a statement of the code before the first rule.
fn indented_rule(scanner: &Scanner) -> Option<Diagnostic> {
    let text = &scanner.file.source.text;
    let mut previous = ";";
    let mut words = scanner.flex.entry.iter().flat_map(|&code| spanned_tokens(code, text));
    let (span, _) = words.find(|&(span, word)| {
        let (before, rest) = text.split_at(span.start());
        let begins_statement = matches!(std::mem::replace(&mut previous, word), ";" | "}");
        begins_statement && before.trim_end_matches([' ', '\t']).ends_with('\n') && is_pattern(scanner, rest)
    })?;
    let warning = Diagnostic::warning(span, "flex takes an indented line before the first rule for C");
    Some(warning.help("begin a pattern in the first column"))
}
