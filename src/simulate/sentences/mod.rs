//! Sentences of a grammar: random ones, and short ones that use a given production. Each is run
//! through the real parser, since precedence may refuse it or read it another way.

mod expansion;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use fastrand::Rng;
use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use self::expansion::{Choices, Expander};
use super::scan::Conditions;
use super::speller::Speller;
use crate::generator::load::Language;
use crate::generator::model::grammar::{
    ACCEPT_PRODUCTION, ACCEPT_RULE, END, Grammar, ProductionId, RuleId, Symbol, TokenId,
};
use crate::source::sorting::{sort_by_key, sorted_set};

/// How many sentences are tried for one example, and how many for one that needs `error`.
const ATTEMPTS: usize = 200;
const ATTEMPTS_WITH_ERROR: usize = 5;
/// Once some examples have this many reductions in all, a production that one of them uses gets no example
/// of its own. Along a chain of rules, each would take the whole chain.
const MAX_REDUCTIONS: usize = 100_000;

/// A place where a rule is used: a production, and a position in it.
type Occurrence = (ProductionId, usize);

/// An input, and the productions that the parser uses for it.
pub struct Example {
    pub text: String,
    pub productions: Vec<ProductionId>,
}

pub struct Sentences<'a> {
    language: &'a Language,
    pub speller: Speller<'a>,
    /// Its grammar is without the productions that need a token that no text gives, such as `error`.
    expander: Expander,
    /// For each rule, where it occurs. The first occurrence is that in the shortest sentence.
    uses: IndexVec<RuleId, Vec<Occurrence>>,
}

