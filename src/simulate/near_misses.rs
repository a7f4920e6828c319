//! Invalid inputs that are one edit away from valid ones.

use fastrand::Rng;

use super::sentences::Sentences;
use crate::generator::load::Language;
use crate::generator::model::grammar::TokenId;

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
