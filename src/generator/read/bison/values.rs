//! The `$$` and `$1` of actions. They do not change the grammar, but bison refuses a wrong one.

use rustc_hash::FxHashSet;

use super::tokens::{Kind, Word};
use super::{Alternative, Reader};
use crate::generator::model::grammar::character_token_name;
use crate::generator::read::c_code::raw_tokens;
use crate::source::escapes::c_character;
use crate::source::{Diagnostic, Span, count, quoted, shortened};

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
        let mut settled: FxHashSet<String> =
            self.types.typed.iter().map(|&name| self.identity(name)).collect();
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
                        && settled.insert(self.identity(symbol))
                    {
                        found.push(self.untyped(place, symbol.of(self.text)));
                    }
                }
            }
        }
        found
    }

    /// One name for a symbol, which may be written as its alias, or with another escape.
    fn identity(&self, symbol: Span) -> String {
        let written: &str = symbol.of(self.text);
        match self.tokens.get(written) {
            Some(&token) => self.grammar.tokens[token].name.clone(),
            None if written.starts_with('\'') => {
                character_token_name(c_character(&written.as_bytes()[1..]).0)
            }
            None => written.to_owned(),
        }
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
