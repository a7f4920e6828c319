//! A scanner's automaton as tables.

use std::collections::BTreeMap;

use super::{Features, rule_number};
use crate::generator::dfa::{DEAD, Dfa, DfaState};
use crate::generator::emit::c::packing::Packed;
use crate::generator::emit::c::text::CLines;
use crate::generator::emit::template::Template;
use crate::generator::emit::transitions::Transitions;
use crate::generator::load::Scanner;
use crate::generator::model::scanner::{INITIAL, PatternId};

pub(super) fn add(template: &mut Template, scanner: &Scanner, features: Features) {
    let Scanner { file, spec, flex, dfa, .. } = scanner;
    let mut out = CLines::default();
    out.line("/* The class of each byte. The bytes of a class are alike to every state. */");
    out.array("yy_dfa_class", dfa.class_of);
    out.line("/* For each start condition, the first state within a line, and at the start of one. */");
    out.array("yy_dfa_starts", dfa.starts.iter().flatten().map(|state| state.index()));
    out.line("/* The rule that has matched in each state, or 0. Nothing matches from state 0 on. */");
    out.array("yy_dfa_accepts", dfa.winners.iter().map(|winner| winner.map_or(0, rule_number)));
    if !features.always_reads_ahead {
        out.line("/* Whether a state has a match that no byte can make longer. */");
        let is_last = |state: DfaState| dfa.winners[state].is_some() && dfa.is_dead_end(state);
        out.array("yy_dfa_is_last", dfa.winners.indices().map(is_last));
    }
    transitions(&mut out, dfa);
    if spec.can_reject {
        all_matches(&mut out, dfa);
    }
    if flex.options.is_on("debug") {
        out.line("/* The line of each rule. */");
        let lines = spec.patterns.iter().map(|pattern| file.source.line(pattern.span.end));
        out.array("yy_rule_linenum", std::iter::once(0).chain(lines));
    }
    heads(&mut out, template, scanner);
    template.set("tables", out);
}

fn transitions(out: &mut CLines, dfa: &Dfa) {
    let Transitions { full, models, differences: Packed { starts, columns, values } } = Transitions::new(dfa);
    out.line("/* The transitions. yy_dfa_step shows how they are read. */");
    out.array("yy_dfa_full", full);
    out.array("yy_dfa_model", models);
    out.array("yy_dfa_row", starts);
    out.array("yy_dfa_check", columns);
    out.array("yy_dfa_next", values);
}

/// The tables for `REJECT`.
fn all_matches(out: &mut CLines, dfa: &Dfa) {
    let (mut firsts, mut rules): (Vec<usize>, Vec<usize>) = (Vec::new(), vec![0]);
    for matching in &dfa.matches {
        firsts.push(if matching.is_empty() { 0 } else { rules.len() });
        if !matching.is_empty() {
            rules.extend(matching.iter().copied().map(rule_number).chain([0]));
        }
    }
    out.line("/* Where in yy_dfa_rules all those are that match in a state. Each list ends in 0. */");
    out.array("yy_dfa_first_rule", firsts);
    out.array("yy_dfa_rules", rules);
}

/// The first state of each head's automaton, in the one table that holds them all.
pub(super) fn head_starts(scanner: &Scanner) -> BTreeMap<PatternId, usize> {
    let (mut starts, mut offset) = (BTreeMap::new(), 0);
    for (&pattern, head) in &scanner.heads.0 {
        starts.insert(pattern, offset + head.starts[INITIAL][0].index());
        offset += head.winners.len();
    }
    starts
}

/// The automata for rules `head/tail` in which both parts vary in length. They share one table.
fn heads(out: &mut CLines, template: &mut Template, scanner: &Scanner) {
    let all: Vec<&Dfa> = scanner.heads.0.values().collect();
    // The first byte of each run of bytes that all the automata treat alike.
    let mut bytes: Vec<u8> = (0..=255).collect();
    bytes.dedup_by(|a, b| {
        all.iter().all(|head| head.class_of[usize::from(*a)] == head.class_of[usize::from(*b)])
    });
    let (mut next, mut accepts): (Vec<usize>, Vec<bool>) = Default::default();
    for head in &all {
        let number = |state: DfaState| if state == DEAD { 0 } else { accepts.len() + state.index() };
        for state in head.winners.indices() {
            next.extend(bytes.iter().map(|&byte| number(head.next(state, byte))));
        }
        accepts.extend(head.winners.iter().map(Option::is_some));
    }
    if !all.is_empty() {
        out.line("/* The automata of the heads of rules `head/tail` in which both vary in length. */");
        out.array("yy_head_class", (0..=255).map(|byte| bytes.partition_point(|&first| first <= byte) - 1));
        out.array("yy_head_next", next);
        out.array("yy_head_accepts", accepts);
    }
    let mut traced = CLines::default();
    for (pattern, start) in head_starts(scanner) {
        traced.line(format!("            if (yy_act == {})", rule_number(pattern)));
        traced.line(format!("                yy_cp = yy_bp + yy_head_length({start}, yy_bp, yy_cp);"));
    }
    template.set("traced_heads", traced);
    template.switch("heads", !all.is_empty());
    template.set("head_classes", bytes.len().to_string());
}
