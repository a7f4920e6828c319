//! Inputs to try on two scanners, where their automata cannot prove them equal.

use std::ops::Range;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use crate::generator::load::Scanner;
use crate::generator::model::scanner::PatternId;
use crate::render::console::Stop;
use crate::simulate::scan::{Match, scan};
use crate::simulate::speller::Speller;
use crate::source::Diagnostics;
use crate::source::sorting::sort_by_key;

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

/// Whether the two differ on an input.
pub(super) type Test<'a> = &'a dyn Fn(&str) -> Result<bool, Stop>;

/// For each scanner, the line of a rule. `None` stands for no rule.
pub(super) type RuleLines = [Option<usize>; 2];

/// For each pair of rules that is to blame on one of these inputs, the shortest part that shows it.
pub(super) fn every_difference(
    scanners: [&Scanner; 2],
    mut inputs: Vec<String>,
    differ_on: Test<'_>,
) -> Result<Vec<(String, RuleLines)>, Stop> {
    sort_by_key(&mut inputs, String::len);
    let mut found: Vec<(String, RuleLines)> = Vec::new();
    // What is printed for no input at all would be a part of every other difference.
    if differ_on("")? {
        return Ok(vec![(String::new(), [None; 2])]);
    }
    for input in &inputs {
        if !differ_on(input)? {
            continue;
        }
        let (part, lines) = blame(scanners, input, differ_on)?;
        if found.iter().all(|(_, known)| *known != lines) {
            // What comes before may be needed, for its start condition.
            let alone: &str = &input[part.clone()];
            let stands_alone = differ_on(alone)? && blame(scanners, alone, differ_on)?.1 == lines;
            found.push((if stands_alone { alone } else { &input[..part.end] }.to_owned(), lines));
        }
    }
    Ok(found)
}

/// Cuts an input where both scanners end a match. Returns the first part that brings a difference, and the rules
/// with which the two begin it.
fn blame(
    scanners: [&Scanner; 2],
    input: &str,
    differ_on: Test<'_>,
) -> Result<(Range<usize>, RuleLines), Stop> {
    let matches: [Vec<Match<'_>>; 2] =
        scanners.map(|scanner| scan(scanner, input, &mut Diagnostics::default()));
    let ends = matches[0].iter().map(|found| found.span.end());
    let mut part: Range<usize> = 0..input.len();
    for end in ends.filter(|&end| matches[1].iter().any(|found| found.span.end() == end)) {
        if end < input.len() && input.is_char_boundary(end) {
            if differ_on(&input[..end])? {
                part.end = end;
                break;
            }
            part.start = end;
        }
    }
    let line = |side: usize| {
        let (Scanner { file, spec, .. }, mut later) = (scanners[side], matches[side].iter());
        let first: PatternId = later.find(|found| found.span.end() > part.start)?.pattern?;
        Some(file.source.line(spec.patterns[first].span.start))
    };
    Ok((part.clone(), [0, 1].map(line)))
}

/// The first input on which they differ, without the characters that the difference does not need.
pub(super) fn first_difference(inputs: &[String], differ_on: Test<'_>) -> Result<Option<String>, Stop> {
    for input in inputs {
        if differ_on(input)? {
            // Twice, since removing one character can make another removable.
            return Ok(Some(shortened(&shortened(input, differ_on)?, differ_on)?));
        }
    }
    Ok(None)
}

fn shortened(input: &str, differ_on: Test<'_>) -> Result<String, Stop> {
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
