//! A set of tokens whose size in memory follows what is in it, and not the number of tokens in the grammar.
//!
//! It is a bit set, in words of 64 tokens. A large grammar has many sets, and most have few tokens or nearly
//! all of some range. So equal words that follow each other are stored once, as a *run*. The tokens from 2
//! to 6,399 take three:
//!
//! ```text
//! from word 0    1111…1100
//! from word 1    1111…1111
//! from word 100  0000…0000
//! ```
//!
//! The runs never change once they are made, so all copies of a set share them.

use std::sync::Arc;

use super::grammar::{Grammar, TokenId};

/// The words from `start` up to the start of the next run. Each of them is `word`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Run {
    pub start: u32,
    pub word: u64,
}

/// The words before the first run are 0, and so are those of the last. No run has the word before it, so
/// equal sets have equal runs.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct TokenSet(Arc<[Run]>);

impl TokenSet {
    pub fn empty(_: &Grammar) -> TokenSet {
        TokenSet::default()
    }

    /// The set of these tokens, which must come in order.
    pub fn of_sorted(tokens: impl IntoIterator<Item = TokenId>) -> TokenSet {
        let mut runs: Vec<Run> = Vec::new();
        let mut current = Run { start: 0, word: 0 };
        for token in tokens {
            let start: u32 = token.raw() / 64;
            if start > current.start {
                append(&mut runs, current);
                if start > current.start + 1 {
                    append(&mut runs, Run { start: current.start + 1, word: 0 });
                }
                current = Run { start, word: 0 };
            }
            current.word |= 1 << (token.raw() % 64);
        }
        append(&mut runs, current);
        append(&mut runs, Run { start: current.start + 1, word: 0 });
        TokenSet(runs.into())
    }

    pub fn runs(&self) -> &[Run] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> usize {
        let tokens_in = |pair: &[Run]| (pair[1].start - pair[0].start) * pair[0].word.count_ones();
        self.0.windows(2).map(tokens_in).sum::<u32>() as usize
    }

    pub fn contains(&self, token: TokenId) -> bool {
        let after: usize = self.0.partition_point(|run| run.start <= token.raw() / 64);
        after > 0 && (self.0[after - 1].word >> (token.raw() % 64)) & 1 == 1
    }

    pub fn insert(&mut self, token: TokenId) {
        if !self.contains(token) {
            self.absorb(&TokenSet::of_sorted([token]));
        }
    }

    /// Adds the tokens of `other`, and tells whether any was new.
    pub fn absorb(&mut self, other: &TokenSet) -> bool {
        if other.is_subset(self) {
            return false;
        }
        *self = if self.is_subset(other) { other.clone() } else { self.combined(other, |a, b| a | b) };
        true
    }

    /// Keeps only the tokens that `other` has too.
    pub fn restrict(&mut self, other: &TokenSet) {
        *self = self.intersection(other);
    }

    /// Removes the tokens of `other`.
    pub fn subtract(&mut self, other: &TokenSet) {
        if !other.is_empty() {
            *self = self.combined(other, |a, b| a & !b);
        }
    }

    pub fn intersection(&self, other: &TokenSet) -> TokenSet {
        if other.is_empty() { other.clone() } else { self.combined(other, |a, b| a & b) }
    }

    /// The tokens, in order.
    pub fn iter(&self) -> impl Iterator<Item = TokenId> {
        let mut runs: &[Run] = &self.0;
        // The tokens of one word that are still to come, and the number of the word after it.
        let (mut left, mut next): (u64, u32) = (0, 0);
        std::iter::from_fn(move || {
            while left == 0 {
                let [run, following, ..] = runs else { return None };
                if run.word == 0 || next == following.start {
                    runs = &runs[1..];
                } else {
                    (left, next) = (run.word, next.max(run.start) + 1);
                }
            }
            let bit: u32 = left.trailing_zeros();
            left &= left - 1;
            Some(TokenId::from_raw((next - 1) * 64 + bit))
        })
    }

    fn is_subset(&self, other: &TokenSet) -> bool {
        self.is_empty()
            || Arc::ptr_eq(&self.0, &other.0)
            || side_by_side(&self.0, &other.0).all(|(_, [ours, theirs])| ours & !theirs == 0)
    }

    fn combined(&self, other: &TokenSet, operation: fn(u64, u64) -> u64) -> TokenSet {
        let mut runs: Vec<Run> = Vec::with_capacity(self.0.len() + other.0.len());
        for (start, [ours, theirs]) in side_by_side(&self.0, &other.0) {
            append(&mut runs, Run { start, word: operation(ours, theirs) });
        }
        TokenSet(runs.into())
    }
}

/// Adds a run, unless it only continues the last.
fn append(runs: &mut Vec<Run>, run: Run) {
    if run.word != runs.last().map_or(0, |last| last.word) {
        runs.push(run);
    }
}

/// Each place where either set starts a run, with the words that the two have from there on.
fn side_by_side<'a>(mut first: &'a [Run], mut second: &'a [Run]) -> impl Iterator<Item = (u32, [u64; 2])> {
    let next_start = |runs: &[Run]| runs.first().map_or(u32::MAX, |run| run.start);
    let mut words: [u64; 2] = [0, 0];
    std::iter::from_fn(move || {
        let start: u32 = next_start(first).min(next_start(second));
        if start == u32::MAX {
            return None;
        }
        if next_start(first) == start {
            (words[0], first) = (first[0].word, &first[1..]);
        }
        if next_start(second) == start {
            (words[1], second) = (second[0].word, &second[1..]);
        }
        Some((start, words))
    })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn random_tokens(rng: &mut fastrand::Rng) -> BTreeSet<TokenId> {
        let mut tokens: BTreeSet<TokenId> = BTreeSet::new();
        for _ in 0..rng.usize(..4) {
            let (first, length) = (rng.usize(..600), [1, 5, 300][rng.usize(..3)]);
            tokens.extend((first..first + length).step_by(rng.usize(1..4)).map(TokenId::new));
        }
        tokens
    }

    #[test]
    fn every_operation_agrees_with_a_plain_set() {
        let rng = &mut fastrand::Rng::with_seed(1);
        let set = |tokens: &BTreeSet<TokenId>| TokenSet::of_sorted(tokens.iter().copied());
        for _ in 0..300 {
            let (a, b) = (random_tokens(rng), random_tokens(rng));
            assert!(set(&a).iter().eq(a.iter().copied()));
            assert_eq!(set(&a).len(), a.len());
            let (mut union, mut difference) = (set(&a), set(&a));
            assert_eq!(union.absorb(&set(&b)), !b.is_subset(&a));
            difference.subtract(&set(&b));
            assert_eq!([union, difference], [set(&(&a | &b)), set(&(&a - &b))]);
            let both = set(&a).intersection(&set(&b));
            assert!((0..1000).map(TokenId::new).filter(|&token| both.contains(token)).eq(&a & &b));
        }
    }

    #[test]
    fn a_range_of_any_length_takes_three_runs() {
        assert_eq!(TokenSet::of_sorted((2..6400).map(TokenId::new)).runs().len(), 3);
    }
}
