//! Compares two scanners by what they print, however their rules are divided. Their transducers go side by
//! side, breadth first, with the lag of one output behind the other: Béal, Carton, Prieur and Sakarovitch,
//! "Squaring transducers" (2003). Of two lags at one pair of states, one must end in a difference, so a
//! third is never needed.

use rustc_hash::FxHashMap;

use super::print_model::{PrintModel, Printed};
use super::runs::{
    MAX_PAIRS, TOO_MANY_PAIRS, alphabet, depth_bound, has_anchors, has_guessed_effects, unmodelled,
};
use super::transducer::{Letter, OpaqueLetters, Phase, Transducer, TransducerState};
use crate::source::Span;

/// At most this many of the inputs that the search reaches are tried.
const MAX_TRIED: usize = 20_000;

#[derive(Clone, PartialEq, Eq)]
enum Lag {
    /// What each side has printed beyond the other. At least one of the two is empty.
    Surplus([Vec<Letter>; 2]),
    Diverged,
}

impl Lag {
    fn after(&self, printed: [&[Letter]; 2]) -> Lag {
        let Lag::Surplus(surplus) = self else { return Lag::Diverged };
        let [ours, theirs] = [0, 1].map(|side| [&surplus[side], printed[side]].concat());
        let common = ours.len().min(theirs.len());
        if ours[..common] != theirs[..common] {
            return Lag::Diverged;
        }
        Lag::Surplus([ours[common..].to_vec(), theirs[common..].to_vec()])
    }
}

/// The two states, and whether a line begins there.
type StatePair = ([TransducerState; 2], bool);

struct Visit {
    pair: StatePair,
    lag: Lag,
    /// The visit before it, and the character between them.
    from: usize,
    character: char,
}

#[derive(Default)]
pub(super) struct OutputComparison {
    /// An input on which they surely print different things.
    pub(super) witness: Option<String>,
    /// Why the answer is not proved, if it is not.
    pub(super) bound: Option<String>,
    /// A side, and the place of its code that prevents an answer because it cannot be read.
    pub(super) unreadable: Option<(usize, Span)>,
    /// The inputs that the search has reached, the shortest first.
    pub(super) inputs: Vec<String>,
}

struct Search<'a> {
    sides: [Transducer<'a>; 2],
    opaque: OpaqueLetters,
    visits: Vec<Visit>,
    seen: FxHashMap<StatePair, Vec<Lag>>,
    has_anchors: bool,
}

