//! `gram sets`: nullable, FIRST and FOLLOW for each rule.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::generator::model::grammar::Grammar;
use crate::gram::listings::sets::{RuleSets, of_rules, table};
use crate::render::sheet::Sheet;
use crate::render::{Format, json};
use crate::source::sorting::sort;

pub fn run(out: &mut dyn Write, format: Format, grammar: &Grammar) -> io::Result<()> {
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
