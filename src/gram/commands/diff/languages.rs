//! Compares two languages by what they accept, and on request by their groups. That is undecidable in
//! general, so the search is bounded: first every input up to some length, then longer ones that reach
//! new states at the top of the stacks.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::groups::{Stack, TokenGroup, groups};
use crate::generator::check::conflicts::paths::ShortestPaths;
use crate::generator::load::Language;
use crate::generator::lr::StateId;
use crate::generator::model::grammar::{END, Symbol, TokenId};
use crate::simulate::conditions::Conditions;
use crate::simulate::speller::Speller;
use crate::source::sorting::sorted_set;

/// How many times one search may try a word on a pair of stacks.
const WORK: usize = 500_000;
/// Tables with conflicts disagree on many inputs that both grammars derive, and each is slow to check.
const MAX_FALSE_ALARMS: usize = 2000;

/// A piece of text, and the tokens that each scanner makes of it, if it can.
pub(super) struct SampleWord {
    pub(super) text: String,
    pub(super) tokens: [Option<Vec<TokenId>>; 2],
}

/// A prefix that both parsers allow: their stacks, and the indices of its words.
type ViablePrefix = ([Stack; 2], Vec<usize>);

struct Search<'a> {
    pair: [&'a Language; 2],
    spellers: [Speller<'a>; 2],
    paths: [ShortestPaths<'a>; 2],
    words: Vec<SampleWord>,
    compares_trees: bool,
    false_alarms: usize,
    /// The shortest difference so far, with its length in tokens.
    best: Option<(usize, String)>,
}

pub(super) fn accepts(language: &Language, text: &str) -> bool {
    language.tokens_of(text).is_some_and(|tokens| language.accepts(&tokens))
}

/// A word for each token of either language. `extra` is a text that the two scanners read differently.
pub(super) fn words(pair: [&Language; 2], extra: Option<String>) -> Vec<SampleWord> {
    let spellers = pair.map(|it| Speller::new(&it.scanner));
    let texts = pair.iter().zip(&spellers).flat_map(|(it, speller)| {
        it.grammar()
            .tokens
            .iter()
            .filter_map(|token| speller.lexeme(&token.name, &mut Conditions::initial(), None))
    });
    let mut seen: FxHashSet<[Option<Vec<TokenId>>; 2]> = FxHashSet::default();
    texts
        .chain(extra)
        .map(|text| SampleWord { tokens: pair.map(|it| it.tokens_of(&text)), text })
        .filter(|word| seen.insert(word.tokens.clone()))
        .collect()
}

/// An input on which they differ, the length up to which all were tried, and whether none is shorter.
pub(super) fn compare(
    pair: [&Language; 2],
    words: Vec<SampleWord>,
    compares_trees: bool,
) -> (Option<String>, usize, bool) {
    let spellers = pair.map(|it| Speller::new(&it.scanner));
    let paths = pair.map(|it| ShortestPaths::new(it.grammar(), &it.lr.automaton));
    let mut search = Search { pair, spellers, paths, words, compares_trees, false_alarms: 0, best: None };
    let complete: usize = search.explore(usize::MAX);
    let is_shortest = search.best.as_ref().is_some_and(|(length, _)| *length <= complete + 1);
    if !is_shortest {
        search.explore(2);
        search.explore(3);
    }
    (search.best.map(|(_, text)| text), complete, is_shortest)
}

/// The order in which the symbols of two stacks begin. All later groups follow from that and the states.
fn alignment(stacks: [&Stack; 2]) -> Vec<u32> {
    let starts = || {
        stacks
            .iter()
            .flat_map(|it| it.starts.iter().copied().chain([it.position.saturating_sub(1), it.position]))
    };
    let known: Vec<u32> = sorted_set(starts());
    starts().map(|start| known.partition_point(|&other| other < start) as u32).collect()
}

impl Search<'_> {
    /// Breadth first. Two prefixes count as one if the top `remembered` states of their stacks agree.
    /// Returns the length up to which all were tried.
    fn explore(&mut self, remembered: usize) -> usize {
        const MAX_LENGTH: usize = 200;
        let top = |stack: &Stack| stack.states[stack.states.len().saturating_sub(remembered)..].to_vec();
        let is_aligned = self.compares_trees && remembered == usize::MAX;
        let key =
            |a: &Stack, b: &Stack| [top(a), top(b), if is_aligned { alignment([a, b]) } else { Vec::new() }];
        let mut level = vec![([Stack::new(), Stack::new()], Vec::new())];
        let mut seen: FxHashSet<[Vec<u32>; 3]> = FxHashSet::default();
        let mut work = 0;
        for length in 0..MAX_LENGTH {
            for prefix in &level {
                self.try_ending(prefix);
            }
            if self.false_alarms >= MAX_FALSE_ALARMS {
                return length.saturating_sub(1);
            }
            work += level.len() * self.words.len();
            if work > WORK || self.best.as_ref().is_some_and(|(best, _)| *best <= length) {
                return length;
            }
            let mut next: Vec<ViablePrefix> = Vec::new();
            let words = self.words.len();
            for ((stacks, prefix), word) in
                level.iter().flat_map(|prefix| (0..words).map(move |word| (prefix, word)))
            {
                let longer = || [prefix.as_slice(), &[word]].concat();
                match [0, 1].map(|side| self.after(side, &stacks[side], word)) {
                    [Some((a, ours)), Some((b, theirs))] => {
                        if self.compares_trees && ours != theirs {
                            self.complete(0, &a.states, &longer());
                            self.complete(1, &b.states, &longer());
                        }
                        next.extend(seen.insert(key(&a, &b)).then(|| ([a, b], longer())));
                    }
                    [Some((only, _)), None] => self.complete(0, &only.states, &longer()),
                    [None, Some((only, _))] => self.complete(1, &only.states, &longer()),
                    _ => {}
                }
            }
            level = next;
        }
        MAX_LENGTH
    }

    fn after(&self, side: usize, stack: &Stack, word: usize) -> Option<(Stack, BTreeSet<TokenGroup>)> {
        stack.after(self.pair[side], self.words[word].tokens[side].as_ref()?)
    }

    /// Offers a prefix as a whole input, if the parsers disagree at its end.
    fn try_ending(&mut self, (stacks, words): &ViablePrefix) {
        let ends = [0, 1].map(|side| {
            stacks[side]
                .after(self.pair[side], &[END])
                .map(|(_, groups)| self.compares_trees.then_some(groups))
        });
        if ends[0] != ends[1] {
            self.offer(usize::from(ends[1].is_some()), words, &[]);
        }
    }

    fn differ_on(&self, text: &str) -> bool {
        let grouped_apart = || matches!(self.pair.map(|it| groups(it, text)), [Some(a), Some(b)] if a != b);
        accepts(self.pair[0], text) != accepts(self.pair[1], text) || (self.compares_trees && grouped_apart())
    }

    /// The parsers disagree on this prefix. Offers its shortest completion on one side as a difference.
    fn complete(&mut self, side: usize, stack: &[u32], words: &[usize]) {
        if self.best.as_ref().is_none_or(|(best, _)| words.len() < *best) {
            let grammar = self.pair[side].grammar();
            let states: Vec<StateId> = stack.iter().map(|&state| StateId::from_raw(state)).collect();
            let rest: Vec<Symbol> = self.paths[side]
                .completion(&states)
                .iter()
                .flat_map(|item| item.rest(grammar))
                .copied()
                .collect();
            self.offer(side, words, &grammar.shortest_sentence(&rest));
        }
    }

    /// Keeps a candidate if it is shorter than the best, and the languages differ on a text for it.
    fn offer(&mut self, side: usize, words: &[usize], ending: &[TokenId]) {
        let length = words.len() + ending.len();
        if self.best.as_ref().is_some_and(|(best, _)| *best <= length)
            || self.false_alarms >= MAX_FALSE_ALARMS
        {
            return;
        }
        let spell = |tokens: &[TokenId]| {
            self.spellers[side]
                .spell(self.pair[side], tokens, None)
                .map(|text| text.trim_end_matches('\n').replace('\n', " "))
        };
        let pieces: Vec<String> = words
            .iter()
            .map(|&word| self.words[word].text.clone())
            .chain(ending.iter().filter_map(|&token| spell(&[token])))
            .collect();
        let tokens: Vec<TokenId> = words
            .iter()
            .flat_map(|&word| self.words[word].tokens[side].iter().flatten())
            .chain(ending)
            .copied()
            .collect();
        let candidates = [
            Some(pieces.join(" ")),
            Some(pieces.concat()),
            self.spellers[side].spell(self.pair[side], &tokens, None),
        ];
        if let Some(text) = candidates.into_iter().flatten().find(|text| self.differ_on(text)) {
            self.best = Some((length, text));
        } else if self.pair.iter().any(|language| language.is_beyond_its_table()) {
            self.false_alarms += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gram::commands::diff::test_language;

    #[test]
    fn associativity_shows_only_in_the_trees() {
        let [left, right] = ["E -> E - n | n\n", "E -> n - E | n\n"].map(test_language);
        let pair = [&left, &right];
        assert_eq!(compare(pair, words(pair, None), false).0, None);
        assert_eq!(compare(pair, words(pair, None), true).0.as_deref(), Some("n - n - n"));
    }
}
