//! Compares two grammars by what they derive, for when their tables have conflicts.
//!
//! Such a table rejects some sentences of its grammar, but Earley's algorithm accepts them all. The search
//! keeps every prefix of one length that either grammar allows, with its Earley charts, and makes those of
//! the next length by adding each token. For `S -> S S | a` and `S -> a | a a`, it finds that `a a a` is a
//! sentence of just the first. Prefixes multiply quickly, so when its budget is spent it tries longer
//! sentences of each grammar on the other: some that use every production, and some random ones.

use fastrand::Rng;

use super::languages::{Sample, accepts};
use crate::generator::load::Language;
use crate::simulate::earley::Chart;
use crate::simulate::sentences::Sentences;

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
    let covering = sentences.iter().flat_map(Sentences::covering);
    let random = (0..SAMPLES).filter_map(|at| sentences[at % 2].random(at / 10, &mut rng));
    (covering.chain(random).map(|example| example.text).filter(differ_on).min_by_key(String::len), length)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gram::commands::diff::languages::words;
    use crate::gram::commands::diff::test_language;

    #[test]
    fn an_ambiguous_grammar_is_compared_by_all_that_it_derives() {
        let [any, few] = ["S -> S S | a\n", "S -> a | a a\n"].map(test_language);
        let pair = [&any, &few];
        assert_eq!(compare_derivations(pair, &samples(pair, None)), (Some("a a a".to_owned()), 3));
    }
}
