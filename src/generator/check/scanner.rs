//! Scanner rules that earlier ones hide, and general advice about a scanner.

use std::collections::BTreeMap;

use super::code::UserProgram;
use super::{conditions, mismatches};
use crate::generator::actions::c_code::tokens;
use crate::generator::load::Scanner;
use crate::generator::model::grammar::Grammar;
use crate::generator::model::scanner::{Pattern, PatternId};
use crate::source::{Diagnostic, Fix, SourceEdit, Span, list, quoted};

/// Warnings that neither flex nor bison gives. `program` is `None` unless this is a flex file.
pub fn advice(
    scanner: &Scanner,
    grammar: Option<&Grammar>,
    program: Option<&UserProgram<'_>>,
) -> Vec<Diagnostic> {
    let mut found: Vec<Diagnostic> =
        scanner.spec.patterns.indices().filter_map(|id| empty_token(scanner, id)).collect();
    if let Some(program) = program {
        found.extend(conditions::advice(scanner, program));
    }
    found.extend(early_catch_all(scanner));
    found.extend(grammar.and_then(|grammar| mismatches::surplus_tokens(scanner, grammar)));
    found
}

/// A token's pattern that matches the empty string.
fn empty_token(scanner: &Scanner, id: PatternId) -> Option<Diagnostic> {
    let pattern = &scanner.spec.patterns[id];
    let can_be_empty = pattern.regex.properties().minimum_len() == Some(0) && pattern.trailing.is_none();
    (can_be_empty && pattern.token().is_some()).then(|| {
        let message = format!("the pattern {} matches the empty string", quoted(scanner.pattern_text(id)));
        Diagnostic::warning(pattern.span, message)
            .note("a scanner never takes an empty match")
            .help("make it need a character: use `+` for `*`")
    })
}

/// A `.` above another rule, which takes all of that rule's matches of one character.
fn early_catch_all(scanner: &Scanner) -> Option<Diagnostic> {
    let Scanner { spec, dfa, file, .. } = scanner;
    let action = |it: &Pattern| tokens(it.effect.text(&file.source));
    let mut later = spec
        .patterns
        .indices()
        .filter(|&id| dfa.can_match(id) && !scanner.is_catch_all(id) && !spec.can_reject);
    later.find_map(|id| {
        let shadowed = &spec.patterns[id];
        let first: &Pattern =
            &spec.patterns[*dfa.winners_over[id].iter().find(|&&it| it < id && scanner.is_catch_all(it))?];
        (action(first) != action(shadowed) && shadowed.conditions == first.conditions).then(|| {
            Diagnostic::warning(first.span, "this rule takes every text of one character from a later one")
                .related(shadowed.span, "so this matches only longer texts")
                .help("of two equally long matches the first rule wins: make this the last rule")
        })
    })
}

/// The whole lines of a rule, unless it shares its action or stands in a `<A>{` scope.
fn own_lines(scanner: &Scanner, id: PatternId) -> Option<Span> {
    let (source, patterns) = (&scanner.file.source, &scanner.spec.patterns);
    let Pattern { span, effect, conditions, .. } = &patterns[id];
    let end: u32 = effect.code.map_or(span.end, |code| code.end.saturating_sub(1).max(span.end));
    let lines = source.line_span(source.line(span.start)).to(source.line_span(source.line(end)));
    let is_shared =
        effect.code.is_some() && patterns.iter().filter(|it| it.effect.code == effect.code).count() > 1;
    let is_in_scope = !conditions.is_empty() && !lines.of(&source.text).starts_with('<');
    (!is_shared && !is_in_scope && lines.end() < source.text.len())
        .then(|| Span::new(lines.start(), lines.end() + 1))
}

/// The fix that moves keywords above the identifier rule that hides them. Only literal patterns are
/// moved, as a wider one might then hide `hider`.
fn moved_above(scanner: &Scanner, hidden: &[PatternId], hider: PatternId) -> Option<Fix> {
    let is_word = |id: PatternId| scanner.spec.patterns[id].spelling().is_some();
    if is_word(hider) || !hidden.iter().all(|&id| is_word(id) && scanner.dfa.winners_over[id].len() == 1) {
        return None;
    }
    let top = own_lines(scanner, hider)?.start();
    let rules: Vec<Span> = hidden.iter().map(|&id| own_lines(scanner, id)).collect::<Option<_>>()?;
    let moved: String = rules.iter().map(|it| it.of(&scanner.file.source.text)).collect();
    let mut edits = vec![SourceEdit::Replace(Span::new(top, top), moved)];
    edits.extend(rules.into_iter().map(|it| SourceEdit::Replace(it, String::new())));
    Some(Fix { title: format!("Move above {}", quoted(scanner.pattern_text(hider))), edits })
}

/// A warning for each pattern that earlier ones hide completely. Those with the same hider share one.
pub fn hidden_patterns(scanner: &Scanner) -> Vec<Diagnostic> {
    let Scanner { spec, dfa, .. } = scanner;
    let shown = |id: PatternId| quoted(scanner.pattern_text(id));
    let mut by_hider: BTreeMap<Option<PatternId>, Vec<PatternId>> = BTreeMap::new();
    for id in spec.patterns.indices().filter(|&id| !dfa.can_match(id) && !spec.can_reject) {
        by_hider.entry(dfa.winners_over[id].first().copied()).or_default().push(id);
    }
    let explain = |(hider, hidden): (Option<PatternId>, Vec<PatternId>)| -> Diagnostic {
        let mut warning = Diagnostic::warning(
            spec.patterns[hidden[0]].span,
            format!("the rule {} can never match", shown(hidden[0])),
        );
        let others: Vec<String> = hidden[1..].iter().map(|&id| shown(id)).collect();
        warning.notes.extend(
            (!others.is_empty()).then(|| format!("nor can {}, for the same reason", list(&others, "or"))),
        );
        let Some(first) = hider else {
            return warning
                .label("it matches no text of one character or more")
                .help("to match a sign such as `^` or `|` itself, put a `\\` before it");
        };
        let hiders = dfa.winners_over[hidden[0]].iter().take(4).map(|&winner| spec.patterns[winner].span);
        warning.fix = moved_above(scanner, &hidden, first).map(Box::new);
        hiders.fold(warning, |warning, span| warning.related(span, "this earlier rule takes its text")).help(
            format!(
                "of two equally long matches the first rule wins: move this one above {}, or delete it",
                shown(first)
            ),
        )
    };
    by_hider.into_iter().map(explain).collect()
}
