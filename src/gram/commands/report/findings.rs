//! The findings of `gram check`, as cards.

use rustc_hash::FxHashMap;

use crate::generator::check::{conflicts, while_checking};
use crate::generator::load::{Language, Scanner};
use crate::render::pictures::escape;
use crate::source::{Diagnostic, Diagnostics, File, render};
use crate::textbook::view::View;

/// The findings of a file as text. They are removed from it, so that they do not fail the command.
fn take(file: &File) -> String {
    let findings: Diagnostics = std::mem::take(&mut *file.diagnostics());
    render(&file.source, &findings, false)
}

pub(super) fn of_scanner(scanner: &Scanner) -> String {
    let html: String = cards(&take(&scanner.file), "finding");
    if html.is_empty() { "<p class=\"good\">No mistakes.</p>".to_owned() } else { html }
}

/// The conflicts that `%expect` allows come last.
pub(super) fn of_language(language: &Language, view: &View<'_>) -> String {
    let Language { scanner, rules, lr, .. } = language;
    let mut html: String =
        cards(&renumbered(&(take(&scanner.file) + "\n\n" + &take(&rules.file)), view), "finding");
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
    let declared: String = renumbered(&render(&rules.file.source, &declared, false), view);
    html + &cards(&declared, "declared").replace("<b>warning:", "<b>declared by %expect:")
}

fn cards(text: &str, class: &str) -> String {
    let card = |text: &str| {
        let (headline, rest) = text.split_once('\n').unwrap_or((text, ""));
        format!("<pre tabindex=\"0\" class=\"{class}\"><b>{}</b>\n{}</pre>", escape(headline), escape(rest))
    };
    text.split("\n\n").map(str::trim).filter(|part| !part.is_empty()).map(card).collect()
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
