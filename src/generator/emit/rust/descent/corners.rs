//! The order in which the corners of a state are written, and the form of each.
//!
//! Rust has no `goto`. But `break 'label value` jumps forwards out of a block, so corners that lead only to later
//! ones can be nested blocks, the first innermost. Left recursion is a loop. Only rules that begin with each other
//! need more: one loop round a `match` on the corner that has been reached.

use super::plan::{Choice, Corner, Step};
use crate::generator::model::grammar::{Grammar, RuleId};

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// One step leads to it, so it is written there.
    Inline,
    /// It follows a block that has its label.
    Labelled,
    /// The same, and it leads to itself.
    Looping,
    /// It is an arm of the `match`.
    Matched,
}

/// The corners of a choice with their forms. Unless they are `Matched`, each leads only to itself and later ones.
pub fn arranged<'p>(grammar: &Grammar, choice: &'p Choice) -> Vec<(&'p Corner, Form)> {
    let mut entries: Vec<RuleId> = Vec::new();
    arm_targets(grammar, choice, 0, &mut entries);
    let mut waiting: Vec<(&Corner, Vec<RuleId>)> = Vec::new();
    for corner in &choice.corners {
        let mut next: Vec<RuleId> = Vec::new();
        targets(grammar, &corner.then, 1, &mut next);
        entries.extend(next.iter().filter(|&&rule| rule != corner.rule));
        waiting.push((corner, next));
    }

    let mut ordered: Vec<(&Corner, Form)> = Vec::new();
    while !waiting.is_empty() {
        let is_led_to =
            |rule: RuleId| waiting.iter().any(|(other, next)| other.rule != rule && next.contains(&rule));
        let Some(first) = waiting.iter().position(|(corner, _)| !is_led_to(corner.rule)) else {
            return choice.corners.iter().map(|corner| (corner, Form::Matched)).collect();
        };
        let (corner, next) = waiting.remove(first);
        let form: Form = if next.contains(&corner.rule) {
            Form::Looping
        } else if entries.iter().filter(|&&rule| rule == corner.rule).count() == 1 {
            Form::Inline
        } else {
            Form::Labelled
        };
        ordered.push((corner, form));
    }
    ordered
}

/// Adds the rule of each step that leads to a corner of the state which is `height` symbols below a choice.
fn targets(grammar: &Grammar, choice: &Choice, height: usize, found: &mut Vec<RuleId>) {
    arm_targets(grammar, choice, height, found);
    for corner in &choice.corners {
        targets(grammar, &corner.then, height + 1, found);
    }
}

fn arm_targets(grammar: &Grammar, choice: &Choice, height: usize, found: &mut Vec<RuleId>) {
    for arm in &choice.arms {
        match &arm.step {
            Step::Shift { then, .. } => targets(grammar, then, height + 1, found),
            Step::Call { rule, .. } if height == 0 => found.push(*rule),
            Step::Reduce(id) if grammar.productions[*id].symbols.len() == height => {
                found.push(grammar.productions[*id].rule);
            }
            _ => {}
        }
    }
}
