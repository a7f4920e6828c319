//! `gram report`: everything about a language on one page that needs nothing else.
//!
//! Tables and item sets go into the page as data, and page.js shows a part at a time, which keeps a
//! grammar of a thousand states quick. Text from the files is escaped here or set as `textContent`.

mod stepper;

use std::io::Write;
use std::path::PathBuf;
use std::rc::Rc;

use clap::Args;
use railroad::{Choice, Empty, Node, NonTerminal, Sequence, SimpleEnd, SimpleStart, Terminal};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use self::stepper::stepper;
use crate::generator::check::{conflicts, examine, while_checking};
use crate::generator::load::Language;
use crate::generator::lr::LrTables;
use crate::generator::model::grammar::{Grammar, RuleId, Symbol};
use crate::gram::files::{Files, split_off_input};
use crate::gram::listings::automata::AutomatonListing;
use crate::gram::listings::bnf;
use crate::gram::listings::sets::{RuleSets, TITLES};
use crate::gram::listings::tables::{self, Grid, GridRow};
use crate::gram::running::{RunOptions, Runner};
use crate::render::console::Stop;
use crate::render::pictures::{escape, graph_svg};
use crate::simulate::sentences::{Example, Sentences};
use crate::source::characters::printable;
use crate::source::{Decoding, Diagnostic, Diagnostics, File, Source, render, with_lf};
use crate::textbook::methods::Method;
use crate::textbook::view::View;

/// Larger automata are not drawn, but can still be walked through state by state.
const MAX_DRAWN_STATES: usize = 70;
/// A grammar with more states gets only its parser's table and the LL(1) table.
const MAX_STATES_FOR_ALL_METHODS: usize = 400;
const MAX_LISTED_CONFLICTS: usize = 200;
const MAX_PRODUCTIONS_FOR_SAMPLES: usize = 400;
/// The sets, the item sets and the parser's table are each left out if they have more entries.
const MAX_ENTRIES_OF_PART: usize = 2_000_000;

#[derive(Args)]
pub struct ReportOptions {
    /// [X.l] X.y [INPUT]; with no scanner, INPUT has the names of tokens; `-` is standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    pub running: RunOptions,
}

pub fn run(out: &mut dyn Write, files: &Files<'_>, options: &ReportOptions) -> Result<(), Stop> {
    let (language, input) = split_off_input(&options.files);
    let language: Language = files.language_of(language)?;
    let input: Option<Source> = input.map(|path| files.console.read(path, Decoding::AsSaved)).transpose()?;
    write(out, &language, &Runner::for_language(&options.running, &language)?, input)
}

/// The findings go on the page, and do not fail the command.
fn write(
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
    let findings: String = take(language, &view);
    let (item_sets, dfa) = (AutomatonListing::item_sets(&view), AutomatonListing::Dfa(&language.scanner));
    let item_sets: Option<AutomatonListing<'_>> =
        if item_sets.fits(MAX_ENTRIES_OF_PART) { Some(item_sets) } else { None };
    let dfa: Option<AutomatonListing<'_>> = if language.has_scanner() { Some(dfa) } else { None };
    let sets = RuleSets::new(grammar);
    let shows_sets: bool = sets.fit(MAX_ENTRIES_OF_PART);
    let (tree, steps): (Option<String>, Option<Value>) =
        input.map(|input| stepper(language, runner, &view, &input)).transpose()?.unzip();
    let data = format!(
        r#"{{"tables":[{}],"productions":{},"automata":[{},{}],"parse":{}}}"#,
        grids(&view, shows_sets).join(","),
        json!(tables::productions(grammar)),
        array(&mut item_sets.iter().flat_map(AutomatonListing::states_as_json)),
        array(&mut dfa.iter().flat_map(AutomatonListing::states_as_json)),
        json!(steps),
    );
    let part = |name: &str| -> String {
        match name {
            "title" => escape(&language.rules.file.source.name),
            "summary" => summary.iter().map(|line| format!("<li>{}</li>", escape(line))).collect(),
            "findings" => findings.clone(),
            "railroads" => bnf::bare_rules(grammar).map(|rule| railroad(grammar, rule)).collect(),
            "sets" if shows_sets => table_of_sets(grammar, &sets),
            "sets" => format!("<tr><td>The sets are {}</td></tr>", too_large("sets")),
            "flags" => flags.to_owned(),
            "samples" => samples(language),
            "tree" => tree.clone().unwrap_or_default(),
            "states" => {
                item_sets.as_ref().map_or(format!("The item sets are {}", too_large("automaton")), picture)
            }
            "dfa" => dfa.as_ref().map(picture).unwrap_or_default(),
            "data" => data.replace('<', "\\u003c"),
            "style" => with_lf(include_str!("page.css")).into_owned(),
            _ => with_lf(include_str!("page.js")).into_owned(),
        }
    };
    // The pieces alternate between HTML and the name of a part. Text from the files is never searched
    // for `@@`.
    for (at, piece) in with_lf(include_str!("page.html")).split("@@").enumerate() {
        out.write_all(if at % 2 == 0 { piece.to_owned() } else { part(piece) }.as_bytes())?;
    }
    Ok(())
}

