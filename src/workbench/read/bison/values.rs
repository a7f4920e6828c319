//! The `$$` and `$1` of actions. They do not change the grammar, but bison refuses a wrong one.

use rustc_hash::FxHashSet;

use super::tokens::{Kind, Word};
use super::{Alternative, Reader};
use crate::generator::grammar::TokenId;
use crate::source::{Diagnostic, Span, count, quoted, shortened};
use crate::workbench::read::c_code::raw_tokens;

/// What has been declared with a `<type>`.
#[derive(Default)]
pub(super) struct Types {
    /// Once there is a `%union` or any type, every value that is used needs one.
    pub(super) are_needed: bool,
    pub(super) typed: Vec<Span>,
}

/// Each `$$` and `$n` of an action, with `n`.
fn references(text: &str, action: Span) -> Vec<(Span, Option<usize>)> {
    let mut found: Vec<(Span, Option<usize>)> = Vec::new();
    let mut tokens = raw_tokens(action.of(text));
    while let Some((at, _)) = tokens.find(|&(_, token)| token == "$") {
        let name: &str = tokens.next().map_or("", |(_, name)| name);
        let start: usize = action.start() + at;
        if name == "$" || name.parse::<usize>().is_ok_and(|number| number > 0) {
            found.push((Span::new(start, start + 1 + name.len()), name.parse().ok()));
        }
    }
    found
}

impl Reader<'_> {
    pub(super) fn value_mistakes(&self, alternatives: &[Alternative]) -> Vec<Diagnostic> {
        // A token is one symbol under its name and its alias.
        let identity = |name: Span| self.tokens.get(name.of(self.text)).copied().ok_or(name.of(self.text));
        let mut settled: FxHashSet<Result<TokenId, &str>> =
            self.types.typed.iter().map(|&name| identity(name)).collect();
        let mut found: Vec<Diagnostic> = Vec::new();
        for Alternative { name, items, action, .. } in alternatives {
            let in_middle = items.iter().enumerate().filter(|(_, item)| item.kind == Kind::Code);
            let actions = in_middle.map(|(at, item)| (item.span, &items[..at], None));
            for (code, before, result) in actions.chain(action.map(|code| (code, &items[..], Some(*name)))) {
                for (place, number) in references(self.text, code) {
                    let symbol: Option<Span> = match number.map(|number| before.get(number - 1)) {
                        None => result,
                        Some(Some(&Word { kind, span })) => (kind != Kind::Code).then_some(span),
                        Some(None) => {
                            found.push(self.out_of_range(place, before.len()));
                            None
                        }
                    };
                    // One warning for a symbol is enough.
                    if let Some(symbol) = symbol
                        && self.types.are_needed
                        && settled.insert(identity(symbol))
                    {
                        found.push(self.untyped(place, symbol.of(self.text)));
                    }
                }
            }
        }
        found
    }

    fn out_of_range(&self, place: Span, symbols: usize) -> Diagnostic {
        Diagnostic::warning(
            place,
            format!("there is no {}, so bison refuses this file", quoted(place.of(self.text))),
        )
        .label(format!("this action follows {}", count(symbols, "symbol")))
    }

    fn untyped(&self, place: Span, symbol: &str) -> Diagnostic {
        let directive: &str = if self.tokens.contains_key(symbol) { "%token" } else { "%type" };
        Diagnostic::warning(place, format!("{} has no type, so bison refuses this file", quoted(symbol)))
            .label("its value is used here")
            .help(format!(
                "say which member of the `%union` holds it: `{directive} <member> {}`",
                shortened(symbol)
            ))
    }
}
