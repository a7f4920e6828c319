//! What hover shows about a file, kept from the last version of it that could be read.

use std::sync::{Arc, Mutex, OnceLock};

use index_vec::{IndexVec, index_vec};

use super::lock;
use crate::generator::check::link::returned_tokens;
use crate::generator::load::{GrammarFile, Reading, Scanner};
use crate::generator::model::grammar::{Grammar, RuleId};
use crate::generator::model::scanner::{Output, PatternId};
use crate::generator::model::sets::{First, TokenSet};
use crate::source::{File, Source};

pub struct HoverFacts {
    /// The text that they were found in.
    pub text: String,
    pub grammar: Option<Grammar>,
    pub patterns: IndexVec<PatternId, PatternFacts>,
    sets: OnceLock<Sets>,
}

pub struct Sets {
    pub first: First,
    pub follow: IndexVec<RuleId, TokenSet>,
}

pub struct PatternFacts {
    pub written: String,
    /// Where it ends in its file.
    pub end: usize,
    pub output: Output,
    pub is_guessed: bool,
    /// Every token that it can return.
    pub tokens: Vec<String>,
    /// A shortest text on which it wins.
    pub sample: Option<String>,
}

impl HoverFacts {
    /// FIRST and FOLLOW, worked out when first needed. `None` for a scanner.
    pub fn sets(&self) -> Option<&Sets> {
        let grammar = self.grammar.as_ref()?;
        Some(self.sets.get_or_init(|| {
            let first = First::new(grammar);
            Sets { follow: first.follow(grammar), first }
        }))
    }

    /// The patterns that return a token.
    pub fn returning<'a>(&'a self, token: &'a str) -> impl Iterator<Item = &'a PatternFacts> {
        self.patterns.iter().filter(move |pattern| pattern.tokens.iter().any(|name| name == token))
    }
}

/// The newest facts about one file, from whichever thread found them.
#[derive(Default)]
pub struct FactsCache(Mutex<Option<Arc<HoverFacts>>>);

impl FactsCache {
    pub fn latest(&self) -> Option<Arc<HoverFacts>> {
        lock(&self.0).clone()
    }

    fn store(
        &self,
        source: &Source,
        grammar: Option<Grammar>,
        patterns: IndexVec<PatternId, PatternFacts>,
    ) -> Arc<HoverFacts> {
        let facts =
            Arc::new(HoverFacts { text: source.text.to_string(), grammar, patterns, sets: OnceLock::new() });
        *lock(&self.0) = Some(facts.clone());
        facts
    }

    pub fn store_grammar(&self, rules: &GrammarFile) -> Arc<HoverFacts> {
        self.store(&rules.file.source, Some(rules.grammar.clone()), IndexVec::new())
    }

    pub fn store_scanner(&self, scanner: &Scanner) -> Arc<HoverFacts> {
        let describe = |(id, sample): (PatternId, Option<Vec<u8>>)| {
            let pattern = &scanner.spec.patterns[id];
            PatternFacts {
                written: scanner.pattern_text(id).to_owned(),
                end: pattern.span.end(),
                output: pattern.effect.output.clone(),
                is_guessed: pattern.effect.is_guessed,
                tokens: pattern.effect.emitted.clone(),
                sample: sample.map(|bytes| String::from_utf8_lossy(&bytes).into_owned()),
            }
        };
        let mut patterns: IndexVec<PatternId, PatternFacts> =
            samples(scanner).into_iter_enumerated().map(describe).collect();
        for (token, returning) in returned_tokens(&scanner.spec, &scanner.dfa) {
            for id in returning {
                patterns[id].tokens.push(token.clone());
            }
        }
        self.store(&scanner.file.source, None, patterns)
    }

    /// Reads a file at once, which needs no parser tables and no search. A file with errors changes nothing.
    pub fn refresh(&self, source: &Source, is_scanner: bool) -> Option<Arc<HoverFacts>> {
        let (file, reading) = (File::new(source.clone(), false), Reading::default());
        if is_scanner {
            Scanner::load(file, &reading).ok().map(|scanner| self.store_scanner(&scanner))
        } else {
            GrammarFile::load(file, &reading).ok().map(|rules| self.store_grammar(&rules))
        }
    }
}

/// Each pattern's shortest text, in the first start condition where it has one.
fn samples(Scanner { spec, dfa, .. }: &Scanner) -> IndexVec<PatternId, Option<Vec<u8>>> {
    let mut samples: IndexVec<PatternId, Option<Vec<u8>>> = index_vec![None; spec.patterns.len()];
    for &start in dfa.starts.iter().flatten() {
        if samples.iter_enumerated().all(|(id, sample)| sample.is_some() || !dfa.can_match(id)) {
            break;
        }
        for (sample, example) in samples.iter_mut().zip(dfa.examples(start)) {
            *sample = sample.take().or(example);
        }
    }
    samples
}
