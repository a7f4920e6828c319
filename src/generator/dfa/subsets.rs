//! The subset construction. regex-automata does it, lazily, so that its size can be limited exactly.
//!
//! Its DFAs report a match one byte late. Asking each state what would match if the input ended
//! there removes the delay, and minimising then merges the states that only the delay told apart.

use std::collections::{BTreeSet, VecDeque};

use index_vec::{IndexVec, index_vec};
use regex_automata::hybrid::{LazyStateID, dfa as lazy};
use regex_automata::nfa::thompson;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::Hir;
use rustc_hash::FxHashMap;

use super::{DEAD, Dfa, DfaState};
use crate::generator::model::scanner::PatternId;

impl Dfa {
    /// `groups` has the patterns that apply in each condition: in the middle of a line, and at its start.
    /// `None` past `limit` states.
    pub(super) fn unminimised(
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
            let splits: bool = parts
                .iter()
                .any(|(_, part)| part.byte_classes().get(byte) != part.byte_classes().get(byte - 1));
            class_of[byte as usize] = class_of[byte as usize - 1] + u8::from(splits);
        }
        let class_count: usize = class_of[255] as usize + 1;
        let mut dfa: Dfa = Dfa {
            class_of,
            class_count,
            targets: vec![DEAD; class_count],
            winners: index_vec![None],
            starts: IndexVec::new(),
            winners_over: index_vec![BTreeSet::new(); regexes.len()],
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
            for pattern in matching {
                self.winners_over[pattern].extend(winner);
            }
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