/// A JSON array. As text it takes a small part of the memory that its values would.
fn array(elements: &mut dyn Iterator<Item = Value>) -> String {
    format!("[{}]", elements.map(|element| element.to_string()).collect::<Vec<String>>().join(","))
}

fn too_large(command: &str) -> String {
    format!("too large for this page; run gram {command}.")
}

fn picture(automaton: &AutomatonListing<'_>) -> String {
    match automaton.state_count() {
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
    let examples: Vec<Rc<Example>> = Sentences::new(language).covering();
    let shown = |text: &str| {
        if text.trim().is_empty() { "(the empty input)".to_owned() } else { escape(text.trim_end()) }
    };
    examples.iter().map(|example| format!("<pre>{}</pre>", shown(&example.text))).collect()
}

fn table_of_sets(grammar: &Grammar, sets: &RuleSets<'_>) -> String {
    let mut html = String::new();
    for row in 0..grammar.rules.len() {
        let tag = if row == 0 { "th" } else { "td" };
        let cell = |column: usize| format!("<{tag}>{}</{tag}>", escape(&sets.cell(row, column)));
        html += &format!("<tr>{}</tr>", (0..TITLES.len()).map(cell).collect::<String>());
    }
    html
}

/// Each table as JSON. The LL(1) table is made of the sets, and is left out with them.
fn grids(own: &View<'_>, shows_sets: bool) -> Vec<String> {
    let (grammar, LrTables { automaton, table }) = (own.grammar, own.lr);
    let left_out = |method: Method, name: &str| {
        let title = format!("{} table is {}", method.title(), too_large(&format!("table --method {name}")));
        json!({ "title": title, "columns": [], "conflicts": [], "rows": [] }).to_string()
    };
    let transitions: usize = automaton.states.iter().map(|state| state.transitions.len()).sum();
    let shows_own = transitions + table.conflicts.len() + table.resolutions.len() <= MAX_ENTRIES_OF_PART;
    let mut grids: Vec<String> = vec![
        if shows_own {
            grid_json(&Grid::lr(own, MAX_LISTED_CONFLICTS))
        } else {
            left_out(Method::Parser, "parser")
        },
        if shows_sets {
            grid_json(&Grid::ll1(grammar, MAX_LISTED_CONFLICTS))
        } else {
            left_out(Method::Ll1, "ll1")
        },
    ];
    if own.states.len() > MAX_STATES_FOR_ALL_METHODS {
        return grids;
    }
    for method in [Method::Lr0, Method::Slr, Method::Lalr, Method::Lr1] {
        if let Ok(Some(automaton)) = method.automaton(grammar, 2 * MAX_STATES_FOR_ALL_METHODS) {
            let lr = LrTables::new(grammar, automaton, false);
            grids.push(grid_json(&Grid::lr(&View::new(grammar, &lr, method), MAX_LISTED_CONFLICTS)));
        }
    }
    grids
}

/// A row is its name and its runs. A run is its first column, its length, and the entries of each cell.
fn grid_json(grid: &Grid) -> String {
    let row = |GridRow { name, runs }: &GridRow| -> Value {
        let runs: Value =
            runs.iter().map(|run| json!([run.columns.start, run.columns.len(), run.entries])).collect();
        Value::Array(vec![json!(name), runs])
    };
    format!(
        r#"{{"title":{},"columns":{},"conflicts":{},"rows":{}}}"#,
        json!(grid.summary()),
        json!(grid.columns),
        json!(grid.explanations),
        array(&mut grid.rows.iter().map(row)),
    )
}

/// The findings as HTML. They are removed from their files, so that they do not fail the command.
pub(super) fn take(language: &Language, view: &View<'_>) -> String {
    let Language { scanner, rules, lr, .. } = language;
    let take = |file: &File| std::mem::take(&mut *file.diagnostics());
    let mut html =
        [&scanner.file, &rules.file].map(|file| cards(file, &take(file), view, "finding")).concat();
    let grammar = &rules.grammar;
    let is_declared = grammar.expect_shift_reduce.or(grammar.expect_reduce_reduce).is_some()
        && conflicts::wrong_totals(grammar, &lr.table).is_empty();
    let mut declared = Diagnostics::default();
    if is_declared {
        let explained = conflicts::explain_all(grammar, lr, &while_checking).into_iter();
        declared.extend(explained.map(|finding| Diagnostic { helps: Vec::new(), ..finding.diagnostic }));
    }
    if html.is_empty() {
        let but = if declared.sorted().is_empty() { "" } else { " but those that are declared" };
        html = format!("<p class=\"good\">No mistakes and no conflicts{but}.</p>");
    }
    html + &cards(&rules.file, &declared, view, "declared").replace("<b>warning:", "<b>declared by %expect:")
}

fn cards(file: &File, diagnostics: &Diagnostics, view: &View<'_>, class: &str) -> String {
    let card = |text: &str| {
        let (headline, rest) = text.split_once('\n').unwrap_or((text, ""));
        format!("<pre tabindex=\"0\" class=\"{class}\"><b>{}</b>\n{}</pre>", escape(headline), escape(rest))
    };
    let text = renumbered(&render(&file.source, diagnostics, false), view);
    text.split("\n\n").filter(|part| !part.trim().is_empty()).map(card).collect()
}

/// The findings number states as bison does, and the page as a textbook does.
fn renumbered(text: &str, view: &View<'_>) -> String {
    const BEFORE: &str = "note: in state ";
    let table = &view.lr.table;
    let reachable = table.is_reachable.indices().filter(|&state| table.is_reachable[state]);
    let with_conflicts = reachable.enumerate().filter(|&(_, state)| !view.conflicts_in(state).is_empty());
    let numbers: FxHashMap<String, usize> =
        with_conflicts.map(|(number, state)| (number.to_string(), view.number(state))).collect();
    let renumber =
        |piece: &str| match piece.split_once(',').and_then(|(old, rest)| Some((numbers.get(old)?, rest))) {
            Some((number, rest)) => format!("{number},{rest}"),
            None => piece.to_owned(),
        };
    text.split(BEFORE).map(renumber).collect::<Vec<String>>().join(BEFORE)
}

pub(super) fn railroad(grammar: &Grammar, rule: RuleId) -> String {
    let station = |&symbol: &Symbol| -> Box<dyn Node> {
        let name: String = grammar.name(symbol).chars().map(printable).collect();
        if symbol.token().is_some() {
            Box::new(Terminal::new(name))
        } else {
            Box::new(NonTerminal::new(name))
        }
    };
    let track = |symbols: &Vec<Symbol>| -> Box<dyn Node> {
        if symbols.is_empty() {
            Box::new(Empty)
        } else {
            Box::new(Sequence::new(symbols.iter().map(station).collect()))
        }
    };
    let tracks: Box<dyn Node> =
        Box::new(Choice::new(bnf::bare_alternatives(grammar, rule).iter().map(track).collect()));
    let diagram = railroad::Diagram::new(Sequence::new(vec![
        Box::new(SimpleStart) as Box<dyn Node>,
        tracks,
        Box::new(SimpleEnd),
    ]));
    format!(
        "<figure><figcaption>{}</figcaption><div style=\"max-width:{}px\">{diagram}</div></figure>",
        escape(&grammar.rules[rule].name),
        diagram.width() * 85 / 100
    )
}
