//! Removes left recursion: algorithm 4.19.
//!
//! Direct recursion, `A → A α | β`, says that an `A` is a β and then any number of αs. That is also what
//! `A → β A'` and `A' → α A' | ε` say.
//!
//! For indirect recursion the rules are taken in order. Where a production begins with an earlier rule, that rule's
//! bodies are put in its place, and then any direct recursion is removed. After that each production begins with a
//! token or a later rule, so no chain of first symbols can come back. The book substitutes every earlier rule; we
//! leave those alone that cannot lead back.
//!
//! This is sure to work only without empty productions and cycles: `S → A S b` is left-recursive too if `A` can
//! be empty. Most grammars come out right anyway, so those are removed only if recursion is left.

use index_vec::IndexVec;

use super::empty::remove_empty_productions;
use super::rewriting::{Body, Rewriting, TooLarge, check_size};
use super::unit::remove_unit_productions;
use crate::generator::model::grammar::{Grammar, RuleId, Symbol};
use crate::textbook::ll1::{left_corner_components, left_recursive_productions};

pub fn remove_left_recursion(rewriting: &mut Rewriting) -> Result<(), TooLarge> {
    for prepare in [remove_empty_productions, remove_unit_productions] {
        let mut attempt: Rewriting = rewriting.clone();
        substitute_and_remove(&mut attempt)?;
        attempt.drop_undefined_rules()?;
        if left_recursive_productions(&attempt.grammar()).iter().all(|recurses| !recurses) {
            *rewriting = attempt;
            return Ok(());
        }
        prepare(rewriting)?;
    }
    substitute_and_remove(rewriting)
}

/// Figure 4.11.
fn substitute_and_remove(rewriting: &mut Rewriting) -> Result<(), TooLarge> {
    let grammar: Grammar = rewriting.grammar();
    let component: IndexVec<RuleId, RuleId> = left_corner_components(&grammar);
    // For each component, its rules that have been dealt with.
    let mut earlier: IndexVec<RuleId, Vec<RuleId>> = grammar.rules.iter().map(|_| Vec::new()).collect();
    for rule in rewriting.order.clone() {
        for &first in &earlier[component[rule]] {
            substitute(rewriting, rule, first)?;
        }
        remove_direct_recursion(rewriting, rule)?;
        earlier[component[rule]].push(rule);
    }
    Ok(())
}

fn begins_with(body: &Body, rule: RuleId) -> bool {
    body.first() == Some(&Symbol::Rule(rule))
}

/// Replaces each `rule → first γ` by `rule → δ γ`, for each `first → δ`.
fn substitute(rewriting: &mut Rewriting, rule: RuleId, first: RuleId) -> Result<(), TooLarge> {
    if !rewriting.bodies[rule].iter().any(|body| begins_with(body, first)) {
        return Ok(());
    }
    let (mut bodies, mut size): (Vec<Body>, usize) = (Vec::new(), 0);
    for body in &rewriting.bodies[rule] {
        if !begins_with(body, first) {
            bodies.push(body.clone());
            continue;
        }
        for delta in &rewriting.bodies[first] {
            bodies.push([delta, &body[1..]].concat());
            size += delta.len() + body.len();
            check_size(rule, size)?;
        }
    }
    let reason = format!("substitute {} in {}", rewriting.name(first), rewriting.name(rule));
    rewriting.replace(reason, vec![(rule, bodies)])
}

fn remove_direct_recursion(rewriting: &mut Rewriting, rule: RuleId) -> Result<(), TooLarge> {
    let (mut recursive, betas): (Vec<Body>, Vec<Body>) =
        rewriting.bodies[rule].iter().cloned().partition(|body| begins_with(body, rule));
    let reason = format!("direct recursion in {}", rewriting.name(rule));
    // `A → A` adds nothing, and with no β the rule derives nothing.
    recursive.retain(|body| body.len() > 1);
    if recursive.is_empty() || betas.is_empty() {
        return rewriting.replace(reason, vec![(rule, betas)]);
    }
    let tail: RuleId = rewriting.new_rule(rule);
    let with_tail = |symbols: &[Symbol]| -> Body { [symbols, &[Symbol::Rule(tail)]].concat() };
    let heads: Vec<Body> = betas.iter().map(|beta| with_tail(beta)).collect();
    let tails: Vec<Body> = recursive.iter().map(|body| with_tail(&body[1..])).chain([Vec::new()]).collect();
    rewriting.replace(reason, vec![(rule, heads), (tail, tails)])
}
