//! One minimal DFA for all the patterns of a scanner.
//!
//! regex-automata does the subset construction, lazily, so that its size can be limited exactly.
//! Its DFAs report a match one byte late. Asking each state what would match if the input ended
//! there removes the delay, and minimising then merges the states that only the delay told apart.

use std::collections::{BTreeSet, VecDeque};

use index_vec::{IndexVec, define_index_type};
use regex_automata::hybrid::{LazyStateID, dfa as lazy};
use regex_automata::nfa::thompson;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::Hir;
use rustc_hash::FxHashMap;

use super::MAX_STATES;
use super::minimise::minimise;
use super::scanner::{ConditionId, Pattern, PatternId, ScannerSpec};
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
    /// For each condition, where to start in the middle of a line and at the start of one.
    pub starts: IndexVec<ConditionId, [DfaState; 2]>,
    /// For each pattern, the patterns that win on its texts, itself included if it ever does.
    pub winners_over: IndexVec<PatternId, BTreeSet<PatternId>>,
}

impl Dfa {
    pub fn build(spec: &ScannerSpec) -> Result<Dfa, Diagnostic> {
        let regexes: IndexVec<PatternId, Hir> = spec.patterns.iter().map(whole_regex).collect();
        let active = |condition: ConditionId, at_line_start: bool| -> Vec<PatternId> {
            let applies =
                |p: &Pattern| spec.is_active(p, condition) && (at_line_start || !p.needs_line_start);
            spec.patterns.indices().filter(|&id| applies(&spec.patterns[id])).collect()
        };
        let groups: Vec<[Vec<PatternId>; 2]> = spec
            .conditions
            .indices()
            .map(|condition| [active(condition, false), active(condition, true)])
            .collect();
        // Before minimising there are up to about twice as many states.
        let dfa: Option<Dfa> = Dfa::unminimised(&regexes, &groups, 2 * MAX_STATES).map(minimise);
        dfa.filter(|dfa| dfa.winners.len() <= MAX_STATES).ok_or_else(|| too_large(spec, &regexes))
    }

    /// The DFA of a single regex, as pattern 0 of the initial condition.
    pub fn of_regex(regex: &Hir, limit: usize) -> Option<Dfa> {
        let only: Vec<PatternId> = vec![PatternId::new(0)];
        Dfa::unminimised(&IndexVec::from_vec(vec![regex.clone()]), &[[only.clone(), only]], limit)
    }

    #[inline]
    pub fn next(&self, state: DfaState, byte: u8) -> DfaState {
        self.targets[state.index() * self.class_count + self.class_of[byte as usize] as usize]
    }

    /// Whether a pattern wins on some text.
    pub fn can_match(&self, pattern: PatternId) -> bool {
        self.winners_over[pattern].contains(&pattern)
    }

