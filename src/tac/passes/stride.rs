//! Where a loop walks down a column, as in `b[k * n + j]`, steps a pointer in place of the index.
//! `strength` has made a counter of `k * n` already.

use super::{Context, TooLarge};
use crate::tac::Arithmetic::{Add, Multiply};
use crate::tac::graph::{BlockId, Graph};
use crate::tac::induction::{Access, SimpleLoop};
use crate::tac::{Address, LocalId, Op, Operand, Program, Quad};

/// Each pointer takes a register for the whole loop.
const MAX_PER_LOOP: usize = 3;

/// An access that moves by `step * factor` bytes in each turn.
struct Column<'a> {
    access: &'a Access,
    step: Operand,
    factor: i32,
}

pub fn run(graph: &mut Graph, context: &Context<'_>) -> Result<(), TooLarge> {
    for found in SimpleLoop::all(graph) {
        let mut columns: Vec<Column<'_>> = Vec::new();
        for access in found.accesses.iter().flatten() {
            if columns.len() < MAX_PER_LOOP && columns.iter().all(|it| access.distance(it.access).is_none()) {
                columns.extend(column(&found, access));
            }
        }
        if !columns.is_empty() {
            let preheader: BlockId = found.add_preheader(graph);
            for column in columns {
                use_pointer(graph, context.program, &found, preheader, column);
            }
        }
    }
    Ok(())
}

fn column<'a>(found: &SimpleLoop, access: &'a Access) -> Option<Column<'a>> {
    let mut varying = access.offset.terms.iter().filter(|term| found.defines(term.0));
    let (&(counter, factor), None) = (varying.next()?, varying.next()) else { return None };
    let next: Operand = found.next[found.parameter(counter)?];
    let step: Operand = found.body.quads.iter().find_map(|quad| match quad.op {
        Op::Binary { to, op: Add, left, right } if Operand::Local(to) == next => {
            [(left, right), (right, left)].into_iter().find(|pair| pair.0 == counter).map(|pair| pair.1)
        }
        _ => None,
    })?;
    // A counter that the test reads would stay, and a step of one element is for the vectoriser.
    let is_tested = [found.test.left, found.test.right].iter().any(|it| [counter, next].contains(it));
    let is_long = access.stride.is_none_or(|stride| stride.unsigned_abs() > access.width.bytes());
    (is_long && !is_tested && !found.defines(step) && !found.defines(access.address.base)).then_some(Column {
        access,
        step,
        factor,
    })
}

fn use_pointer(
    graph: &mut Graph,
    program: &Program,
    found: &SimpleLoop,
    preheader: BlockId,
    column: Column<'_>,
) {
    let Address { base, offset } = column.access.address;
    let ty = program.type_of(&graph.locals, base);
    let [first, pointer, next]: [LocalId; 3] = [ty; 3].map(|ty| graph.temporary(ty));
    let start: Operand = found.first_value(offset, graph, preheader);
    let bytes: Operand = graph.append(preheader, Multiply, column.step, Operand::Constant(column.factor));
    graph.blocks[found.id].parameters.push(pointer);
    for (block, to, left, right) in
        [(preheader, first, base, start), (found.id, next, Operand::Local(pointer), bytes)]
    {
        graph.blocks[block]
            .quads
            .push(Quad { op: Op::Binary { to, op: Add, left, right }, at: found.body.at });
        for edge in graph.blocks[block].exit.edges_to_mut(found.id) {
            edge.arguments.push(Operand::Local(to));
        }
    }
    for (quad, access) in graph.blocks[found.id].quads.iter_mut().zip(&found.accesses) {
        if let Op::Load { address, .. } | Op::Store { address, .. } = &mut quad.op
            && let Some(distance) = access.as_ref().and_then(|access| access.distance(column.access))
        {
            *address = Address { base: Operand::Local(pointer), offset: Operand::Constant(distance) };
        }
    }
}