impl<'a> Sentences<'a> {
    pub fn new(language: &'a Language) -> Sentences<'a> {
        Sentences::allowing(language, None)
    }

    /// Also inputs with a mistake where a production has `error`.
    pub fn with_errors(language: &'a Language) -> Sentences<'a> {
        Sentences::allowing(language, language.grammar().error_token)
    }

    fn allowing(language: &'a Language, error: Option<TokenId>) -> Sentences<'a> {
        let speller = Speller::new(&language.scanner);
        let mut grammar = language.grammar().clone();
        let has_text = |token: TokenId| {
            let name: &str = &language.grammar().tokens[token].name;
            token == END
                || Some(token) == error
                || speller.lexeme(name, &mut Conditions::initial(), None).is_some()
        };
        if error.is_some() {
            // An `error` that is allowed is a token like any other.
            grammar.error_token = None;
        }
        let grammar = grammar.restricted(has_text);
        let uses = occurrences_of_rules(&grammar);
        Sentences { language, speller, expander: Expander::new(grammar), uses }
    }

    /// The tokens that some sentence has.
    pub fn tokens(&self) -> Vec<TokenId> {
        let useful = self.expander.grammar.productions.iter().filter(|production| production.is_useful);
        sorted_set(useful.flat_map(|production| production.tokens()).filter(|&token| token != END))
    }

    /// Spells a sentence as text, if the parser accepts it.
    fn example(&self, sentence: &[TokenId], rng: Option<&mut Rng>) -> Option<Example> {
        // A textbook grammar needs only to derive the sentence, even if its table rejects it.
        let unparsed = || self.language.is_beyond_its_table().then(Vec::new);
        let productions = self.language.productions_of(sentence).or_else(unparsed)?;
        Some(Example { text: self.speller.spell(self.language, sentence, rng)?, productions })
    }

    /// Puts nothing, or one token, in the place of `error`, until the parser recovers by `production`.
    fn example_with_error(&self, sentence: &[TokenId], production: ProductionId) -> Option<Example> {
        const MAX_FILLERS: usize = 30;
        let language = self.language;
        let grammar = self.language.grammar();
        let is_error = |token: TokenId| Some(token) == grammar.error_token;
        let tokens = grammar.tokens.indices().filter(|&token| token != END && !is_error(token));
        std::iter::once(None).chain(tokens.map(Some)).take(MAX_FILLERS).find_map(|filler| {
            let filled =
                sentence.iter().filter_map(|&token| if is_error(token) { filler } else { Some(token) });
            let text = self.speller.spell(language, &filled.collect::<Vec<_>>(), None)?;
            let productions = language.reductions_for(&text);
            productions.contains(&production).then_some(Example { text, productions })
        })
    }

    /// The length that a random sentence should at least have: three quarters of `size`, or of the longest.
    pub fn expected_length(&self, size: usize) -> usize {
        size.min(self.expander.longest(Symbol::Rule(self.expander.grammar.start()))) * 3 / 4
    }

    /// A sentence of about `size` tokens. It is shorter if the parser or the scanner refuses all that are tried.
    pub fn random(&self, size: usize, rng: &mut Rng) -> Option<Example> {
        const FREE_ATTEMPTS: usize = 20;
        const REPEATED_ATTEMPTS: usize = 60;
        // A short sentence is the longest of a few drafts, if that is long enough.
        const DRAFTS: usize = 6;
        const MAX_DRAFT: usize = 200;
        let expander = &self.expander;
        let start = [Symbol::Rule(expander.grammar.start())];
        expander.grammar.shortest_length(&start)?;
        let draft = |size: usize, rng: &mut Rng| {
            (0..DRAFTS).map(|_| expander.expand(&start, size, rng)).max_by_key(Vec::len).unwrap_or_default()
        };
        for attempt in 0..FREE_ATTEMPTS {
            let mut sentence: Vec<TokenId> = Vec::new();
            if size <= MAX_DRAFT {
                sentence = draft(size * (ATTEMPTS - attempt) / ATTEMPTS, rng);
            }
            if size > MAX_DRAFT || sentence.len() < self.expected_length(size) {
                let grown: Vec<TokenId> = expander.grow(size, Choices::Free, rng);
                sentence = std::cmp::max_by_key(sentence, grown, Vec::len);
            }
            // One that is still short has met a gap in the lengths, and another spine may miss that.
            let is_long_enough = sentence.len() >= self.expected_length(size) || expander.is_exhausted();
            if is_long_enough && let Some(example) = self.example(&sentence, Some(rng)) {
                return Some(example);
            }
            if expander.is_exhausted() {
                break;
            }
        }
        for _ in 0..REPEATED_ATTEMPTS {
            let sentence: Vec<TokenId> = expander.grow(size, Choices::Repeated(rng.u64(..)), &mut rng.fork());
            if expander.is_exhausted() {
                break;
            }
            if sentence.len() >= self.expected_length(size)
                && let Some(example) = self.example(&sentence, Some(rng))
            {
                return Some(example);
            }
        }
        (0..ATTEMPTS).find_map(|attempt| {
            let sentence: Vec<TokenId> = draft(size.min(MAX_DRAFT) * (ATTEMPTS - attempt) / ATTEMPTS, rng);
            self.example(&sentence, Some(rng))
        })
    }

    /// A small set of examples that uses every production that can be used. It is chosen greedily, from the
    /// example with the most reductions down.
    pub fn covering(&self) -> Vec<Rc<Example>> {
        let grammar = self.language.grammar();
        let all: Vec<ProductionId> = grammar.productions.indices().skip(1).collect();
        let mut examples: Vec<Rc<Example>> = self.using_each(&all).into_iter().flatten().collect();
        let mut seen: FxHashSet<*const Example> = FxHashSet::default();
        examples.retain(|example| seen.insert(Rc::as_ptr(example)));
        sort_by_key(&mut examples, |example| Reverse(example.productions.len()));
        let mut is_covered = index_vec![false; grammar.productions.len()];
        examples.retain(|example| {
            let adds_any = example.productions.iter().any(|&id| !is_covered[id]);
            for &id in &example.productions {
                is_covered[id] = true;
            }
            adds_any
        });
        examples
    }

    /// For each of these productions, a short input that uses it.
    pub fn using_each(&self, productions: &[ProductionId]) -> Vec<Option<Rc<Example>>> {
        let mut first_uses: IndexVec<ProductionId, Option<Rc<Example>>> =
            index_vec![None; self.language.grammar().productions.len()];
        let mut examples: Vec<Option<Rc<Example>>> = Vec::new();
        let mut reductions: usize = 0;
        for &id in productions {
            if reductions > MAX_REDUCTIONS && first_uses[id].is_some() {
                examples.push(first_uses[id].clone());
                continue;
            }
            let example: Option<Rc<Example>> = self.using(id).map(Rc::new);
            for &used in example.iter().flat_map(|example| &example.productions) {
                reductions += 1;
                if first_uses[used].is_none() {
                    first_uses[used].clone_from(&example);
                }
            }
            examples.push(example);
        }
        examples
    }

    /// A short input that uses a production: in its shortest context if that works, and else in others.
    pub fn using(&self, production: ProductionId) -> Option<Example> {
        let productions = &self.expander.grammar.productions;
        let mut rng = Rng::with_seed(production.raw().into());
        if !productions[production].is_useful {
            return None;
        }
        (0..ATTEMPTS).find_map(|attempt| {
            // The production is wrapped in one rule after another, up to the start. Later attempts choose
            // more of those at random. `symbols` gathers what comes before it, backwards.
            let (mut symbols, mut after): (Vec<Symbol>, Vec<Symbol>) =
                (Vec::new(), productions[production].symbols.clone());
            let mut rule = productions[production].rule;
            let mut detours = attempt.min(1 + attempt / 20);
            while rule != ACCEPT_RULE {
                let (outer, at) =
                    self.uses[rule][if detours > 0 { rng.usize(..self.uses[rule].len()) } else { 0 }];
                symbols.extend(productions[outer].symbols[..at].iter().rev());
                after.extend(&productions[outer].symbols[at + 1..]);
                rule = productions[outer].rule;
                detours = detours.saturating_sub(1);
            }
            symbols.reverse();
            symbols.extend(after);
            let sentence: Vec<TokenId> = self.expander.expand(&symbols, attempt / 30, &mut rng);
            if self.language.grammar().error_token.is_some_and(|error| sentence.contains(&error)) {
                if attempt >= ATTEMPTS_WITH_ERROR {
                    return None;
                }
                return self.example_with_error(&sentence, production);
            }
            self.example(&sentence, None).filter(|example| example.productions.contains(&production))
        })
    }
}

/// For each rule, its occurrences, ordered by the fewest tokens that must surround it there. This is
/// Dijkstra's shortest-path search from the start rule.
fn occurrences_of_rules(grammar: &Grammar) -> IndexVec<RuleId, Vec<Occurrence>> {
    let length = |symbols: &[Symbol]| grammar.shortest_length(symbols).unwrap_or(0);
    let mut uses: IndexVec<RuleId, Vec<Occurrence>> = index_vec![Vec::new(); grammar.rules.len()];
    let mut queue: BinaryHeap<Reverse<(u32, RuleId, Occurrence)>> =
        BinaryHeap::from([Reverse((0, ACCEPT_RULE, (ACCEPT_PRODUCTION, 0)))]);
    while let Some(Reverse((around, rule, place))) = queue.pop() {
        uses[rule].push(place);
        if uses[rule].len() > 1 {
            continue;
        }
        for id in grammar.useful_productions(rule) {
            let symbols = &grammar.productions[id].symbols;
            let whole: u32 = length(symbols);
            for (at, &symbol) in symbols.iter().enumerate() {
                if let Symbol::Rule(inner) = symbol {
                    let beside = whole - length(&[symbol]);
                    queue.push(Reverse((around.saturating_add(beside), inner, (id, at))));
                }
            }
        }
    }
    uses
}

const SENTENCES: usize = 30;
const MUTATIONS_PER_SENTENCE: usize = 12;
/// Earley's algorithm takes cubic time.
const MAX_SIZE_WITH_CONFLICTS: usize = 100;

/// A text that scans, and that the parser rejects. `None` if a bounded search finds none.
pub fn near_miss(
    language: &Language,
    sentences: &Sentences<'_>,
    size: usize,
    rng: &mut Rng,
) -> Option<String> {
    let size = if language.is_beyond_its_table() { size.min(MAX_SIZE_WITH_CONFLICTS) } else { size };
    let tokens: Vec<TokenId> = sentences.tokens();
    for _ in 0..SENTENCES {
        let Some(example) = sentences.random(size, rng) else { continue };
        let Some(valid) = language.tokens_of(&example.text) else { continue };
        for _ in 0..MUTATIONS_PER_SENTENCE {
            let Some(&other) = rng.choice(&tokens) else { break };
            let sentence: Vec<TokenId> = mutated(valid.clone(), other, rng);
            if !language.accepts(&sentence)
                && let Some(text) = sentences.speller.spell(language, &sentence, Some(rng))
            {
                return Some(text);
            }
        }
    }
    None
}

/// Deletes a token, doubles it, swaps it with the next, replaces it by `other`, or inserts `other`.
fn mutated(mut sentence: Vec<TokenId>, other: TokenId, rng: &mut Rng) -> Vec<TokenId> {
    let at = rng.usize(..=sentence.len());
    match rng.u8(..5) {
        0 if at < sentence.len() => _ = sentence.remove(at),
        1 if at < sentence.len() => sentence.insert(at, sentence[at]),
        2 if at + 1 < sentence.len() => sentence.swap(at, at + 1),
        3 if at < sentence.len() => sentence[at] = other,
        _ => sentence.insert(at, other),
    }
    sentence
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::fixtures::textbook;

    #[test]
    fn a_production_is_shown_in_its_shortest_context() {
        let language = textbook("S -> x x A | y A\nA -> a | b b\n");
        let last = language.grammar().productions.last_idx();
        assert_eq!(Sentences::new(&language).using(last).unwrap().text, "y b b\n");
    }
}
