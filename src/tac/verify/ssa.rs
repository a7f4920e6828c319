//! Checks that a graph is well-typed and in SSA form.

use index_vec::{IndexVec, index_vec};

use super::{TypeChecker, VerifyResult, require};
use crate::tac::dominators::Dominators;
use crate::tac::graph::{BlockId, Exit, Graph};
use crate::tac::{LocalId, Op, Operand, Program};

/// In SSA form each value is set once, at a place that comes before all of its uses on every path.
pub fn graph(program: &Program, graph: &Graph) -> VerifyResult {
    let checker = TypeChecker { program, locals: &graph.locals, returns: graph.returns };
    let dominators = Dominators::new(graph);
    let mut set_in: IndexVec<LocalId, Option<BlockId>> = index_vec![None; graph.locals.len()];
    for &id in &dominators.order {
        let block = &graph.blocks[id];
        let define = |set_in: &mut IndexVec<LocalId, Option<BlockId>>, local: LocalId| {
            require(set_in[local].replace(id).is_none(), "a value is set twice")
        };
        let is_ready = |set_in: &IndexVec<LocalId, Option<BlockId>>, operand: &Operand| -> bool {
            operand
                .local()
                .is_none_or(|local| set_in[local].is_some_and(|home| dominators.dominates(home, id)))
        };
        let mut all_ready = true;
        for &parameter in &block.parameters {
            define(&mut set_in, parameter)?;
        }
        for quad in &block.quads {
            checker.quad(&quad.op).map_err(|error| format!("{error} in {:?}", quad.op))?;
            quad.op.each_operand(|operand| all_ready &= is_ready(&set_in, operand));
            quad.op.target().map_or(Ok(()), |target| define(&mut set_in, target))?;
        }
        block.exit.each_operand(|operand| all_ready &= is_ready(&set_in, operand));
        require(all_ready, "a value is used where it may not be set")?;
        if let Exit::Return(value) = block.exit {
            checker.quad(&Op::Return(value))?;
        }
        for edge in block.exit.edges() {
            let parameters: &[LocalId] = &graph.blocks[edge.to].parameters;
            require(edge.arguments.len() == parameters.len(), "an edge has the wrong number of arguments")?;
            for (&argument, &parameter) in edge.arguments.iter().zip(parameters) {
                checker.fits(argument, graph.locals[parameter].ty)?;
            }
        }
    }
    Ok(())
}
