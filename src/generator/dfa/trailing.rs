//! Flex's trailing context: where the head `r` ends in a match of `r/s`.

use std::collections::BTreeMap;

use super::Dfa;
use crate::generator::MAX_STATES;
use crate::generator::model::scanner::{INITIAL, PatternId, ScannerSpec, Split};

/// For each pattern that splits after its longest head, the DFA of that head.
pub struct Heads(pub BTreeMap<PatternId, Dfa>);

impl Heads {
    pub fn new(spec: &ScannerSpec) -> Heads {
        let mut heads: BTreeMap<PatternId, Dfa> = BTreeMap::new();
        for (id, pattern) in spec.patterns.iter_enumerated() {
            if pattern.splits_after_longest_head()
                && let Some(head) = Dfa::of_regex(&pattern.regex, 2 * MAX_STATES)
            {
                heads.insert(id, head);
            }
        }
        Heads(heads)
    }

    /// The length of a pattern's match without its trailing context.
    pub fn consumed(&self, spec: &ScannerSpec, pattern: PatternId, matched: &[u8]) -> usize {
        match spec.patterns[pattern].trailing.as_ref().map(|trailing| trailing.split) {
            None => matched.len(),
            Some(Split::FixedHead(length)) => length,
            Some(Split::FixedTail(length)) => matched.len() - length,
            Some(Split::LongestHead) => {
                let Some(head) = self.0.get(&pattern) else { return matched.len() };
                let (mut state, mut longest) = (head.starts[INITIAL][0], 0);
                for (at, &byte) in matched.iter().enumerate() {
                    state = head.next(state, byte);
                    if head.winners[state].is_some() {
                        longest = at + 1;
                    }
                }
                longest
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generator::fixtures::scanner;

    #[test]
    fn a_match_splits_by_a_fixed_length_or_after_the_longest_head() {
        let consumed = |rule: &str| scanner(rule).consumed(PatternId::new(0), b"aaabb");
        assert_eq!(["aa/a*b+ {}", "a+b*/b {}", "a+/a*b+ {}", "a+b+ {}"].map(consumed), [2, 4, 3, 5]);
    }
}
