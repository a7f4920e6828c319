//! Tells what a grammar derives, whatever its conflicts: Earley, "An Efficient Context-Free Parsing
//! Algorithm" (1970). Empty rules are stepped over as in Aycock and Horspool, "Practical Earley
//! Parsing" (2002).
//!
//! After each token there is a set of items, each with the place where its production began. An item that
//! waits for a rule *predicts* that rule's productions. One that waits for the next token is *scanned* into
//! the next set. A finished item *completes* its rule: the items that waited for it where it began move on.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::generator::model::grammar::{
    ACCEPT_PRODUCTION, END, Grammar, ProductionId, RuleId, Symbol, TokenId,
};
use crate::source::sorting::sort_by_key;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Item {
    production: ProductionId,
    dot: usize,
    /// How many tokens came before the production began.
    origin: usize,
}

impl Item {
    fn next(self, grammar: &Grammar) -> Option<Symbol> {
        grammar.productions[self.production].symbols.get(self.dot).copied()
    }

    fn advanced(self) -> Item {
        Item { dot: self.dot + 1, ..self }
    }
}

/// The item sets of a prefix: one before the first token, and one after each. Each is sorted by the
/// symbol that its items wait for. Clones share their sets.
#[derive(Clone)]
pub struct Chart(Vec<Rc<[Item]>>);

impl Chart {
    pub fn new(grammar: &Grammar) -> Chart {
        Chart(Vec::new()).closed(grammar, vec![Item { production: ACCEPT_PRODUCTION, dot: 0, origin: 0 }])
    }

    /// `None` if no sentence goes on with this token.
    pub fn after(&self, grammar: &Grammar, token: TokenId) -> Option<Chart> {
        let scanned: Vec<Item> = self.waiting(grammar, self.0.len() - 1, Symbol::Token(token)).collect();
        (!scanned.is_empty()).then(|| self.clone().closed(grammar, scanned))
    }

    /// Whether the tokens so far are a whole sentence.
    pub fn is_sentence(&self, grammar: &Grammar) -> bool {
        self.waiting(grammar, self.0.len() - 1, Symbol::Token(END)).next().is_some()
    }

    /// The number of items in the last set, as a measure of work.
    pub fn size(&self) -> usize {
        self.0[self.0.len() - 1].len()
    }

    /// The items of one set that wait for a symbol, moved past it.
    fn waiting(&self, grammar: &Grammar, set: usize, symbol: Symbol) -> impl Iterator<Item = Item> {
        let items: &[Item] = &self.0[set];
        let first: usize = items.partition_point(|item| item.next(grammar) < Some(symbol));
        items[first..]
            .iter()
            .take_while(move |item| item.next(grammar) == Some(symbol))
            .map(|item| item.advanced())
    }

    /// Adds a set: `pending`, and all that prediction and completion make of it.
    fn closed(mut self, grammar: &Grammar, mut pending: Vec<Item>) -> Chart {
        let here = self.0.len();
        let mut items: FxHashSet<Item> = FxHashSet::default();
        // The rules that have been predicted or completed, each with the place where it begins.
        let mut handled: FxHashSet<(RuleId, usize)> = FxHashSet::default();
        while let Some(item) = pending.pop() {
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
        sort_by_key(&mut set, |item| item.next(grammar));
        self.0.push(set.into());
        self
    }
}

pub fn derives(grammar: &Grammar, sentence: &[TokenId]) -> bool {
    let chart = sentence.iter().try_fold(Chart::new(grammar), |chart, &token| chart.after(grammar, token));
    chart.is_some_and(|chart| chart.is_sentence(grammar))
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
