//! Sets, tables and automata. The last two go into the page as data, of which it shows a part at a time.

use serde_json::{Value, json};

use super::page::Content;
use crate::generator::lr::LrTables;
use crate::generator::model::grammar::Grammar;
use crate::gram::listings::automata::AutomatonListing;
use crate::gram::listings::sets::{RuleSets, TITLES};
use crate::gram::listings::tables::{self, Grid, GridRow};
use crate::render::pictures::{escape, graph_svg};
use crate::textbook::methods::Method;
use crate::textbook::view::View;

/// Larger automata are not drawn, but can still be walked through state by state.
const MAX_DRAWN_STATES: usize = 70;
/// A grammar with more states gets only its parser's table and the LL(1) table.
const MAX_STATES_FOR_ALL_METHODS: usize = 400;
const MAX_LISTED_CONFLICTS: usize = 200;
/// The sets, the item sets and the parser's table are each left out if they have more entries.
const MAX_ENTRIES_OF_PART: usize = 2_000_000;

fn array(elements: &mut dyn Iterator<Item = Value>) -> String {
    format!("[{}]", elements.map(|element| element.to_string()).collect::<Vec<String>>().join(","))
}

fn too_large(command: &str) -> String {
    format!("too large for this page; run gram {command}.")
}

pub(super) fn sets(grammar: &Grammar) -> Content {
    let sets = RuleSets::new(grammar);
    if !sets.fit(MAX_ENTRIES_OF_PART) {
        return Content::html(format!("<p class=\"remark\">The sets are {}</p>", too_large("sets")));
    }
    let row = |row: usize, tag: &str| {
        let cell = |column: usize| format!("<{tag}>{}</{tag}>", escape(&sets.cell(row, column)));
        format!("<tr>{}</tr>", (0..TITLES.len()).map(cell).collect::<String>())
    };
    Content::html(format!(
        "<div class=\"panel flush\" tabindex=\"0\"><table class=\"prose\"><thead>{}</thead>{}</table></div>",
        row(0, "th"),
        (1..grammar.rules.len()).map(|rule| row(rule, "td")).collect::<String>()
    ))
}

pub(super) fn automaton(listing: &AutomatonListing<'_>) -> Content {
    if !listing.fits(MAX_ENTRIES_OF_PART) {
        return Content::html(format!(
            "<p class=\"remark\">The item sets are {}</p>",
            too_large("automaton")
        ));
    }
    let html: String = match listing.state_count() {
        0 => String::new(),
        1..=MAX_DRAWN_STATES => graph_svg(&listing.diagram()),
        states => format!(
            "<p class=\"remark\">With {states} states it is too large to draw here; \
             <code>gram automaton --format svg</code> draws it.</p>"
        ),
    };
    Content { html, data: array(&mut listing.states_as_json()) }
}

/// The table of `own`, then LL(1)'s, and for a small grammar those of the other methods.
pub(super) fn all_tables(own: &View<'_>) -> Content {
    let grammar: &Grammar = own.grammar;
    // The LL(1) table is made of the sets, and is left out with them.
    let ll1: Option<Grid> =
        RuleSets::new(grammar).fit(MAX_ENTRIES_OF_PART).then(|| Grid::ll1(grammar, MAX_LISTED_CONFLICTS));
    let mut grids: Vec<String> = vec![
        lr_table(own, &|_| true),
        ll1.map_or_else(|| left_out(Method::Ll1), |grid| grid_json(&grid, &|_| true)),
    ];
    for method in [Method::Lr0, Method::Slr, Method::Lalr, Method::Lr1] {
        if method == own.method || own.states.len() > MAX_STATES_FOR_ALL_METHODS {
            continue;
        }
        if let Ok(Some(automaton)) = method.automaton(grammar, 2 * MAX_STATES_FOR_ALL_METHODS) {
            let lr = LrTables::new(grammar, automaton, false);
            grids.push(lr_table(&View::new(grammar, &lr, method), &|_| true));
        }
    }
    let data =
        format!(r#"{{"grids":[{}],"productions":{}}}"#, grids.join(","), json!(tables::productions(grammar)));
    Content { html: String::new(), data }
}

/// As JSON, with the rows of the states whose numbers `has_row`.
pub(super) fn lr_table(view: &View<'_>, has_row: &dyn Fn(usize) -> bool) -> String {
    let LrTables { automaton, table } = view.lr;
    let transitions: usize = automaton.states.iter().map(|state| state.transitions.len()).sum();
    if transitions + table.conflicts.len() + table.resolutions.len() > MAX_ENTRIES_OF_PART {
        return left_out(view.method);
    }
    grid_json(&Grid::lr(view, MAX_LISTED_CONFLICTS), has_row)
}

fn left_out(method: Method) -> String {
    let command: String = format!("table --method {method:?}").to_lowercase();
    let title = format!("{} table is {}", method.title(), too_large(&command));
    json!({ "title": title, "columns": [], "conflicts": [], "rows": [] }).to_string()
}

/// A row is its name and its runs. A run is its first column, its length, and the entries of each cell.
fn grid_json(grid: &Grid, has_row: &dyn Fn(usize) -> bool) -> String {
    let row = |(_, GridRow { name, runs }): (usize, &GridRow)| -> Value {
        let runs: Value =
            runs.iter().map(|run| json!([run.columns.start, run.columns.len(), run.entries])).collect();
        Value::Array(vec![json!(name), runs])
    };
    format!(
        r#"{{"title":{},"columns":{},"conflicts":{},"rows":{}}}"#,
        json!(grid.summary()),
        json!(grid.columns),
        json!(grid.explanations),
        array(&mut grid.rows.iter().enumerate().filter(|&(number, _)| has_row(number)).map(row)),
    )
}
