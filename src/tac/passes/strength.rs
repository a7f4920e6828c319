//! Strength reduction. Where a loop adds a fixed step to `i` and computes `i * k`, the product
//! becomes a loop variable of its own, which grows by `step * k`.

use index_vec::{IndexVec, index_vec};

use super::{Context, TooLarge};
use crate::tac::graph::{BlockId, Graph};
use crate::tac::induction::added_to;
use crate::tac::loops::{LoopId, Loops};
use crate::tac::{Arithmetic, LocalId, Op, Operand, Type};

/// Each new variable takes a register for the whole loop.
const MAX_PER_LOOP: usize = 3;

/// A header's parameter that grows by a fixed step.
#[derive(Clone, Copy)]
struct Counter {
    of_loop: LoopId,
    initial: Operand,
    step: Operand,
}

pub fn run(graph: &mut Graph, _: &Context<'_>) -> Result<(), TooLarge> {
    let loops = Loops::with_preheaders(graph);
    if loops.all.is_empty() {
        return Ok(());
    }
    let defined_in: IndexVec<LocalId, BlockId> = graph.defining_blocks();
    let is_invariant = |operand: Operand, id: LoopId| loops.is_invariant(operand, id, &defined_in);
    let counters: IndexVec<LocalId, Option<Counter>> = find_counters(graph, &loops, is_invariant);
    let mut added: IndexVec<LoopId, usize> = index_vec![0; loops.all.len()];
    let lengths: Vec<usize> = graph.blocks.iter().map(|block| block.quads.len()).collect();
    for (block, at) in
        graph.blocks.indices().zip(lengths).flat_map(|(block, length)| (0..length).map(move |at| (block, at)))
    {
        let Op::Binary { to, op: Arithmetic::Multiply, left, right } = graph.blocks[block].quads[at].op
        else {
            continue;
        };
        let reducible = |(variable, factor): (Operand, Operand)| -> Option<(Counter, Operand)> {
            let counter: Counter = counters[variable.local()?]?;
            // A power of two costs one shift, or nothing in an address.
            let is_cheap = factor.constant().is_some_and(|factor| factor.count_ones() == 1);
            let is_worth_it = !is_cheap
                && loops.innermost[block] == Some(counter.of_loop)
                && added[counter.of_loop] < MAX_PER_LOOP;
            (is_worth_it && is_invariant(factor, counter.of_loop)).then_some((counter, factor))
        };
        if let Some((counter, factor)) = [(left, right), (right, left)].into_iter().find_map(reducible) {
            added[counter.of_loop] += 1;
            graph.blocks[block].quads[at].op =
                Op::Copy { to, from: add_product(graph, &loops, counter, factor) };
        }
    }
    Ok(())
}

/// For each local, its start and step if it is a counter of a loop with one latch.
fn find_counters(
    graph: &Graph,
    loops: &Loops,
    is_invariant: impl Fn(Operand, LoopId) -> bool,
) -> IndexVec<LocalId, Option<Counter>> {
    let ops: IndexVec<LocalId, Option<&Op>> = graph.defining_ops();
    let mut counters: IndexVec<LocalId, Option<Counter>> = graph.per_local(None);
    for (id, natural_loop) in
        loops.all.iter_enumerated().filter(|(_, natural_loop)| natural_loop.latches.len() == 1)
    {
        let arguments = |from: BlockId| {
            graph.blocks[from].exit.edges_to(natural_loop.header).flat_map(|edge| &edge.arguments)
        };
        let values = arguments(natural_loop.entries[0]).zip(arguments(natural_loop.latches[0]));
        for (&parameter, (&initial, next)) in graph.blocks[natural_loop.header].parameters.iter().zip(values)
        {
            let step: Option<Operand> =
                next.local().and_then(|next| added_to(Operand::Local(parameter), ops[next]?));
            counters[parameter] = step.filter(|&step| is_invariant(step, id)).map(|step| Counter {
                of_loop: id,
                initial,
                step,
            });
        }
    }
    counters
}

/// Adds a parameter to the loop's header that always equals the counter times `factor`.
fn add_product(graph: &mut Graph, loops: &Loops, counter: Counter, factor: Operand) -> Operand {
    let natural_loop = &loops.all[counter.of_loop];
    let preheader: BlockId = natural_loop.entries[0];
    let latch: BlockId = natural_loop.latches[0];
    let product = graph.temporary(Type::INT);
    graph.blocks[natural_loop.header].parameters.push(product);
    let initial: Operand = graph.append(preheader, Arithmetic::Multiply, counter.initial, factor);
    let step: Operand = graph.append(preheader, Arithmetic::Multiply, counter.step, factor);
    let next: Operand = graph.append(latch, Arithmetic::Add, Operand::Local(product), step);
    for (from, value) in [(preheader, initial), (latch, next)] {
        for edge in graph.blocks[from].exit.edges_to_mut(natural_loop.header) {
            edge.arguments.push(value);
        }
    }
    Operand::Local(product)
}
