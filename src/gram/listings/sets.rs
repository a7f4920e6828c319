//! `gram sets`: nullable, FIRST and FOLLOW for each rule.

use std::io::{self, Write};

use index_vec::IndexVec;
use serde_json::{Value, json};

use crate::generator::model::grammar::{Grammar, RuleId, Symbol};
use crate::generator::model::sets::{First, TokenSet};
use crate::render::sheet::Sheet;
use crate::render::{Format, json};
use crate::source::sorting::{sort, sort_by_key};
use crate::textbook::name;

struct RuleSets<'a> {
    name: &'a str,
    is_nullable: bool,
    /// Sorted by name.
    first: Vec<&'a str>,
    follow: Vec<&'a str>,
}

fn of_rules(grammar: &Grammar) -> Vec<RuleSets<'_>> {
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

pub fn write_sets(out: &mut dyn Write, format: Format, grammar: &Grammar) -> io::Result<()> {
    if format != Format::Json {
        return Sheet::of(table(grammar)).write(out, format);
    }
    let rules: Vec<RuleSets<'_>> = of_rules(grammar);
    let mut nullable: Vec<&str> =
        rules.iter().filter(|rule| rule.is_nullable).map(|rule| rule.name).collect();
    sort(&mut nullable);
    let first: Value = rules.iter().map(|rule| (rule.name, json!(rule.first))).collect();
    let follow: Value = rules.iter().map(|rule| (rule.name, json!(rule.follow))).collect();
    json::write(out, &json!({ "nullable": nullable, "first": first, "follow": follow }))
}
