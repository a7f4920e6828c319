//! Tells what a grammar derives, whatever its conflicts: Earley, "An Efficient Context-Free Parsing
//! Algorithm" (1970). Empty rules are stepped over as in Aycock and Horspool, "Practical Earley
//! Parsing" (2002).
//!
//! After each token there is a set of items, each with the place where its production began. An item that
//! waits for a rule *predicts* that rule's productions. One that waits for the next token is *scanned* into
//! the next set. A finished item *completes* its rule: the items that waited for it where it began move on.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::generator::model::grammar::{
    ACCEPT_PRODUCTION, END, Grammar, ProductionId, RuleId, Symbol, TokenId,
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Item {
    pub production: ProductionId,
    pub dot: usize,
    /// How many tokens came before the production began.
    pub origin: usize,
}

/// The order of a set: by the symbol that an item waits for, and then by its rule and its origin.
type Key = (Option<Symbol>, RuleId, usize, ProductionId, usize);

impl Item {
    fn next(self, grammar: &Grammar) -> Option<Symbol> {
        grammar.productions[self.production].symbols.get(self.dot).copied()
    }

    fn key(self, grammar: &Grammar) -> Key {
        (
            self.next(grammar),
            grammar.productions[self.production].rule,
            self.origin,
            self.production,
            self.dot,
        )
    }

    fn advanced(self) -> Item {
        Item { dot: self.dot + 1, ..self }
    }
}

/// The item sets of a prefix. Clones share their sets.
#[derive(Clone)]
pub struct Chart {
    /// One before the first token, and one after each.
    sets: Vec<Rc<[Item]>>,
    /// How many items have been looked at, as a measure of all the work.
    pub steps: usize,
}

impl Chart {
    pub fn new(grammar: &Grammar) -> Chart {
        let mut chart = Chart { sets: Vec::new(), steps: 0 };
        chart.add_set(grammar, vec![Item { production: ACCEPT_PRODUCTION, dot: 0, origin: 0 }]);
        chart
    }

    /// Reads one more token, unless no sentence goes on with it.
    pub fn read(&mut self, grammar: &Grammar, token: TokenId) -> bool {
        let scanned: Vec<Item> = self.waiting(grammar, self.sets.len() - 1, Symbol::Token(token)).collect();
        if scanned.is_empty() {
            return false;
        }
        self.add_set(grammar, scanned);
        true
    }

    /// The same for a copy.
    pub fn after(&self, grammar: &Grammar, token: TokenId) -> Option<Chart> {
        self.waiting(grammar, self.sets.len() - 1, Symbol::Token(token)).next()?;
        let mut next: Chart = self.clone();
        next.read(grammar, token);
        Some(next)
    }

    /// The tokens with which some sentence goes on.
    pub fn expected(&self, grammar: &Grammar) -> Vec<TokenId> {
        let last: &[Item] = &self.sets[self.sets.len() - 1];
        let mut tokens: Vec<TokenId> = last.iter().filter_map(|item| item.next(grammar)?.token()).collect();
        tokens.dedup();
        tokens
    }

    pub fn has(&self, grammar: &Grammar, set: usize, item: Item) -> bool {
        self.sets[set].binary_search_by_key(&item.key(grammar), |other| other.key(grammar)).is_ok()
    }

    /// The items of one set that finish a rule and have one of these origins, in the order of those.
    pub fn finished(&self, grammar: &Grammar, set: usize, rule: RuleId, origins: Range<usize>) -> &[Item] {
        let items: &[Item] = &self.sets[set];
        let from = |origin: usize| {
            items.partition_point(|item| item.key(grammar) < (None, rule, origin, ACCEPT_PRODUCTION, 0))
        };
        &items[from(origins.start)..from(origins.end)]
    }

    /// Whether the tokens so far are a whole sentence.
    pub fn is_sentence(&self, grammar: &Grammar) -> bool {
        self.waiting(grammar, self.sets.len() - 1, Symbol::Token(END)).next().is_some()
    }

    /// The number of items in the last set, as a measure of work.
    pub fn size(&self) -> usize {
        self.sets[self.sets.len() - 1].len()
    }

    /// The items of one set that wait for a symbol, moved past it.
    fn waiting(&self, grammar: &Grammar, set: usize, symbol: Symbol) -> impl Iterator<Item = Item> {
        let items: &[Item] = &self.sets[set];
        let first: usize = items.partition_point(|item| item.next(grammar) < Some(symbol));
        items[first..]
            .iter()
            .take_while(move |item| item.next(grammar) == Some(symbol))
            .map(|item| item.advanced())
    }

    /// Adds a set: `pending`, and all that prediction and completion make of it.
    fn add_set(&mut self, grammar: &Grammar, mut pending: Vec<Item>) {
        let here = self.sets.len();
        let mut items: FxHashSet<Item> = FxHashSet::default();
        // The rules that have been predicted or completed, each with the place where it begins.
        let mut handled: FxHashSet<(RuleId, usize)> = FxHashSet::default();
        while let Some(item) = pending.pop() {
            self.steps += 1;
            if !items.insert(item) {
                continue;
            }
            match item.next(grammar) {
                Some(symbol @ Symbol::Rule(rule)) => {
                    let begin = |production: ProductionId| Item { production, dot: 0, origin: here };
                    if handled.insert((rule, here)) {
                        pending.extend(grammar.useful_productions(rule).map(begin));
                    }
                    if grammar.is_nullable(symbol) {
                        pending.push(item.advanced());
                    }
                }
                None if item.origin < here => {
                    let rule: RuleId = grammar.productions[item.production].rule;
                    if handled.insert((rule, item.origin)) {
                        pending.extend(self.waiting(grammar, item.origin, Symbol::Rule(rule)));
                    }
                }
                _ => {}
            }
        }
        let mut set: Vec<Item> = items.into_iter().collect();
        set.sort_unstable_by_key(|item| item.key(grammar));
        self.sets.push(set.into());
    }
}

pub fn derives(grammar: &Grammar, sentence: &[TokenId]) -> bool {
    let mut chart = Chart::new(grammar);
    sentence.iter().all(|&token| chart.read(grammar, token)) && chart.is_sentence(grammar)
}

#[cfg(test)]
mod tests {
    use super::derives;
    use crate::simulate::fixtures::textbook;

    #[test]
    fn it_recognises_even_palindromes_which_no_lr_parser_can() {
        let language = textbook("S -> a S a | b S b | ε\n");
        let is_derived = |text| derives(language.grammar(), &language.tokens_of(text).unwrap());
        assert_eq!(["", "a a", "a b b a", "a b", "a b a"].map(is_derived), [true, true, true, false, false]);
    }
}
