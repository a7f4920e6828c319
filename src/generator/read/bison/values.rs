//! What becomes of values: their destructors and printers, and those that are lost or never set.

use rustc_hash::{FxHashMap, FxHashSet};

use super::references::symbols_before;
use super::symbols::{DESTRUCTOR, PREDEFINED};
use super::{Alternative, Reader, RulePart};
use crate::generator::model::bison::Block;
use crate::generator::model::finding::Category;
use crate::generator::model::grammar::Symbol;
use crate::source::{Diagnostic, Span, quoted};

impl Reader<'_> {
    /// Gives each symbol of the file its `%destructor` and `%printer`.
    pub(super) fn add_handlers(&mut self) {
        for (id, entry) in self.symbols.entries.clone().into_iter_enumerated() {
            if let Some(symbol) = entry.meaning {
                self.add_handlers_of(symbol, entry.handlers, id.index() >= PREDEFINED);
            }
        }
        for at in 0..self.file.initial_actions.len() {
            self.file.initial_actions[at] = self.own_block(self.file.initial_actions[at].span, None);
        }
        let tags: FxHashSet<&str> =
            self.symbols.entries.iter().filter_map(|it| Some(it.tag?.of(self.text))).collect();
        for (tag, (_, place)) in self.handlers_by_tag.clone().into_iter().flatten() {
            if !matches!(tag, "" | "*") && !tags.contains(tag) {
                self.warn(Category::Other, place, format!("no symbol has the type <{tag}>"));
            }
        }
    }

    /// `takes_defaults` is for a symbol of the user's, to which `<*>` and `<>` apply.
    pub(super) fn add_handlers_of(&mut self, symbol: Symbol, own: [Option<Span>; 2], takes_defaults: bool) {
        let value_type = self.grammar.value_type(symbol).map(str::to_owned);
        for (kind, own) in own.into_iter().enumerate() {
            let Some(code) = own.or(self.handler_by_tag(kind, value_type.as_deref(), takes_defaults)) else {
                continue;
            };
            let block = self.own_block(code, value_type.as_deref());
            [&mut self.file.destructors, &mut self.file.printers][kind].insert(symbol, block);
        }
    }

    fn handler_by_tag(&self, kind: usize, tag: Option<&str>, takes_defaults: bool) -> Option<Span> {
        let default = takes_defaults.then_some(if tag.is_some() { "*" } else { "" });
        tag.into_iter()
            .chain(default)
            .find_map(|tag| self.handlers_by_tag[kind].get(tag))
            .map(|&(code, _)| code)
    }

    /// Warns of values that are unset or unused. Returns for each part whether some action sets or uses
    /// its value.
    pub(super) fn check_values(&mut self, alternative: &Alternative, blocks: &[Option<Block>]) -> Vec<bool> {
        let parts = &alternative.parts;
        let mut is_set = vec![false; parts.len()];
        let mut is_used = vec![false; parts.len()];
        for (own, block) in blocks.iter().enumerate() {
            let before = symbols_before(parts, own);
            for reference in block.iter().flat_map(|it| &it.references).filter(|it| !it.is_location) {
                match reference.depth {
                    None => is_set[own] = true,
                    Some(depth) if depth < before => is_used[before - depth] = true,
                    Some(_) => {}
                }
            }
        }
        if alternative.action.is_none() && self.default_action_passes_value(alternative) {
            (is_set[0], is_used[1]) = (true, true);
        }
        // A reference that was refused is missing from its block, so its value would wrongly seem unused.
        if self.findings.last().is_none_or(|last| !last.category.is_refusal()) {
            for (at, part) in parts.iter().enumerate() {
                self.check_value(part, at, is_set[at], is_used[at]);
            }
        }
        is_set.iter().zip(is_used).map(|(&is_set, is_used)| is_set || is_used).collect()
    }

    fn check_value(&mut self, part: &RulePart, position: usize, is_set: bool, is_used: bool) {
        let has_destructor = match self.meaning(part) {
            Some(symbol) => self.file.destructors.contains_key(&symbol),
            None => part
                .tag
                .is_some_and(|tag| self.handler_by_tag(DESTRUCTOR, Some(tag.of(self.text)), true).is_some()),
        };
        let category = if has_destructor { Category::Other } else { Category::MidruleValues };
        let is_midrule = part.symbol.is_none();
        if !is_set && (position == 0 || is_midrule) && (has_destructor || is_used) {
            self.warn(category, part.span, "an action here leaves `$$` unset");
        }
        if !is_used && position > 0 && (has_destructor || is_set) {
            self.warn(category, part.span, format!("the value `${position}` is never used"));
        }
    }

    /// Refuses a `%merge` function that is used for rules of different types.
    pub(super) fn check_merges(&mut self) {
        let mut types: FxHashMap<&str, Option<&str>> = FxHashMap::default();
        for (production, annotations) in self.grammar.productions.iter().zip(&self.file.annotations) {
            let own: Option<&str> = self.grammar.rules[production.rule].value_type.as_deref();
            if let [_, Some(function)] = annotations.glr_choices
                && *types.entry(function.of(self.text)).or_insert(own) != own
            {
                self.findings.push(
                    Category::Refusal
                        .of(Diagnostic::error(function, "this function merges values of another type too")),
                );
            }
        }
    }

    /// Whether the default action, `$$ = $1`, gives the rule a value of its type. Warns if it needs one
    /// and gets none.
    fn default_action_passes_value(&mut self, Alternative { parts, span, .. }: &Alternative) -> bool {
        let Some(wanted) = self.type_of(&parts[0]) else { return false };
        let rule = quoted(parts[0].span.of(self.text));
        let message = match parts.get(1).map(|first| self.type_of(first)) {
            Some(Some(given)) if given == wanted => return true,
            Some(Some(given)) => {
                format!("type clash on the default action: {rule} is <{wanted}>, and `$1` is <{given}>")
            }
            Some(None) => {
                format!("type clash on the default action: {rule} is <{wanted}>, and `$1` has no type")
            }
            None => format!("this empty alternative gives {rule} no value of its type <{wanted}>"),
        };
        let warning = Diagnostic::warning(*span, message).help("add an action that sets `$$`");
        self.findings.push(Category::Other.of(warning));
        false
    }
}
