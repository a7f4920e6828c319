//! One minimal DFA for all the patterns of a scanner.

mod minimise;
mod subsets;

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use index_vec::{IndexVec, define_index_type, index_vec};
use regex_syntax::hir::Hir;

use self::minimise::minimise;
use self::subsets::subset_construction;
use super::MAX_STATES;
use super::model::scanner::{ConditionId, INITIAL, Pattern, PatternId, ScannerSpec, Split};
use crate::source::{Diagnostic, Span};

define_index_type! { pub struct DfaState = u32; }

/// The state from which nothing matches.
pub const DEAD: DfaState = DfaState::from_raw_unchecked(0);

#[derive(Clone, Debug)]
pub struct Dfa {
    /// Bytes of one class are alike to every state.
    pub class_of: [u8; 256],
    pub class_count: usize,
    /// A row of `class_count` targets for each state.
    pub targets: Vec<DfaState>,
    /// The pattern that wins if the match ends in this state.
    pub winners: IndexVec<DfaState, Option<PatternId>>,
    /// Every pattern that matches there, the winner first. Only the winner, unless the scanner can reject it.
    pub matches: IndexVec<DfaState, Vec<PatternId>>,
    /// For each condition, where to start in the middle of a line and at the start of one.
    pub starts: IndexVec<ConditionId, [DfaState; 2]>,
    /// For each pattern, the patterns that win on its texts, itself included if it ever does.
    pub winners_over: IndexVec<PatternId, BTreeSet<PatternId>>,
}

impl Dfa {
    /// The minimal DFA, or an error if it has more than `MAX_STATES` states.
    pub fn build(spec: &ScannerSpec) -> Result<Dfa, Diagnostic> {
        let regexes: IndexVec<PatternId, Hir> = spec.patterns.iter().map(whole_regex).collect();
        let mut groups: Vec<[Vec<PatternId>; 2]> = Vec::new();
        for condition in spec.conditions.indices() {
            let is_active = |&id: &PatternId| spec.is_active(&spec.patterns[id], condition);
            let at_line_start: Vec<PatternId> = spec.patterns.indices().filter(is_active).collect();
            let mut mid_line = at_line_start.clone();
            mid_line.retain(|&id| !spec.patterns[id].needs_line_start);
            groups.push([mid_line, at_line_start]);
        }
        // The limit is on the minimal DFA, so the subset construction is allowed more.
        let dfa = subset_construction(&regexes, &groups, 2 * MAX_STATES);
        let minimal = dfa.map(|dfa| minimise(dfa, spec.can_reject));
        minimal.filter(|dfa| dfa.winners.len() <= MAX_STATES).ok_or_else(|| too_large(spec, &regexes))
    }

    /// The DFA of a single regex, as pattern 0 of the initial condition. It is not minimised.
    /// `None` past `limit` states.
    pub fn of_regex(regex: &Hir, limit: usize) -> Option<Dfa> {
        let only = vec![PatternId::new(0)];
        subset_construction(&index_vec![regex.clone()], &[[only.clone(), only]], limit)
    }

    #[inline]
    pub fn next(&self, state: DfaState, byte: u8) -> DfaState {
        self.targets[state.index() * self.class_count + self.class_of[byte as usize] as usize]
    }

    /// The target of each class of bytes.
    pub fn row(&self, state: DfaState) -> &[DfaState] {
        &self.targets[state.index() * self.class_count..][..self.class_count]
    }

    /// Whether every byte leads to `DEAD`.
    pub fn is_dead_end(&self, state: DfaState) -> bool {
        self.row(state).iter().all(|&target| target == DEAD)
    }

