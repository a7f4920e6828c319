//! Puts the blocks one after another, with the jumps between them.

use index_vec::{IndexVec, index_vec};

use super::steps::{Function, Kind};
use crate::tac::graph::{BlockId, ENTRY};
use crate::tac::loops::Loops;
use crate::x86::instruction::Mnemonic::*;
use crate::x86::instruction::{Instruction, Label};

pub fn connect(
    code: &mut Vec<Instruction>,
    function: &Function,
    bodies: &IndexVec<BlockId, Vec<Instruction>>,
    loops: &Loops,
) {
    let destinations: IndexVec<BlockId, BlockId> = destinations(function, bodies);
    // Only the innermost loops are worth aligning.
    let mut is_inner_loop: IndexVec<BlockId, bool> = index_vec![false; bodies.len()];
    for found in &loops.all {
        is_inner_loop[destinations[found.header]] = true;
    }
    for outer in loops.all.iter().filter_map(|found| found.parent) {
        is_inner_loop[destinations[loops.all[outer].header]] = false;
    }

    let kept: Vec<BlockId> = function.blocks.indices().filter(|&id| destinations[id] == id).collect();
    for (position, &id) in kept.iter().enumerate() {
        let next: Option<BlockId> = kept.get(position + 1).copied();
        let target = |side: usize| destinations[function.successor(id, side)];
        if is_inner_loop[id] {
            code.push(Align.alone());
        }
        if id != ENTRY {
            code.push(Place.on(Label::new(id.index())));
        }
        code.extend(&bodies[id]);
        let otherwise: BlockId = match function.exit_kind(id) {
            Kind::Goto => target(0),
            Kind::Branch(condition) => {
                // The conditional jump is the one that goes round a loop, or else the one that skips.
                let side: usize = usize::from(Some(target(0)) == next || (target(1) <= id && target(0) > id));
                code.push(
                    JumpIf(if side == 0 { condition } else { condition.negated() })
                        .on(Label::new(target(side).index())),
                );
                target(1 - side)
            }
            _ => continue,
        };
        if Some(otherwise) != next {
            code.push(Jmp.on(Label::new(otherwise.index())));
        }
    }
}

/// Where a jump to each block really leads. One that has ended up empty is jumped past.
fn destinations(
    function: &Function,
    bodies: &IndexVec<BlockId, Vec<Instruction>>,
) -> IndexVec<BlockId, BlockId> {
    let is_empty = |id: BlockId| id != ENTRY && bodies[id].is_empty() && function.exit_kind(id) == Kind::Goto;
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
