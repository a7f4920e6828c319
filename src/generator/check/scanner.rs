//! A scanner's rules as a whole: those that earlier ones hide, and start conditions that are never entered
//! or left, that lack a rule, or that should be exclusive. Also trailing context that has no clear start.

use std::collections::BTreeMap;

use regex_syntax::hir::Hir;
use rustc_hash::FxHashSet;

use super::mismatches;
use crate::generator::actions::c_code::tokenize;
use crate::generator::actions::tokens::TokenRun;
use crate::generator::dfa::{DEAD, Dfa, DfaState};
use crate::generator::load::Scanner;
use crate::generator::model::flex::is_seven_bit;
use crate::generator::model::grammar::Grammar;
use crate::generator::model::scanner::{
    Condition, ConditionId, Effect, INITIAL, Output, Pattern, PatternId, ScannerSpec, Switch,
};
use crate::source::bytes::describe_bytes;
use crate::source::{Diagnostic, Fix, SourceEdit, Span, list, quoted, wrapped};

/// How many states, and pairs of states, the search for dangerous trailing context looks at.
const MAX_OVERLAP_STATES: usize = 5000;

/// Warnings that neither flex nor bison gives. For a flex file, `is_mentioned` tells whether its code has a name.
pub fn advice(
    scanner: &Scanner,
    grammar: Option<&Grammar>,
    is_mentioned: Option<&dyn Fn(&str) -> bool>,
) -> Vec<Diagnostic> {
    let spec = &scanner.spec;
    let mut found: Vec<Diagnostic> = Vec::new();
    for (id, pattern) in spec.patterns.iter_enumerated() {
        let can_be_empty = pattern.regex.properties().minimum_len() == Some(0) && pattern.trailing.is_none();
        if can_be_empty && pattern.token().is_some() {
            let text: String = quoted(scanner.pattern_text(id));
            let message = format!("the pattern {text} matches the empty string, which a scanner never takes");
            found.push(Diagnostic::warning(pattern.span, message).brief());
        }
    }
    if is_mentioned.is_some() || spec.conventions.actions.is_none() {
        let is_mentioned = |name: &str| is_mentioned.is_some_and(|is_mentioned| is_mentioned(name));
        found.extend(declared_conditions(spec).filter_map(|id| never_entered(spec, id, &is_mentioned)));
        if spec.conventions.copies_unmatched && !scanner.flex.options.is_off("default") {
            found.extend(spec.conditions.indices().filter_map(|id| unmatched_characters(scanner, id)));
        }
        found.extend(declared_conditions(spec).filter_map(|id| never_left(scanner, id)));
    }
    found.extend(early_catch_all(scanner));
    found.extend(grammar.and_then(|grammar| mismatches::surplus_tokens(scanner, grammar)));
    found
}

/// A `.` above another rule, which takes all of that rule's matches of one character.
fn early_catch_all(scanner: &Scanner) -> Option<Diagnostic> {
    let Scanner { spec, dfa, file, .. } = scanner;
    let action = |pattern: &Pattern| tokenize(pattern.effect.text(&file.source));
    for (id, shadowed) in spec.patterns.iter_enumerated() {
        if !dfa.can_match(id) || scanner.is_catch_all(id) || spec.can_reject {
            continue;
        }
        let catch_all = dfa.winners_over[id].range(..id).find(|&&winner| scanner.is_catch_all(winner));
        let Some(first) = catch_all.map(|&winner| &spec.patterns[winner]) else { continue };
        if action(first) != action(shadowed) && shadowed.conditions == first.conditions {
            let message = "this rule takes every text of one character from a later one";
            let warning = Diagnostic::warning(first.span, message)
                .related(shadowed.span, "so this matches only longer texts");
            return Some(
                warning.help("of two equally long matches the first rule wins: make this the last rule"),
            );
        }
    }
    None
}

/// The whole lines of a rule, unless it shares its action or stands in a `<A>{` scope.
fn own_lines(scanner: &Scanner, id: PatternId) -> Option<Span> {
    let (source, patterns) = (&scanner.file.source, &scanner.spec.patterns);
    let Pattern { span, effect, conditions, .. } = &patterns[id];
    let end: u32 = effect.code.map_or(span.end, |code| code.end.saturating_sub(1).max(span.end));
    let lines = source.line_span(source.line(span.start)).to(source.line_span(source.line(end)));
    let is_shared =
        effect.code.is_some() && patterns.iter().filter(|other| other.effect.code == effect.code).count() > 1;
    let is_in_scope = !conditions.is_empty() && !lines.of(&source.text).starts_with('<');
    if is_shared || is_in_scope || lines.end() >= source.text.len() {
        return None;
    }
    Some(Span::new(lines.start(), lines.end() + 1))
}

