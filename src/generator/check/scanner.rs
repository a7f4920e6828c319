//! Findings about a scanner.

use rustc_hash::FxHashSet;

use super::link;
use crate::generator::dfa::{DEAD, DfaState};
use crate::generator::load::Scanner;
use crate::generator::model::grammar::{Dialect, Grammar};
use crate::generator::model::scanner::{ConditionId, Effect, INITIAL, Output, Pattern, ScannerSpec, Switch};
use crate::source::bytes::show_bytes;
use crate::source::{Diagnostic, Span, quoted};

/// What neither flex nor bison would say.
pub fn advice(scanner: &Scanner, grammar: Option<&Grammar>) -> Vec<Diagnostic> {
    let Scanner { spec, .. } = scanner;
    let mut found: Vec<Diagnostic> = Vec::new();
    for (id, pattern) in spec.patterns.iter_enumerated().filter(|(_, pattern)| {
        pattern.regex.properties().minimum_len() == Some(0) && pattern.trailing.is_none()
    }) {
        let warning: Diagnostic = Diagnostic::warning(
            pattern.span,
            format!("the pattern {} matches the empty string", quoted(scanner.pattern_text(id))),
        );
        found.push(
            warning
                .note("a scanner never takes an empty match")
                .help("make it need a character: use `+` for `*`"),
        );
    }
    // To grmtools an unmatched character is an error in the input, which is as it should be.
    if spec.dialect == Dialect::FlexBison {
        found.extend(
            spec.conditions.indices().filter_map(|condition| unmatched_characters(scanner, condition)),
        );
        found.extend(spec.conditions.indices().skip(1).filter_map(|condition| never_left(spec, condition)));
    }
    found.extend(grammar.iter().flat_map(|grammar| surplus_tokens(scanner, grammar)));
    found
}

/// The first pattern that switches to a start condition.
fn entry_to(spec: &ScannerSpec, condition: ConditionId) -> Option<&Pattern> {
    let enters = |switch: &Switch| matches!(switch, Switch::Begin(to) | Switch::Push(to) if *to == condition);
    spec.patterns.iter().find(|pattern| pattern.effect.switches.iter().any(enters))
}

fn unmatched_characters(Scanner { spec, dfa, .. }: &Scanner, condition: ConditionId) -> Option<Diagnostic> {
    let start: DfaState = dfa.starts[condition][0];
    // Those that begin no match at all, and those that match only as the start of something longer.
    let (never, not_alone): (Vec<u8>, Vec<u8>) = (0..=255)
        .filter(|&byte| dfa.winners[dfa.next(start, byte)].is_none())
        .partition(|&byte| dfa.next(start, byte) == DEAD);
    if (never.is_empty() && not_alone.is_empty())
        || (condition != INITIAL && (start == dfa.starts[INITIAL][0] || entry_to(spec, condition).is_none()))
    {
        return None;
    }
    let place: String = if condition == INITIAL {
        String::new()
    } else {
        format!(" in the start condition {}", spec.conditions[condition].name)
    };
    let last: Span = spec
        .patterns
        .iter()
        .rfind(|pattern| spec.is_active(pattern, condition))
        .map_or(Span::default(), |pattern| pattern.span);
    let mut warning: Diagnostic =
        Diagnostic::warning(last, format!("no rule matches some characters{place}"))
            .label("this is the last rule");
    for (bytes, how) in
        [(never, "never matched"), (not_alone, "matched only as the start of something longer")]
    {
        if !bytes.is_empty() {
            warning.notes.push(format!("{how}: {}", show_bytes(&bytes)));
        }
    }
    Some(warning.help(
        "flex copies such a character to the output and goes on; end with a rule for `.|\\n` that reports it",
    ))
}

/// A start condition that swallows the rest of the input, as one for comments does without its `BEGIN`.
fn never_left(spec: &ScannerSpec, condition: ConditionId) -> Option<Diagnostic> {
    let entry: &Pattern = entry_to(spec, condition)?;
    let stays =
        |effect: &Effect| effect.output == Output::Nothing && effect.switches.is_empty() && !effect.exits;
    let mut active = spec.patterns.iter().filter(|pattern| spec.is_active(pattern, condition));
    let message: String = format!("the start condition {} is never left", spec.conditions[condition].name);
    let is_meant_to_last: bool = spec
        .at_end
        .iter()
        .any(|rule| rule.conditions.contains(&condition) && matches!(rule.effect.output, Output::Token(_)));
    (!is_meant_to_last && active.all(|pattern| stays(&pattern.effect))).then(|| {
        Diagnostic::warning(entry.span, message)
            .label("after this, all the rest of the input is skipped")
            .help("add `BEGIN(INITIAL);` to the rule that should end it")
    })
}

/// Tokens that the scanner returns and the grammar has no use for.
fn surplus_tokens(Scanner { spec, dfa, .. }: &Scanner, grammar: &Grammar) -> Vec<Diagnostic> {
    let tokens =
        grammar.productions.iter().flat_map(|production| production.tokens()).map(|id| &grammar.tokens[id]);
    let used: FxHashSet<String> =
        tokens.flat_map(|it| link::as_character(it).into_iter().chain([it.name.clone()])).collect();
    let named = spec
        .patterns
        .iter_enumerated()
        .filter(|&(id, _)| dfa.can_match(id))
        .filter_map(|(_, pattern)| Some((pattern.span, pattern.token()?)));
    // A grmtools scanner has no code to report a malformed token with, so it names one instead.
    let is_for_errors = |name: &str| {
        matches!(name, "YYerror" | "YYUNDEF")
            || ["UNCLOSED_", "MALFORMED_", "BAD_"].iter().any(|prefix| name.starts_with(prefix))
    };
    let surplus = named.filter(|(_, name)| !used.contains(*name) && !is_for_errors(name));
    surplus
        .map(|(span, name)| {
            let warning: Diagnostic =
                Diagnostic::warning(span, format!("the grammar never uses the token {name}"))
                    .label("so this text is always a syntax error");
            let is_long_character: bool = name.starts_with('\'') && name.len() > 3 && !name.contains('\\');
            if is_long_character && spec.dialect == Dialect::FlexBison {
                warning.help(
                    "single quotes hold one character: give this token a name, and declare it with `%token`",
                )
            } else {
                warning
            }
        })
        .collect()
}
