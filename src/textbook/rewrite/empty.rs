//! Removes empty productions: exercise 4.4.6.
//!
//! A rule is nullable if it derives ε. Each production is replaced by all the ways to keep or leave out its
//! nullable rules, except the way that leaves nothing. So `S → a A B`, with both nullable, becomes
//! `S → a A B | a A | a B | a`.
//!
//! If ε is a sentence, the start rule keeps an empty production. No body may then use that rule, so if one does, a
//! new start rule takes its place.

use super::rewriting::{Body, Rewriting, TooLarge, check_size, distinct, size};
use crate::generator::model::grammar::{Grammar, RuleId, Symbol};
use crate::source::list;
use crate::source::sorting::sorted_set;

pub fn remove_empty_productions(rewriting: &mut Rewriting) -> Result<(), TooLarge> {
    let grammar: Grammar = rewriting.grammar();
    let start = Symbol::Rule(grammar.start());
    if grammar.is_nullable(start)
        && rewriting.bodies.iter().flatten().flatten().any(|&symbol| symbol == start)
    {
        let new_start: RuleId = rewriting.new_rule(grammar.start());
        rewriting.order.retain(|&rule| rule != new_start);
        rewriting.order.insert(0, new_start);
        let reason = "ε is a sentence, so a new start".to_owned();
        rewriting.replace(reason, vec![(new_start, vec![vec![start], Vec::new()])])?;
    }
    for rule in grammar.written_rules() {
        let (mut bodies, mut total): (Vec<Body>, usize) = (Vec::new(), 0);
        for body in &rewriting.bodies[rule] {
            let ways: Vec<Body> = ways_to_shorten(&grammar, rule, body)?;
            total += size(&ways);
            check_size(rule, total)?;
            bodies.extend(ways);
        }
        bodies.retain(|body| !body.is_empty() && *body != [Symbol::Rule(rule)]);
        if rule == rewriting.order[0] && grammar.is_nullable(start) {
            bodies.push(Vec::new());
        }
        let symbols = rewriting.bodies[rule].iter().flatten().copied().chain([Symbol::Rule(rule)]);
        let nullable: Vec<Symbol> = sorted_set(symbols.filter(|&symbol| grammar.is_nullable(symbol)));
        let names: Vec<String> = nullable.iter().map(|&symbol| grammar.name(symbol).to_owned()).collect();
        if !names.is_empty() {
            rewriting.replace(format!("{} can be empty", list(&names, "and")), vec![(rule, bodies)])?;
        }
    }
    rewriting.drop_undefined_rules()
}

/// The body with and without each of its nullable rules.
fn ways_to_shorten(grammar: &Grammar, rule: RuleId, body: &Body) -> Result<Vec<Body>, TooLarge> {
    let mut ways: Vec<Body> = vec![Vec::new()];
    for &symbol in body {
        if grammar.is_nullable(symbol) {
            ways = distinct(ways.into_iter().flat_map(|way| [[&way[..], &[symbol]].concat(), way]).collect());
        } else {
            for way in &mut ways {
                way.push(symbol);
            }
        }
        check_size(rule, size(&ways))?;
    }
    Ok(ways)
}
