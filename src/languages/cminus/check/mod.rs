//! Checks a program and writes its TAC, in one walk over the tree: here its declarations and statements.
//! The first line of each error is in the course's wording.

mod expressions;

use std::num::NonZeroU32;

use index_vec::IndexVec;

use super::CMinus;
use super::tree::{Expr, Function, Stmt, Tree, TypedName};
use crate::frontend::checking::{Chains, Reports};
use crate::frontend::control::If;
use crate::frontend::driver::Job;
use crate::frontend::lints::Lints;
use crate::frontend::scopes::Scopes;
use crate::frontend::symbols::{Compiled, SymbolTables};
use crate::frontend::tree::{ExprId, Node, StmtId};
use crate::source::{Diagnostic, Diagnostics, Span, shortened};
use crate::tac::{Builder, Builtin, FunctionId, Label, Op, Operand, Test, Type, Variable};

/// An array parameter is a pointer to its first element.
const ARRAY: Type = Type::INT.pointer_to();

/// What a name stands for.
#[derive(Clone, Copy)]
enum Meaning {
    Integer(Operand),
    /// The address of its first element.
    Array(Operand),
    Function(FunctionId),
    /// Its declaration had an error.
    Broken,
}

struct Checker<'a, 't> {
    tree: &'a Tree<'t>,
    diagnostics: &'a mut Diagnostics,
    lints: Lints<'t>,
    code: Builder,
    scopes: Scopes<'t, Meaning>,
    is_called: IndexVec<FunctionId, bool>,
    tables: SymbolTables,
    /// The result type of the current function.
    returns: Type,
    chains: Chains<Expr>,
}

impl Reports for Checker<'_, '_> {
    fn diagnostics(&mut self) -> &mut Diagnostics {
        self.diagnostics
    }
}

pub fn compile<'t>(job: &Job<'t, CMinus>, tree: &Tree<'t>, diagnostics: &mut Diagnostics) -> Compiled {
    let mut checker = Checker {
        tree,
        diagnostics,
        lints: Lints::new(tree.text, job.warns_of_all()),
        code: Builder::default(),
        scopes: Scopes::new(tree.text),
        is_called: IndexVec::new(),
        tables: SymbolTables::new(job.prints("symbols")),
        returns: Type::VOID,
        chains: Chains::new(),
    };
    checker.code.program.links_with_c = job.links_with_c();
    let input = checker.declare_function("input", Span::default(), Type::INT, &[]);
    let output = checker.declare_function("output", Span::default(), Type::VOID, &[Type::INT]);
    for &item in &tree.items {
        checker.item(item, true);
    }
    checker.check_main();
    checker.lints.report(checker.diagnostics);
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
    let number = code.local("number", Type::INT, None);
    let status = code.builtin(Builtin::ReadInt, Some(Operand::LocalAddress(number)));
    code.require(Test::is_true(status), "input() found no number to read");
    code.emit(Op::Return(Some(Operand::Local(number))));
    code.finish_predefined(id);
}

fn define_output(code: &mut Builder, id: FunctionId) {
    let number = code.local("number", Type::INT, None);
    code.builtin(Builtin::PrintInt, Some(Operand::Local(number)));
    code.builtin(Builtin::PrintChar, Some(Operand::Constant(b'\n'.into())));
    code.finish_predefined(id);
}

