//! Flex's trailing context.

use std::collections::BTreeMap;

use super::Dfa;
use crate::generator::MAX_STATES;
use crate::generator::model::scanner::{INITIAL, Pattern, PatternId, ScannerSpec, Split};

/// For each pattern that splits after its longest head, the DFA of that head.
pub struct Heads(pub BTreeMap<PatternId, Dfa>);

impl Heads {
    pub fn new(spec: &ScannerSpec) -> Heads {
        let varies =
            |pattern: &Pattern| pattern.trailing.as_ref().is_some_and(|it| it.split == Split::LongestHead);
        let patterns = spec.patterns.iter_enumerated().filter(|(_, pattern)| varies(pattern));
        Heads(
            patterns
                .filter_map(|(id, pattern)| Some((id, Dfa::of_regex(&pattern.regex, 2 * MAX_STATES)?)))
                .collect(),
        )
    }

    /// The length of a pattern's match without its trailing context.
    pub fn consumed(&self, spec: &ScannerSpec, pattern: PatternId, matched: &[u8]) -> usize {
        match (spec.patterns[pattern].trailing.as_ref().map(|it| it.split), self.0.get(&pattern)) {
            (Some(Split::FixedHead(length)), _) => length,
            (Some(Split::FixedTail(length)), _) => matched.len() - length,
            (_, Some(head)) => {
                let states = matched.iter().scan(head.starts[INITIAL][0], |state, &byte| {
                    *state = head.next(*state, byte);
                    Some(*state)
                });
                (1..)
                    .zip(states)
                    .filter(|&(_, state)| head.winners[state].is_some())
                    .last()
                    .map_or(0, |(end, _)| end)
            }
            _ => matched.len(),
        }
    }
}
