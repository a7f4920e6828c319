//! Hands a value from one turn of a loop to the next in a register, where the next would load it: `a[i - 1]`
//! after a store to `a[i]`. This is the scalar replacement of Callahan, Carr and Kennedy, "Improving Register
//! Allocation for Subscripted Variables" (1990), for loops of one block.

use super::alias::Aliases;
use super::{Context, TooLarge};
use crate::tac::graph::{BlockId, Graph};
use crate::tac::induction::{Access, SimpleLoop};
use crate::tac::{Address, LocalId, Op, Operand, Quad};

/// Each carried value takes a register for the whole loop.
const MAX_PER_LOOP: usize = 4;

/// A load, by its position, and the value that its cell in the next turn holds at the end of this one.
type Carried = (usize, Operand);

pub fn run(graph: &mut Graph, context: &Context<'_>) -> Result<(), TooLarge> {
    let loops: Vec<SimpleLoop> = SimpleLoop::all(graph);
    if loops.is_empty() {
        return Ok(());
    }
    let aliases = Aliases::new(graph, context);
    for found in &loops {
        let carried: Vec<Carried> = carried_loads(found, &aliases);
        if !carried.is_empty() {
            let preheader: BlockId = found.add_preheader(graph);
            for load in carried {
                carry(graph, found, preheader, load);
            }
        }
    }
    Ok(())
}

fn may_overlap(a: &Access, b: &Access, aliases: &Aliases<'_>) -> bool {
    match a.distance(b) {
        Some(distance) => -(a.width.bytes() as i32) < distance && distance < b.width.bytes() as i32,
        None => aliases.regions(a.address.base) & aliases.regions(b.address.base) != 0,
    }
}

fn carried_loads(found: &SimpleLoop, aliases: &Aliases<'_>) -> Vec<Carried> {
    let stores =
        |quads: std::ops::Range<usize>| found.accesses[quads].iter().flatten().filter(|it| it.is_store);
    let is_written = |access: &Access, quads| stores(quads).any(|store| may_overlap(access, store, aliases));
    let end = found.accesses.len();
    let next_value = |position: usize| -> Option<Operand> {
        let load: &Access = found.accesses[position].as_ref().filter(|it| !it.is_store)?;
        let stride: i32 = load.stride?;
        // A load that trails no store is left for the vectoriser.
        let is_ahead = |store: &Access| store.distance(load).map(i32::signum) == Some(stride.signum());
        if is_written(load, 0..position) || !(stride == 0 || stores(0..end).any(is_ahead)) {
            return None;
        }
        let is_next_cell = |other: &Access| other.distance(load) == Some(stride) && other.width == load.width;
        let last: usize = found.accesses.iter().rposition(|it| it.as_ref().is_some_and(is_next_cell))?;
        if is_written(found.accesses[last].as_ref()?, last + 1..end) {
            return None;
        }
        match found.body.quads[last].op {
            Op::Store { value, .. } => Some(value),
            ref load => load.target().map(Operand::Local),
        }
    };
    // The first load moves before the loop, and must not overtake a division that may fault.
    let may_fault = |quad: &Quad| matches!(quad.op, Op::Binary { .. }) && !quad.op.is_pure();
    let movable: usize = found.body.quads.iter().position(may_fault).unwrap_or(end);
    (0..movable).filter_map(|position| Some((position, next_value(position)?))).take(MAX_PER_LOOP).collect()
}

fn carry(graph: &mut Graph, found: &SimpleLoop, preheader: BlockId, (position, value): Carried) {
    let Quad { op: Op::Load { to, address, width }, at } = found.body.quads[position] else { return };
    let address = Address { offset: found.first_value(address.offset, graph, preheader), ..address };
    let mut from = graph.twin(to);
    graph.blocks[preheader].quads.push(Quad { op: Op::Load { to: from, address, width }, at });
    // A cell that never changes needs no parameter.
    if value != Operand::Local(to) {
        let [parameter, next] = [to; 2].map(|local| graph.twin(local));
        // The copy cuts a `char` down, as the store did.
        graph.blocks[found.id].quads.push(Quad { op: Op::Copy { to: next, from: value }, at });
        graph.blocks[found.id].parameters.push(parameter);
        for (source, argument) in [(preheader, from), (found.id, next)] {
            for edge in graph.blocks[source].exit.edges_to_mut(found.id) {
                edge.arguments.push(Operand::Local(argument));
            }
        }
        from = parameter;
    }
    graph.blocks[found.id].quads[position].op = Op::Copy { to, from: Operand::Local(from) };
}
