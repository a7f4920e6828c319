//! A parse to step through, for web/views/stepper.js.

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};

use super::page::Content;
use super::tables::lr_table;
use crate::generator::model::grammar::{Grammar, Production, Symbol};
use crate::gram::running::ParsedInput;
use crate::recovery::InputToken;
use crate::render::outline::{self, Row, parents};
use crate::simulate::record::{Move, NodeId};
use crate::simulate::scan::text_at;
use crate::simulate::values::ActionRun;
use crate::source::characters::one_line;
use crate::source::{Source, Span};
use crate::textbook::view::View;
use crate::textbook::{name, trace};

const MAX_TOKENS: usize = 2000;
/// Of a table with more states, only the rows that the parse uses go with it.
const MAX_STATES_FOR_WHOLE_TABLE: usize = 400;
/// An action is cut to this many characters.
const MAX_CODE: usize = 160;

/// The tree of an input as SVG, and the steps that build it as data. `rules` is the grammar's file.
pub(super) fn stepper(
    rules: &Source,
    view: &View<'_>,
    input: &Source,
    ParsedInput { words, parse, actions, .. }: &ParsedInput<'_>,
    messages: &str,
) -> Content {
    if words.len() > MAX_TOKENS {
        let refusal = "The input has more than 2,000 tokens, which is too long to step through.";
        return Content {
            html: String::new(),
            data: json!({ "messages": refusal, "steps": [] }).to_string(),
        };
    }
    // A failed parse leaves a forest. It gets a dummy root, which no step highlights.
    let is_whole = parse.forest.len() == 1;
    let (mut rows, nodes) = parse.rows(view.grammar, &input.text, (!is_whole).into());
    if !is_whole {
        rows.insert(0, Row { depth: 0, kind: "(no tree)", text: None, at: None });
    }
    let Folded { rows, places, chains } = fold(&rows);
    let row_of: FxHashMap<NodeId, usize> =
        nodes.into_iter().zip(places.into_iter().skip((!is_whole).into())).collect();

    let mut visited: FxHashSet<usize> = FxHashSet::from_iter([0]);
    let runs: FxHashMap<usize, &ActionRun> =
        actions.iter().filter_map(|run| Some((run.step?, run))).collect();
    let mut steps: Vec<Value> = Vec::new();
    for (position, &step) in parse.steps.iter().enumerate() {
        let (kind, node): (&str, Option<NodeId>) = match step {
            Move::Shift(_, node) => ("shift", Some(node)),
            Move::Reduce(_, _, node) => ("reduce", Some(node)),
            Move::ShiftError(_, node) => ("recover", Some(node)),
            Move::Accept => ("accept", None),
            Move::Error => ("error", None),
            Move::Pop => ("pop", None),
            Move::Discard => ("discard", None),
        };
        let ((pops, reads), pushes) = (step.consumes(view.grammar), step.pushes(view, parse));
        visited.extend(pushes.iter().map(|&(_, state)| state));
        let mut described = json!({
            "kind": kind,
            "action": trace::describe(view, step),
            "pops": pops,
            "reads": reads,
            "pushes": pushes,
            "node": node.and_then(|node| row_of.get(&node)),
        });
        if let Move::Reduce(production, ..) = step
            && let Some(code) =
                code(rules, &view.grammar.productions[production], runs.get(&position).copied())
        {
            described["code"] = code;
        }
        steps.push(described);
    }
    let has_row = |state: usize| view.states.len() <= MAX_STATES_FOR_WHOLE_TABLE || visited.contains(&state);
    let data = format!(
        r#"{{"messages":{},"tokens":{},"steps":{},"parents":{},"chains":{},"table":{}}}"#,
        json!(messages),
        tokens(view.grammar, &input.text, words),
        Value::Array(steps),
        json!(parents(&rows)),
        json!(chains),
        lr_table(view, &has_row),
    );
    Content { html: outline::svg(&rows), data }
}

/// Each token with the skipped text before it, so that together they spell the input.
fn tokens(grammar: &Grammar, text: &str, words: &[InputToken]) -> Value {
    let mut covered: usize = 0;
    let mut tokens: Vec<Value> = Vec::new();
    for (position, &InputToken { token, span }) in words.iter().enumerate() {
        let name: &str =
            if token < grammar.tokens.next_idx() { name(grammar, Symbol::Token(token)) } else { "?" };
        // A scanner that has been run can give a text back, or make a token up.
        let start: usize =
            if position + 1 == words.len() && span.is_empty() { text.trim_end().len() } else { span.start() };
        let before = text_at(text, Span::new(covered, start.max(covered)));
        covered = covered.max(span.end());
        let spelling = if span.is_empty() { name.into() } else { text_at(text, span) };
        tokens.push(json!({ "before": before, "text": spelling, "name": name }));
    }
    tokens.into()
}

/// A production's action, with its values if it was run. One that only hands `$1` on is left out.
fn code(rules: &Source, production: &Production, run: Option<&ActionRun>) -> Option<Value> {
    let action: Span = production.action?;
    let text: &str = action.of(&rules.text);
    let bare: String =
        text.chars().filter(|&c| !c.is_whitespace() && !matches!(c, '{' | '}' | ';')).collect();
    if matches!(bare.as_str(), "" | "$1" | "$$=$1") {
        return None;
    }
    let words: Vec<&str> = text.split_whitespace().collect();
    let mut code = json!({ "line": rules.line(action.start), "text": one_line(&words.join(" "), MAX_CODE) });
    if let Some(ActionRun { values, result, printed, .. }) = run {
        (code["values"], code["result"], code["printed"]) = (json!(values), json!(result), json!(printed));
    }
    Some(code)
}

/// A tree in which each chain of rules with one child is a single node. A grammar with a rule for each level
/// of precedence has a dozen of those above every number.
struct Folded<'a> {
    /// A folded row has the name of its chain's first rule, and as its text the name of the last.
    rows: Vec<Row<'a>>,
    /// For each row of the whole tree, the index of the row that stands for it.
    places: Vec<usize>,
    /// For each folded row, the names of all the rows that it stands for.
    chains: Vec<Vec<&'a str>>,
}

fn fold<'a>(rows: &[Row<'a>]) -> Folded<'a> {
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
    // While a chain is built its node is named for each rule in turn, so it is made wide enough for all.
    for (row, chain) in folded.iter_mut().zip(&chains).filter(|(_, chain)| chain.len() > 1) {
        let width: usize = chain.iter().map(|name| name.chars().count()).max().unwrap_or(0);
        row.text = row.text.take().map(|text| format!("{text:^width$}").into());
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
