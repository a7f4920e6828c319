//! Load and store elimination. A load of what was just loaded or stored becomes a copy, and a store
//! that is overwritten before anything can read it is removed.

use index_vec::IndexVec;

use super::alias::{Aliases, Regions};
use super::{Context, TooLarge};
use crate::tac::dominators::Dominators;
use crate::tac::graph::{BlockId, Graph};
use crate::tac::{Address, Op, Operand, Quad, Width};

/// How many cells are remembered at a time, and how many blocks are searched for writes on the
/// way to a join. Both keep the pass linear.
const MAX_CELLS: usize = 16;
const MAX_SEARCH: usize = 32;

/// The bytes that one load or store reaches.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Cell {
    address: Address,
    width: Width,
}

impl Cell {
    fn of(op: &Op) -> Option<Cell> {
        let (Op::Load { address, width, .. } | Op::Store { address, width, .. }) = *op else { return None };
        Some(Cell { address, width })
    }

    fn may_overlap(self, other: Cell, aliases: &Aliases<'_>) -> bool {
        let offset = |cell: Cell| cell.address.offset.constant().map(i64::from);
        let offsets = offset(self).zip(offset(other)).filter(|_| self.address.base == other.address.base);
        let distance: Option<i64> = offsets.map(|(ours, theirs)| ours - theirs);
        aliases.may_overlap([(self.address, self.width), (other.address, other.width)], distance)
    }
}

pub fn run(graph: &mut Graph, context: &Context<'_>) -> Result<(), TooLarge> {
    graph.sort();
    let aliases = Aliases::new(graph, context);
    let dominators = Dominators::new(graph);
    let predecessors: IndexVec<BlockId, Vec<BlockId>> = graph.predecessors();
    let writes: IndexVec<BlockId, Regions> = graph
        .blocks
        .iter()
        .map(|block| block.quads.iter().fold(0, |all, quad| all | aliases.written_by(&quad.op)))
        .collect();
    let mut known_after: IndexVec<BlockId, Vec<(Cell, Operand)>> = graph.per_block(Vec::new());
    for &id in &dominators.order {
        let mut known: Vec<(Cell, Operand)> = known_after[dominators.parent[id]].clone();
        if !known.is_empty() {
            let written: Regions = written_between(dominators.parent[id], id, &predecessors, &writes);
            known.retain(|(cell, _)| aliases.regions(cell.address.base) & written == 0);
        }
        forward_values(&mut graph.blocks[id].quads, &mut known, &aliases);
        drop_dead_stores(&mut graph.blocks[id].quads, &aliases);
        known_after[id] = known;
    }
    Ok(())
}

/// What may be written after leaving `dominator` and before entering `block`.
fn written_between(
    dominator: BlockId,
    block: BlockId,
    predecessors: &IndexVec<BlockId, Vec<BlockId>>,
    writes: &IndexVec<BlockId, Regions>,
) -> Regions {
    let mut between: Vec<BlockId> = Vec::new();
    for next in 0..=MAX_SEARCH {
        let Some(&current) = (if next == 0 { Some(&block) } else { between.get(next - 1) }) else {
            return between.iter().fold(0, |all, &other| all | writes[other]);
        };
        if predecessors[current].len() > MAX_SEARCH {
            break;
        }
        for &from in &predecessors[current] {
            if from != dominator && !between.contains(&from) {
                between.push(from);
            }
        }
    }
    Regions::MAX
}

/// Replaces each load of a `known` cell by a copy, and keeps `known` up to date.
fn forward_values(quads: &mut [Quad], known: &mut Vec<(Cell, Operand)>, aliases: &Aliases<'_>) {
    for Quad { op, .. } in quads {
        match (&*op, Cell::of(op)) {
            (&Op::Load { to, .. }, Some(cell)) => match known.iter().find(|(other, _)| *other == cell) {
                // The target has the cell's type, so the copy truncates the value as the store did.
                Some(&(_, from)) => *op = Op::Copy { to, from },
                None => known.push((cell, Operand::Local(to))),
            },
            (&Op::Store { value, .. }, Some(cell)) => {
                known.retain(|(other, _)| !cell.may_overlap(*other, aliases));
                known.push((cell, value));
            }
            (Op::Call(_), _) => {
                known.retain(|(cell, _)| aliases.regions(cell.address.base) & aliases.written_by(op) == 0);
            }
            _ => {}
        }
        if known.len() > MAX_CELLS {
            known.remove(0);
        }
    }
}

fn drop_dead_stores(quads: &mut Vec<Quad>, aliases: &Aliases<'_>) {
    let mut overwritten: Vec<Cell> = Vec::new();
    quads.reverse();
    quads.retain(|Quad { op, .. }| {
        match (op, Cell::of(op)) {
            (Op::Store { .. }, Some(cell)) if overwritten.contains(&cell) => return false,
            (Op::Store { .. }, Some(cell)) if overwritten.len() < MAX_CELLS => overwritten.push(cell),
            (Op::Load { .. }, Some(cell)) => overwritten.retain(|other| !cell.may_overlap(*other, aliases)),
            (Op::Call(_), _) => overwritten.clear(),
            _ => {}
        }
        true
    });
    quads.reverse();
}
