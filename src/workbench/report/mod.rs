//! `gram report`: everything about a language on one page that needs nothing else.
//!
//! Tables and item sets go into the page as data, and page.js shows a part at a time, which keeps a
//! grammar of a thousand states quick. Text from the files is escaped here or set as `textContent`.

use std::io::Write;

use railroad::{Choice, Empty, Node, NonTerminal, Sequence, SimpleEnd, SimpleStart, Terminal};
use serde_json::{Value, json};

use super::check;
use super::examples::generate;
use super::examples::sentences::Sentences;
use super::files::{File, Language, Machine, Stop};
use super::run::parse::{Parse, Step};
use super::run::scan::{scan, text_at};
use super::run::trace;
use super::teach::automata::Shown;
use super::teach::methods::{Method, View};
use super::teach::tables::Grid;
use super::teach::{sets, tables};
use crate::common::outline;
use crate::common::outline::Row;
use crate::common::pictures::{escape, graph_svg};
use crate::generator::explain;
use crate::generator::grammar::{Grammar, RuleId, Symbol};
use crate::source::{Diagnostics, Source, render};

/// Larger automata are not drawn, but can still be walked through state by state.
const MAX_DRAWN_STATES: usize = 70;
/// Larger grammars get only their LL(1) table and their own.
const MAX_STATES_FOR_ALL_METHODS: usize = 400;
const MAX_PRODUCTIONS_FOR_SAMPLES: usize = 400;
const MAX_TOKENS: usize = 2000;

/// The findings go on the page, and do not fail the command.
pub fn write(out: &mut dyn Write, language: &Language, input: Option<Source>) -> Result<(), Stop> {
    let (grammar, files): (&Grammar, [&File; 2]) =
        (language.grammar(), [&language.scanner.file, &language.rules.file]);
    let view: View<'_> = View::new(grammar, &language.machine, Method::Parser);
    let summary: Vec<String> =
        check::examine(Some(&language.scanner), Some((&language.rules, &language.machine))).lines;
    // Conflicts that `%expect` hides from `gram check` are worth showing here.
    if grammar.expect_shift_reduce.or(grammar.expect_reduce_reduce).is_some() {
        files[1].diagnostics().extend(explain::explain_all(
            grammar,
            &language.machine.automaton,
            &language.machine.table,
        ));
    }
    let findings: String = files
        .iter()
        .map(|file| render(&file.source, &std::mem::take(&mut *file.diagnostics()), false))
        .collect();
    let (automata, (tree, steps)) = (
        [Shown::item_sets(&view), Shown::dfa(&language.scanner)],
        input.map(|input| stepper(language, &view, &input)).unzip(),
    );
    let data: Value = json!({ "tables": grids(language, &view), "productions": tables::productions(grammar), "automata": automata.each_ref().map(Shown::to_json), "parse": steps });
    let [states, dfa] = automata.map(|shown| {
        if shown.0.len() <= MAX_DRAWN_STATES { graph_svg(&shown.diagram()) } else { format!("With {} states it is too large to draw here; <code>gram automaton --format svg</code> draws it.", shown.0.len()) }
    });
    let parts = |name: &str| -> String {
        match name {
            "title" => escape(&files[1].source.name),
            "summary" => summary.iter().map(|line| format!("<li>{}</li>", escape(line))).collect(),
            "findings" if findings.is_empty() => {
                "<p class=\"good\">No mistakes and no conflicts.</p>".to_owned()
            }
            "findings" => findings.split("\n\n").filter(|it| !it.trim().is_empty()).map(finding).collect(),
            "railroads" => sets::bare_rules(grammar).map(|rule| railroad(grammar, rule)).collect(),
            "sets" => sets::table(grammar)
                .iter()
                .enumerate()
                .map(|(at, row)| table_row(row, if at == 0 { "th" } else { "td" }))
                .collect(),
            "samples" => samples(language),
            "tree" => tree.clone().unwrap_or_default(),
            "states" => states.clone(),
            "dfa" => dfa.clone(),
            "data" => data.to_string().replace('<', "\\u003c"),
            "style" => include_str!("page.css").to_owned(),
            _ => include_str!("page.js").to_owned(),
        }
    };
    // Every other piece is the name of a part. What is filled in is never searched for names.
    let mut pieces = include_str!("page.html").split("@@").enumerate();
    Ok(pieces.try_for_each(|(at, piece)| {
        out.write_all(if at % 2 == 0 { piece.to_owned() } else { parts(piece) }.as_bytes())
    })?)
}

