//! Removes unit productions, such as `E → T`: exercise 4.4.7.
//!
//! Each rule takes the other bodies of all the rules that it reaches through unit productions alone. This removes
//! cycles too, as a rule that is reached a second time adds nothing.

use rustc_hash::FxHashSet;

use super::rewriting::{Body, Rewriting, TooLarge};
use crate::generator::model::grammar::{RuleId, Symbol};
use crate::source::list;

pub fn remove_unit_productions(rewriting: &mut Rewriting) -> Result<(), TooLarge> {
    let original = rewriting.bodies.clone();
    for rule in rewriting.order.clone() {
        let mut reached: FxHashSet<RuleId> = FxHashSet::from_iter([rule]);
        let mut names: Vec<String> = Vec::new();
        let mut bodies: Vec<Body> = Vec::new();
        let mut pending: Vec<&Body> = original[rule].iter().rev().collect();
        while let Some(body) = pending.pop() {
            let [Symbol::Rule(unit)] = body[..] else {
                bodies.push(body.clone());
                continue;
            };
            if reached.insert(unit) {
                names.push(rewriting.name(unit).to_owned());
                pending.extend(original[unit].iter().rev());
            }
        }
        let others: String = if names.is_empty() { "itself".to_owned() } else { list(&names, "and") };
        rewriting.replace(format!("{} derives {others}", rewriting.name(rule)), vec![(rule, bodies)])?;
    }
    rewriting.drop_undefined_rules()
}
