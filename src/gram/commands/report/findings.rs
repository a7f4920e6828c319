//! The findings of `gram check` on the page, and the conflicts that `%expect` hides from it.

use rustc_hash::FxHashMap;

use crate::generator::check::{conflicts, while_checking};
use crate::generator::load::Language;
use crate::render::pictures::escape;
use crate::source::sorting::sorted_set;
use crate::source::{Diagnostic, Diagnostics, File, render};
use crate::textbook::view::View;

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
    let states = sorted_set(table.conflicts.iter().map(|conflict| conflict.state)).into_iter();
    let numbers: FxHashMap<String, usize> =
        states.map(|state| (table.state_number(state).to_string(), view.number(state))).collect();
    let renumber =
        |piece: &str| match piece.split_once(',').and_then(|(old, rest)| Some((numbers.get(old)?, rest))) {
            Some((number, rest)) => format!("{number},{rest}"),
            None => piece.to_owned(),
        };
    text.split(BEFORE).map(renumber).collect::<Vec<String>>().join(BEFORE)
}
