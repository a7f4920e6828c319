//! Blocks and function bodies as in C. Each has a scope and a symbol table of its own.

use super::control::ControlFlow;
use super::scopes::Scopes;
use super::symbols::SymbolTables;
use super::tree::StmtId;
use crate::source::Span;
use crate::tac::{Builder, FunctionId, Type};

pub trait Blocks<'t>: ControlFlow<Code = Builder> {
    /// What a name can stand for.
    type Meaning;

    fn parts(&mut self) -> (&mut Scopes<'t, Self::Meaning>, &mut SymbolTables, &mut Builder);

    fn block(&mut self, items: &[StmtId]) {
        let (scopes, tables, code) = self.parts();
        let start = code.open_scope();
        scopes.open();
        tables.open_block();
        for &item in items {
            self.statement(item);
        }
        let (scopes, tables, code) = self.parts();
        code.close_scope(start);
        tables.close_block();
        scopes.close();
    }

    /// Begins the scope that a function's parameters share with its body.
    fn open_function(&mut self, name: &str) {
        let (scopes, tables, _) = self.parts();
        scopes.open();
        tables.open_function(name);
    }

    /// Once the parameters are declared: checks the `items` of the body, and ends the function.
    /// Returns the place of its closing brace if control can get there.
    fn function_body(&mut self, id: FunctionId, returns: Type, items: &[StmtId], body: Span) -> Option<Span> {
        let (_, tables, _) = self.parts();
        tables.add_result(returns);
        for &item in items {
            self.statement(item);
        }
        let (scopes, tables, code) = self.parts();
        scopes.close();
        tables.close_function(&code.locals.raw);
        let brace = Span { start: body.end - 1, ..body };
        code.at = brace.start;
        code.finish_function(id).then_some(brace)
    }
}
