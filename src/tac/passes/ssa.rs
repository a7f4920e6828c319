//! Puts a graph into SSA form: Cytron, Ferrante, Rosen, Wegman and Zadeck, "Efficiently Computing
//! Static Single Assignment Form and the Control Dependence Graph" (1991), for only those
//! variables that live across blocks. A pass that copies blocks calls it to restore the form.

use index_vec::IndexVec;

use super::TooLarge;
use crate::tac::dominators::Dominators;
use crate::tac::graph::{BlockId, Graph};
use crate::tac::{LocalId, Operand};

/// What is known of a local before renaming.
#[derive(Clone, Default)]
struct Usage {
    /// The blocks that set it, once for each time.
    set_in: Vec<BlockId>,
    /// Whether some block reads it without having set it.
    crosses_blocks: bool,
    needs_renaming: bool,
}

/// Renames each local that is set more than once, or read where it may not be set, and adds the block
/// parameters that this needs.
pub fn repair(graph: &mut Graph) -> Result<(), TooLarge> {
    graph.sort();
    let dominators = Dominators::new(graph);
    let usages: IndexVec<LocalId, Usage> = survey(graph, &dominators);
    let added: IndexVec<BlockId, Vec<LocalId>> = place_parameters(graph, &dominators, &usages)?;
    rename(graph, &dominators, &usages, &added);
    Ok(())
}

fn survey(graph: &Graph, dominators: &Dominators) -> IndexVec<LocalId, Usage> {
    let mut usages = graph.per_local(Usage::default());
    for &id in &dominators.order {
        let read = |usages: &mut IndexVec<LocalId, Usage>, operand: &Operand| {
            let Some(usage) = operand.local().map(|local| &mut usages[local]) else { return };
            usage.crosses_blocks |= usage.set_in.last() != Some(&id);
            usage.needs_renaming |= !usage.set_in.last().is_some_and(|&home| dominators.dominates(home, id));
        };
        let set = |usage: &mut Usage| {
            usage.needs_renaming |= !usage.set_in.is_empty();
            usage.set_in.push(id);
        };
        let block = &graph.blocks[id];
        for &parameter in &block.parameters {
            set(&mut usages[parameter]);
        }
        for quad in &block.quads {
            quad.op.each_operand(|operand| read(&mut usages, operand));
            if let Some(target) = quad.op.target() {
                set(&mut usages[target]);
            }
        }
        block.exit.each_operand(|operand| read(&mut usages, operand));
    }
    usages
}

/// For each block, the variables for which it needs a parameter: those that have it in the iterated
/// dominance frontier of their assignments.
fn place_parameters(
    graph: &Graph,
    dominators: &Dominators,
    usages: &IndexVec<LocalId, Usage>,
) -> Result<IndexVec<BlockId, Vec<LocalId>>, TooLarge> {
    // Ample for real programs, and still linear where the frontiers grow quadratically.
    let mut budget: usize = 20 * graph.size() + 100_000;
    let mut spend = |work: usize| -> Result<(), TooLarge> {
        budget = budget.checked_sub(work).ok_or(TooLarge)?;
        Ok(())
    };
    let predecessors: IndexVec<BlockId, Vec<BlockId>> = graph.predecessors();
    let mut frontiers: IndexVec<BlockId, Vec<BlockId>> = graph.per_block(Vec::new());
    for (join, sources) in predecessors.iter_enumerated() {
        for &(mut runner) in sources {
            while runner != dominators.parent[join] && frontiers[runner].last() != Some(&join) {
                spend(1)?;
                frontiers[runner].push(join);
                runner = dominators.parent[runner];
            }
        }
    }
    let mut added: IndexVec<BlockId, Vec<LocalId>> = graph.per_block(Vec::new());
    for (variable, usage) in
        usages.iter_enumerated().filter(|(_, usage)| usage.needs_renaming && usage.crosses_blocks)
    {
        let mut pending: Vec<BlockId> = usage.set_in.clone();
        while let Some(block) = pending.pop() {
            spend(frontiers[block].len())?;
            for &join in &frontiers[block] {
                if added[join].last() != Some(&variable) {
                    spend(predecessors[join].len())?;
                    added[join].push(variable);
                    pending.push(join);
                }
            }
        }
    }
    Ok(added)
}

/// Gives each assignment a new local. A variable that is read before it is set reads 0.
fn rename(
    graph: &mut Graph,
    dominators: &Dominators,
    usages: &IndexVec<LocalId, Usage>,
    added: &IndexVec<BlockId, Vec<LocalId>>,
) {
    let mut current: IndexVec<LocalId, Operand> = graph.per_local(Operand::ZERO);
    // What to restore on leaving the part of the graph that a block dominates.
    let mut undo: Vec<(BlockId, LocalId, Operand)> = Vec::new();
    for &id in &dominators.order {
        while let Some((_, variable, earlier)) = undo.pop_if(|(owner, ..)| !dominators.dominates(*owner, id))
        {
            current[variable] = earlier;
        }
        let mut block = std::mem::take(&mut graph.blocks[id]);
        let mut set = |current: &mut IndexVec<LocalId, Operand>, variable: LocalId| -> LocalId {
            if !usages[variable].needs_renaming {
                return variable;
            }
            let fresh = graph.clone_local(variable);
            undo.push((id, variable, std::mem::replace(&mut current[variable], Operand::Local(fresh))));
            fresh
        };
        let read = |current: &IndexVec<LocalId, Operand>, operand: &mut Operand| {
            if let Some(variable) = operand.local().filter(|&variable| usages[variable].needs_renaming) {
                *operand = current[variable];
            }
        };
        // A parameter that the block already had overrides a new one for the same variable.
        let new: Vec<LocalId> = added[id].iter().map(|&variable| set(&mut current, variable)).collect();
        for parameter in &mut block.parameters {
            *parameter = set(&mut current, *parameter);
        }
        block.parameters.extend(new);
        for quad in &mut block.quads {
            quad.op.each_operand_mut(|operand| read(&current, operand));
            if let Some(target) = quad.op.target() {
                quad.op.retarget(set(&mut current, target));
            }
        }
        block.exit.each_operand_mut(|operand| read(&current, operand));
        for edge in block.exit.edges_mut() {
            edge.arguments.extend(added[edge.to].iter().map(|&variable| current[variable]));
        }
        graph.blocks[id] = block;
    }
}

#[cfg(test)]
mod tests {
    use crate::tac::testing::graph_after;

    #[test]
    fn only_a_variable_that_crosses_blocks_gets_a_parameter() {
        let tac = "function int f(int n)
                local int i, t
                i = 0
            again:
                t = i + 1
                t = t * 2
                i = t
                if i < n goto again
                return i
            end";
        let graph = graph_after("promote", tac);
        let parameters: Vec<usize> = graph.blocks.iter().map(|block| block.parameters.len()).collect();
        // The entry has `n`, and the loop has `i`.
        assert_eq!(parameters, [1, 1, 0]);
    }
}
