//! The DFA with the fewest states: algorithm 3.39.
//!
//! The states begin in two groups, those that accept and those that do not. A round splits each group so that
//! two states stay together only if every symbol takes them to one group. When a round splits nothing, each
//! group becomes a state, which has the name of its first member.
//!
//! The dead state is in no group. No other state is like it, so a missing transition differs from every other.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::alphabet::SymbolId;
use super::dfa::{Dfa, State, StateId};
use crate::source::sorting::sort_by_key;

/// The groups are in the order of their first members.
pub type Partition = Vec<Vec<StateId>>;

/// Where a state goes on each symbol, as the position of a group in the partition.
type Signature = Vec<(SymbolId, usize)>;

/// A group that a round has split, and the symbols on which its states went to different groups.
pub struct Split {
    pub group: Vec<StateId>,
    pub symbols: Vec<SymbolId>,
}

pub struct Round {
    pub splits: Vec<Split>,
    pub partition: Partition,
}

pub struct Minimisation {
    /// Round 0 has the first partition. No other but the last is without a split.
    pub rounds: Vec<Round>,
    pub dfa: Dfa,
}

pub fn minimise(dfa: &Dfa) -> Minimisation {
    let (accepting, others) = dfa.states.indices().partition(|&state| dfa.states[state].is_accepting);
    let mut partition: Partition = vec![accepting, others];
    partition.retain(|group| !group.is_empty());
    sort_by_key(&mut partition, |group| group[0]);
    let mut rounds: Vec<Round> = vec![Round { splits: Vec::new(), partition: partition.clone() }];
    loop {
        let round: Round = refine(dfa, &partition);
        let is_final: bool = round.splits.is_empty();
        partition = round.partition.clone();
        rounds.push(round);
        if is_final {
            return Minimisation { rounds, dfa: merge(dfa, &partition) };
        }
    }
}

fn signatures(dfa: &Dfa, partition: &Partition) -> IndexVec<StateId, Signature> {
    let mut group_of: IndexVec<StateId, usize> = index_vec![0; dfa.states.len()];
    for (group, states) in partition.iter().enumerate() {
        for &state in states {
            group_of[state] = group;
        }
    }
    let signature = |state: &State| state.transitions.iter().map(|&(on, to)| (on, group_of[to])).collect();
    dfa.states.iter().map(signature).collect()
}

/// Figure 3.64.
fn refine(dfa: &Dfa, partition: &Partition) -> Round {
    let signatures: IndexVec<StateId, Signature> = signatures(dfa, partition);
    let mut round = Round { splits: Vec::new(), partition: Vec::new() };
    for group in partition {
        let mut subgroups: Partition = Vec::new();
        let mut subgroup_of: FxHashMap<&Signature, usize> = FxHashMap::default();
        for &state in group {
            let at: usize = *subgroup_of.entry(&signatures[state]).or_insert(subgroups.len());
            subgroups.resize(subgroup_of.len(), Vec::new());
            subgroups[at].push(state);
        }
        if subgroups.len() > 1 {
            round.splits.push(Split { group: group.clone(), symbols: differences(subgroup_of.into_keys()) });
        }
        round.partition.extend(subgroups);
    }
    sort_by_key(&mut round.partition, |group| group[0]);
    round
}

/// The symbols on which some signatures do not all agree.
fn differences<'a>(signatures: impl ExactSizeIterator<Item = &'a Signature>) -> Vec<SymbolId> {
    let count: usize = signatures.len();
    let mut entries: Signature = signatures.flatten().copied().collect();
    entries.sort_unstable();
    let disputed = entries.chunk_by(|one, other| one == other).filter(|same| same.len() < count);
    let mut symbols: Vec<SymbolId> = disputed.map(|same| same[0].0).collect();
    symbols.dedup();
    symbols
}

fn merge(dfa: &Dfa, partition: &Partition) -> Dfa {
    let signatures: IndexVec<StateId, Signature> = signatures(dfa, partition);
    let merged = |group: &Vec<StateId>| State {
        name: dfa.states[group[0]].name.clone(),
        members: group.iter().map(|state| state.index()).collect(),
        is_accepting: dfa.states[group[0]].is_accepting,
        transitions: signatures[group[0]].iter().map(|&(on, to)| (on, StateId::new(to))).collect(),
    };
    Dfa { states: partition.iter().map(merged).collect() }
}
