//! A parse to step through.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use crate::generator::load::Language;
use crate::gram::running::{ParsedInput, Runner};
use crate::render::console::Stop;
use crate::render::outline::{self, Row, parents};
use crate::simulate::record::Move;
use crate::simulate::scan::text_at;
use crate::source::{Diagnostics, Source, render};
use crate::textbook::trace;
use crate::textbook::view::View;

const MAX_TOKENS: usize = 2000;

/// The tree of an input as SVG, and the steps that build it as data for page.js.
pub(super) fn stepper(
    language: &Language,
    runner: &Runner,
    view: &View<'_>,
    input: &Source,
) -> Result<(String, Value), Stop> {
    let mut diagnostics = Diagnostics::default();
    let ParsedInput { words, parse, .. } = runner.parse(language, input, &mut diagnostics)?;
    if words.len() > MAX_TOKENS {
        let refusal = "The input has more than 2,000 tokens, which is too long to step through.";
        return Ok((String::new(), json!({ "messages": refusal, "tokens": [], "steps": [] })));
    }
    // A failed parse leaves a forest. It gets a dummy root, which no step highlights.
    let is_whole = parse.forest.len() == 1;
    let (mut rows, nodes) = parse.rows(view.grammar, &input.text, (!is_whole).into());
    rows.splice(..0, (!is_whole).then_some(Row { depth: 0, kind: "(no tree)", text: None, at: None }));
    let Folded { rows, places, chains } = fold(&rows);
    let row_of: FxHashMap<_, usize> =
        nodes.into_iter().zip(places.into_iter().skip((!is_whole).into())).collect();
    let describe = |&step: &Move| -> Value {
        let row: Option<&usize> =
            if let Move::Shift(_, node) | Move::Reduce(_, _, node) | Move::ShiftError(_, node) = step {
                row_of.get(&node)
            } else {
                None
            };
        let (pops, reads) = step.consumes(view.grammar);
        json!({
            "action": trace::describe(view, step),
            "pops": pops,
            "reads": reads,
            "pushes": step.pushes(view, &parse),
            "node": row,
        })
    };
    let tokens: Value = words
        .iter()
        .map(|word| if word.span.is_empty() { "$".into() } else { text_at(&input.text, word.span) })
        .collect();
    let steps: Value = parse.steps.iter().map(describe).collect();
    let data = json!({
        "messages": render(input, &diagnostics, false),
        "tokens": tokens,
        "steps": steps,
        "parents": outline::parents(&rows),
        "chains": chains,
    });
    Ok((outline::svg(&rows), data))
}

// Folds each chain of rules with one child into a single node. A grammar with a rule for each level
// of precedence has a dozen of those above every number.

pub(super) struct Folded<'a> {
    /// A folded row has the name of its chain's first rule, and as its text the name of the last.
    pub(super) rows: Vec<Row<'a>>,
    /// For each row of the whole tree, the index of the row that stands for it.
    pub(super) places: Vec<usize>,
    /// For each folded row, the names of all the rows that it stands for.
    pub(super) chains: Vec<Vec<&'a str>>,
}

pub(super) fn fold<'a>(rows: &[Row<'a>]) -> Folded<'a> {
    let parents: Vec<usize> = parents(rows);
    let mut children: Vec<usize> = vec![0; rows.len()];
    for &parent in parents.iter().skip(1) {
        children[parent] += 1;
    }
    let (mut folded, mut places): (Vec<Row<'a>>, Vec<usize>) = Default::default();
    for (at, (row, &parent)) in rows.iter().zip(&parents).enumerate() {
        if at > 0 && children[parent] == 1 && children[at] > 0 {
            let skipped = if folded[places[parent]].text.is_some() { "⋮" } else { "↓" };
            folded[places[parent]].text = Some(format!("{skipped} {}", row.kind).into());
            places.push(places[parent]);
        } else {
            let depth: u32 = if at == 0 { 0 } else { folded[places[parent]].depth + 1 };
            places.push(folded.len());
            folded.push(Row { depth, ..row.clone() });
        }
    }
    let mut chains: Vec<Vec<&str>> = vec![Vec::new(); folded.len()];
    for (row, &place) in rows.iter().zip(&places) {
        chains[place].push(row.kind);
    }
    Folded { rows: folded, places, chains }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chain_of_rules_is_one_row_and_its_token_another() {
        let tree = [(0, "sum"), (1, "term"), (2, "factor"), (3, "NUMBER"), (1, "'+'")];
        let folded = fold(&tree.map(|(depth, kind)| Row { depth, kind, text: None, at: None }));
        let rows: Vec<_> = folded.rows.iter().map(|row| (row.depth, row.kind, row.text.as_deref())).collect();
        assert_eq!(
            rows,
            [(0, "sum", None), (1, "term", Some("↓ factor")), (2, "NUMBER", None), (1, "'+'", None)]
        );
        assert_eq!(folded.places, [0, 1, 1, 2, 3]);
    }
}