    /// The state other than `DEAD` that the most classes lead to.
    pub fn commonest_target(&self, state: DfaState) -> Option<DfaState> {
        let mut targets: Vec<DfaState> =
            self.row(state).iter().copied().filter(|&target| target != DEAD).collect();
        targets.sort_unstable();
        targets.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).map(|same| same[0])
    }

    /// The bytes that lead from a state to each of its targets, except `DEAD`.
    pub fn edges(&self, state: DfaState) -> BTreeMap<DfaState, Vec<u8>> {
        let mut edges: BTreeMap<DfaState, Vec<u8>> = BTreeMap::new();
        for byte in 0..=255 {
            edges.entry(self.next(state, byte)).or_default().push(byte);
        }
        edges.remove(&DEAD);
        edges
    }

    /// The pattern that wins on the whole of a text, in the middle of a line.
    pub fn winner(&self, condition: ConditionId, text: &[u8]) -> Option<PatternId> {
        self.winners[text.iter().fold(self.starts[condition][0], |state, &byte| self.next(state, byte))]
    }

    /// Whether a pattern wins on some text.
    pub fn can_match(&self, pattern: PatternId) -> bool {
        self.winners_over[pattern].contains(&pattern)
    }

    /// For each pattern that can win from `start`, a shortest such text that is not empty.
    pub fn examples(&self, start: DfaState) -> IndexVec<PatternId, Option<Vec<u8>>> {
        let mut examples: IndexVec<PatternId, Option<Vec<u8>>> = index_vec![None; self.winners_over.len()];
        // A breadth-first search, in which `None` is `start` before any byte, as a text can lead back there.
        let mut came_from: IndexVec<DfaState, Option<(Option<DfaState>, u8)>> =
            index_vec![None; self.winners.len()];
        let bytes: Vec<u8> = self.class_representatives();
        let mut queue: VecDeque<Option<DfaState>> = VecDeque::from([None]);
        while let Some(from) = queue.pop_front() {
            for &byte in &bytes {
                let to: DfaState = self.next(from.unwrap_or(start), byte);
                if to == DEAD || came_from[to].is_some() {
                    continue;
                }
                came_from[to] = Some((from, byte));
                queue.push_back(Some(to));
                if let Some(winner) = self.winners[to].filter(|&winner| examples[winner].is_none()) {
                    let steps = std::iter::successors(came_from[to], |(from, _)| came_from[(*from)?]);
                    let mut text: Vec<u8> = steps.map(|(_, byte)| byte).collect();
                    text.reverse();
                    examples[winner] = Some(text);
                }
            }
        }
        examples
    }

    /// One byte of each class, the most readable first.
    fn class_representatives(&self) -> Vec<u8> {
        let mut is_seen = [false; 256];
        let mut bytes: Vec<u8> = Vec::new();
        for byte in readable_bytes() {
            let class = usize::from(self.class_of[byte as usize]);
            if !is_seen[class] {
                is_seen[class] = true;
                bytes.push(byte);
            }
        }
        bytes
    }
}

/// Every byte, those that make the most readable example first.
pub fn readable_bytes() -> impl Iterator<Item = u8> {
    let letters = (b'a'..=b'z').chain(b'1'..=b'9').chain(b'0'..=b'0').chain(b'A'..=b'Z');
    let others = (b' '..=b'~').filter(|byte| !byte.is_ascii_alphanumeric());
    let unprintable = (0x80..=0xff).chain(1..=8).chain(11..=31).chain([0x7f, 0]);
    letters.chain(others).chain([b'\n', b'\t']).chain(unprintable)
}

/// With its trailing context.
fn whole_regex(pattern: &Pattern) -> Hir {
    match &pattern.trailing {
        Some(trailing) => Hir::concat(vec![pattern.regex.clone(), trailing.regex.clone()]),
        None => pattern.regex.clone(),
    }
}

/// The error for too many states, at the pattern that has the most on its own.
fn too_large(spec: &ScannerSpec, regexes: &IndexVec<PatternId, Hir>) -> Diagnostic {
    let (mut most_states, mut worst) = (0, Span::default());
    for (regex, pattern) in regexes.iter().zip(&spec.patterns) {
        let size = Dfa::of_regex(regex, MAX_STATES / 5).map_or(usize::MAX, |dfa| dfa.winners.len());
        if size > most_states {
            (most_states, worst) = (size, pattern.span);
        }
        if size == usize::MAX {
            break;
        }
    }
    let error = Diagnostic::error(worst, "the scanner's DFA grows past the limit of 100,000 states");
    error.label("this pattern needs the most states").help(
        "a DFA must remember every way in which a counted repetition may have begun; \
         match more loosely, and check the length in the action",
    )
}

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
