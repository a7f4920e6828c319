//! The subset construction: Aho, Lam, Sethi and Ullman, "Compilers" (2nd edition), section 3.7.1.
//!
//! An NFA can be in several states at once. Each set of states that some text leaves it in becomes one state
//! of the DFA. From a set, a byte leads to the targets of its members' transitions on that byte, and on to
//! all that those reach without reading: their ε-closure. With NFA states shown as dots in `ab` and `a+`:
//!
//! ```text
//! state   subset               on a    on b    winner
//! 1       •ab  •a+             2       dead
//! 2       a•b  •a+  a+•        3       4       a+
//! 3            •a+  a+•        3       dead    a+
//! 4       ab•                  dead    dead    ab
//! ```
//!
//! Unlike the book, we step by classes of bytes that no pattern tells apart. The NFA is from regex-automata.
//! That crate's own DFAs would have to be built once for each start condition, and then asked for one
//! transition at a time. On a scanner of 1,000 rules that takes several times as long as flex.

use std::collections::BTreeSet;
use std::rc::Rc;

use index_vec::{IndexVec, index_vec};
use regex_automata::nfa::thompson::{self, NFA, Transition, WhichCaptures};
use regex_automata::util::primitives::{PatternID, StateID};
use regex_syntax::hir::Hir;
use rustc_hash::FxHashMap;

use super::{Dfa, DfaState};
use crate::generator::model::scanner::PatternId;

/// The sets of all states together may have this many members.
const MAX_MEMBERS: usize = 32 << 20;

/// A sorted set of the NFA states that read a byte or match.
type Subset = Rc<[StateID]>;

/// The subsets that have been found so far.
#[derive(Default)]
struct Construction {
    subsets: IndexVec<DfaState, Subset>,
    known: FxHashMap<Subset, DfaState>,
    /// The size of all subsets together, for `MAX_MEMBERS`.
    members: usize,
    /// For each NFA state, the number of the last closure that visited it.
    seen_in: Vec<usize>,
    closures: usize,
}

/// `groups` has the patterns that apply in each condition: in the middle of a line, and at its start.
/// `None` past `limit` states, or if even the NFA is too large.
pub(super) fn subset_construction(
    regexes: &IndexVec<PatternId, Hir>,
    groups: &[[Vec<PatternId>; 2]],
    limit: usize,
) -> Option<Dfa> {
    let config = NFA::config().utf8(false).which_captures(WhichCaptures::None).nfa_size_limit(Some(32 << 20));
    let nfa: NFA = NFA::compiler().configure(config).build_many_from_hir(&regexes.raw).ok()?;
    let class_of: [u8; 256] = std::array::from_fn(|byte| nfa.byte_classes().get(byte as u8));
    let class_count = usize::from(class_of[255]) + 1;
    let mut construction = Construction { seen_in: vec![0; nfa.states().len()], ..Construction::default() };
    // The empty set is the first, and so `DEAD`.
    construction.state(&nfa, &[]);

    // Conditions with the same patterns share a start state.
    let mut start_of: FxHashMap<&[PatternId], DfaState> = FxHashMap::default();
    let mut start = |group| *start_of.entry(group).or_insert_with(|| construction.start(&nfa, group));
    let starts = groups.iter().map(|[mid_line, line_start]| [start(mid_line), start(line_start)]).collect();

    // Each subset gets its row of targets, which may add further subsets.
    let mut targets: Vec<DfaState> = Vec::new();
    let mut matches: IndexVec<DfaState, Vec<PatternId>> = IndexVec::new();
    let mut moves: Vec<Vec<StateID>> = vec![Vec::new(); class_count];
    while let Some(subset) = construction.subsets.get(matches.next_idx()).cloned() {
        let matching: Vec<PatternId> = find_moves(&nfa, &subset, &mut moves);
        // `DEAD` and the start states come first. A start stands for the empty text, which never wins.
        matches.push(if matches.len() > start_of.len() { matching } else { Vec::new() });
        for class in 0..class_count {
            if class > 0 && moves[class] == moves[class - 1] {
                targets.push(targets[targets.len() - 1]);
            } else {
                targets.push(construction.state(&nfa, &moves[class]));
            }
        }
        if construction.subsets.len() > limit || construction.members > MAX_MEMBERS {
            return None;
        }
    }

    let mut winners_over = index_vec![BTreeSet::new(); regexes.len()];
    for matching in &matches {
        for &pattern in matching {
            winners_over[pattern].insert(matching[0]);
        }
    }
    let winners = matches.iter().map(|matching| matching.first().copied()).collect();
    Some(Dfa { class_of, class_count, targets, winners, matches, starts, winners_over })
}

