//! Checks a program and writes its TAC, in one walk over the tree.
//!
//! What the handout forbids but C gives a meaning to is a warning, and gets C's meaning.

mod calls;
mod conditions;
mod constants;
mod conversions;
mod expressions;
mod functions;
mod library;
mod operators;
mod pieces;
mod places;
mod statements;
mod variables;

use rustc_hash::{FxHashMap, FxHashSet};

use self::functions::Signature;
pub use self::pieces::compile_in_pieces;
use super::tree::{Declaration, Expr, Tree};
use super::{NanoC, ReadInt, hints};
use crate::frontend::blocks::Blocks;
use crate::frontend::driver::Job;
use crate::frontend::lints::Mistakes;
use crate::frontend::operands::Chains;
use crate::frontend::scopes::Scopes;
use crate::frontend::symbols::{Compiled, SymbolTables};
use crate::frontend::tree::{ExprId, Node};
use crate::frontend::{Reported, Reports};
use crate::source::{Diagnostic, Diagnostics, Source, Span, quoted};
use crate::tac::{Builder, Operand, Type};

/// What a name stands for.
#[derive(Clone, Copy)]
enum Meaning {
    /// A local or a global.
    Variable(Operand, Type),
    /// Its address, and the type of an element.
    Array(Operand, Type),
    /// Its signature is in `Checker::signatures`.
    Function,
    /// Its declaration had an error.
    Broken,
}

struct Checker<'a, 't> {
    tree: &'a Tree<'t>,
    source: &'t Source,
    diagnostics: Diagnostics,
    mistakes: Mistakes<'t>,
    code: Builder,
    scopes: Scopes<'t, Meaning>,
    tables: SymbolTables,
    signatures: FxHashMap<&'t str, Signature>,
    /// The result type of the current function.
    returns: Type,
    /// The unknown names that have been reported in the current function.
    unknown: FxHashSet<&'t str>,
    chains: Chains<Expr>,
    /// The depth of the current chain of postfix operators, as in `a[0][0]`.
    postfix_depth: usize,
    /// The operand of the latest `&`.
    addressed: Span,
}

/// Checks each declaration of the file in turn, and then that nothing is left undefined.
pub fn compile<'t>(job: &Job<'t, NanoC>, tree: &Tree<'t>, diagnostics: &mut Diagnostics) -> Compiled {
    let mut checker = Checker::new(job, tree, std::mem::take(diagnostics));
    for declaration in tree.top_level() {
        checker.top_level(declaration);
    }
    checker.finish(job, diagnostics)
}

impl<'a, 't> Checker<'a, 't> {
    fn new(job: &Job<'t, NanoC>, tree: &'a Tree<'t>, diagnostics: Diagnostics) -> Checker<'a, 't> {
        let mut checker = Checker {
            tree,
            source: job.source,
            diagnostics,
            mistakes: Mistakes::new(tree.text, job.warns_of_all()),
            code: Builder::default(),
            scopes: Scopes::new(),
            tables: SymbolTables::new(job.prints("symbols")),
            signatures: FxHashMap::default(),
            returns: Type::VOID,
            unknown: FxHashSet::default(),
            chains: Chains::new(),
            postfix_depth: 0,
            addressed: Span::default(),
        };
        checker.code.program.links_with_c = job.links_with_c();
        checker.predeclare_library(job.own_options.read_int == ReadInt::ReturnsValue);
        checker.scopes.open();
        checker
    }

    fn top_level(&mut self, declaration: &Declaration) {
        self.mistakes.begin(None);
        self.declaration(declaration, true);
    }

    fn finish(mut self, job: &Job<'t, NanoC>, diagnostics: &mut Diagnostics) -> Compiled {
        if !job.links_with_c() {
            self.check_completeness(job.needs_main());
        }
        *diagnostics = self.diagnostics;
        self.mistakes.report(diagnostics);
        Compiled { program: self.code.program, tables: self.tables }
    }
}

impl Reports for Checker<'_, '_> {
    fn diagnostics(&mut self) -> &mut Diagnostics {
        &mut self.diagnostics
    }
}

impl<'t> Blocks<'t> for Checker<'_, 't> {
    type Meaning = Meaning;

    fn parts(&mut self) -> (&mut Scopes<'t, Meaning>, &mut SymbolTables, &mut Builder) {
        (&mut self.scopes, &mut self.tables, &mut self.code)
    }
}

impl<'t> Checker<'_, 't> {
    /// Warns of something that C allows and nanoC does not.
    #[cold]
    fn tolerate(&mut self, span: Span, message: impl Into<String>, help: &str) {
        self.report(Diagnostic::warning(span, message).label("not nanoC; it gets C's meaning").help(help));
    }

    fn span(&self, id: ExprId) -> Span {
        self.tree.exprs[id].span
    }

    /// The expression inside any parentheses.
    fn bare(&self, mut id: ExprId) -> ExprId {
        while let Node { kind: Expr::Parenthesised(inner), .. } = self.tree.exprs[id] {
            id = inner;
        }
        id
    }

    fn declare(&mut self, name: Span, meaning: Meaning) {
        let text: &'t str = name.of(self.tree.text);
        match self.scopes.declare(text, name, meaning) {
            Err(earlier) if !matches!((earlier.meaning, meaning), (Meaning::Function, Meaning::Function)) => {
                let error =
                    Diagnostic::error(name, format!("{} is declared twice in one scope", quoted(text)));
                self.diagnostics.push(error.related(earlier.span, "first declared here"));
            }
            _ => {}
        }
    }

    #[inline]
    fn look_up(&mut self, name: ExprId) -> Result<Meaning, Reported> {
        match self.scopes.find(self.tree.text_of(name)).map(|binding| binding.meaning) {
            Some(Meaning::Broken) => Err(Reported),
            Some(meaning) => Ok(meaning),
            None => self.undeclared(name),
        }
    }

    #[cold]
    fn undeclared(&mut self, name: ExprId) -> Result<Meaning, Reported> {
        let text: &'t str = self.tree.text_of(name);
        let span = self.span(name);
        if self.diagnostics.is_full() || !self.unknown.insert(text) {
            return Err(Reported);
        }
        if let Some(error) = hints::foreign_word(text, span) {
            return self.fail(error);
        }
        let error = Diagnostic::error(span, format!("{} is not declared", quoted(text)));
        self.fail(
            match self.tree.top_level().find(|declaration| declaration.name.of(self.tree.text) == text) {
                Some(later) => error
                    .related(later.name, "its declaration comes too late")
                    .help("move that up; for a function, a prototype will do"),
                None => self.scopes.suggest(text, error),
            },
        )
    }
}
