//! Checks a program, and writes it in the course's three-address code.

mod expressions;
mod statements;
mod unset;

use self::unset::Unset;
use super::course_code::{CourseCode, Value, VariableId};
use super::tree::{Expr, Tree};
use crate::frontend::Reports;
use crate::frontend::control::ControlFlow;
use crate::frontend::operands::Chains;
use crate::frontend::scopes::Scopes;
use crate::frontend::tree::StmtId;
use crate::source::{Diagnostic, Diagnostics, Source, Span, quoted};

/// A variable, or an element of an array.
#[derive(Clone, Copy)]
struct Place {
    variable: VariableId,
    index: Option<Value>,
    /// The variable's name in the source.
    span: Span,
}

/// An `if` that is being checked.
struct OpenIf {
    /// Its first arm, if it also has a second.
    first_of_two: Option<StmtId>,
    /// What that arm has set, which does not count as set in the second.
    hidden: Vec<VariableId>,
}

struct Checker<'a, 't> {
    tree: &'a Tree<'t>,
    source: &'t Source,
    diagnostics: &'a mut Diagnostics,
    code: CourseCode<'t>,
    /// `None` for a name that has been reported as undeclared.
    names: Scopes<'t, Option<VariableId>>,
    unset: Unset,
    /// The size of the arrays so far.
    bytes: u64,
    open_ifs: Vec<OpenIf>,
    chains: Chains<Expr>,
}

impl Reports for Checker<'_, '_> {
    fn diagnostics(&mut self) -> &mut Diagnostics {
        self.diagnostics
    }
}

/// The code is complete only if no error is reported.
pub fn translate<'t>(source: &'t Source, tree: &Tree<'t>, diagnostics: &mut Diagnostics) -> CourseCode<'t> {
    let mut checker = Checker {
        tree,
        source,
        diagnostics,
        code: CourseCode::default(),
        names: Scopes::new(),
        unset: Unset::default(),
        bytes: 0,
        open_ifs: Vec::new(),
        chains: Chains::new(),
    };
    for &item in &tree.items {
        checker.statement(item);
    }
    for &(variable, span) in &checker.unset.bad_reads {
        let error = Diagnostic::error(
            span,
            format!("{} is read before it is set", quoted(checker.code.variables[variable].name)),
        );
        checker.diagnostics.push(error.label("no earlier statement can have given it a value"));
    }
    checker.code
}