pub(super) fn compare(models: &[PrintModel<'_>; 2]) -> OutputComparison {
    let scanners = models.each_ref().map(|model| model.scanner);
    let mut search = Search::new(models);
    // Two characters of each class distinguish copying a character from printing a fixed one.
    let alphabet: Vec<char> = alphabet(search.sides.each_ref().map(|it| &it.nfa), 2);
    let mut result = OutputComparison { bound: unmodelled(scanners), ..OutputComparison::default() };
    let mut at = 0;
    while at < search.visits.len() && result.witness.is_none() {
        if let Some(is_even) = search.ending(at)
            && (result.inputs.len() < MAX_TRIED || (!is_even && result.bound.is_none()))
        {
            result.try_input(models, search.input(at), is_even);
        }
        if search.visits.len() > MAX_PAIRS {
            result.bound = Some(TOO_MANY_PAIRS.to_owned());
        } else {
            for &character in &alphabet {
                search.extend(at, character);
            }
        }
        at += 1;
    }
    if result.witness.is_none() {
        result.bound = result.bound.or(depth_bound(search.sides.each_ref().map(|it| &it.nfa)));
        result.unreadable = result.unreadable.or_else(|| hidden_difference(models));
    }
    result
}

/// Unreadable code that may hide a difference. Equal unreadable statements print the same only if the
/// code outside the actions is equal too, and no effect is guessed.
fn hidden_difference(models: &[PrintModel<'_>; 2]) -> Option<(usize, Span)> {
    let side = models.iter().position(PrintModel::has_unknown)?;
    let [ours, theirs] = models.each_ref().map(|it| it.scanner);

    let is_alike =
        models[0].surroundings() == models[1].surroundings() && !has_guessed_effects([ours, theirs]);
    (!is_alike && *ours.file.source.text != *theirs.file.source.text)
        .then(|| (side, models[side].first_unknown()))
}

impl OutputComparison {
    /// `is_even` is whether the transducers print the same for `input`.
    fn try_input(&mut self, models: &[PrintModel<'_>; 2], input: String, is_even: bool) {
        if !is_even || self.bound.is_some() {
            let printed: [Printed; 2] = models.each_ref().map(|model| model.output(&input));
            if printed[0].surely_differs(&printed[1]) {
                self.witness = Some(input.clone());
            } else if !is_even {
                self.unreadable = self
                    .unreadable
                    .or([0, 1].into_iter().find_map(|side| Some((side, printed[side].unknown?))));
                let bound = "widths, lengths and line numbers were tried on samples";
                self.bound.get_or_insert_with(|| bound.to_owned());
            }
        }
        self.inputs.push(input);
    }
}

impl<'a> Search<'a> {
    fn new(models: &'a [PrintModel<'a>; 2]) -> Search<'a> {
        let mut opaque = OpaqueLetters::default();
        opaque.counts_silent = models.iter().any(PrintModel::has_unknown);
        let sides = models.each_ref().map(|model| Transducer::new(model, &mut opaque));
        let [ours, theirs] = models.each_ref().map(|model| opaque.spell(&model.heading));
        let lag = Lag::Surplus(Default::default()).after([&ours, &theirs]);
        let first = Visit { pair: ([(0, Phase::Between); 2], true), lag, from: 0, character: ' ' };
        let has_anchors = has_anchors(models.each_ref().map(|it| it.scanner));
        Search { sides, opaque, visits: vec![first], seen: FxHashMap::default(), has_anchors }
    }

    /// Whether both sides print the same if the input ends at a visit. `None` if it cannot end there.
    fn ending(&mut self, at: usize) -> Option<bool> {
        let Visit { pair: (states, _), lag, .. } = &self.visits[at];
        let mut final_output = |side: usize| {
            let (Transducer { model, nfa, .. }, (run, phase)) = (&self.sides[side], states[side]);
            let pieces = if phase == Phase::Over { &[][..] } else { &model.at_end[nfa.condition(run)] };
            nfa.is_between_matches(run).then(|| self.opaque.spell(pieces))
        };
        Some(lag.after([&final_output(0)?, &final_output(1)?]) == Lag::Surplus(Default::default()))
    }

    fn input(&self, at: usize) -> String {
        let back: Vec<usize> = std::iter::successors(Some(at), |&at| Some(self.visits[at].from))
            .take_while(|&at| at > 0)
            .collect();
        back.iter().rev().map(|&at| self.visits[at].character).collect()
    }

    fn extend(&mut self, from: usize, character: char) {
        let mut reached = vec![(self.visits[from].pair, self.visits[from].lag.clone())];
        for byte in character.encode_utf8(&mut [0; 4]).bytes() {
            reached = reached.iter().flat_map(|(pair, lag)| self.step(*pair, lag, byte)).collect();
        }
        for (pair, lag) in reached {
            let lags: &mut Vec<Lag> = self.seen.entry(pair).or_default();
            // `Diverged` is kept even as a third lag, since the other two may differ only in opaque letters.
            if !lags.contains(&lag) && (lags.len() < 2 || lag == Lag::Diverged) {
                lags.push(lag.clone());
                self.visits.push(Visit { pair, lag, from, character });
            }
        }
    }

    fn step(&mut self, (states, at_line_start): StatePair, lag: &Lag, byte: u8) -> Vec<(StatePair, Lag)> {
        let [ours, theirs] = [0, 1].map(|side| self.sides[side].moves(states[side], byte, at_line_start));
        let pairs = ours.iter().flat_map(|a| theirs.iter().map(move |b| (a, b)));
        pairs
            .map(|(a, b)| (([a.0, b.0], !self.has_anchors || byte == b'\n'), lag.after([&a.1, &b.1])))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gram::commands::diff::test_scanner;

    fn witness(rules: [&str; 2]) -> Option<String> {
        let scanners = rules.map(test_scanner);
        compare(&scanners.each_ref().map(|it| PrintModel::new(it, true))).witness
    }

    #[test]
    fn only_the_output_counts_and_not_how_it_is_divided() {
        let each = r#"a printf("x");"#;
        assert_eq!(witness([each, &format!("{each}\naa printf(\"xx\");")]), None);
        assert_eq!(witness([each, r#"a+ printf("x");"#]).as_deref(), Some("aa"));
    }
}
