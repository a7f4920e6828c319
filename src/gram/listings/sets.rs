//! Nullable, FIRST and FOLLOW for each rule.

use index_vec::IndexVec;

use crate::generator::model::grammar::{Grammar, RuleId, Symbol};
use crate::generator::model::sets::{First, TokenSet};
use crate::source::sorting::{sort, sort_by_key};
use crate::textbook::name;

pub struct RuleSets<'a> {
    pub name: &'a str,
    pub is_nullable: bool,
    /// Sorted by name.
    pub first: Vec<&'a str>,
    pub follow: Vec<&'a str>,
}

pub fn of_rules(grammar: &Grammar) -> Vec<RuleSets<'_>> {
    let first = First::new(grammar);
    let follow: IndexVec<RuleId, TokenSet> = first.follow(grammar);
    let sorted = |set: &TokenSet| -> Vec<&str> {
        let mut names: Vec<&str> = set.iter().map(|token| name(grammar, Symbol::Token(token))).collect();
        sort(&mut names);
        names
    };
    let describe = |rule: RuleId| RuleSets {
        name: &grammar.rules[rule].name,
        is_nullable: grammar.is_nullable(Symbol::Rule(rule)),
        first: sorted(&first.0[rule]),
        follow: sorted(&follow[rule]),
    };
    grammar.written_rules().map(describe).collect()
}

/// A header, and a row for each rule.
pub fn table(grammar: &Grammar) -> Vec<Vec<String>> {
    let row = |rule: RuleSets<'_>| -> Vec<String> {
        let first: Vec<&str> = rule.first.iter().copied().chain(rule.is_nullable.then_some("ε")).collect();
        let mut follow = rule.follow;
        sort_by_key(&mut follow, |&token| token == "$");
        vec![
            rule.name.to_owned(),
            if rule.is_nullable { "yes" } else { "no" }.to_owned(),
            first.join(" "),
            follow.join(" "),
        ]
    };
    std::iter::once(["Rule", "Nullable", "FIRST", "FOLLOW"].map(str::to_owned).to_vec())
        .chain(of_rules(grammar).into_iter().map(row))
        .collect()
}
