//! Compares two languages by what they accept. That cannot be decided in general, so the search is
//! bounded: first every input up to some length, then longer ones that reach something new.

use rustc_hash::FxHashSet;

use crate::engine::conditions::Conditions;
use crate::engine::speller::Speller;
use crate::generator::check::conflicts::paths::Paths;
use crate::generator::load::Language;
use crate::generator::lr::StateId;
use crate::generator::model::grammar::{END, Grammar, Symbol, TokenId};
use crate::generator::runtime::{Step, Tables, Trial};

/// How many times one search may try a word on a pair of stacks.
const WORK: usize = 500_000;

/// A piece of text, and the tokens that each scanner makes of it, if it can.
pub struct Word {
    text: String,
    tokens: [Option<Vec<TokenId>>; 2],
}

/// A prefix that both parsers allow: their stacks, and its words.
type Prefix = ([Vec<u32>; 2], Vec<usize>);

struct Search<'a> {
    pair: [&'a Language; 2],
    spellers: [Speller<'a>; 2],
    paths: [Paths<'a>; 2],
    words: Vec<Word>,
    /// The shortest difference so far, with its length in tokens.
    best: Option<(usize, String)>,
}

pub fn accepts(language: &Language, text: &str) -> bool {
    language.tokens_of(text).is_some_and(|tokens| language.productions_of(&tokens).is_some())
}

/// An input that only one accepts, and the bound unless the answer is proved. `extra` is a text that
/// the two scanners read differently.
pub fn compare(pair: [&Language; 2], extra: Option<String>) -> (Option<String>, Option<String>) {
    let spellers: [Speller<'_>; 2] = pair.map(|it| Speller::new(&it.scanner));
    let paths: [Paths<'_>; 2] = pair.map(|it| Paths::new(it.grammar(), &it.machine.automaton));
    let texts = pair.iter().zip(&spellers).flat_map(|(it, speller)| {
        it.grammar()
            .tokens
            .iter()
            .filter_map(|token| speller.lexeme(&token.name, &mut Conditions::initial(), None))
    });
    let mut seen: FxHashSet<[Option<Vec<TokenId>>; 2]> = FxHashSet::default();
    let words: Vec<Word> = texts
        .chain(extra)
        .map(|text| Word { tokens: pair.map(|it| it.tokens_of(&text)), text })
        .filter(|word| seen.insert(word.tokens.clone()))
        .collect();
    let mut search: Search<'_> = Search { pair, spellers, paths, words, best: None };
    let complete: usize = search.explore(usize::MAX);
    let is_shortest: bool = search.best.as_ref().is_some_and(|(length, _)| *length <= complete + 1);
    if !is_shortest {
        search.explore(2);
        search.explore(3);
    }
    let bound: String = format!(
        "every input of up to {complete} tokens was compared, with one spelling for each token, \
         and longer ones were sampled"
    );
    (search.best.map(|(_, text)| text), (!is_shortest).then_some(bound))
}

impl Search<'_> {
    /// Breadth first. Two prefixes count as one if the top `remembered` states of their stacks agree.
    /// Returns the length up to which all were tried.
    fn explore(&mut self, remembered: usize) -> usize {
        const MAX_LENGTH: usize = 200;
        let top = |stack: &[u32]| -> Vec<u32> { stack[stack.len().saturating_sub(remembered)..].to_vec() };
        let mut level: Vec<Prefix> = vec![([vec![0], vec![0]], Vec::new())];
        let mut seen: FxHashSet<[Vec<u32>; 2]> = FxHashSet::default();
        let mut work: usize = 0;
        for length in 0..MAX_LENGTH {
            for prefix in &level {
                self.try_ending(prefix);
            }
            work += level.len() * self.words.len();
            if work > WORK || self.best.as_ref().is_some_and(|(best, _)| *best <= length) {
                return length;
            }
            let mut next: Vec<Prefix> = Vec::new();
            let words: usize = self.words.len();
            for ((stacks, prefix), word) in
                level.iter().flat_map(|prefix| (0..words).map(move |word| (prefix, word)))
            {
                let longer = || [prefix.as_slice(), &[word]].concat();
                match [0, 1].map(|side| self.after(side, &stacks[side], word)) {
                    [Some(a), Some(b)] if seen.insert([top(&a), top(&b)]) => next.push(([a, b], longer())),
                    [Some(only), None] => self.complete(0, &only, &longer()),
                    [None, Some(only)] => self.complete(1, &only, &longer()),
                    _ => {}
                }
            }
            level = next;
        }
        MAX_LENGTH
    }

    fn after(&self, side: usize, stack: &[u32], word: usize) -> Option<Vec<u32>> {
        let tables: Tables<'_> = self.pair[side].machine.table.tables();
        let mut trial: Trial<'_> = Trial::on(stack);
        let is_fine: bool = self.words[word].tokens[side]
            .as_ref()?
            .iter()
            .all(|token| tables.advance(&mut trial, token.index(), |_| ()) == Step::Shifted);
        is_fine.then(|| [trial.kept, &trial.pushed].concat())
    }

    fn try_ending(&mut self, (stacks, words): &Prefix) {
        let ends: [bool; 2] = [0, 1].map(|side| {
            self.pair[side].machine.table.tables().advance(&mut Trial::on(&stacks[side]), END.index(), |_| ())
                == Step::Accepted
        });
        if ends[0] != ends[1] {
            self.offer(usize::from(ends[1]), words, &[]);
        }
    }

    /// Only one side can go on from here, so any ending that it accepts is a difference.
    fn complete(&mut self, side: usize, stack: &[u32], words: &[usize]) {
        if self.best.as_ref().is_none_or(|(best, _)| words.len() < *best) {
            let grammar: &Grammar = self.pair[side].grammar();
            let states: Vec<StateId> =
                stack.iter().map(|&state| StateId::from_raw(state)).collect::<Vec<StateId>>();
            let rest: Vec<Symbol> = self.paths[side]
                .completion(&states)
                .iter()
                .flat_map(|item| item.rest(grammar))
                .copied()
                .collect();
            self.offer(side, words, &grammar.shortest_sentence(&rest));
        }
    }

    /// Keeps a candidate if it is shorter than the best, and real text confirms it.
    fn offer(&mut self, side: usize, words: &[usize], ending: &[TokenId]) {
        let length: usize = words.len() + ending.len();
        if self.best.as_ref().is_some_and(|(best, _)| *best <= length) {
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
        let candidates: [Option<String>; 3] = [
            Some(pieces.join(" ")),
            Some(pieces.concat()),
            self.spellers[side].spell(self.pair[side], &tokens, None),
        ];
        if let Some(text) = candidates
            .into_iter()
            .flatten()
            .find(|text| accepts(self.pair[0], text) != accepts(self.pair[1], text))
        {
            self.best = Some((length, text));
        }
    }
}
