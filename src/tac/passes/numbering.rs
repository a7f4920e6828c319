//! Value numbering over the dominator tree, after Briggs, Cooper and Simpson, "Value Numbering"
//! (1997). A quad that repeats an earlier one on every path is dropped, and so is a copy, a
//! parameter that always gets one value, and a test whose outcome an earlier branch has settled.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::algebra::{Simplifier, canonical_test};
use super::{Context, TooLarge};
use crate::tac::dominators::Dominators;
use crate::tac::graph::{BlockId, Exit, Graph};
use crate::tac::{Arithmetic, LocalId, Op, Operand, Test, Type, Variable};

/// Each round finds the trivial parameters of one more level of nested loops.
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

/// The facts from the blocks so far. Each is valid in the blocks dominated by the one where it was found.
struct ValueNumbering {
    dominators: Dominators,
    replacements: Replacements,
    simplifier: Simplifier,
    /// Each computation, with its target left out: the local that has its value, and that one's block.
    computed: FxHashMap<(Op, Type), (LocalId, BlockId)>,
    /// For a test that a branch has decided, the block from which it holds.
    holds_from: FxHashMap<Test, BlockId>,
}

pub fn run(graph: &mut Graph, _: &Context<'_>) -> Result<(), TooLarge> {
    graph.sort();
    let predecessors: IndexVec<BlockId, Vec<BlockId>> = graph.predecessors();
    let mut numbering = ValueNumbering {
        dominators: Dominators::new(graph),
        replacements: trivial_parameters(graph, &predecessors),
        simplifier: Simplifier::new(&graph.locals),
        computed: FxHashMap::default(),
        holds_from: FxHashMap::default(),
    };
    // The graph keeps its shape until the end, as the dominators must stay true.
    let mut decided: Vec<(BlockId, bool)> = Vec::new();
    for id in graph.blocks.indices() {
        if let [only] = predecessors[id][..]
            && let Exit::Branch(test, [yes, _]) = &graph.blocks[only].exit
        {
            numbering.holds_from.insert(if yes.to == id { *test } else { test.negated() }, id);
        }
        replace_trivial_parameters(graph, id, &predecessors[id], &mut numbering.replacements);
        graph.blocks[id].quads.retain_mut(|quad| numbering.is_needed(&mut quad.op, id, &graph.locals));
        if let Some(holds) = numbering.exit(graph, id) {
            decided.push((id, holds));
        }
    }
    for (id, holds) in decided {
        graph.blocks[id].exit = Exit::Goto(graph.blocks[id].exit.edges()[usize::from(!holds)].clone());
    }
    graph.sort();
    Ok(())
}

impl ValueNumbering {
    /// Simplifies a quad. If its value exists already, records that as its replacement and returns false.
    fn is_needed(&mut self, op: &mut Op, block: BlockId, locals: &IndexVec<LocalId, Variable>) -> bool {
        op.each_operand_mut(|operand| self.replacements.apply(operand));
        let mut value: Option<Operand> = self.simplifier.simplify(op, locals);
        let Some(target) = op.target() else { return true };
        // A repeated division can go too: if it faults, the first one already has.
        if value.is_none() && !matches!(op, Op::Load { .. } | Op::Call(_)) {
            let mut key = op.clone();
            key.retarget(LocalId::new(0));
            let earlier: &mut (LocalId, BlockId) =
                self.computed.entry((key, locals[target].ty)).or_insert((target, block));
            if !self.dominators.dominates(earlier.1, block) {
                *earlier = (target, block);
            }
            value = (earlier.0 != target).then_some(Operand::Local(earlier.0));
        }
        self.replacements.0[target] = value;
        value.is_none()
    }

    /// Simplifies a block's exit. For a branch whose outcome is known, returns that.
    fn exit(&self, graph: &mut Graph, block: BlockId) -> Option<bool> {
        graph.blocks[block].exit.each_operand_mut(|operand| self.replacements.apply(operand));
        let Exit::Branch(written, _) = graph.blocks[block].exit else { return None };
        let mut test: Test = canonical_test(written);
        if let Some((value, mask)) = self.simplifier.low_bits(test) {
            test.left = graph.append(block, Arithmetic::And, value, Operand::Constant(mask));
        }
        if let Exit::Branch(written, _) = &mut graph.blocks[block].exit {
            *written = test;
        }
        let is_known = |test: Test| {
            self.holds_from.get(&test).is_some_and(|&from| self.dominators.dominates(from, block))
        };
        match test.outcome() {
            None if is_known(test) => Some(true),
            None if is_known(test.negated()) => Some(false),
            outcome => outcome,
        }
    }
}

/// The parameters that can be replaced before any quad is looked at.
fn trivial_parameters(graph: &Graph, predecessors: &IndexVec<BlockId, Vec<BlockId>>) -> Replacements {
    let mut replacements = Replacements(graph.per_local(None));
    for _ in 0..PARAMETER_ROUNDS {
        let mut found = 0;
        for (id, sources) in predecessors.iter_enumerated() {
            found += replace_trivial_parameters(graph, id, sources, &mut replacements);
        }
        if found == 0 {
            break;
        }
    }
    replacements
}

/// Replaces each trivial parameter of a block: one that only ever gets one value, apart from itself.
/// Returns how many there were.
fn replace_trivial_parameters(
    graph: &Graph,
    id: BlockId,
    predecessors: &[BlockId],
    replacements: &mut Replacements,
) -> usize {
    let mut replaced = 0;
    for (position, &parameter) in graph.blocks[id].parameters.iter().enumerate() {
        let edges = predecessors.iter().flat_map(|&from| graph.blocks[from].exit.edges_to(id));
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
            replaced += 1;
        }
    }
    replaced
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tac::testing::graph_after;

    #[test]
    fn a_sum_with_its_operands_exchanged_is_the_same_value() {
        let tac = "function int f(int a, int b)
                local int x, y, z
                x = a + b
                y = b + a
                z = x - y
                return z
            end";
        let graph = graph_after("numbering", tac);
        assert_eq!(graph.quads().count(), 1);
        assert!(matches!(graph.blocks.last().unwrap().exit, Exit::Return(Some(Operand::ZERO))));
    }
}
