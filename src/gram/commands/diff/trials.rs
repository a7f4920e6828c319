//! Inputs to try on two scanners, where their automata cannot prove them equal.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use crate::generator::load::Scanner;
use crate::render::console::Stop;
use crate::simulate::speller::Speller;

/// How many inputs of each kind are tried.
const FROM_SEARCH: usize = 400;
const MIXTURES: usize = 60;
const MAX_SHORTENINGS: usize = 300;

/// Texts for every rule, some of those that a search has `found`, and random mixtures.
pub(super) fn inputs(scanners: [&Scanner; 2], found: Vec<String>) -> Vec<String> {
    let mut texts = vec![String::new(), "\n".to_owned()];
    for scanner in scanners {
        let speller = Speller::new(scanner);
        texts.extend(scanner.spec.patterns.indices().filter_map(|id| speller.exercise(id)));
        // A keyword table is in the C, where no pattern shows it.
        let strings = scanner.file.source.text.split('"').skip(1).step_by(2);
        let is_keyword = |string: &&str| string.len() < 20 && !string.contains(['%', '\\', '\n']);
        texts.extend(strings.filter(is_keyword).map(str::to_owned));
    }
    let mut inputs: Vec<String> = texts.clone();
    let stride = found.len().div_ceil(FROM_SEARCH).max(1);
    inputs.extend(found.into_iter().step_by(stride));
    let mut rng = Rng::with_seed(1);
    for size in 2..MIXTURES {
        let mut mixture = String::new();
        for _ in 0..size {
            mixture += &texts[rng.usize(..texts.len())];
            mixture += ["", " ", " ", "\n"][rng.usize(..4)];
        }
        inputs.push(mixture);
    }
    // Long matches, for an action that looks at the length.
    for text in &texts {
        inputs.extend(text.chars().last().map(|last| format!("{text}{}", last.to_string().repeat(70))));
    }
    let mut seen: FxHashSet<String> = FxHashSet::default();
    inputs.retain(|input| seen.insert(input.clone()));
    inputs
}

/// The first input on which they differ, without the characters that the difference does not need.
pub(super) fn first_difference(
    inputs: &[String],
    differ_on: impl Fn(&str) -> Result<bool, Stop>,
) -> Result<Option<String>, Stop> {
    for input in inputs {
        if differ_on(input)? {
            // Twice, since removing one character can make another removable.
            return Ok(Some(shortened(&shortened(input, &differ_on)?, &differ_on)?));
        }
    }
    Ok(None)
}

fn shortened(input: &str, differ_on: impl Fn(&str) -> Result<bool, Stop>) -> Result<String, Stop> {
    let mut shortest = input.to_owned();
    for (at, _) in input.char_indices().rev().take(MAX_SHORTENINGS) {
        let mut shorter = shortest.clone();
        shorter.remove(at);
        if differ_on(&shorter)? {
            shortest = shorter;
        }
    }
    Ok(shortest)
}
