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
    let mut words = vec![String::new(), "\n".to_owned()];
    for scanner in scanners {
        let speller = Speller::new(scanner);
        words.extend(scanner.spec.patterns.indices().filter_map(|id| speller.exercise(id)));
        // A keyword table is in the C, where no pattern shows it.
        let strings = scanner.file.source.text.split('"').skip(1).step_by(2);
        words
            .extend(strings.filter(|it| it.len() < 20 && !it.contains(['%', '\\', '\n'])).map(str::to_owned));
    }
    let mut rng = Rng::with_seed(1);
    let mut mixture = |size: usize| -> String {
        (0..size)
            .flat_map(|_| [words[rng.usize(..words.len())].as_str(), ["", " ", " ", "\n"][rng.usize(..4)]])
            .collect()
    };
    let mixtures: Vec<String> = (2..MIXTURES).map(&mut mixture).collect();
    let long = words
        .iter()
        .filter_map(|word| Some(format!("{word}{}", word.chars().last()?.to_string().repeat(70))));
    let stride = found.len().div_ceil(FROM_SEARCH).max(1);
    let mut seen: FxHashSet<String> = FxHashSet::default();
    let all = words.iter().cloned().chain(found.into_iter().step_by(stride)).chain(mixtures).chain(long);
    all.filter(|input| seen.insert(input.clone())).collect()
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
