//! Checks that TAC is well-typed.

mod ssa;

use index_vec::IndexSlice;

pub use self::ssa::graph;
use crate::source::count;
use crate::tac::{
    Address, Arithmetic, Call, Function, LocalId, Op, Operand, Program, Test, Type, Variable, Width,
};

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
            Arithmetic::ShiftRight if !matches!(right.constant(), Some(0..32)) => {
                Err("a shift count is a constant from 0 to 31".to_owned())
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
