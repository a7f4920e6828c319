//! A graph as text.

use super::{Names, Notation};
use crate::tac::graph::{Block, BlockId, Edge, Exit, Graph};
use crate::tac::{Op, Operand};

/// The lines of each block of a graph: its name, its quads and its exit.
pub fn block_lines(names: &Names<'_>, graph: &Graph) -> Vec<Vec<String>> {
    // Most locals of an optimised graph are gone, and the names should not have gaps for them.
    let mut graph = graph.clone();
    graph.compact_locals();
    let notation = Notation::new(names, &graph.locals);
    let with_values = |block: BlockId, values: Vec<String>| -> String {
        if values.is_empty() {
            format!("B{}", block.raw())
        } else {
            format!("B{}({})", block.raw(), values.join(", "))
        }
    };
    let edge = |edge: &Edge| {
        with_values(edge.to, edge.arguments.iter().map(|&argument| notation.operand(argument)).collect())
    };
    let plain = |op: &Op| notation.lines(op, |_| String::new());
    let lines = |(id, block): (BlockId, &Block)| -> Vec<String> {
        let parameters: Vec<String> =
            block.parameters.iter().map(|&parameter| notation.operand(Operand::Local(parameter))).collect();
        let exit: Vec<String> = match &block.exit {
            Exit::Goto(only) => vec![format!("goto {}", edge(only))],
            Exit::Branch(test, [yes, no]) => {
                vec![format!("{} goto {} else {}", notation.condition(*test), edge(yes), edge(no))]
            }
            Exit::Return(value) => plain(&Op::Return(*value)),
            Exit::Fault(message) => plain(&Op::Fault(*message)),
        };
        let quads = block.quads.iter().flat_map(|quad| plain(&quad.op));
        [with_values(id, parameters) + ":"].into_iter().chain(quads).chain(exit).collect()
    };
    graph.blocks.iter_enumerated().map(lines).collect()
}