/// The fix that moves keywords above the identifier rule that hides them. Only literal patterns are
/// moved, as a wider one might then hide `hider`.
fn moved_above(scanner: &Scanner, hidden: &[PatternId], hider: PatternId) -> Option<Fix> {
    let is_literal = |id: PatternId| scanner.spec.patterns[id].spelling().is_some();
    if is_literal(hider)
        || !hidden.iter().all(|&id| is_literal(id) && scanner.dfa.winners_over[id].len() == 1)
    {
        return None;
    }
    let top = own_lines(scanner, hider)?.start();
    let rules: Vec<Span> = hidden.iter().map(|&id| own_lines(scanner, id)).collect::<Option<_>>()?;
    let moved: String = rules.iter().map(|lines| lines.of(&scanner.file.source.text)).collect();
    let mut edits = vec![SourceEdit::Replace(Span::new(top, top), moved)];
    edits.extend(rules.into_iter().map(|lines| SourceEdit::Replace(lines, String::new())));
    Some(Fix { title: format!("Move above {}", quoted(scanner.pattern_text(hider))), edits })
}

/// A warning for each pattern that earlier ones hide completely. Those with the same hider share one.
pub fn hidden_patterns(scanner: &Scanner) -> Vec<Diagnostic> {
    hidden_among(scanner, &|_| true)
}

/// The same for those that flex warns of. To flex, a rule is of use if it matches the empty string.
pub fn hidden_as_flex_sees(scanner: &Scanner) -> Vec<Diagnostic> {
    if keeps_all_matches(&scanner.spec) {
        return Vec::new();
    }
    let is_optional = |regex: &Hir| regex.properties().minimum_len() == Some(0);
    hidden_among(scanner, &|pattern| {
        !is_optional(&pattern.regex)
            || pattern.trailing.as_ref().is_some_and(|tail| !is_optional(&tail.regex))
    })
}

/// Whether flex keeps every rule that matches a text, and so says nothing of which can win.
fn keeps_all_matches(spec: &ScannerSpec) -> bool {
    spec.can_reject || spec.patterns.iter().any(Pattern::splits_after_longest_head)
}

/// What flex warns of in the automaton, beside hidden rules.
pub fn flex_warnings(scanner: &Scanner) -> Vec<Diagnostic> {
    let mut found: Vec<Diagnostic> = scanner.spec.patterns.iter().filter_map(dangerous_trailing).collect();
    if scanner.flex.options.is_off("default") && !keeps_all_matches(&scanner.spec) {
        found.extend(scanner.spec.conditions.indices().find_map(|id| default_rule_matches(scanner, id)));
    }
    found
}

/// A rule `head/tail` whose head can go on over the start of its tail, as in `zx*/xy*`. The token is the
/// longest text that the head matches, so it takes the `x` that was meant for the tail.
///
/// The search starts wherever the head has matched, and runs the automata of both parts side by side. It
/// succeeds if the head matches again while the tail still may.
fn dangerous_trailing(pattern: &Pattern) -> Option<Diagnostic> {
    if !pattern.splits_after_longest_head() {
        return None;
    }
    let head = Dfa::of_regex(&pattern.regex, MAX_OVERLAP_STATES)?;
    let tail = Dfa::of_regex(&pattern.trailing.as_ref()?.regex, MAX_OVERLAP_STATES)?;
    let ends = head.winners.indices().filter(|&state| head.winners[state].is_some());
    let mut pending: Vec<(DfaState, DfaState)> = ends.map(|end| (end, tail.starts[INITIAL][0])).collect();
    let mut seen: FxHashSet<(DfaState, DfaState)> = FxHashSet::default();
    while seen.len() < MAX_OVERLAP_STATES {
        let (in_head, in_tail) = pending.pop()?;
        for byte in 0..=255 {
            let next = (head.next(in_head, byte), tail.next(in_tail, byte));
            if next.0 == DEAD || next.1 == DEAD || !seen.insert(next) {
                continue;
            }
            if head.winners[next.0].is_some() {
                let warning = Diagnostic::warning(pattern.span, "dangerous trailing context").note(
                    "the part before the `/` can also match the start of the part after it, and takes that",
                );
                return Some(warning.help("give one of the two parts a fixed length"));
            }
            pending.push(next);
        }
    }
    None
}

/// Under `nodefault`, the characters that end the program in a start condition.
fn default_rule_matches(Scanner { spec, dfa, flex, .. }: &Scanner, id: ConditionId) -> Option<Diagnostic> {
    let last_byte: u8 = if is_seven_bit(&flex.options) { 127 } else { 255 };
    let is_unmatched = |&byte: &u8| dfa.winners[dfa.next(dfa.starts[id][0], byte)].is_none();
    let unmatched: Vec<u8> = (0..=last_byte).filter(is_unmatched).collect();
    if unmatched.is_empty() {
        return None;
    }
    let mut message = "the default rule is turned off, and no rule matches some characters".to_owned();
    if id != INITIAL {
        message += &format!(" in the start condition {}", spec.conditions[id].name);
    }
    let last: Option<&Pattern> = spec.patterns.iter().rfind(|pattern| spec.is_active(pattern, id));
    let warning = Diagnostic::warning(last.map_or(spec.conditions[id].span, |pattern| pattern.span), message)
        .note(format!("the scanner ends the program at {}", describe_bytes(&unmatched)));
    Some(warning.help("end with a rule for `.|\\n` that reports it"))
}

