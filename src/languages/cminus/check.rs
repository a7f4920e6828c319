//! Checks declarations and statements, and writes their TAC. The first line of each error is in
//! the course's wording.

use std::num::NonZeroU32;

use index_vec::IndexVec;

use super::tree::{Function, Stmt, Tree, TypedName};
use crate::languages::shared::control::{ControlFlow, If};
use crate::languages::shared::scopes::Scopes;
use crate::languages::shared::symbols::{Compiled, SymbolTables};
use crate::languages::shared::tree::{ExprId, StmtId};
use crate::source::{Diagnostic, Diagnostics, Span, shortened};
use crate::tac::{Builder, Builtin, Callee, FunctionId, Label, LocalId, Op, Operand, Test, Type, Variable};

/// An array parameter is a pointer to its first element.
pub const ARRAY: Type = Type::INT.pointer_to();

#[derive(Clone, Copy)]
pub enum Meaning {
    Integer(Operand),
    /// The address of its first element.
    Array(Operand),
    Function(FunctionId),
    /// Its declaration had an error.
    Broken,
}

pub struct Checker<'a, 't> {
    pub tree: &'a Tree<'t>,
    pub diagnostics: &'a mut Diagnostics,
    pub code: Builder,
    pub scopes: Scopes<'t, Meaning>,
    pub is_called: IndexVec<FunctionId, bool>,
    tables: SymbolTables,
    returns: Type,
}

pub fn compile(tree: &Tree<'_>, wants_tables: bool, diagnostics: &mut Diagnostics) -> Compiled {
    let (code, scopes, tables) = (Builder::default(), Scopes::new(), SymbolTables::new(wants_tables));
    let mut checker: Checker<'_, '_> =
        Checker { tree, diagnostics, code, scopes, is_called: IndexVec::new(), tables, returns: Type::VOID };
    let input: FunctionId = checker.declare_function("input", Span::default(), Type::INT, &[]);
    let output: FunctionId = checker.declare_function("output", Span::default(), Type::VOID, &[Type::INT]);
    tree.items.iter().for_each(|&item| checker.item(item, true));
    checker.check_main();
    // The two predefined functions are written only if they are used.
    checker.code.at = 0;
    if checker.is_called[input] {
        define_input(&mut checker.code, input);
    }
    if checker.is_called[output] {
        define_output(&mut checker.code, output);
    }
    Compiled { program: checker.code.program, tables: checker.tables }
}

fn define_input(code: &mut Builder, id: FunctionId) {
    let number: LocalId = code.local("number", Type::INT, None);
    let status: Operand = code.call(Callee::Builtin(Builtin::ReadInt), vec![Operand::LocalAddress(number)]);
    code.require(Test::is_true(status), "input() found no number to read");
    code.emit(Op::Return(Some(Operand::Local(number))));
    code.finish_function(id);
}

fn define_output(code: &mut Builder, id: FunctionId) {
    let number: LocalId = code.local("number", Type::INT, None);
    code.call(Callee::Builtin(Builtin::PrintInt), vec![Operand::Local(number)]);
    code.call(Callee::Builtin(Builtin::PrintChar), vec![Operand::Constant(b'\n'.into())]);
    code.finish_function(id);
}

