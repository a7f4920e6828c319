//! `gram report`: everything about a language on one page that needs nothing else.
//!
//! Tables and item sets go into the page as data, and page.js shows a part at a time, which keeps a
//! grammar of a thousand states quick. Text from the files is escaped here or set as `textContent`.

mod findings;
mod folding;
mod railroads;
mod stepper;

use std::io::Write;

use serde_json::{Value, json};

use self::railroads::railroad;
use self::stepper::stepper;
use crate::generator::check::examine;
use crate::generator::load::Language;
use crate::generator::lr::LrTables;
use crate::gram::listings::automata::AutomatonListing;
use crate::gram::listings::tables::{self, Grid};
use crate::gram::listings::{bnf, sets};
use crate::gram::running::Runner;
use crate::render::console::Stop;
use crate::render::pictures::{escape, graph_svg};
use crate::simulate::sentences::{Example, Sentences};
use crate::source::Source;
use crate::textbook::methods::Method;
use crate::textbook::view::View;

/// Larger automata are not drawn, but can still be walked through state by state.
const MAX_DRAWN_STATES: usize = 70;
/// A grammar with more states gets only its parser's table and the LL(1) table.
const MAX_STATES_FOR_ALL_METHODS: usize = 400;
const MAX_LISTED_CONFLICTS: usize = 200;
const MAX_PRODUCTIONS_FOR_SAMPLES: usize = 400;

/// The findings go on the page, and do not fail the command.
pub fn write(
    out: &mut dyn Write,
    language: &Language,
    runner: &Runner,
    input: Option<Source>,
) -> Result<(), Stop> {
    let grammar = language.grammar();
    let own = View::new(grammar, &language.lr, Method::Parser);
    // States have the numbers that `gram automaton` gives them, unless the parser has other states.
    let lalr = Method::Lalr.lr_tables(&language.rules, true)?;
    let renumbered = own.numbered_like(&View::new(grammar, &lalr, Method::Lalr));
    let flags = if renumbered.is_some() { "" } else { " --method parser" };
    let view = renumbered.unwrap_or(own);
    let summary: Vec<String> = examine(language)?.lines;
    let findings: String = findings::take(language, &view);
    let dfa = if language.has_scanner() {
        AutomatonListing::dfa(&language.scanner)
    } else {
        AutomatonListing(Vec::new())
    };
    let automata: [AutomatonListing; 2] = [AutomatonListing::item_sets(&view), dfa];
    let (tree, steps): (Option<String>, Option<Value>) =
        input.map(|input| stepper(language, runner, &view, &input)).transpose()?.unzip();
    let data = json!({
        "tables": grids(language, &view),
        "productions": tables::productions(grammar),
        "automata": automata.each_ref().map(AutomatonListing::to_json),
        "parse": steps,
    });
    let part = |name: &str| -> String {
        match name {
            "title" => escape(&language.rules.file.source.name),
            "summary" => summary.iter().map(|line| format!("<li>{}</li>", escape(line))).collect(),
            "findings" => findings.clone(),
            "railroads" => bnf::bare_rules(grammar).map(|rule| railroad(grammar, rule)).collect(),
            "sets" => table_rows(&sets::table(grammar)),
            "flags" => flags.to_owned(),
            "samples" => samples(language),
            "tree" => tree.clone().unwrap_or_default(),
            "states" => picture(&automata[0]),
            "dfa" => picture(&automata[1]),
            "data" => data.to_string().replace('<', "\\u003c"),
            "style" => include_str!("page.css").to_owned(),
            _ => include_str!("page.js").to_owned(),
        }
    };
    // The pieces alternate between HTML and the name of a part. Text from the files is never searched
    // for `@@`.
    for (at, piece) in include_str!("page.html").split("@@").enumerate() {
        out.write_all(if at % 2 == 0 { piece.to_owned() } else { part(piece) }.as_bytes())?;
    }
    Ok(())
}

fn picture(automaton: &AutomatonListing) -> String {
    match automaton.0.len() {
        0 => String::new(),
        1..=MAX_DRAWN_STATES => graph_svg(&automaton.diagram()),
        states => format!(
            "With {states} states it is too large to draw here; \
             <code>gram automaton --format svg</code> draws it."
        ),
    }
}

/// A few short inputs that use every production between them.
fn samples(language: &Language) -> String {
    if language.grammar().productions.len() > MAX_PRODUCTIONS_FOR_SAMPLES {
        return "<p>For a grammar of this size, run <code>gram generate --cover</code>.</p>".to_owned();
    }
    let examples: Vec<Example> = Sentences::new(language).covering();
    let shown = |text: &str| {
        if text.trim().is_empty() { "(the empty input)".to_owned() } else { escape(text.trim_end()) }
    };
    examples.iter().map(|example| format!("<pre>{}</pre>", shown(&example.text))).collect()
}

/// The first row has the titles.
fn table_rows(rows: &[Vec<String>]) -> String {
    let mut html = String::new();
    for (position, row) in rows.iter().enumerate() {
        let tag = if position == 0 { "th" } else { "td" };
        let cells: String = row.iter().map(|cell| format!("<{tag}>{}</{tag}>", escape(cell))).collect();
        html += &format!("<tr>{cells}</tr>");
    }
    html
}

fn grids(language: &Language, own: &View<'_>) -> Value {
    let grammar = language.grammar();
    let textbook = |method: Method| -> Option<Grid> {
        let automaton = method.automaton(grammar, 2 * MAX_STATES_FOR_ALL_METHODS).ok()??;
        Some(Grid::lr(&View::new(grammar, &LrTables::new(grammar, automaton, false), method)))
    };
    let mut grids = vec![Grid::lr(own), Grid::ll1(grammar)];
    if own.states.len() <= MAX_STATES_FOR_ALL_METHODS {
        grids.extend([Method::Lr0, Method::Slr, Method::Lalr, Method::Lr1].into_iter().filter_map(textbook));
    }
    let describe = |grid: &Grid| -> Value {
        let conflicts = &grid.conflicts[..grid.conflicts.len().min(MAX_LISTED_CONFLICTS)];
        json!({ "title": grid.summary(), "columns": grid.columns, "rows": grid.rows, "conflicts": conflicts })
    };
    grids.iter().map(describe).collect()
}
