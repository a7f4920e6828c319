//! Chomsky normal form: exercise 4.4.8. Each production is `A → B C` or `A → a`, and if ε is a sentence, the
//! start rule has an empty production and is in no body.
//!
//! Long bodies are cut into pairs before empty productions go. A pair can be shortened in only three ways, where
//! a body of n nullable rules would give 2ⁿ.

use rustc_hash::FxHashMap;

use super::empty::remove_empty_productions;
use super::rewriting::{Body, Rewriting, TooLarge};
use super::unit::remove_unit_productions;
use super::useless::remove_useless_symbols;
use crate::generator::model::grammar::{RuleId, Symbol};

pub fn chomsky_normal_form(rewriting: &mut Rewriting) -> Result<(), TooLarge> {
    remove_useless_symbols(rewriting)?;
    let mut helpers = Helpers::default();
    for rule in rewriting.order.clone() {
        isolate_tokens(rewriting, rule, &mut helpers)?;
    }
    for rule in rewriting.order.clone() {
        cut_into_pairs(rewriting, rule, &mut helpers)?;
    }
    remove_empty_productions(rewriting)?;
    remove_unit_productions(rewriting)?;
    remove_useless_symbols(rewriting)
}

/// Rules that are made to stand for one body each.
#[derive(Default)]
struct Helpers {
    known: FxHashMap<Body, RuleId>,
    /// Those that are not yet in the grammar.
    new: Vec<(RuleId, Vec<Body>)>,
}

impl Helpers {
    fn for_body(&mut self, rewriting: &mut Rewriting, parent: RuleId, body: Body) -> Symbol {
        Symbol::Rule(*self.known.entry(body.clone()).or_insert_with(|| {
            let helper: RuleId = rewriting.new_rule(parent);
            self.new.push((helper, vec![body]));
            helper
        }))
    }

    /// A rule's new bodies, and the helpers that were made for them.
    fn with(&mut self, rule: RuleId, bodies: Vec<Body>) -> Vec<(RuleId, Vec<Body>)> {
        std::iter::once((rule, bodies)).chain(self.new.drain(..)).collect()
    }
}

/// `A → a B` becomes `A → A' B` and `A' → a`.
fn isolate_tokens(rewriting: &mut Rewriting, rule: RuleId, helpers: &mut Helpers) -> Result<(), TooLarge> {
    let mut bodies: Vec<Body> = rewriting.bodies[rule].clone();
    for symbol in bodies.iter_mut().filter(|body| body.len() > 1).flatten() {
        if symbol.token().is_some() {
            *symbol = helpers.for_body(rewriting, rule, vec![*symbol]);
        }
    }
    rewriting.replace("a rule for each token".to_owned(), helpers.with(rule, bodies))
}

/// `A → B C D` becomes `A → B A'` and `A' → C D`.
fn cut_into_pairs(rewriting: &mut Rewriting, rule: RuleId, helpers: &mut Helpers) -> Result<(), TooLarge> {
    let mut bodies: Vec<Body> = rewriting.bodies[rule].clone();
    for body in &mut bodies {
        while body.len() > 2 {
            let pair: Body = body.split_off(body.len() - 2);
            body.push(helpers.for_body(rewriting, rule, pair));
        }
    }
    rewriting.replace("cut into pairs".to_owned(), helpers.with(rule, bodies))
}
