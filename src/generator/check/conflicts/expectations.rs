//! Whether `%expect` and `%expect-rr` count the conflicts correctly.

use crate::generator::load::GrammarFile;
use crate::generator::lr::Table;
use crate::generator::model::grammar::{Expectation, Grammar};
use crate::source::{Diagnostic, SourceEdit, Span, count};

/// In the order of `%expect` and `%expect-rr`.
const KINDS: [&str; 2] = ["shift/reduce conflict", "reduce/reduce conflict"];

/// An error for each kind of conflict that the declarations before the first `%%` miscount.
pub fn wrong_totals(grammar: &Grammar, table: &Table) -> Vec<Diagnostic> {
    let written: [Option<Expectation>; 2] = [grammar.expect_shift_reduce, grammar.expect_reduce_reduce];
    // As in bison, either declaration also says that there is no conflict of the other kind.
    let implied = written[0].or(written[1]).map(|given| Expectation { count: 0, ..given });
    let totals: [usize; 2] = table.conflict_counts().into();
    let mut errors: Vec<Diagnostic> = Vec::new();
    for ((kind, written), actual) in KINDS.into_iter().zip(written).zip(totals) {
        let Some(Expectation { count: expected, span }) = written.or(implied).filter(|it| it.count != actual)
        else {
            continue;
        };
        let mut error =
            Diagnostic::error(span, format!("expected {}, found {actual}", count(expected, kind)));
        if written.is_some() {
            let digits = Span { start: span.end.saturating_sub(expected.to_string().len() as u32), ..span };
            error =
                error.fix(format!("Expect {actual}"), vec![SourceEdit::Replace(digits, actual.to_string())]);
        }
        errors.push(error);
    }
    errors
}

/// An error for each wrong count inside a production. `%expect-rr` applies there only in a GLR parser.
pub fn wrong_counts_in_productions(
    GrammarFile { bison, .. }: &GrammarFile,
    table: &Table,
) -> Vec<Diagnostic> {
    let mut errors: Vec<Diagnostic> = Vec::new();
    for (id, annotations) in bison.annotations.iter_enumerated() {
        let [expect, expect_rr] = annotations.expectations;
        let conflicts = || table.conflicts.iter().filter(|conflict| conflict.reductions.contains(&id));
        let counted: [Option<(Expectation, usize)>; 2] = [
            expect.map(|it| (it, conflicts().filter(|it| it.can_shift).count())),
            expect_rr
                .filter(|_| bison.settings.has("%glr-parser"))
                .map(|it| (it, conflicts().map(|it| it.reductions.len() - 1).sum())),
        ];
        for (kind, counted) in KINDS.into_iter().zip(counted) {
            if let Some((expected, actual)) = counted
                && expected.count != actual
            {
                let message = format!("expected {} here, found {actual}", count(expected.count, kind));
                errors.push(Diagnostic::error(expected.span, message));
            }
        }
    }
    errors
}
