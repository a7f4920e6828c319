//! Runs the body of `if (a[i] > x) { a[i] = … }` without a branch. Where a loop walks an array and compares its
//! elements, as sorting does, the processor often mispredicts the branch.
//!
//! If the test fails, each access goes to a cell that was just loaded, and each store puts back what was there.
//! `select` then removes the branch.

use super::{Context, TooLarge};
use crate::tac::graph::{Block, BlockId, Exit, Graph};
use crate::tac::induction::{Definitions, Linear};
use crate::tac::loops::Loops;
use crate::tac::{Address, Choice, LocalId, Op, Operand, Quad, Relation, Test, Type, Width};

/// The most quads in a body, and values that it changes.
const MAX_QUADS: usize = 7;
const MAX_CHANGED: usize = 2;
/// How far before the branch the loads of its operands may be.
const MAX_SEARCH: usize = 16;

/// An `int` in memory, and its value.
type LoadedCell = (Address, Operand);

/// An `if` with no `else`: `head` branches either to `arm` or past it.
struct Triangle {
    head: BlockId,
    arm: BlockId,
    /// The arm runs if this holds.
    test: Test,
    /// The cells that the head has loaded. The first is compared, and the arm stores to it.
    cells: Vec<LoadedCell>,
}

pub fn run(graph: &mut Graph, context: &Context<'_>) -> Result<(), TooLarge> {
    // C could have put the array in read-only memory, or share it with another thread.
    let sides =
        graph.blocks.indices().filter(|_| !context.program.links_with_c).flat_map(|id| [(id, 0), (id, 1)]);
    let mut triangles: Vec<Triangle> = sides.filter_map(|(id, side)| triangle(graph, id, side)).collect();
    if triangles.is_empty() {
        return Ok(());
    }
    let (loops, predecessors) = (Loops::new(graph), graph.predecessors());
    let (definitions, defined_in): (Definitions<'_>, _) = (graph.defining_ops(), graph.defining_blocks());
    triangles.retain(|Triangle { head, arm, cells, .. }| {
        let Some(id) = loops.innermost[*head] else { return false };
        let terms: Vec<(Operand, i32)> = Linear::of(cells[0].0.offset, &definitions).terms;
        let mut varying = terms
            .iter()
            .filter_map(|(operand, _)| operand.local())
            .filter(|&local| loops.contains(id, defined_in[local]));
        let is_counter =
            |local: LocalId| definitions[local].is_none() && defined_in[local] == loops.all[id].header;
        predecessors[*arm].len() == 1 && varying.clone().count() > 0 && varying.all(is_counter)
    });
    for triangle in triangles {
        move_arm(graph, triangle);
    }
    Ok(())
}

fn triangle(graph: &Graph, head: BlockId, side: usize) -> Option<Triangle> {
    let Exit::Branch(test, edges) = &graph.blocks[head].exit else { return None };
    let (arm, around) = (edges[side].to, &edges[1 - side]);
    let Block { parameters, quads, exit: Exit::Goto(onward), .. } = &graph.blocks[arm] else { return None };
    let is_ordering = !matches!(test.relation, Relation::Equal | Relation::NotEqual);
    let changed = onward.arguments.iter().zip(&around.arguments).filter(|(new, old)| new != old);
    if !(is_ordering && test.right.local().is_some() && onward.to == around.to && parameters.is_empty())
        || quads.len() > MAX_QUADS
        || changed.count() > MAX_CHANGED
    {
        return None;
    }
    let mut cells: Vec<LoadedCell> = loaded_cells(&graph.blocks[head]);
    let is_stored = |cell: Address| {
        quads.iter().any(|quad| matches!(quad.op, Op::Store { address, .. } if address == cell))
    };
    let compared: usize = cells
        .iter()
        .position(|&(cell, value)| [test.left, test.right].contains(&value) && is_stored(cell))?;
    cells.swap(0, compared);
    let can_move = |quad: &Quad| match quad.op {
        Op::Load { address, width, .. } | Op::Store { address, width, .. } => {
            width == Width::Int
                && (address.base == cells[0].0.base || cells.iter().any(|&(cell, _)| cell == address))
        }
        ref op => op.is_pure(),
    };
    let test = if side == 0 { *test } else { test.negated() };
    quads.iter().all(can_move).then_some(Triangle { head, arm, test, cells })
}

/// The `int`s that a block has loaded since it last changed memory, the latest first.
fn loaded_cells(block: &Block) -> Vec<LoadedCell> {
    let recent = block.quads.iter().rev().take(MAX_SEARCH).take_while(|quad| quad.op.is_removable());
    let cell = |quad: &Quad| match quad.op {
        Op::Load { to, address, width: Width::Int } => Some((address, Operand::Local(to))),
        _ => None,
    };
    recent.filter_map(cell).collect()
}

/// Moves the arm's quads into the head, with selections that make them harmless if the test fails.
fn move_arm(graph: &mut Graph, Triangle { head, arm, test, cells }: Triangle) {
    // What each load of the arm gives if the test fails.
    let mut loaded: Vec<(Operand, Operand)> = Vec::new();
    for Quad { mut op, at } in std::mem::take(&mut graph.blocks[arm].quads) {
        let mut choose = |yes: Operand, no: Operand| -> Operand {
            if yes == no || loaded.contains(&(yes, no)) {
                return yes;
            }
            let to = graph.temporary(Type::INT);
            let choice = Box::new(Choice { test, yes, no });
            graph.blocks[head].quads.push(Quad { op: Op::Select { to, choice }, at });
            Operand::Local(to)
        };
        if let Op::Load { address, .. } | Op::Store { address, .. } = &mut op {
            let (safe, old): LoadedCell = *cells.iter().find(|cell| cell.0 == *address).unwrap_or(&cells[0]);
            address.offset = choose(address.offset, safe.offset);
            match &mut op {
                Op::Store { value, .. } => *value = choose(*value, old),
                load => loaded.extend(load.target().map(|to| (Operand::Local(to), old))),
            }
        }
        graph.blocks[head].quads.push(Quad { op, at });
    }
}