    /// For each pattern that can win from `start`, a shortest such text that is not empty.
    pub fn examples(&self, start: DfaState) -> IndexVec<PatternId, Option<Vec<u8>>> {
        let mut examples: IndexVec<PatternId, Option<Vec<u8>>> =
            self.winners_over.iter().map(|_| None).collect();
        let mut came_from: IndexVec<DfaState, Option<(Option<DfaState>, u8)>> =
            self.winners.iter().map(|_| None).collect();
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
    pub fn class_representatives(&self) -> Vec<u8> {
        let mut seen: [bool; 256] = [false; 256];
        readable_bytes()
            .filter(|&byte| !std::mem::replace(&mut seen[self.class_of[byte as usize] as usize], true))
            .collect()
    }

    fn unminimised(
        regexes: &IndexVec<PatternId, Hir>,
        groups: &[[Vec<PatternId>; 2]],
        limit: usize,
    ) -> Option<Dfa> {
        let distinct: BTreeSet<&[PatternId]> = groups.iter().flatten().map(Vec::as_slice).collect();
        let parts: Vec<(&[PatternId], lazy::DFA)> = distinct
            .into_iter()
            .map(|group| Some((group, lazy_dfa(regexes, group)?)))
            .collect::<Option<_>>()?;
        let mut class_of: [u8; 256] = [0; 256];
        for byte in 1..=255 {
            let splits = parts
                .iter()
                .any(|(_, part)| part.byte_classes().get(byte) != part.byte_classes().get(byte - 1));
            class_of[byte as usize] = class_of[byte as usize - 1] + u8::from(splits);
        }
        let class_count: usize = class_of[255] as usize + 1;
        let mut dfa: Dfa = Dfa {
            class_of,
            class_count,
            targets: vec![DEAD; class_count],
            winners: IndexVec::from_vec(vec![None]),
            starts: IndexVec::new(),
            winners_over: regexes.iter().map(|_| BTreeSet::new()).collect(),
        };
        let mut start_of: FxHashMap<&[PatternId], DfaState> = FxHashMap::default();
        for (group, part) in &parts {
            start_of.insert(group, dfa.explore(part, group, limit)?);
        }
        dfa.starts =
            groups.iter().map(|pair| pair.each_ref().map(|group| start_of[group.as_slice()])).collect();
        Some(dfa)
    }

    /// Appends every state of a lazy DFA, and returns its start.
    fn explore(&mut self, part: &lazy::DFA, group: &[PatternId], limit: usize) -> Option<DfaState> {
        let mut cache: lazy::Cache = part.create_cache();
        let mut bytes: Vec<u8> = (0..=255).collect();
        bytes.dedup_by_key(|byte| self.class_of[*byte as usize]);
        let first: DfaState = self.winners.next_idx();
        let start: LazyStateID =
            part.start_state(&mut cache, &start::Config::new().anchored(Anchored::Yes)).ok()?;
        // The start is not in `known`: as it stands for the empty text, it never wins.
        let mut known: FxHashMap<LazyStateID, DfaState> = FxHashMap::default();
        let mut queue: VecDeque<LazyStateID> = VecDeque::from([start]);
        while let Some(state) = queue.pop_front() {
            let at_end: LazyStateID = part.next_eoi_state(&mut cache, state).ok()?;
            let count: usize =
                if at_end.is_match() && !known.is_empty() { part.match_len(&cache, at_end) } else { 0 };
            let matching = (0..count).map(|n| group[part.match_pattern(&cache, at_end, n).as_usize()]);
            let winner: Option<PatternId> = matching.clone().min();
            matching.for_each(|pattern| self.winners_over[pattern].extend(winner));
            self.winners.push(winner);
            for &byte in &bytes {
                let target: LazyStateID = part.next_state(&mut cache, state, byte).ok()?;
                let fresh: DfaState = first + known.len() + 1;
                let id: DfaState =
                    if target.is_dead() { DEAD } else { *known.entry(target).or_insert(fresh) };
                if id == fresh {
                    queue.push_back(target);
                }
                self.targets.push(id);
            }
            if first.index() + known.len() > limit {
                return None;
            }
        }
        Some(first)
    }
}

/// Every byte, those that make the most readable example first.
pub fn readable_bytes() -> impl Iterator<Item = u8> {
    let letters = (b'a'..=b'z').chain(b'1'..=b'9').chain(b'0'..=b'0').chain(b'A'..=b'Z');
    let others = (b' '..=b'~').filter(|byte| !byte.is_ascii_alphanumeric());
    letters
        .chain(others)
        .chain([b'\n', b'\t'])
        .chain(0x80..=0xff)
        .chain(1..=8)
        .chain(11..=31)
        .chain([0x7f, 0])
}

fn whole_regex(pattern: &Pattern) -> Hir {
    match &pattern.trailing {
        Some(trailing) => Hir::concat(vec![pattern.regex.clone(), trailing.clone()]),
        None => pattern.regex.clone(),
    }
}

fn lazy_dfa(regexes: &IndexVec<PatternId, Hir>, group: &[PatternId]) -> Option<lazy::DFA> {
    let nfa_config: thompson::Config = thompson::Config::new()
        .utf8(false)
        .which_captures(thompson::WhichCaptures::None)
        .nfa_size_limit(Some(32 << 20));
    let chosen: Vec<&Hir> = group.iter().map(|&id| &regexes[id]).collect();
    let nfa: thompson::NFA =
        thompson::Compiler::new().configure(nfa_config).build_many_from_hir(&chosen).ok()?;
    // Clearing a full cache would renumber the states, so a full cache is an error instead.
    let config: lazy::Config = lazy::Config::new()
        .match_kind(MatchKind::All)
        .cache_capacity(128 << 20)
        .minimum_cache_clear_count(Some(0));
    lazy::DFA::builder().configure(config).build_from_nfa(nfa).ok()
}

/// Blames the pattern that is largest on its own.
fn too_large(spec: &ScannerSpec, regexes: &IndexVec<PatternId, Hir>) -> Diagnostic {
    let mut worst: (usize, Span) = (0, Span::default());
    for (regex, pattern) in regexes.iter().zip(&spec.patterns) {
        let size: usize = Dfa::of_regex(regex, MAX_STATES / 5).map_or(usize::MAX, |dfa| dfa.winners.len());
        if size > worst.0 {
            worst = (size, pattern.span);
        }
        if size == usize::MAX {
            break;
        }
    }
    Diagnostic::error(worst.1, "the scanner's DFA grows past the limit of 100,000 states")
        .label("this pattern needs the most states")
        .help("a DFA must remember every way in which a counted repetition may have begun; match more loosely, and check the length in the action")
}
