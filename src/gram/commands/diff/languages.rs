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

use std::collections::BTreeSet;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use crate::generator::check::conflicts::paths::ShortestPaths;
use crate::generator::load::Language;
use crate::generator::lr::StateId;
use crate::generator::model::grammar::{END, ProductionId, Symbol, TokenId};
use crate::generator::runtime::{Step, Trial};
use crate::simulate::earley::Chart;
use crate::simulate::scan::{Conditions, scan};
use crate::simulate::sentences::Sentences;
use crate::simulate::speller::Speller;
use crate::source::Diagnostics;
use crate::source::sorting::sorted_set;

/// How many times one search may try a sample on a pair of stacks.
const WORK: usize = 500_000;
/// How many reductions the parsers may make in one search. A token may finish a long chain of rules.
const MAX_REDUCTIONS: usize = 20_000_000;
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
    reductions: usize,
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
    let mut search =
        Search { pair, spellers, paths, samples, compares_trees, false_alarms: 0, reductions: 0, best: None };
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
        self.reductions = 0;
        for length in 0..MAX_LENGTH {
            for prefix in &level {
                if self.reductions > 2 * MAX_REDUCTIONS {
                    return length.saturating_sub(1);
                }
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
                    if self.reductions > MAX_REDUCTIONS {
                        return length;
                    }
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
            prefix.stacks[side].after(
                self.pair[side],
                self.samples[sample].tokens[side].as_ref()?,
                &mut self.reductions,
            )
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
        let [ours, theirs] = [0, 1].map(|side| {
            prefix.stacks[side].after(self.pair[side], &[END], &mut self.reductions).map(|(_, groups)| groups)
        });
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

// Compares two grammars by what they derive, for when their tables have conflicts.
//
// Such a table rejects some sentences of its grammar, but Earley's algorithm accepts them all. The search
// keeps every prefix of one length that either grammar allows, with its Earley charts, and makes those of
// the next length by adding each token. For `S -> S S | a` and `S -> a | a a`, it finds that `a a a` is a
// sentence of just the first. Prefixes multiply quickly, so when its budget is spent it tries longer
// sentences of each grammar on the other: some that use every production, and some random ones.

/// How many items the search may look at.
const CHART_WORK: usize = 2_000_000;
const MAX_LENGTH: usize = 60;
const SAMPLES: usize = 300;

struct Prefix {
    /// `None` for a grammar in which no sentence begins like this.
    charts: [Option<Chart>; 2],
    text: String,
}

/// An input that only one accepts, and the length up to which all were tried.
pub(super) fn compare_derivations(pair: [&Language; 2], samples: &[Sample]) -> (Option<String>, usize) {
    let differ_on = |text: &String| accepts(pair[0], text) != accepts(pair[1], text);
    let is_sentence = |prefix: &Prefix, side: usize| {
        // Precedence may refuse a sentence that a bison grammar derives.
        prefix.charts[side].as_ref().is_some_and(|chart| chart.is_sentence(pair[side].grammar()))
            && (pair[side].is_beyond_its_table() || accepts(pair[side], &prefix.text))
    };
    let chart_after = |prefix: &Prefix, sample: &Sample, side: usize| -> Option<Chart> {
        let (grammar, (first, rest)) = (pair[side].grammar(), sample.tokens[side].as_ref()?.split_first()?);
        let chart: Chart = prefix.charts[side].as_ref()?.after(grammar, *first)?;
        rest.iter().try_fold(chart, |chart, &token| chart.after(grammar, token))
    };
    let charts = pair.map(|language| Some(Chart::new(language.grammar())));
    let mut level = vec![Prefix { charts, text: String::new() }];
    let (mut length, mut work) = (0, 0);
    loop {
        for prefix in &level {
            // The scanners may or may not allow blanks between the tokens.
            let spellings = || [prefix.text.trim_start().to_owned(), prefix.text.replace(' ', "")];
            if is_sentence(prefix, 0) != is_sentence(prefix, 1)
                && let Some(text) = spellings().into_iter().find(differ_on)
            {
                return (Some(text), length);
            }
            work += samples.len() * prefix.charts.iter().flatten().map(Chart::size).sum::<usize>();
        }
        if work > CHART_WORK || length == MAX_LENGTH {
            break;
        }
        for prefix in std::mem::take(&mut level) {
            for sample in samples {
                let charts = [0, 1].map(|side| chart_after(&prefix, sample, side));
                if charts.iter().any(Option::is_some) {
                    level.push(Prefix { charts, text: format!("{} {}", prefix.text, sample.text) });
                }
            }
        }
        length += 1;
    }
    let (sentences, mut rng) = (pair.map(Sentences::new), Rng::with_seed(1));
    let covering = sentences.iter().flat_map(Sentences::covering).map(|example| example.text.clone());
    let random = (0..SAMPLES).filter_map(|at| sentences[at % 2].random(at / 10, &mut rng));
    (covering.chain(random.map(|example| example.text)).filter(differ_on).min_by_key(String::len), length)
}

// How a parser groups tokens, as in `[[1 - 2] - 3]`. A group is what one reduction covers, if that is two
// tokens or more. So two grammars that differ only in the names of rules, or in unit productions, agree.

/// The position of a group's first token, and the position after its last.
type TokenGroup = (u32, u32);

/// A parser's stack, with the position at which each of its symbols begins.
#[derive(Clone)]
pub(super) struct Stack {
    pub(super) states: Vec<u32>,
    pub(super) starts: Vec<u32>,
    /// How many tokens have been shifted.
    pub(super) position: u32,
}

impl Stack {
    pub(super) fn new() -> Stack {
        Stack { states: vec![0], starts: Vec::new(), position: 0 }
    }

    /// The stack after some tokens, and the groups that they close. `None` if one is refused. It adds
    /// the parser's reductions to `work`.
    pub(super) fn after(
        &self,
        language: &Language,
        tokens: &[TokenId],
        work: &mut usize,
    ) -> Option<(Stack, BTreeSet<TokenGroup>)> {
        let tables = language.lr.table.tables();
        let mut trial = Trial::on(&self.states);
        // `None` stands for a shift.
        let mut moves: Vec<Option<ProductionId>> = Vec::new();
        for token in tokens {
            let step = tables.advance(&mut trial, token.index(), |id| {
                *work += 1;
                moves.push(Some(ProductionId::new(id)));
            });
            if step == Step::Rejected {
                return None;
            }
            moves.push(None);
        }
        // Replay the moves on the starts. A reduced symbol begins where its first part does.
        let mut stack =
            Stack { states: [trial.kept, &trial.pushed].concat(), starts: self.starts.clone(), ..*self };
        let mut groups: BTreeSet<TokenGroup> = BTreeSet::new();
        for reduction in moves {
            let length = reduction.map_or(0, |id| language.grammar().productions[id].symbols.len());
            let start: u32 =
                stack.starts.drain(stack.starts.len() - length..).next().unwrap_or(stack.position);
            stack.starts.push(start);
            if stack.position - start > 1 {
                groups.insert((start, stack.position));
            }
            stack.position += u32::from(reduction.is_none());
        }
        Some((stack, groups))
    }
}

/// The groups of a valid text.
pub(super) fn groups(language: &Language, text: &str) -> Option<BTreeSet<TokenGroup>> {
    let tokens: Vec<TokenId> = language.tokens_of(text)?.into_iter().chain([END]).collect();
    Stack::new().after(language, &tokens, &mut 0).map(|(_, groups)| groups)
}

/// A valid text with brackets around its groups.
pub(super) fn bracketed(language: &Language, text: &str) -> Option<String> {
    let groups = groups(language, text)?;
    let matches = scan(&language.scanner, text, &mut Diagnostics::default());
    let mut shown: Vec<String> = Vec::new();
    for (at, found) in (0..).zip(matches.iter().filter(|found| found.token.is_some())) {
        let opened = groups.iter().filter(|&&(start, _)| start == at).count();
        let closed = groups.iter().filter(|&&(_, end)| end == at + 1).count();
        let lexeme = found.text(text).replace('\n', "\\n");
        let quote = if lexeme.contains(['[', ']']) { "'" } else { "" };
        shown.push(format!("{}{quote}{lexeme}{quote}{}", "[".repeat(opened), "]".repeat(closed)));
    }
    Some(shown.join(" "))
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

    #[test]
    fn an_ambiguous_grammar_is_compared_by_all_that_it_derives() {
        let [any, few] = ["S -> S S | a\n", "S -> a | a a\n"].map(test_language);
        let pair = [&any, &few];
        assert_eq!(compare_derivations(pair, &samples(pair, None)), (Some("a a a".to_owned()), 3));
    }

    #[test]
    fn left_recursion_groups_to_the_left() {
        let language = test_language("E -> E - T | T\nT -> n\n");
        assert_eq!(bracketed(&language, "n - n - n").as_deref(), Some("[[n - n] - n]"));
        assert_eq!(bracketed(&language, "n -"), None);
    }
}
