//! Parsing beyond what a table can do: all the trees of an input, and a sentence that the table rejects.

use rustc_hash::FxHashSet;

use super::trees::{Trees, number_of_trees};
use crate::generator::load::Language;
use crate::generator::lr::{START, StateId};
use crate::generator::model::grammar::{Grammar, TokenId};
use crate::recovery::InputToken;
use crate::render::outline::Row;
use crate::simulate::record::{Move, Parse};
use crate::source::{Diagnostic, Diagnostics, File, Reported, Span};
use crate::textbook::forest::{Failure, Forest, MAX_STEPS};
use crate::textbook::ll1::unexpected;

/// `--all` lists at most this many.
const MAX_TREES: usize = 100;
/// Where the table has given a tree, only this much is spent on looking for another.
const STEPS_FOR_A_WARNING: usize = MAX_STEPS / 10;

pub fn all_trees<'a>(
    grammar: &'a Grammar,
    input: &'a File,
    words: &'a [InputToken],
) -> Result<Trees<'a>, Reported> {
    let fail = |failure: Failure| input.fail(explain(grammar, input, words, failure));
    let forest = Forest::new(grammar, words, MAX_STEPS).map_err(fail)?;
    Ok(Trees { listed: forest.trees(&input.source.text, MAX_TREES).map_err(fail)?, count: forest.count })
}

/// A textbook grammar with conflicts derives more than its table accepts. The table's tree is preferred.
pub fn any_tree<'a>(
    language: &'a Language,
    input: &'a File,
    words: &'a [InputToken],
) -> Option<Vec<Row<'a>>> {
    let (grammar, text): (&Grammar, &str) = (language.grammar(), &input.source.text);
    let mut by_table = Diagnostics::default();
    let parse: Parse = language.parse(&language.lr, &input.source, words, &mut by_table);
    if !by_table.has_errors() {
        if meets_a_conflict(language, &parse, words) {
            warn_of_other_trees(input, words, Forest::new(grammar, words, STEPS_FOR_A_WARNING).ok().as_ref());
        }
        return parse.tree(grammar, text);
    }
    let found = Forest::new(grammar, words, MAX_STEPS).and_then(|forest| {
        warn_of_other_trees(input, words, Some(&forest));
        forest.trees(text, 1)
    });
    let failure: Failure = match found {
        Ok(mut trees) => return trees.pop(),
        Err(failure) => failure,
    };

    // The table's messages have repairs, but they are right only if it has got as far as the grammar can.
    let before_error = parse.steps.iter().take_while(|&&step| step != Move::Error);
    let shifts: usize = before_error.filter(|step| matches!(step, Move::Shift(..))).count();
    let errors = by_table.sorted().into_iter().cloned();
    match failure {
        // `error` rules have mended it.
        _ if parse.is_accepted() => input.diagnostics().extend(errors),
        Failure::Unexpected(position, _) if position == shifts => input.diagnostics().extend(errors.take(1)),
        Failure::Unexpected(..) => input.diagnostics().push(explain(grammar, input, words, failure)),
        Failure::Limit(_) => {
            let error: Diagnostic = explain(grammar, input, &words[shifts.min(words.len() - 1)..], failure);
            input
                .diagnostics()
                .push(error.label("the table stops here, which may be only for its conflicts"));
        }
    }
    parse.tree(grammar, text)
}

/// Whether the parser has had a choice. If not, its tree is the only one.
fn meets_a_conflict(language: &Language, parse: &Parse, words: &[InputToken]) -> bool {
    let cells: FxHashSet<(StateId, TokenId)> =
        language.lr.table.conflicts.iter().map(|conflict| (conflict.state, conflict.token)).collect();
    let (mut top, mut position): (StateId, usize) = (START, 0);
    for &step in &parse.steps {
        if cells.contains(&(top, words[position.min(words.len() - 1)].token)) {
            return true;
        }
        match step {
            Move::Shift(state, _) => (top, position) = (state, position + 1),
            Move::Reduce(_, state, _) => top = state,
            _ => {}
        }
    }
    false
}

/// There is no forest if that would have taken too long.
fn warn_of_other_trees(input: &File, words: &[InputToken], forest: Option<&Forest<'_>>) {
    let (message, help): (String, &str) = match forest.map(|forest| forest.count) {
        Some(Some(1)) => return,
        Some(count) => {
            (format!("this input has {}, and one is shown", number_of_trees(count)), "`--all` lists them")
        }
        None => ("this input may have other trees than the one shown".to_owned(), "`--all` looks for longer"),
    };
    let span: Span = words[0].span.to(words[words.len().saturating_sub(2)].span);
    input.diagnostics().push(Diagnostic::warning(span, message).help(help));
}

fn explain(grammar: &Grammar, input: &File, words: &[InputToken], failure: Failure) -> Diagnostic {
    match failure {
        Failure::Unexpected(position, mut expected) => {
            expected.retain(|&token| Some(token) != grammar.error_token);
            unexpected(grammar, words[position], &expected, &input.source.text)
        }
        Failure::Limit(limit) => {
            let message = format!("finding the trees of this input goes past the limit of {limit}");
            let help = "a parse without a table can take cubic time, so try a shorter input";
            Diagnostic::error(words[0].span, message).help(help)
        }
    }
}
