//! If-conversion: a branch that only chooses between two cheap values computes both, and selects one.
//! A conditional move costs a cycle, and a mispredicted branch about fifteen.

use index_vec::IndexVec;

use super::{Context, TooLarge};
use crate::tac::graph::{Block, BlockId, Edge, Exit, Graph};
use crate::tac::{Choice, Op, Operand, Quad, Type};

/// The most quads, selections included, that are worth running to save a branch.
const MAX_COST: usize = 7;

pub fn run(graph: &mut Graph, _: &Context<'_>) -> Result<(), TooLarge> {
    graph.sort();
    let mut in_degrees: IndexVec<BlockId, usize> = graph.predecessors().iter().map(Vec::len).collect();
    // Backwards, so that an inner choice is already a quad when the one around it is considered.
    for id in graph.blocks.indices().rev() {
        convert(graph, id, &mut in_degrees);
    }
    graph.sort();
    Ok(())
}

/// What one side of a branch computes, and where it then goes.
fn arm<'a>(
    graph: &'a Graph,
    edge: &'a Edge,
    in_degrees: &IndexVec<BlockId, usize>,
) -> Option<(&'a [Quad], &'a Exit)> {
    let Block { parameters, quads, exit, .. } = &graph.blocks[edge.to];
    let is_cheap =
        |quad: &Quad| quad.op.is_pure() && !matches!(quad.op, Op::Binary { op, .. } if op.divides());
    (in_degrees[edge.to] == 1
        && parameters.is_empty()
        && quads.len() < MAX_COST
        && quads.iter().all(is_cheap))
    .then_some((quads, exit))
}

/// Replaces the branch that ends a block, or returns `None` if that is not possible or not worth it.
fn convert(graph: &mut Graph, id: BlockId, in_degrees: &mut IndexVec<BlockId, usize>) -> Option<()> {
    let Exit::Branch(test, edges) = graph.blocks[id].exit.clone() else { return None };
    let direct: [Exit; 2] = edges.clone().map(Exit::Goto);
    let sides: [(&[Quad], &Exit); 2] =
        [0, 1].map(|side| arm(graph, &edges[side], in_degrees).unwrap_or((&[], &direct[side])));
    let (mut exit, types): (Exit, Vec<Type>) = match (sides[0].1, sides[1].1) {
        (Exit::Goto(yes), Exit::Goto(no)) if yes.to == no.to && yes.arguments.len() <= 8 * MAX_COST => (
            sides[0].1.clone(),
            graph.blocks[yes.to].parameters.iter().map(|&parameter| graph.locals[parameter].ty).collect(),
        ),
        (Exit::Return(Some(_)), Exit::Return(Some(_))) => (sides[0].1.clone(), vec![graph.returns]),
        _ => return None,
    };
    let [yes, no]: [Vec<Operand>; 2] = sides.map(|(_, exit)| {
        exit.own_operands().chain(exit.edges().iter().flat_map(|edge| edge.arguments.clone())).collect()
    });
    let mut quads: Vec<Quad> = [sides[0].0, sides[1].0].concat();
    if quads.len() + 2 * yes.iter().zip(&no).filter(|(yes, no)| yes != no).count() > MAX_COST + 1 {
        return None;
    }
    let mut choices = no.into_iter().zip(types);
    exit.each_operand_mut(|value| {
        if let Some((no, ty)) = choices.next().filter(|(no, _)| no != value) {
            let to = graph.temporary(ty);
            quads.push(Quad {
                op: Op::Select { to, choice: Box::new(Choice { test, yes: *value, no }) },
                at: graph.blocks[id].at,
            });
            *value = Operand::Local(to);
        }
    });
    for edge in exit.edges() {
        in_degrees[edge.to] -= 1;
    }
    graph.blocks[id].quads.extend(quads);
    graph.blocks[id].exit = exit;
    Some(())
}
