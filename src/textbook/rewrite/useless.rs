//! Removes the rules that no derivation of a sentence uses: exercise 4.2.7.
//!
//! First go those that derive no string of tokens, with each production that uses one. Then go those that the
//! start rule does not reach. The order matters, as the first step can put more rules out of reach.
//! `Grammar::finish` finds both kinds.

use super::rewriting::{Body, Rewriting, TooLarge};
use crate::generator::model::grammar::{Grammar, RuleId};

pub fn remove_useless_symbols(rewriting: &mut Rewriting) -> Result<(), TooLarge> {
    let grammar: Grammar = rewriting.grammar();
    let empty = |rule: RuleId| -> Vec<(RuleId, Vec<Body>)> { vec![(rule, Vec::new())] };
    for rule in grammar.written_rules().filter(|&rule| grammar.rules[rule].shortest.is_none()) {
        rewriting.replace(format!("{} derives no sentence", rewriting.name(rule)), empty(rule))?;
    }
    rewriting.drop_undefined_rules()?;
    for rule in grammar.written_rules().filter(|&rule| grammar.useful_productions(rule).next().is_none()) {
        rewriting.replace(format!("{} cannot be reached", rewriting.name(rule)), empty(rule))?;
    }
    Ok(())
}
