//! Calls, and the two functions that every program can call.

use super::expressions::Value;
use super::{ARRAY, Checker, Meaning};
use crate::frontend::tree::ExprId;
use crate::frontend::{Reported, Reports};
use crate::source::{Diagnostic, Span, shortened};
use crate::tac::{Builder, Builtin, Callee, FunctionId, Op, Operand, Test, Type};

/// A message lists at most this many parameters or arguments.
const MAX_SHOWN_TYPES: usize = 20;

impl Checker<'_, '_> {
    pub(super) fn call(&mut self, name: ExprId, arguments: &[ExprId], span: Span) -> Result<Value, Reported> {
        let meaning: Result<Meaning, Reported> = self.look_up(name);
        let argument = |&argument: &ExprId| -> Result<(Type, Operand), Reported> {
            let last = arguments[arguments.len() - 1];
            Ok(match self.expression(argument)? {
                Value::Integer(value) => {
                    (Type::INT, self.tree.snapshot_if_needed(&mut self.code, value, argument, last))
                }
                Value::Array(address) => (ARRAY, address),
                Value::Function | Value::Nothing => (Type::VOID, Operand::ZERO),
            })
        };
        let values: Vec<Result<(Type, Operand), Reported>> = arguments.iter().map(argument).collect();
        let Meaning::Function(id) = meaning? else {
            return self.fail(Diagnostic::error(
                self.tree.exprs[name].span,
                "Calling something that isn't a function",
            ));
        };
        let (types, operands): (Vec<Type>, Vec<Operand>) = values.into_iter().collect::<Result<_, _>>()?;
        self.check_arguments(id, name, &types, span)?;
        self.is_called[id] = true;
        self.mistakes.call(Callee::Function(id));
        self.code.at = span.start;
        let result = self.code.call(Callee::Function(id), operands);
        Ok(if self.code.program.functions[id].returns == Type::VOID {
            Value::Nothing
        } else {
            Value::Integer(result)
        })
    }

    fn check_arguments(
        &mut self,
        id: FunctionId,
        name: ExprId,
        given: &[Type],
        span: Span,
    ) -> Result<(), Reported> {
        let wanted: Vec<Type> = self.code.program.parameter_types(Callee::Function(id));
        if wanted == given {
            return Ok(());
        }
        let spelled = |types: &[Type]| {
            types
                .iter()
                .take(MAX_SHOWN_TYPES)
                .map(|&ty| if ty == ARRAY { "int[]".to_owned() } else { ty.to_string() })
                .collect::<Vec<_>>()
                .join(", ")
        };
        let message = format!(
            "call of '{}' does not match type/number of arguments from function declaration",
            shortened(self.tree.text_of(name))
        );
        self.fail(Diagnostic::error(span, message).label(format!(
            "it takes ({}), and gets ({})",
            spelled(&wanted),
            spelled(given)
        )))
    }
}

pub(super) fn define_input(code: &mut Builder, id: FunctionId) {
    let number = code.local("number", Type::INT, None);
    let status = code.builtin(Builtin::ReadInt, Some(Operand::LocalAddress(number)));
    code.require(Test::is_true(status), "input() found no number to read");
    code.emit(Op::Return(Some(Operand::Local(number))));
    code.finish_predefined(id);
}

pub(super) fn define_output(code: &mut Builder, id: FunctionId) {
    let number = code.local("number", Type::INT, None);
    code.builtin(Builtin::PrintInt, Some(Operand::Local(number)));
    code.builtin(Builtin::PrintChar, Some(Operand::Constant(b'\n'.into())));
    code.finish_predefined(id);
}
