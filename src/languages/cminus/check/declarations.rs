//! Variables and functions.

use std::num::NonZeroU32;

use super::{ARRAY, Checker, Meaning};
use crate::frontend::Reports;
use crate::frontend::blocks::Blocks;
use crate::frontend::tree::Node;
use crate::languages::cminus::tree::{Function, Stmt, TypedName};
use crate::source::{Diagnostic, Span, shortened};
use crate::tac::{FunctionId, Operand, Type, Variable};

impl<'t> Checker<'_, 't> {
    fn declare(&mut self, name: &'t str, span: Span, meaning: Meaning) {
        if let Err(earlier) = self.scopes.declare(name, span, meaning) {
            let error = Diagnostic::error(span, format!("\"{}\" redefined", shortened(name)));
            self.diagnostics.push(if earlier.span.is_empty() {
                error.note("it is predefined")
            } else {
                error.related(earlier.span, "first defined here")
            });
        }
    }

    /// A predefined function has an empty `span`.
    pub(super) fn declare_function(
        &mut self,
        name: &'t str,
        span: Span,
        returns: Type,
        parameters: &[Type],
    ) -> FunctionId {
        let id = self.code.declare_function(name, returns, parameters.iter().copied());
        self.is_called.push(false);
        self.declare(name, span, Meaning::Function(id));
        self.tables.add_function(name, parameters, returns, !span.is_empty());
        id
    }

    pub(super) fn variable(
        &mut self,
        head: TypedName,
        ty: Type,
        length: Option<NonZeroU32>,
        is_global: bool,
    ) -> Operand {
        let name = head.name.of(self.tree.text);
        let variable = self.code.variable(name, ty, length, is_global);
        if let Some(message) = self.code.take_size_error() {
            self.report(Diagnostic::error(head.name, message));
        }
        self.tables.add_variable(name, Variable { name: head.name, ty, length }, || None);
        let meaning = match length {
            _ if head.is_void => {
                self.report(
                    Diagnostic::error(head.name, format!("variable \"{}\" declared void", shortened(name)))
                        .help("only a function can be `void`; write `int`"),
                );
                Meaning::Broken
            }
            Some(_) => Meaning::Array(variable.address()),
            None if ty == ARRAY => Meaning::Array(variable),
            None => Meaning::Integer(variable),
        };
        self.declare(name, head.name, meaning);
        variable
    }

    pub(super) fn array_length(&mut self, size: Span) -> NonZeroU32 {
        NonZeroU32::new(self.number(size).unwrap_or(1) as u32).unwrap_or_else(|| {
            self.report(Diagnostic::warning(size, "an array of size 0 has no valid subscript"));
            NonZeroU32::MIN
        })
    }

    pub(super) fn function(&mut self, Function { head, parameters, body }: &Function) {
        let name = head.name.of(self.tree.text);
        let returns = if head.is_void { Type::VOID } else { Type::INT };
        let types: Vec<Type> =
            parameters.iter().map(|parameter| if parameter.is_array { ARRAY } else { Type::INT }).collect();
        let id = self.declare_function(name, head.name, returns, &types);
        self.mistakes.begin(Some(id));
        self.returns = returns;
        self.open_function(name);
        for (parameter, ty) in parameters.iter().zip(types) {
            self.variable(parameter.head, ty, None, false);
        }
        let Node { kind: Stmt::Block(items), span: body } = &self.tree.stmts[*body] else { return };
        if let Some(brace) = self.function_body(id, returns, items, *body)
            && !head.is_void
        {
            self.report(
                Diagnostic::warning(
                    brace,
                    format!("int function \"{}\" can end without returning a value", shortened(name)),
                )
                .label("it then returns 0"),
            );
        }
        if !self.diagnostics.has_errors() {
            self.mistakes.end(&self.code.program, id, head.name);
        }
    }

    /// The last declaration must be `void main(void)`.
    pub(super) fn check_main(&mut self) {
        let Some(last) = self.tree.items.last().map(|&last| &self.tree.stmts[last]) else { return };
        let place = match &last.kind {
            Stmt::Function(it)
                if it.head.is_void
                    && it.parameters.is_empty()
                    && it.head.name.of(self.tree.text) == "main" =>
            {
                self.code.program.main = Some(self.is_called.last_idx());
                return;
            }
            Stmt::Function(function) => function.head.name,
            _ => last.span,
        };
        // Another file may have `main`. If this one does, the rule holds.
        let program = &self.code.program;
        if program.links_with_c && program.functions.iter().all(|it| program.name(it.name) != "main") {
            return;
        }
        self.report(
            Diagnostic::error(place, "last global declaration is not main function")
                .help("a program ends with `void main(void) { ... }`"),
        );
    }
}
