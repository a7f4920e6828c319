//! `gram sets`: nullable, FIRST and FOLLOW for each rule, and the rounds that find them.

use std::io::Write;

use serde_json::json;

use crate::generator::load::GrammarFile;
use crate::generator::model::grammar::{Grammar, RuleId, Symbol};
use crate::gram::listings::sets::{RuleSets, TITLES};
use crate::gram::listings::{MAX_ENTRIES, past_limit, refuse};
use crate::render::columns::Cells;
use crate::render::console::{Stop, complain};
use crate::render::json::{self, Member};
use crate::render::working::{self, Section};
use crate::render::{Format, sheet};
use crate::source::render_unplaced;
use crate::source::sorting::sorted_set;
use crate::textbook::name;
use crate::textbook::rounds::{self, Gain, Origin, Rounds, Set, TooManyMembers};

pub fn run(out: &mut dyn Write, format: Format, rules: &GrammarFile, shows_rounds: bool) -> Result<(), Stop> {
    let (grammar, sets) = (&rules.grammar, RuleSets::new(&rules.grammar));
    if !sets.fit(MAX_ENTRIES) {
        complain(&render_unplaced(&past_limit("the sets", "symbols"), false));
        return Err(Stop::Errors);
    }
    let text = |row: usize, column: usize| sets.cell(row, column);
    let cells = Cells { height: grammar.rules.len(), width: TITLES.len(), text: &text };
    let mut sections: Vec<Section> = Vec::new();
    if shows_rounds {
        sections = rounds_sections(grammar).map_err(|TooManyMembers| {
            let message = "the sets have more than the limit of 20,000 members for showing their rounds";
            refuse(rules, message.to_owned(), "leave out `--steps`")
        })?;
        let rows = (1..cells.height).map(|row| cells.row(row).map(String::from).collect()).collect();
        sections.push(Section::new("The sets", Vec::new()).with_table(&TITLES, rows));
    }
    match format {
        Format::Json => write_json(out, grammar, &sets, &sections)?,
        _ if shows_rounds => working::write(out, format, &sections)?,
        _ => sheet::write(out, format, &[], cells, &[])?,
    }
    Ok(())
}

fn write_json(
    out: &mut dyn Write,
    grammar: &Grammar,
    sets: &RuleSets<'_>,
    sections: &[Section],
) -> std::io::Result<()> {
    let name = |rule: RuleId| grammar.rules[rule].name.clone();
    let nullable = grammar.written_rules().filter(|&rule| grammar.is_nullable(Symbol::Rule(rule)));
    let mut first = grammar.written_rules().map(|rule| (name(rule), json!(sets.first(rule))));
    let mut follow = grammar.written_rules().map(|rule| (name(rule), json!(sets.follow(rule))));
    let mut members = vec![
        ("nullable", Member::Whole(json!(sorted_set(nullable.map(name))))),
        ("first", Member::Object(&mut first)),
        ("follow", Member::Object(&mut follow)),
    ];
    if !sections.is_empty() {
        members.push(("working", Member::Whole(working::json(sections))));
    }
    json::write_object(out, members)
}

fn rounds_sections(grammar: &Grammar) -> Result<Vec<Section>, TooManyMembers> {
    let first: Rounds = rounds::first(grammar)?;
    let follow: Rounds = rounds::follow(grammar, &first)?;
    Ok(vec![rounds_section(grammar, "FIRST", &first), rounds_section(grammar, "FOLLOW", &follow)])
}

/// A row for each time that a set grows. Of the rows in a run for one set, the last shows all of it.
fn rounds_section(grammar: &Grammar, title: &str, rounds: &Rounds) -> Section {
    let mut rows: Vec<Vec<String>> = Vec::new();
    for (at, &Gain { round, rule, production, origin, ref members, ref result }) in
        rounds.gains.iter().enumerate()
    {
        let shown: String = grammar.show_production(production);
        let (by, from): (String, String) = match origin {
            Origin::Start => ("the start rule".to_owned(), String::new()),
            Origin::First(Symbol::Token(_)) => (shown, String::new()),
            Origin::First(symbol) => (shown, format!("FIRST({})", name(grammar, symbol))),
            Origin::Follow => {
                (shown, format!("FOLLOW({})", grammar.rules[grammar.productions[production].rule].name))
            }
            Origin::Empty if grammar.productions[production].symbols.is_empty() => (shown, String::new()),
            Origin::Empty => (shown, "all nullable".to_owned()),
        };
        let is_last = rounds.gains.get(at + 1).is_none_or(|next| (next.round, next.rule) != (round, rule));
        let now: String = if is_last { show_set(grammar, result) } else { String::new() };
        let set = format!("{title}({})", grammar.rules[rule].name);
        rows.push(vec![round.to_string(), set, show_set(grammar, members), by, from, now]);
    }
    let line = format!("Each round takes the productions in order. Round {} adds nothing.", rounds.round);
    Section::new(title, vec![line]).with_table(&["Round", "Set", "Gains", "By", "From", "Now"], rows)
}

/// In the order of the last table.
fn show_set(grammar: &Grammar, set: &Set) -> String {
    let names = set.tokens.iter().map(|token| name(grammar, Symbol::Token(token)));
    let members = sorted_set(names.map(|name| (name == "$", name))).into_iter().map(|(_, name)| name);
    members.chain(set.has_epsilon.then_some("ε")).collect::<Vec<&str>>().join(" ")
}
