//! `gram sets`: nullable, FIRST and FOLLOW for each rule.

use std::io::Write;

use serde_json::json;

use crate::generator::model::grammar::{Grammar, RuleId, Symbol};
use crate::gram::listings::sets::{RuleSets, TITLES};
use crate::gram::listings::{MAX_ENTRIES, past_limit};
use crate::render::columns::Cells;
use crate::render::console::{Stop, complain};
use crate::render::json::{self, Member};
use crate::render::{Format, sheet};
use crate::source::render_unplaced;
use crate::source::sorting::sorted_set;

pub fn run(out: &mut dyn Write, format: Format, grammar: &Grammar) -> Result<(), Stop> {
    let sets = RuleSets::new(grammar);
    if !sets.fit(MAX_ENTRIES) {
        complain(&render_unplaced(&past_limit("the sets", "symbols"), false));
        return Err(Stop::Errors);
    }
    if format != Format::Json {
        let text = |row: usize, column: usize| sets.cell(row, column);
        let cells = Cells { height: grammar.rules.len(), width: TITLES.len(), text: &text };
        return Ok(sheet::write(out, format, &[], cells, &[])?);
    }
    let name = |rule: RuleId| grammar.rules[rule].name.clone();
    let nullable = grammar.written_rules().filter(|&rule| grammar.is_nullable(Symbol::Rule(rule)));
    let mut first = grammar.written_rules().map(|rule| (name(rule), json!(sets.first(rule))));
    let mut follow = grammar.written_rules().map(|rule| (name(rule), json!(sets.follow(rule))));
    let members = vec![
        ("nullable", Member::Whole(json!(sorted_set(nullable.map(name))))),
        ("first", Member::Object(&mut first)),
        ("follow", Member::Object(&mut follow)),
    ];
    Ok(json::write_object(out, members)?)
}
