//! Checks a program and writes its TAC, in one walk over the tree.
//!
//! What the handout forbids but C gives a meaning to is a warning, and gets C's meaning.
//!
//! An expression with an error gives `Err(Reported)`. The construct around it still checks its other parts,
//! and adds no error about that one, so one run reports each independent error once.

mod conversions;
mod declarations;
mod expressions;
mod places;
mod statements;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use self::declarations::{Signature, SignatureId};
use super::tree::{Declaration, Definition, Expr, Shape, Tree, TreeBuilder};
use super::{NanoC, ReadInt, hints, syntax};
use crate::frontend::checking::{Chains, Reports};
use crate::frontend::driver::{FunctionSink, Job};
use crate::frontend::lints::Lints;
use crate::frontend::nesting::MAX_NESTING;
use crate::frontend::pieces::PIECE_BYTES;
use crate::frontend::scopes::Scopes;
use crate::frontend::symbols::{Compiled, SymbolTables};
use crate::frontend::tree::ExprId;
use crate::render::console::Stop;
use crate::source::{Diagnostic, Diagnostics, Reported, Source, Span, quoted};
use crate::tac::{Address, Builder, Builtin, Callee, FunctionId, LocalId, Op, Operand, Test, Type, Width};

/// The functions that every program can call.
const LIBRARY: [Builtin; 3] = [Builtin::PrintInt, Builtin::PrintStr, Builtin::ReadInt];

/// What a name stands for.
#[derive(Clone, Copy)]
enum Meaning {
    /// A local or a global.
    Variable(Operand, Type),
    /// Its address, and the type of an element.
    Array(Operand, Type),
    Function(SignatureId),
    /// Its declaration had an error.
    Broken,
}

struct Checker<'a, 't> {
    tree: &'a Tree<'t>,
    source: &'t Source,
    diagnostics: Diagnostics,
    lints: Lints<'t>,
    code: Builder,
    scopes: Scopes<'t, Meaning>,
    tables: SymbolTables,
    signatures: IndexVec<SignatureId, Signature<'t>>,
    /// A function keeps its signature when the scope that declared it has closed.
    functions: FxHashMap<&'t str, SignatureId>,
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

impl Reports for Checker<'_, '_> {
    fn diagnostics(&mut self) -> &mut Diagnostics {
        &mut self.diagnostics
    }
}

/// Checks each declaration of the file in turn, and then that nothing is left undefined. Each function goes to
/// `sink` as soon as it is complete.
///
/// The checker takes the tree in pieces, while it is being parsed. But a message may point at any part of the file,
/// and so may the first call of `printInt`. So after an error, or a definition of such a function, it starts again
/// with the whole tree as one piece.
pub fn compile(
    job: &Job<'_, NanoC>,
    mut sink: Option<&mut (dyn FunctionSink + '_)>,
) -> Result<Compiled, Stop> {
    if job.is_fresh() {
        if let Some(compiled) = compile_while_parsing(job, sink.as_deref_mut()) {
            return Ok(compiled);
        }
        if let Some(sink) = &mut sink {
            sink.start_again();
        }
    }
    let tree: &Tree<'_> = job.tree()?;
    let mut checker = Checker::new(job, tree, std::mem::take(&mut job.diagnostics()), sink.is_some());
    checker.piece(sink);
    Ok(checker.finish(job))
}

/// `None` if the checker must start again.
fn compile_while_parsing<'t>(
    job: &Job<'t, NanoC>,
    mut sink: Option<&mut (dyn FunctionSink + '_)>,
) -> Option<Compiled> {
    // Between two pieces, the checker borrows an empty tree.
    let empty = Tree::with_room(job.text(), 0);
    let mut paused: Option<Checker<'_, 't>> =
        Some(Checker::new(job, &empty, job.new_diagnostics(), sink.is_some()));
    let mut read = |piece: &Tree<'t>| {
        let Some(checker) = paused.take() else { return };
        if LIBRARY.iter().all(|builtin| definition(piece, builtin.name()).is_none()) {
            let mut checker: Checker<'_, 't> = checker.with_tree(piece);
            checker.piece(sink.as_deref_mut());
            paused = if checker.diagnostics.has_errors() { None } else { Some(checker.with_tree(&empty)) };
        }
    };
    let mut builder = TreeBuilder::new(Tree::with_room(job.text(), PIECE_BYTES), Some(&mut read));
    let depth: usize = syntax::parse_measured(job.text(), &mut builder).ok()?.depth;
    if depth > MAX_NESTING || !builder.doubled_signs.is_empty() {
        return None;
    }
    let last: Tree<'t> = builder.tree;
    read(&last);
    Some(paused?.finish(job))
}

/// The declaration that gives the function `name` its body.
fn definition<'a>(tree: &'a Tree<'_>, name: &str) -> Option<&'a Declaration> {
    tree.top_level()
        .find(|item| matches!(item.definition, Definition::Body(_)) && item.name.of(tree.text) == name)
}

impl<'a, 't> Checker<'a, 't> {
    fn new(
        job: &Job<'t, NanoC>,
        tree: &'a Tree<'t>,
        diagnostics: Diagnostics,
        has_sink: bool,
    ) -> Checker<'a, 't> {
        let mut checker = Checker {
            tree,
            source: job.source,
            diagnostics,
            lints: Lints::new(tree.text, job.warns_of_all()),
            code: Builder::default(),
            scopes: Scopes::new(tree.text),
            tables: SymbolTables::new(job.prints("symbols")),
            signatures: IndexVec::new(),
            functions: FxHashMap::default(),
            returns: Type::VOID,
            unknown: FxHashSet::default(),
            chains: Chains::new(),
            postfix_depth: 0,
            addressed: Span::default(),
        };
        checker.code.program.links_with_c = job.links_with_c();
        checker.predeclare_library(job.own_options.read_int);
        checker.code.lends_buffers = has_sink;
        checker.scopes.open();
        checker
    }

