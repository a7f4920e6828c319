//! The fix for a conflict as edits that an editor can apply, where only one fix is sensible.

use super::fixes::extends;
use super::operators::{USUAL, operator_rule, undeclared, usual_level, written_names};
use crate::generator::lr::{Conflict, Item};
use crate::generator::model::grammar::{Dialect, Grammar, Symbol, TokenId};
use crate::source::{Fix, SourceEdit, Span};

pub(super) fn exact_fix(
    grammar: &Grammar,
    group: &[&Conflict],
    shifts: &[Item],
    is_ambiguous: bool,
) -> Option<Fix> {
    if operator_rule(grammar, group[0]).is_some() {
        usual_precedence(grammar, &undeclared(grammar, group))
    } else {
        dangling_else(grammar, group, shifts).filter(|_| is_ambiguous)
    }
}

/// Each declaration goes where its usual level puts it among those that the grammar has.
fn usual_precedence(grammar: &Grammar, tokens: &[TokenId]) -> Option<Fix> {
    let declared = grammar.tokens.iter_enumerated().filter_map(|(id, it)| Some((id, it.precedence?.span)));
    let declared: Vec<(Option<usize>, Span)> =
        declared.map(|(id, span)| (usual_level(grammar, id), span)).collect();
    let names = |tokens: &[TokenId]| written_names(grammar, tokens);
    let edit = |equals: &[TokenId]| {
        let Some(level) = usual_level(grammar, equals[0]) else {
            return (tokens.len() == 1 && declared.is_empty())
                .then(|| SourceEdit::Declare(format!("%left {}", names(equals))));
        };
        let line = format!("{} {}", USUAL[level].0, names(equals));
        Some(match declared.iter().filter(|it| it.0 >= Some(level)).min() {
            // In a grmtools file a token's span leaves out its quotes, so nothing can be put right after it.
            Some(&(other, _)) if other == Some(level) && grammar.dialect == Dialect::Grmtools => return None,
            Some(&(other, span)) if other == Some(level) => {
                SourceEdit::Replace(span.after(), format!(" {}", names(equals)))
            }
            Some(&(_, tighter)) => SourceEdit::DeclareBefore(tighter, line),
            None => SourceEdit::Declare(line),
        })
    };
    let levels = tokens.chunk_by(|&a, &b| usual_level(grammar, a) == usual_level(grammar, b));
    let edits: Vec<SourceEdit> = levels.map(edit).collect::<Option<_>>()?;
    (!edits.is_empty())
        .then(|| Fix { title: format!("Declare the usual precedence for {}", names(tokens)), edits })
}

fn dangling_else(grammar: &Grammar, group: &[&Conflict], shifts: &[Item]) -> Option<Fix> {
    let (token, &[id]) = (group[0].token, group[0].reductions.as_slice()) else { return None };
    let short = &grammar.productions[id];
    let is_taken = grammar.tokens.iter().any(|it| it.name == "SHORT")
        || grammar.rules.iter().any(|it| it.name == "SHORT");
    let is_plain = grammar.dialect == Dialect::FlexBison
        && matches!(short.symbols[..], [_, .., Symbol::Rule(_)])
        && extends(grammar, shifts, short)
        && group.iter().all(|it| it.token == token)
        && grammar.precedence(id).or(grammar.tokens[token].precedence).is_none();
    let name: String = grammar.as_written(token);
    (is_plain && !is_taken).then(|| Fix {
        title: format!("Give {name} to the nearest construct"),
        edits: vec![
            SourceEdit::Declare(format!("%nonassoc SHORT\n%nonassoc {name}")),
            SourceEdit::Replace(short.span.after(), " %prec SHORT".to_owned()),
        ],
    })
}
