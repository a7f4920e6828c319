//! Findings about a scanner.

use std::collections::BTreeMap;

use super::code::Program;
use super::mismatches;
use crate::generator::dfa::{DEAD, DfaState};
use crate::generator::load::Scanner;
use crate::generator::model::grammar::Grammar;
use crate::generator::model::scanner::{
    Condition, ConditionId, Effect, INITIAL, Output, Pattern, PatternId, ScannerSpec, Switch,
};
use crate::generator::read::c_code::tokens;
use crate::source::bytes::show_bytes;
use crate::source::{Diagnostic, Edit, Fix, Span, list, quoted};

/// What neither flex nor bison would say.
pub fn advice(
    scanner: &Scanner,
    grammar: Option<&Grammar>,
    program: Option<&Program<'_>>,
) -> Vec<Diagnostic> {
    let Scanner { spec, .. } = scanner;
    let mut found: Vec<Diagnostic> = Vec::new();
    for (id, pattern) in spec.patterns.iter_enumerated().filter(|(_, pattern)| {
        pattern.regex.properties().minimum_len() == Some(0)
            && pattern.trailing.is_none()
            && pattern.token().is_some()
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
    // In Rust an unmatched character is an error in the input, which is as it should be.
    if let Some(program) = program {
        found.extend(spec.conditions.indices().skip(1).filter_map(|it| never_entered(spec, it, program)));
        found.extend(
            spec.conditions
                .indices()
                .filter(|_| spec.has_c())
                .filter_map(|condition| unmatched_characters(scanner, condition)),
        );
        found.extend(spec.conditions.indices().skip(1).filter_map(|condition| never_left(spec, condition)));
    }
    found.extend(early_catch_all(scanner));
    found.extend(grammar.and_then(|grammar| mismatches::surplus_tokens(scanner, grammar)));
    found
}

fn never_entered(spec: &ScannerSpec, id: ConditionId, program: &Program<'_>) -> Option<Diagnostic> {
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

/// A `.` above another rule takes all its texts of one character.
fn early_catch_all(scanner: &Scanner) -> Option<Diagnostic> {
    let Scanner { spec, dfa, file, .. } = scanner;
    let mut later = spec
        .patterns
        .indices()
        .filter(|&id| dfa.can_match(id) && !scanner.is_catch_all(id) && !spec.can_reject);
    later.find_map(|id| {
        let (robbed, action) = (&spec.patterns[id], |it: &Pattern| tokens(it.effect.text(&file.source)));
        let first: &Pattern =
            &spec.patterns[*dfa.winners_over[id].iter().find(|&&it| it < id && scanner.is_catch_all(it))?];
        (action(first) != action(robbed) && robbed.conditions == first.conditions).then(|| {
            Diagnostic::warning(first.span, "this rule takes every text of one character from a later one")
                .related(robbed.span, "so this matches only longer texts")
                .help("of two equally long matches the first rule wins: make this the last rule")
        })
    })
}

/// The first pattern that switches to a start condition.
fn entry_to(spec: &ScannerSpec, condition: ConditionId) -> Option<&Pattern> {
    let enters = |switch: &Switch| matches!(switch, Switch::Begin(to) | Switch::Push(to) if *to == condition);
    spec.patterns.iter().find(|pattern| pattern.effect.switches.iter().any(enters))
}

fn unmatched_characters(scanner: &Scanner, condition: ConditionId) -> Option<Diagnostic> {
    let Scanner { spec, dfa, .. } = scanner;
    let start: DfaState = dfa.starts[condition][0];
    // Those that begin no match at all, and those that match only as the start of something longer.
    let (never, not_alone): (Vec<u8>, Vec<u8>) = (0..=255)
        .filter(|&byte| dfa.winners[dfa.next(start, byte)].is_none())
        .partition(|&byte| dfa.next(start, byte) == DEAD);
    // A filter changes some text, and relies on the rest being copied.
    let is_filter: bool =
        !scanner.returns_tokens() && (never.contains(&b' ') || never.len() + not_alone.len() == 1);
    if (never.is_empty() && not_alone.is_empty())
        || is_filter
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
    let message = format!("the start condition {} is never left", spec.conditions[condition].name);
    let is_meant_to_last: bool = spec
        .at_end
        .iter()
        .any(|rule| rule.conditions.contains(&condition) && matches!(rule.effect.output, Output::Token(_)));
    (!is_meant_to_last && active.all(|pattern| stays(&pattern.effect))).then(|| {
        Diagnostic::warning(entry.span, message)
            .label("after this, all the rest of the input is skipped")
            .help(format!("add `{}` to the rule that should end it", spec.begin("INITIAL")))
    })
}

/// The whole lines of a rule, unless it shares its action or stands in a `<A>{` scope.
fn own_lines(scanner: &Scanner, id: PatternId) -> Option<Span> {
    let (source, patterns) = (&scanner.file.source, &scanner.spec.patterns);
    let Pattern { span, effect, conditions, .. } = &patterns[id];
    let end: u32 = effect.code.map_or(span.end, |code| code.end.saturating_sub(1).max(span.end));
    let lines: Span = source.line_span(source.line(span.start)).to(source.line_span(source.line(end)));
    let is_shared: bool =
        effect.code.is_some() && patterns.iter().filter(|it| it.effect.code == effect.code).count() > 1;
    let is_in_scope: bool = !conditions.is_empty() && !lines.of(&source.text).starts_with('<');
    (!is_shared && !is_in_scope && lines.end() < source.text.len())
        .then(|| Span::new(lines.start(), lines.end() + 1))
}

/// Keywords below the rule for names only need to move. A wider rule might hide the other in its turn.
fn moved_above(scanner: &Scanner, hidden: &[PatternId], hider: PatternId) -> Option<Fix> {
    let is_word = |id: PatternId| scanner.spec.patterns[id].spelling().is_some();
    if is_word(hider) || !hidden.iter().all(|&id| is_word(id) && scanner.dfa.winners_over[id].len() == 1) {
        return None;
    }
    let top: usize = own_lines(scanner, hider)?.start();
    let rules: Vec<Span> = hidden.iter().map(|&id| own_lines(scanner, id)).collect::<Option<_>>()?;
    let moved: String = rules.iter().map(|it| it.of(&scanner.file.source.text)).collect();
    let mut edits: Vec<Edit> = vec![Edit::Replace(Span::new(top, top), moved)];
    edits.extend(rules.into_iter().map(|it| Edit::Replace(it, String::new())));
    Some(Fix { title: format!("Move above {}", quoted(scanner.pattern_text(hider))), edits })
}

/// A warning for each pattern that earlier ones hide completely. Those with the same hider share one.
pub fn hidden_patterns(scanner: &Scanner) -> Vec<Diagnostic> {
    let Scanner { spec, dfa, file, .. } = scanner;
    let shown = |id: PatternId| quoted(spec.patterns[id].span.of(&file.source.text));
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