fn finding(text: &str) -> String {
    let (headline, rest): (&str, &str) = text.split_once('\n').unwrap_or((text, ""));
    format!("<pre tabindex=\"0\" class=\"finding\"><b>{}</b>\n{}</pre>", escape(headline), escape(rest))
}

/// A few short inputs that use every production between them.
fn samples(language: &Language) -> String {
    if language.grammar().productions.len() > MAX_PRODUCTIONS_FOR_SAMPLES {
        return "<p>For a grammar of this size, run <code>gram generate --cover</code>.</p>".to_owned();
    }
    let examples = generate::covering(language, &Sentences::new(language));
    let shown = |text: &str| {
        if text.trim().is_empty() { "(the empty input)".to_owned() } else { escape(text.trim_end()) }
    };
    examples.iter().map(|example| format!("<pre>{}</pre>", shown(&example.text))).collect()
}

fn table_row(cells: &[String], tag: &str) -> String {
    format!(
        "<tr>{}</tr>",
        cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", escape(cell))).collect::<String>()
    )
}

fn railroad(grammar: &Grammar, rule: RuleId) -> String {
    let station = |&symbol: &Symbol| -> Box<dyn Node> {
        let name: String = grammar.name(symbol).chars().map(crate::source::characters::printable).collect();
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
        Box::new(Choice::new(sets::bare_alternatives(grammar, rule).iter().map(track).collect()));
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

fn grids(language: &Language, own: &View<'_>) -> Value {
    let grammar: &Grammar = language.grammar();
    let textbook = |method: Method| -> Option<Grid> {
        let automaton = method.automaton(grammar, 2 * MAX_STATES_FOR_ALL_METHODS).ok()??;
        Some(Grid::lr(&View::new(grammar, &Machine::new(grammar, automaton, false), method)))
    };
    let methods = [Method::Lr0, Method::Slr, Method::Lalr, Method::Lr1]
        .into_iter()
        .filter(|_| own.states.len() <= MAX_STATES_FOR_ALL_METHODS);
    let all = [Grid::lr(own), Grid::ll1(grammar)].into_iter().chain(methods.filter_map(textbook));
    all.map(|grid| json!({ "title": grid.summary(), "columns": grid.columns, "rows": grid.rows, "conflicts": grid.conflicts[..grid.conflicts.len().min(200)] })).collect()
}

/// The tree of an input, and the steps that build it.
fn stepper(language: &Language, view: &View<'_>, input: &Source) -> (String, Value) {
    let mut diagnostics: Diagnostics = Diagnostics::default();
    let words = language.words(&scan(&language.scanner, &input.text, &mut diagnostics), &input.text);
    if words.len() > MAX_TOKENS {
        return (
            String::new(),
            json!({ "messages": "The input has more than 2,000 tokens, which is too long to step through.", "tokens": [], "steps": [] }),
        );
    }
    let parse: Parse = language.parse(&language.machine, input, &words, &mut diagnostics);
    // Without a root of its own, the forest of a failed parse gets one that never lights up.
    let is_whole: bool = parse.forest.len() == 1;
    let (mut rows, nodes) = parse.rows(view.grammar, &input.text, (!is_whole).into());
    rows.splice(..0, (!is_whole).then_some(Row { depth: 0, kind: "(no tree)", text: None, at: None }));
    let row_of: rustc_hash::FxHashMap<_, usize> = nodes.into_iter().zip(usize::from(!is_whole)..).collect();
    let describe = |&step: &Step| -> Value {
        let row = if let Step::Shift(_, node) | Step::Reduce(_, _, node) | Step::ShiftError(_, node) = step {
            row_of.get(&node)
        } else {
            None
        };
        let (pops, reads) = step.consumes(view.grammar);
        json!({ "action": trace::describe(view, step), "pops": pops, "reads": reads, "pushes": step.pushes(view, &parse), "node": row })
    };
    let tokens: Value = words
        .iter()
        .map(|word| if word.span.is_empty() { "$".into() } else { text_at(&input.text, word.span) })
        .collect();
    let steps: Value = parse.steps.iter().map(describe).collect();
    (
        outline::svg(&rows),
        json!({ "messages": render(input, &diagnostics, false), "tokens": tokens, "steps": steps, "parents": outline::parents(&rows) }),
    )
}
