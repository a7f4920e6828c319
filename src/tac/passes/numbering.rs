//! Value numbering over the dominator tree, after Briggs, Cooper and Simpson, "Value Numbering"
//! (1997). A quad that repeats an earlier one on every path is dropped, and so is a copy, a
//! parameter that always gets one value, and a test whose outcome an earlier branch has settled.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::algebra::{Simplifier, usual_form};
use super::{Context, TooLarge};
use crate::tac::dominators::Dominators;
use crate::tac::graph::{Block, BlockId, Exit, Graph};
use crate::tac::{Arithmetic, LocalId, Op, Operand, Quad, Test, Type};

/// Each round settles one more level of nested loops.
const PARAMETER_ROUNDS: usize = 4;

/// The value that stands for each local that has been dropped.
struct Replacements(IndexVec<LocalId, Option<Operand>>);

impl Replacements {
    fn apply(&self, operand: &mut Operand) {
        while let Some(&Some(better)) = operand.local().and_then(|local| self.0.get(local)) {
            *operand = better;
        }
    }
}

pub fn run(graph: &mut Graph, _: &Context<'_>) -> Result<(), TooLarge> {
    graph.sort();
    let mut replacements: Replacements = Replacements(graph.per_local(None));
    let (dominators, predecessors) = (Dominators::new(graph), graph.predecessors());
    for _ in 0..PARAMETER_ROUNDS {
        let found: usize = graph
            .blocks
            .indices()
            .map(|id| settle_parameters(graph, id, &predecessors[id], &mut replacements))
            .sum();
        if found == 0 {
            break;
        }
    }
    let mut simplifier: Simplifier = Simplifier::new(&graph.locals);
    let mut computed: FxHashMap<(Op, Type), (LocalId, BlockId)> = FxHashMap::default();
    let mut holds_from: FxHashMap<Test, BlockId> = FxHashMap::default();
    // The graph keeps its shape until the end, as the dominators must stay true.
    let mut decided: Vec<(BlockId, bool)> = Vec::new();
    for id in graph.blocks.indices() {
        if let [only] = predecessors[id][..]
            && let Exit::Branch(test, [yes, _]) = &graph.blocks[only].exit
        {
            holds_from.insert(if yes.to == id { *test } else { test.negated() }, id);
        }
        settle_parameters(graph, id, &predecessors[id], &mut replacements);
        let mut block: Block = std::mem::take(&mut graph.blocks[id]);
        block.quads.retain_mut(|Quad { op, .. }| {
            op.each_operand_mut(|operand| replacements.apply(operand));
            let mut value: Option<Operand> = simplifier.simplify(op, &graph.locals);
            let Some(target) = op.target() else { return true };
            // A division that faults has done so the first time.
            if value.is_none() && !matches!(op, Op::Load { .. } | Op::Call(_)) {
                let mut key: Op = op.clone();
                key.retarget(LocalId::new(0));
                let earlier: &mut (LocalId, BlockId) =
                    computed.entry((key, graph.locals[target].ty)).or_insert((target, id));
                if !dominators.dominates(earlier.1, id) {
                    *earlier = (target, id);
                }
                value = (earlier.0 != target).then_some(Operand::Local(earlier.0));
            }
            replacements.0[target] = value;
            value.is_none()
        });
        block.exit.each_operand_mut(|operand| replacements.apply(operand));
        if let Exit::Branch(test, _) = &mut block.exit {
            *test = usual_form(*test);
            if let Some((left, mask)) = simplifier.low_bits(*test) {
                let to: LocalId = graph.temporary(Type::INT);
                block.quads.push(Quad {
                    op: Op::Binary { to, op: Arithmetic::And, left, right: Operand::Constant(mask) },
                    at: block.at,
                });
                test.left = Operand::Local(to);
            }
            let is_known =
                |test: Test| holds_from.get(&test).is_some_and(|&from| dominators.dominates(from, id));
            if let Some(holds) = test.outcome().or([true, false]
                .into_iter()
                .find(|&holds| is_known(if holds { *test } else { test.negated() })))
            {
                decided.push((id, holds));
            }
        }
        graph.blocks[id] = block;
    }
    for (id, holds) in decided {
        graph.blocks[id].exit = Exit::Goto(graph.blocks[id].exit.edges()[usize::from(!holds)].clone());
    }
    graph.sort();
    Ok(())
}

/// Replaces each parameter of a block that only ever gets one value, apart from itself. Returns
/// how many there were.
fn settle_parameters(
    graph: &Graph,
    id: BlockId,
    predecessors: &[BlockId],
    replacements: &mut Replacements,
) -> usize {
    let mut settled: usize = 0;
    for (position, &parameter) in graph.blocks[id].parameters.iter().enumerate() {
        let edges = predecessors
            .iter()
            .flat_map(|&from| graph.blocks[from].exit.edges())
            .filter(|edge| edge.to == id);
        let resolved = edges.map(|edge| {
            let mut argument: Operand = edge.arguments[position];
            replacements.apply(&mut argument);
            argument
        });
        let mut others = resolved.filter(|&argument| argument != Operand::Local(parameter));
        if replacements.0[parameter].is_none()
            && let Some(first) = others.next()
            && others.all(|other| other == first)
        {
            replacements.0[parameter] = Some(first);
            settled += 1;
        }
    }
    settled
}
