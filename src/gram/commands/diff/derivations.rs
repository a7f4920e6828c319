//! Compares two grammars by what they derive, for when their tables have conflicts. Earley's algorithm
//! tries every input up to some length, and then random sentences of each grammar are tried.

use fastrand::Rng;

use super::languages::{SampleWord, accepts};
use crate::generator::load::Language;
use crate::simulate::earley::Chart;
use crate::simulate::sentences::Sentences;

/// How many items the search may look at.
const WORK: usize = 2_000_000;
const MAX_LENGTH: usize = 60;
const SAMPLES: usize = 300;

/// An input that only one accepts, and the length up to which all were tried.
pub(super) fn compare(pair: [&Language; 2], words: &[SampleWord]) -> (Option<String>, usize) {
    let differ_on = |text: &String| accepts(pair[0], text) != accepts(pair[1], text);
    let mut level: Vec<([Option<Chart>; 2], String)> =
        vec![(pair.map(|it| Some(Chart::new(it.grammar()))), String::new())];
    let (mut length, mut work) = (0, 0);
    loop {
        // Precedence may refuse a sentence that a bison grammar derives.
        let ends = |(charts, text): &&([Option<Chart>; 2], String), side: usize| {
            charts[side].as_ref().is_some_and(|it| it.is_sentence(pair[side].grammar()))
                && (pair[side].is_beyond_its_table() || accepts(pair[side], text))
        };
        let suspects = level.iter().filter(|prefix| ends(prefix, 0) != ends(prefix, 1));
        if let Some(text) = suspects
            .flat_map(|(_, text)| [text.trim_start().to_owned(), text.replace(' ', "")])
            .find(differ_on)
        {
            return (Some(text), length);
        }
        work += words.len()
            * level.iter().flat_map(|(charts, _)| charts).flatten().map(Chart::size).sum::<usize>();
        if work > WORK || length == MAX_LENGTH {
            break;
        }
        let longer = |(charts, text): &([Option<Chart>; 2], String), word: &SampleWord| {
            let next = [0, 1].map(|side| {
                let (first, rest) = word.tokens[side].as_ref()?.split_first()?;
                let grammar = pair[side].grammar();
                rest.iter().try_fold(charts[side].as_ref()?.after(grammar, *first)?, |chart, &token| {
                    chart.after(grammar, token)
                })
            });
            next.iter().any(Option::is_some).then(|| (next, format!("{text} {}", word.text)))
        };
        level = level
            .iter()
            .flat_map(|prefix| words.iter().filter_map(move |word| longer(prefix, word)))
            .collect();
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
        assert_eq!(compare(pair, &words(pair, None)), (Some("a a a".to_owned()), 3));
    }
}
