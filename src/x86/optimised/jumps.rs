//! Puts the blocks one after another, with the jumps between them.

use index_vec::{IndexVec, index_vec};

use super::bundles::{BundleKind, MachineFunction};
use crate::tac::graph::{BlockId, ENTRY};
use crate::tac::loops::{Loop, Loops};
use crate::x86::instruction::Mnemonic::*;
use crate::x86::instruction::{Instruction, Label};

/// In a loop, a block with at most this many instructions is copied, and not jumped to.
const MAX_COPIED: usize = 6;
/// A loop of one block with at most this many is written twice, as a taken jump ends a cycle's fetch.
const MAX_UNROLLED: usize = 9;

struct Layout<'a> {
    function: &'a MachineFunction,
    /// Where a jump to each block leads, once empty blocks are skipped.
    destinations: IndexVec<BlockId, BlockId>,
    /// The key by which the blocks are put in order.
    places: IndexVec<BlockId, usize>,
    is_aligned: IndexVec<BlockId, bool>,
}

/// Appends the `bodies` of the blocks to `code`, with their labels, alignment and jumps.
pub fn connect(
    code: &mut Vec<Instruction>,
    function: &MachineFunction,
    bodies: &IndexVec<BlockId, Vec<Instruction>>,
    loops: &Loops,
) {
    let layout = Layout::new(function, bodies, loops);
    let mut kept: Vec<BlockId> =
        function.blocks.indices().filter(|&id| layout.destinations[id] == id).collect();
    kept.sort_by_key(|&id| layout.places[id]);
    let is_copied = |to: BlockId, from: BlockId| {
        let is_latch = loops.innermost[from].is_some_and(|id| {
            loops.all[id].latches.iter().take(4).any(|&latch| layout.is_or_leads_to(to, latch))
        });
        is_latch && bodies[to].len() <= MAX_COPIED && matches!(function.exit_kind(to), BundleKind::Branch(_))
    };
    for (position, &id) in kept.iter().enumerate() {
        let next: Option<BlockId> = kept.get(position + 1).copied();
        code.extend(layout.is_aligned[id].then(|| Align.alone()));
        code.extend((id != ENTRY).then(|| Place.on(Label::new(id.index()))));
        code.extend(&bodies[id]);
        if let Some(leave) = layout.leaving_jump(id).filter(|_| bodies[id].len() <= MAX_UNROLLED) {
            code.push(leave);
            code.extend(&bodies[id]);
        }
        let mut otherwise: Option<BlockId> = layout.branch(code, id, next);
        // Copying the loop's test to the end of each arm saves a jump, and is predicted better.
        if let Some(latch) = otherwise.filter(|&to| is_copied(to, id)) {
            code.extend(&bodies[latch]);
            otherwise = layout.branch(code, latch, next);
        }
        code.extend(otherwise.map(|to| Jmp.on(Label::new(to.index()))));
    }
}

impl<'a> Layout<'a> {
    fn new(
        function: &'a MachineFunction,
        bodies: &IndexVec<BlockId, Vec<Instruction>>,
        loops: &Loops,
    ) -> Layout<'a> {
        let destinations: IndexVec<BlockId, BlockId> = destinations(function, bodies);
        // Only the innermost loops are worth aligning.
        let mut is_aligned = index_vec![false; bodies.len()];
        for natural_loop in &loops.all {
            is_aligned[destinations[natural_loop.header]] = true;
        }
        for outer in loops.all.iter().filter_map(|natural_loop| natural_loop.parent) {
            is_aligned[destinations[loops.all[outer].header]] = false;
        }
        let mut places: IndexVec<BlockId, usize> =
            function.blocks.indices().map(|id| 2 * id.index()).collect();
        for natural_loop in
            loops.all.iter().filter(|natural_loop| destinations[natural_loop.header] == natural_loop.header)
        {
            if let Some(latch) =
                copying_latch(function, natural_loop).filter(|&latch| destinations[latch] == latch)
            {
                places[latch] = places[natural_loop.header] - 1;
                is_aligned[latch] = std::mem::take(&mut is_aligned[natural_loop.header]);
            }
        }
        Layout { function, destinations, places, is_aligned }
    }

    fn is_or_leads_to(&self, block: BlockId, other: BlockId) -> bool {
        block == other
            || self.function.blocks[block]
                .successors
                .iter()
                .any(|successor| successor.index() == other.index())
    }

    /// For a block that is a whole loop, the jump out of it.
    fn leaving_jump(&self, id: BlockId) -> Option<Instruction> {
        let BundleKind::Branch(condition) = self.function.exit_kind(id) else { return None };
        let (condition, exit) = match [0, 1].map(|side| self.destinations[self.function.successor(id, side)])
        {
            [again, exit] if again == id => (condition.negated(), exit),
            [exit, again] if again == id => (condition, exit),
            _ => return None,
        };
        Some(JumpIf(condition).on(Label::new(exit.index())))
    }

    /// Ends a block with its conditional jump, if it has one. Returns where it goes otherwise, unless that is `next`.
    fn branch(&self, code: &mut Vec<Instruction>, id: BlockId, next: Option<BlockId>) -> Option<BlockId> {
        let target = |side: usize| self.destinations[self.function.successor(id, side)];
        let otherwise: BlockId = match self.function.exit_kind(id) {
            BundleKind::Goto => target(0),
            BundleKind::Branch(condition) => {
                // The conditional jump is the one that goes round a loop, or else the one that skips.
                let goes_back = |side: usize| self.places[target(side)] <= self.places[id];
                let side = usize::from(
                    Some(target(0)) == next || (goes_back(1) && !goes_back(0) && Some(target(1)) != next),
                );
                let condition = if side == 0 { condition } else { condition.negated() };
                code.push(JumpIf(condition).on(Label::new(target(side).index())));
                target(1 - side)
            }
            _ => return None,
        };
        Some(otherwise).filter(|&to| Some(to) != next)
    }
}

/// The block for the copies on a loop's back edge. Put just before the header, it needs no jump of its own.
fn copying_latch(function: &MachineFunction, Loop { header, latches, .. }: &Loop) -> Option<BlockId> {
    let &latch = latches.iter().max().filter(|&latch| latch > header)?;
    let [only] = function.blocks[latch].predecessors[..] else { return None };
    let follows_test = only.index() + 1 == latch.index() && function.exit_kind(latch) == BundleKind::Goto;
    follows_test.then_some(latch)
}

/// Where a jump to each block really leads. One that has ended up empty is jumped past.
fn destinations(
    function: &MachineFunction,
    bodies: &IndexVec<BlockId, Vec<Instruction>>,
) -> IndexVec<BlockId, BlockId> {
    let is_empty =
        |id: BlockId| id != ENTRY && bodies[id].is_empty() && function.exit_kind(id) == BundleKind::Goto;
    let mut destinations: IndexVec<BlockId, BlockId> = function.blocks.indices().collect();
    for id in function.blocks.indices().rev().filter(|&id| is_empty(id)) {
        let next: BlockId = function.successor(id, 0);
        // An empty loop must keep a block to spin in, so a jump back to an empty block stays.
        if next > id || !is_empty(next) {
            destinations[id] = destinations[next];
        }
    }
    destinations
}