impl<'t> Checker<'_, 't> {
    fn declare(&mut self, name: &'t str, span: Span, meaning: Meaning) {
        if let Err(earlier) = self.scopes.declare(name, span, meaning) {
            let error: Diagnostic = Diagnostic::error(span, format!("\"{}\" redefined", shortened(name)));
            self.diagnostics.push(if earlier.span.is_empty() {
                error.note("it is predefined")
            } else {
                error.related(earlier.span, "first defined here")
            });
        }
    }

    fn declare_function(
        &mut self,
        name: &'t str,
        span: Span,
        returns: Type,
        parameters: &[Type],
    ) -> FunctionId {
        let id: FunctionId = self.code.declare_function(name, returns, parameters.iter().copied());
        self.is_called.push(false);
        self.declare(name, span, Meaning::Function(id));
        self.tables.add_function(name, parameters, returns, !span.is_empty());
        id
    }

    fn variable(&mut self, head: TypedName, ty: Type, length: Option<NonZeroU32>, is_global: bool) {
        let name: &'t str = head.name.of(self.tree.text);
        let variable: Operand = self.code.variable(name, ty, length, is_global);
        self.diagnostics
            .extend(self.code.take_size_error().map(|message| Diagnostic::error(head.name, message)));
        self.tables.add_variable(name, Variable { name: head.name, ty, length }, || None);
        let meaning: Meaning = match length {
            _ if head.is_void => {
                self.diagnostics.push(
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
    }

    fn array_length(&mut self, size: Span) -> NonZeroU32 {
        NonZeroU32::new(self.number(size).unwrap_or(1) as u32).unwrap_or_else(|| {
            self.diagnostics.push(Diagnostic::warning(size, "an array of size 0 has no valid subscript"));
            NonZeroU32::MIN
        })
    }

    fn function(&mut self, Function { head, parameters, body }: &Function) {
        let (name, returns): (&'t str, Type) =
            (head.name.of(self.tree.text), if head.is_void { Type::VOID } else { Type::INT });
        let types: Vec<Type> =
            parameters.iter().map(|parameter| if parameter.is_array { ARRAY } else { Type::INT }).collect();
        let id: FunctionId = self.declare_function(name, head.name, returns, &types);
        self.returns = returns;
        // The parameters share the scope of the body.
        self.scopes.open();
        self.tables.open_function(name);
        parameters
            .iter()
            .zip(types)
            .for_each(|(parameter, ty)| self.variable(parameter.head, ty, None, false));
        self.tables.add_result(returns);
        if let Stmt::Block(items) = &self.tree.stmts[*body].kind {
            items.iter().for_each(|&item| self.statement(item));
        }
        self.scopes.close();
        self.tables.close_function(&self.code.locals.raw);
        let brace: Span = Span { start: self.tree.stmts[*body].span.end - 1, ..self.tree.stmts[*body].span };
        self.code.at = brace.start;
        if self.code.finish_function(id) && !head.is_void {
            self.diagnostics.push(
                Diagnostic::warning(
                    brace,
                    format!("int function \"{}\" can end without returning a value", shortened(name)),
                )
                .label("it then returns 0"),
            );
        }
    }

    fn check_main(&mut self) {
        let Some(last) = self.tree.items.last().map(|&last| &self.tree.stmts[last]) else { return };
        let place: Span = match &last.kind {
            Stmt::Function(it)
                if it.head.is_void
                    && it.parameters.is_empty()
                    && it.head.name.of(self.tree.text) == "main" =>
            {
                return self.code.program.main = Some(self.is_called.last_idx());
            }
            Stmt::Function(function) => function.head.name,
            _ => last.span,
        };
        self.diagnostics.push(
            Diagnostic::error(place, "last global declaration is not main function")
                .help("a program ends with `void main(void) { ... }`"),
        );
    }

    fn item(&mut self, id: StmtId, is_global: bool) {
        let span: Span = self.tree.stmts[id].span;
        self.code.at = span.start;
        match &self.tree.stmts[id].kind {
            Stmt::Variable(head, size) => {
                let length: Option<NonZeroU32> = size.map(|size| self.array_length(size));
                self.variable(*head, Type::INT, length, is_global);
            }
            Stmt::Function(function) => self.function(function),
            Stmt::Block(items) => {
                self.scopes.open();
                self.tables.open_block();
                items.iter().for_each(|&item| self.statement(item));
                self.tables.close_block();
                self.scopes.close();
            }
            Stmt::Expression(expression) => {
                expression.iter().for_each(|&expression| self.discard(expression))
            }
            Stmt::If(first) => self.if_chain(*first),
            Stmt::While(test, body) => self.repeat(|checker, end| {
                checker.condition(*test, "while", end);
                checker.statement(*body);
            }),
            Stmt::Return(value) => self.return_statement(*value, span),
        }
    }

    fn return_statement(&mut self, value: Option<ExprId>, span: Span) {
        let mut result: Option<Operand> = None;
        match (value, self.returns) {
            (None, Type::VOID) => {}
            (None, _) => {
                self.diagnostics.push(Diagnostic::error(span, "empty return statement in int function"))
            }
            (Some(_), Type::VOID) => {
                self.diagnostics.push(Diagnostic::error(span, "returning value in void function"))
            }
            (Some(value), _) => result = self.integer(value, "return").ok(),
        }
        self.code.at = span.start;
        self.code.emit(Op::Return(result));
    }
}

impl ControlFlow for Checker<'_, '_> {
    type Code = Builder;

    fn code(&mut self) -> &mut Builder {
        &mut self.code
    }

    fn statement(&mut self, id: StmtId) {
        self.item(id, false);
    }

    fn as_if(&self, id: StmtId) -> Option<If> {
        if let Stmt::If(parts) = self.tree.stmts[id].kind { Some(parts) } else { None }
    }

    fn jump_unless(&mut self, test: ExprId, label: Label) {
        self.condition(test, "if", label);
    }
}
