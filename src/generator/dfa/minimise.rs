//! DFA minimisation: Hopcroft, "An n log n algorithm for minimizing states in a finite automaton" (1971).
//!
//! Two states can be merged unless some text tells them apart. We begin with a block of states for each
//! pattern that wins, where the paper has just two blocks, accepting or not. Then we take one block as the
//! *splitter*. If a byte leads some states of a block into the splitter, and the rest elsewhere, that block
//! is split. Take a DFA for `ax|bx`, in which `a` and `b` lead from S to A and B, and `x` from both to F:
//!
//! ```text
//! at first                          {F}  {S A B dead}
//! x leads A and B into {F}          {F}  {A B}  {S dead}
//! a leads S into {A B}              {F}  {A B}  {S}  {dead}      A and B become one state
//! ```
//!
//! Only the smaller part of a split block becomes a new splitter: to split by the whole and by one part is
//! also to split by the other. So a state is in at most about log n splitters.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::{DEAD, Dfa, DfaState};
use crate::generator::model::scanner::PatternId;

/// The same scanner with the fewest states, numbered breadth-first from the starts.
/// `can_reject` keeps apart those that differ only in the patterns that lose.
pub fn minimise(mut dfa: Dfa, can_reject: bool) -> Dfa {
    if !can_reject {
        for matching in &mut dfa.matches {
            matching.truncate(1);
        }
    }
    merge_classes(&mut dfa);
    let block_of: Vec<usize> = Partition::refined(&dfa).block_of;
    // Each block becomes a state, with the row of the first member that the search meets.
    let mut number_of_block: FxHashMap<usize, DfaState> = FxHashMap::default();
    let mut representatives: IndexVec<DfaState, DfaState> = IndexVec::new();
    let mut number = |old: DfaState, representatives: &mut IndexVec<DfaState, DfaState>| -> DfaState {
        *number_of_block.entry(block_of[old.index()]).or_insert_with(|| representatives.push(old))
    };
    number(DEAD, &mut representatives);
    let starts =
        dfa.starts.iter().map(|pair| pair.map(|start| number(start, &mut representatives))).collect();
    let mut targets: Vec<DfaState> = Vec::new();
    let mut winners: IndexVec<DfaState, Option<PatternId>> = IndexVec::new();
    while let Some(&old) = representatives.get(winners.next_idx()) {
        winners.push(dfa.winners[old]);
        targets.extend(dfa.row(old).iter().map(|&target| number(target, &mut representatives)));
    }
    let matches = representatives.iter().map(|&old| std::mem::take(&mut dfa.matches[old])).collect();
    Dfa { targets, winners, matches, starts, ..dfa }
}

/// Makes one class of those that every state treats alike.
fn merge_classes(dfa: &mut Dfa) {
    let rows = || dfa.targets.chunks(dfa.class_count);
    let mut kept: Vec<usize> = Vec::new();
    let mut merged: Vec<u8> = Vec::new();
    for class in 0..dfa.class_count {
        let twin = kept.iter().position(|&other| rows().all(|row| row[other] == row[class]));
        merged.push(twin.unwrap_or(kept.len()) as u8);
        if twin.is_none() {
            kept.push(class);
        }
    }
    dfa.targets = rows().flat_map(|row| kept.iter().map(|&class| row[class])).collect();
    dfa.class_of = dfa.class_of.map(|class| merged[usize::from(class)]);
    dfa.class_count = kept.len();
}

/// Blocks of states that are not yet known to differ.
struct Partition {
    blocks: Vec<Vec<usize>>,
    block_of: Vec<usize>,
    /// Where each state stands in its block, so that it can be removed at once.
    slot_of: Vec<usize>,
}

impl Partition {
    /// Splits blocks until the states of each lead into the same blocks.
    fn refined(dfa: &Dfa) -> Partition {
        // For each state, the class and the source of each transition into it.
        let mut incoming: Vec<Vec<(u8, u32)>> = vec![Vec::new(); dfa.winners.len()];
        for (at, target) in dfa.targets.iter().enumerate() {
            incoming[target.index()].push(((at % dfa.class_count) as u8, (at / dfa.class_count) as u32));
        }
        let mut partition = Partition::by_winner(dfa);
        let mut splitters: Vec<usize> = (0..partition.blocks.len()).collect();
        let mut sources_by_class: Vec<Vec<usize>> = vec![Vec::new(); dfa.class_count];
        while let Some(splitter) = splitters.pop() {
            for &(class, source) in partition.blocks[splitter].iter().flat_map(|&state| &incoming[state]) {
                sources_by_class[class as usize].push(source as usize);
            }
            for sources in &mut sources_by_class {
                // The states that this class leads into the splitter, a block at a time.
                sources.sort_unstable_by_key(|&state| (partition.block_of[state], state));
                let mut rest: &[usize] = sources;
                while let Some(&first) = rest.first() {
                    let block: usize = partition.block_of[first];
                    let length = rest.iter().take_while(|&&state| partition.block_of[state] == block).count();
                    if length < partition.blocks[block].len() {
                        splitters.push(partition.split(&rest[..length]));
                    }
                    rest = &rest[length..];
                }
                sources.clear();
            }
        }
        partition
    }

    fn by_winner(dfa: &Dfa) -> Partition {
        let mut partition = Partition { blocks: Vec::new(), block_of: Vec::new(), slot_of: Vec::new() };
        let mut block_of_winner: FxHashMap<&[PatternId], usize> = FxHashMap::default();
        for (state, matching) in dfa.matches.iter().enumerate() {
            let block = *block_of_winner.entry(matching).or_insert(partition.blocks.len());
            partition.blocks.resize(block_of_winner.len(), Vec::new());
            partition.block_of.push(block);
            partition.slot_of.push(partition.blocks[block].len());
            partition.blocks[block].push(state);
        }
        partition
    }

    /// Separates the sorted `states` from the rest of their block. The smaller part becomes a new
    /// block, which is returned.
    fn split(&mut self, states: &[usize]) -> usize {
        let old: usize = self.block_of[states[0]];
        let leaving: Vec<usize> = if 2 * states.len() <= self.blocks[old].len() {
            states.to_vec()
        } else {
            self.blocks[old].iter().copied().filter(|state| states.binary_search(state).is_err()).collect()
        };
        for (slot, &state) in leaving.iter().enumerate() {
            self.blocks[old].swap_remove(self.slot_of[state]);
            if let Some(&moved) = self.blocks[old].get(self.slot_of[state]) {
                self.slot_of[moved] = self.slot_of[state];
            }
            self.block_of[state] = self.blocks.len();
            self.slot_of[state] = slot;
        }
        self.blocks.push(leaving);
        self.blocks.len() - 1
    }
}

#[cfg(test)]
mod tests {
    use crate::generator::fixtures::scanner;

    /// The counts include the dead state.
    #[test]
    fn states_merge_unless_different_patterns_win() {
        let states = |rules: &str| scanner(rules).dfa.winners.len();
        assert_eq!(states("(a|b)*abb {}"), 5);
        assert_eq!(states("ax|bx {}"), 4);
        assert_eq!(states("ax {}\nbx {}"), 6);
    }
}
