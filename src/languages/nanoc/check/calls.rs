//! Calls.

use super::conversions::Value;
use super::functions::{Signature, spelled};
use super::{Checker, Meaning};
use crate::frontend::tree::ExprId;
use crate::frontend::{Reported, Reports};
use crate::languages::nanoc::tree::Expr;
use crate::source::{Diagnostic, Span, count, quoted};
use crate::tac::{Operand, Type};

impl<'t> Checker<'_, 't> {
    pub(super) fn call(
        &mut self,
        function: ExprId,
        arguments: &[ExprId],
        span: Span,
    ) -> Result<Value, Reported> {
        let name: Result<&'t str, Reported> = self.callee(function);
        let mut values: Vec<Result<Value, Reported>> = Vec::with_capacity(arguments.len());
        for &argument in arguments {
            let value: Result<Value, Reported> = self.value(argument);
            values.push(
                value.map(|value| self.snapshot_if_needed(value, argument, arguments[arguments.len() - 1])),
            );
        }
        let name: &'t str = name?;
        let signature: &mut Signature = self.signatures.get_mut(name).ok_or(Reported)?;
        signature.first_call.get_or_insert(span);
        if signature.parameters.len() != arguments.len() {
            let error: Diagnostic = wrong_count(name, signature, arguments.len(), span);
            return self.fail(error);
        }
        let Signature { callee, returns, .. } = *signature;
        let parameters: Vec<Type> = signature.parameters.clone();

        self.code.at = span.start;
        // Every argument is converted before any error counts, so that all are reported.
        let mut converted: Vec<Result<Operand, Reported>> = Vec::with_capacity(arguments.len());
        for ((value, &argument), ty) in values.into_iter().zip(arguments).zip(parameters) {
            converted.push(value.and_then(|value| self.convert(value, ty, self.span(argument))));
        }
        let operands: Vec<Operand> = converted.into_iter().collect::<Result<_, _>>()?;
        self.mistakes.call(callee);
        Ok(Value::new(self.code.call(callee, operands), returns))
    }

    fn callee(&mut self, function: ExprId) -> Result<&'t str, Reported> {
        let name: ExprId = self.bare(function);
        let is_name = matches!(self.tree.exprs[name].kind, Expr::Name);
        if is_name && matches!(self.look_up(name)?, Meaning::Function) {
            return Ok(self.tree.text_of(name));
        }
        self.error(self.span(function), format!("{} is not a function", quoted(self.tree.text_of(function))))
    }
}

fn wrong_count(name: &str, signature: &Signature, given: usize, span: Span) -> Diagnostic {
    let wanted: String = count(signature.parameters.len(), "argument");
    let error = Diagnostic::error(span, format!("{} takes {wanted}, but gets {given}", quoted(name)));
    if signature.declared.is_empty() {
        error.help(format!("it is {}", spelled(signature.returns, name, &signature.parameters)))
    } else {
        error.related(signature.declared, "declared here")
    }
}
