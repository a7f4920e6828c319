//! Replaces calls to small functions by their bodies.
//!
//! Calls inside a copied body are considered in the next round. The rounds are few and the growth
//! is capped, which is what bounds the inlining of a recursive function. Each remaining call to such a
//! function gets a copy of its base case, so that a call which would return at once is not made.

use std::borrow::Cow;

use super::{Context, TooLarge};
use crate::source::sorting::sort_by_key;
use crate::tac::graph::{Block, BlockId, ENTRY, Edge, Exit, Graph};
use crate::tac::loops::Loops;
use crate::tac::{Call, Callee, LocalId, Op, Operand, Quad, Type};

const ROUNDS: usize = 3;
/// The largest function, in quads, that is inlined: anywhere, and at a call inside a loop.
const MAX_SIZE: usize = 30;
const MAX_SIZE_IN_LOOP: usize = 90;
/// The same for a function that calls itself.
const MAX_RECURSIVE_SIZE: usize = 20;
/// The most quads on the way to the return of a base case.
const MAX_BASE_CASE: usize = 4;
/// A function may double, and grow by this many quads on top of that.
const GROWTH: usize = 400;
/// A callee's arrays become the caller's, for as long as the caller runs.
const MAX_SLOT_BYTES: u64 = 256;

pub fn run(graph: &mut Graph, context: &Context<'_>) -> Result<(), TooLarge> {
    let mut budget: usize = graph.size() + GROWTH;
    for _ in 0..ROUNDS {
        if !calls(graph).any(|call| small_callee(call, context, MAX_SIZE_IN_LOOP).is_some()) {
            break;
        }
        graph.sort();
        let loops = Loops::new(graph);
        // The innermost loops come first, before the budget runs out.
        let mut blocks: Vec<BlockId> = graph.blocks.indices().collect();
        sort_by_key(&mut blocks, |&block| std::cmp::Reverse(loops.depth(block)));
        for block in blocks {
            let limit: usize = if loops.depth(block) > 0 { MAX_SIZE_IN_LOOP } else { MAX_SIZE };
            let whole = |call: &Call| small_callee(call, context, limit).map(Cow::Borrowed);
            inline_calls(graph, block, whole, &mut budget);
        }
    }
    for block in graph.blocks.indices() {
        inline_calls(graph, block, |call| base_case(call, context).map(Cow::Owned), &mut budget);
    }
    Ok(())
}

fn calls(graph: &Graph) -> impl Iterator<Item = &Call> {
    graph.quads().filter_map(|quad| if let Op::Call(call) = &quad.op { Some(&**call) } else { None })
}

/// The function that is called, if it has at most `limit` quads, and whether it calls itself.
fn callee<'a>(call: &Call, context: &Context<'a>, limit: usize) -> Option<(&'a Graph, bool)> {
    let Callee::Function(id) = call.callee else { return None };
    let graph: &Graph =
        context.previous[id].as_ref().filter(|body| body.blocks.len() <= limit && body.size() <= limit)?;
    Some((graph, calls(graph).any(|inner| inner.callee == call.callee)))
}

fn small_callee<'a>(call: &Call, context: &Context<'a>, limit: usize) -> Option<&'a Graph> {
    let (callee, is_recursive) = callee(call, context, limit)?;
    let slot_bytes: u64 = callee.slots().into_iter().map(|slot| callee.locals[slot].bytes()).sum();
    // Inlining a function into itself causes spills, so it pays only for a tiny one.
    (slot_bytes <= MAX_SLOT_BYTES && (!is_recursive || callee.size() <= MAX_RECURSIVE_SIZE)).then_some(callee)
}

/// For a recursive function whose first test may return at once: that test, with a call on its other side.
fn base_case(call: &Call, context: &Context<'_>) -> Option<Graph> {
    let mut graph: Graph =
        callee(call, context, MAX_SIZE_IN_LOOP).filter(|&(_, is_worth_it)| is_worth_it)?.0.clone();
    let test: BlockId = if let Exit::Goto(edge) = &graph.blocks[ENTRY].exit { edge.to } else { ENTRY };
    let Exit::Branch(_, edges) = &graph.blocks[test].exit else { return None };
    let returns = |edge: &Edge| {
        let block = &graph.blocks[edge.to];
        matches!(block.exit, Exit::Return(_)) && block.quads.iter().all(|quad| quad.op.is_pure())
    };
    let deeper: usize = 1 - edges.iter().position(returns)?;
    let arguments = graph.blocks[ENTRY].parameters.iter().copied().map(Operand::Local).collect();
    let to: Option<LocalId> = (graph.returns != Type::VOID).then(|| graph.temporary(graph.returns));
    let at: u32 = graph.blocks[test].at;
    let quads = vec![Quad { op: Op::Call(Box::new(Call { to, callee: call.callee, arguments })), at }];
    let exit = Exit::Return(to.map(Operand::Local));
    let rest: BlockId = graph.blocks.push(Block { parameters: Vec::new(), quads, exit, at });
    graph.blocks[test].exit.edges_mut()[deeper] = Edge::plain(rest);
    graph.sort();
    // What comes before the test runs twice, so it may only compute.
    let is_cheap = graph.quads().count() <= MAX_BASE_CASE + 1 && graph.slots().is_empty();
    (is_cheap && graph.quads().filter(|quad| !quad.op.is_pure()).count() == 1).then_some(graph)
}

/// Inlines each call in a block for which `body_for` gives a body that fits the budget.
fn inline_calls<'a>(
    graph: &mut Graph,
    mut block: BlockId,
    body_for: impl Fn(&Call) -> Option<Cow<'a, Graph>>,
    budget: &mut usize,
) {
    for quad in std::mem::take(&mut graph.blocks[block].quads) {
        if let Op::Call(call) = &quad.op
            && let Some(body) = body_for(call).filter(|body| body.size() <= *budget)
        {
            *budget -= body.size();
            block = splice(graph, block, call, &body);
        } else {
            graph.blocks[block].quads.push(quad);
        }
    }
}

/// Ends `block` with a jump into a copy of `callee`, and returns the block that the copy returns to.
fn splice(graph: &mut Graph, block: BlockId, call: &Call, callee: &Graph) -> BlockId {
    let first_local: LocalId = graph.locals.next_idx();
    let first_block: BlockId = graph.blocks.next_idx();
    let after: BlockId = first_block + callee.blocks.len();
    graph.locals.extend(callee.locals.iter().copied());
    for mut copy in callee.blocks.iter().cloned() {
        copy.rename_locals(|local| first_local + local.index());
        for edge in copy.exit.edges_mut().iter_mut() {
            edge.to = first_block + edge.to.index();
        }
        if let Exit::Return(value) = copy.exit {
            copy.exit = Exit::Goto(Edge { to: after, arguments: call.to.and(value).into_iter().collect() });
        }
        graph.blocks.push(copy);
    }
    let enter = Exit::Goto(Edge { to: first_block, arguments: call.arguments.clone() });
    let exit: Exit = std::mem::replace(&mut graph.blocks[block].exit, enter);
    graph.blocks.push(Block {
        parameters: call.to.into_iter().collect(),
        quads: Vec::new(),
        exit,
        at: graph.blocks[block].at,
    })
}
