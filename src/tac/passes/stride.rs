//! Where a loop walks down a column, as in `b[k * n + j]`, steps a pointer in place of the index.
//! `strength` has made a counter of `k * n` already.

use super::{Context, TooLarge};
use crate::tac::Arithmetic::{Add, Multiply};
use crate::tac::graph::{BlockId, Graph};
use crate::tac::induction::{Access, SimpleLoop, added_to};
use crate::tac::{Address, LocalId, Op, Operand, Program, Quad};

/// Each pointer takes a register for the whole loop.
const MAX_PER_LOOP: usize = 3;

/// An access that moves by `step * factor` bytes in each iteration.
struct ColumnWalk<'a> {
    access: &'a Access,
    step: Operand,
    factor: i32,
}

pub fn run(graph: &mut Graph, context: &Context<'_>) -> Result<(), TooLarge> {
    for simple_loop in SimpleLoop::all(graph) {
        let mut columns: Vec<ColumnWalk<'_>> = Vec::new();
        for access in simple_loop.accesses.iter().flatten() {
            if columns.len() < MAX_PER_LOOP
                && columns.iter().all(|column| access.distance(column.access).is_none())
            {
                columns.extend(column(&simple_loop, access));
            }
        }
        if !columns.is_empty() {
            let preheader: BlockId = simple_loop.add_preheader(graph);
            for column in columns {
                use_pointer(graph, context.program, &simple_loop, preheader, column);
            }
        }
    }
    Ok(())
}

fn column<'a>(simple_loop: &SimpleLoop, access: &'a Access) -> Option<ColumnWalk<'a>> {
    let mut varying = access.offset.terms.iter().filter(|term| simple_loop.defines(term.0));
    let (&(counter, factor), None) = (varying.next()?, varying.next()) else { return None };
    let next: Operand = simple_loop.next[simple_loop.parameter(counter)?];
    let step: Operand = added_to(counter, &simple_loop.definition(next)?.op)?;
    // Nothing is gained if the test still needs the counter. A step of one element is left for the vectoriser.
    let is_tested = [simple_loop.test.left, simple_loop.test.right]
        .iter()
        .any(|operand| [counter, next].contains(operand));
    let is_long = access.stride.is_none_or(|stride| stride.unsigned_abs() > access.width.bytes());
    (is_long && !is_tested && !simple_loop.defines(step) && !simple_loop.defines(access.address.base))
        .then_some(ColumnWalk { access, step, factor })
}

/// Adds a pointer parameter to the loop, and uses it for each access at a constant distance from the column.
fn use_pointer(
    graph: &mut Graph,
    program: &Program,
    simple_loop: &SimpleLoop,
    preheader: BlockId,
    column: ColumnWalk<'_>,
) {
    let Address { base, offset } = column.access.address;
    let ty = program.type_of(&graph.locals, base);
    let [first, pointer, next]: [LocalId; 3] = [ty; 3].map(|ty| graph.temporary(ty));
    let start: Operand = simple_loop.first_value(offset, graph, preheader);
    let bytes: Operand = graph.append(preheader, Multiply, column.step, Operand::Constant(column.factor));
    graph.blocks[simple_loop.id].parameters.push(pointer);
    for (block, to, left, right) in
        [(preheader, first, base, start), (simple_loop.id, next, Operand::Local(pointer), bytes)]
    {
        graph.blocks[block]
            .quads
            .push(Quad { op: Op::Binary { to, op: Add, left, right }, at: simple_loop.body.at });
        for edge in graph.blocks[block].exit.edges_to_mut(simple_loop.id) {
            edge.arguments.push(Operand::Local(to));
        }
    }
    for (quad, access) in graph.blocks[simple_loop.id].quads.iter_mut().zip(&simple_loop.accesses) {
        if let Op::Load { address, .. } | Op::Store { address, .. } = &mut quad.op
            && let Some(distance) = access.as_ref().and_then(|access| access.distance(column.access))
        {
            *address = Address { base: Operand::Local(pointer), offset: Operand::Constant(distance) };
        }
    }
}
