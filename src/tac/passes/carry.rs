//! Hands a value from one iteration of a loop to the next in a register, where the next would load it: `a[i - 1]`
//! after a store to `a[i]`. This is the scalar replacement of Callahan, Carr and Kennedy, "Improving Register
//! Allocation for Subscripted Variables" (1990), for loops of one block.

use super::alias::Aliases;
use super::{Context, TooLarge};
use crate::tac::graph::{BlockId, Graph};
use crate::tac::induction::{Access, SimpleLoop};
use crate::tac::{Address, Op, Operand, Quad};

/// Each carried value takes a register for the whole loop.
const MAX_PER_LOOP: usize = 4;

/// The position of a load in the loop, and the value from this iteration that it would read in the next.
type Carried = (usize, Operand);

pub fn run(graph: &mut Graph, context: &Context<'_>) -> Result<(), TooLarge> {
    let loops: Vec<SimpleLoop> = SimpleLoop::all(graph);
    if loops.is_empty() {
        return Ok(());
    }
    let aliases = Aliases::new(graph, context);
    for simple_loop in &loops {
        let carried: Vec<Carried> = carried_loads(simple_loop, &aliases);
        if !carried.is_empty() {
            let preheader: BlockId = simple_loop.add_preheader(graph);
            for load in carried {
                carry(graph, simple_loop, preheader, load);
            }
        }
    }
    Ok(())
}

fn carried_loads(simple_loop: &SimpleLoop, aliases: &Aliases<'_>) -> Vec<Carried> {
    let stores = |quads: std::ops::Range<usize>| {
        simple_loop.accesses[quads].iter().flatten().filter(|access| access.is_store)
    };
    let is_written = |access: &Access, quads| {
        stores(quads).any(|store| {
            let distance: Option<i64> = access.distance(store).map(i64::from);
            aliases.may_overlap([access, store].map(|cell| (cell.address, cell.width)), distance)
        })
    };
    let end = simple_loop.accesses.len();
    let next_value = |position: usize| -> Option<Operand> {
        let load: &Access = simple_loop.accesses[position].as_ref().filter(|access| !access.is_store)?;
        let stride: i32 = load.stride?;
        // Unless a store runs ahead of the load, the loop is left for the vectoriser.
        let is_ahead = |store: &Access| store.distance(load).map(i32::signum) == Some(stride.signum());
        if is_written(load, 0..position) || !(stride == 0 || stores(0..end).any(is_ahead)) {
            return None;
        }
        let is_next_cell = |other: &Access| other.distance(load) == Some(stride) && other.width == load.width;
        let last: usize =
            simple_loop.accesses.iter().rposition(|access| access.as_ref().is_some_and(is_next_cell))?;
        if is_written(simple_loop.accesses[last].as_ref()?, last + 1..end) {
            return None;
        }
        match simple_loop.body.quads[last].op {
            Op::Store { value, .. } => Some(value),
            ref load => load.target().map(Operand::Local),
        }
    };
    // The first load moves before the loop, and must not move past a division that may fault.
    let may_fault = |quad: &Quad| matches!(quad.op, Op::Binary { .. }) && !quad.op.is_pure();
    let movable: usize = simple_loop.body.quads.iter().position(may_fault).unwrap_or(end);
    (0..movable).filter_map(|position| Some((position, next_value(position)?))).take(MAX_PER_LOOP).collect()
}

/// Does the first iteration's load in the preheader, and replaces the load in the loop by a new parameter.
fn carry(graph: &mut Graph, simple_loop: &SimpleLoop, preheader: BlockId, (position, value): Carried) {
    let Quad { op: Op::Load { to, address, width }, at } = simple_loop.body.quads[position] else { return };
    let address = Address { offset: simple_loop.first_value(address.offset, graph, preheader), ..address };
    let mut from = graph.clone_local(to);
    graph.blocks[preheader].quads.push(Quad { op: Op::Load { to: from, address, width }, at });
    // A cell that never changes needs no parameter.
    if value != Operand::Local(to) {
        let [parameter, next] = [to; 2].map(|local| graph.clone_local(local));
        // The copy truncates to a `char`, as the store did.
        graph.blocks[simple_loop.id].quads.push(Quad { op: Op::Copy { to: next, from: value }, at });
        graph.blocks[simple_loop.id].parameters.push(parameter);
        for (source, argument) in [(preheader, from), (simple_loop.id, next)] {
            for edge in graph.blocks[source].exit.edges_to_mut(simple_loop.id) {
                edge.arguments.push(Operand::Local(argument));
            }
        }
        from = parameter;
    }
    graph.blocks[simple_loop.id].quads[position].op = Op::Copy { to, from: Operand::Local(from) };
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tac::testing::graph_after;

    #[test]
    fn a_load_of_what_the_last_iteration_stored_leaves_the_loop() {
        let tac = "function void f(int* a, int n)
                local int i, at, x
                i = 0
            again:
                at = i * 4
                x = a[at]
                x = x + i
                i = i + 1
                at = i * 4
                a[at] = x
                if i < n goto again
                return
            end";
        let loads_in_loop = |pass: &str| {
            let loops = SimpleLoop::all(&graph_after(pass, tac));
            loops[0].accesses.iter().flatten().filter(|access| !access.is_store).count()
        };
        assert_eq!([loads_in_loop("select"), loads_in_loop("carry")], [1, 0]);
    }
}
