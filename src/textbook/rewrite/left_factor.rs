//! Left factoring: algorithm 4.21.
//!
//! `A → α β | α γ` becomes `A → α A'` and `A' → β | γ`, so that a predictive parser can read α before it chooses.
//! The longest such α goes first. Then no two bodies of `A'` begin alike, and only `A` needs another look.

use super::rewriting::{Body, Rewriting, TooLarge};
use crate::generator::model::grammar::{RuleId, Symbol};
use crate::source::sorting::sort_by_key;
use crate::textbook::ll1::longest_common_prefix;

pub fn left_factor(rewriting: &mut Rewriting) -> Result<(), TooLarge> {
    for rule in rewriting.order.clone() {
        loop {
            let backwards: Vec<&[Symbol]> = rewriting.bodies[rule].iter().rev().map(Vec::as_slice).collect();
            let prefix: Body = longest_common_prefix(&backwards).to_vec();
            if prefix.is_empty() {
                break;
            }
            factor_out(rewriting, rule, &prefix)?;
        }
    }
    Ok(())
}

fn factor_out(rewriting: &mut Rewriting, rule: RuleId, prefix: &[Symbol]) -> Result<(), TooLarge> {
    let tail: RuleId = rewriting.new_rule(rule);
    let (mut bodies, mut tails): (Vec<Body>, Vec<Body>) = Default::default();
    for body in &rewriting.bodies[rule] {
        let Some(rest) = body.strip_prefix(prefix) else {
            bodies.push(body.clone());
            continue;
        };
        if tails.is_empty() {
            bodies.push([prefix, &[Symbol::Rule(tail)]].concat());
        }
        tails.push(rest.to_vec());
    }
    // ε is written last.
    sort_by_key(&mut tails, Vec::is_empty);
    let reason = format!("common prefix {}", rewriting.symbols.show_symbols(prefix));
    rewriting.replace(reason, vec![(rule, bodies), (tail, tails)])
}