    /// The same checker, borrowing another tree.
    fn with_tree<'b>(self, tree: &'b Tree<'t>) -> Checker<'b, 't> {
        Checker {
            tree,
            source: self.source,
            diagnostics: self.diagnostics,
            lints: self.lints,
            code: self.code,
            scopes: self.scopes,
            tables: self.tables,
            signatures: self.signatures,
            functions: self.functions,
            returns: self.returns,
            unknown: self.unknown,
            chains: self.chains,
            postfix_depth: self.postfix_depth,
            addressed: self.addressed,
        }
    }

    /// Checks the declarations of the present tree.
    fn piece(&mut self, mut sink: Option<&mut (dyn FunctionSink + '_)>) {
        for declaration in self.tree.top_level() {
            self.lints.begin(None);
            self.declaration(declaration, true);
            let Some(sink) = &mut sink else { continue };
            while let Some(id) = self.code.finished.pop() {
                if !self.diagnostics.has_errors() {
                    sink.add(&self.code.program, id);
                }
                self.code.take_back(id, Lints::needs_body(&self.code.program.functions[id]));
            }
        }
    }

    fn finish(mut self, job: &Job<'t, NanoC>) -> Compiled {
        if !job.links_with_c() {
            self.check_completeness(job.needs_main());
        }
        self.lints.report(&mut self.diagnostics);
        *job.diagnostics() = self.diagnostics;
        Compiled { program: self.code.program, tables: self.tables }
    }

    /// If the program defines one of the library's functions itself, even calls before that definition go to
    /// it.
    fn predeclare_library(&mut self, read_int: ReadInt) {
        for builtin in LIBRARY {
            let name: &'static str = builtin.name();
            let signature: Signature<'t> = match definition(self.tree, name) {
                Some(Declaration { ty, name, shape: Shape::Function(parameters), .. }) => {
                    self.new_signature(*ty, *name, parameters)
                }
                _ => Signature {
                    name,
                    callee: if builtin == Builtin::ReadInt && read_int == ReadInt::ReturnsValue {
                        self.read_int_returning_value()
                    } else {
                        Callee::Builtin(builtin)
                    },
                    parameters: builtin.parameter().into_iter().collect(),
                    returns: Type::INT,
                    declared: Span::default(),
                    defined: Some(Span::default()),
                    first_call: None,
                    is_listed: false,
                },
            };
            let id: SignatureId = self.signatures.push(signature);
            self.functions.insert(name, id);
            _ = self.scopes.declare(name, Span::default(), Meaning::Function(id));
        }
    }

    /// `readInt` for `--read-int returns-value`, in terms of the usual one.
    fn read_int_returning_value(&mut self) -> Callee {
        let id: FunctionId =
            self.code.declare_function("readInt", Type::INT, [Type::INT.pointer_to()].into_iter());
        let error: LocalId = self.code.local("error", Type::INT.pointer_to(), None);
        let number: LocalId = self.code.local("number", Type::INT, None);
        self.code.assign(Operand::Local(number), Operand::ZERO);
        let status: Operand = self.code.builtin(Builtin::ReadInt, Some(Operand::LocalAddress(number)));
        let value: Operand = self.code.truth(Test::is_true(status).negated());
        self.code.emit(Op::Store { address: Address::of(Operand::Local(error)), value, width: Width::Int });
        self.code.emit(Op::Return(Some(Operand::Local(number))));
        self.code.finish_predefined(id);
        Callee::Function(id)
    }

    /// Warns of something that C allows and nanoC does not.
    #[cold]
    fn tolerate(&mut self, span: Span, message: impl Into<String>, help: &str) {
        self.report(Diagnostic::warning(span, message).label("not nanoC; it gets C's meaning").help(help));
    }

    #[inline(always)]
    fn span(&self, id: ExprId) -> Span {
        self.tree.span(id)
    }

    /// The expression inside any parentheses.
    #[inline]
    fn bare(&self, mut id: ExprId) -> ExprId {
        while let Expr::Parenthesised(inner) = self.tree.kind(id) {
            id = inner;
        }
        id
    }

    /// Only a function may be declared twice in one scope.
    fn declare(&mut self, name: Span, meaning: Meaning) {
        let text: &'t str = name.of(self.tree.text);
        if let Err(earlier) = self.scopes.declare(text, name, meaning)
            && !matches!((earlier.meaning, meaning), (Meaning::Function(_), Meaning::Function(_)))
        {
            let error = Diagnostic::error(name, format!("{} is declared twice in one scope", quoted(text)));
            self.diagnostics.push(error.related(earlier.span, "first declared here"));
        }
    }

    #[inline(always)]
    fn look_up(&mut self, name: ExprId) -> Result<Meaning, Reported> {
        match self.scopes.find(self.span(name)).map(|binding| binding.meaning) {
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
        let Some(later) = self.tree.top_level().find(|item| item.name.of(self.tree.text) == text) else {
            return self.fail(self.scopes.suggest(text, error));
        };
        let error = error.related(later.name, "its declaration comes too late");
        self.fail(error.help("move that up; for a function, a prototype will do"))
    }
}