impl<'t> Checker<'_, 't> {
    /// item = variable | function | block | expression? ";" | if | while | return
    fn item(&mut self, id: StmtId, is_global: bool) {
        let span = self.tree.stmts[id].span;
        self.code.at = span.start;
        match &self.tree.stmts[id].kind {
            Stmt::Variable(head, size) => {
                let length = size.map(|size| self.array_length(size));
                if let Operand::Local(local) = self.variable(*head, Type::INT, length, is_global) {
                    self.lints.local(&self.code, local, head.name, self.code.body.len());
                }
            }
            Stmt::Function(function) => self.function(function),
            Stmt::Block(items) => self.block(items),
            Stmt::Expression(None) => {}
            Stmt::Expression(Some(expression)) => self.discard(*expression),
            Stmt::If(_) => self.if_statement(id),
            Stmt::While(test, body) => self.while_statement(id, *test, *body),
            Stmt::Return(value) => self.return_statement(*value, span),
        }
    }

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

    /// variable = type name ("[" number "]")? ";". A parameter is declared here too.
    fn variable(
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
        let meaning = if head.is_void {
            let error =
                Diagnostic::error(head.name, format!("variable \"{}\" declared void", shortened(name)));
            self.report(error.help("only a function can be `void`; write `int`"));
            Meaning::Broken
        } else if length.is_some() {
            Meaning::Array(variable.address())
        } else if ty == ARRAY {
            Meaning::Array(variable)
        } else {
            Meaning::Integer(variable)
        };
        self.declare(name, head.name, meaning);
        variable
    }

    fn array_length(&mut self, size: Span) -> NonZeroU32 {
        NonZeroU32::new(self.number(size).unwrap_or(1) as u32).unwrap_or_else(|| {
            self.report(Diagnostic::warning(size, "an array of size 0 has no valid subscript"));
            NonZeroU32::MIN
        })
    }

    /// A predefined function has an empty `span`.
    fn declare_function(&mut self, name: &'t str, span: Span, returns: Type, takes: &[Type]) -> FunctionId {
        let id = self.code.declare_function(name, returns, takes.iter().copied());
        self.is_called.push(false);
        self.declare(name, span, Meaning::Function(id));
        self.tables.add_function(name, takes, returns, !span.is_empty());
        id
    }

    /// function = type name "(" parameters ")" block
    fn function(&mut self, Function { head, parameters, body }: &Function) {
        let name = head.name.of(self.tree.text);
        let returns = if head.is_void { Type::VOID } else { Type::INT };
        let types: Vec<Type> =
            parameters.iter().map(|parameter| if parameter.is_array { ARRAY } else { Type::INT }).collect();
        let id = self.declare_function(name, head.name, returns, &types);
        self.lints.begin(Some(id));
        self.returns = returns;

        // The parameters share their scope with the body.
        self.scopes.open();
        self.tables.open_function(name);
        for (parameter, ty) in parameters.iter().zip(types) {
            self.variable(parameter.head, ty, None, false);
        }
        let Node { kind: Stmt::Block(items), span: body } = &self.tree.stmts[*body] else { return };
        self.tables.add_result(returns);
        for &item in items {
            self.item(item, false);
        }
        self.scopes.close();
        self.tables.close_function(&self.code.locals.raw);

        // If control can reach the closing brace, a `return` is added there.
        let brace = Span { start: body.end - 1, ..*body };
        self.code.at = brace.start;
        let can_reach_end = self.code.finish_function(id);
        if can_reach_end && !head.is_void {
            let message = format!("int function \"{}\" can end without returning a value", shortened(name));
            self.report(Diagnostic::warning(brace, message).label("it then returns 0"));
        }
        if !self.diagnostics.has_errors() {
            self.lints.end(&self.code.program, id, head.name);
        }
    }

    /// block = "{" variable* statement* "}"
    fn block(&mut self, items: &[StmtId]) {
        let start = self.code.open_scope();
        self.scopes.open();
        self.tables.open_block();
        for &item in items {
            self.item(item, false);
        }
        self.code.close_scope(start);
        self.tables.close_block();
        self.scopes.close();
    }

    /// if = "if" "(" expression ")" statement ("else" statement)?
    ///
    /// Each `else if` is an iteration of the loop, as there may be very many.
    fn if_statement(&mut self, id: StmtId) {
        self.lints.layout(self.tree, id);
        let mut rest: Option<StmtId> = Some(id);
        let mut end: Option<Label> = None;
        while let Some(&Stmt::If(If { test, then, otherwise })) = rest.map(|id| &self.tree.stmts[id].kind) {
            let next = self.code.label();
            self.jump_unless(test, "if", next);
            self.item(then, false);
            if otherwise.is_some() {
                let end: Label = *end.get_or_insert_with(|| self.code.label());
                self.code.goto(end);
            }
            self.code.place(next);
            rest = otherwise;
        }
        if let Some(last) = rest {
            self.item(last, false);
        }
        if let Some(end) = end {
            self.code.place(end);
        }
    }

    /// while = "while" "(" expression ")" statement
    fn while_statement(&mut self, id: StmtId, test: ExprId, body: StmtId) {
        self.lints.layout(self.tree, id);
        let first_quad = self.code.body.len();
        let (top, end) = (self.code.label(), self.code.label());
        self.code.place(top);
        self.jump_unless(test, "while", end);
        self.item(body, false);
        self.code.goto(top);
        self.code.place(end);
        self.lints.counting_loop(&self.code, first_quad);
    }

    /// return = "return" expression? ";"
    fn return_statement(&mut self, value: Option<ExprId>, span: Span) {
        let mut result: Option<Operand> = None;
        match (value, self.returns) {
            (None, Type::VOID) => {}
            (None, _) => self.report(Diagnostic::error(span, "empty return statement in int function")),
            (Some(_), Type::VOID) => self.report(Diagnostic::error(span, "returning value in void function")),
            (Some(value), _) => result = self.integer(value, "return").ok(),
        }
        self.code.at = span.start;
        self.code.emit(Op::Return(result));
    }

    /// The last declaration must be `void main(void)`.
    fn check_main(&mut self) {
        let Some(last) = self.tree.items.last().map(|&last| &self.tree.stmts[last]) else { return };
        let mut place: Span = last.span;
        if let Stmt::Function(function) = &last.kind {
            place = function.head.name;
            if function.head.is_void && function.parameters.is_empty() && place.of(self.tree.text) == "main" {
                self.code.program.main = Some(self.is_called.last_idx());
                return;
            }
        }
        // Another file may have `main`. If this one does, the rule holds.
        let program = &self.code.program;
        if program.links_with_c && program.functions.iter().all(|other| program.name(other.name) != "main") {
            return;
        }
        let error = Diagnostic::error(place, "last global declaration is not main function");
        self.report(error.help("a program ends with `void main(void) { ... }`"));
    }
}
