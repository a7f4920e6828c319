//! Likely lints: what is valid in nanoC and C-Minus, but seldom meant.
//!
//! A checker calls these as it walks the tree. What depends on the flow of control is found in each
//! function's TAC as it was written, so the warnings are the same at every level of optimisation.

mod accesses;
mod constants;
mod facts;
mod functions;
mod layout;
mod locals;
mod paths;

use index_vec::IndexVec;

use self::accesses::Declared;
use crate::source::{Diagnostic, Diagnostics, MAX_ERRORS, Span};
use crate::tac::{Builder, Builtin, Callee, Function, FunctionId, LocalId, Op, Operand, Program, Quad};

/// Collects the warnings of one file.
#[derive(Default)]
pub struct Lints<'t> {
    text: &'t str,
    /// `-Wall`.
    warns_of_all: bool,
    found: Vec<Diagnostic>,
    /// The current function, which all the following fields are about.
    function: Option<FunctionId>,
    /// The locals that begin without a value.
    unset: Vec<Declared>,
    /// Every local, but only under `-Wall`.
    declared: Vec<Declared>,
    /// The value of each temporary that was computed from constants alone, up to the latest such.
    constants: IndexVec<LocalId, Option<i32>>,
    calls_itself: bool,
    calls_read_int: bool,
}

impl<'t> Lints<'t> {
    pub fn new(text: &'t str, warns_of_all: bool) -> Lints<'t> {
        Lints { text, warns_of_all, ..Lints::default() }
    }

    #[cold]
    pub fn warn(&mut self, warning: Diagnostic) {
        if !self.is_full() {
            self.found.push(warning);
        }
    }

    fn is_full(&self) -> bool {
        self.found.len() > MAX_ERRORS
    }

    /// Adds the warnings to `diagnostics`, unless the file has errors. `--strict` makes errors of them only
    /// under `-Wall`.
    pub fn report(self, diagnostics: &mut Diagnostics) {
        if diagnostics.has_errors() {
            return;
        }
        for warning in self.found {
            if self.warns_of_all {
                diagnostics.push(warning);
            } else {
                diagnostics.push_keeping_severity(warning);
            }
        }
    }

    /// The quads that follow are those of a function, or else of a global's initialiser.
    pub fn begin(&mut self, function: Option<FunctionId>) {
        self.function = function;
        self.unset.clear();
        self.declared.clear();
        self.constants.clear();
        (self.calls_itself, self.calls_read_int) = (false, false);
    }

    /// A local has been declared. The quads from `position` on are its initialiser, if it has one.
    #[inline]
    pub fn local(&mut self, code: &Builder, local: LocalId, name: Span, position: usize) {
        let mut reads_itself = false;
        for quad in &code.body[position..] {
            quad.op.each_operand(|&operand| reads_itself |= operand == Operand::Local(local));
        }
        if reads_itself || position == code.body.len() {
            self.unset.push(Declared { local, name, position });
        }
        if self.warns_of_all {
            self.declared.push(Declared { local, name, position });
        }
    }

    #[inline]
    pub fn call(&mut self, callee: Callee) {
        self.calls_itself |= self.function.map(Callee::Function) == Some(callee);
        self.calls_read_int |= callee == Callee::Builtin(Builtin::ReadInt);
    }

    /// Checks the TAC of the function that was begun, which must be complete and free of errors.
    pub fn end(&mut self, program: &Program, id: FunctionId, name: Span) {
        if self.is_full() {
            return;
        }
        let function = &program.functions[id];
        self.found.extend(locals::unset_reads(self.text, program, function, &self.unset));
        self.found.extend(locals::unused(self.text, function, &self.declared));
        if function.returns.is_pointer() {
            self.found.extend(functions::returned_local(self.text, program, function));
        }
        if self.calls_itself {
            self.found.extend(functions::endless_recursion(self.text, program, id, name));
        }
        if self.calls_read_int {
            self.found.extend(functions::misused_read_int(self.text, program, id));
        }
    }

    /// Whether the warnings about its callers may depend on what a function does.
    pub fn needs_body(function: &Function) -> bool {
        function.locals.iter().take(function.parameters).any(|parameter| parameter.ty.is_pointer())
    }

    /// `if (x = 3)`. As for gcc, a second pair of parentheses says that it is meant.
    #[cold]
    pub fn assignment_as_condition(&mut self, assignment: Span) {
        self.warn(Diagnostic::warning(assignment, "an assignment is used as a condition").help(
            "to compare, write `==`; if the assignment is meant, put it in a second pair of parentheses",
        ));
    }

    /// An expression that is neither an assignment nor a call stands as a statement.
    #[cold]
    pub fn no_effect(&mut self, expression: Span, is_equality: bool) {
        let warning = Diagnostic::warning(expression, "this statement has no effect: its value is not used");
        let help = if is_equality { "to assign, write `=`" } else { "assign the value, or delete it" };
        self.warn(warning.help(help));
    }
}

/// Whether the quads from `start` on call anything or change a variable.
pub fn has_effect(code: &Builder, start: usize) -> bool {
    let is_effect = |quad: &Quad| match quad.op {
        Op::Copy { to, .. } => !code.locals[to].name.is_empty(),
        ref other => matches!(other, Op::Call(_) | Op::Store { .. }),
    };
    code.body[start..].iter().any(is_effect)
}
