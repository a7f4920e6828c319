//! Turns a function's last call to itself into a jump back to its start.
//!
//! `return x + f(…)` and `return x * f(…)` count too. Wrapping arithmetic is associative, so the
//! pending additions or multiplications are gathered in one more parameter. Tail calls to other
//! functions become jumps when instructions are selected.

use super::{Context, TooLarge};
use crate::tac::graph::{Block, BlockId, ENTRY, Edge, Exit, Graph};
use crate::tac::{Arithmetic, Callee, FunctionId, LocalId, Op, Operand, Type};

struct TailCall {
    block: BlockId,
    /// The position of the call among the block's quads.
    at: usize,
    /// What is done to the result before it is returned.
    pending: Option<(Arithmetic, Operand)>,
}

pub fn run(graph: &mut Graph, context: &Context<'_>) -> Result<(), TooLarge> {
    let mut calls: Vec<TailCall> =
        graph.blocks.indices().filter_map(|block| tail_call(graph, block, context.function)).collect();
    // A callee could be handed a pointer into this frame, so it needs a frame of its own.
    if calls.is_empty() || !graph.slots().is_empty() {
        return Ok(());
    }
    let operator: Option<Arithmetic> = calls.iter().find_map(|call| Some(call.pending?.0));
    calls.retain(|call| call.pending.is_none_or(|(op, _)| Some(op) == operator));
    let accumulator: Option<(Arithmetic, LocalId)> = operator.map(|op| (op, graph.temporary(Type::INT)));
    // Where `add_entry` will put the head of the loop.
    let start: BlockId = graph.blocks.next_idx();
    for TailCall { block, at, pending } in calls {
        let Op::Call(call) = graph.blocks[block].quads.remove(at).op else { continue };
        let mut arguments: Vec<Operand> = call.arguments;
        if let Some((op, accumulator)) = accumulator {
            if pending.is_some() {
                graph.blocks[block].quads.pop();
            }
            arguments.push(pending.map_or(Operand::Local(accumulator), |(_, value)| {
                graph.append(block, op, Operand::Local(accumulator), value)
            }));
        }
        graph.blocks[block].exit = Exit::Goto(Edge { to: start, arguments });
    }
    for block in graph.blocks.indices() {
        if let (Exit::Return(Some(value)), Some((op, accumulator))) = (&graph.blocks[block].exit, accumulator)
        {
            graph.blocks[block].exit =
                Exit::Return(Some(graph.append(block, op, Operand::Local(accumulator), *value)));
        }
    }
    add_entry(graph, accumulator);
    Ok(())
}

/// The old entry becomes the head of the loop, as the last block, under a new entry.
fn add_entry(graph: &mut Graph, accumulator: Option<(Arithmetic, LocalId)>) {
    let mut head = std::mem::take(&mut graph.blocks[ENTRY]);
    let parameters: Vec<LocalId> =
        head.parameters.iter().map(|&parameter| graph.clone_local(parameter)).collect();
    let mut edge = Edge::passing(graph.blocks.next_idx(), &parameters);
    if let Some((op, accumulator)) = accumulator {
        head.parameters.push(accumulator);
        let neutral: i32 = if op == Arithmetic::Multiply { 1 } else { 0 };
        edge.arguments.push(Operand::Constant(neutral));
    }
    graph.blocks[ENTRY] = Block { parameters, quads: Vec::new(), exit: Exit::Goto(edge), at: head.at };
    graph.blocks.push(head);
}

/// The call of `function` that ends a block, if there is one.
fn tail_call(graph: &Graph, block: BlockId, function: FunctionId) -> Option<TailCall> {
    let Block { quads, exit: Exit::Return(returned), .. } = &graph.blocks[block] else { return None };
    // What comes after the call will come before it, so it must only compute.
    let at: usize = quads.iter().rposition(|quad| !quad.op.is_pure())?;
    let Op::Call(call) = &quads[at].op else { return None };
    let result: Option<Operand> = call.to.map(Operand::Local);
    let mut reads = 0;
    for quad in &quads[at + 1..] {
        quad.op.each_operand(|&operand| reads += usize::from(Some(operand) == result));
    }
    let pending: Option<(Arithmetic, Operand)> = match quads[quads.len() - 1].op {
        _ if call.callee != Callee::Function(function) => return None,
        _ if reads == 0 && *returned == result => None,
        Op::Binary { to, op: op @ (Arithmetic::Add | Arithmetic::Multiply), left, right }
            if reads == 1
                && *returned == Some(Operand::Local(to))
                && graph.returns == Type::INT
                && [Some(left), Some(right)].contains(&result) =>
        {
            Some((op, if Some(left) == result { right } else { left }))
        }
        _ => return None,
    };
    Some(TailCall { block, at, pending })
}
