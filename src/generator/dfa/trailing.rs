//! Flex's trailing context.

use regex_syntax::hir::Hir;

use super::{DEAD, Dfa};
use crate::generator::MAX_STATES;
use crate::generator::model::scanner::{INITIAL, Pattern};

/// Finds where the `r` of a match of `r/s` ends.
pub enum Splitter {
    FixedHead(usize),
    FixedTail(usize),
    Variable(Box<[Dfa; 2]>),
}

impl Splitter {
    pub fn new(pattern: &Pattern) -> Option<Splitter> {
        let head: &Hir = &pattern.regex;
        let tail: &Hir = pattern.trailing.as_ref()?;
        let fixed_length = |part: &Hir| {
            part.properties().maximum_len().filter(|&most| Some(most) == part.properties().minimum_len())
        };
        Some(match (fixed_length(head), fixed_length(tail)) {
            (Some(length), _) => Splitter::FixedHead(length),
            (_, Some(length)) => Splitter::FixedTail(length),
            _ => Splitter::Variable(Box::new([
                Dfa::of_regex(head, MAX_STATES)?,
                Dfa::of_regex(tail, MAX_STATES)?,
            ])),
        })
    }

    /// The longest head that leaves a tail.
    pub fn head_length(&self, matched: &[u8]) -> usize {
        let [head, tail] = match self {
            Splitter::FixedHead(length) => return *length,
            Splitter::FixedTail(length) => return matched.len() - length,
            Splitter::Variable(both) => &**both,
        };
        // The lengths of the prefixes that match.
        let ends = |dfa: &Dfa, text: &[u8]| -> Vec<usize> {
            let states = text.iter().scan(dfa.starts[INITIAL][0], |state, &byte| {
                Some(dfa.next(*state, byte)).filter(|&next| next != DEAD).inspect(|&next| *state = next)
            });
            (1..).zip(states).filter(|&(_, state)| dfa.winners[state].is_some()).map(|(end, _)| end).collect()
        };
        let heads: Vec<usize> = ends(head, matched);
        let with_tail: Option<&usize> = heads
            .iter()
            .rev()
            .find(|&&end| ends(tail, &matched[end..]).last() == Some(&(matched.len() - end)));
        with_tail.or(heads.last().filter(|&&end| end == matched.len())).copied().unwrap_or(0)
    }
}
