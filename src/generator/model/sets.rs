//! Sets of tokens, and FIRST and FOLLOW: Aho, Lam, Sethi and Ullman, "Compilers" (2nd edition),
//! section 4.4.2.
//!
//! FIRST(A) has the tokens that can begin an `A`, and FOLLOW(A) those that can come right after one. Each
//! production puts some tokens straight into a set, and says that some sets contain others:
//!
//! ```text
//! S → A B c    FIRST(S) ⊇ FIRST(A), and FIRST(B) as A can be empty.  FOLLOW(A) has b.  FOLLOW(B) has c.
//! A → a | ε    FIRST(A) has a.
//! B → b A      FIRST(B) has b.  FOLLOW(A) ⊇ FOLLOW(B), as an A ends a B.
//! ```
//!
//! `propagate` then lets the tokens flow along each ⊇, which gives FIRST(S) = {a, b} and FOLLOW(A) = {b, c}.
//! The book passes over all productions until nothing changes; a work list visits only the sets that have
//! grown. The book also puts ε into a set, where we ask `Grammar::is_nullable`.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

use super::grammar::{Grammar, Production, RuleId, Symbol, TokenId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TokenSet(FixedBitSet);

impl TokenSet {
    pub fn empty(grammar: &Grammar) -> TokenSet {
        TokenSet(FixedBitSet::with_capacity(grammar.tokens.len()))
    }

    pub fn insert(&mut self, token: TokenId) {
        self.0.insert(token.index());
    }

    pub fn remove(&mut self, token: TokenId) {
        self.0.remove(token.index());
    }

    pub fn contains(&self, token: TokenId) -> bool {
        self.0.contains(token.index())
    }

    /// Adds the tokens of `other`, and tells whether any was new.
    pub fn absorb(&mut self, other: &TokenSet) -> bool {
        let grows = !other.0.is_subset(&self.0);
        self.0.union_with(&other.0);
        grows
    }

    /// Keeps only the tokens that `other` has too.
    pub fn restrict(&mut self, other: &TokenSet) {
        self.0.intersect_with(&other.0);
    }

    pub fn iter(&self) -> impl Iterator<Item = TokenId> {
        self.0.ones().map(TokenId::new)
    }
}

/// Grows `sets` until each contains every set that flows into it. `flows[a]` lists the sets
/// that must contain `sets[a]`.
pub fn propagate(sets: &mut [TokenSet], flows: &[Vec<usize>]) {
    let mut is_queued = vec![true; sets.len()];
    let mut queue: VecDeque<usize> = (0..sets.len()).collect();
    while let Some(from) = queue.pop_front() {
        is_queued[from] = false;
        for &to in &flows[from] {
            // A set that flows into itself gains nothing.
            let Ok([source, target]) = sets.get_disjoint_mut([from, to]) else { continue };
            let has_grown = target.absorb(source);
            if has_grown && !is_queued[to] {
                is_queued[to] = true;
                queue.push_back(to);
            }
        }
    }
}

/// The tokens that can begin each rule.
pub struct First(pub IndexVec<RuleId, TokenSet>);

impl First {
    pub fn new(grammar: &Grammar) -> First {
        First::from_productions(grammar, |_| true)
    }

    /// From the useful productions only, which are those that an LR automaton has.
    pub fn of_useful(grammar: &Grammar) -> First {
        First::from_productions(grammar, |production| production.is_useful)
    }

    fn from_productions(grammar: &Grammar, is_included: fn(&&Production) -> bool) -> First {
        let mut sets = index_vec![TokenSet::empty(grammar); grammar.rules.len()];
        let mut flows: Vec<Vec<usize>> = vec![Vec::new(); sets.len()];
        for production in grammar.productions.iter().filter(is_included) {
            for &symbol in leading(grammar, &production.symbols) {
                match symbol {
                    Symbol::Token(token) => sets[production.rule].insert(token),
                    Symbol::Rule(rule) => flows[rule.index()].push(production.rule.index()),
                }
            }
        }
        propagate(&mut sets.raw, &flows);
        First(sets)
    }

    /// The tokens that can begin `symbols`, and whether the symbols can be empty.
    pub fn of(&self, grammar: &Grammar, symbols: &[Symbol]) -> (TokenSet, bool) {
        let mut set = TokenSet::empty(grammar);
        for &symbol in leading(grammar, symbols) {
            match symbol {
                Symbol::Token(token) => set.insert(token),
                Symbol::Rule(rule) => _ = set.absorb(&self.0[rule]),
            }
        }
        (set, symbols.iter().all(|&symbol| grammar.is_nullable(symbol)))
    }

    /// The tokens that can come right after each rule.
    pub fn follow(&self, grammar: &Grammar) -> IndexVec<RuleId, TokenSet> {
        let mut sets = index_vec![TokenSet::empty(grammar); grammar.rules.len()];
        let mut flows: Vec<Vec<usize>> = vec![Vec::new(); sets.len()];
        for production in &grammar.productions {
            for (at, symbol) in production.symbols.iter().enumerate() {
                let Some(rule) = symbol.rule() else { continue };
                let (next, can_be_last) = self.of(grammar, &production.symbols[at + 1..]);
                sets[rule].absorb(&next);
                if can_be_last {
                    flows[production.rule.index()].push(rule.index());
                }
            }
        }
        propagate(&mut sets.raw, &flows);
        sets
    }
}

/// The symbols that can come first: all up to and including the first that cannot be empty.
pub fn leading<'a>(grammar: &Grammar, symbols: &'a [Symbol]) -> &'a [Symbol] {
    let nullable = symbols.iter().take_while(|&&symbol| grammar.is_nullable(symbol)).count();
    &symbols[..symbols.len().min(nullable + 1)]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generator::fixtures::{grammar, names};

    #[test]
    fn the_expression_grammar_has_the_books_sets() {
        let grammar = grammar("E -> T E'\nE' -> + T E' | ε\nT -> F T'\nT' -> * F T' | ε\nF -> ( E ) | id");
        let show = |sets: &IndexVec<RuleId, TokenSet>| -> Vec<String> {
            grammar.written_rules().map(|rule| names(&grammar, &sets[rule])).collect()
        };
        let first = First::new(&grammar);
        assert_eq!(show(&first.0), ["( id", "+", "( id", "*", "( id"]);
        assert_eq!(show(&first.follow(&grammar)), ["$end )", "$end )", "$end ) +", "$end ) +", "$end ) * +"]);
    }
}
