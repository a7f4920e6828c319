//! A parse to step through.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::folding::{Folded, fold};
use crate::generator::load::Language;
use crate::gram::running::{ParsedInput, Runner};
use crate::render::console::Stop;
use crate::render::outline::{self, Row};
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
