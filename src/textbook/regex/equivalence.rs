//! Whether two DFAs accept one language.
//!
//! Both read the same text, so together they are in a pair of states. They differ if some text leads to a pair
//! in which just one accepts. The pairs are visited breadth first, so the first such text is a shortest.

use rustc_hash::FxHashSet;

use super::alphabet::Alphabet;
use super::dfa::{Dfa, Limit, MAX_STATES, START, StateId, TOO_MANY_STATES};

pub struct Pair {
    /// `None` is the dead state.
    pub states: [Option<StateId>; 2],
    /// A shortest text that leads there.
    pub text: String,
}

pub struct Comparison {
    /// In the order of their visits.
    pub pairs: Vec<Pair>,
    /// If not, they disagree in the last pair.
    pub are_equivalent: bool,
}

pub fn compare([first, second]: [&Dfa; 2], alphabet: &Alphabet) -> Result<Comparison, Limit> {
    let disagree = |[one, other]: [Option<StateId>; 2]| first.accepts(one) != second.accepts(other);
    let start: [Option<StateId>; 2] = [Some(START); 2];
    let mut pairs: Vec<Pair> = vec![Pair { states: start, text: String::new() }];
    if disagree(start) {
        return Ok(Comparison { pairs, are_equivalent: false });
    }
    let mut seen: FxHashSet<[Option<StateId>; 2]> = FxHashSet::from_iter([start, [None, None]]);
    let mut at: usize = 0;
    while at < pairs.len() {
        let [one, other] = pairs[at].states;
        for symbol in alphabet.0.indices() {
            let states = [first.next(one, symbol), second.next(other, symbol)];
            if !seen.insert(states) {
                continue;
            }
            pairs.push(Pair { states, text: format!("{}{}", pairs[at].text, alphabet.example(symbol)) });
            if disagree(states) {
                return Ok(Comparison { pairs, are_equivalent: false });
            }
        }
        if pairs.len() > MAX_STATES {
            return Err(TOO_MANY_STATES);
        }
        at += 1;
    }
    Ok(Comparison { pairs, are_equivalent: true })
}