fn hidden_among(scanner: &Scanner, is_wanted: &dyn Fn(&Pattern) -> bool) -> Vec<Diagnostic> {
    let Scanner { spec, dfa, .. } = scanner;
    let shown = |id: PatternId| quoted(scanner.pattern_text(id));
    let mut by_hider: BTreeMap<Option<PatternId>, Vec<PatternId>> = BTreeMap::new();
    for id in spec.patterns.indices().filter(|&id| !dfa.can_match(id) && !spec.can_reject) {
        if is_wanted(&spec.patterns[id]) {
            by_hider.entry(dfa.winners_over[id].first().copied()).or_default().push(id);
        }
    }
    let mut found: Vec<Diagnostic> = Vec::new();
    for (hider, hidden) in by_hider {
        let message = format!("the rule {} can never match", shown(hidden[0]));
        let mut warning = Diagnostic::warning(spec.patterns[hidden[0]].span, message);
        let others: Vec<String> = hidden[1..].iter().map(|&id| shown(id)).collect();
        if !others.is_empty() {
            warning.notes.push(format!("nor can {}, for the same reason", list(&others, "or")));
        }
        let Some(hider) = hider else {
            let help = "to match a sign such as `^` or `|` itself, put a `\\` before it";
            found.push(warning.label("it matches no text of one character or more").help(help));
            continue;
        };
        for &winner in dfa.winners_over[hidden[0]].iter().take(4) {
            warning = warning.related(spec.patterns[winner].span, "this earlier rule takes its text");
        }
        warning.fix = moved_above(scanner, &hidden, hider).map(Box::new);
        found.push(warning.help(format!(
            "of two equally long matches the first rule wins: move this one above {}, or delete it",
            shown(hider)
        )));
    }
    found
}

/// Start conditions that do not do what they were surely meant to.
pub fn condition_mistakes(scanner: &Scanner) -> Vec<Diagnostic> {
    declared_conditions(&scanner.spec).filter_map(|id| wrongly_inclusive(scanner, id)).collect()
}

/// All but `INITIAL`.
fn declared_conditions(spec: &ScannerSpec) -> impl Iterator<Item = ConditionId> {
    spec.conditions.indices().skip(1)
}

/// Whether a pattern was written for a condition. With `<*>` it names them all, and was not.
fn is_written_for(pattern: &Pattern, condition: ConditionId) -> bool {
    pattern.conditions.contains(&condition) && !pattern.conditions.contains(&INITIAL)
}

/// A `%s` condition that has a rule to skip any character, while the usual rules still return tokens in it.
fn wrongly_inclusive(scanner: &Scanner, id: ConditionId) -> Option<Diagnostic> {
    let Scanner { spec, dfa, .. } = scanner;
    let Condition { name, span, is_exclusive: false } = &spec.conditions[id] else { return None };
    let skips = |(number, pattern): (PatternId, &Pattern)| {
        let Effect { output, switches, keep, .. } = &pattern.effect;
        let does_nothing = *output == Output::Nothing && switches.is_empty() && keep.is_none();
        is_written_for(pattern, id) && scanner.is_catch_all(number) && does_nothing
    };
    if !spec.patterns.iter_enumerated().any(skips) {
        return None;
    }
    let mut winners =
        [b"ab", b"12"].into_iter().filter_map(|text| Some(&spec.patterns[dfa.winner(id, text)?]));
    let usual: &Pattern =
        winners.find(|pattern| pattern.conditions.is_empty() && pattern.token().is_some())?;
    let warning =
        Diagnostic::warning(*span, format!("the usual rules also apply in {name}, as `%s` declares it"));
    Some(warning.related(usual.span, "so this returns tokens there too").help("declare it with `%x`"))
}

fn never_entered(
    spec: &ScannerSpec,
    id: ConditionId,
    is_mentioned: &dyn Fn(&str) -> bool,
) -> Option<Diagnostic> {
    let Condition { name, span, .. } = &spec.conditions[id];
    let rule: &Pattern = spec.patterns.iter().find(|pattern| is_written_for(pattern, id))?;
    if entry_to(spec, id).is_some() || is_mentioned(name) || is_mentioned("yy_start") {
        return None;
    }
    let warning = Diagnostic::warning(*span, format!("the start condition {name} is never entered"));
    let help = format!("add `{}` to the action that should start it", spec.begin(name));
    Some(warning.related(rule.span, "so this rule never matches").help(help))
}