/// Lists for each class of bytes where it leads from a subset. Returns the patterns that match there.
fn find_moves(nfa: &NFA, subset: &[StateID], moves: &mut [Vec<StateID>]) -> Vec<PatternId> {
    for targets in moves.iter_mut() {
        targets.clear();
    }
    let mut matching: Vec<PatternId> = Vec::new();
    for &state in subset {
        let transitions: &[Transition] = match nfa.state(state) {
            thompson::State::ByteRange { trans } => std::slice::from_ref(trans),
            thompson::State::Sparse(sparse) => &sparse.transitions,
            thompson::State::Match { pattern_id } => {
                matching.push(PatternId::new(pattern_id.as_usize()));
                &[]
            }
            _ => &[],
        };
        for transition in transitions {
            let [low, high] = [transition.start, transition.end].map(|byte| nfa.byte_classes().get(byte));
            for targets in &mut moves[low.into()..=high.into()] {
                targets.push(transition.next);
            }
        }
    }
    matching.sort_unstable();
    matching
}

impl Construction {
    /// Adds the start state for some patterns. It is not in `known`, so no transition leads to it.
    fn start(&mut self, nfa: &NFA, group: &[PatternId]) -> DfaState {
        let entries = group.iter().filter_map(|id| nfa.start_pattern(PatternID::must(id.index())));
        let subset: Subset = self.closure(nfa, entries.collect()).into();
        self.subsets.push(subset)
    }

    /// The state that stands for these NFA states, and all that they lead to without reading.
    fn state(&mut self, nfa: &NFA, entries: &[StateID]) -> DfaState {
        let members: Vec<StateID> = self.closure(nfa, entries.to_vec());
        if let Some(&known) = self.known.get(members.as_slice()) {
            return known;
        }
        self.members += members.len();
        let subset: Subset = members.into();
        *self.known.entry(subset.clone()).or_insert(self.subsets.push(subset))
    }

    /// The ε-closure, in the form of a `Subset`.
    fn closure(&mut self, nfa: &NFA, mut pending: Vec<StateID>) -> Vec<StateID> {
        self.closures += 1;
        let mut members: Vec<StateID> = Vec::with_capacity(pending.len());
        while let Some(state) = pending.pop() {
            if self.seen_in[state.as_usize()] == self.closures {
                continue;
            }
            self.seen_in[state.as_usize()] = self.closures;
            match nfa.state(state) {
                thompson::State::Union { alternates } => pending.extend(alternates),
                thompson::State::BinaryUnion { alt1, alt2 } => pending.extend([alt1, alt2]),
                thompson::State::Fail => {}
                _ => members.push(state),
            }
        }
        members.sort_unstable();
        members
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generator::fixtures::scanner;
    use crate::generator::model::scanner::INITIAL;

    #[test]
    fn the_first_pattern_wins_and_the_empty_text_never_does() {
        let dfa = scanner("if {}\n[a-z]* {}\nelse {}").dfa;
        let winner = |text: &str| dfa.winner(INITIAL, text.as_bytes()).map(PatternId::index);
        assert_eq!(["if", "iffy", "else", "", "1"].map(winner), [Some(0), Some(1), Some(1), None, None]);
        assert!(!dfa.can_match(PatternId::new(2)));
    }

    #[test]
    fn an_exponential_construction_stops_at_the_limit() {
        let regex = regex_syntax::parse("[ab]*a[ab]{7}").unwrap();
        assert!(Dfa::of_regex(&regex, 255).is_none());
        assert!(Dfa::of_regex(&regex, 300).is_some());
    }
}
