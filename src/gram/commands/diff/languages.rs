//! Compares two languages by what their parsers accept, and on request by how they group the tokens. That
//! is undecidable in general, so the search is bounded.
//!
//! It feeds both LR parsers the same prefixes, breadth first. A stack is all that a parser knows of its
//! prefix, so of the prefixes that give one pair of stacks only the first is kept. An LR parser refuses a
//! token as soon as no sentence can go on with it. So if only one side takes a token, as the `)` of `f()`
//! where the other needs an argument, the shortest way to finish that side's sentence is a candidate. It
//! is spelled as text and given to both languages, to be sure.
//!
//! The first pass tries every input up to the length that its budget allows. Two more passes take stacks
//! for equal if their top two, or three, states are. They skip inputs, but reach much longer ones.

use rustc_hash::FxHashSet;

use super::groups::{Stack, groups};
use crate::generator::check::conflicts::paths::ShortestPaths;
use crate::generator::load::Language;
use crate::generator::lr::StateId;
use crate::generator::model::grammar::{END, Symbol, TokenId};
use crate::simulate::conditions::Conditions;
use crate::simulate::speller::Speller;
use crate::source::sorting::sorted_set;

/// How many times one search may try a sample on a pair of stacks.
const WORK: usize = 500_000;
/// Tables with conflicts disagree on many inputs that both grammars derive, and each is slow to check.
const MAX_FALSE_ALARMS: usize = 2000;

/// A piece of text, and the tokens that each scanner makes of it, if it can.
pub(super) struct Sample {
    pub(super) text: String,
    pub(super) tokens: [Option<Vec<TokenId>>; 2],
}

/// A prefix that both parsers allow.
struct ViablePrefix {
    stacks: [Stack; 2],
    /// Its text, as positions in `Search::samples`.
    samples: Vec<usize>,
}

