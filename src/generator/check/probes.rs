//! Patterns that match too much or too little, found by running the DFA on sample texts.

use crate::generator::load::Scanner;
use crate::generator::model::grammar::{Grammar, Symbol, character_token_name};
use crate::generator::model::scanner::{INITIAL, Output, PatternId};
use crate::source::{Diagnostic, quoted};

/// A correct pattern for a C comment.
const COMMENT: &str = r#""/*"([^*]|\*+[^*/])*\*+"/""#;

/// An opening and a closing delimiter, and a pattern that stops at the first closing one.
const DELIMITED: [(&str, &str, &str); 5] = [
    ("/*", "*/", COMMENT),
    ("(*", "*)", r#""(*"([^*]|\*+[^*)])*\*+")""#),
    ("{", "}", r#""{"[^}]*"}""#),
    ("\"", "\"", r#"\"([^"\\\n]|\\.)*\""#),
    ("'", "'", r"'([^'\\\n]|\\.)*'"),
];

pub fn mistakes(scanner: &Scanner, grammar: Option<&Grammar>) -> Vec<Diagnostic> {
    let mut found: Vec<Diagnostic> = DELIMITED.iter().filter_map(|it| greedy(scanner, *it)).collect();
    found.extend([missed_comment(scanner), unescaped_dot(scanner)].into_iter().flatten());
    found.extend(grammar.and_then(|it| signed_number(scanner, it)));
    found.extend(grammar.and_then(|it| stray_newline(scanner, it)));
    found
}

fn winner(scanner: &Scanner, text: &str) -> Option<PatternId> {
    scanner.dfa.winner(INITIAL, text.as_bytes())
}

fn warning(scanner: &Scanner, pattern: PatternId, message: impl Into<String>) -> Diagnostic {
    Diagnostic::warning(scanner.spec.patterns[pattern].span, message)
}

/// Suggests another pattern. A rule with start conditions gets no fix, which would delete them.
fn with_better_pattern(scanner: &Scanner, rule: PatternId, warning: Diagnostic, better: &str) -> Diagnostic {
    let warning = warning.help(format!("write `{better}`"));
    if scanner.pattern_text(rule).starts_with('<') { warning } else { warning.replacement(better) }
}

/// A pattern such as `\".*\"`, which matches from the first opening delimiter to the last closing one.
fn greedy(scanner: &Scanner, (open, close, better): (&str, &str, &str)) -> Option<Diagnostic> {
    let rule: PatternId = winner(scanner, &format!("{open}a{close}"))?;
    let two = format!("{open}a{close} b {open}c{close}");
    let is_greedy =
        winner(scanner, &two) == Some(rule) && winner(scanner, &format!("{open}a{close} b")) != Some(rule);
    // A lazy repetition has a finding of its own.
    (is_greedy && !scanner.pattern_text(rule).contains("*?")).then(|| {
        let found = warning(scanner, rule, format!("this pattern runs on to the last `{close}`"))
            .note(format!("the longest match wins, so {} is one match", quoted(&two)));
        with_better_pattern(scanner, rule, found, better)
    })
}

/// A pattern for comments that fails on some that contain `*` or `/`.
fn missed_comment(scanner: &Scanner) -> Option<Diagnostic> {
    let rule: PatternId = winner(scanner, "/* a */")
        .filter(|&it| ["/* a", "a a a"].iter().all(|text| winner(scanner, text) != Some(it)))?;
    let missed: &str = ["/* a * b */", "/* a / b */", "/* a **/", "/***/"]
        .into_iter()
        .find(|it| winner(scanner, it).is_none())?;
    let found = warning(scanner, rule, format!("this pattern does not match the comment `{missed}`"));
    Some(with_better_pattern(scanner, rule, found, COMMENT))
}

fn unescaped_dot(scanner: &Scanner) -> Option<Diagnostic> {
    let rule: PatternId = winner(scanner, "1.5")?;
    let takes = |text: &str| winner(scanner, text) == Some(rule);
    (takes("1+5") && takes("1 5") && takes("1@5") && !takes("1@@5")).then(|| {
        warning(scanner, rule, "a bare `.` matches any character, so this takes `1+5` as well as `1.5`")
            .help(r"write `\.`")
    })
}

/// The name of the token that `text` scans as.
fn token_of(scanner: &Scanner, text: &str) -> Option<String> {
    match &scanner.spec.patterns[winner(scanner, text)?].effect.output {
        Output::Token(name) => Some(name.clone()),
        Output::FirstCharacter => Some(character_token_name(text.as_bytes()[0])),
        _ => None,
    }
}

/// A pattern for numbers that includes a sign which the grammar also has as an infix operator.
fn signed_number(scanner: &Scanner, grammar: &Grammar) -> Option<Diagnostic> {
    let is_infix = |name: &str| {
        let stands_second = |symbols: &[Symbol]| symbols.len() > 2 && grammar.name(symbols[1]) == name;
        grammar.productions.iter().any(|it| stands_second(&it.symbols))
    };
    let number: String = token_of(scanner, "3")?;
    ["-", "+"].into_iter().find_map(|sign| {
        let signed = format!("{sign}3");
        token_of(scanner, sign)
            .filter(|it| is_infix(it) && token_of(scanner, &signed).as_ref() == Some(&number))?;
        let message =
            format!("this pattern takes the sign, so `8{signed}` is the two numbers `8` and `{signed}`");
        let help = "leave the sign out of the pattern, and give the grammar a rule for it";
        Some(warning(scanner, winner(scanner, &signed)?, message).help(help))
    })
}

fn stray_newline(scanner: &Scanner, grammar: &Grammar) -> Option<Diagnostic> {
    let rule: PatternId = winner(scanner, "\n")
        .filter(|&it| scanner.spec.patterns[it].effect.output == Output::FirstCharacter)?;
    grammar.tokens.iter().all(|it| it.number != u32::from(b'\n')).then(|| {
        warning(scanner, rule, r"this returns `'\n'` for a newline, which the grammar never takes")
            .label("so the end of each line is a syntax error")
            .help(r"put the rule `\n ;` above this one")
    })
}
