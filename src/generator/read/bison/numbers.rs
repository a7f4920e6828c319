//! Puts the tokens into the model in bison's order, and gives each its number.

use rustc_hash::FxHashMap;

use super::Reader;
use super::lexemes::Kind;
use super::symbols::{Class, END_ENTRY, EntryId, PREDEFINED, SymbolEntry};
use crate::generator::model::finding::Category;
use crate::generator::model::grammar::{END, Symbol, Token, TokenId};
use crate::source::sorting::sort_by_key;
use crate::source::{Diagnostic, quoted};

/// The number of `error`, unless a token has it. Tokens with no number of their own follow the highest.
const FIRST_FREE: u32 = 256;

impl Reader<'_> {
    pub(super) fn add_tokens(&mut self) {
        let entries = &self.symbols.entries;
        let is_token = |id: &EntryId| entries[*id].class == Class::Token && entries[*id].stands_for.is_none();
        let mut order: Vec<EntryId> = entries.indices().filter(is_token).collect();
        sort_by_key(&mut order[PREDEFINED..], |&id| entries[id].span);
        // A token with the number 0 takes the place of the one for the end of the input.
        if let Some(at) = order
            .iter()
            .rposition(|&id| matches!(entries[id].number, Some((0, _))))
            .filter(|&at| at >= PREDEFINED)
        {
            order[0] = order.remove(at);
        }
        let numbers: Vec<u32> = self.numbers(&order);
        self.symbols.entries[END_ENTRY].meaning = Some(Symbol::Token(END));
        self.grammar.tokens.clear();
        for (id, number) in order.into_iter().zip(numbers) {
            let token = self.token(id, number);
            self.symbols.entries[id].meaning = Some(Symbol::Token(self.grammar.tokens.push(token)));
        }
        self.file.end_name = std::mem::replace(&mut self.grammar.tokens[END].name, "$end".to_owned());
        self.grammar.error_token = Some(TokenId::new(1));
    }

    fn token(&mut self, id: EntryId, number: u32) -> Token {
        let SymbolEntry { name, span, precedence, tag, alias, .. } = self.symbols.entries[id].clone();
        let is_character = name.starts_with('\'');
        if is_character && self.file.settings.is_on("api.token.raw") {
            self.refuse(Diagnostic::error(span, "with `api.token.raw`, a character cannot be a token"));
        } else if name.starts_with('"') {
            self.warn(Category::DanglingAlias, span, format!("{name} is the alias of no token"));
        }
        Token {
            alias: alias.map(|it| it.inside().of(self.text).to_owned()),
            literal: alias.map(|it| it.span).or(name.starts_with('"').then_some(span)),
            is_translatable: alias.is_some_and(|it| it.kind == Kind::Translatable),
            spelling: char::from_u32(number).filter(|_| is_character).map(String::from),
            value_type: tag.map(|tag| tag.of(self.text).to_owned()),
            name,
            span,
            precedence,
            number,
            example: None,
        }
    }

    /// The number of each of these tokens.
    fn numbers(&mut self, order: &[EntryId]) -> Vec<u32> {
        let mut owners: FxHashMap<u32, EntryId> = FxHashMap::default();
        for &id in order {
            let SymbolEntry { name, number: Some((number, span)), .. } = &self.symbols.entries[id] else {
                continue;
            };
            let first: &SymbolEntry = &self.symbols.entries[*owners.entry(*number).or_insert(id)];
            if first.name != *name {
                let message =
                    format!("{} and {} both have the number {number}", quoted(&first.name), quoted(name));
                self.refuse(Diagnostic::error(*span, message));
            } else if *number >= i32::MAX as u32 {
                self.refuse(Diagnostic::error(*span, "this number is too large for a token"));
            }
        }
        let mut highest: u32 = owners.keys().copied().fold(FIRST_FREE, u32::max);
        let number = |(position, &id): (usize, &EntryId)| match self.symbols.entries[id].number {
            _ if self.file.settings.is_on("api.token.raw") => position as u32,
            Some((number, _)) => number,
            None if position == 0 => 0,
            None if position == 1 && !owners.contains_key(&FIRST_FREE) => FIRST_FREE,
            None => {
                highest += 1;
                highest
            }
        };
        order.iter().enumerate().map(number).collect()
    }
}