/// A start condition that lacks the `BEGIN` to end it. One that does something with its text may be meant
/// to last, unless it is for a comment or a string.
fn never_left(Scanner { spec, file, .. }: &Scanner, condition: ConditionId) -> Option<Diagnostic> {
    let entry: &Pattern = entry_to(spec, condition)?;
    let is_delimited = matches!(entry.spelling(), Some("\"" | "'" | "/*" | "(*"));
    let stays = |pattern: &Pattern| {
        let (effect, names) = (&pattern.effect, tokenize(pattern.effect.text(&file.source)));
        let is_idle = effect.output == Output::Nothing && !effect.exits && !names.has_any(&["yytext"]);
        let may_switch = !effect.switches.is_empty() || effect.is_opaque || names.has_any(&["BEGIN"]);
        (is_idle || is_delimited) && (!may_switch || effect.switches == [Switch::Begin(condition)])
    };
    let mut active = spec.patterns.iter().filter(|pattern| spec.is_active(pattern, condition));
    let mut at_end = spec.at_end.iter().filter(|rule| rule.conditions.contains(&condition));
    let is_meant_to_last = at_end.any(|rule| matches!(rule.effect.output, Output::Token(_)));
    if is_meant_to_last || !active.all(stays) {
        return None;
    }
    let message = format!("the start condition {} is never left", spec.conditions[condition].name);
    let warning = Diagnostic::warning(entry.span, message)
        .label("after this, its rules take all the rest of the input");
    Some(warning.help(format!("add `{}` to the rule that should end it", spec.begin("INITIAL"))))
}

/// The first pattern that switches to a start condition.
fn entry_to(spec: &ScannerSpec, condition: ConditionId) -> Option<&Pattern> {
    let leads_there = |switch: &Switch| matches!(switch, Switch::Begin(to) | Switch::Push(to) | Switch::Reset(to) if *to == condition);
    spec.patterns.iter().find(|pattern| pattern.effect.switches.iter().any(leads_there))
}

/// Whether some text leads from a state to `DEAD` with no match on the way. After `.*\n` has begun, only the
/// end of the input could.
fn can_fail(dfa: &Dfa, first: DfaState) -> bool {
    let mut pending: Vec<DfaState> = vec![first];
    let mut seen: FxHashSet<DfaState> = FxHashSet::default();
    while let Some(state) = pending.pop() {
        if state == DEAD {
            return true;
        } else if dfa.winners[state].is_none() && seen.insert(state) {
            pending.extend(dfa.row(state));
        }
    }
    false
}

fn unmatched_characters(scanner: &Scanner, condition: ConditionId) -> Option<Diagnostic> {
    let Scanner { spec, dfa, .. } = scanner;
    let start: DfaState = dfa.starts[condition][0];
    // Those that begin no match at all, and those that match only as the start of something longer.
    let (never, not_alone): (Vec<u8>, Vec<u8>) = (0..=255)
        .filter(|&byte| can_fail(dfa, dfa.next(start, byte)))
        .partition(|&byte| dfa.next(start, byte) == DEAD);
    // A filter changes some text, and relies on the rest being copied.
    let is_filter =
        !scanner.returns_tokens() && (never.contains(&b' ') || never.len() + not_alone.len() == 1);
    // What can come first in a condition that lasts for one match depends on how it is entered.
    let active = || spec.patterns.iter().filter(|pattern| spec.is_active(pattern, condition));
    let is_unclear = start == dfa.starts[INITIAL][0]
        || entry_to(spec, condition).is_none()
        || active().all(|pattern| !pattern.effect.switches.is_empty());
    if (never.is_empty() && matches!(not_alone[..], [] | [b'\r']))
        || is_filter
        || (condition != INITIAL && is_unclear)
    {
        return None;
    }
    let mut place = String::new();
    if condition != INITIAL {
        place = format!(" in the start condition {}", spec.conditions[condition].name);
    }
    let span: Span = active().next_back().map_or(Span::default(), |pattern| pattern.span);
    if never.is_empty() {
        let message = format!("no rule matches {} alone{place}", describe_bytes(&not_alone));
        return Some(Diagnostic::warning(span, message).brief());
    }
    let mut warning = Diagnostic::warning(span, format!("no rule matches some characters{place}"))
        .label("this is the last rule")
        .note(wrapped(&format!("never matched: {}", describe_bytes(&never))));
    if !not_alone.is_empty() {
        let note = format!("matched only as the start of something longer: {}", describe_bytes(&not_alone));
        warning.notes.push(wrapped(&note));
    }
    Some(warning.help("flex copies those to the output; end with a rule for `.|\\n` that reports them"))
}
