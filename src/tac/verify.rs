//! Checks that TAC is well-typed.

use index_vec::{IndexSlice, IndexVec, index_vec};

use super::dominators::Dominators;
use super::graph::{BlockId, Exit, Graph};
use super::{
    Address, Arithmetic, Call, Function, LocalId, Op, Operand, Program, Test, Type, Variable, Width,
};
use crate::source::count;

type VerifyResult = Result<(), String>;

fn require(holds: bool, otherwise: &str) -> VerifyResult {
    if holds { Ok(()) } else { Err(otherwise.to_owned()) }
}

/// Each quad that breaks a rule: its place in the source, and the rule.
pub fn function(program: &Program, function: &Function) -> Vec<(u32, String)> {
    let checker = TypeChecker { program, locals: &function.locals, returns: function.returns };
    function.body.iter().filter_map(|quad| Some((quad.at, checker.quad(&quad.op).err()?))).collect()
}

struct TypeChecker<'a> {
    program: &'a Program,
    locals: &'a IndexSlice<LocalId, [Variable]>,
    returns: Type,
}

impl TypeChecker<'_> {
    fn type_of(&self, operand: Operand) -> Type {
        self.program.type_of(self.locals, operand)
    }

    /// The constant 0 is also the null pointer.
    fn fits(&self, operand: Operand, ty: Type) -> VerifyResult {
        let actual = self.type_of(operand);
        if actual.is_pointer() == ty.is_pointer() || operand == Operand::ZERO {
            Ok(())
        } else {
            Err(format!("expected a value of type `{ty}`, found one of type `{actual}`"))
        }
    }

    fn test(&self, test: Test) -> VerifyResult {
        self.fits(test.right, self.type_of(test.left))
            .or_else(|_| self.fits(test.left, self.type_of(test.right)))
    }

    fn address(&self, address: Address) -> VerifyResult {
        self.fits(address.base, Width::Pointer.plain_type())
            .map_err(|_| "only a pointer or an array can be indexed or followed")?;
        self.fits(address.offset, Type::INT)
    }

    fn quad(&self, op: &Op) -> VerifyResult {
        let mut uses_array = op.target().is_some_and(|to| self.locals[to].is_array());
        op.each_operand(|&operand| match operand {
            Operand::Local(local) => uses_array |= self.locals[local].is_array(),
            Operand::Global(global) => uses_array |= self.program.globals[global].variable.is_array(),
            _ => {}
        });
        require(!uses_array, "an array is not a value")?;
        let result: Type = op.target().map_or(Type::VOID, |to| self.locals[to].ty);
        match op {
            Op::Copy { from, .. } => self.fits(*from, result),
            Op::Negate { from, .. } | Op::Scale { from, .. } => {
                self.fits(*from, Type::INT).and(require(result == Type::INT, "the result is an `int`"))
            }
            Op::Binary { op, left, right, .. } => self.binary(result, *op, *left, *right),
            Op::Select { choice, .. } => {
                self.test(choice.test).and(self.fits(choice.yes, result)).and(self.fits(choice.no, result))
            }
            Op::Load { address, width, .. } => self
                .address(*address)
                .and(require(result.width() == *width, &format!("the value read is no `{result}`"))),
            Op::Store { address, value, width } => {
                self.address(*address).and(self.fits(*value, width.plain_type()))
            }
            Op::Call(call) => self.call(call, result),
            Op::If { test, .. } => self.test(*test),
            Op::Return(None) => require(self.returns == Type::VOID, "this function must return a value"),
            Op::Return(Some(value)) => {
                require(self.returns != Type::VOID, "a `void` function returns no value")
                    .and(self.fits(*value, self.returns))
            }
            Op::Label(_) | Op::Goto(_) | Op::Fault(_) => Ok(()),
        }
    }

    fn binary(&self, result: Type, op: Arithmetic, left: Operand, right: Operand) -> VerifyResult {
        let is_distance = op == Arithmetic::Subtract
            && result == Type::INT
            && self.test(Test { left, right, ..Test::is_true(left) }).is_ok();
        match op {
            _ if is_distance => Ok(()),
            Arithmetic::Add | Arithmetic::Subtract if result.is_pointer() => {
                self.fits(left, result).and(self.fits(right, Type::INT))
            }
            _ => self
                .fits(left, Type::INT)
                .and(self.fits(right, Type::INT))
                .and(require(result == Type::INT, "the result is an `int`")),
        }
    }

    fn call(&self, call: &Call, result: Type) -> VerifyResult {
        let parameters: Vec<Type> = self.program.parameter_types(call.callee);
        let returns = self.program.return_type(call.callee);
        require(
            parameters.len() == call.arguments.len(),
            &format!("this function takes {}", count(parameters.len(), "argument")),
        )?;
        let agrees = returns != Type::VOID && returns.width() == result.width();
        require(call.to.is_none() || agrees, &format!("this function returns `{returns}`, not `{result}`"))?;
        call.arguments.iter().zip(parameters).try_for_each(|(&argument, ty)| self.fits(argument, ty))
    }
}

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
