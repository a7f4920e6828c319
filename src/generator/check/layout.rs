//! Blanks and line breaks that make flex read a pattern as C, or C as a pattern.

use crate::generator::actions::c_code::{tokenize, tokenize_in};
use crate::generator::actions::tokens::TokenRun;
use crate::generator::load::Scanner;
use crate::generator::model::finding::{Category, Finding};
use crate::generator::model::grammar::is_identifier;
use crate::generator::model::scanner::Pattern;
use crate::source::{Diagnostic, Span};

pub fn mistakes(scanner: &Scanner) -> Vec<Finding> {
    let function: Option<Diagnostic> = function_among_rules(scanner);
    let mut found: Vec<Finding> = Vec::new();
    for pattern in &scanner.spec.patterns {
        // The "rules" after such a function are C too, so they get no warnings of their own.
        if function.as_ref().is_some_and(|function| function.span.start <= pattern.span.start) {
            break;
        }
        match blank_in_pattern(scanner, pattern) {
            Some(blank) => found.push(blank),
            None => found.extend(Category::Fault.all(extra_brace(scanner, pattern))),
        }
    }
    found.extend(Category::Fault.all(function.into_iter().chain(indented_rule(scanner))));
    found
}

/// C code that is read as rules because the second `%%` is missing.
fn function_among_rules(Scanner { file, spec, flex, .. }: &Scanner) -> Option<Diagnostic> {
    let text = &file.source.text;
    if !flex.epilogue.of(text).trim().is_empty() {
        return None;
    }
    let begins_function = |pattern: &&Pattern| {
        let tokens = tokenize(pattern.effect.text(&file.source));
        let action: Vec<&str> = tokens.texts().into_iter().skip_while(|&text| text == "*").collect();
        let has_body = || action.iter().find(|text| matches!(**text, "{" | ";")) != Some(&";");
        match (pattern.span.of(text), action.as_slice()) {
            ("main(void)", _) | ("#include", ["<", ..]) => true,
            (_, ["if" | "while" | "for", ..]) => false,
            ("int" | "void" | "char" | "static", [name, "(", ..]) => {
                is_identifier(name) && !name.contains(char::is_uppercase) && has_body()
            }
            _ => false,
        }
    };
    let first: &Pattern = spec.patterns.iter().find(begins_function)?;
    let warning = Diagnostic::warning(first.span, "flex takes this C for a rule")
        .label("this is its pattern, and the rest is its action");
    Some(warning.help("end the rules with a line `%%` above it"))
}

/// Whether `code` begins like a pattern, in a way that no C statement can.
fn is_pattern(scanner: &Scanner, code: &str) -> bool {
    let text = &scanner.file.source.text;
    match tokenize(code.lines().next().unwrap_or("")).texts().as_slice() {
        ["{", name, "}", ..] => scanner.flex.definitions.iter().any(|(defined, _)| defined.of(text) == *name),
        ["[" | "\\" | "." | "^" | "<" | "|", ..] => true,
        [string, ..] if string.starts_with('"') => true,
        [name, "{" | "return" | "|", ..] => {
            name.bytes().all(|byte| byte.is_ascii_lowercase())
                && !["do", "else", "try", "return", "struct", "union", "enum"].contains(name)
                && !text.contains(&format!("define {name}"))
        }
        _ => false,
    }
}

fn blank_in_pattern(scanner: &Scanner, pattern: &Pattern) -> Option<Finding> {
    let text = &scanner.file.source.text;
    let line = text[pattern.span.end()..].lines().next()?;
    let rest = line.trim_start();
    let blank = Span::new(pattern.span.end(), pattern.span.end() + line.len() - rest.len());
    let warning = Diagnostic::warning(blank, "this blank ends the pattern");
    if let Some(ignored) = rest.strip_prefix('|') {
        // Nothing is lost with a comment or a stray sign. A pattern surely is, and other text may be.
        if tokenize(ignored).iter().all(|token| token.is_any(&[")", ";", ",", "{", "}"])) {
            return None;
        }
        let category = if is_pattern(scanner, ignored) { Category::Fault } else { Category::Mistake };
        let note = "the `|` then means \"do what the next rule does\", and flex ignores the rest of the line";
        return Some(category.of(warning.note(note).help("delete the blanks around the `|`")));
    }
    if !is_pattern(scanner, rest) {
        return None;
    }
    let help = "delete it; or, to match a blank, write `\" \"`";
    Some(Category::Fault.of(warning.note("the rest of the line is taken for C").help(help)))
}

fn extra_brace(scanner: &Scanner, pattern: &Pattern) -> Option<Diagnostic> {
    let mut depth = 0;
    for token in tokenize_in(&[pattern.effect.code?], &scanner.file.source.text) {
        depth += isize::from(token.text == "{") - isize::from(token.text == "}");
        if depth < 0 {
            let message = "this `}` closes nothing in its action, so the scanner does not build";
            return Some(Diagnostic::warning(token.span(), message).help("delete it").replacement(""));
        }
    }
    None
}

/// A rule that is indented, and so read as a statement of the code before the first rule.
fn indented_rule(scanner: &Scanner) -> Option<Diagnostic> {
    let text = &scanner.file.source.text;
    let tokens = tokenize_in(&scanner.flex.entry, text);
    let at = (0..tokens.len()).find(|&at| {
        let (before, rest) = text.split_at(tokens[at].offset);
        let begins_statement = matches!(tokens.text_before(at), "" | ";" | "}");
        begins_statement && before.trim_end_matches([' ', '\t']).ends_with('\n') && is_pattern(scanner, rest)
    })?;
    let message = "flex takes an indented line before the first rule for C";
    Some(Diagnostic::warning(tokens[at].span(), message).help("begin a pattern in the first column"))
}