struct Search<'a> {
    pair: [&'a Language; 2],
    spellers: [Speller<'a>; 2],
    paths: [ShortestPaths<'a>; 2],
    samples: Vec<Sample>,
    compares_trees: bool,
    false_alarms: usize,
    /// The shortest difference so far, with its length in tokens.
    best: Option<(usize, String)>,
}

pub(super) fn accepts(language: &Language, text: &str) -> bool {
    language.tokens_of(text).is_some_and(|tokens| language.accepts(&tokens))
}

/// A sample for each token of either language. `extra` is a text that the two scanners read differently.
pub(super) fn samples(pair: [&Language; 2], extra: Option<String>) -> Vec<Sample> {
    let mut texts: Vec<String> = Vec::new();
    for language in pair {
        let speller = Speller::new(&language.scanner);
        for token in &language.grammar().tokens {
            texts.extend(speller.lexeme(&token.name, &mut Conditions::initial(), None));
        }
    }
    let mut seen: FxHashSet<[Option<Vec<TokenId>>; 2]> = FxHashSet::default();
    let mut samples: Vec<Sample> = Vec::new();
    for text in texts.into_iter().chain(extra) {
        let tokens = pair.map(|language| language.tokens_of(&text));
        if seen.insert(tokens.clone()) {
            samples.push(Sample { text, tokens });
        }
    }
    samples
}

/// An input on which they differ, the length up to which all were tried, and whether none is shorter.
pub(super) fn compare(
    pair: [&Language; 2],
    samples: Vec<Sample>,
    compares_trees: bool,
) -> (Option<String>, usize, bool) {
    let spellers = pair.map(|language| Speller::new(&language.scanner));
    let paths = pair.map(|language| ShortestPaths::new(language.grammar(), &language.lr.automaton));
    let mut search = Search { pair, spellers, paths, samples, compares_trees, false_alarms: 0, best: None };
    let complete: usize = search.explore(usize::MAX);
    let is_shortest = search.best.as_ref().is_some_and(|(length, _)| *length <= complete + 1);
    if !is_shortest {
        search.explore(2);
        search.explore(3);
    }
    (search.best.map(|(_, text)| text), complete, is_shortest)
}

/// The order in which the symbols of two stacks begin. Two prefixes with the same states and the same order
/// are grouped alike from here on. The positions become ranks, so 0, 7, 4, 7 is 0, 2, 1, 2.
fn alignment(stacks: &[Stack; 2]) -> Vec<u32> {
    let mut starts: Vec<u32> = Vec::new();
    for stack in stacks {
        starts.extend(&stack.starts);
        starts.extend([stack.position.saturating_sub(1), stack.position]);
    }
    let known: Vec<u32> = sorted_set(starts.iter().copied());
    starts.iter().map(|start| known.partition_point(|other| other < start) as u32).collect()
}

impl Search<'_> {
    /// Breadth first. Two prefixes count as one if the top `remembered` states of their stacks agree.
    /// Returns the length up to which all were tried.
    fn explore(&mut self, remembered: usize) -> usize {
        const MAX_LENGTH: usize = 200;
        let top = |stack: &Stack| stack.states[stack.states.len().saturating_sub(remembered)..].to_vec();
        let is_aligned = self.compares_trees && remembered == usize::MAX;
        let mut level = vec![ViablePrefix { stacks: [Stack::new(), Stack::new()], samples: Vec::new() }];
        let mut seen: FxHashSet<[Vec<u32>; 3]> = FxHashSet::default();
        let mut work = 0;
        for length in 0..MAX_LENGTH {
            for prefix in &level {
                self.try_ending(prefix);
            }
            if self.false_alarms >= MAX_FALSE_ALARMS {
                return length.saturating_sub(1);
            }
            work += level.len() * self.samples.len();
            if work > WORK || self.has_found_within(length) {
                return length;
            }
            for prefix in std::mem::take(&mut level) {
                for sample in 0..self.samples.len() {
                    let Some(stacks) = self.try_sample(&prefix, sample) else { continue };
                    let order = if is_aligned { alignment(&stacks) } else { Vec::new() };
                    if seen.insert([top(&stacks[0]), top(&stacks[1]), order]) {
                        level.push(ViablePrefix {
                            stacks,
                            samples: [&prefix.samples[..], &[sample]].concat(),
                        });
                    }
                }
            }
        }
        MAX_LENGTH
    }

    fn has_found_within(&self, length: usize) -> bool {
        self.best.as_ref().is_some_and(|(best, _)| *best <= length)
    }

    /// The stacks after one more sample, if both parsers take it. If they disagree, that gives candidates.
    fn try_sample(&mut self, prefix: &ViablePrefix, sample: usize) -> Option<[Stack; 2]> {
        let after = [0, 1].map(|side| {
            prefix.stacks[side].after(self.pair[side], self.samples[sample].tokens[side].as_ref()?)
        });
        let agree =
            matches!(&after, [Some((_, ours)), Some((_, theirs))] if !self.compares_trees || ours == theirs);
        for (side, taken) in after.iter().enumerate() {
            if !agree && let Some((stack, _)) = taken {
                self.complete(side, stack, &[&prefix.samples[..], &[sample]].concat());
            }
        }
        let [Some((ours, _)), Some((theirs, _))] = after else { return None };
        Some([ours, theirs])
    }

    /// Offers a prefix as a whole input, if the parsers disagree at its end.
    fn try_ending(&mut self, prefix: &ViablePrefix) {
        let [ours, theirs] =
            [0, 1].map(|side| prefix.stacks[side].after(self.pair[side], &[END]).map(|(_, groups)| groups));
        if ours.is_some() != theirs.is_some() || (self.compares_trees && ours != theirs) {
            self.offer(usize::from(theirs.is_some()), &prefix.samples, &[]);
        }
    }

    fn differ_on(&self, text: &str) -> bool {
        let [ours, theirs] = self.pair;
        let grouped_apart = || groups(ours, text).zip(groups(theirs, text)).is_some_and(|(a, b)| a != b);
        accepts(ours, text) != accepts(theirs, text) || (self.compares_trees && grouped_apart())
    }

    /// The parsers disagree on this prefix. Offers its shortest completion on one side as a difference.
    fn complete(&mut self, side: usize, stack: &Stack, prefix: &[usize]) {
        if self.has_found_within(prefix.len()) {
            return;
        }
        let grammar = self.pair[side].grammar();
        let states: Vec<StateId> = stack.states.iter().map(|&state| StateId::from_raw(state)).collect();
        let items = self.paths[side].completion(&states);
        let rest: Vec<Symbol> = items.iter().flat_map(|item| item.rest(grammar)).copied().collect();
        self.offer(side, prefix, &grammar.shortest_sentence(&rest));
    }

    /// Keeps a candidate if it is shorter than the best, and the languages differ on a text for it.
    fn offer(&mut self, side: usize, prefix: &[usize], ending: &[TokenId]) {
        let length = prefix.len() + ending.len();
        if self.has_found_within(length) || self.false_alarms >= MAX_FALSE_ALARMS {
            return;
        }
        let spell = |tokens: &[TokenId]| self.spellers[side].spell(self.pair[side], tokens, None);
        let (mut pieces, mut tokens): (Vec<String>, Vec<TokenId>) = Default::default();
        for sample in prefix.iter().map(|&at| &self.samples[at]) {
            pieces.push(sample.text.clone());
            tokens.extend(sample.tokens[side].iter().flatten());
        }
        for &token in ending {
            pieces.extend(spell(&[token]).map(|text| text.trim_end_matches('\n').replace('\n', " ")));
            tokens.push(token);
        }
        // With blanks, without, and as this side's scanner needs it.
        let candidates = [Some(pieces.join(" ")), Some(pieces.concat()), spell(&tokens)];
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
        let [(by_sentences, ..), (by_trees, ..)] =
            [false, true].map(|trees| compare(pair, samples(pair, None), trees));
        assert_eq!((by_sentences, by_trees.as_deref()), (None, Some("n - n - n")));
    }
}
