//! Start conditions that are never entered or left, that lack a rule, or that should be exclusive.

use super::code::UserProgram;
use crate::generator::dfa::{DEAD, DfaState};
use crate::generator::load::Scanner;
use crate::generator::model::scanner::{
    Condition, ConditionId, Effect, INITIAL, Output, Pattern, PatternId, ScannerSpec, Switch,
};
use crate::source::bytes::show_bytes;
use crate::source::{Diagnostic, Span};

pub fn advice(scanner: &Scanner, program: &UserProgram<'_>) -> Vec<Diagnostic> {
    let spec = &scanner.spec;
    let declared = || spec.conditions.indices().filter(|&it| it != INITIAL);
    let mut found: Vec<Diagnostic> = declared().filter_map(|it| never_entered(spec, it, program)).collect();
    // Only a scanner in C copies an unmatched character. One in Rust reports an error.
    if spec.has_c() {
        found.extend(spec.conditions.indices().filter_map(|it| unmatched_characters(scanner, it)));
    }
    found.extend(declared().filter_map(|it| never_left(spec, it)));
    found
}

pub fn mistakes(scanner: &Scanner) -> Vec<Diagnostic> {
    let declared = scanner.spec.conditions.indices().filter(|&it| it != INITIAL);
    declared.filter_map(|it| wrongly_inclusive(scanner, it).or_else(|| swallowed_end(scanner, it))).collect()
}

/// A `%s` condition that has a rule to skip any character, while the usual rules still return tokens in it.
fn wrongly_inclusive(scanner: &Scanner, id: ConditionId) -> Option<Diagnostic> {
    let Scanner { spec, dfa, .. } = scanner;
    let Condition { name, span, is_exclusive: false } = &spec.conditions[id] else { return None };
    let skips = |(number, it): &(PatternId, &Pattern)| {
        let Effect { output, switches, keep, .. } = &it.effect;
        it.conditions.contains(&id)
            && !it.conditions.contains(&INITIAL)
            && scanner.is_catch_all(*number)
            && *output == Output::Nothing
            && switches.is_empty()
            && keep.is_none()
    };
    spec.patterns.iter_enumerated().find(skips)?;
    let winners = ["ab", "12"].into_iter().filter_map(|text| dfa.winner(id, text.as_bytes()));
    let usual: &Pattern =
        winners.map(|it| &spec.patterns[it]).find(|it| it.conditions.is_empty() && it.token().is_some())?;
    let warning =
        Diagnostic::warning(*span, format!("the usual rules also apply in {name}, as `%s` declares it"));
    Some(warning.related(usual.span, "so this returns tokens there too").help("declare it with `%x`"))
}

/// A rule such as `<COMMENT>.*`, whose longer match takes the text that should end the condition.
fn swallowed_end(Scanner { spec, dfa, .. }: &Scanner, id: ConditionId) -> Option<Diagnostic> {
    let winner = |text: &str| dfa.winner(id, text.as_bytes()).map(|it| &spec.patterns[it]);
    [("/*", "*/"), ("(*", "*)"), ("\"", "\""), ("'", "'")].into_iter().find_map(|(start, end)| {
        dfa.winner(INITIAL, start.as_bytes()).filter(|&it| enters(&spec.patterns[it], id))?;
        let closing: &Pattern = winner(end).filter(|it| !it.effect.switches.is_empty())?;
        let greedy: &Pattern = winner(&format!("a {end} b")).filter(|it| {
            it.effect.switches.is_empty() && it.effect.keep.is_none() && !it.effect.is_guessed
        })?;
        let warning =
            Diagnostic::warning(greedy.span, format!("this pattern runs on over the closing `{end}`"));
        let help = format!(
            "the longest match wins, so match one character at a time, or none that is `{}`",
            &end[..1]
        );
        Some(warning.related(closing.span, "so this rule misses it").help(help))
    })
}

fn never_entered(spec: &ScannerSpec, id: ConditionId, program: &UserProgram<'_>) -> Option<Diagnostic> {
    let Condition { name, span, .. } = &spec.conditions[id];
    // With `<*>` a rule names every condition, and is not written for this one.
    let rule: &Pattern =
        spec.patterns.iter().find(|it| it.conditions.contains(&id) && !it.conditions.contains(&INITIAL))?;
    (!program.mentions(name) && !program.mentions("yy_start")).then(|| {
        Diagnostic::warning(*span, format!("the start condition {name} is never entered"))
            .related(rule.span, "so this rule never matches")
            .help(format!("add `{}` to the action that should start it", spec.begin(name)))
    })
}

/// A start condition that skips the rest of the input, as one for comments does if it lacks a `BEGIN`.
fn never_left(spec: &ScannerSpec, condition: ConditionId) -> Option<Diagnostic> {
    let entry: &Pattern = entry_to(spec, condition)?;
    let stays =
        |effect: &Effect| effect.output == Output::Nothing && effect.switches.is_empty() && !effect.exits;
    let mut active = spec.patterns.iter().filter(|pattern| spec.is_active(pattern, condition));
    let message = format!("the start condition {} is never left", spec.conditions[condition].name);
    let is_meant_to_last = spec
        .at_end
        .iter()
        .any(|rule| rule.conditions.contains(&condition) && matches!(rule.effect.output, Output::Token(_)));
    (!is_meant_to_last && active.all(|pattern| stays(&pattern.effect))).then(|| {
        Diagnostic::warning(entry.span, message)
            .label("after this, all the rest of the input is skipped")
            .help(format!("add `{}` to the rule that should end it", spec.begin("INITIAL")))
    })
}

/// The first pattern that switches to a start condition.
fn entry_to(spec: &ScannerSpec, condition: ConditionId) -> Option<&Pattern> {
    spec.patterns.iter().find(|pattern| enters(pattern, condition))
}

fn enters(pattern: &Pattern, condition: ConditionId) -> bool {
    let leads_there =
        |switch: &Switch| matches!(switch, Switch::Begin(to) | Switch::Push(to) if *to == condition);
    pattern.effect.switches.iter().any(leads_there)
}

fn unmatched_characters(scanner: &Scanner, condition: ConditionId) -> Option<Diagnostic> {
    let Scanner { spec, dfa, .. } = scanner;
    let start: DfaState = dfa.starts[condition][0];
    // Those that begin no match at all, and those that match only as the start of something longer.
    let (never, not_alone): (Vec<u8>, Vec<u8>) = (0..=255)
        .filter(|&byte| dfa.winners[dfa.next(start, byte)].is_none())
        .partition(|&byte| dfa.next(start, byte) == DEAD);
    // A filter changes some text, and relies on the rest being copied.
    let is_filter =
        !scanner.returns_tokens() && (never.contains(&b' ') || never.len() + not_alone.len() == 1);
    if (never.is_empty() && not_alone.is_empty())
        || is_filter
        || (condition != INITIAL && (start == dfa.starts[INITIAL][0] || entry_to(spec, condition).is_none()))
    {
        return None;
    }
    let place = if condition == INITIAL {
        String::new()
    } else {
        format!(" in the start condition {}", spec.conditions[condition].name)
    };
    let last: Span = spec
        .patterns
        .iter()
        .rfind(|pattern| spec.is_active(pattern, condition))
        .map_or(Span::default(), |pattern| pattern.span);
    let mut warning = Diagnostic::warning(last, format!("no rule matches some characters{place}"))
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
