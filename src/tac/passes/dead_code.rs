//! Removes quads and block parameters whose values nothing needs, also when they feed each other
//! round a loop. A division that may fault is always needed.

use index_vec::IndexVec;

use super::{Context, TooLarge};
use crate::tac::graph::{BlockId, ENTRY, Graph};
use crate::tac::{LocalId, Op, Operand};

pub fn run(graph: &mut Graph, _: &Context<'_>) -> Result<(), TooLarge> {
    let is_live: IndexVec<LocalId, bool> = live_values(graph);
    let kept: IndexVec<BlockId, Vec<bool>> = graph
        .blocks
        .iter()
        .map(|block| block.parameters.iter().map(|&parameter| is_live[parameter]).collect())
        .collect();
    for block in &mut graph.blocks {
        block.parameters.retain(|&parameter| is_live[parameter]);
        block
            .quads
            .retain(|quad| !quad.op.is_removable() || quad.op.target().is_some_and(|target| is_live[target]));
        for quad in &mut block.quads {
            if let Op::Call(call) = &mut quad.op {
                call.to = call.to.filter(|&to| is_live[to]);
            }
        }
        for edge in block.exit.edges_mut() {
            let mut is_kept = kept[edge.to].iter();
            edge.arguments.retain(|_| is_kept.next() == Some(&true));
        }
    }
    Ok(())
}

fn live_values(graph: &Graph) -> IndexVec<LocalId, bool> {
    let ops: IndexVec<LocalId, Option<&Op>> = graph.defining_ops();
    let mut arguments: IndexVec<LocalId, Vec<Operand>> = graph.per_local(Vec::new());
    let mut needed: Vec<Operand> =
        graph.blocks[ENTRY].parameters.iter().copied().map(Operand::Local).collect();
    for block in &graph.blocks {
        for quad in block.quads.iter().filter(|quad| !quad.op.is_removable()) {
            quad.op.each_operand(|&operand| needed.push(operand));
        }
        needed.extend(block.exit.own_operands());
        for edge in block.exit.edges() {
            for (&parameter, &argument) in graph.blocks[edge.to].parameters.iter().zip(&edge.arguments) {
                arguments[parameter].push(argument);
            }
        }
    }
    let mut is_live = graph.per_local(false);
    while let Some(operand) = needed.pop() {
        if let Some(local) = operand.local()
            && !is_live[local]
        {
            is_live[local] = true;
            needed.extend(&arguments[local]);
            if let Some(op) = ops[local] {
                op.each_operand(|&operand| needed.push(operand));
            }
        }
    }
    is_live
}
