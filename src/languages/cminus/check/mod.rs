//! Checks a program and writes its TAC, in one walk over the tree. The first line of each error is
//! in the course's wording.

mod calls;
mod declarations;
mod expressions;
mod statements;

use index_vec::IndexVec;

use self::calls::{define_input, define_output};
use super::CMinus;
use super::tree::{Expr, Tree};
use crate::frontend::Reports;
use crate::frontend::blocks::Blocks;
use crate::frontend::driver::Job;
use crate::frontend::lints::Mistakes;
use crate::frontend::operands::Chains;
use crate::frontend::scopes::Scopes;
use crate::frontend::symbols::{Compiled, SymbolTables};
use crate::source::{Diagnostics, Span};
use crate::tac::{Builder, FunctionId, Operand, Type};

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
    mistakes: Mistakes<'t>,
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

impl<'t> Blocks<'t> for Checker<'_, 't> {
    type Meaning = Meaning;

    fn parts(&mut self) -> (&mut Scopes<'t, Meaning>, &mut SymbolTables, &mut Builder) {
        (&mut self.scopes, &mut self.tables, &mut self.code)
    }
}

pub fn compile<'t>(job: &Job<'t, CMinus>, tree: &Tree<'t>, diagnostics: &mut Diagnostics) -> Compiled {
    let mut checker = Checker {
        tree,
        diagnostics,
        mistakes: Mistakes::new(tree.text, job.warns_of_all()),
        code: Builder::default(),
        scopes: Scopes::new(),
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
    checker.mistakes.report(checker.diagnostics);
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
